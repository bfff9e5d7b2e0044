//! An outline as a page for people: topics, types, headers and access rules.

mod notation;
mod render;

use std::collections::BTreeSet;

use dtdl_codegen::wire::Format;

use self::notation::Notation;
use self::render::{Block, Span};
pub(super) use self::render::{markdown, text};
use super::avro::{Avro, Excess};
use super::outline::{
    Kind, Message, Notes, Outline, Payload, Role, Side, Topic, Type, explain_token,
};

pub(super) fn blocks(outline: &Outline<'_>) -> Result<Vec<Block>, Excess> {
    let definitions = &outline.definitions;
    let (notation, avro) = (Notation(definitions), Avro::new(definitions));
    let mut page = Page { outline, notation, avro, blocks: Vec::new() };
    page.heading(1, outline.model_id);
    page.notes(&outline.notes);
    if outline.exchanges.is_empty() {
        page.say("It has no Properties, Commands or Telemetry, and so no topics.");
    } else {
        page.introduction();
        page.topics()?;
        page.types();
        page.headers();
        page.acl();
    }
    Ok(page.blocks)
}

struct Page<'a> {
    outline: &'a Outline<'a>,
    notation: Notation<'a>,
    avro: Avro<'a>,
    blocks: Vec<Block>,
}

impl Page<'_> {
    fn heading(&mut self, level: usize, title: impl Into<String>) {
        self.blocks.push(Block::Heading(level, title.into()));
    }

    fn say(&mut self, prose: impl Into<String>) {
        self.blocks.push(Block::Paragraph(vec![Span::prose(prose)]));
    }

    fn label(&mut self, label: impl Into<String>, code: &str) {
        self.blocks.push(Block::Paragraph(vec![Span::prose(label), Span::code(code)]));
    }

    fn notes(&mut self, notes: &Notes<'_>) {
        let line = Some(notes.line()).filter(|line| !line.is_empty());
        self.blocks.extend(line.map(|line| Block::Paragraph(vec![Span::Quote(line)])));
    }

    fn introduction(&mut self) {
        self.say(match self.outline.format {
            Format::Json => "Messages travel over MQTT 5, and payloads are JSON.",
            Format::Avro => {
                "Messages travel over MQTT 5, and each payload is one Avro datum without a header. \
                 Types and examples show values as they would be in JSON; encode with the Avro \
                 schema, where an Enum is the name of its value."
            }
            Format::Raw => "Messages travel over MQTT 5, and payloads are raw bytes.",
            Format::Custom => {
                "Messages travel over MQTT 5, and the application chooses each payload's format."
            }
        });
        if !self.outline.format.is_opaque() {
            self.say(notation::LEGEND);
        }
        let tokens: BTreeSet<_> = self.outline.topics().flat_map(Topic::tokens).collect();
        let row =
            |token| vec![Span::code(format!("{{{token}}}")), Span::prose(explain_token(token))];
        if !tokens.is_empty() {
            self.heading(2, "Tokens");
            let rows = tokens.into_iter().map(row).collect();
            self.blocks.push(Block::Table(&["Token", "Meaning"], rows));
        }
    }

    fn topics(&mut self) -> Result<(), Excess> {
        self.heading(2, "Topics");
        for exchange in &self.outline.exchanges {
            self.heading(3, &exchange.title);
            self.notes(&exchange.notes);
            exchange.topics().try_for_each(|topic| self.topic(topic, &exchange.notes))?;
        }
        Ok(())
    }

    fn topic(&mut self, topic: &Topic<'_>, said: &Notes<'_>) -> Result<(), Excess> {
        let (role, from) = (topic.role.name(), topic.role.publisher());
        let direction = format!("**{role}**, {} to {}:", from.name(), from.peer().name());
        self.label(direction, &topic.address);
        if topic.filter.starts_with("$share/") {
            self.label("A service group shares it:", &topic.filter);
        }
        if topic.role == Role::Change {
            self.say("Its messages are the responses to the read above.");
            return Ok(());
        }
        for message in &topic.messages {
            self.message(message, said);
        }
        // A success and its error have one schema.
        if let Some(Message { payload: Payload::Avro(ty), .. }) = topic.messages.first() {
            let schema = self.avro.schema(ty)?;
            self.say("Avro schema:");
            self.blocks.push(Block::Code("json", schema.to_string()));
        }
        Ok(())
    }

    fn message(&mut self, message: &Message<'_>, said: &Notes<'_>) {
        let statuses: Vec<_> = message.statuses.iter().map(u16::to_string).collect();
        let mut lines = Vec::new();
        let prefix = if statuses.is_empty() {
            String::new()
        } else {
            lines.push(format!("{}, __stat {}", message.name, statuses.join(" or ")));
            "  ".to_owned()
        };
        let headers = message.headers.iter().map(|header| {
            let form = if header.is_json { "JSON" } else { "plain text" };
            self.notation.declare(&format!("header {}?, as {form}: ", header.name), &header.ty)
        });
        let payload = match &message.payload {
            Payload::Empty => "payload: none (zero bytes)".to_owned(),
            Payload::Opaque => "payload: the application's bytes, as they are".to_owned(),
            Payload::Json(ty) | Payload::Avro(ty) => {
                self.notation.declare("payload: ", &without(said, ty))
            }
        };
        let example = message.example.as_ref().map(|example| {
            let extent = if example.is_whole { "" } else { ", in part" };
            format!("example{extent}: {}", example.json)
        });
        for part in headers.chain([payload]).chain(example) {
            lines.extend(part.lines().map(|line| format!("{prefix}{line}")));
        }
        self.blocks.push(Block::Code("text", lines.join("\n")));
    }

    fn types(&mut self) {
        let definitions = self.outline.definitions.iter();
        let types = definitions.map(|it| self.notation.declare(&format!("{} = ", it.name), &it.ty));
        let types: Vec<_> = types.collect();
        if !types.is_empty() {
            self.heading(2, "Types");
            self.blocks.push(Block::Code("text", types.join("\n\n")));
        }
    }

    fn headers(&mut self) {
        self.heading(2, "Headers");
        self.say("Names with spaces are MQTT 5's own properties. The others are user properties.");
        for role in self.outline.roles() {
            self.heading(3, role.name());
            let common = role.common_message().map(|(_, meaning)| meaning);
            self.say([role.summary()].into_iter().chain(common).collect::<Vec<_>>().join(" "));
            let row = |name: &str, is_required, meaning: &str| {
                let need = if is_required { "required" } else { "optional" };
                vec![Span::code(name), Span::prose(need), Span::prose(meaning)]
            };
            let (content_type, indicator) = match role.content(self.outline.format) {
                Some((name, indicator)) => (format!("`{name}`"), indicator.to_string()),
                None => ("The application's.".to_owned(), "The application's.".to_owned()),
            };
            let content = [
                row("Content Type", false, &content_type),
                row("Payload Format", false, &indicator),
            ];
            let [properties, user_properties] = [role.properties(), role.user_properties()]
                .map(|it| it.into_iter().map(|it| row(it.name, it.is_required, it.meaning)));
            let rows = properties.chain(content).chain(user_properties).collect();
            self.blocks.push(Block::Table(&["Header", "Need", "Value"], rows));
        }
    }

    fn acl(&mut self) {
        self.heading(2, "Access rules");
        self.say(
            "What the broker must allow. Fill in each token with the value that this device or \
             client uses, or `+` for any. Leave out changes and presence if they are not used.",
        );
        for side in Side::BOTH {
            self.heading(3, format!("A {}", side.name()));
            let rows = self.outline.acl(side).into_iter().map(|grant| {
                let access = Span::prose(grant.access.name());
                vec![access, Span::code(grant.filter), Span::prose(grant.purpose)]
            });
            self.blocks.push(Block::Table(&["May", "Topic", "For"], rows.collect()));
        }
    }
}

/// `payload` without the texts that its heading has `said` already.
fn without<'m>(said: &Notes<'_>, payload: &Type<'m>) -> Type<'m> {
    let mut payload = payload.clone();
    if let Kind::Object(members, _) = &mut payload.kind {
        for notes in members.iter_mut().map(|member| &mut member.ty.notes) {
            notes.title = notes.title.filter(|&it| Some(it) != said.title);
            notes.description = notes.description.filter(|&it| Some(it) != said.description);
        }
    }
    payload
}
