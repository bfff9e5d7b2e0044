//! The `variants` option: an Enum Field decides which other Fields are valid.

use std::collections::{HashMap, HashSet};

use dtdl_model::{
    ComplexId, ComplexKind, Diagnostic, Enum, EnumLiteral, EnumValue, Field, Object, Schema, Span,
};
use proc_macro2::Ident;
use syn::ext::IdentExt;

use super::Types;
use crate::codes;
use crate::options::Candidates;
use crate::options::{KindField, Selector, Variants};
use crate::plan::definition::{Attributes, Case as KindCase, Form, Kind};
use crate::plan::names::{self, Case, Claim, Naming};
use crate::plan::ty::Traits;
use crate::report::Report;
use crate::wire::Dependent;

/// An enum with data cannot go by tables, and rustc takes gigabytes for one with more variants.
const MAX_VALUES: usize = 10_000;

/// A Field that can depend on a kind: one of the Object's, or one of a settings Object in it.
struct Reachable<'m> {
    dependent: Dependent,
    field: &'m Field,
    /// The Field that holds the settings Object.
    holder: Option<&'m Field>,
}

/// One Object while its kinds are read.
struct Subject<'m> {
    id: ComplexId,
    object: &'m Object,
    /// The Fields that are kinds or depend on one, each with that kind's Field.
    owners: HashMap<usize, usize>,
    reachable: Vec<Reachable<'m>>,
    /// The names of those, and the place in `reachable` that each stands for.
    candidates: Candidates,
    places: Vec<usize>,
}

impl<'m> Subject<'m> {
    fn new(
        (id, object): (ComplexId, &'m Object),
        head: Span,
        kinds: impl Iterator<Item = usize>,
        reachable: Vec<Reachable<'m>>,
    ) -> Self {
        let mut counts = HashMap::<_, usize>::new();
        for it in &reachable {
            *counts.entry(it.field.meta.name()).or_default() += 1;
        }
        // A Field of a settings Object goes by its bare name too, where no other Field has that.
        let spellings = reachable.iter().enumerate().flat_map(|(place, it)| {
            let name = it.field.meta.name();
            let full = it.holder.map(|holder| format!("{}::{name}", holder.meta.name()));
            let bare = (it.holder.is_none() || counts[name] == 1).then(|| name.to_owned());
            full.into_iter().chain(bare).map(move |spelling| (spelling, place))
        });
        let (spellings, places): (Vec<_>, Vec<_>) = spellings.unzip();
        let candidates = Candidates::new("Field", "the Object", head, spellings);
        let owners = kinds.map(|slot| (slot, slot)).collect();
        Self { id, object, owners, reachable, candidates, places }
    }
}

impl<'m> Types<'m> {
    pub(super) fn add_kinds(
        &mut self,
        ids: &[ComplexId],
        items: &[Variants],
        interface: Span,
        naming: &mut Naming<'_>,
        report: &mut Report,
    ) {
        let objects: Vec<_> =
            ids.iter().copied().filter(|&id| self.object(Schema::Complex(id)).is_some()).collect();
        let selected =
            self.resolve("Object", &objects, items, |item| &item.selector, interface, report);
        let with_kinds: HashSet<_> = selected.iter().map(|&(id, _)| id).collect();
        for (id, item) in selected {
            let Some((_, object)) = self.object(Schema::Complex(id)) else {
                continue;
            };
            let head = self.model[id].meta.head();
            if item.inner.0.is_empty() {
                refuse(
                    &item.selector,
                    "is given no kind",
                    head,
                    "write `Object(kindField(value(field)))`",
                    report,
                );
            }
            let names = object.fields.iter().map(|field| field.meta.name().to_owned());
            let found = Candidates::new("Field", "the Object", head, names).resolve(
                &item.inner.0,
                |kind| &kind.selector,
                report,
            );
            let slots = found.iter().map(|&(slot, _)| slot);
            let mut subject =
                Subject::new((id, object), head, slots, self.reachable(object, &with_kinds));
            let kinds: Vec<_> = found
                .into_iter()
                .filter_map(|(slot, option)| self.kind(&mut subject, slot, option, naming, report))
                .collect();
            if let Some(definition) = self.definitions.get_mut(&id)
                && let Form::Struct(body) = &mut definition.form
            {
                definition.traits.copy &= kinds.iter().all(|kind| !kind.is_open);
                definition.traits.default &= kinds.iter().all(|kind| {
                    kind.traits.default || !object.fields[kind.slot].meta.has("Required")
                });
                body.kinds = kinds;
            }
        }
    }

    /// `schema`, if it is an Object whose type we generate.
    fn object(&self, schema: Schema) -> Option<(ComplexId, &'m Object)> {
        match self.generated(schema)? {
            (id, ComplexKind::Object(object)) => Some((id, object)),
            _ => None,
        }
    }

