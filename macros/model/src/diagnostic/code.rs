//! The stable codes of diagnostics. `docs/diagnostics.md` explains each.

use std::fmt;

/// The stable code of a kind of fault. Displays as `DTDL0107`.
///
/// This crate uses the numbers below 300.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code(u16);

impl Code {
    /// The code with this number.
    #[must_use]
    pub const fn new(number: u16) -> Self {
        Self(number)
    }

    /// The code's number.
    #[must_use]
    pub const fn number(self) -> u16 {
        self.0
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DTDL{:04}", self.0)
    }
}

// Files and JSON
pub(crate) const UNREADABLE: Code = Code(1);
pub(crate) const FILE_TOO_LARGE: Code = Code(2);
pub(crate) const ENCODING: Code = Code(3);
pub(crate) const EMPTY_FILE: Code = Code(4);
pub(crate) const JSON_SYNTAX: Code = Code(5);
pub(crate) const JSON_COMMENT: Code = Code(6);
pub(crate) const TRAILING_COMMA: Code = Code(7);
pub(crate) const DUPLICATE_KEY: Code = Code(8);
pub(crate) const JSON_TOO_DEEP: Code = Code(9);
pub(crate) const NOT_DTDL: Code = Code(10);
pub(crate) const DTDL_V1: Code = Code(11);
pub(crate) const NO_DEFINITION: Code = Code(12);
pub(crate) const UNREAD_MODEL: Code = Code(13);
pub(crate) const PARTIAL_EXPORT: Code = Code(14);
pub(crate) const UNUSED_DEFINITION: Code = Code(15);

// Contexts
pub(crate) const MISSING_CONTEXT: Code = Code(50);
pub(crate) const INVALID_CONTEXT: Code = Code(51);
pub(crate) const UNKNOWN_VERSION: Code = Code(52);
pub(crate) const CONTEXT_ORDER: Code = Code(53);
pub(crate) const UNDEFINED_EXTENSION: Code = Code(54);
pub(crate) const LIMITS_CONTEXT: Code = Code(55);

// Elements and their members
pub(crate) const MISSING_CLASS: Code = Code(100);
pub(crate) const WRONG_CLASS: Code = Code(101);
pub(crate) const UNKNOWN_TYPE: Code = Code(102);
pub(crate) const MISSING_EXTENSION: Code = Code(103);
pub(crate) const MISSING_MEMBER: Code = Code(104);
pub(crate) const UNKNOWN_MEMBER: Code = Code(105);
pub(crate) const REPEATED_MEMBER: Code = Code(106);
pub(crate) const UNKNOWN_SCHEMA: Code = Code(107);
pub(crate) const WRONG_VALUE: Code = Code(108);
pub(crate) const VALUE_COUNT: Code = Code(109);
pub(crate) const MALFORMED_TEXT: Code = Code(110);
pub(crate) const TOO_LONG: Code = Code(111);
pub(crate) const OUT_OF_RANGE: Code = Code(112);
pub(crate) const VALUE_OBJECT: Code = Code(113);
pub(crate) const LOCALIZED_TEXT: Code = Code(114);
pub(crate) const NOT_A_CHOICE: Code = Code(115);
pub(crate) const KEYWORD: Code = Code(116);
pub(crate) const NOT_UNIQUE: Code = Code(117);
pub(crate) const ENUM_VALUE_KIND: Code = Code(118);

// Identifiers and references
pub(crate) const MISSING_ID: Code = Code(150);
pub(crate) const INVALID_ID: Code = Code(151);
pub(crate) const RESERVED_ID: Code = Code(152);
pub(crate) const DUPLICATE_ID: Code = Code(153);
pub(crate) const UNRESOLVED: Code = Code(154);
pub(crate) const OTHER_INTERFACE: Code = Code(155);
pub(crate) const WRONG_VERSION: Code = Code(156);
pub(crate) const ID_OBJECT: Code = Code(157);

// Structure
pub(crate) const CYCLE: Code = Code(180);
pub(crate) const TOO_DEEP: Code = Code(181);
pub(crate) const TOO_MANY: Code = Code(182);
pub(crate) const NESTED_COMPONENT: Code = Code(183);
pub(crate) const ARRAY_IN_PROPERTY: Code = Code(184);
pub(crate) const INTERFACE_TOO_LARGE: Code = Code(185);

// Co-types
pub(crate) const MISPLACED_CO_TYPE: Code = Code(200);
pub(crate) const MISSING_CO_TYPE: Code = Code(201);
pub(crate) const CONFLICTING_CO_TYPES: Code = Code(202);
pub(crate) const UNSUITABLE_SCHEMA: Code = Code(203);
pub(crate) const FIELD_ROLE: Code = Code(204);
pub(crate) const WRONG_UNIT: Code = Code(205);
pub(crate) const ANNOTATION: Code = Code(206);
pub(crate) const OVERRIDE: Code = Code(207);
pub(crate) const NONCONFORMING: Code = Code(208);

// Choosing an Interface
pub(crate) const NO_SUCH_INTERFACE: Code = Code(250);
pub(crate) const SEVERAL_INTERFACES: Code = Code(251);
