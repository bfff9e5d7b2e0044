//! An outline as an AsyncAPI 3 document, whose application is the device.

mod message;
mod schema;

use serde_json::{Map, Value, json};

use super::avro::{Avro, Excess};
use super::outline::{Exchange, Outline, Role, Side, Topic, explain_token};

const BINDING_VERSION: &str = "0.2.0";

pub(super) fn document(outline: &Outline<'_>) -> Result<Value, Excess> {
    let mut avro = Avro::new(&outline.definitions);
    let (mut channels, mut operations) = (Map::new(), Map::new());
    for exchange in &outline.exchanges {
        for topic in exchange.topics() {
            channels.insert(channel_id(exchange, topic), channel(outline, topic, &mut avro)?);
        }
        operations.insert(exchange.id.clone(), operation(exchange));
    }
    let mut document = json!({
        "asyncapi": "3.0.0",
        "id": outline.model_id,
        "info": info(outline),
        "x-acl": Value::from_iter(Side::BOTH.map(|side| (side.name(), acl(outline, side)))),
    });
    document["channels"] = channels.into();
    document["operations"] = operations.into();
    document["components"] = components(outline);
    Ok(document)
}

fn info(outline: &Outline<'_>) -> Value {
    let (path, version) = outline.model_id.split_once(';').unwrap_or((outline.model_id, "0"));
    let title = outline.notes.title.or(path.rsplit(':').next());
    let description =
        outline.notes.description.into_iter().chain([
            "The operations are the device's, over MQTT 5. Headers are MQTT user properties.",
        ]);
    let description = description.collect::<Vec<_>>().join("\n\n");
    json!({ "title": title, "version": version, "description": description })
}

fn channel_id(exchange: &Exchange<'_>, topic: &Topic<'_>) -> String {
    let suffix = if topic.role == Role::Response { "-response" } else { "" };
    format!("{}{suffix}", exchange.id)
}

fn channel(outline: &Outline<'_>, topic: &Topic<'_>, avro: &mut Avro<'_>) -> Result<Value, Excess> {
    let (mut address, mut parameters) = (topic.address.clone(), Map::new());
    for token in topic.tokens() {
        // A parameter's name cannot have a colon, and a token's cannot have an underscore.
        let name = token.replace(':', "_");
        address = address.replace(&format!("{{{token}}}"), &format!("{{{name}}}"));
        parameters.insert(name, json!({ "description": explain_token(token) }));
    }
    let mut channel = json!({ "address": address, "x-subscription": topic.filter });
    if !parameters.is_empty() {
        channel["parameters"] = parameters.into();
    }
    for it in &topic.messages {
        channel["messages"][it.name] = message::modeled(outline, topic.role, it, avro)?;
    }
    if let Some((name, _)) = topic.role.common_message() {
        channel["messages"][name] = reference("components/messages", &common_id(topic.role, name));
    }
    Ok(channel)
}

/// It lists no messages, which stands for all those of its channels.
fn operation(exchange: &Exchange<'_>) -> Value {
    let channel = |topic| reference("channels", &channel_id(exchange, topic));
    let role = exchange.topic.role;
    let mut operation = json!({
        "title": exchange.title,
        "summary": role.summary(),
        "action": if role.publisher() == Side::Device { "send" } else { "receive" },
        "channel": channel(&exchange.topic),
        "bindings": {
            "mqtt": {
                "qos": 1,
                "retain": role == Role::Presence,
                "bindingVersion": BINDING_VERSION,
            },
        },
    });
    if let Some(description) = Some(exchange.notes.line()).filter(|it| !it.is_empty()) {
        operation["description"] = description.into();
    }
    if let Some(reply) = &exchange.reply {
        operation["reply"] = json!({ "channel": channel(reply) });
        operation["bindings"]["mqtt"]["messageExpiryInterval"] =
            json!({ "type": "integer", "minimum": 1, "description": "Required: the timeout." });
    }
    operation
}

fn components(outline: &Outline<'_>) -> Value {
    let mut components = json!({ "schemas": {}, "messages": {} });
    for definition in &outline.definitions {
        components["schemas"][&definition.name] = schema::of(&definition.ty, &outline.definitions);
    }
    for role in outline.roles() {
        components["schemas"][common_id(role, "headers")] = message::headers(role);
        if let Some((name, meaning)) = role.common_message() {
            components["messages"][common_id(role, name)] = message::common(role, meaning);
        }
    }
    components
}

/// The name of a component that a role's topics share. No definition's name has a hyphen.
fn common_id(role: Role, name: &str) -> String {
    format!("{}-{name}", role.name().to_lowercase())
}

fn acl(outline: &Outline<'_>, side: Side) -> Value {
    let grants = outline.acl(side).into_iter();
    grants.map(|it| json!({ it.access.name(): it.filter, "for": it.purpose })).collect()
}

fn reference(parent: &str, name: &str) -> Value {
    json!({ "$ref": format!("#/{parent}/{name}") })
}

/// A value from the model, unless tools would take one of its keys for a reference and follow it.
fn data(json: &str) -> Option<Value> {
    serde_json::from_str(json).ok().filter(|_| !json.contains("\"$ref\":"))
}
