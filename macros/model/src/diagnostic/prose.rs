//! Small pieces of English for messages.

use crate::quoted::Quoted;

/// How many characters of the model's own text a message repeats.
const MAX_QUOTED: usize = 140;

/// Text from the model as a JSON string, cut short if it is long.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED) {
        Some((cut, _)) => Quoted(&format!("{}...", &text[..cut])).to_string(),
        None => Quoted(text).to_string(),
    }
}

/// `noun` with its indefinite article.
pub(crate) fn a(noun: &str) -> String {
    let is_vowel =
        noun.starts_with(['A', 'E', 'I', 'O', 'a', 'e', 'i', 'o']) || noun.starts_with("uns");
    format!("{} {noun}", if is_vowel { "an" } else { "a" })
}

/// `a, b or c`, with a long list cut short.
pub(crate) fn either(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const MAX_LISTED: usize = 12;
    let mut items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    if items.len() > MAX_LISTED + 1 {
        let more = items.split_off(MAX_LISTED).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
