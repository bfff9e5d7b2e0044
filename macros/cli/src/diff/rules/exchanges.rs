//! Finds each read, write, Command and message of the old version in the new one.

use dtdl_codegen::wire::{Action, Channel, Format, Operation, Signal};
use dtdl_model::Span;

use super::contents::{Class, Content};
use super::{Comparison, Version};
use crate::diff::codes;
use crate::diff::finding::{Finding, Leg};
use crate::diff::pair::{Matching, Pair, Writers};

/// What travels on one topic.
pub(super) struct Exchange<'a, 'm> {
    /// Its content, or all of a class if they are aggregated.
    contents: &'a [Content<'m>],
    /// Empty if they are aggregated.
    pub(super) name: &'a str,
    pub(super) topic: String,
    pub(super) traffic: Traffic<'a, 'm>,
}

#[derive(Clone, Copy)]
pub(super) enum Traffic<'a, 'm> {
    Operation(&'a Operation<'m>),
    Signal(&'a Signal<'m>),
}

impl Exchange<'_, '_> {
    /// The leg on which it starts.
    pub(super) fn leg(&self) -> Leg {
        match self.traffic {
            Traffic::Operation(Operation { action: Action::Write, .. }) => Leg::Write,
            Traffic::Operation(_) => Leg::Request,
            Traffic::Signal(_) => Leg::Telemetry,
        }
    }

    fn is_aggregated(&self) -> bool {
        self.name.is_empty()
    }

    /// Its one content, unless it is aggregated.
    pub(super) fn content(&self) -> Option<&Content<'_>> {
        self.contents.first().filter(|_| !self.is_aggregated())
    }
}

impl<'m> Version<'m> {
    fn channel(&self, class: Class) -> Option<&Channel> {
        match class {
            Class::Property => self.wire.properties.as_ref().map(|it| &it.channel),
            Class::Command => self.wire.commands.as_ref().map(|it| &it.channel),
            Class::Telemetry => self.wire.telemetry.as_ref().map(|it| &it.channel),
        }
    }

    fn exchanges<'a>(&'a self, class: Class) -> Vec<Exchange<'a, 'm>> {
        let Some(channel) = self.channel(class) else { return Vec::new() };
        let all = self.contents.of(class);
        let exchange = |name: &'a str, element: Option<usize>, action, traffic| Exchange {
            contents: element.map_or(all, |index| &all[index..=index]),
            name,
            topic: channel.topic(&self.wire.interface.id, name, action),
            traffic,
        };
        if class == Class::Telemetry {
            let signals = self.wire.telemetry.iter().flat_map(|it| &it.signals);
            return signals
                .map(|it| exchange(&it.name, it.element, "", Traffic::Signal(it)))
                .collect();
        }
        (self.wire.operations().filter(|(its, _)| its.kind == channel.kind))
            .map(|(_, it)| {
                exchange(&it.name, it.element, it.action.token(), Traffic::Operation(it))
            })
            .collect()
    }

    fn format_place(&self) -> Span {
        let format = self.wire.interface.mqtt.as_ref().and_then(|it| it.payload_format.as_ref());
        format.map_or(self.head(), |format| format.span)
    }
}

impl Comparison<'_, '_> {
    pub(super) fn exchanges(&mut self, class: Class) {
        let all = self.versions.map(|version| version.exchanges(class));
        // A lone content on a topic that does not name it is the same under any name.
        let matching = Matching::new(all.as_ref().map(Vec::as_slice))
            .by(|_, it| Some((it.leg(), it.name)))
            .by(|_, it| (!it.is_aggregated()).then_some((it.leg(), &it.topic)));
        for (_, old) in matching.singles().old {
            for content in old.contents {
                self.lost(content, old.leg(), Writers::NONE);
            }
        }

        let Some(channels) = self.versions.both(|version| version.channel(class)) else { return };
        let is_aggregated = all.as_ref().map(|all| all.iter().any(Exchange::is_aggregated));
        if is_aggregated.differs() {
            return self.layout(class, channels, is_aggregated.new);
        }
        let shared: Vec<_> = matching.pairs().into_iter().map(|(_, pair)| pair).collect();
        if shared.is_empty() {
            return;
        }
        self.topics(class, channels, &shared);
        let formats = self.versions.map(|version| version.wire.format);
        if formats.differs() {
            return self.format(class, formats);
        }
        for exchanges in shared {
            self.lone_content_name(exchanges);
            self.payloads(exchanges);
            self.pending_values();
        }
    }

    fn format(&mut self, class: Class, formats: Pair<Format>) {
        let Pair { old, new } = formats.map(|format| match format {
            Format::Json => "JSON",
            Format::Avro => "Avro",
            Format::Raw => "raw",
            Format::Custom => "custom",
        });
        let message = format!("the payload format was {old} and is now {new}");
        let finding =
            Finding::new(codes::FORMAT, self.versions.map(Version::format_place), message);
        self.findings.add(class.leg().victims(Writers::BOTH), finding);
    }
}
