//! The `enforce_limits` option: where in each request the Limited elements are.

use std::collections::{BTreeMap, HashMap, HashSet};

use dtdl_model::{ComplexId, ComplexKind, Meta, Model, Primitive, Property, Schema};

use super::commands::Commands;
use super::contents::{Carrier, Contents, Element};
use super::operation::{Body, Request};
use super::properties::Properties;

/// The runtime's type of the same name says what these mean.
#[derive(Debug)]
pub(crate) enum Limit {
    Range(Primitive, [Option<String>; 2]),
    Fields(Vec<(String, usize)>),
    Each(usize),
}

/// Marks the requests that can hold a Limited element, and gives the table that they refer to.
pub(super) fn enforce(
    model: &Model,
    contents: &Contents<'_>,
    properties: Option<&mut Properties>,
    commands: Option<&mut Commands>,
) -> Vec<Limit> {
    let mut table = Table::new(model);
    for (operation, index) in properties.into_iter().flat_map(|it| &mut it.operations) {
        if let Some(request) = &mut operation.request {
            let limit = match *index {
                Some(index) => table.property(&contents.properties[index]),
                None => table.patch(&contents.properties),
            };
            mark(request, limit);
        }
    }
    let operations = commands.into_iter().flat_map(|it| &mut it.operations);
    for (operation, command) in operations.zip(&contents.commands) {
        if let Some((request, payload)) =
            operation.request.as_mut().zip(command.item.request.as_ref())
        {
            mark(request, table.value(Some(&payload.meta), payload.schema.value));
        }
    }
    table.finish()
}

fn mark(request: &mut Request, limit: Option<usize>) {
    if let Some(limit) = limit {
        request.body = Body::Limited(Box::new(request.body.clone()), limit);
    }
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

    fn property(&mut self, property: &Element<'_, Property>) -> Option<usize> {
        let carrier = Carrier::of_property(self.model, property);
        self.value(Some(carrier.meta), carrier.schema.value)
    }

    /// An aggregated write, in which a Component's Properties nest under its name.
    fn patch(&mut self, properties: &[Element<'_, Property>]) -> Option<usize> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for property in properties.iter().filter(|property| property.item.writable) {
            if let Some(limit) = self.property(property) {
                let group = groups.entry(property.component.map(Meta::name)).or_default();
                group.push((property.meta.name().to_owned(), limit));
            }
        }
        let mut fields = Vec::new();
        for (component, members) in groups {
            match component {
                Some(name) => fields.push((name.to_owned(), self.push(Limit::Fields(members)))),
                None => fields.extend(members),
            }
        }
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
