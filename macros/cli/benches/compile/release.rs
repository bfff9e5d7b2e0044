//! What today's macro costs a model that uses nothing new, against the release from git history.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::project::{self, output};
use crate::rebuild::{Case, production_model};
use crate::{medians, models};

/// The same as in `.ci/release`.
const RELEASE: &str = "4b667d790c2cf2a3b7f1a488d2d303d2fdbfbe76";

pub(crate) fn after_an_edit() {
    println!("\ncargo check after an edit to the model, on the release and today");
    let Some(checkout) = unpack() else {
        return println!(
            "left out: git does not have commit {RELEASE}; try `git fetch --unshallow`"
        );
    };
    let release = project::dependency_in(&checkout);
    let models = [
        ("properties_100", Some(models::with_properties(100))),
        ("properties_1000", Some(models::with_properties(1000))),
        ("adr", production_model()),
    ];
    for (name, model) in models {
        let Some(model) = model else {
            println!("{name} is left out: its model was not found under DTDL_CORPUS");
            continue;
        };
        let cases = [
            Case::on(&release, &format!("released-{name}"), model.clone(), "", ""),
            Case::new(&format!("today-{name}"), model, ""),
        ];
        let times = medians(&cases, Case::check_after_edit);
        println!("  {name:<20}{:>8.2} s{:>8.2} s", times[0], times[1]);
        println!("ratio {name}_vs_release {:.2}", times[1] / times[0]);
    }
}

/// A folder with the release's files, if git has them.
fn unpack() -> Option<PathBuf> {
    let folder = project::scratch().join(RELEASE);
    let archive = folder.with_extension("tar");
    fs::create_dir_all(&folder).unwrap();
    let mut git = Command::new("git");
    git.current_dir(project::repository()).args(["archive", RELEASE, "--output"]).arg(&archive);
    git.output().ok().filter(|output| output.status.success())?;
    output(Command::new("tar").arg("-xf").arg(archive).arg("-C").arg(&folder));
    Some(folder)
}
