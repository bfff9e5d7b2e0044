//! What every element of a model has in common.

use crate::{Json, JsonKind, Member, Span, Spanned};

/// The identity, documentation and extension data of an element.
///
/// Built-in elements, such as the geospatial schemas, have spans in a built-in source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Meta {
    /// The `@id`, if one is written.
    pub id: Option<Spanned<String>>,
    /// The element's whole JSON object.
    pub span: Span,
    /// The `name`. Interfaces and schemas have none.
    pub name: Option<Spanned<String>>,
    /// The `displayName`.
    pub display_name: Localized,
    /// The `description`.
    pub description: Localized,
    /// The `comment`.
    pub comment: Option<String>,
    /// Every `@type` but the element's own class.
    pub co_types: Vec<CoType>,
    /// The `index` of an element co-typed Indexed.
    pub index: Option<Spanned<u32>>,
    /// The `unit` of an element with a semantic type, as a term such as `degreeCelsius`.
    pub unit: Option<Spanned<String>>,
    /// Every member that the core language does not define, in written order. A defined
    /// extension's members are named by their terms; the others are as written.
    pub extensions: Vec<Member>,
    /// The DTMI of each defined extension's member, by its term.
    pub(crate) extension_ids: Vec<(&'static str, String)>,
}

impl Meta {
    /// The `name`, or nothing for an element that has none.
    #[must_use]
    pub fn name(&self) -> &str {
        self.name.as_ref().map_or("", |name| name)
    }

    /// The shortest span that identifies the element: its name, its `@id` or its opening brace.
    #[must_use]
    pub fn head(&self) -> Span {
        self.name.as_ref().or(self.id.as_ref()).map_or(self.span.opening(), |text| text.span)
    }

    /// Whether the element has the co-type that a defined extension calls `term`.
    #[must_use]
    pub fn has(&self, term: &str) -> bool {
        self.co_type(term).is_some()
    }

    /// The co-type that a defined extension calls `term`.
    #[must_use]
    pub fn co_type(&self, term: &str) -> Option<&CoType> {
        self.co_types.iter().find(|co_type| co_type.defined && co_type.name == term)
    }

    /// The DTMI that the member called `name` stands for, if a defined extension has it.
    #[must_use]
    pub fn extension_id(&self, name: &str) -> Option<String> {
        let (_, id) = self.extension_ids.iter().find(|(term, _)| *term == name)?;
        Some(id.clone())
    }

    /// The value of the extension member called `name`.
    #[must_use]
    pub fn extension(&self, name: &str) -> Option<&Json> {
        self.extensions.iter().find(|member| member.name.value == name).map(|member| &member.value)
    }

    /// The bounds of an element co-typed Limited, if it has any.
    #[must_use]
    pub fn range(&self) -> Option<Range<'_>> {
        self.co_type("Limited")?;
        let [minimum, maximum] =
            ["minimum", "maximum"].map(|name| match &self.extension(name)?.kind {
                JsonKind::Number(text) => Some(&**text),
                _ => None,
            });
        minimum.or(maximum).map(|_| Range { minimum, maximum })
    }
}

/// The least and the greatest value that an element allows, as JSON numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range<'m> {
    /// The `minimum`.
    pub minimum: Option<&'m str>,
    /// The `maximum`.
    pub maximum: Option<&'m str>,
}

/// A further `@type` of an element.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoType {
    /// The term of a defined type, even if its DTMI was written; otherwise the text as written.
    pub name: String,
    /// Whether the language or a known extension in the element's context defines the type.
    pub defined: bool,
    /// Where it was written.
    pub span: Span,
}

/// A text in any number of languages.
#[derive(Clone, Debug, Default)]
pub struct Localized {
    pub(crate) texts: Vec<(String, String)>,
}

impl Localized {
    /// Each language tag with its text, in written order. A plain string is `en`.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.texts.iter().map(|(language, text)| (&**language, &**text))
    }

    /// The text in `en`, else in a regional English, else in the first language written.
    #[must_use]
    pub fn english(&self) -> Option<&str> {
        let rank = |language: &str| (language != "en", !language.starts_with("en-"));
        self.iter().min_by_key(|(language, _)| rank(language)).map(|(_, text)| text)
    }
}
