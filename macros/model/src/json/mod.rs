//! JSON values that remember where they were written.

mod parse;

pub(crate) use parse::parse;

use std::fmt::{self, Display, Write};

use crate::diagnostic::prose::quote;
use crate::quoted::Quoted;
use crate::{Span, Spanned};

/// A JSON value and its place. Displays as compact JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Json {
    /// The value.
    pub kind: JsonKind,
    /// Where it was written.
    pub span: Span,
}

/// The six kinds of JSON value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JsonKind {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number, as it was written.
    Number(String),
    /// A string, unescaped.
    String(String),
    /// An array.
    Array(Vec<Json>),
    /// An object, in written order.
    Object(Vec<Member>),
}

/// A name and its value in a JSON object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// The name.
    pub name: Spanned<String>,
    /// The value.
    pub value: Json,
}

impl Json {
    /// The text, if this is a string.
    #[must_use]
    pub fn as_str(&self) -> Option<&str> {
        match &self.kind {
            JsonKind::String(text) => Some(text),
            _ => None,
        }
    }

    /// The value of the member called `name`, if this is an object that has one.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&Json> {
        let JsonKind::Object(members) = &self.kind else {
            return None;
        };
        members.iter().find(|member| member.name.value == name).map(|member| &member.value)
    }
}

impl Json {
    /// An array's items, or else the value alone: DTDL takes either wherever it takes one.
    pub(crate) fn items(&self) -> &[Json] {
        match &self.kind {
            JsonKind::Array(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn into_items(self) -> Vec<Json> {
        match self.kind {
            JsonKind::Array(items) => items,
            _ => vec![self],
        }
    }

    /// Like [`items`](Self::items), with arrays in arrays flattened as JSON-LD has them.
    pub(crate) fn flat_items(&self) -> Vec<&Json> {
        match &self.kind {
            JsonKind::Array(items) => items.iter().flat_map(Self::flat_items).collect(),
            _ => vec![self],
        }
    }

    /// Whether it is an object with a JSON-LD keyword, and so is meant as an element.
    pub(crate) fn has_keyword(&self) -> bool {
        ["@context", "@id", "@type", "@graph"].iter().any(|key| self.get(key).is_some())
    }

    /// The [`items`](Self::items) of the member called `name`.
    pub(crate) fn items_of_mut(&mut self, name: &str) -> &mut [Json] {
        let JsonKind::Object(members) = &mut self.kind else {
            return &mut [];
        };
        match members.iter_mut().find(|it| it.name.value == name).map(|it| &mut it.value) {
            Some(Json { kind: JsonKind::Array(items), .. }) => items,
            Some(value) => std::slice::from_mut(value),
            None => &mut [],
        }
    }

    /// An object's members. Other values have none.
    pub(crate) fn members(&self) -> &[Member] {
        match &self.kind {
            JsonKind::Object(members) => members,
            _ => &[],
        }
    }

    /// The span to underline: all of a scalar, or the bracket that opens an array or object.
    #[must_use]
    pub fn head(&self) -> Span {
        match self.kind {
            JsonKind::Array(_) | JsonKind::Object(_) => self.span.opening(),
            _ => self.span,
        }
    }

    pub(crate) fn is_object(&self) -> bool {
        matches!(self.kind, JsonKind::Object(_))
    }

    /// The number, if it is written without a fraction or exponent and fits in `T`.
    pub(crate) fn as_integer<T: std::str::FromStr>(&self) -> Option<T> {
        match &self.kind {
            JsonKind::Number(text) => text.parse().ok(),
            _ => None,
        }
    }

    /// The number, if it is whole however it is written, as `1.0` and `1e2` are. One that is too
    /// large saturates.
    pub(crate) fn as_whole(&self) -> Option<i128> {
        let JsonKind::Number(text) = &self.kind else {
            return None;
        };
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let written = [whole.trim_start_matches('-'), fraction].concat();
        let digits = written.trim_end_matches('0');
        if digits.is_empty() {
            return Some(0);
        }
        let zeros = i64::from(exponent.parse::<i32>().ok()?)
            + i64::try_from(written.len() - digits.len()).ok()?
            - i64::try_from(fraction.len()).ok()?;
        let scale = 10_i128.saturating_pow(zeros.try_into().ok()?);
        let size = digits.parse().unwrap_or(i128::MAX).saturating_mul(scale);
        Some(if text.starts_with('-') { -size } else { size })
    }

    /// Calls `visit` with every `@id` in the value, however deep.
    pub(crate) fn visit_ids(&self, visit: &mut dyn FnMut(&str)) {
        if let JsonKind::Array(items) = &self.kind {
            for item in items {
                item.visit_ids(visit);
            }
        }
        for Member { name, value } in self.members() {
            match value.as_str() {
                Some(id) if name.value == "@id" => visit(id),
                _ => value.visit_ids(visit),
            }
        }
    }

    /// The value as a message names it.
    pub(crate) fn describe(&self) -> String {
        match &self.kind {
            JsonKind::String(text) => format!("the string {}", quote(text)),
            JsonKind::Number(text) if text.len() > 40 => "a very long number".to_owned(),
            JsonKind::Array(_) => "an array".to_owned(),
            JsonKind::Object(_) => "an object".to_owned(),
            _ => self.to_string(),
        }
    }
}

impl Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            JsonKind::Null => f.write_str("null"),
            JsonKind::Bool(value) => write!(f, "{value}"),
            JsonKind::Number(text) => f.write_str(text),
            JsonKind::String(text) => write!(f, "{}", Quoted(text)),
            JsonKind::Array(items) => {
                f.write_char('[')?;
                for (position, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if position == 0 { "" } else { "," })?;
                }
                f.write_char(']')
            }
            JsonKind::Object(members) => {
                f.write_char('{')?;
                for (position, Member { name, value }) in members.iter().enumerate() {
                    write!(f, "{}{}:{value}", if position == 0 { "" } else { "," }, Quoted(name))?;
                }
                f.write_char('}')
            }
        }
    }
}
