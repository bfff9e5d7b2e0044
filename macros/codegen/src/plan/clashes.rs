//! Finds the numbered names of many Interfaces that share bases.
//!
//! An Interface is made of parts: what each base, and each base of a Component, has of its own.
//! A part is named once, alone. The whole is named only where two of its parts want the same name.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use dtdl_model::{ContentKind, Diagnostic, InterfaceId, Meta, Model};

use super::contents::Contents;
use super::names::Naming;
use super::{telemetry, types};
use crate::options::Options;
use crate::report::Report;
use crate::wire;

/// Where names must differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Scope {
    Properties,
    Commands,
    Telemetries,
    Variants,
    Types,
}

type Names = HashSet<(Scope, String)>;

/// An Interface, the Component that it is met in, and whether its Telemetries make an enum.
type Key<'m> = (InterfaceId, Option<&'m str>, bool);

#[derive(Debug)]
struct Part<'m> {
    key: Key<'m>,
    /// Every name that it has or might take.
    names: Names,
    components: Vec<(&'m Meta, InterfaceId)>,
}

#[derive(Debug, Default)]
pub(super) struct Clashes<'m> {
    parts: HashMap<Key<'m>, Rc<Part<'m>>>,
    /// The warnings about each part alone, until an Interface turns out to have them.
    unreported: HashMap<Key<'m>, Vec<Diagnostic>>,
}

impl<'m> Clashes<'m> {
    pub(super) fn check(
        &mut self,
        model: &'m Model,
        interface: InterfaceId,
        has_variants: bool,
        report: &mut Report,
    ) {
        let lineage = model.lineage(interface);
        let mut parts = Vec::new();
        for &base in &lineage {
            let part = self.part(model, base, None, has_variants);
            for &(component, schema) in &part.components {
                let bases = model.lineage(schema).into_iter();
                parts.extend(bases.map(|it| self.part(model, it, Some(component), has_variants)));
            }
            parts.push(part);
        }
        if overlap(&parts) {
            let contents = wire::Contents::new(model, interface, report);
            name(model, &contents, &lineage, has_variants, report);
        } else {
            let warnings = parts.iter().filter_map(|part| self.unreported.remove(&part.key));
            warnings.flatten().for_each(|warning| report.model(warning));
        }
    }

    fn part(
        &mut self,
        model: &'m Model,
        interface: InterfaceId,
        component: Option<&'m Meta>,
        has_variants: bool,
    ) -> Rc<Part<'m>> {
        let key = (interface, component.map(Meta::name), has_variants);
        let part = self.parts.entry(key).or_insert_with(|| {
            let (mut contents, mut components) = (wire::Contents::default(), Vec::new());
            for content in model[interface].contents.iter().map(|&id| &model[id]) {
                contents.push(content, component);
                if let ContentKind::Component(item) = &content.kind {
                    components.push((&content.meta, item.interface.value));
                }
            }
            // A Component brings along only the schemas that its contents use.
            let declaring = component.is_none().then_some(interface);
            let mut report = Report::default();
            let names = name(model, &contents, declaring.as_slice(), has_variants, &mut report);
            let warnings = report.into_faults().into_iter().map(|fault| fault.diagnostic);
            self.unreported.insert(key, warnings.collect());
            Rc::new(Part { key, names, components })
        });
        Rc::clone(part)
    }
}

/// Whether two of `parts` want one name. The largest is only looked into.
fn overlap(parts: &[Rc<Part<'_>>]) -> bool {
    let mut sets: Vec<_> = parts.iter().map(|part| &part.names).collect();
    sets.sort_by_key(|names| names.len());
    let Some(largest) = sets.pop() else { return false };
    let mut seen = HashSet::new();
    sets.into_iter().flatten().any(|name| largest.contains(name) || !seen.insert(name))
}

/// Names `contents` and the schemas of the `declaring` Interfaces, as the macro does with no options.
fn name(
    model: &Model,
    contents: &wire::Contents<'_>,
    declaring: &[InterfaceId],
    has_variants: bool,
    report: &mut Report,
) -> Names {
    let options = Options::default();
    let mut naming = Naming::new(&options);
    let contents = Contents::new(contents, &mut naming, report);
    let types = types::check_names(model, &contents, declaring, &mut naming, report);
    let mut wanted: Names = types.into_iter().map(|name| (Scope::Types, name)).collect();
    if has_variants {
        let variants = telemetry::variant_names(&contents.telemetries, &naming, report);
        wanted.extend(variants.into_iter().map(|name| (Scope::Variants, name)));
    }
    wanted.extend(contents.properties.into_iter().map(|it| (Scope::Properties, it.stem)));
    wanted.extend(contents.commands.into_iter().map(|it| (Scope::Commands, it.stem)));
    wanted.extend(contents.telemetries.into_iter().map(|it| (Scope::Telemetries, it.stem)));
    wanted
}
