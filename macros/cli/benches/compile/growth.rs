//! How `dtdl check` grows with inputs that invite quadratic work.

use std::process::Command;

use serde_json::Value;

use crate::project::{scratch, write};
use crate::{medians, models, seconds};

pub(crate) fn check_command() {
    println!("\ndtdl check, at ten times the size");
    compare("json_faults", models::with_faults, 1000, "json", 1);
    compare("human_faults", models::with_faults, 1000, "human", 1);
    compare("heirs", models::with_heirs, 490, "human", 0);
}

fn compare(name: &str, model: fn(usize) -> Value, size: usize, format: &str, status: i32) {
    let files = [size, 10 * size].map(|size| {
        let file = scratch().join(format!("{name}-{size}.json"));
        write(&file, &model(size).to_string());
        file
    });
    let times = medians(&files, |file, _| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dtdl"));
        command.args(["check", "--message-format", format]).arg(file);
        seconds(|| assert_eq!(command.output().unwrap().status.code(), Some(status)))
    });
    println!("  {name}: {:.3} s and {:.3} s", times[0], times[1]);
    println!("ratio {name}_{}_vs_{size} {:.2}", 10 * size, times[1] / times[0]);
}
