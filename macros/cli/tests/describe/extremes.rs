//! Models with odd texts, clashing names, and many contents.

use serde_json::{Value, json};

use crate::description::Description;
use crate::{Model, describe};

fn property(name: &str, schema: impl Into<Value>) -> Value {
    json!({ "@type": "Property", "name": name, "schema": schema.into() })
}

#[test]
fn a_models_texts_stay_text() {
    let odd = "\u{1b}[2J\u{9b}\u{7f}\u{202e}\r\n```\n# <b> | [a](b)";
    let value = json!({ "name": "odd", "enumValue": odd, "displayName": odd });
    let mut mode = property(
        "mode",
        json!({ "@type": "Enum", "valueSchema": "string", "enumValues": [value] }),
    );
    mode["description"] = odd.into();
    let model = Model::with(json!({ "description": odd, "contents": [mode] }));
    let options = r#"property_topic = "a|`b/{propertyName}""#;
    for format in ["text", "markdown", "asyncapi"] {
        let output = describe(model.path(), format, options);
        let is_unsafe = |it: char| (it.is_control() && it != '\n') || it == '\u{202e}';
        assert!(!output.contains(is_unsafe), "{output:?}");
        assert!(!output.contains("\n# <b>"), "{output}");
    }
    let markdown = describe(model.path(), "markdown", options);
    assert!(markdown.contains(r"\`\`\` \# \<b\> \| \[a\](b)"), "{markdown}");
    assert!(markdown.contains("````text\nMode = "), "{markdown}");
    assert!(markdown.contains(r"| `` a\|`b/mode `` |"), "{markdown}");
    let description = Description::of(model.path(), options);
    assert!(description.allows("read.mode-response/success", &json!({ "mode": odd })));
}

#[test]
fn schemas_that_want_one_name_stay_apart() {
    let object = |id: &str, field: &str| {
        let field = json!({ "@type": ["Field", "Required"], "name": field, "schema": "integer" });
        json!({ "@id": id, "@type": "Object", "fields": [field] })
    };
    let ids = [("a", "dtmi:a:Part;1"), ("b", "dtmi:b:Part;1"), ("c", "dtmi:c:Part2;1")];
    let contents = ids.map(|(name, id)| property(name, object(id, name)));
    let description = Description::of(Model::with(json!({ "contents": contents })).path(), "");
    for (name, _) in ids {
        for (field, _) in ids {
            let (path, payload) = (format!("read.{name}-response/success"), json!({ field: 1 }));
            assert_eq!(description.allows(&path, &json!({ name: payload })), name == field);
        }
    }
}

#[test]
fn five_thousand_contents_are_all_described() {
    let contents: Value = (0..5000).map(|it| property(&format!("p{it}"), "double")).collect();
    let text = describe(Model::with(json!({ "contents": contents })).path(), "text", "");
    assert_eq!(text.matches("\nRead p").count(), 5000);
}
