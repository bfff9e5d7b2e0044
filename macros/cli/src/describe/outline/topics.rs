//! The topics of Properties, Commands and Telemetry, and what each side subscribes to.

use dtdl_codegen::wire::{Action, Channel, Element, Operation, Signal, Wire};

use super::lowering::Types;
use super::messages::Messages;
use super::{Exchange, Notes, Role, Topic};

/// The tokens that stand for whoever calls.
pub(super) const CALLER: [&str; 3] = ["clientId", "consumerClientId", "invokerClientId"];

pub(super) fn exchanges<'m>(wire: &'m Wire<'m>, types: &mut Types<'m>) -> Vec<Exchange<'m>> {
    let mut messages = Messages::new(wire, types);
    let mut exchanges = Vec::new();
    for (channel, operation) in wire.operations() {
        exchanges.push(call(wire, channel, operation, &mut messages));
        if operation.action == Action::Read {
            exchanges.push(change(wire, channel, operation, &mut messages));
        }
    }
    if let Some(telemetry) = &wire.telemetry {
        let signals = telemetry.signals.iter();
        exchanges.extend(signals.map(|it| signal(wire, &telemetry.channel, it, &mut messages)));
    }
    exchanges
}

fn call<'m>(
    wire: &Wire<'m>,
    channel: &Channel,
    operation: &Operation<'m>,
    messages: &mut Messages<'_, 'm>,
) -> Exchange<'m> {
    let Operation { name, action, element, .. } = operation;
    let (verb, title, mut notes) = match action {
        Action::Read => ("read", "Read", notes(&wire.contents.properties, *element)),
        Action::Write => ("write", "Write", notes(&wire.contents.properties, *element)),
        Action::Command(_) => ("call", "Call", notes(&wire.contents.commands, *element)),
    };
    if let Action::Command(Some(ttl)) = action {
        let seconds = ttl.as_secs_f64();
        notes.remarks.push(format!("An equal request may get the same response for {seconds} s."));
    }
    let address = channel.topic(&wire.interface.id, name, action.token());
    // One subscription takes the responses of every device and element.
    let any_request = channel.topic(&wire.interface.id, "+", "+");
    let any_request = widen(&any_request, |token| !CALLER.contains(&token));
    let reply = Topic {
        role: Role::Response,
        address: format!("clients/{{clientId}}/{address}"),
        filter: format!("clients/{{clientId}}/{any_request}"),
        messages: messages.responses(operation),
    };
    let topic = Topic {
        role: Role::Request,
        filter: shared(channel, widen(&address, |token| CALLER.contains(&token))),
        address,
        messages: vec![messages.request(operation)],
    };
    let title = format!("{title} {}", or_all(name, "all Properties"));
    Exchange { id: id(verb, name), title, notes, topic, reply: Some(reply) }
}

fn change<'m>(
    wire: &Wire<'m>,
    channel: &Channel,
    read: &Operation<'m>,
    messages: &mut Messages<'_, 'm>,
) -> Exchange<'m> {
    let address = channel.change_topic(&wire.interface.id, &read.name);
    let messages = messages.responses(read);
    Exchange {
        id: id("watch", &read.name),
        title: format!("Watch {}", or_all(&read.name, "all Properties")),
        notes: Notes::default(),
        topic: Topic { role: Role::Change, filter: address.clone(), address, messages },
        reply: None,
    }
}

fn signal<'m>(
    wire: &Wire<'m>,
    channel: &Channel,
    signal: &Signal<'m>,
    messages: &mut Messages<'_, 'm>,
) -> Exchange<'m> {
    let address = channel.topic(&wire.interface.id, &signal.name, "");
    let filter = shared(channel, widen(&address, |_| true));
    let messages = vec![messages.signal(signal)];
    Exchange {
        id: id("telemetry", &signal.name),
        title: format!("Receive {}", or_all(&signal.name, "all Telemetry")),
        notes: notes(&wire.contents.telemetries, signal.element),
        topic: Topic { role: Role::Telemetry, address, filter, messages },
        reply: None,
    }
}

fn notes<'m, T>(elements: &[Element<'m, T>], index: Option<usize>) -> Notes<'m> {
    index.map(|index| Notes::texts(elements[index].meta)).unwrap_or_default()
}

fn id(verb: &str, name: &str) -> String {
    if name.is_empty() { verb.to_owned() } else { format!("{verb}.{name}") }
}

fn or_all<'a>(name: &'a str, all: &'a str) -> &'a str {
    if name.is_empty() { all } else { name }
}

fn shared(channel: &Channel, filter: String) -> String {
    match &channel.service_group {
        Some(group) => format!("$share/{group}/{filter}"),
        None => filter,
    }
}

/// The name between the braces, if `level` is a token.
pub(super) fn token(level: &str) -> Option<&str> {
    level.strip_prefix('{')?.strip_suffix('}')
}

/// `address` with `+` for the tokens that may have any value.
pub(super) fn widen(address: &str, is_any: impl Fn(&str) -> bool) -> String {
    let levels = address.split('/');
    let levels = levels.map(|level| if token(level).is_some_and(&is_any) { "+" } else { level });
    levels.collect::<Vec<_>>().join("/")
}
