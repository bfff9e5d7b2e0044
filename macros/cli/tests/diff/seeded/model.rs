//! Random models, in a form that is easy to edit.

use fastrand::Rng;

#[rustfmt::skip]
pub(super) const PRIMITIVES: &[&str] = &[
    "boolean", "byte", "bytes", "date", "dateTime", "decimal", "double", "duration", "float", "integer", "long",
    "short", "string", "time", "unsignedByte", "unsignedInteger", "unsignedLong", "unsignedShort", "uuid",
];

/// The place of the one Error Object among a model's schemas.
pub(super) const ERROR: usize = 0;

#[derive(Clone, Debug)]
pub(super) struct Model {
    pub(super) is_avro: bool,
    pub(super) is_separate: bool,
    pub(super) description: String,
    pub(super) schemas: Vec<Complex>,
    pub(super) contents: Vec<Content>,
    last_identity: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Schema {
    Primitive(&'static str),
    Complex(usize),
    /// Changes to the Map at this place. Only a write has it.
    Patch(usize),
}

#[derive(Clone, Debug)]
pub(super) enum Complex {
    Object(Vec<Field>),
    Enum { values: Vec<Choice>, is_text: bool },
    Array(Schema),
    Map(Schema),
}

/// Anything with a name and a schema.
#[derive(Clone, Debug)]
pub(super) struct Field {
    /// What it means. No edit changes this.
    pub(super) identity: u32,
    pub(super) name: String,
    pub(super) schema: Schema,
    /// For a request or response, that it is not nullable.
    pub(super) is_required: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub(super) identity: u32,
    pub(super) name: String,
    pub(super) literal: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Content {
    /// Of a Command, only the name counts.
    pub(super) field: Field,
    pub(super) index: Option<u32>,
    pub(super) class: Class,
    /// The name of the Field for errors, in a Result or a `PropertyResult`.
    pub(super) error: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Class {
    Property { is_writable: bool, is_fragmented: bool },
    Command { request: Option<Field>, response: Option<Field>, is_transparent: bool },
    Telemetry,
}

impl Model {
    pub(super) fn random(rng: &mut Rng) -> Self {
        let mut model = Self {
            is_avro: rng.bool(),
            is_separate: rng.bool(),
            description: String::new(),
            schemas: Vec::new(),
            contents: Vec::new(),
            last_identity: 0,
        };
        let error = vec![model.field(rng), model.field(rng)];
        model.schemas.push(Complex::Object(error));
        for _ in 0..rng.usize(3..7) {
            let complex = model.complex(rng);
            model.schemas.push(complex);
        }
        for _ in 0..rng.usize(4..9) {
            let content = model.content(rng);
            model.contents.push(content);
        }
        model
    }

    pub(super) fn identity(&mut self) -> u32 {
        self.last_identity += 1;
        self.last_identity
    }

    /// A name that nothing has, anywhere in the alphabet.
    pub(super) fn name(&mut self, rng: &mut Rng) -> String {
        format!("{}{}", rng.lowercase(), self.identity())
    }

    /// A primitive, or one of the first `count` schemas.
    pub(super) fn schema(rng: &mut Rng, count: usize) -> Schema {
        if count > ERROR + 1 && rng.u8(..3) > 0 {
            Schema::Complex(rng.usize(ERROR + 1..count))
        } else {
            Schema::Primitive(PRIMITIVES[rng.usize(..PRIMITIVES.len())])
        }
    }

    pub(super) fn field(&mut self, rng: &mut Rng) -> Field {
        let schema = Self::schema(rng, self.schemas.len());
        Field { identity: self.identity(), name: self.name(rng), schema, is_required: rng.bool() }
    }

    pub(super) fn choice(&mut self, rng: &mut Rng) -> Choice {
        Choice { identity: self.identity(), name: self.name(rng), literal: self.identity() }
    }

    /// A schema that holds earlier ones, and perhaps itself in an optional Field.
    fn complex(&mut self, rng: &mut Rng) -> Complex {
        let place = self.schemas.len();
        match rng.u8(..7) {
            0 => Complex::Array(Self::schema(rng, place)),
            1 => Complex::Map(Self::schema(rng, place)),
            2 | 3 => {
                let values = (0..rng.usize(2..5)).map(|_| self.choice(rng)).collect();
                Complex::Enum { values, is_text: rng.bool() }
            }
            roll => {
                let mut fields: Vec<_> = (0..rng.usize(2..4)).map(|_| self.field(rng)).collect();
                if roll == 4 {
                    let schema = Schema::Complex(place);
                    fields.push(Field { schema, is_required: false, ..self.field(rng) });
                }
                Complex::Object(fields)
            }
        }
    }

    pub(super) fn content(&mut self, rng: &mut Rng) -> Content {
        let class = match rng.u8(..5) {
            0 | 1 => Class::Property { is_writable: rng.bool(), is_fragmented: rng.bool() },
            2 | 3 => {
                let mut payload = || (rng.u8(..4) > 0).then(|| self.field(rng));
                let (request, response) = (payload(), payload());
                Class::Command { request, response, is_transparent: rng.bool() }
            }
            _ => Class::Telemetry,
        };
        let error = (rng.u8(..3) == 0).then(|| self.name(rng));
        Content { field: self.field(rng), index: None, class, error }
    }

    pub(super) fn complex_of(&self, schema: Schema) -> Option<&Complex> {
        match schema {
            Schema::Primitive(_) => None,
            Schema::Complex(place) | Schema::Patch(place) => Some(&self.schemas[place]),
        }
    }

    /// Whether `content` is Fragmented, which only a Map can be.
    pub(super) fn is_fragmented(&self, content: &Content) -> bool {
        matches!(content.class, Class::Property { is_fragmented: true, .. })
            && matches!(self.complex_of(content.field.schema), Some(Complex::Map(_)))
    }

    /// Whether a request that asks for it is Transparent, which only an Object can be.
    pub(super) fn may_be_transparent(&self, request: &Field) -> bool {
        matches!(self.complex_of(request.schema), Some(Complex::Object(_)))
    }
}

impl Choice {
    pub(super) fn value(&self, is_text: bool) -> serde_json::Value {
        if is_text { format!("v{}", self.literal).into() } else { self.literal.into() }
    }
}
