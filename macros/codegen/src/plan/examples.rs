//! The topic and an example of the payloads, in each method's documentation.

use std::collections::{BTreeMap, HashSet};

use dtdl_model::{ComplexId, Meta, Sampler, Schema};

use super::binding::{Channel, Format};
use super::cases;
use super::commands::Commands;
use super::contents::{Carrier, Contents, Element};
use super::docs::{json_code, topic_code};
use super::operation::{Action, Body, Operation, Reply};
use super::properties::Properties;
use super::telemetry::Telemetry;
use super::types::Types;

/// These keep an example short, and its cost the same however large its schema is.
const REQUIRED_VALUES: usize = 64;
const OPTIONAL_VALUES: usize = 12;
const MAX_LENGTH: usize = 2000;

/// An example's JSON, and whether that is all that the payload needs.
type Example = (String, bool);

pub(super) struct Examples<'a> {
    types: &'a Types<'a>,
    contents: &'a Contents<'a>,
    model_id: &'a str,
    format: Format,
    /// The Fields that `variants` forbids beside a kind's first value, which is a sample's.
    omitted: HashSet<(ComplexId, usize)>,
}

impl<'a> Examples<'a> {
    pub(super) fn new(
        types: &'a Types<'a>,
        contents: &'a Contents<'a>,
        model_id: &'a str,
        format: Format,
    ) -> Self {
        let mut omitted = HashSet::new();
        for (id, _) in types.model.complexes() {
            for kind in cases::kinds(types, id) {
                let first = kind.cases.first().map(|case| &case.variant.value);
                omitted.extend(
                    cases::excluded(kind, first).map(|it| it.within.unwrap_or((id, it.slot))),
                );
            }
        }
        Self { types, contents, model_id, format, omitted }
    }

    pub(super) fn add_to(
        &self,
        properties: Option<&mut Properties>,
        commands: Option<&mut Commands>,
        telemetry: Option<&mut Telemetry>,
    ) {
        if let Some(properties) = properties {
            self.add_to_properties(properties);
        }
        if let Some(commands) = commands {
            self.add_to_commands(commands);
        }
        if let Some(telemetry) = telemetry {
            self.add_to_telemetry(telemetry);
        }
    }

    fn add_to_properties(&self, properties: &mut Properties) {
        let Properties { channel, operations, .. } = properties;
        let elements = &self.contents.properties;
        let values = elements.iter().map(|element| {
            let carrier = Carrier::of_property(self.types.model, element);
            self.sample(carrier.meta, carrier.schema.value)
        });
        let values: Vec<_> = values.collect();
        for (operation, index) in operations {
            let is_read = matches!(operation.action, Action::Read);
            let value = if let Some(index) = *index {
                whole(values[index].clone())
            } else {
                let members =
                    elements.iter().zip(&values).filter(|(it, _)| is_read || it.item.writable);
                let (json, is_whole) = aggregate(members.map(|(it, value)| (it, value.clone())));
                Some((json, is_whole || !is_read))
            };
            if is_read {
                operation.change_topic = Some(self.change_topic(channel, &operation.name));
                self.add(operation, channel, "read", None, value);
            } else {
                self.add(operation, channel, "write", value, None);
            }
        }
    }

    fn add_to_commands(&self, commands: &mut Commands) {
        for (operation, command) in commands.operations.iter_mut().zip(&self.contents.commands) {
            let request =
                command.item.request.as_ref().and_then(|it| self.sample(&it.meta, it.schema.value));
            let response = command.item.response.as_ref().and_then(|response| {
                let carrier = Carrier::of_response(self.types.model, response);
                self.sample(carrier.meta, carrier.schema.value)
            });
            self.add(operation, &commands.channel, "", whole(request), whole(response));
        }
    }

    fn add_to_telemetry(&self, telemetry: &mut Telemetry) {
        let elements = self.contents.telemetries.iter();
        let mut values = elements.map(|it| (it, self.sample(it.meta, it.item.schema.value)));
        for signal in &mut telemetry.signals {
            let value = match signal.variant {
                Some(_) => whole(values.next().and_then(|(_, value)| value)),
                None => Some((aggregate(&mut values).0, true)),
            };
            let topic = topic_code(&self.topic(&telemetry.channel, &signal.name, ""));
            let payload = self.sentence("payload", wrap(&signal.body, value));
            signal.docs.0.push(format!("Topic: {topic}.{payload}"));
        }
    }

