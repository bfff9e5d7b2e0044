//! Lowers Telemetry to messages.

use std::sync::Arc;

use super::{Body, Channel, Element, Field, Format, Name, Presence, Record, Shape};

/// An Interface's Telemetry.
#[derive(Debug)]
pub struct Telemetry<'m> {
    /// Its topics.
    pub channel: Channel,
    /// One for each Telemetry, or one for all together.
    pub signals: Vec<Signal<'m>>,
}

/// One kind of message.
#[derive(Debug)]
pub struct Signal<'m> {
    /// The value of the topic's name token. A message of all Telemetries has none.
    pub name: String,
    /// The position of its Telemetry in the contents, unless it holds them all.
    pub element: Option<usize>,
    /// What it holds.
    pub shape: Shape<'m>,
    /// How that becomes a payload.
    pub body: Body,
}

impl<'m> Telemetry<'m> {
    pub(super) fn new(
        elements: &[Element<'m, dtdl_model::Telemetry>],
        channel: Channel,
        format: Format,
    ) -> Self {
        let each = elements.iter().enumerate().map(|(index, element)| {
            (index, element, Shape::Value { holder: element.meta, schema: element.item.schema })
        });
        // Plain bytes have no room for keys, so a lone Telemetry is separate on any topic.
        let signals = if channel.is_separate() || format.is_opaque() {
            let signals = each.map(|(index, element, shape)| {
                let key = Name::new(element.meta.name());
                let body = if format.is_opaque() { Body::Opaque } else { Body::Keyed(key) };
                Signal { name: element.topic_name(), element: Some(index), shape, body }
            });
            signals.collect()
        } else {
            let fields = each.map(|(index, element, shape)| {
                Field::of_element((index, element), Presence::Optional, shape)
            });
            let shape = Shape::Aggregate(Arc::new(Record::aggregate(fields)));
            vec![Signal { name: String::new(), element: None, shape, body: Body::Bare }]
        };
        Self { channel, signals }
    }
}
