//! The classes of the core language and their members.

use super::limits::Length;
use super::member::{Choice, Form, Kind, MemberRule, Target, list, optional, required};
use super::standard;
use super::syntax::Syntax;
use super::units::Family;
use crate::Primitive;

macro_rules! classes {
    ($($class:ident: [$($member:expr),* $(,)?],)*) => {
        /// A class that an element of a model can have.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Class {
            $($class,)*
        }

        impl Class {
            pub(crate) const ALL: &[Self] = &[$(Self::$class,)*];

            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($class) => Some(Self::$class),)*
                    _ => None,
                }
            }

            pub(crate) const fn name(self) -> &'static str {
                match self {
                    $(Self::$class => stringify!($class),)*
                }
            }

            /// The rows for every DTDL version.
            pub(crate) const fn members(self) -> &'static [MemberRule] {
                match self {
                    $(Self::$class => const {
                        &[$($member,)* DISPLAY_NAME, DESCRIPTION, COMMENT]
                    },)*
                }
            }
        }
    };
}

classes! {
    Interface: [
        list("contents", &CONTENTS).in_v2().at_most(300),
        list("contents", &CONTENTS).since(3),
        list("extends", &INTERFACE).in_v2().at_most(2),
        list("extends", &INTERFACE).since(3),
        list("schemas", &SHARED_SCHEMAS),
    ],
    Property: [UNIQUE_NAME, SCHEMA, WRITABLE],
    Telemetry: [UNIQUE_NAME, SCHEMA],
    Command: [
        UNIQUE_NAME,
        optional("commandType", Kind::Choice(&COMMAND_TYPE)),
        optional("request", Kind::Elements(&const { part(&[Class::CommandPayload]) })).in_v2(),
        optional("request", Kind::Elements(&const { part(&[Class::CommandRequest]) })).since(3),
        optional("response", Kind::Elements(&const { part(&[Class::CommandPayload]) })).in_v2(),
        optional("response", Kind::Elements(&const { part(&[Class::CommandResponse]) })).since(3),
    ],
    Component: [UNIQUE_NAME, required("schema", Kind::Elements(&INTERFACE))],
    Relationship: [
        UNIQUE_NAME,
        WRITABLE,
        optional("target", Kind::Id),
        optional("minMultiplicity", Kind::Integer(0, 0)),
        optional("maxMultiplicity", Kind::Integer(1, 500)).in_v2(),
        optional("maxMultiplicity", Kind::Integer(1, i32::MAX)).since(3),
        list("properties", &PROPERTIES).in_v2().at_most(300),
        list("properties", &PROPERTIES).since(3),
    ],
    CommandPayload: [NAME, SCHEMA],
    CommandRequest: [NAME, SCHEMA, NULLABLE],
    CommandResponse: [NAME, SCHEMA, NULLABLE],
    Object: [
        required("fields", Kind::Elements(&FIELDS)).in_v2().at_most(30),
        list("fields", &FIELDS).since(3),
    ],
    Field: [UNIQUE_NAME, SCHEMA],
    Enum: [
        required("valueSchema", Kind::Choice(&const { schemas(&["integer", "string"]) })),
        required("enumValues", Kind::Elements(&ENUM_VALUES)).in_v2().at_most(100),
        list("enumValues", &ENUM_VALUES).since(3),
    ],
    EnumValue: [UNIQUE_NAME, required("enumValue", Kind::EnumLiteral).unique()],
    Array: [required("elementSchema", Kind::Elements(&ANY_SCHEMA))],
    Map: [
        required("mapKey", Kind::Elements(&const { part(&[Class::MapKey]) })),
        required("mapValue", Kind::Elements(&const { part(&[Class::MapValue]) })),
    ],
    MapKey: [NAME, required("schema", Kind::Choice(&const { schemas(&["string"]) }))],
    MapValue: [NAME, SCHEMA],
}

const DISPLAY_NAME: MemberRule = optional("displayName", Kind::Localized(Length::DisplayName));
const DESCRIPTION: MemberRule = optional("description", Kind::Localized(Length::Description));
const COMMENT: MemberRule = optional("comment", Kind::Text(Syntax::Any, Length::Fixed(512)));
const NAME: MemberRule = required("name", Kind::Text(Syntax::Name, Length::Name));
const UNIQUE_NAME: MemberRule = NAME.unique();
const SCHEMA: MemberRule = required("schema", Kind::Elements(&ANY_SCHEMA));
const WRITABLE: MemberRule = optional("writable", Kind::Boolean);
const NULLABLE: MemberRule = optional("nullable", Kind::Boolean).since(4);

