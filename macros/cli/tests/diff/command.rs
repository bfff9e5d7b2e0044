//! Output, options and exit statuses.

use super::*;

fn widened() -> Versions {
    Versions::new(&device(&[property("speed", "integer")]), &device(&[property("speed", "long")]))
}

#[test]
fn findings_go_to_standard_output_with_both_places() {
    let Run { status, stdout, stderr } = widened().diff(&[]);
    assert_eq!((status, &*stderr), (1, "1 breaking change, no cautions\n"));
    let start = "error: DTDL0520: the schema of the Property `speed` was `integer` and is now `long`; \
        this breaks an old caller of a new server\n";
    assert!(stdout.starts_with(start), "{stdout}");
    for part in
        ["--> new.json:", "\"long\"", "--> old.json:", "\"integer\"", "= help: keep the schema"]
    {
        assert!(stdout.contains(part), "{stdout}");
    }
}

#[test]
fn json_has_the_members_of_a_diagnostic() {
    let versions = widened();
    let [finding] = &*versions.findings(&[]) else { panic!() };
    for (place, file, text) in
        [(finding, "new.json", "\"long\""), (&finding["labels"][0], "old.json", "\"integer\"")]
    {
        let number = |member: &str| usize::try_from(place[member].as_u64().unwrap()).unwrap() - 1;
        let model = fs::read_to_string(versions.0.path().join(file)).unwrap();
        let line = model.lines().nth(number("line")).unwrap();
        assert_eq!(
            (&place["file"], &line[number("column")..number("end_column")]),
            (&file.into(), text)
        );
    }
    assert_eq!((&finding["severity"], &finding["verdict"]), (&"error".into(), &"breaking".into()));
    assert_eq!(finding["rendered"], versions.diff(&[]).stdout.trim_end());
}

#[test]
fn equal_models_print_only_the_summary() {
    let model = device(&[property("speed", "long")]);
    let Run { status, stdout, stderr } = Versions::new(&model, &model).diff(&[]);
    assert_eq!((status, &*stdout, &*stderr), (0, "", "no breaking changes, no cautions\n"));
}

#[test]
fn an_invalid_model_gives_its_diagnostics() {
    let versions =
        Versions::new(&device(&[property("speed", "long")]), &device(&[property("speed", "lnog")]));
    let Run { status, stdout, stderr } = versions.diff(&["--option", "open_enums"]);
    assert_eq!((status, &*stdout), (1, ""));
    assert!(
        stderr.contains("DTDL0107") && stderr.ends_with("the new model cannot be compared\n"),
        "{stderr}"
    );

    let run = versions.diff(&["--message-format", "json"]);
    let fault: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        (run.status, &fault["code"], &fault["verdict"]),
        (1, &"DTDL0107".into(), &Value::Null)
    );
}

#[test]
fn an_option_that_fits_one_model_says_how_to_go_on() {
    let (speed, hours) = (property("speed", "long"), property("hours", "long"));
    let versions = Versions::new(&device(from_ref(&speed)), &device(&[speed, hours]));
    let run = versions.diff(&["--option", "rename(hours = age)"]);
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("in `rename(hours = age)`"), "{}", run.stderr);
    assert!(run.stderr.ends_with("for the new one alone, use `--new-option`\n"), "{}", run.stderr);
    assert_eq!(versions.diff(&["--new-option", "rename(hours = age)"]).status, 0);
}

#[test]
fn a_misused_option_is_wrong_usage_and_is_reported_once() {
    let run = widened().diff(&["--option", "colour = red"]);
    assert_eq!((run.status, run.stderr.matches("DTDL0401").count()), (2, 1), "{}", run.stderr);
}

#[test]
fn an_enum_value_cannot_put_control_codes_on_the_terminal() {
    let model = |value| device(&[property("mode", choices(&[("on", value)]))]);
    let run = Versions::new(&model("ON"), &model("\u{1b}[2J\u{9b}")).diff(&[]);
    assert!(run.stdout.contains("DTDL0527"), "{run:?}");
    assert!(!run.stdout.contains(['\u{1b}', '\u{9b}']), "{run:?}");
}
