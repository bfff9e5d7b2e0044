//! Diagnostics for editors and other programs: one JSON object on each line.

use dtdl_model::{Diagnostic, Sources, Span, Style};
use serde_json::{Value, json};

pub(crate) fn line(fault: &Diagnostic, sources: &Sources) -> String {
    format!("{}\n", object(fault, sources))
}

pub(crate) fn object(fault: &Diagnostic, sources: &Sources) -> Value {
    let labels = fault.labels.iter();
    let labels: Vec<_> =
        labels.map(|label| placed(&label.message, Some(label.span), sources)).collect();
    let mut object = placed(&fault.message, fault.span, sources);
    object["severity"] = fault.severity.to_string().into();
    object["code"] = fault.code.to_string().into();
    object["help"] = fault.help.as_deref().into();
    object["labels"] = labels.into();
    object["rendered"] = fault.render(sources, Style::Plain).into();
    object
}

fn placed(message: &str, span: Option<Span>, sources: &Sources) -> Value {
    let place = span.map(|span| sources.locate(span));
    json!({
        "message": message,
        "file": place.map(|it| it.file),
        "line": place.map(|it| it.line),
        "column": place.map(|it| it.column),
        "end_line": place.map(|it| it.end_line),
        "end_column": place.map(|it| it.end_column),
    })
}
