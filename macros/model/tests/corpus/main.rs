//! Checks the loader against public test data, found through `DTDL_CORPUS`.

mod causes;
mod conformance;
mod metamodel;

use std::path::{Path, PathBuf};
use std::{env, fs};

use dtdl_model::{Loaded, Loader, Style, render_all};
use libtest_mimic::{Arguments, Failed, Trial};

type Outcome = Result<(), Failed>;

fn main() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let corpus = project.join(env::var_os("DTDL_CORPUS").unwrap_or("../shared/corpus".into()));
    let trial = |name: &str, path: &str, test: fn(&Path) -> Outcome| {
        let path = corpus.join(path);
        let is_absent = !path.exists();
        Trial::test(name, move || test(&path)).with_ignored_flag(is_absent)
    };
    let trials = vec![
        trial("conformance_cases", "conformance", conformance::cases),
        trial("conformance_instances", "conformance", conformance::instances),
        trial("metamodel_units", "metamodel/dtdl_digest.json", metamodel::units),
        trial("metamodel_co_types", "metamodel/dtdl_digest.json", metamodel::co_types),
        trial("device_models", "models/plug-and-play", device_models),
        trial("energy_grid", "models/energy-grid", energy_grid),
        trial("mqtt_models", "models/mqtt", mqtt_models),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn device_models(repository: &Path) -> Outcome {
    each_is_valid(repository, |file| Loader::new().file(file).repository(repository))
}

fn energy_grid(folder: &Path) -> Outcome {
    verdict(&Loader::new().file(folder).load())?;
    each_is_valid(folder, |file| Loader::new().file(file).include(folder))
}

/// Those that cannot be bound to MQTT are still valid DTDL.
fn mqtt_models(folder: &Path) -> Outcome {
    each_is_valid(folder, |file| Loader::new().file(file).include(folder))
}

fn each_is_valid(folder: &Path, loader: impl Fn(&Path) -> Loader) -> Outcome {
    let files = json_files(folder);
    let failures: Vec<_> =
        files.iter().filter_map(|file| verdict(&loader(file).load()).err()).collect();
    report(&folder.file_name().unwrap_or_default().to_string_lossy(), files.len(), &failures)
}

fn verdict(loaded: &Loaded) -> Result<(), String> {
    match &loaded.model {
        Ok(_) => Ok(()),
        Err(faults) => Err(render_all(faults, &loaded.sources, Style::Plain)),
    }
}

fn report(what: &str, total: usize, failures: &[String]) -> Outcome {
    println!("{what}: {} of {total}", total - failures.len());
    match failures {
        [] if total == 0 => Err(format!("found no {what}").into()),
        [] => Ok(()),
        _ => Err(failures.join("\n\n").into()),
    }
}

fn json_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(json_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "json") {
            files.push(path);
        }
    }
    files.sort();
    files
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap().trim_start_matches('\u{feff}').to_owned()
}
