//! A history with its scenario, indexed for the questions that invariants ask.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::time::Duration;

use super::trouble::Troubles;
use crate::simulation::history::{
    CallId, Delivery, History, LifeId, Moment, Publication, Reading, Run, Subject,
};
use crate::simulation::scenario::{END, Node, NodeId, ReceiverPlan, Scenario, Target};

pub(in crate::simulation) struct Evidence<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) troubles: Troubles,
    history: &'a History,
    runs: Index<'a, CallId, Run>,
    publications: Index<'a, Subject, Publication>,
    deliveries: Index<'a, Subject, Delivery>,
    readings: Index<'a, usize, Reading>,
}

impl Deref for Evidence<'_> {
    type Target = History;

    fn deref(&self) -> &History {
        self.history
    }
}

impl<'a> Evidence<'a> {
    pub(crate) fn new(scenario: &'a Scenario, history: &'a History) -> Self {
        Self {
            scenario,
            troubles: Troubles::new(history),
            history,
            runs: Index::new(&history.runs, |run| run.call),
            publications: Index::new(&history.publications, |publication| publication.subject),
            deliveries: Index::new(&history.deliveries, |delivery| delivery.subject),
            readings: Index::new(&history.readings, |reading| reading.telemetry),
        }
    }

    pub(super) fn runs_of(&self, call: CallId) -> impl Iterator<Item = &'a Run> {
        self.runs.get(&call)
    }

    pub(super) fn publications_of(&self, of: Subject) -> impl Iterator<Item = &'a Publication> {
        self.publications.get(&of)
    }

    pub(super) fn deliveries_of(&self, of: Subject) -> impl Iterator<Item = &'a Delivery> {
        self.deliveries.get(&of)
    }

    pub(super) fn readings_of(&self, telemetry: usize) -> impl Iterator<Item = &'a Reading> {
        self.readings.get(&telemetry)
    }

    /// Whether a broken link made the sender publish it twice. After a lost session it is unmarked.
    pub(super) fn was_published_again(&self, subject: Subject) -> bool {
        let mut heard = self.publications_of(subject).filter(|sent| sent.had_subscribers);
        heard.next().is_some_and(|first| heard.any(|later| later.link != first.link))
    }

    pub(super) fn settings(&self, life: LifeId) -> &'a Node {
        self.scenario.node(self.lives[life].node)
    }

    /// The nodes that may be given a call's request.
    pub(super) fn servers_of(&self, call: CallId) -> Vec<NodeId> {
        match self.calls[call].plan.target {
            Target::Node(node) => vec![node],
            Target::Group => vec![NodeId::Device, NodeId::Backend],
        }
    }

    pub(super) fn end_of_life(&self, life: LifeId) -> Duration {
        self.lives[life].ended.map_or(END, |ended| ended.time)
    }

    pub(super) fn end_of_run(&self, run: &Run) -> Duration {
        run.ended.map_or_else(|| self.end_of_life(run.life), |ended| ended.time)
    }

    /// The receivers that a copy of a message is for.
    pub(super) fn addressees(&self, copy: &Delivery) -> impl Iterator<Item = &'a ReceiverPlan> {
        let receivers = self.settings(self.life_of(copy.link)).receivers.iter();
        receivers.filter(|plan| copy.filters.iter().any(|filter| filter == plan.audience.filter()))
    }

    /// The times at which a receiver was done with that message, in any life of its node.
    pub(super) fn finishes(
        &self,
        copy: &Delivery,
        receiver: &ReceiverPlan,
    ) -> impl Iterator<Item = Moment> {
        let number =
            if let Subject::Telemetry(number) = copy.subject { number } else { usize::MAX };
        let wanted = (self.node_of(copy.link), receiver.audience);
        (self.readings_of(number))
            .filter(move |reading| (self.lives[reading.life].node, reading.audience) == wanted)
            .filter_map(|reading| reading.finished)
    }
}

struct Index<'a, K, V>(BTreeMap<K, Vec<&'a V>>);

impl<'a, K: Ord, V> Index<'a, K, V> {
    fn new(rows: &'a [V], key: impl Fn(&V) -> K) -> Self {
        let mut index = BTreeMap::<_, Vec<_>>::new();
        for row in rows {
            index.entry(key(row)).or_default().push(row);
        }
        Self(index)
    }

    fn get<'s>(&'s self, key: &K) -> impl Iterator<Item = &'a V> + use<'s, 'a, K, V> {
        self.0.get(key).into_iter().flatten().copied()
    }
}
