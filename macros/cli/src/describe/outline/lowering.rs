//! Turns the wire's shapes into types.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};

use dtdl_codegen::wire::{Allowed, Entry, Form, Layout, Presence, Record, Shape, Wire};
use dtdl_model::{ComplexId, ComplexKind, Meta, Schema};

use super::{Definition, Kind, Member, Need, Notes, Rule, Type};

/// Gives types, and collects the definitions that they refer to.
pub(super) struct Types<'m> {
    wire: &'m Wire<'m>,
    positions: HashMap<ComplexId, usize>,
    names: HashSet<String>,
    /// The last number that each wanted name was given.
    numbers: HashMap<String, usize>,
    /// The schemas that have a position and no definition yet. A queue, since they may contain
    /// themselves and form chains of any length.
    pending: VecDeque<(String, ComplexId, Shape<'m>)>,
}

impl<'m> Types<'m> {
    pub(super) fn new(wire: &'m Wire<'m>) -> Self {
        let (positions, names, numbers, pending) = Default::default();
        Self { wire, positions, names, numbers, pending }
    }

    pub(super) fn of(&mut self, shape: &Shape<'m>) -> Type<'m> {
        self.within("", shape)
    }

    pub(super) fn finish(mut self) -> Vec<Definition<'m>> {
        let mut definitions = Vec::new();
        while let Some((name, id, shape)) = self.pending.pop_front() {
            let mut kind = self.kind(&name, &shape);
            if let Kind::Object(_, rules) = &mut kind {
                *rules = self.rules(id);
            }
            let notes = Notes::of(&self.wire.model[id].meta);
            definitions.push(Definition { name, ty: Type { kind, notes } });
        }
        definitions
    }