    fn sample(&self, holder: &Meta, schema: Schema) -> Option<String> {
        let omits = &|id, place| !self.omitted.is_empty() && self.omitted.contains(&(id, place));
        let (required, optional) = (REQUIRED_VALUES, OPTIONAL_VALUES);
        let sampler = Sampler { model: self.types.model, required, optional, omits };
        sampler.sample(holder, schema).filter(|json| json.len() <= MAX_LENGTH)
    }

    // One paragraph, since each is two attributes for rustc to carry on two methods.
    fn add(
        &self,
        operation: &mut Operation,
        channel: &Channel,
        action: &str,
        request: Option<Example>,
        response: Option<Example>,
    ) {
        let topic = topic_code(&self.topic(channel, &operation.name, action));
        let request = operation.request.as_ref().and_then(|it| wrap(&it.body, request));
        let request = self.sentence("request", request);
        let response = self.sentence("response", wrap_reply(&operation.reply, response));
        operation.docs.0.push(format!("Topic: {topic}.{request}{response}"));
    }

    fn sentence(&self, role: &str, example: Option<Example>) -> String {
        let Some((json, is_whole)) = example else {
            return String::new();
        };
        let form = if self.format == Format::Avro { ", with the Avro shown as JSON" } else { "" };
        let extent = if is_whole { "" } else { ", in part" };
        format!(" Example {role}{extent}{form}: {}.", json_code(&json))
    }

    /// The pattern with the tokens filled in that the model decides.
    fn topic(&self, channel: &Channel, name: &str, action: &str) -> String {
        let levels =
            channel.pattern.text.split('/').map(|level| match super::topic::token(level) {
                Some("modelId") => self.model_id,
                Some("action") => action,
                Some(token) if token == channel.kind.name_token => name,
                _ => level,
            });
        levels.collect::<Vec<_>>().join("/")
    }

    fn change_topic(&self, channel: &Channel, name: &str) -> String {
        let topic = self.topic(channel, name, "changed").replace("{consumerClientId}", "_");
        topic_code(&if channel.has("action") { topic } else { topic + "/changed" })
    }
}

fn whole(json: Option<String>) -> Option<Example> {
    json.map(|json| (json, true))
}

/// An object of as many of `members` as fit, each Component's under its name.
fn aggregate<'a, T: 'a>(
    members: impl Iterator<Item = (&'a Element<'a, T>, Option<String>)>,
) -> Example {
    let (mut groups, mut length, mut is_whole) = (BTreeMap::<_, Vec<_>>::new(), 0, true);
    for (element, value) in members {
        match value.filter(|_| length < MAX_LENGTH) {
            Some(value) => {
                let member = format!("\"{}\":{value}", element.meta.name());
                length += member.len();
                groups.entry(element.component.map(Meta::name)).or_default().push(member);
            }
            None => is_whole = false,
        }
    }
    let groups = groups.into_iter().map(|(component, members)| match component {
        Some(name) => format!("\"{name}\":{{{}}}", members.join(",")),
        None => members.join(","),
    });
    (format!("{{{}}}", groups.collect::<Vec<_>>().join(",")), is_whole)
}

fn keyed(key: &str, value: Option<Example>) -> Option<Example> {
    value.map(|(json, is_whole)| (format!("{{\"{key}\":{json}}}"), is_whole))
}

fn wrap(body: &Body, value: Option<Example>) -> Option<Example> {
    match body {
        Body::Empty | Body::Opaque => None,
        Body::Bare => value,
        Body::Keyed(name) | Body::Nullable(name) => keyed(&name.key, value),
        Body::Limited(body, _) => wrap(body, value),
    }
}

/// The payload of a success.
fn wrap_reply(reply: &Reply, value: Option<Example>) -> Option<Example> {
    match reply {
        Reply::Plain(body) => wrap(body, value),
        Reply::Outcome { value: name, .. } => keyed(&name.key, value),
        Reply::Verdict(_) => whole(Some("{}".to_owned())),
        Reply::CodedValue(reply) | Reply::CodedError(reply) | Reply::ErrorHeaders { reply, .. } => {
            wrap_reply(reply, value)
        }
    }
}
