//! One line of `dtdl watch`.

use std::collections::BTreeMap;

use dtdl_codegen::wire::{Element, Shape};
use serde_json::Value;

use super::Follower;
use crate::devices::Address;
use crate::dynamic::{Datum, member};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum News {
    /// A Property's value, which stands until the next.
    Value(Value),
    /// A Property's modelled error, which does too.
    Error(Value),
    /// A Telemetry's value, which is news even if it is the same again.
    Message(Datum),
}

#[derive(Debug)]
pub(super) struct Event {
    device: Address,
    name: String,
    news: News,
}

impl Event {
    pub(super) fn members(self) -> Vec<(&'static str, Value)> {
        let mut members = self.device.members();
        members.push(("name", self.name.into()));
        match self.news {
            News::Value(value) => members.push(("value", value)),
            News::Error(error) => members.push(("error", error)),
            News::Message(Datum { json, content_type }) => {
                members.push(("value", json));
                members.extend(content_type.map(|it| ("content_type", it.into())));
            }
        }
        members
    }
}

/// What was last printed of a device's Properties. Aggregated ones all arrive when one has changed.
#[derive(Default)]
pub(super) struct Seen(BTreeMap<usize, News>);

impl Seen {
    fn is_news(&mut self, element: usize, news: &News) -> bool {
        matches!(news, News::Message(_))
            || self.0.insert(element, news.clone()).as_ref() != Some(news)
    }
}

/// A payload's value, and what it is the value of.
pub(super) struct Arrival<'a, T> {
    pub(super) elements: &'a [Element<'a, T>],
    /// The position among `elements`, unless `shape` is an aggregate of several.
    pub(super) element: Option<usize>,
    pub(super) shape: Option<&'a Shape<'a>>,
    pub(super) datum: Datum,
}

impl Follower {
    /// Passes on an event for each wanted element in `arrival` that has not been `seen`.
    pub(super) async fn tell<T>(
        &self,
        device: &Address,
        arrival: Arrival<'_, T>,
        news: fn(Datum) -> News,
        seen: &mut Seen,
    ) {
        let Arrival { elements, element, shape, datum } = arrival;
        let parts: Vec<(usize, Datum)> = match shape {
            Some(Shape::Aggregate(record)) => (record.fields.iter())
                .filter_map(|it| {
                    Some((it.index, member(&datum.json, it.place.as_ref()?)?.clone().into()))
                })
                .collect(),
            _ => element.zip(Some(datum)).into_iter().collect(),
        };
        for (index, datum) in parts.into_iter().filter(|(index, _)| self.wanted.contains(index)) {
            let news = news(datum);
            if seen.is_news(index, &news) {
                let (device, name) = (device.clone(), elements[index].topic_name());
                // The receiver goes only when the verb ends, and this task with it.
                let _ = self.events.send(Event { device, name, news }).await;
            }
        }
    }

    /// Whether the payloads of `element`, or of all elements, hold anything that is wanted.
    pub(super) fn wants(&self, element: Option<usize>) -> bool {
        element.is_none_or(|index| self.wanted.contains(&index))
    }
}
