//! The `enforce_limits` option: where in each request the Limited elements are.

use std::collections::{HashMap, HashSet};

use dtdl_model::{ComplexId, ComplexKind, Meta, Model, Primitive, Schema};

use super::{Entry, Layout, Record, Request, Shape};

/// What a value must keep to. The numbers are rows of the table that holds this.
#[derive(Debug)]
pub enum Limit {
    /// A number from a minimum to a maximum, both as the model writes them.
    Range(Primitive, [Option<String>; 2]),
    /// An Object, by the keys that have limits.
    Fields(Vec<(String, usize)>),
    /// Every item of an Array, or every value of a Map or its patch.
    Each(usize),
}

/// Marks the `requests` that can hold a Limited element, and gives the table that they refer to.
pub(super) fn enforce<'a, 'm: 'a>(
    model: &Model,
    requests: impl Iterator<Item = &'a mut Request<'m>>,
) -> Vec<Limit> {
    let mut table = Table::new(model);
    for request in requests {
        request.limit = table.shape(&request.shape);
    }
    table.finish()
}

/// What a complex schema holds: each part's element, if it has one, and its schema.
fn parts(kind: &ComplexKind) -> Vec<(Option<&Meta>, Schema)> {
    match kind {
        ComplexKind::Object(object) => {
            object.fields.iter().map(|field| (Some(&field.meta), field.schema.value)).collect()
        }
        ComplexKind::Array(array) => vec![(None, array.element.value)],
        ComplexKind::Map(map) => vec![(Some(&map.value.meta), map.value.schema.value)],
        ComplexKind::Enum(_) => Vec::new(),
    }
}

struct Table<'m> {
    model: &'m Model,
    /// The schemas that hold a Limited element at some depth.
    limited: HashSet<ComplexId>,
    rows: Vec<Limit>,
    places: HashMap<ComplexId, usize>,
    /// The schemas whose rows are still blank. A schema may contain itself.
    pending: Vec<ComplexId>,
}

impl<'m> Table<'m> {
    fn new(model: &'m Model) -> Self {
        let (mut holders, mut found) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for (id, complex) in model.complexes() {
            for (meta, schema) in parts(&complex.kind) {
                match schema {
                    Schema::Complex(part) => holders.entry(part).or_default().push(id),
                    Schema::Primitive(_) => found.extend(meta.and_then(Meta::range).map(|_| id)),
                }
            }
        }
        let mut limited = HashSet::new();
        while let Some(id) = found.pop() {
            limited.insert(id);
            found.extend(holders.remove(&id).unwrap_or_default());
        }
        Self { model, limited, rows: Vec::new(), places: HashMap::new(), pending: Vec::new() }
    }

    fn push(&mut self, row: Limit) -> usize {
        self.rows.push(row);
        self.rows.len() - 1
    }

    fn value(&mut self, meta: Option<&Meta>, schema: Schema) -> Option<usize> {
        match schema {
            Schema::Primitive(primitive) => {
                let range = meta?.range()?;
                let bounds = [range.minimum, range.maximum].map(|it| it.map(str::to_owned));
                Some(self.push(Limit::Range(primitive, bounds)))
            }
            Schema::Complex(id) => {
                if self.limited.contains(&id) && !self.places.contains_key(&id) {
                    let place = self.push(Limit::Fields(Vec::new()));
                    self.places.insert(id, place);
                    self.pending.push(id);
                }
                self.places.get(&id).copied()
            }
        }
    }

    fn shape(&mut self, shape: &Shape<'_>) -> Option<usize> {
        if let Shape::Aggregate(record) = shape {
            return self.aggregate(record, &record.layout());
        }
        let (holder, schema) = shape.modeled()?;
        self.value(Some(holder), schema.value)
    }

    fn aggregate(&mut self, record: &Record<'_>, layout: &Layout<'_>) -> Option<usize> {
        let fields = layout.members.iter().filter_map(|(key, entry)| {
            let limit = match entry {
                Entry::Slot(slot) => self.shape(&record.fields[*slot].shape),
                Entry::Group(component) => self.aggregate(record, component),
            };
            Some((key.text.clone(), limit?))
        });
        let fields: Vec<_> = fields.collect();
        (!fields.is_empty()).then(|| self.push(Limit::Fields(fields)))
    }

    fn finish(mut self) -> Vec<Limit> {
        while let Some(id) = self.pending.pop() {
            let kind = &self.model[id].kind;
            let limits = parts(kind).into_iter().filter_map(|(meta, schema)| {
                Some((meta.map_or("", Meta::name).to_owned(), self.value(meta, schema)?))
            });
            let limits: Vec<_> = limits.collect();
            self.rows[self.places[&id]] = match (kind, &*limits) {
                (ComplexKind::Array(_) | ComplexKind::Map(_), &[(_, each)]) => Limit::Each(each),
                _ => Limit::Fields(limits),
            };
        }
        self.rows
    }
}
