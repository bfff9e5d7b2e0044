//! What a user waits for after each change to a model.

use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::project::{self, Project, output, write};
use crate::{medians, models, seconds};

fn dtdl() -> Command {
    Command::new(env!("CARGO_BIN_EXE_dtdl"))
}

/// A crate that invokes the macro on `model`.
pub(crate) struct Case {
    name: String,
    project: Project,
    model: Value,
    options: &'static str,
}

impl Case {
    pub(crate) fn new(name: &str, model: Value, options: &'static str) -> Self {
        Self::on(&project::dependency(), name, model, options, "")
    }

    /// The same with that `dependency` on `dtdl`, and with `code` beside the invocation.
    pub(crate) fn on(
        dependency: &str,
        name: &str,
        model: Value,
        options: &'static str,
        code: &str,
    ) -> Self {
        let main =
            format!("dtdl::dtdl_interface!(\"model.json\", {options});\nfn main() {{}}\n{code}");
        let project = Project::new(name, "check", dependency, &main);
        Self { name: name.to_owned(), project, model, options }
    }

    pub(crate) fn check_after_edit(&self, edit: usize) -> f64 {
        write(&self.project.folder.join("model.json"), &models::edited(&self.model, edit));
        seconds(|| drop(self.project.cargo(&["check"])))
    }
}

pub(crate) fn production_model() -> Option<Value> {
    let corpus =
        project::repository().join(env::var_os("DTDL_CORPUS").unwrap_or("../shared/corpus".into()));
    let text = fs::read_to_string(corpus.join("models/mqtt/adr-base-service.json")).ok()?;
    Some(serde_json::from_str(text.trim_start_matches('\u{feff}')).unwrap())
}

pub(crate) fn after_an_edit() {
    let sizes = [("properties-1", 1), ("properties-100", 100), ("properties-1000", 1000)];
    let mut cases =
        Vec::from(sizes.map(|(name, count)| Case::new(name, models::with_properties(count), "")));
    let overrides = "omit(Maintainer), overrides(value1, value2, value3)";
    let served = [
        ("store", "omit(Maintainer)", include_str!("programs/store.rs")),
        ("overrides", overrides, include_str!("programs/overrides.rs")),
    ];
    for (name, options, code) in served {
        cases.extend([100, 1000].map(|count| {
            let (name, model) = (format!("{name}-{count}"), models::with_properties(count));
            Case::on(&project::dependency(), &name, model, options, code)
        }));
    }
    let production = production_model().map(|model| Case::new("adr-base-service", model, ""));
    let has_production = production.is_some();
    cases.extend(production);

    cases.push(Case::new(
        "aggregated-1000",
        models::with_properties(1000),
        "property_topic = \"device/{action}\"",
    ));

    println!("\ncargo check after an edit to the model");
    let times = medians(&cases, Case::check_after_edit);
    for (Case { name, project, options, .. }, time) in cases.iter().zip(&times) {
        let lines = output(
            dtdl()
                .current_dir(&project.folder)
                .args(["expand", "model.json"])
                .args((!options.is_empty()).then_some(options)),
        )
        .lines()
        .count();
        println!("  {name:<20}{time:>8.2} s{lines:>9} lines from dtdl expand");
    }
    println!("ratio properties_1000_vs_100 {:.2}", times[2] / times[1]);
    println!("ratio store_1000_vs_100 {:.2}", times[4] / times[3]);
    println!("ratio overrides_1000_vs_100 {:.2}", times[6] / times[5]);
    match has_production.then(|| times[7]) {
        Some(time) => println!("ratio adr_vs_one_property {:.2}", time / times[0]),
        None => println!("adr-base-service.json is left out: it was not found under DTDL_CORPUS"),
    }
}

/// What rustc takes for a trait with as many async methods as a Maintainer of 100 or 1,000 writable
/// Properties, and nothing else. It compares each such method with every other.
pub(crate) fn bare_trait() {
    let project = Project::new("bare-trait", "check", "", "");
    let times = medians(&[200, 2000], |&count, edit| {
        let method = |number| {
            format!(
                "fn edit{edit}_{number}(&self, _: &u8, _: f64) -> impl Future<Output = Result<(), u8>> + Send;"
            )
        };
        let methods: Vec<_> = (0..count).map(method).collect();
        write(
            &project.folder.join("src/main.rs"),
            &format!("pub trait Bare {{ {} }}\nfn main() {{}}", methods.join("\n")),
        );
        seconds(|| drop(project.cargo(&["check"])))
    });
    println!("\ncargo check of one trait, without dtdl");
    println!("  200 methods {:.2} s, 2,000 methods {:.2} s", times[0], times[1]);
}

pub(crate) fn with_a_large_include() {
    let mut model = models::with_properties(1);
    model["extends"] = models::link_id(8).into();
    let cases = [("include-10", 10), ("include-4000", 4000)].map(|(name, files)| {
        let case = Case::new(name, model.clone(), "include = [\"library\"]");
        models::write_chains(&case.project.folder.join("library"), files);
        case
    });

    println!("\ncargo check of one Interface whose bases are in an include folder");
    let times = medians(&cases, Case::check_after_edit);
    println!(
        "  10 files {:.2} s, 4,000 files {:.2} s: {:.2} s more",
        times[0],
        times[1],
        times[1] - times[0]
    );
}

pub(crate) fn check_command() {
    let folders = [400, 4000].map(|count| {
        let folder = project::scratch().join(format!("chains-{count}"));
        models::write_chains(&folder, count);
        folder
    });

    println!("\ndtdl check");
    let times =
        medians(&folders, |folder, _| seconds(|| drop(output(dtdl().arg("check").arg(folder)))));
    println!("  400 Interfaces {:.3} s, 4,000 Interfaces {:.3} s", times[0], times[1]);
    println!("ratio check_4000_vs_400 {:.2}", times[1] / times[0]);
}
