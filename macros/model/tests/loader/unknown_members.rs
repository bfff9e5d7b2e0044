//! Members that DTDL does not allow.

use dtdl_model::{Loaded, Loader, UnknownMembers};

use crate::{V2, V3, assert_fault, codes, load, property, valid, with_contents};

fn ignoring(text: &str) -> Loaded {
    Loader::new().text("oven.json", text).unknown_members(UnknownMembers::Ignore).load()
}

#[test]
fn they_are_refused_unless_ignored() {
    for (context, member) in [(V2, r#""displayUnit": "g""#), (V3, r#""unit": "gram", "@note": 1"#)]
    {
        let text = with_contents(context, &property(&format!(r#""string", {member}"#)));
        assert!(crate::faults(&load(&text))[0].2.ends_with("`unknown_members = ignore`"));
        let model = valid(ignoring(&text));
        let meta = &model[model[model.select(None).unwrap()].contents[0]].meta;
        assert!(meta.extensions.is_empty() && meta.unit.is_none());
    }
}

#[test]
fn ignoring_them_excuses_nothing_else() {
    let misspelt = r#"{"@type": "Property", "name": "p", "shema": "long"}"#;
    assert_eq!(codes(&ignoring(&with_contents(V3, misspelt))), [104]);
}

#[test]
fn only_a_semantic_type_that_would_be_accepted_is_advised() {
    let with = |rest| load(&with_contents(V2, &property(rest)));
    assert_fault(&with(r#""double", "unit": "hertz""#), (105, r#""unit""#, r#"add "Frequency""#));
    assert_fault(&with(r#""string", "unit": "hertz""#), (105, r#""unit""#, "remove it"));
    assert_fault(&with(r#""double", "unit": "mdps""#), (105, r#""unit""#, "remove it"));
}
