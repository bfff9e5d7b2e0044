//! How diagnostics look.

use dtdl_model::{Code, Diagnostic, Loaded, MAX_SHOWN, Style, render_all};

use crate::{V3, interface, load, property, with_contents};

fn rendered(loaded: &Loaded, style: Style) -> String {
    render_all(loaded.model.as_ref().unwrap_err(), &loaded.sources, style)
}

fn misspelt_on_line_14() -> Loaded {
    let schema = format!("{}      \"schema\": \"interger\",\r\n", "\r\n".repeat(13));
    load(&with_contents(V3, &format!(r#"{{"@type": "Property", {schema} "name": "p"}}"#)))
}

#[test]
fn a_fault_has_a_code_a_place_an_excerpt_and_help() {
    let expected = r#"error: DTDL0107: unknown schema "interger"
        --> oven.json:14:17
         |
      14 |       "schema": "interger",
         |                 ^^^^^^^^^^
         = help: did you mean "integer"?"#;
    let loaded = misspelt_on_line_14();
    assert_eq!(rendered(&loaded, Style::Plain), expected);
    let for_compiler = loaded.model.as_ref().unwrap_err()[0].render_for_compiler(&loaded.sources);
    assert_eq!(format!("error: {}", for_compiler.replace('\n', "\n      ")), expected);
}

#[test]
fn colour_changes_nothing_else() {
    let coloured = rendered(&misspelt_on_line_14(), Style::Ansi);
    let stripped: String =
        coloured.split('\x1b').filter_map(|part| Some(part.split_once('m')?.1)).collect();
    assert_eq!(stripped, rendered(&misspelt_on_line_14(), Style::Plain));
}

#[test]
fn a_duplicate_shows_both_places_under_tabs_and_wide_characters() {
    let loaded = load(&interface(
        V3,
        "Oven",
        "\n\"comment\": \"a\",\n\t\"description\": \"烤箱\", \"comment\": \"b\"\n",
    ));
    let expected = r#"error: DTDL0008: duplicate key "comment"
       --> oven.json:3:23
        |
      3 |     "description": "烤箱", "comment": "b"
        |                            ^^^^^^^^^
       --> oven.json:2:1
        |
      2 | "comment": "a",
        | --------- first written here
        = help: keep one of them"#;
    assert_eq!(rendered(&loaded, Style::Plain), expected);
}

#[test]
fn a_minified_line_is_shown_around_the_fault() {
    let space = " ".repeat(5000);
    let text = rendered(
        &load(&with_contents(V3, &property(&format!("{space}\"interger\"{space}")))),
        Style::Plain,
    );
    let [_, _, _, line, marks, _] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
    assert!(line.len() < 140 && line.contains("| ...") && line.ends_with("..."), "{text}");
    assert_eq!(line.find("\"interger\""), marks.find('^'));
}

#[test]
fn only_so_many_faults_are_shown() {
    let members: Vec<_> = (0..MAX_SHOWN + 3).map(|number| format!("\"x{number}\": 1")).collect();
    let text = rendered(&load(&interface(V3, "Oven", &members.join(",\n"))), Style::Plain);
    assert_eq!(text.matches("DTDL0105").count(), MAX_SHOWN);
    assert!(text.ends_with("error: 3 more faults in the model are not shown"), "{text}");
}

#[test]
fn warnings_come_first_and_never_crowd_out_an_error() {
    let Loaded { sources, model } = misspelt_on_line_14();
    let mut all = model.unwrap_err();
    let warning = Diagnostic::warning(Code::new(999), "odd").at(all[0].span.unwrap());
    all.splice(0..0, vec![warning; MAX_SHOWN + 1]);
    let text = render_all(&all, &sources, Style::Plain);
    assert!(text.starts_with("warning[DTDL0999]: odd\n        --> oven.json:14:17"), "{text}");
    assert!(text.contains("warning: 1 more warning is not shown\n\nerror: DTDL0107"), "{text}");
}
