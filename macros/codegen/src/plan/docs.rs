//! A model's texts as rustdoc.

use dtdl_model::Meta;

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

    fn written(meta: &Meta) -> impl Iterator<Item = String> {
        let texts = [meta.display_name.english(), meta.description.english()];
        let lines = texts.into_iter().flatten().flat_map(str::lines).map(escape);
        let unit = meta.unit.as_ref().map(|unit| format!("Unit: {}.", escape(unit)));
        lines.filter(|line| !line.is_empty()).chain(unit)
    }
}

/// One line of text as Markdown that shows just that text: no link, HTML, list or doctest.
pub(crate) fn escape(line: &str) -> String {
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
    use super::escape;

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
