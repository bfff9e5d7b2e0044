//! Runs the Azure IoT Operations SDKs' protocol test cases, one test for each file in the corpus.
//!
//! The cases are written in METL, which that project describes in `doc/dev/generated/MetlSpec.md`.

mod case;
mod catch;
mod executor;
mod invoker;
mod receiver;
mod sender;
mod serializer;
mod stage;

use std::path::{Path, PathBuf};
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};

use crate::case::{Case, Subject};

fn main() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let corpus = env::var_os("DTDL_CORPUS").unwrap_or_else(|| "../shared/corpus".into());
    let mut files = case_files(&project.join(corpus).join("protocol"));
    files.sort();

    let mut trials: Vec<_> = files.iter().map(|file| trial(file)).collect();
    if trials.is_empty() {
        trials.push(ignored("corpus", "no cases under DTDL_CORPUS"));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn case_files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let expand = |path: PathBuf| match path.extension() {
        Some(extension) if extension == "yaml" || extension == "yml" => vec![path],
        _ => case_files(&path),
    };
    entries.flat_map(|entry| expand(entry.path())).collect()
}

fn trial(file: &Path) -> Trial {
    let name = file.file_stem().unwrap().to_string_lossy();
    let case = Case::load(file);
    if let Some(reason) = case.as_ref().ok().and_then(Case::inexpressible) {
        return ignored(&name, reason);
    }
    Trial::test(name, move || {
        let case = case?;
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        runtime.enable_time().start_paused(true).build()?.block_on(async {
            match case.subject {
                Subject::Executor => executor::run(&case).await,
                Subject::Invoker => invoker::run(&case).await,
                Subject::Receiver => receiver::run(&case).await,
                Subject::Sender => sender::run(&case).await,
            }
        });
        Ok(())
    })
}

fn ignored(name: &str, reason: &'static str) -> Trial {
    Trial::ignorable_test(name, move || Ok(libtest_mimic::Completion::ignored_with(reason)))
}
