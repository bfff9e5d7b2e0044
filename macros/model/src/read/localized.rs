//! Localizable strings: a string, a map from language to string, or an array of tagged strings.

use std::collections::HashMap;

use super::{Context, Reader};
use crate::diagnostic::code;
use crate::diagnostic::prose::quote;
use crate::language::limits::Length;
use crate::language::syntax::is_language_tag;
use crate::{Diagnostic, Json, JsonKind, Localized, Spanned};

const DEFAULT_LANGUAGE: &str = "en";

impl Reader<'_> {
    pub(super) fn localized(
        &mut self,
        json: &Json,
        member: &str,
        length: Length,
        context: &Context,
    ) -> Localized {
        let entries: Vec<_> = match &json.kind {
            JsonKind::Object(members) => {
                members.iter().map(|it| (it.name.span.holds(it.name.as_str()), &it.value)).collect()
            }
            _ => json.items().iter().filter_map(|item| self.tagged(item, context)).collect(),
        };
        if matches!(json.kind, JsonKind::Array(_)) {
            self.check_languages_differ(&entries);
        }
        let mut texts = Vec::new();
        for (language, value) in entries {
            if !is_language_tag(language.value) {
                self.faults.push(bad_language(language));
            } else if let Some(text) = value.as_str() {
                self.length("the text", value.span.holds(text), length.under(context.limits));
                texts.push((language.value.to_owned(), text.to_owned()));
            } else {
                self.faults.push(
                    Diagnostic::new(
                        code::LOCALIZED_TEXT,
                        format!("\"{member}\" holds text, not {}", value.describe()),
                    )
                    .at(value.head())
                    .help("write a string, or an object such as { \"en\": \"oven\" }"),
                );
            }
        }
        Localized { texts }
    }

    /// The language and value of a string or of `{ "@value": .., "@language": .. }`.
    fn tagged<'j>(
        &mut self,
        json: &'j Json,
        context: &Context,
    ) -> Option<(Spanned<&'j str>, &'j Json)> {
        let value = if json.is_object() {
            self.at_value(json, "@language", code::LOCALIZED_TEXT, context)?
        } else {
            json
        };
        let Some(language) = json.get("@language") else {
            return Some((value.span.holds(DEFAULT_LANGUAGE), value));
        };
        match language.as_str() {
            Some(tag) => Some((language.span.holds(tag), value)),
            None => self.refuse(bad_language(language.span.holds(&language.to_string()))),
        }
    }

    fn check_languages_differ(&mut self, entries: &[(Spanned<&str>, &Json)]) {
        let mut seen = HashMap::new();
        for (language, _) in entries {
            let first = *seen.entry(language.value).or_insert(language.span);
            if first != language.span {
                self.faults.push(
                    Diagnostic::new(
                        code::LOCALIZED_TEXT,
                        format!("two texts in the language {}", quote(language.value)),
                    )
                    .at(language.span)
                    .label(first, "the first one")
                    .help(
                        "keep one text for each language; one without \"@language\" is in \"en\"",
                    ),
                );
            }
        }
    }
}

fn bad_language(language: Spanned<&str>) -> Diagnostic {
    let help = if language.starts_with('@') {
        "put an object with \"@value\" in an array, or write { \"en\": \"text\" }"
    } else {
        "write it like \"en\", \"en-US\" or \"zh-Hant-TW\""
    };
    Diagnostic::new(
        code::LOCALIZED_TEXT,
        format!("{} is not a language tag", quote(language.value)),
    )
    .at(language.span)
    .help(help)
}
