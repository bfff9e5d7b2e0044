//! The types of payloads, as finite trees that refer to a flat list of definitions.

use dtdl_codegen::wire::Allowed;
use dtdl_model::{Enum, EnumLiteral, Json, Meta, Primitive, Range};

#[derive(Clone, Debug)]
pub(crate) struct Type<'m> {
    pub(crate) kind: Kind<'m>,
    pub(crate) notes: Notes<'m>,
}

impl<'m> Type<'m> {
    pub(super) fn plain(kind: Kind<'m>) -> Self {
        Self { kind, notes: Notes::default() }
    }

    pub(super) fn object(members: Vec<Member<'m>>) -> Self {
        Self::plain(Kind::Object(members, Vec::new()))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Kind<'m> {
    Primitive(Primitive),
    /// The definition at this position.
    Named(usize),
    Enum {
        body: &'m Enum,
        is_open: bool,
    },
    Array(Box<Type<'m>>),
    Map(Box<Type<'m>>),
    /// A Map in which null removes an entry.
    Patch(Box<Type<'m>>, Allowed),
    /// Its members in Avro's order.
    Object(Vec<Member<'m>>, Vec<Rule<'m>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Member<'m> {
    pub(crate) key: String,
    pub(crate) need: Need,
    pub(crate) ty: Type<'m>,
}

/// Whether a member is there. In Avro, the last three are a union with null.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Required,
    /// A Component, which JSON leaves out when it has nothing.
    UnlessEmpty,
    Optional,
    /// Always in this message, though its record allows null.
    Present,
    /// Never in this message.
    Absent,
}

impl Need {
    pub(crate) fn is_always(self) -> bool {
        matches!(self, Self::Required | Self::Present)
    }
}

/// A member that is valid only beside some values of another, as `variants` has it.
#[derive(Clone, Debug)]
pub(crate) struct Rule<'m> {
    /// The key of the Object that holds the member, unless it stands beside the kind.
    pub(crate) within: Option<&'m str>,
    pub(crate) member: &'m str,
    pub(crate) kind: &'m str,
    pub(crate) allowed: Vec<&'m EnumLiteral>,
    pub(crate) forbidden: Vec<&'m EnumLiteral>,
}

/// What is known of a value besides its structure.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes<'m> {
    pub(crate) title: Option<&'m str>,
    pub(crate) description: Option<&'m str>,
    pub(crate) unit: Option<&'m str>,
    pub(crate) range: Option<Range<'m>>,
    /// What a caller sends when it is given no value.
    pub(crate) default: Option<&'m Json>,
    /// Sentences of our own.
    pub(crate) remarks: Vec<String>,
}

impl<'m> Notes<'m> {
    pub(crate) fn texts(meta: &'m Meta) -> Self {
        let (title, description) = (meta.display_name.english(), meta.description.english());
        Self { title, description, ..Self::default() }
    }

    pub(super) fn of(meta: &'m Meta) -> Self {
        let unit = meta.unit.as_ref().map(|unit| unit.as_str());
        Self { unit, range: meta.range(), ..Self::texts(meta) }
    }

    /// All but the title, on one line.
    pub(crate) fn prose(&self) -> String {
        let range = self.range.map(|range| match (range.minimum, range.maximum) {
            (Some(minimum), Some(maximum)) => format!("Range: {minimum} to {maximum}."),
            (Some(minimum), None) => format!("Range: at least {minimum}."),
            (None, maximum) => format!("Range: at most {}.", maximum.unwrap_or_default()),
        });
        let sentences = [
            self.description.map(one_line),
            self.unit.map(|unit| format!("Unit: {}.", one_line(unit))),
            range,
            self.default.map(|default| format!("A caller without a value sends {default}.")),
        ];
        let sentences = sentences.into_iter().flatten().chain(self.remarks.iter().cloned());
        sentences.filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// All of it, on one line.
    pub(crate) fn line(&self) -> String {
        match (self.title.map(one_line).filter(|it| !it.is_empty()), self.prose()) {
            (Some(title), prose) if prose.is_empty() => title,
            (Some(title), prose) => format!("{title}: {prose}"),
            (None, prose) => prose,
        }
    }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A schema that is written once, under a name.
#[derive(Debug)]
pub(crate) struct Definition<'m> {
    /// Unique: a capital, then letters, digits and underscores.
    pub(crate) name: String,
    pub(crate) ty: Type<'m>,
}
