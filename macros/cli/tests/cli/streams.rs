use std::io::{self, PipeWriter, Write};

use crate::{Project, Run, lamp, torch};

fn project() -> Project {
    Project::with(&[("good.json", &lamp("double")), ("bad.json", &lamp("interger"))])
}

fn closed_pipe() -> PipeWriter {
    io::pipe().unwrap().1
}

#[test]
fn a_closed_pipe_leaves_the_verdict() {
    for (arguments, status) in [
        (&["expand", "good.json"][..], 0),
        (&["check", "good.json"], 0),
        (&["check", "bad.json"], 1),
        (&["check", "--message-format=json", "bad.json"], 1),
        (&["--help"], 0),
    ] {
        let project = project();
        let mut command = project.command(arguments);
        let run = Run::of(command.stdout(closed_pipe()).stderr(closed_pipe()));
        assert_eq!(run.status, status, "{arguments:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::of(project().command(&["expand", "good.json"]).stdout(full));
    run.says(2, "error: cannot write the output");
}

#[test]
fn colour_can_be_forced_and_no_color_wins() {
    let has_colour = |variables: &[(&str, &str)]| {
        let project = project();
        let mut command = project.command(&["check", "bad.json"]);
        Run::of(command.envs(variables.iter().copied())).stderr.contains('\x1b')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

fn piped(arguments: &[&str], input: &str) -> Run {
    let (reader, mut writer) = io::pipe().unwrap();
    writer.write_all(input.as_bytes()).unwrap();
    drop(writer);
    Run::of(project().command(arguments).stdin(reader))
}

#[test]
fn a_dash_is_standard_input() {
    let (good, bad) = (lamp("double").to_string(), format!("{:#}", lamp("interger")));
    piped(&["check", "-"], &format!("\u{feff}{good}\u{feff}{}", torch())).says(0, "2 Interfaces");
    piped(&["check", "-"], &bad).says(1, "--> <stdin>:");
    piped(&["check", "-"], "").says(1, "DTDL0004");
    piped(&["check", "-", "--include", "good.json"], &torch().to_string()).says(0, "valid");
    assert!(piped(&["expand", "-"], &good).stdout.contains("pub mod lamp"));
}

#[test]
#[cfg(unix)]
fn a_pipe_can_be_named() {
    piped(&["check", "/dev/stdin"], &lamp("double").to_string()).says(0, "valid");
}
