//! Writes a random model as DTDL.

use serde_json::{Value, json};

use super::model::{Class, Complex, Content, ERROR, Field, Model, Schema};

impl Model {
    pub(super) fn to_dtdl(&self) -> Value {
        let topic = |start: &str, token: &str| {
            if self.is_separate { format!("{start}/{{{token}}}") } else { start.to_owned() }
        };
        let schemas = self.schemas.iter().enumerate().map(|(place, it)| complex(place, it));
        json!({
            "@context": ["dtmi:dtdl:context;4", "dtmi:dtdl:extension:mqtt;4", "dtmi:dtdl:extension:requirement;1"],
            "@id": "dtmi:seeded:Device;1",
            "@type": ["Interface", "Mqtt"],
            "description": self.description,
            "payloadFormat": if self.is_avro { "Avro/1.11.0" } else { "Json/ecma/404" },
            "propertyTopic": topic("property/{action}", "propertyName"),
            "commandTopic": "command/{commandName}",
            "telemetryTopic": topic("telemetry", "telemetryName"),
            "schemas": schemas.collect::<Value>(),
            "contents": self.contents.iter().map(|it| self.content_to_dtdl(it)).collect::<Value>(),
        })
    }

    fn content_to_dtdl(&self, content: &Content) -> Value {
        let Content { field, index, class, error } = content;
        let mut element = match class {
            Class::Telemetry => element(&["Telemetry"], field),
            Class::Property { is_writable, .. } => {
                let mut property = element(&["Property"], field);
                let mut holder = &mut property;
                if let Some(error) = error {
                    let value = Field { name: "value".to_owned(), ..field.clone() };
                    let value = element(&["Field", "PropertyValue"], &value);
                    let error = error_field(&["Field", "ReadError", "WriteError"], error);
                    holder["schema"] =
                        json!({ "@type": ["Object", "PropertyResult"], "fields": [value, error] });
                    holder = &mut holder["schema"]["fields"][0];
                }
                if self.is_fragmented(content) {
                    co_type(holder, "Fragmented");
                }
                property["writable"] = (*is_writable).into();
                property
            }
            Class::Command { request, response, is_transparent } => {
                let mut command = json!({ "@type": "Command", "name": field.name });
                if let Some(request) = request {
                    command["request"] = payload("CommandRequest", request);
                    if *is_transparent && self.may_be_transparent(request) {
                        co_type(&mut command["request"], "Transparent");
                    }
                }
                if let Some(response) = response {
                    command["response"] = payload("CommandResponse", response);
                }
                if let (Some(response), Some(error)) = (response, error) {
                    let value = element(&["Field", "NormalResult"], response);
                    let error = error_field(&["Field", "ErrorResult"], error);
                    command["response"]["schema"] =
                        json!({ "@type": ["Object", "Result"], "fields": [value, error] });
                }
                return command;
            }
        };
        if let Some(index) = index {
            co_type(&mut element, "Indexed");
            element["index"] = (*index).into();
        }
        element
    }
}

fn co_type(element: &mut Value, name: &str) {
    element["@type"].as_array_mut().unwrap().push(name.into());
}

fn reference(schema: Schema) -> String {
    match schema {
        Schema::Primitive(term) => term.to_owned(),
        Schema::Complex(place) | Schema::Patch(place) => format!("dtmi:seeded:Schema{place};1"),
    }
}

fn element(types: &[&str], field: &Field) -> Value {
    json!({ "@type": types, "name": field.name, "schema": reference(field.schema) })
}

fn error_field(types: &[&str], name: &str) -> Value {
    json!({ "@type": types, "name": name, "schema": reference(Schema::Complex(ERROR)) })
}

fn payload(class: &str, field: &Field) -> Value {
    let mut payload = element(&[class], field);
    payload["nullable"] = (!field.is_required).into();
    payload
}

fn complex(place: usize, complex: &Complex) -> Value {
    let mut schema = match complex {
        Complex::Object(fields) => {
            let field = |it: &Field| {
                element(if it.is_required { &["Field", "Required"] } else { &["Field"] }, it)
            };
            json!({ "@type": ["Object"], "fields": fields.iter().map(field).collect::<Value>() })
        }
        Complex::Enum { values, is_text } => {
            let values =
                values.iter().map(|it| json!({ "name": it.name, "enumValue": it.value(*is_text) }));
            json!({
                "@type": "Enum",
                "valueSchema": if *is_text { "string" } else { "integer" },
                "enumValues": values.collect::<Value>(),
            })
        }
        Complex::Array(item) => json!({ "@type": "Array", "elementSchema": reference(*item) }),
        Complex::Map(value) => json!({
            "@type": "Map",
            "mapKey": { "name": "key", "schema": "string" },
            "mapValue": { "name": "value", "schema": reference(*value) },
        }),
    };
    schema["@id"] = reference(Schema::Complex(place)).into();
    if place == ERROR {
        co_type(&mut schema, "Error");
    }
    schema
}
