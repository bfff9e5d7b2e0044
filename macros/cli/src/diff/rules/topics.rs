//! Topics, layouts and service groups. Each gives one finding for all contents of a class.

use dtdl_codegen::wire::Channel;
use dtdl_model::Span;

use super::contents::Class;
use super::exchanges::Exchange;
use super::{Comparison, Version};
use crate::diff::codes;
use crate::diff::finding::{Finding, Party};
use crate::diff::pair::{Pair, Writers};

impl Comparison<'_, '_> {
    pub(super) fn layout(&mut self, class: Class, channels: Pair<&Channel>, is_aggregated: bool) {
        let layout = if is_aggregated { "aggregated" } else { "separate" };
        let message = format!("the layout of {} is now {layout}", class.plural());
        self.for_all(class, Finding::new(codes::LAYOUT, self.patterns(channels), message));
    }

    /// `shared` are the exchanges that both versions have.
    pub(super) fn topics(
        &mut self,
        class: Class,
        channels: Pair<&Channel>,
        shared: &[Pair<&Exchange<'_, '_>>],
    ) {
        self.service_group(class, channels);
        let mut topics = shared.iter().map(|exchanges| exchanges.map(|it| &*it.topic));
        let Some(topics) = topics.find(Pair::differs) else {
            return self.change_topics(class, channels, shared);
        };
        let (places, contents) = (self.patterns(channels), class.plural());
        if let Some(Pair { old, new }) = renamed_token(topics) {
            let message = format!("the token {old} in the topic of {contents} is now {new}");
            let finding = Finding::new(codes::TOKEN_NAME, places, message);
            self.findings.add([Party::RustCode], finding.scope(contents));
        } else if channels.map(|channel| &channel.pattern).differs() {
            let Pair { old, new } = channels.map(|channel| &channel.pattern);
            let message = format!("the topic of {contents} was `{old}` and is now `{new}`");
            self.for_all(class, Finding::new(codes::TOPIC, places, message));
        } else {
            self.model_id(class, channels.old);
        }
    }

    /// These can differ where reads do not, if only one pattern has `{action}`.
    fn change_topics(
        &mut self,
        class: Class,
        channels: Pair<&Channel>,
        shared: &[Pair<&Exchange<'_, '_>>],
    ) {
        let Some(exchanges) = shared.first().filter(|_| class == Class::Property) else { return };
        let topics = self.versions.zip(channels).zip(*exchanges);
        let topics = topics.map(|((version, channel), exchange)| {
            channel.change_topic(&version.wire.interface.id, exchange.name)
        });
        if topics.differs() {
            let Pair { old, new } = topics;
            let message = format!(
                "changes went to `{old}` and now go to `{new}`, so a watch sees them only when it reads"
            );
            self.for_all(
                class,
                Finding::new(codes::CHANGE_TOPIC, self.patterns(channels), message),
            );
        }
    }

    fn model_id(&mut self, class: Class, channel: &Channel) {
        let message = format!(
            "the topic of {} changes with the Interface's id, since it has {{modelId}}",
            class.plural()
        );
        let pinned = channel.pattern.replace("{modelId}", &self.versions.old.wire.interface.id);
        let option = format!("{}_topic", class.singular().to_lowercase());
        let help = format!("{} with the option `{option} = \"{pinned}\"`", codes::MODEL_ID.help);
        let places = self.versions.map(Version::head);
        self.for_all(class, Finding::new(codes::MODEL_ID, places, message).help(help));
    }

    fn service_group(&mut self, class: Class, channels: Pair<&Channel>) {
        let groups = channels.map(|channel| channel.service_group.as_deref());
        if !groups.differs() {
            return;
        }
        let Pair { old, new } = groups.map(|it| it.map_or("none".into(), |it| format!("`{it}`")));
        let message = format!(
            "the service group of {} was {old} and is now {new}, so both versions handle each message",
            class.plural()
        );
        let places = self.versions.map(|version| {
            let group = version.wire.interface.mqtt.as_ref().and_then(|mqtt| match class {
                Class::Telemetry => mqtt.telemetry_group.as_ref(),
                _ => mqtt.command_group.as_ref(),
            });
            group.map_or(version.head(), |group| group.span)
        });
        self.for_all(class, Finding::new(codes::SERVICE_GROUP, places, message));
    }

    fn patterns(&self, channels: Pair<&Channel>) -> Pair<Span> {
        self.versions.zip(channels).map(|(version, it)| it.place.unwrap_or(version.head()))
    }

    /// Adds a finding that hurts everyone who uses `class`.
    fn for_all(&mut self, class: Class, finding: Finding) {
        self.findings.add(class.leg().victims(Writers::BOTH), finding.scope(class.plural()));
    }
}

/// The first of the application's tokens that has another name, if that is all that differs.
fn renamed_token(topics: Pair<&str>) -> Option<Pair<&str>> {
    let Pair { old, new } = topics.map(|topic| topic.split('/').collect::<Vec<_>>());
    let is_own = |level: &str, others: &[&str]| {
        level.starts_with('{') && level.contains(':') && !others.contains(&level)
    };
    let levels = old.iter().zip(&new).map(|(&old, &new)| Pair { old, new });
    let changes: Vec<_> = levels.filter(Pair::differs).collect();
    let is_renaming = changes.iter().all(|it| is_own(it.old, &new) && is_own(it.new, &old));
    changes.first().copied().filter(|_| is_renaming && old.len() == new.len())
}
