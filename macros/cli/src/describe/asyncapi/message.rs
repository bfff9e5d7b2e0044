//! AsyncAPI's Message Objects.

use serde_json::{Value, json};

use super::{BINDING_VERSION, common_id, data, reference, schema};
use crate::describe::avro::{Avro, Excess};
use crate::describe::outline::{Message, ModeledHeader, Outline, Payload, Role};

const AVRO_SCHEMA: &str = "application/vnd.apache.avro+json;version=1.9.0";

pub(super) fn modeled(
    outline: &Outline<'_>,
    role: Role,
    message: &Message<'_>,
    avro: &mut Avro<'_>,
) -> Result<Value, Excess> {
    let mut object = json!({ "headers": own_headers(outline, role, message) });
    object["bindings"]["mqtt"] = binding(role);
    if let Some((content_type, indicator)) = role.content(outline.format) {
        object["contentType"] = content_type.into();
        object["bindings"]["mqtt"]["payloadFormatIndicator"] = indicator.into();
    }
    object["payload"] = match &message.payload {
        Payload::Empty => empty(),
        Payload::Opaque => {
            json!({ "type": "string", "format": "binary", "description": "The application's bytes." })
        }
        Payload::Json(ty) => schema::of(ty, &outline.definitions),
        Payload::Avro(ty) => {
            Value::from_iter([("schemaFormat", AVRO_SCHEMA.into()), ("schema", avro.schema(ty)?)])
        }
    };
    if let Some(example) = message.example.as_ref().filter(|it| it.is_whole)
        && let Some(payload) = data(&example.json)
    {
        object["examples"] = json!([{ "payload": payload }]);
        if matches!(message.payload, Payload::Avro(_)) {
            object["examples"][0]["summary"] = "The value as it would be in JSON.".into();
        }
    }
    Ok(object)
}

/// The [common message](Role::common_message) of `role`.
pub(super) fn common(role: Role, meaning: &str) -> Value {
    let headers = match role {
        Role::Response | Role::Change => {
            extended(role, json!({ "__stat": { "pattern": "^[45][0-9][0-9]$" } }))
        }
        _ => shared(role),
    };
    let bindings = json!({ "mqtt": binding(role) });
    json!({ "description": meaning, "headers": headers, "payload": empty(), "bindings": bindings })
}

/// The schema of the user properties that every message of `role` may have.
pub(super) fn headers(role: Role) -> Value {
    let headers = role.user_properties();
    let text = |meaning| json!({ "type": "string", "description": meaning });
    let properties: Value = headers.iter().map(|it| (it.name, text(it.meaning))).collect();
    let required: Value = headers.iter().filter(|it| it.is_required).map(|it| it.name).collect();
    json!({ "type": "object", "properties": properties, "required": required })
}

fn own_headers(outline: &Outline<'_>, role: Role, message: &Message<'_>) -> Value {
    if message.statuses.is_empty() {
        return shared(role);
    }
    let statuses: Value = message.statuses.iter().map(u16::to_string).collect();
    let mut properties = json!({ "__stat": { "enum": statuses } });
    for ModeledHeader { name, ty, is_json } in &message.headers {
        properties[name] = if *is_json {
            let content = schema::of(ty, &outline.definitions);
            json!({ "type": "string", "contentMediaType": "application/json", "x-schema": content })
        } else {
            schema::plain_text(ty, &outline.definitions)
        };
    }
    extended(role, properties)
}

fn shared(role: Role) -> Value {
    reference("components/schemas", &common_id(role, "headers"))
}

fn extended(role: Role, properties: Value) -> Value {
    let mut headers = json!({ "type": "object", "allOf": [shared(role)] });
    headers["properties"] = properties;
    headers
}

fn empty() -> Value {
    json!({ "type": "null", "description": "Zero bytes." })
}

fn binding(role: Role) -> Value {
    let mut binding = json!({ "bindingVersion": BINDING_VERSION });
    for property in role.properties().iter().filter(|it| it.is_required) {
        let key = match property.name {
            "Response Topic" => "responseTopic",
            "Correlation Data" => "correlationData",
            // The expiry belongs to the operation's binding.
            _ => continue,
        };
        binding[key] = json!({ "type": "string", "description": property.meaning });
    }
    binding
}
