//! A model whose names and shapes fight Rust, its lints and the generated items.

use fastrand::Rng;
use serde_json::{Value, json};

const NAMES: &str = "type self Self super crate async gen match loop fn try box new clone into \
    default from fromValue value values unknown context connection patch request result option \
    string vec error store properties telemetry consumer overrides read write watch watchType \
    readType acl aclWithWatches send clear withId len isEmpty next drop eq cmp hash add neg deref \
    asRef asMut toString toOwned intoIter iter fromStr isOpen toMut borrow index fmt serialize \
    foo fooBar foo_bar FOO_BAR hz12_5 hz125 utc1 utc_1 a b A x1 r_e_a_d HTTPServer u8 str bool \
    none some ok err debug iterator future flat field_1 kind raw settings formatter main test \
    modeOn modeOff modeAuto leftSide rightSide topSide";

const PRIMITIVES: &str = "boolean byte bytes date dateTime decimal double duration float integer \
    long short string time unsignedByte unsignedInteger unsignedLong unsignedShort uuid \
    scaledDecimal point";

const TEXTS: [&str; 5] = [
    "See [this] and <that> at https://example.com, or some_function() in CamelCase.",
    "- a list\ncontinued\n\n    indented();\n\t```",
    "'Quoted' \"text\" with a `tick, {braces} and */",
    "# Safety\n> quote\n1. first",
    " ",
];

/// What the options may refer to.
#[derive(Default)]
pub(super) struct Facts {
    pub(super) is_avro: bool,
    pub(super) properties: Vec<String>,
    pub(super) writable: Vec<String>,
    pub(super) fragmented: Vec<String>,
    pub(super) commands: Vec<String>,
    pub(super) telemetries: Vec<String>,
    /// The `@id` of each Enum and Object under `schemas`, with the names of its members.
    pub(super) types: Vec<(String, Vec<String>)>,
    pub(super) kinded: Option<Kinded>,
}

impl Facts {
    /// Keeps options from naming what `peers = protocol_compiler` may leave out.
    pub(super) fn forget_components(&mut self) {
        let Self { properties, writable, fragmented, commands, telemetries, .. } = self;
        for selectors in [properties, writable, fragmented, commands, telemetries] {
            selectors.retain(|selector| !selector.contains("::"));
        }
    }
}

/// An Object that suits `variants`.
pub(super) struct Kinded {
    pub(super) id: String,
    pub(super) kind: String,
    pub(super) values: Vec<String>,
    pub(super) fields: Vec<String>,
    /// The selectors of a settings Object's Fields, each with whether it is Required.
    pub(super) settings: Vec<(String, bool)>,
}

pub(super) fn generate(rng: &mut Rng) -> (Value, Facts) {
    let mut generator = Generator { rng, facts: Facts::default(), shared: Vec::new() };
    (generator.interface(), generator.facts)
}

struct Generator<'a> {
    rng: &'a mut Rng,
    facts: Facts,
    /// The ids that a schema may refer to.
    shared: Vec<String>,
}

