//! What a comparison finds, and whom it hurts.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use dtdl_model::{Code, Span};

use super::codes::Rule;
use super::pair::{Pair, Writers};

/// Someone who can be hurt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Party {
    OldCaller,
    NewCaller,
    OldReceiver,
    NewReceiver,
    RustCode,
}

impl Party {
    /// Its name in JSON, and in prose.
    pub(super) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::OldCaller => ("old_caller", "an old caller of a new server"),
            Self::NewCaller => ("new_caller", "a new caller of an old server"),
            Self::OldReceiver => ("old_receiver", "an old receiver of a new sender"),
            Self::NewReceiver => ("new_receiver", "a new receiver of an old sender"),
            Self::RustCode => ("rust_code", "Rust code written for the old model"),
        }
    }
}

/// The way that a payload travels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Leg {
    /// The request that writes a Property.
    Write,
    /// Any other request.
    Request,
    Response,
    Telemetry,
}

impl Leg {
    /// Who is hurt if what `writers` send goes wrong.
    pub(super) fn victims(self, writers: Writers) -> Vec<Party> {
        let victims = match self {
            Self::Write | Self::Request => Pair { old: Party::OldCaller, new: Party::NewCaller },
            Self::Response => Pair { old: Party::NewCaller, new: Party::OldCaller },
            Self::Telemetry => Pair { old: Party::NewReceiver, new: Party::OldReceiver },
        };
        let Pair { old, new } = writers.zip(victims).map(|(fails, victim)| fails.then_some(victim));
        old.into_iter().chain(new).collect()
    }

    /// Who is hurt if the new version lacks something: the old peer that sends or awaits it in
    /// vain, and also the `victims` of `writers`.
    pub(super) fn bereaved(self, writers: Writers) -> Vec<Party> {
        let old = if self == Self::Telemetry { Party::OldReceiver } else { Party::OldCaller };
        self.victims(writers).into_iter().chain([old]).collect()
    }
}

#[derive(Debug)]
pub(super) struct Finding {
    pub(super) rule: Rule,
    pub(super) message: String,
    pub(super) help: String,
    /// Each in the sources of its own version.
    pub(super) places: Pair<Span>,
    pub(super) hurts: BTreeSet<Party>,
    /// Tells findings apart that have the same rule and places.
    scope: &'static str,
}

impl Finding {
    pub(super) fn new(rule: Rule, places: Pair<Span>, message: String) -> Self {
        Self { rule, message, help: rule.help.to_owned(), places, hurts: [].into(), scope: "" }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub(super) fn scope(self, scope: &'static str) -> Self {
        Self { scope, ..self }
    }
}

/// Holds one finding for each change, however many exchanges meet it.
#[derive(Debug, Default)]
pub(super) struct Findings {
    all: Vec<Finding>,
    positions: HashMap<(Code, Pair<Span>, &'static str), usize>,
}

impl Findings {
    /// A change that hurts no one is no finding.
    pub(super) fn add(&mut self, hurts: impl IntoIterator<Item = Party>, finding: Finding) {
        let hurts: BTreeSet<_> = hurts.into_iter().collect();
        match self.positions.entry((finding.rule.code, finding.places, finding.scope)) {
            Entry::Occupied(known) => self.all[*known.get()].hurts.extend(hurts),
            Entry::Vacant(_) if hurts.is_empty() => {}
            Entry::Vacant(position) => {
                position.insert(self.all.len());
                self.all.push(Finding { hurts, ..finding });
            }
        }
    }

    /// The breaking ones first, and otherwise as they were found.
    pub(super) fn into_sorted(mut self) -> Vec<Finding> {
        self.all.sort_by_key(|finding| !finding.rule.is_breaking);
        self.all
    }
}
