//! Schemas: the types of values.

use crate::{ComplexId, Meta, Spanned};

/// The type of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Schema {
    /// A type that the language defines and that has no parts.
    Primitive(Primitive),
    /// An Object, Enum, Array or Map, which may contain itself.
    Complex(ComplexId),
}

macro_rules! primitives {
    ($($variant:ident $term:literal $doc:literal,)*) => {
        /// A primitive schema.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Primitive {
            $(#[doc = $doc] $variant,)*
        }

        impl Primitive {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(crate) fn named(term: &str) -> Option<Self> {
                match term {
                    $($term => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The schema's name in a model, such as `dateTime`.
            #[must_use]
            pub const fn term(self) -> &'static str {
                match self {
                    $(Self::$variant => $term,)*
                }
            }
        }
    };
}

primitives! {
    Boolean "boolean" "`true` or `false`.",
    Byte "byte" "A signed 8-bit integer.",
    Bytes "bytes" "Any bytes, in base64.",
    Date "date" "An RFC 3339 `full-date`.",
    DateTime "dateTime" "An RFC 3339 `date-time`.",
    Decimal "decimal" "A decimal number of any precision, in a string.",
    Double "double" "A 64-bit floating-point number.",
    Duration "duration" "An ISO 8601 duration.",
    Float "float" "A 32-bit floating-point number.",
    Integer "integer" "A signed 32-bit integer.",
    Long "long" "A signed 64-bit integer.",
    Short "short" "A signed 16-bit integer.",
    String "string" "Unicode text.",
    Time "time" "An RFC 3339 `full-time`.",
    UnsignedByte "unsignedByte" "An unsigned 8-bit integer.",
    UnsignedInteger "unsignedInteger" "An unsigned 32-bit integer.",
    UnsignedLong "unsignedLong" "An unsigned 64-bit integer.",
    UnsignedShort "unsignedShort" "An unsigned 16-bit integer.",
    Uuid "uuid" "An RFC 4122 UUID.",
}

/// A complex schema, written in the model or built in like `point` and `scaledDecimal`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Complex {
    /// The id, documentation and extension data.
    pub meta: Meta,
    /// What it is.
    pub kind: ComplexKind,
}

/// The four kinds of [`Complex`] schema.
#[derive(Clone, Debug)]
pub enum ComplexKind {
    /// Named Fields.
    Object(Object),
    /// One of a list of values.
    Enum(Enum),
    /// A sequence.
    Array(Array),
    /// Values under string keys.
    Map(Map),
}

/// An Object schema.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Object {
    /// Its Fields, in written order.
    pub fields: Vec<Field>,
}

/// A Field of an Object, or the key or value of a Map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// The name, documentation and extension data.
    pub meta: Meta,
    /// The type of its value.
    pub schema: Spanned<Schema>,
}

/// An Enum schema.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enum {
    /// The `valueSchema`.
    pub kind: EnumKind,
    /// Its values, in written order.
    pub values: Vec<EnumValue>,
}

/// What the values of an [`Enum`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnumKind {
    /// 32-bit integers.
    Integer,
    /// Strings.
    String,
}

/// One value of an [`Enum`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EnumValue {
    /// The name, documentation and extension data.
    pub meta: Meta,
    /// The `enumValue`, of the Enum's kind.
    pub value: Spanned<EnumLiteral>,
}

/// An `enumValue`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EnumLiteral {
    /// A value of an integer Enum.
    Integer(i32),
    /// A value of a string Enum.
    String(String),
}

/// An Array schema.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Array {
    /// The `elementSchema`.
    pub element: Spanned<Schema>,
}

/// A Map schema.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Map {
    /// The `mapKey`, whose schema is always `string`.
    pub key: Box<Field>,
    /// The `mapValue`.
    pub value: Box<Field>,
}
