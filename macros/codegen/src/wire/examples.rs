//! Valid values and payloads, as JSON.

use std::collections::{BTreeMap, HashSet};

use dtdl_model::{ComplexId, Model, Sampler};

use super::{Body, Name, Operation, Presence, Record, Reply, Shape, Signal, Wire};

/// How large an example may be. This bounds its cost, however large its schema is.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// How many values it may have because its schema requires them.
    pub required: usize,
    /// How many more it may have.
    pub optional: usize,
    /// How many bytes one value may have, and after how many an aggregate takes no more.
    pub length: usize,
}

impl Budget {
    /// For people to read.
    pub const SHORT: Self = Self { required: 64, optional: 12, length: 2000 };
}

/// A value or a payload.
#[derive(Clone, Debug)]
pub struct Example {
    /// Compact JSON, also where the format is Avro.
    pub json: String,
    /// False for an aggregate that lacks a required member.
    pub is_whole: bool,
}

/// Makes the examples of one [`Wire`]. There is none where a schema has no value within the budget.
#[derive(Debug)]
pub struct Examples<'m> {
    model: &'m Model,
    budget: Budget,
    /// The Fields that `variants` forbids beside a kind's first value, which is a sample's.
    omitted: HashSet<(ComplexId, usize)>,
}

impl<'m> Examples<'m> {
    /// The examples of `wire`.
    #[must_use]
    pub fn new(wire: &Wire<'m>, budget: Budget) -> Self {
        let mut omitted = HashSet::new();
        for (&id, discriminants) in &wire.refinements.discriminants {
            for discriminant in discriminants {
                let first = discriminant.cases.first().map(|(literal, _)| literal);
                let excluded = discriminant.excluded(first);
                omitted.extend(excluded.map(|it| it.within.unwrap_or((id, it.slot))));
            }
        }
        Self { model: wire.model, budget, omitted }
    }

    /// A value of `shape`, without wrappers.
    #[must_use]
    pub fn value(&self, shape: &Shape<'_>) -> Option<Example> {
        let (holder, schema) = match shape {
            Shape::Aggregate(record) => return Some(self.aggregate(record)),
            _ => shape.modeled()?,
        };
        let omits = &|id, place| !self.omitted.is_empty() && self.omitted.contains(&(id, place));
        let Budget { required, optional, length } = self.budget;
        let sampler = Sampler { model: self.model, required, optional, omits };
        let json = sampler.sample(holder, schema.value).filter(|json| json.len() <= length)?;
        Some(Example { json, is_whole: true })
    }

    /// The payload of a request, unless it is empty or opaque.
    #[must_use]
    pub fn request(&self, operation: &Operation<'_>) -> Option<Example> {
        let request = operation.request.as_ref()?;
        self.payload(&request.body, &request.shape)
    }

    /// The payload of a success, unless it is empty or opaque.
    #[must_use]
    pub fn response(&self, operation: &Operation<'_>) -> Option<Example> {
        match &operation.reply {
            Reply::Plain(body) => self.payload(body, operation.value.as_ref()?),
            Reply::Outcome { value, .. } => self.keyed(value, operation.value.as_ref()?),
            Reply::Verdict(_) => Some(Example { json: "{}".to_owned(), is_whole: true }),
        }
    }

    /// The payload of the modelled error.
    #[must_use]
    pub fn refusal(&self, operation: &Operation<'_>) -> Option<Example> {
        match &operation.reply {
            Reply::Plain(_) => None,
            Reply::Outcome { error, .. } | Reply::Verdict(error) => {
                self.keyed(error, operation.error.as_ref()?)
            }
        }
    }

    /// The payload of a Telemetry message, unless it is opaque.
    #[must_use]
    pub fn message(&self, signal: &Signal<'_>) -> Option<Example> {
        self.payload(&signal.body, &signal.shape)
    }

    fn payload(&self, body: &Body, shape: &Shape<'_>) -> Option<Example> {
        match body {
            Body::Empty | Body::Opaque => None,
            Body::Bare => self.value(shape),
            Body::Keyed(name) | Body::Nullable(name) => self.keyed(name, shape),
        }
    }

    fn keyed(&self, Name { key, .. }: &Name, shape: &Shape<'_>) -> Option<Example> {
        let Example { json, is_whole } = self.value(shape)?;
        Some(Example { json: format!("{{\"{key}\":{json}}}"), is_whole })
    }

    /// An object of as many members as fit, each Component's under its name.
    fn aggregate(&self, record: &Record<'_>) -> Example {
        let (mut groups, mut length, mut is_whole) = (BTreeMap::<_, Vec<_>>::new(), 0, true);
        for field in &record.fields {
            let value = (length < self.budget.length).then(|| self.value(&field.shape)).flatten();
            let Some((place, value)) = field.place.as_ref().zip(value) else {
                is_whole &= field.presence != Presence::Required;
                continue;
            };
            let member = format!("\"{}\":{}", place.key.text, value.json);
            length += member.len();
            groups.entry(place.group.as_ref().map(|it| &it.text)).or_default().push(member);
        }
        let groups = groups.into_iter().map(|(component, members)| match component {
            Some(name) => format!("\"{name}\":{{{}}}", members.join(",")),
            None => members.join(","),
        });
        Example { json: format!("{{{}}}", groups.collect::<Vec<_>>().join(",")), is_whole }
    }
}
