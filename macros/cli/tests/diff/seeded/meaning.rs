//! Random values of a model, and whether one that arrived means what was sent.

use fastrand::Rng;
use serde_json::{Map, Value, json};

use super::model::{Complex, Field, Model, Schema};

/// How a value fared, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    Intact,
    /// It lost a part that the reader's model does not have.
    Trimmed,
    /// It was refused, or read as something else.
    Spoilt,
}

impl Model {
    /// A value of `field`, which is null if it is absent.
    pub(super) fn sample(&self, field: &Field, depth: u8, rng: &mut Rng) -> Value {
        if field.is_required || (depth < 5 && rng.u8(..4) > 0) {
            self.value(field.schema, depth, rng)
        } else {
            Value::Null
        }
    }

    fn value(&self, schema: Schema, depth: u8, rng: &mut Rng) -> Value {
        let complex = match schema {
            Schema::Primitive(term) => return primitive(term, self.is_avro, rng),
            Schema::Complex(place) | Schema::Patch(place) => &self.schemas[place],
        };
        let count = if depth < 5 { rng.usize(..3) } else { 0 };
        match complex {
            Complex::Object(fields) => {
                let members = fields.iter().map(|it| (&it.name, self.sample(it, depth + 1, rng)));
                members.filter(|(_, value)| !value.is_null()).collect()
            }
            Complex::Enum { values, is_text } => values[rng.usize(..values.len())].value(*is_text),
            Complex::Array(item) => (0..count).map(|_| self.value(*item, depth + 1, rng)).collect(),
            Complex::Map(item) => {
                let entry = |number| {
                    let removes = matches!(schema, Schema::Patch(_)) && rng.bool();
                    let value = (!removes).then(|| self.value(*item, depth + 1, rng));
                    (format!("key{number}"), value.unwrap_or_default())
                };
                (0..count).map(entry).collect::<Map<_, _>>().into()
            }
        }
    }
}

/// One of the values that tell this primitive from its neighbours.
fn primitive(term: &str, is_avro: bool, rng: &mut Rng) -> Value {
    let choices = match term {
        "boolean" => json!([false, true]),
        "byte" => json!([i8::MIN, 1, i8::MAX]),
        "short" => json!([i16::MIN, 1, i16::MAX]),
        "integer" => json!([i32::MIN, 1, i32::MAX]),
        "long" => json!([i64::MIN, 1, i64::MAX]),
        "unsignedByte" => json!([0, u8::MAX]),
        "unsignedShort" => json!([0, u16::MAX]),
        "unsignedInteger" if is_avro => json!([0, i32::MAX]),
        "unsignedInteger" => json!([0, u32::MAX]),
        "unsignedLong" if is_avro => json!([0, i64::MAX]),
        "unsignedLong" => json!([0, u64::MAX]),
        "float" => json!([-1.5, 0.25]),
        "double" => json!([-1.5, 0.123_456_789_012_345, 1e300]),
        "string" => json!(["", "some text"]),
        "bytes" => json!(["", "/wD+"]),
        "date" => json!(["1969-12-31", "2031-04-09"]),
        "time" => json!(["00:00:01Z", "07:05:00Z"]),
        "dateTime" => json!(["2031-04-09T07:05:00Z"]),
        "duration" => json!(["PT1M30S"]),
        "decimal" => json!(["-12.50"]),
        "uuid" => json!(["0e8f4c1a-7b52-4d36-9a01-5c2d7e6b3f48"]),
        _ => unreachable!("{term}"),
    };
    choices[rng.usize(..choices.as_array().unwrap().len())].clone()
}

/// A value with the model and the schema that give it its meaning.
#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub(super) model: &'a Model,
    pub(super) schema: Schema,
    pub(super) value: &'a Value,
}

impl<'a> Typed<'a> {
    fn part(self, schema: Schema, value: &'a Value) -> Self {
        Self { schema, value, ..self }
    }

    fn is_patch(self) -> bool {
        matches!(self.schema, Schema::Patch(_))
    }

    /// A patch without entries says as little as no patch.
    fn is_absent(self) -> bool {
        self.value.is_null() || (self.is_patch() && *self.value == json!({}))
    }

    pub(super) fn fate(self, read: Self) -> Fate {
        let spoilt_unless = |is_same| if is_same { Fate::Intact } else { Fate::Spoilt };
        if self.is_absent() || read.is_absent() || self.is_patch() != read.is_patch() {
            return spoilt_unless(self.is_absent() && read.is_absent());
        }
        match (self.model.complex_of(self.schema), read.model.complex_of(read.schema)) {
            (Some(Complex::Object(sent)), Some(Complex::Object(known))) => {
                self.fate_of_fields(sent, read, known)
            }
            (Some(Complex::Enum { .. }), Some(Complex::Enum { .. })) => {
                spoilt_unless(self.choice() == read.choice())
            }
            (Some(&Complex::Array(sent)), Some(&Complex::Array(known)))
            | (Some(&Complex::Map(sent)), Some(&Complex::Map(known))) => {
                let (ours, theirs) = (items(self.value), items(read.value));
                let length = spoilt_unless(ours.len() == theirs.len());
                let pairs = ours.into_iter().zip(theirs);
                let fates = pairs.map(|(a, b)| self.part(sent, a).fate(read.part(known, b)));
                fates.fold(length, Fate::max)
            }
            _ => spoilt_unless(digits(self.value) == digits(read.value)),
        }
    }

    fn fate_of_fields(self, sent: &[Field], read: Self, known: &[Field]) -> Fate {
        let twin = |field: &Field, others: &[Field]| {
            others.iter().position(|other| other.identity == field.identity)
        };
        let ours = sent.iter().map(|field| {
            let part = self.part(field.schema, &self.value[&field.name]);
            match twin(field, known).map(|place| &known[place]) {
                Some(twin) => part.fate(read.part(twin.schema, &read.value[&twin.name])),
                None if part.is_absent() => Fate::Intact,
                None => Fate::Trimmed,
            }
        });
        let is_invented = known.iter().any(|field| {
            twin(field, sent).is_none()
                && !read.part(field.schema, &read.value[&field.name]).is_absent()
        });
        if is_invented { Fate::Spoilt } else { ours.fold(Fate::Intact, Fate::max) }
    }

    /// The identity of an Enum's value.
    fn choice(self) -> Option<u32> {
        let Complex::Enum { values, is_text } = self.model.complex_of(self.schema)? else {
            return None;
        };
        values.iter().find(|it| it.value(*is_text) == *self.value).map(|it| it.identity)
    }
}

fn items(collection: &Value) -> Vec<&Value> {
    match collection {
        Value::Object(entries) => entries.values().collect(),
        _ => collection.as_array().into_iter().flatten().collect(),
    }
}

/// A text in which `1` and `1.0` are alike.
fn digits(value: &Value) -> String {
    match value.as_f64().filter(|_| value.is_f64()) {
        Some(number) => number.to_string(),
        None => value.to_string(),
    }
}