const COMPLEX: &[Class] = &[Class::Array, Class::Enum, Class::Map, Class::Object];
const ANY_SCHEMA: Target = Target { primitives: true, ..typed(COMPLEX) };
const SHARED_SCHEMAS: Target = Target { older: false, form: Form::Identified, ..typed(COMPLEX) };
const INTERFACE: Target = typed(&[Class::Interface]);
const PROPERTIES: Target = typed(&[Class::Property]);
const FIELDS: Target = part(&[Class::Field]);
const ENUM_VALUES: Target = part(&[Class::EnumValue]);
const CONTENTS: Target = typed(&[
    Class::Command,
    Class::Component,
    Class::Property,
    Class::Relationship,
    Class::Telemetry,
]);
const COMMAND_TYPE: Choice =
    Choice { terms: &["synchronous", "asynchronous"], space: "instance:CommandType", older: false };

const fn typed(classes: &'static [Class]) -> Target {
    Target { classes, primitives: false, older: true, form: Form::Typed }
}

/// A part of its parent: of one class and of the same DTDL version.
const fn part(classes: &'static [Class]) -> Target {
    Target { older: false, form: Form::Inferred, ..typed(classes) }
}

const fn schemas(terms: &'static [&'static str]) -> Choice {
    Choice { terms, space: "instance:Schema", older: true }
}

impl Class {
    /// What the root of a file holds.
    pub(crate) const TOP_LEVEL: &Target = &INTERFACE;
    /// What the root of a built-in definition holds.
    pub(crate) const BUILT_IN: &Target = &SHARED_SCHEMAS;
    /// What an Alias stands for.
    pub(crate) const ANY_ELEMENT: &Target = &Target { primitives: true, ..typed(Self::ALL) };
    /// A unit that the model defines.
    pub(crate) const OWN_UNIT: &Target = &typed(&[Self::EnumValue]);

    pub(crate) fn exists_in(self, version: u8) -> bool {
        version > 2 || !matches!(self, Self::CommandRequest | Self::CommandResponse)
    }

    /// Whether a model in this DTDL version has a place for the class.
    pub(crate) fn is_used_in(self, version: u8) -> bool {
        self.exists_in(version) && (self != Self::CommandPayload || version == 2)
    }

    pub(crate) fn is_content(self) -> bool {
        CONTENTS.classes.contains(&self)
    }

    pub(crate) fn is_complex_schema(self) -> bool {
        matches!(self, Self::Array | Self::Enum | Self::Map | Self::Object)
    }

    /// Whether any class has a member called `name`.
    pub(crate) fn any_has_member(name: &str, version: u8) -> bool {
        let mut rules = Self::ALL.iter().flat_map(|class| class.members());
        rules.any(|rule| rule.name == name && rule.applies_to(version))
    }
}

fn among(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|candidate| candidate == word)
}

/// Whether `name` is a class of the language that no element of a model can have.
pub(crate) fn is_abstract_class(name: &str, version: u8) -> bool {
    const ALWAYS: &str = "CommandType ComplexSchema Content Entity NamedEntity NumericSchema \
        PrimitiveSchema Schema SchemaField TemporalSchema Unit UnitAttribute";
    const V2: &str = "BinaryPrefix BinaryUnit DecimalPrefix DecimalUnit RatioUnit";
    let is_class_of = |primitive: &Primitive| {
        name.starts_with(char::is_uppercase)
            && name.get(1..) == primitive.term().get(1..)
            && name.eq_ignore_ascii_case(primitive.term())
    };
    among(ALWAYS, name)
        || standard::primitives(version).any(|primitive| is_class_of(&primitive))
        || match version {
            2 => among(V2, name) || Family::named(name, 0).is_some(),
            _ => among("LatentType NamedLatentType", name),
        }
}

/// Whether `name` is a co-type that exists only for others to derive from.
pub(crate) fn is_abstract_co_type(name: &str, version: u8) -> bool {
    among("SemanticType SemanticUnit", name)
        || name == if version == 2 { "QuantitativeType" } else { "AdjunctType" }
}

/// Whether DTDL v2 defines `term` as something other than a type. Only v2 tells such a co-type
/// from an undefined one.
pub(crate) fn is_reserved_in_v2(term: &str) -> bool {
    const OTHERS: &str = "asynchronous synchronous baseUnit bottomUnit topUnit exponent prefix \
        symbol unit languageMajorVersion deka";
    among(OTHERS, term)
        || Class::any_has_member(term, 2)
        || standard::schema_terms(2, &[]).any(|schema| schema == term)
        || Family::all(0).any(|family| family.units(0).any(|unit| unit == term))
        || (term != "deca" && standard::prefixes().any(|prefix| prefix == term))
}
