//! A model's texts as rustdoc.

use dtdl_model::{ComplexKind, Meta, Model, Range, Schema};

/// How far into Arrays and Maps to look for a unit or a range. They may hold themselves.
const MAX_NESTING: usize = 8;

/// The paragraphs of an item's documentation, in Markdown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Docs(pub(crate) Vec<String>);

impl Docs {
    /// Our own `summary`, then whatever the model says about the element.
    pub(crate) fn new(summary: impl Into<String>, meta: &Meta) -> Self {
        let mut docs = Self::plain(summary);
        docs.0.extend(Self::written(meta));
        docs
    }

    /// What the model says about the element, or `fallback` if it says nothing.
    pub(crate) fn or(fallback: impl Into<String>, meta: &Meta) -> Self {
        if meta
            .display_name
            .english()
            .or(meta.description.english())
            .is_some_and(|text| !text.trim().is_empty())
        {
            Self(Self::written(meta).collect())
        } else {
            Self::new(fallback, meta)
        }
    }

    pub(crate) fn plain(summary: impl Into<String>) -> Self {
        Self(vec![summary.into()])
    }

    pub(crate) fn and(mut self, paragraph: impl Into<String>) -> Self {
        self.0.push(paragraph.into());
        self
    }

    pub(crate) fn then(mut self, more: &Self) -> Self {
        self.0.extend_from_slice(&more.0);
        self
    }

    fn written(meta: &Meta) -> impl Iterator<Item = String> {
        let texts = [meta.display_name.english(), meta.description.english()];
        let lines = texts.into_iter().flatten().flat_map(str::lines).map(escape);
        lines.filter(|line| !line.is_empty()).chain(measures(meta))
    }

    /// Adds the unit and range of `holder`, an element that stands in for the documented one.
    pub(crate) fn measured(mut self, prefix: &str, holder: &Meta) -> Self {
        self.0.extend(measures(holder).map(|text| format!("{prefix}{text}")));
        self
    }

    /// Adds the unit and range of a Map's values, which have no item of their own.
    pub(crate) fn with_map_values(self, model: &Model, mut schema: Schema) -> Self {
        for _ in 0..MAX_NESTING {
            let Schema::Complex(id) = schema else { break };
            schema = match &model[id].kind {
                ComplexKind::Array(array) => array.element.value,
                ComplexKind::Map(map) if measures(&map.value.meta).is_some() => {
                    return self.measured("For each value of the Map. ", &map.value.meta);
                }
                ComplexKind::Map(map) => map.value.schema.value,
                ComplexKind::Object(_) | ComplexKind::Enum(_) => break,
            };
        }
        self
    }
}

/// The element's unit and range, if it has either.
fn measures(meta: &Meta) -> Option<String> {
    let unit = meta.unit.as_ref().map(|unit| format!("Unit: {}.", escape(unit)));
    let range = meta.range().map(|Range { minimum, maximum }| match (minimum, maximum) {
        (Some(minimum), Some(maximum)) => format!("Range: {minimum} to {maximum}."),
        (Some(minimum), None) => format!("Range: at least {minimum}."),
        (None, maximum) => format!("Range: at most {}.", maximum.unwrap_or_default()),
    });
    match (unit, range) {
        (Some(unit), Some(range)) => Some(format!("{unit} {range}")),
        (unit, range) => unit.or(range),
    }
}

/// A topic as inline code.
#[must_use]
pub fn topic_code(topic: &str) -> String {
    if !topic.contains('`') {
        return format!("`{topic}`");
    }
    let longest_run = topic.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    format!("{0} {topic} {0}", "`".repeat(longest_run + 1))
}

/// JSON as inline code. What Markdown or rustc would trip over is in a string, and so has an escape.
pub(crate) fn json_code(json: &str) -> String {
    let mut code = format!("`{json}`");
    if !json.is_ascii() || json.contains('`') {
        let escape = |character: char| match character {
            _ if character == '`' || is_bidi_control(character) => {
                format!("\\u{:04x}", u32::from(character))
            }
            _ => character.to_string(),
        };
        code = format!("`{}`", json.chars().map(escape).collect::<String>());
    }
    code
}

/// One line of text as Markdown that shows just that text: no link, HTML, list or doctest.
#[must_use]
pub fn escape(line: &str) -> String {
    let visible =
        line.replace(|character: char| character.is_control() || is_bidi_control(character), " ");
    let mut markdown = String::new();
    let mut could_open_list = true;
    for character in visible.trim().chars() {
        let opens_list = could_open_list && matches!(character, '-' | '+' | '.' | ')');
        let opens_url = character == '/' && markdown.ends_with(':');
        if opens_list || opens_url || "\\`*_[]<>#|~&".contains(character) {
            markdown.push('\\');
        }
        could_open_list &= character.is_ascii_digit();
        markdown.push(character);
    }
    markdown
}

/// rustc refuses these in documentation, since they can disguise code.
fn is_bidi_control(character: char) -> bool {
    matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::{escape, json_code, topic_code};

    #[test]
    fn code_stays_within_its_span() {
        assert_eq!(topic_code("a/{b}"), "`a/{b}`");
        assert_eq!(topic_code("``a`"), "``` ``a` ```");
        assert_eq!(json_code("\"`é\u{202E}\""), r#"`"\u0060é\u202e"`"#);
    }

    #[test]
    fn markup_stays_text() {
        for (text, markdown) in [
            ("Plain, 1.5 (or so).", "Plain, 1.5 (or so)."),
            ("```rust", r"\`\`\`rust"),
            ("    indented();", "indented();"),
            ("see [a] <b>", r"see \[a\] \<b\>"),
            ("12. item", r"12\. item"),
            ("- item", r"\- item"),
            ("https://example.com", r"https:\//example.com"),
            ("a\u{202E}b\rc", "a b c"),
        ] {
            assert_eq!(escape(text), markdown);
        }
    }
}