impl Generator<'_> {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn word(&mut self, words: &str) -> String {
        self.rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap().to_owned()
    }

    /// Different names. Neighbours in the list are alike, so they are often taken together.
    fn names(&mut self, count: usize) -> Vec<String> {
        let mut all: Vec<_> = NAMES.split(' ').map(str::to_owned).collect();
        let mut place = 0;
        let name = |_| {
            place = if self.one_in(2) { self.rng.usize(..all.len()) } else { place % all.len() };
            all.remove(place)
        };
        (0..count).map(name).collect()
    }

    fn some_names(&mut self, most: usize) -> Vec<String> {
        let count = self.rng.usize(..=most);
        self.names(count)
    }

    fn element(&mut self, types: &[&str], name: &str, schema: Value) -> Value {
        let mut element = json!({ "@type": types, "name": name });
        if !schema.is_null() {
            element["schema"] = schema;
        }
        if self.one_in(6) {
            element["description"] = self.rng.choice(TEXTS).into();
        }
        element
    }

    fn interface(&mut self) -> Value {
        self.shared = (0..2).map(|it| format!("dtmi:s{it}:{};1", self.word(NAMES))).collect();
        let schemas: Vec<_> = self.shared.clone().iter().map(|id| self.declared(id)).collect();
        let kinded = self.one_in(2).then(|| self.kinded());
        let mut contents: Vec<_> =
            self.names(7).iter().map(|name| self.content(name, "")).collect();
        if self.one_in(3) {
            let name = self.word("part Part2 part_3");
            contents.push(self.component(&name));
        }
        self.facts.is_avro = self.one_in(5);
        let tokens =
            self.some_names(8).into_iter().filter(|it| it.chars().all(char::is_alphabetic));
        let prefix = tokens.fold("t".to_owned(), |all, name| format!("{all}/{{ex:{name}}}"));
        json!({
            "@context": [
                "dtmi:dtdl:context;4", "dtmi:dtdl:extension:mqtt;4", "dtmi:dtdl:extension:requirement;1"
            ],
            "@id": format!("dtmi:top:{};1", self.word(NAMES)),
            "@type": ["Interface", "Mqtt"],
            "payloadFormat": if self.facts.is_avro { "Avro/1.11.0" } else { "Json/ecma/404" },
            "propertyTopic": format!("{prefix}/{}/{{action}}", self.word("{maintainerId} {propertyName}")),
            "commandTopic": format!("{prefix}/{}/{{commandName}}", self.word("{executorId} {my:type}")),
            "telemetryTopic": format!("{prefix}/{}", self.word("{senderId} {telemetryName}")),
            "schemas": schemas.into_iter().chain(kinded).collect::<Vec<_>>(),
            "contents": contents,
        })
    }

    fn component(&mut self, name: &str) -> Value {
        // Only Interfaces can be shared between Interfaces.
        self.shared.clear();
        let owner = format!("{name}::");
        let contents: Vec<_> = self.names(2).iter().map(|it| self.content(it, &owner)).collect();
        let schema =
            json!({ "@id": "dtmi:part:Part;1", "@type": "Interface", "contents": contents });
        self.element(&["Component"], name, schema)
    }

    fn content(&mut self, name: &str, owner: &str) -> Value {
        match self.rng.u8(..5) {
            0 => {
                self.facts.telemetries.push(format!("{owner}{name}"));
                let schema = self.schema(2);
                self.element(&["Telemetry"], name, schema)
            }
            1 | 2 => {
                self.facts.commands.push(format!("{owner}{name}"));
                self.command(name)
            }
            _ => self.property(name, format!("{owner}{name}")),
        }
    }

    fn property(&mut self, name: &str, selector: String) -> Value {
        let (is_writable, shape) = (self.rng.bool(), self.rng.u8(..5));
        let schema = match shape {
            0 => self.map(1),
            1 => self.result("PropertyResult", &["PropertyValue", "ReadError", "WriteError"]),
            _ => self.schema(2),
        };
        let types: &[_] = if shape == 0 { &["Property", "Fragmented"] } else { &["Property"] };
        let mut property = self.element(types, name, schema);
        property["writable"] = is_writable.into();
        self.facts.writable.extend(is_writable.then(|| selector.clone()));
        self.facts.fragmented.extend((is_writable && shape == 0).then(|| selector.clone()));
        self.facts.properties.push(selector);
        property
    }

    fn command(&mut self, name: &str) -> Value {
        let mut command = self.element(&["Command"], name, Value::Null);
        for side in ["request", "response"] {
            let schema = match self.rng.u8(..4) {
                0 => continue,
                1 if side == "response" => self.result("Result", &["NormalResult", "ErrorResult"]),
                _ => self.schema(1),
            };
            let (name, nullable) = (self.word(NAMES), self.one_in(4));
            command[side] = json!({ "name": name, "schema": schema, "nullable": nullable });
        }
        command
    }

    /// An Object whose first Field is a value, and whose others are errors.
    fn result(&mut self, co_type: &str, roles: &[&str]) -> Value {
        let fields = self.names(roles.len()).into_iter().zip(roles).enumerate();
        let fields = fields.map(|(place, (name, role))| {
            let schema = if place == 0 { self.schema(1) } else { self.error() };
            self.element(&["Field", role], &name, schema)
        });
        json!({ "@type": ["Object", co_type], "fields": fields.collect::<Vec<_>>() })
    }

    fn error(&mut self) -> Value {
        let name = self.word(NAMES);
        let message = self.element(&["Field", "ErrorMessage"], &name, "string".into());
        json!({ "@type": ["Object", "Error"], "fields": Vec::from_iter(self.rng.bool().then_some(message)) })
    }

    fn declared(&mut self, id: &str) -> Value {
        let names = self.some_names(4);
        let (mut schema, has_members) = match self.rng.u8(..5) {
            0 => (self.array(1), false),
            1 | 2 => (self.enumeration(&names), true),
            _ => (self.object(&names, 1), true),
        };
        schema["@id"] = id.into();
        self.facts.types.extend(has_members.then(|| (id.to_owned(), names)));
        schema
    }

    fn kinded(&mut self) -> Value {
        let (names, count) = (self.names(4), self.rng.usize(1..4));
        let (values, id) = (self.names(count), format!("dtmi:kinded:{};1", self.word(NAMES)));
        let kind = self.enumeration(&values);
        let mut fields = vec![self.field(&names[0], kind)];
        for name in &names[1..3] {
            let schema = if self.one_in(5) { id.clone().into() } else { self.schema(0) };
            fields.push(self.element(&["Field"], name, schema));
        }
        let inner = self.some_names(3);
        let settings = self.object(&inner, 0);
        let is_required = |field: &Value| field["@type"][1] == "Required";
        let required = settings["fields"].as_array().unwrap().iter().map(is_required);
        self.facts.kinded = Some(Kinded {
            id: id.clone(),
            kind: names[0].clone(),
            values,
            fields: names[1..3].to_vec(),
            settings: inner.iter().map(|it| format!("{}::{it}", names[3])).zip(required).collect(),
        });
        fields.push(self.element(&["Field"], &names[3], settings));
        json!({ "@id": id, "@type": "Object", "fields": fields })
    }

    fn schema(&mut self, depth: u8) -> Value {
        match self.rng.u8(..if depth == 0 { 4 } else { 10 }) {
            0 if !self.shared.is_empty() => self.rng.choice(&self.shared).cloned().into(),
            4 => self.array(depth),
            5 => self.map(depth),
            6 | 7 => {
                let names = self.some_names(4);
                self.enumeration(&names)
            }
            8 | 9 => {
                let names = self.some_names(4);
                self.object(&names, depth)
            }
            _ => self.word(PRIMITIVES).into(),
        }
    }

    fn array(&mut self, depth: u8) -> Value {
        json!({ "@type": "Array", "elementSchema": self.schema(depth - 1) })
    }

    fn map(&mut self, depth: u8) -> Value {
        let value = json!({ "name": self.word(NAMES), "schema": self.schema(depth - 1) });
        json!({ "@type": "Map", "mapKey": { "name": "key", "schema": "string" }, "mapValue": value })
    }

    fn enumeration(&mut self, names: &[String]) -> Value {
        let is_text = self.rng.bool();
        let values = names.iter().zip([i32::MIN, 0, 1_000_000, 1]).map(|(name, number)| {
            let value = if is_text { json!(format!("{{\"{number}")) } else { json!(number) };
            json!({ "name": name, "enumValue": value })
        });
        let schema = if is_text { "string" } else { "integer" };
        json!({ "@type": "Enum", "valueSchema": schema, "enumValues": values.collect::<Vec<_>>() })
    }

    fn object(&mut self, names: &[String], depth: u8) -> Value {
        let fields = names.iter().map(|name| {
            let schema = self.schema(depth.saturating_sub(1));
            self.field(name, schema)
        });
        json!({ "@type": "Object", "fields": fields.collect::<Vec<_>>() })
    }

    fn field(&mut self, name: &str, schema: Value) -> Value {
        let types: &[_] = if self.one_in(3) { &["Field", "Required"] } else { &["Field"] };
        self.element(types, name, schema)
    }
}