    fn generated(&self, schema: Schema) -> Option<(ComplexId, &'m ComplexKind)> {
        let Schema::Complex(id) = schema else {
            return None;
        };
        self.identities.get(&id)?.replacement.is_none().then(|| (id, &self.model[id].kind))
    }

    fn kind(
        &mut self,
        subject: &mut Subject<'m>,
        slot: usize,
        option: &KindField,
        naming: &mut Naming<'_>,
        report: &mut Report,
    ) -> Option<Kind> {
        let field = &subject.object.fields[slot];
        let (enum_id, values) = match self.generated(field.schema.value) {
            Some((id, ComplexKind::Enum(values)))
                if !values.values.is_empty() && !field.meta.has("ErrorCode") =>
            {
                (id, values)
            }
            _ => {
                let help = "a kind is a Field of the payload whose schema is an Enum that has values and is not replaced";
                refuse(&option.selector, "cannot be a kind", field.schema.span, help, report);
                return None;
            }
        };
        if values.values.len() > MAX_VALUES {
            let problem = format!("has more than {MAX_VALUES} values");
            let help = "an Enum of this size cannot be a kind; leave it out of `variants`";
            refuse(&option.selector, &problem, field.schema.span, help, report);
            return None;
        }
        let cases = self.cases(subject, slot, (enum_id, values), option, report);
        let reachable = &subject.reachable;
        check_settings(&cases, reachable, &option.selector, report);

        let Form::Enum(plain) = &self.definitions[&enum_id].form else {
            return None;
        };
        let first: HashSet<_> = cases[0].iter().collect();
        let is_required =
            |it: &Reachable<'_>| it.field.meta.has("Required") && first.contains(&it.dependent);
        let traits = Traits {
            copy: !plain.is_open,
            default: !reachable.iter().any(is_required),
            ..Traits::ALL
        };
        let cases = plain.variants.iter().zip(&values.values).zip(cases);
        let cases = cases.map(|((variant, value), dependents)| KindCase {
            variant: variant.clone(),
            label: label(value),
            members: self.members(subject.id, &dependents, naming, report),
            dependents,
        });
        let (cases, raw, is_open) = (cases.collect(), plain.kind, plain.is_open);
        let wanted = format!(
            "{}{}",
            self.identities[&subject.id].spellings[0],
            naming.style.convert(Case::Camel, field.meta.name())
        );
        let (spelling, name) = self.allocate(wanted, field.meta.head(), naming, report);
        Some(Kind {
            name: names::ident(&name, &[]),
            spelling,
            slot,
            plain: self.identities[&enum_id].name.clone(),
            raw,
            is_open,
            cases,
            traits,
            attributes: Attributes::default(),
        })
    }

    /// The names of a variant's fields. Where two are alike, a setting has its Object's in front.
    fn members(
        &self,
        owner: ComplexId,
        dependents: &[Dependent],
        naming: &Naming<'_>,
        report: &mut Report,
    ) -> Vec<Ident> {
        let name = |id, slot: usize| match &self.definitions[&id].form {
            Form::Struct(body) => body.fields[slot].name.unraw().to_string(),
            _ => String::new(),
        };
        let claim = |&Dependent { slot, within }| match within {
            Some((settings, inner)) => {
                let (outer, own) = (name(owner, slot), name(settings, inner));
                Claim { qualified: Some(format!("{outer}_{own}")), preferred: own, rank: 1 }
            }
            None => Claim::plain(name(owner, slot)),
        };
        let target = |&Dependent { slot, within }| {
            let (id, slot) = within.unwrap_or((owner, slot));
            let (_, object) = self.object(Schema::Complex(id))?;
            Some(self.identities[&id].member(&object.fields[slot].meta))
        };
        let claims: Vec<_> = dependents.iter().map(claim).collect();
        let targets: Vec<_> = dependents.iter().filter_map(target).collect();
        let granted = names::allocate(&claims, Case::Snake, &[]);
        let members = naming.settle_derived(granted, &targets, report);
        members.iter().map(|member| names::ident(member, &[])).collect()
    }