    /// `outer` names a schema that has neither an `@id` nor a holder with a name.
    fn within(&mut self, outer: &str, shape: &Shape<'m>) -> Type<'m> {
        let Some((holder, schema)) = shape.modeled() else {
            return Type::plain(self.kind(outer, shape));
        };
        // The holder of an Array's items is the Array, whose texts are not about them.
        let is_item = holder.name.is_none();
        let mut notes = if is_item { Notes::default() } else { Notes::of(holder) };
        let name = if is_item { format!("{outer}Item") } else { holder.name().to_owned() };
        let kind = match (shape, schema.value) {
            (&Shape::Patch { allowed, .. }, _) => {
                notes.remarks.push(explain_patch(allowed));
                self.kind(&name, shape)
            }
            (_, Schema::Complex(id)) if self.is_named(id) => {
                Kind::Named(self.position(&name, id, shape))
            }
            _ => self.kind(&name, shape),
        };
        Type { kind, notes }
    }

    /// Only what has an `@id` can contain itself, so other Arrays and Maps are written in place.
    fn is_named(&self, id: ComplexId) -> bool {
        let complex = &self.wire.model[id];
        complex.meta.id.is_some()
            || matches!(complex.kind, ComplexKind::Object(_) | ComplexKind::Enum(_))
    }

    fn position(&mut self, holder: &str, id: ComplexId, shape: &Shape<'m>) -> usize {
        if let Some(&position) = self.positions.get(&id) {
            return position;
        }
        let wanted = type_name(&self.wire.model[id].meta, holder);
        let number = self.numbers.entry(wanted.clone()).or_insert(1);
        let mut name = wanted.clone();
        while !self.names.insert(name.clone()) {
            *number += 1;
            name = format!("{wanted}{number}");
        }
        self.pending.push_back((name, id, shape.clone()));
        let position = self.positions.len();
        self.positions.insert(id, position);
        position
    }

    fn kind(&mut self, name: &str, shape: &Shape<'m>) -> Kind<'m> {
        let form = self.wire.form(shape);
        let mut inner = |shape| Box::new(self.within(name, shape));
        match &form {
            &Form::Primitive(primitive) => Kind::Primitive(primitive),
            &Form::Enum { body, is_open } => Kind::Enum { body, is_open },
            Form::Array(item) => Kind::Array(inner(item)),
            Form::Map(value) => Kind::Map(inner(value)),
            Form::Patch(value, allowed) => Kind::Patch(inner(value), *allowed),
            Form::Record(record) => Kind::Object(self.members(record, &record.layout()), vec![]),
        }
    }

    fn members(&mut self, record: &Record<'m>, layout: &Layout<'_>) -> Vec<Member<'m>> {
        let members = layout.members.iter().map(|(key, entry)| {
            let (need, ty) = match entry {
                Entry::Slot(slot) => {
                    let field = &record.fields[*slot];
                    self.field(field.meta, field.presence, &field.shape)
                }
                Entry::Group(component) => {
                    let members = self.members(record, component);
                    let is_always = members.iter().any(|member| member.need.is_always());
                    (
                        if is_always { Need::Required } else { Need::UnlessEmpty },
                        Type::object(members),
                    )
                }
            };
            Member { key: key.text.clone(), need, ty }
        });
        members.collect()
    }

    fn field(&mut self, meta: &'m Meta, presence: Presence, shape: &Shape<'m>) -> (Need, Type<'m>) {
        let mut ty = self.of(shape);
        // In an aggregate, a Property's texts stand in for those of its PropertyValue Field.
        let Notes { title, description, .. } = Notes::texts(meta);
        ty.notes.title = ty.notes.title.or(title);
        ty.notes.description = ty.notes.description.or(description);
        if let (Presence::Entries, Kind::Patch(value, allowed)) = (presence, &ty.kind) {
            ty.notes.remarks = vec![explain_patch(Allowed { delete: false, ..*allowed })];
            ty.kind = Kind::Map(value.clone());
        }
        let need = match presence {
            Presence::Required => Need::Required,
            Presence::Optional => Need::Optional,
            Presence::Fragments | Presence::Entries => Need::Present,
        };
        (need, ty)
    }

    fn rules(&self, object: ComplexId) -> Vec<Rule<'m>> {
        let wire = self.wire;
        let key = |id: ComplexId, slot: usize| match &wire.model[id].kind {
            ComplexKind::Object(object) => object.fields[slot].meta.name(),
            _ => "",
        };
        let mut rules = Vec::new();
        for discriminant in wire.refinements.discriminants(object) {
            let cases = &discriminant.cases;
            let dependents: BTreeSet<_> = cases.iter().flat_map(|(_, valid)| valid).collect();
            rules.extend(dependents.into_iter().map(|dependent| {
                let values = |is_valid| {
                    let cases = cases.iter().filter(|it| it.1.contains(dependent) == is_valid);
                    cases.map(|(value, _)| value).collect()
                };
                let outer = key(object, dependent.slot);
                Rule {
                    within: dependent.within.map(|_| outer),
                    member: dependent.within.map_or(outer, |(id, slot)| key(id, slot)),
                    kind: key(object, discriminant.slot),
                    allowed: values(true),
                    forbidden: values(false),
                }
            }));
        }
        rules
    }
}

/// The last segment of the schema's `@id`, or else `holder`, with a capital.
fn type_name(schema: &Meta, holder: &str) -> String {
    let segment = schema.id.as_ref().and_then(|id| id.split(';').next()?.rsplit(':').next());
    let segment = segment.filter(|it| it.starts_with(|first: char| first.is_ascii_alphabetic()));
    let mut letters = segment.unwrap_or(holder).chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

fn explain_patch(Allowed { insert, update, delete }: Allowed) -> String {
    let value = match (insert, update) {
        (true, true) => "a value sets its entry",
        (true, false) => "a value adds a new entry",
        (false, true) => "a value changes an entry that exists",
        (false, false) => "no entry can be set",
    };
    let null = if delete { "null removes one" } else { "none can be removed" };
    format!("A patch: {value}, {null}, and the rest stay.")
}
