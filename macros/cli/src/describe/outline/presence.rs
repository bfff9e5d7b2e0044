//! The two retained messages through which a device announces itself.

use dtdl_codegen::wire::Example;
use dtdl_model::Primitive;

use super::topics::widen;
use super::{Exchange, Kind, Member, Message, Need, Notes, Payload, Role, Topic, Type};

/// Where a connection says whether it is up.
pub(super) const GATEWAY: &str = "dtdl/presence/{gatewayId}";

pub(super) fn exchanges(model_id: &str) -> [Exchange<'static>; 2] {
    use Need::{Optional, Required};
    let text = || Kind::Primitive(Primitive::String);
    let flag = || Kind::Primitive(Primitive::Boolean);
    let count = Kind::Primitive(Primitive::UnsignedLong);
    let gateway = Type::object(vec![
        member("online", Required, flag(), "False in the Last Will."),
        member("run", Required, text(), "16 hex digits, new for each process."),
        member("link", Required, count, "Counts its attempts to connect."),
    ]);
    let tokens = Kind::Map(Box::new(Type::plain(text())));
    let device = Type::object(vec![
        member("id", Required, text(), "The device's id."),
        member("tokens", Optional, tokens, "The values of its prefixed tokens."),
        member("namespace", Optional, text(), "What stands before its topics."),
        member("stopped", Optional, flag(), "True if it has stopped, and may come back."),
    ]);
    let page = Type::object(vec![
        member("run", Required, text(), "A page counts only if this is its gateway's run."),
        member("devices", Required, Kind::Array(Box::new(device)), "Up to 50."),
    ]);
    [
        exchange(
            ("presence.gateway", "Discover gateways"),
            GATEWAY.to_owned(),
            gateway,
            r#"{"online":true,"run":"5f0c9a1e44d2b7c3","link":1}"#,
        ),
        exchange(
            ("presence.devices", "Discover devices"),
            format!("{GATEWAY}/{model_id}/{{page}}"),
            page,
            r#"{"run":"5f0c9a1e44d2b7c3","devices":[{"id":"device-7"}]}"#,
        ),
    ]
}

fn member<'m>(key: &str, need: Need, kind: Kind<'m>, description: &'m str) -> Member<'m> {
    let notes = Notes { description: Some(description), ..Notes::default() };
    Member { key: key.to_owned(), need, ty: Type { kind, notes } }
}

fn exchange<'m>(
    (id, title): (&str, &str),
    address: String,
    payload: Type<'m>,
    example: &str,
) -> Exchange<'m> {
    let example = Example { json: example.to_owned(), is_whole: true };
    let messages = vec![Message::new("message", Payload::Json(payload), Some(example))];
    let filter = widen(&address, |_| true);
    Exchange {
        id: id.to_owned(),
        title: title.to_owned(),
        notes: Notes::default(),
        topic: Topic { role: Role::Presence, address, filter, messages },
        reply: None,
    }
}
