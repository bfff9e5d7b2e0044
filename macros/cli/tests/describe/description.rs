//! Judges messages by an AsyncAPI document, with validators that are not ours.

use apache_avro::reader::datum::GenericDatumReader;
use apache_avro::writer::datum::GenericDatumWriter;
use boon::{Compiler, Draft, Schemas};
use dtdl::transport::Message;
use serde_json::{Value, json};

use crate::traffic::fits;

pub(crate) struct Description(pub(crate) Value);

impl Description {
    pub(crate) fn of(file: &str, options: &str) -> Self {
        Self(serde_json::from_str(&crate::describe(file, "asyncapi", options)).unwrap())
    }

    pub(crate) fn resolve<'a>(&'a self, value: &'a Value) -> &'a Value {
        value["$ref"].as_str().map_or(value, |path| self.0.pointer(&path[1..]).unwrap())
    }

    /// The message at `channel/name`.
    pub(crate) fn message(&self, path: &str) -> &Value {
        let (channel, name) = path.split_once('/').unwrap();
        self.resolve(self.0["channels"][channel]["messages"].get(name).expect(path))
    }

    pub(crate) fn allows(&self, path: &str, payload: &Value) -> bool {
        self.validates(&self.message(path)["payload"], payload)
    }

    pub(crate) fn validates(&self, schema: &Value, value: &Value) -> bool {
        let components = json!({ "schemas": self.0["components"]["schemas"] });
        let (mut compiler, mut schemas) = (Compiler::new(), Schemas::new());
        compiler.set_default_draft(Draft::V7);
        compiler.enable_format_assertions();
        let root = json!({ "allOf": [schema], "components": components });
        compiler.add_resource("urn:test:schema", root).unwrap();
        let index = compiler.compile("urn:test:schema", &mut schemas).unwrap();
        schemas.validate(value, index).is_ok()
    }

    /// The `channel/name` of each message that `sent` is an instance of.
    fn candidates(&self, sent: &Message) -> Vec<String> {
        let channels = self.0["channels"].as_object().unwrap().iter();
        let mut channels =
            channels.filter(|it| fits(it.1["address"].as_str().unwrap(), &sent.topic));
        let (id, channel) = channels.next().unwrap_or_else(|| panic!("no channel has {sent:?}"));
        let paths = channel["messages"].as_object().unwrap().keys().map(|it| format!("{id}/{it}"));
        paths.filter(|path| self.is_instance(self.message(path), sent)).collect()
    }

    /// The `channel/name` of the only message that `sent` is an instance of.
    pub(crate) fn identify(&self, sent: &Message) -> String {
        let [path] = self.candidates(sent).try_into().unwrap_or_else(|all| {
            panic!("{sent:?} is an instance of {all:?}");
        });
        path
    }

    /// What `apache-avro` reads from `sent`. It must write the same bytes for that.
    pub(crate) fn decode(&self, sent: &Message) -> Value {
        let path = self.candidates(sent).pop().unwrap_or_else(|| panic!("nothing fits {sent:?}"));
        let Some(schema) = self.message(&path)["payload"].get("schema") else { return Value::Null };
        let schema = apache_avro::Schema::parse(schema.clone()).unwrap();
        let reader = GenericDatumReader::builder(&schema).build().unwrap();
        let value = reader.read_value(&mut &sent.payload[..]).unwrap();
        let writer = GenericDatumWriter::builder(&schema).build().unwrap();
        assert_eq!(writer.write_value_to_vec(value.clone()).unwrap(), sent.payload, "{path}");
        value.try_into().unwrap()
    }

    fn is_instance(&self, message: &Value, sent: &Message) -> bool {
        let schema = &message["payload"];
        let payload_fits = if schema.get("schemaFormat").is_some() || schema["format"] == "binary" {
            true
        } else if sent.payload.is_empty() {
            schema["type"] == "null"
        } else {
            serde_json::from_slice(&sent.payload).is_ok_and(|json| self.validates(schema, &json))
        };
        let indicator = &message["bindings"]["mqtt"]["payloadFormatIndicator"];
        let format_fits = sent.payload.is_empty()
            || (message["contentType"] == json!(sent.content_type)
                && *indicator == json!(sent.format_indicator));
        payload_fits && format_fits && self.has_headers(self.resolve(&message["headers"]), sent)
    }

    /// Whether the user properties are valid, and each is described.
    fn has_headers(&self, schema: &Value, sent: &Message) -> bool {
        let is_described = |(name, text): &(String, String)| {
            let parts = [schema, self.resolve(&schema["allOf"][0])];
            parts.iter().find_map(|it| it["properties"].get(name)).is_some_and(|header| {
                let content = header.get("x-schema");
                content.is_none_or(|it| self.validates(it, &serde_json::from_str(text).unwrap()))
            })
        };
        sent.user_properties.iter().all(is_described)
            && self.validates(schema, &sent.user_properties.iter().cloned().collect())
    }
}
