//! The values that a random model exchanges, worked out without the code under test.

use std::collections::{BTreeMap, BTreeSet};

use super::model::{Class, Complex, Content, ERROR, Field, Model, Schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verb {
    Read,
    Write,
    Call,
    Send,
}

#[derive(Debug, Default)]
pub(super) struct Exchange {
    /// Or a Telemetry's message.
    pub(super) request: Option<Field>,
    pub(super) value: Option<Field>,
    pub(super) error: Option<Field>,
}

/// By verb and name, which is empty if they are aggregated.
pub(super) type Exchanges = BTreeMap<(Verb, String), Exchange>;

impl Model {
    /// Adds an Object to the schemas for each aggregate.
    pub(super) fn exchanges(&mut self) -> Exchanges {
        let (mut exchanges, mut aggregated) = (Exchanges::new(), BTreeMap::<_, Vec<_>>::new());
        for content in &self.contents {
            for (verb, exchange) in self.exchanges_of(content) {
                if self.is_separate || verb == Verb::Call {
                    exchanges.insert((verb, content.field.name.clone()), exchange);
                } else {
                    aggregated.entry(verb).or_default().push(exchange);
                }
            }
        }
        for (verb, all) in aggregated {
            let exchange = Exchange {
                request: self.aggregate(all.iter().map(|it| &it.request), false),
                value: self.aggregate(all.iter().map(|it| &it.value), true),
                error: self.aggregate(all.iter().map(|it| &it.error), false),
            };
            exchanges.insert((verb, String::new()), exchange);
        }
        exchanges
    }

    /// The identities of the contents that have `verb`, and `name` unless that is empty.
    pub(super) fn carried(&self, verb: Verb, name: &str) -> BTreeSet<u32> {
        let named = self.contents.iter().filter(|it| name.is_empty() || it.field.name == name);
        let carried = named.filter(|it| self.exchanges_of(it).iter().any(|it| it.0 == verb));
        carried.map(|content| content.field.identity).collect()
    }

    fn exchanges_of(&self, content: &Content) -> Vec<(Verb, Exchange)> {
        let holding = |schema| Some(Field { schema, is_required: true, ..content.field.clone() });
        let whole = holding(content.field.schema);
        let error = content.error.as_ref().and_then(|_| holding(Schema::Complex(ERROR)));
        match &content.class {
            Class::Telemetry => vec![(Verb::Send, Exchange { request: whole, ..<_>::default() })],
            Class::Property { is_writable, .. } => {
                let request = match content.field.schema {
                    Schema::Complex(map) if self.is_fragmented(content) => {
                        holding(Schema::Patch(map))
                    }
                    _ => whole.clone(),
                };
                let write = Exchange { request, value: None, error: error.clone() };
                let read = (Verb::Read, Exchange { request: None, value: whole, error });
                [read].into_iter().chain(is_writable.then_some((Verb::Write, write))).collect()
            }
            Class::Command { request, response, is_transparent } => {
                let mut request = request.clone();
                if let Some(request) = &mut request {
                    request.is_required |=
                        *is_transparent && !self.is_avro && self.may_be_transparent(request);
                }
                let error = error.filter(|_| response.is_some());
                vec![(Verb::Call, Exchange { request, value: response.clone(), error })]
            }
        }
    }

    fn aggregate<'a>(
        &mut self,
        members: impl Iterator<Item = &'a Option<Field>>,
        is_required: bool,
    ) -> Option<Field> {
        let fields: Vec<_> =
            members.flatten().map(|member| Field { is_required, ..member.clone() }).collect();
        let schema = Schema::Complex(self.schemas.len());
        let whole = Field { schema, is_required: true, ..fields.first()?.clone() };
        self.schemas.push(Complex::Object(fields));
        Some(whole)
    }
}