    fn reachable(&self, object: &'m Object, with_kinds: &HashSet<ComplexId>) -> Vec<Reachable<'m>> {
        let fields = || object.fields.iter().enumerate();
        let own = fields().map(|(slot, field)| Reachable {
            dependent: Dependent { slot, within: None },
            field,
            holder: None,
        });
        let settings = fields()
            .filter_map(|(slot, holder)| Some((slot, holder, self.object(holder.schema.value)?)));
        let inner = settings.filter(|(.., (id, _))| !with_kinds.contains(id)).flat_map(
            |(slot, holder, (id, object))| {
                let fields = object.fields.iter().enumerate();
                fields.map(move |(inner, field)| Reachable {
                    dependent: Dependent { slot, within: Some((id, inner)) },
                    field,
                    holder: Some(holder),
                })
            },
        );
        own.chain(inner).collect()
    }

    /// The Fields that are valid for each value of the kind in `slot`.
    fn cases(
        &self,
        subject: &mut Subject<'m>,
        slot: usize,
        (enum_id, values): (ComplexId, &Enum),
        option: &KindField,
        report: &mut Report,
    ) -> Vec<Vec<Dependent>> {
        let names = values.values.iter().map(|value| value.meta.name().to_owned());
        let candidates =
            Candidates::new("value", "the Enum", self.model[enum_id].meta.head(), names);

        let mut cases = vec![Vec::<Dependent>::new(); values.values.len()];
        // Whether each slot so far is listed as a whole, or by its settings.
        let mut wholes = HashMap::new();
        for (position, value) in
            candidates.resolve(&option.inner.0, |value| &value.selector, report)
        {
            let mut listed = HashSet::new();
            for (index, selector) in subject.candidates.resolve(&value.inner.0, |it| it, report) {
                let it = &subject.reachable[subject.places[index]];
                let is_whole = it.holder.is_none();
                let is_mixed = wholes.get(&it.dependent.slot) == Some(&!is_whole);
                let outer = it.holder.unwrap_or(it.field);
                let owner = *subject.owners.entry(it.dependent.slot).or_insert(slot);
                let (problem, help) = if owner == it.dependent.slot {
                    ("is a kind itself", "a kind cannot depend on a kind")
                } else if owner != slot {
                    (
                        "depends on another kind already",
                        "a Field, or a settings Object, can depend on one kind only",
                    )
                } else if is_mixed || !listed.insert(it.dependent) {
                    (
                        "overlaps another dependent Field",
                        "name a settings Object as a whole or by its Fields, and each once",
                    )
                } else if outer.meta.has("Required") {
                    (
                        "is Required, so other kinds could not leave it out",
                        "remove the Required co-type",
                    )
                } else if ["ErrorMessage", "ErrorCode", "ErrorInfo"]
                    .iter()
                    .any(|role| outer.meta.has(role))
                {
                    ("has a role in its Error", "such a Field is valid for every kind")
                } else {
                    cases[position].push(it.dependent);
                    wholes.insert(it.dependent.slot, is_whole);
                    continue;
                };
                refuse(selector, problem, outer.meta.head(), help, report);
            }
        }
        cases
    }
}

/// A settings Object is dissolved into the variants, so each of its Fields needs a place there.
fn check_settings(
    cases: &[Vec<Dependent>],
    reachable: &[Reachable<'_>],
    kind: &Selector,
    report: &mut Report,
) {
    // How many values list each setting, and how many list any of each settings Object.
    let (mut by_setting, mut by_slot) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
    for case in cases {
        let mut slots = HashSet::new();
        for setting in case.iter().filter(|it| it.within.is_some()) {
            *by_setting.entry(setting).or_default() += 1;
            *by_slot.entry(setting.slot).or_default() += usize::from(slots.insert(setting.slot));
        }
    }
    for Reachable { dependent, field, .. } in reachable.iter().filter(|it| it.holder.is_some()) {
        let Some(&users) = by_slot.get(&dependent.slot) else { continue };
        let listings = by_setting.get(dependent).copied().unwrap_or_default();
        let name = field.meta.name();
        if listings == 0 {
            let help = "list it under each value that it is valid for";
            refuse(
                kind,
                &format!("has no value that takes the setting `{name}`"),
                field.meta.head(),
                help,
                report,
            );
        } else if listings < users && field.meta.has("Required") {
            let help = "list it under each value that has settings, or remove the Required co-type";
            refuse(
                kind,
                &format!("has a value that lacks the Required setting `{name}`"),
                field.meta.head(),
                help,
                report,
            );
        }
    }
}

/// A value as an error names it: by its name, and by what is on the wire if that differs.
fn label(value: &EnumValue) -> String {
    let name = value.meta.name();
    match &value.value.value {
        EnumLiteral::String(text) if text == name => name.to_owned(),
        EnumLiteral::String(text) => format!("{name} ({text:?})"),
        EnumLiteral::Integer(number) => format!("{name} ({number})"),
    }
}

fn refuse(selector: &Selector, problem: &str, place: Span, help: &str, report: &mut Report) {
    let fault = Diagnostic::new(codes::BAD_VARIANTS, format!("`{}` {problem}", selector.text));
    report.option(selector.span, fault.at(place).help(help));
}
