use super::Element;

/// A term and its value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Annotation {
    /// The full term: a DTMI for a known extension's member, and otherwise the name as written.
    pub term: &'static str,
    /// Its value.
    pub value: Value,
}

impl Annotation {
    /// The term without its prefix and version: `maxRate` for `dtmi:acme:maxRate;1`.
    #[must_use]
    pub fn short_term(&self) -> &'static str {
        let unversioned = self.term.split(';').next().unwrap_or(self.term);
        unversioned.rsplit([':', '/', '#', '.']).next().unwrap_or(unversioned)
    }
}

/// The value of an [`Annotation`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// JSON's `null`.
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// A number that is written as an integer and fits.
    Integer(i64),
    /// Any other number.
    Number(f64),
    /// Text.
    String(&'static str),
    /// A JSON array.
    Collection(&'static [Value]),
    /// A JSON object.
    Record(Annotations),
    /// A `ValueAnnotation`: the sibling whose value, at run time, is the annotation's.
    Element(&'static Element),
}

/// The annotations of an [`Element`], or the members of a record.
///
/// Queries take a full term or a short one, and `record/member` for what a record holds. Where
/// several annotations match, the nearest wins. They give `None` if the term is not set, or is set
/// to another type of value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Annotations(pub(super) &'static [Annotation]);

impl Annotations {
    /// Every annotation, nearest first, including those that a nearer one hides.
    pub fn iter(self) -> impl Iterator<Item = &'static Annotation> {
        self.0.iter()
    }

    /// The value of `term`. Failing that, of the member with that name in one of the records.
    #[must_use]
    pub fn get(self, term: &str) -> Option<Value> {
        let in_path =
            || term.rsplit_once('/').and_then(|(record, member)| self.record(record)?.own(member));
        let in_any_record = || {
            self.iter().find_map(|annotation| match self.own(annotation.term)? {
                Value::Record(record) => record.own(term),
                _ => None,
            })
        };
        self.own(term).or_else(in_path).or_else(in_any_record)
    }

    pub(super) fn own(self, term: &str) -> Option<Value> {
        let found = self
            .iter()
            .find(|annotation| annotation.term == term || annotation.short_term() == term);
        found.map(|annotation| annotation.value)
    }

    /// A boolean.
    #[must_use]
    pub fn boolean(self, term: &str) -> Option<bool> {
        let Value::Boolean(value) = self.get(term)? else {
            return None;
        };
        Some(value)
    }

    /// An integer.
    #[must_use]
    pub fn integer(self, term: &str) -> Option<i64> {
        let Value::Integer(value) = self.get(term)? else {
            return None;
        };
        Some(value)
    }

    /// Any number, to the nearest `f64`.
    #[must_use]
    #[expect(clippy::cast_precision_loss, reason = "`integer` gives the exact value")]
    pub fn number(self, term: &str) -> Option<f64> {
        match self.get(term)? {
            Value::Integer(value) => Some(value as f64),
            Value::Number(value) => Some(value),
            _ => None,
        }
    }

    /// A string.
    #[must_use]
    pub fn string(self, term: &str) -> Option<&'static str> {
        text(&self.get(term)?)
    }

    /// The members of an enumeration that are set: one string, or an array of them.
    #[must_use]
    pub fn enumeration(self, term: &str) -> Option<Vec<&'static str>> {
        match self.get(term)? {
            Value::Collection(members) => members.iter().map(text).collect(),
            member => Some(vec![text(&member)?]),
        }
    }

    /// A collection.
    #[must_use]
    pub fn collection(self, term: &str) -> Option<&'static [Value]> {
        let Value::Collection(items) = self.get(term)? else {
            return None;
        };
        Some(items)
    }

    /// A record.
    #[must_use]
    pub fn record(self, term: &str) -> Option<Self> {
        let Value::Record(members) = self.get(term)? else {
            return None;
        };
        Some(members)
    }

    /// The `ValueAnnotation` that is called `term`, or that overrides it.
    #[must_use]
    pub fn element(self, term: &str) -> Option<&'static Element> {
        let Value::Element(element) = self.get(term)? else {
            return None;
        };
        Some(element)
    }
}

fn text(value: &Value) -> Option<&'static str> {
    let Value::String(text) = value else {
        return None;
    };
    Some(text)
}
