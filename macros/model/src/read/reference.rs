//! Values that are elements: written in place, or named by a term or an id.

use super::{Context, Place, Reader};
use crate::diagnostic::code;
use crate::diagnostic::prose::quote;
use crate::graph::{ElementId, Value};
use crate::language::member::Target;
use crate::language::{LATEST, split_core_id, standard};
use crate::{Diagnostic, Json, Primitive, Spanned};

/// What other languages call the primitive schemas.
const FOREIGN_NAMES: [(&str, &str); 8] = [
    ("bool", "boolean"),
    ("int", "integer"),
    ("int32", "integer"),
    ("int64", "long"),
    ("number", "double"),
    ("str", "string"),
    ("text", "string"),
    ("timestamp", "dateTime"),
];

impl Reader<'_> {
    pub(super) fn element_or_reference(
        &mut self,
        holder: ElementId,
        json: &Json,
        member: &'static str,
        target: &'static Target,
        context: &Context,
    ) -> Option<Value> {
        if json.is_object() {
            let place = Place { target, holder: Some((holder, member)) };
            return self.element(json, place, Some(context)).map(Value::Element);
        }
        let Some(text) = json.as_str() else {
            self.graph.give_up_on(json);
            let message =
                format!("\"{member}\" must be {}, not {}", target.describe(), json.describe());
            let fault = Diagnostic::new(code::WRONG_VALUE, message).at(json.head());
            return self
                .refuse(fault.help("write the element as an object, or its id as a string"));
        };
        let (written, version) = (json.span.holds(text), context.version);
        let (term, defined_in) = split_core_id(text, "instance:Schema").unwrap_or((text, version));
        let primitive =
            Primitive::named(term).filter(|&it| standard::first_version(it) <= defined_in);
        if let Some(primitive) = primitive {
            if defined_in > version {
                let message =
                    format!("a DTDL v{version} element cannot use a v{defined_in} schema");
                let fault = Diagnostic::new(code::WRONG_VERSION, message).at(json.span);
                return self.refuse(fault.help("write the schema as a term, such as \"double\""));
            }
            Some(Value::Primitive(primitive))
        } else if let Some(id) = standard::schema_id(text, version, &context.extensions) {
            Some(Value::Reference(id))
        } else if target.primitives && !text.contains(':') {
            self.refuse(unknown_schema(written, context))
        } else {
            self.dtmi(written, context.limits.id, context)?;
            Some(Value::Reference(text.to_owned()))
        }
    }
}

fn unknown_schema(written: Spanned<&str>, context: &Context) -> Diagnostic {
    let (term, version) = (written.value, context.version);
    let fault = Diagnostic::new(code::UNKNOWN_SCHEMA, format!("unknown schema {}", quote(term)))
        .at(written.span);
    let foreign = FOREIGN_NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(term));
    if standard::schema_terms(LATEST, &[]).any(|known| known == term) {
        fault.help(format!(
            "it is new in DTDL v4; use \"dtmi:dtdl:context;4\" in place of v{version}"
        ))
    } else if let Some(advice) =
        context.advice(|edition| standard::schema_id(term, version, &[edition]).is_some())
    {
        fault.help(advice)
    } else if let Some((_, meant)) = foreign {
        fault.help(format!("did you mean \"{meant}\"?"))
    } else if ["array", "enum", "map", "object"].contains(&&*term.to_ascii_lowercase()) {
        fault.help(
            "write a complex schema as an object, \
             such as { \"@type\": \"Array\", \"elementSchema\": \"double\" }",
        )
    } else {
        fault
            .help("use a primitive such as \"string\", a schema written in place, or the id of one")
            .suggest(term, standard::schema_terms(version, &context.extensions))
    }
}
