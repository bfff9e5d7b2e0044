//! How the tables describe a member of an element.

use super::limits::Length;
use super::syntax::Syntax;
use super::{Class, LATEST};

/// The help line for a wrong value of a [`Kind::MemberName`].
pub(crate) const OVERRIDABLE: &str = "name a member that an extension defines, such as \"unit\"";

/// One member that a class or a co-type has.
#[derive(Clone, Copy)]
pub(crate) struct MemberRule {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) required: bool,
    /// How many values it may have.
    pub(crate) max: usize,
    /// Whether the value must differ from those of the element's siblings.
    pub(crate) unique: bool,
    /// Whether a co-type borrows the member, and so its DTMI, from the core language.
    pub(crate) borrowed: bool,
    /// The first and last DTDL version to which this row applies.
    versions: (u8, u8),
}

/// What a member's values are.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Boolean,
    /// An integer in an inclusive range.
    Integer(i32, i32),
    Text(Syntax, Length),
    Localized(Length),
    /// An integer or a string, as the parent Enum says.
    EnumLiteral,
    /// A number that conforms to the element's schema.
    Amount,
    /// Any JSON that conforms to the element's schema.
    Instance,
    /// A DTMI that need not be defined anywhere.
    Id,
    /// The name of another member.
    MemberName,
    /// A unit of this family, or else any unit or prefix, the model's own included.
    Unit(Option<&'static str>),
    Choice(&'static Choice),
    Elements(&'static Target),
}

impl Kind {
    /// The elements that can be values, if any can.
    pub(crate) const fn target(self) -> Option<&'static Target> {
        match self {
            Self::Elements(target) => Some(target),
            Self::Unit(None) => Some(Class::OWN_UNIT),
            _ => None,
        }
    }
}

/// A few of the language's own instances, written as terms or as DTMIs.
pub(crate) struct Choice {
    pub(crate) terms: &'static [&'static str],
    /// The middle of their DTMIs.
    pub(crate) space: &'static str,
    /// Whether the DTMIs of earlier DTDL versions will do.
    pub(crate) older: bool,
}

/// The elements that a member holds or refers to.
pub(crate) struct Target {
    pub(crate) classes: &'static [Class],
    /// Whether primitive schemas will do as well.
    pub(crate) primitives: bool,
    /// Whether elements of earlier DTDL versions will do.
    pub(crate) older: bool,
    /// Whether an element may leave its class to be inferred, or must instead have an `@id`.
    pub(crate) form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Inferred,
    Typed,
    Identified,
}

pub(super) const fn optional(name: &'static str, kind: Kind) -> MemberRule {
    MemberRule {
        name,
        kind,
        required: false,
        max: 1,
        unique: false,
        borrowed: false,
        versions: (2, LATEST),
    }
}

pub(super) const fn required(name: &'static str, kind: Kind) -> MemberRule {
    MemberRule { required: true, ..optional(name, kind) }
}

pub(super) const fn list(name: &'static str, target: &'static Target) -> MemberRule {
    optional(name, Kind::Elements(target)).at_most(usize::MAX)
}

impl MemberRule {
    pub(super) const fn at_most(self, max: usize) -> Self {
        Self { max, ..self }
    }

    pub(super) const fn unique(self) -> Self {
        Self { unique: true, ..self }
    }

    pub(super) const fn borrowed(self) -> Self {
        Self { borrowed: true, ..self }
    }

    pub(super) const fn in_v2(self) -> Self {
        Self { versions: (2, 2), ..self }
    }

    pub(super) const fn since(self, version: u8) -> Self {
        Self { versions: (version, LATEST), ..self }
    }

    pub(crate) const fn applies_to(&self, version: u8) -> bool {
        self.versions.0 <= version && version <= self.versions.1
    }
}

impl Target {
    /// What is expected, to follow "must be".
    pub(crate) fn describe(&self) -> String {
        if self.classes == Class::ALL {
            return "an element".to_owned();
        }
        if self.primitives {
            return "a schema".to_owned();
        }
        let names = self.classes.iter().map(|class| class.name());
        crate::diagnostic::prose::a(&crate::diagnostic::prose::either(names))
    }
}
