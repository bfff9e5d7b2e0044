//! The members of two Objects or aggregates. JSON knows them by key, and Avro by position.

use std::sync::Arc;

use dtdl_codegen::wire::{Presence, Record};
use dtdl_model::Span;

use super::members::Member;
use super::values::Values;
use super::{Comparison, Route, is_now};
use crate::diff::codes;
use crate::diff::finding::{Finding, Leg, Party};
use crate::diff::pair::{Matching, Pair, Writers};

impl<'m> Comparison<'_, 'm> {
    pub(super) fn records(&mut self, values: &Values<'m>, records: Pair<&Arc<Record<'m>>>) {
        let (route, Pair { old, new }) = (values.route, self.versions);
        let aggregate = values.shapes.old.modeled().is_none().then_some(route.leg);
        let members = records.zip(Pair { old: (old, new), new: (new, old) }).map(
            |(record, (version, other))| {
                Member::all(record, aggregate, &values.whole, version, other)
            },
        );
        let matching = Matching::new(members.as_ref().map(Vec::as_slice))
            .by(|_, member| Some(&member.key))
            .by(|position, member| (route.is_positional && !member.is_in_both).then_some(position));

        let (singles, places) = (matching.singles(), self.definitions(values));
        for (position, old) in singles.old {
            self.removed(route, old, matching.newcomer_at(position), places.new);
        }
        for (_, new) in singles.new {
            self.added(route, new, places.old);
        }
        let pairs = matching.pairs();
        for &(_, twins) in &pairs {
            self.kept(values, twins);
        }
        let mut neighbours = pairs.iter().zip(pairs.iter().skip(1));
        let swapped = neighbours.find(|((first, _), (second, _))| second.new < first.new);
        if let Some(((_, first), (_, second))) = swapped.filter(|_| route.is_positional) {
            let (earlier, later) = (&second.new.key, &first.new.key);
            let message = format!("`{earlier}` now comes before `{later}` in {}", values.subject);
            let finding = Finding::new(codes::POSITION, heads(*second), message);
            self.findings.add(route.leg.victims(Writers::BOTH), finding);
        }
        self.header_names(values, records);
        self.variants(values);
    }

    fn kept(&mut self, values: &Values<'m>, twins: Pair<&Member<'_, 'm>>) {
        let (route, subject, places) = (values.route, twins.new.subject(), heads(twins));
        let everyone = route.leg.victims(Writers::BOTH);
        if twins.map(|twin| &twin.key).differs() {
            let Pair { old, new } = twins.map(|twin| &twin.key);
            let message =
                format!("`{new}` has the position that `{old}` had in {}", values.subject);
            self.findings
                .add(everyone.clone(), Finding::new(codes::SAME_POSITION, places, message));
        } else {
            let positions = twins.map(|twin| twin.field.index);
            self.member_name(values, positions, twins.map(|twin| twin.field.meta));
        }

        let is_required = twins.map(Member::is_required);
        if is_required.differs() {
            // Avro marks whether an optional value is there, and has no such mark for any other.
            let omits = is_required.map(|is_required| !is_required || route.is_positional);
            let message = format!("{subject} {} Required", is_now(is_required.new));
            self.findings
                .add(route.leg.victims(omits), Finding::new(codes::PRESENCE, places, message));
        }
        let presences = twins.map(|twin| twin.field.presence);
        if presences.differs() && presences.old.is_patch() && presences.new.is_patch() {
            let removals = is_now(presences.new == Presence::Fragments);
            let message = format!("a write to {subject} {removals} able to remove entries");
            let finding = Finding::new(codes::FRAGMENTED, places, message);
            self.findings.add(everyone, finding.help("give both versions the same option `peers`"));
        }
        let shapes = twins.map(|twin| &twin.field.shape);
        if twins.new.content.is_some() {
            self.queue(route, subject, shapes);
        } else {
            self.queue_part(values, subject, shapes);
        }
    }

    /// `within` is the record that lacks it.
    fn removed(
        &mut self,
        route: Route,
        old: &Member<'_, 'm>,
        newcomer: Option<&Member<'_, 'm>>,
        within: Span,
    ) {
        let writers =
            Writers { old: route.is_positional, new: route.is_positional || old.is_required() };
        match old.content {
            Some(content) if old.is_error && old.is_in_both => {
                let twin = self.versions.new.contents.twin(content);
                let new = twin.map_or(within, |twin| twin.meta.head());
                self.lone_error(route, old, Pair { old: content.meta.head(), new }, Writers::OLD);
            }
            Some(content) => self.lost(content, route.leg, writers),
            None => {
                let successor = newcomer.map(|new| format!(", and `{}` is in its place", new.key));
                let message = format!("{} is gone{}", old.subject(), successor.unwrap_or_default());
                let new = newcomer.map_or(within, |new| new.field.meta.head());
                let places = Pair { old: old.field.meta.head(), new };
                let finding = Finding::new(codes::FIELD_GONE, places, message);
                // If it was renamed, the value is lost both ways.
                let writers = if newcomer.is_some() { Writers::BOTH } else { writers };
                self.findings.add(route.leg.bereaved(writers), finding);
            }
        }
    }

    /// `within` is the record that lacked it.
    fn added(&mut self, route: Route, new: &Member<'_, 'm>, within: Span) {
        let catalog = &self.versions.old.contents;
        let twin = new.content.and_then(|content| catalog.twin(content));
        let (subject, place) = match new.content {
            Some(content) if twin.is_none() => catalog.lacks(content),
            _ => (new.subject(), new.field.meta.head()),
        };
        let places = Pair { old: twin.map_or(within, |twin| twin.meta.head()), new: place };
        let change = if twin.is_some() { "is now writable" } else { "is new" };
        let finding =
            |rule, effect| Finding::new(rule, places, format!("{subject} {change}{effect}"));

        let (hurts, finding) = if new.is_error && new.is_in_both {
            return self.lone_error(route, new, places, Writers::NEW);
        } else if route.is_positional {
            let finding = finding(codes::POSITION, ", which changes an Avro record");
            (route.leg.victims(Writers::BOTH), finding)
        } else if new.is_required() && new.content.is_some() {
            let finding = finding(codes::NEW_REQUIRED, ", and an aggregated read must have it");
            let help =
                "update every server before any caller, or add an optional Field to an Object";
            (route.leg.victims(Writers::OLD), finding.help(help))
        } else if new.is_required() {
            (route.leg.victims(Writers::OLD), finding(codes::NEW_REQUIRED, " and Required"))
        } else if route.leg == Leg::Write && new.content.is_none() {
            let effect = ", and an old caller erases it by writing back what it has read";
            (vec![Party::OldCaller], finding(codes::ERASED_FIELD, effect))
        } else if route.leg == Leg::Write && new.is_in_both {
            let effect = ", and an old server reports success without writing it";
            (vec![Party::NewCaller], finding(codes::IGNORED_WRITE, effect))
        } else {
            return;
        };
        self.findings.add(hurts, finding);
    }

    /// An aggregated Property's error that only `writer` models, among others that both do.
    fn lone_error(
        &mut self,
        route: Route,
        error: &Member<'_, 'm>,
        places: Pair<Span>,
        writer: Writers,
    ) {
        let (rule, writers) = if route.is_positional {
            (codes::ERROR, Writers::BOTH)
        } else {
            (codes::UNREAD_ERROR, writer)
        };
        let message = format!("{} is {}", error.subject(), if writer.new { "new" } else { "gone" });
        self.findings.add(route.leg.victims(writers), Finding::new(rule, places, message));
    }
}

fn heads(twins: Pair<&Member<'_, '_>>) -> Pair<Span> {
    twins.map(|twin| twin.field.meta.head())
}
