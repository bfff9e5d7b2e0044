//! A clean release build of one program, on `dtdl` and on the Azure IoT Operations SDK.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use crate::project::{self, Project, output, write};
use crate::seconds;

const TOKIO: &str = r#"tokio = { version = "1", features = ["macros", "rt"] }"#;
const SDK: &str = r#"azure_iot_operations_mqtt = "1"
azure_iot_operations_protocol = "1"
serde = { version = "1", features = ["derive"] }
serde_json = "1""#;

pub(crate) fn release_build() {
    let programs = [
        ("on-dtdl", project::dependency(), include_str!("programs/dtdl.rs")),
        ("on-sdk", SDK.to_owned(), include_str!("programs/sdk.rs")),
    ];
    println!("\nclean release build of a program that serves and reads one Property");
    let [ours, theirs] = programs.map(|(name, dependencies, main)| {
        let project = Project::new(name, name, &format!("{dependencies}\n{TOKIO}"), main);
        write(&project.folder.join("model.json"), include_str!("programs/model.json"));
        project.cargo(&["fetch"]);
        // It need not exist.
        let _ = fs::remove_dir_all(&project.target);
        let time = seconds(|| drop(project.cargo(&["build", "--release"])));

        let tree = project.cargo(&["tree", "--edges=normal,build", "--prefix=none"]);
        let crates: BTreeSet<_> =
            tree.lines().skip(1).map(|line| line.split(" (").next()).collect();
        let binary = project.target.join("release").join(name);
        output(Command::new("strip").arg(&binary));
        let kilobytes = fs::metadata(binary).unwrap().len() / 1000;
        println!("  {name:<10}{time:>8.1} s{:>6} crates{kilobytes:>8} kB stripped", crates.len());
        time
    });
    println!("ratio build_vs_sdk {:.2}", ours / theirs);
}
