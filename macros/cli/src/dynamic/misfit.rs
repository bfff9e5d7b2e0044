//! What the user is told of a value that is not valid.

use std::fmt;

use dtdl_model::Primitive;
use serde_json::Value;

/// Why a value is not valid.
#[derive(Debug)]
pub struct Misfit {
    /// The way to the part at fault, from the inside out.
    pub path: Vec<Step>,
    /// Whether the last key of the way is at fault, and not its value.
    pub is_key: bool,
    /// What is wrong.
    pub message: String,
    /// What would be right.
    pub help: Option<String>,
}

/// One step into a JSON value.
#[derive(Debug)]
pub enum Step {
    /// Into a member of an object.
    Key(String),
    /// Into an item of an array.
    Index(usize),
}

impl Misfit {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { path: Vec::new(), is_key: false, message: message.into(), help: None }
    }

    pub(super) fn of_key(key: &str, message: impl Into<String>) -> Self {
        Self { is_key: true, ..Self::new(message) }.under(key)
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(super) fn under(mut self, key: &str) -> Self {
        self.path.push(Step::Key(key.to_owned()));
        self
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for step in self.path.iter().skip(self.is_key.into()).rev() {
            match step {
                Step::Key(key) => write!(f, "{key}: ")?,
                Step::Index(index) => write!(f, "item {index}: ")?,
            }
        }
        f.write_str(&self.message)
    }
}

pub(super) fn mismatch(expected: &str, found: &Value) -> Misfit {
    const LONGEST: usize = 40;
    let found = match found {
        Value::Array(_) => "an array".to_owned(),
        Value::Object(_) => "an object".to_owned(),
        Value::String(text) if text.len() > LONGEST => "another string".to_owned(),
        scalar => scalar.to_string(),
    };
    Misfit::new(format!("expected {expected}, found {found}"))
}

/// How to write a value of `kind`.
pub(super) fn spelling(kind: Primitive) -> String {
    let whole = |least: i128, most: i128| format!("write a whole number from {least} to {most}");
    let like = |text| format!("write a string such as \"{text}\"");
    match kind {
        Primitive::Boolean => "write true or false".to_owned(),
        Primitive::Byte => whole(i8::MIN.into(), i8::MAX.into()),
        Primitive::Short => whole(i16::MIN.into(), i16::MAX.into()),
        Primitive::Integer => whole(i32::MIN.into(), i32::MAX.into()),
        Primitive::Long => whole(i64::MIN.into(), i64::MAX.into()),
        Primitive::UnsignedByte => whole(0, u8::MAX.into()),
        Primitive::UnsignedShort => whole(0, u16::MAX.into()),
        Primitive::UnsignedInteger => whole(0, u32::MAX.into()),
        Primitive::UnsignedLong => whole(0, u64::MAX.into()),
        Primitive::Float => "write a number that fits in 32 bits".to_owned(),
        Primitive::Double => "write a number".to_owned(),
        Primitive::String => like("text"),
        Primitive::Bytes => like("AQID") + ", in base64",
        Primitive::Decimal => like("-12.50"),
        Primitive::Date => like("2031-04-09"),
        Primitive::Time => like("07:05:00Z"),
        Primitive::DateTime => like("2031-04-09T07:05:00Z"),
        Primitive::Duration => like("PT1M30S"),
        Primitive::Uuid => like("0e8f4c1a-7b52-4d36-9a01-5c2d7e6b3f48"),
    }
}
