//! What people read: the text and the Markdown.

use crate::description::Description;
use crate::{describe, run};

fn model(name: &str) -> String {
    format!("../../tests/models/{name}.json")
}

#[test]
fn the_manual_shows_what_is_printed() {
    let manual = include_str!("../../../../docs/describe.md");
    let (_, shown) = manual.split_once("$ dtdl describe runtime/examples/oven.json\n").unwrap();
    let printed = describe("../../runtime/examples/oven.json", "text", "");
    for excerpt in shown.split_once("```").unwrap().0.split("..\n") {
        assert!(printed.contains(excerpt), "{excerpt}\nis not in\n{printed}");
    }
}

#[test]
fn pages_have_every_topic_and_rule_of_the_document() {
    let file = model("well");
    let Description(document) = Description::of(&file, "");
    let channels = document["channels"].as_object().unwrap().values();
    let topics = channels.map(|it| it["address"].as_str().unwrap().replace("ex_site", "ex:site"));
    let rules = ["device", "client"].map(|side| document["x-acl"][side].as_array().unwrap());
    let rules = rules.into_iter().flatten().map(|it| it.get("publish").unwrap_or(&it["subscribe"]));
    let (text, markdown) = (describe(&file, "text", ""), describe(&file, "markdown", ""));
    for topic in topics.chain(rules.map(|it| it.as_str().unwrap().to_owned())) {
        assert!(text.split_whitespace().any(|word| word == topic), "{topic}");
        assert!(markdown.contains(&format!(" `{topic}`")), "{topic}");
    }
}

#[test]
fn pages_say_what_the_model_and_its_options_do() {
    let avro = r#"{"fields":[{"name":"Serial","type":"string"}],"name":"_Payload","#;
    for (name, options, expected) in [
        ("crane", "", "payload: { previous?: string }"),
        ("crane", "", "payload: Position\n"),
        ("crane", "", "header AppErrCode?, as plain text: Severity"),
        ("crane", "", "header AppErrPayload?, as JSON: Details"),
        ("crane", "", "Severity = 1 (minor) | 2 (major)"),
        ("crane", "", "HookError = { message?: string }"),
        ("crane", "", "the same response for 3600 s"),
        ("crane", "", "send it again. With 500 it may have run before."),
        ("pump", "", "Tags: map<integer | null>"),
        ("pump", "restrict(Tags(delete = false, insert = false))", "exists, none can be removed"),
        ("pump", "open_enums", r#""BOOST" (boost) | any other string"#),
        ("pump", r#"payload_format = "Avro/1.11.0""#, avro),
        ("mixer", "", "// Range: 0 to 5."),
        ("mixer", "", "// Each value: Range: at most 9007199254740992."),
        ("mixer", "enforce_limits", "The device refuses what is out of range."),
        ("mixer", "", "then?: [Step]"),
        ("tracker", "", "// Unit: "),
        ("plotter-v2", "", "A caller without a value sends 3."),
        (
            "cooker",
            "variants(Program(alarm(beep(volume))))",
            "volume is valid only where alarm is 1",
        ),
        ("workers", "", "$share/audit/workers/+/jobs"),
        ("camera", "", "the application's bytes, as they are"),
        ("camera", r#"payload_format = "custom/0""#, "chooses each payload's format"),
        ("empty", "", "no topics"),
    ] {
        for format in ["text", "markdown"] {
            let page = describe(&model(name), format, options);
            assert!(page.contains(expected), "{expected}\nis not in\n{page}");
        }
    }
}

#[test]
fn what_the_macro_refuses_is_not_described() {
    for (name, format, options, status, message) in [
        ("bakery", "text", "", 1, "DTDL0304"),
        ("absent", "text", "", 1, "absent.json"),
        ("pump", "text", "open_enum", 2, "open_enums"),
        ("pump", "yaml", "", 2, "asyncapi"),
    ] {
        let output = run(&model(name), format, options);
        assert_eq!((output.status.code(), &*output.stdout), (Some(status), &b""[..]));
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    }
}
