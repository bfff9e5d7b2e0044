//! Writes the benchmark's models of many Properties, each with a list of its read methods.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for count in [10, 1000] {
        let properties = list(count, |n| {
            format!(r#"{{ "@type": "Property", "name": "p{n:03}", "schema": "integer" }}"#)
        });
        let model = format!(
            r#"{{
              "@context": "dtmi:dtdl:context;4",
              "@id": "dtmi:test:Panel;1",
              "@type": "Interface",
              "contents": [{properties}]
            }}"#
        );
        fs::write(folder.join(format!("panel-{count}.json")), model)?;
        let reads = list(count, |n| format!("panel::Consumer::read_p{n:03}"));
        fs::write(folder.join(format!("reads-{count}.rs")), format!("[{reads}]"))?;
    }
    Ok(())
}

fn list(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(",\n")
}
