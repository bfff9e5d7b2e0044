//! Rules among the elements of one list: unique values, annotations and overrides.

use std::collections::{HashMap, HashSet};

use super::structure::Inheritance;
use crate::diagnostic::code;
use crate::diagnostic::prose::{a, quote};
use crate::graph::{Element, ElementId, Graph, Slot, Value};
use crate::language::Class;
use crate::language::extension::{Applied, Rule};
use crate::language::member::{Kind, OVERRIDABLE};
use crate::{Diagnostic, Json, JsonKind, Primitive, Span, Spanned};

pub(super) fn check(graph: &Graph, inheritance: &Inheritance, faults: &mut Vec<Diagnostic>) {
    let mut list = List::new(graph, faults);
    let mut interfaces = Vec::new();
    for id in graph.ids() {
        match graph[id].class {
            Class::Interface => interfaces.push(id),
            Class::Object => list.check_alone(id, "fields"),
            Class::Enum => list.check_alone(id, "enumValues"),
            Class::Relationship => list.check_alone(id, "properties"),
            _ => {}
        }
    }
    // In this order the heirs of a base follow each other, so its contents are entered only once.
    interfaces.sort_by_key(|&id| inheritance.lineage(id));
    let mut entered: Vec<(ElementId, usize)> = Vec::new();
    for id in interfaces {
        let lineage = inheritance.lineage(id);
        let shared = entered.iter().zip(lineage).take_while(|(had, base)| had.0 == **base).count();
        if let Some((_, changes)) = entered.drain(shared..).next() {
            list.undo_after(changes);
        }
        for &base in &lineage[shared..] {
            entered.push((base, list.changes.len()));
            graph[base].children("contents").for_each(|content| list.enter(id, content.value));
        }
    }
}

/// A member and a value of it that only one element in a list may have.
type Key = (&'static str, String);

enum Change {
    Claimed(Key),
    Waiting(Key),
}

/// The elements of one list so far. The latest can be taken out again.
struct List<'a> {
    graph: &'a Graph,
    faults: &'a mut Vec<Diagnostic>,
    /// The first element with each key, and where its value is written.
    claims: HashMap<Key, Spanned<ElementId>>,
    /// Annotations of an element that may yet come, also in an Interface that extends this one.
    waiting: HashMap<Key, Vec<ElementId>>,
    changes: Vec<Change>,
    /// The same two elements can meet in many lists.
    reported: HashSet<(Span, Span)>,
}

impl<'a> List<'a> {
    fn new(graph: &'a Graph, faults: &'a mut Vec<Diagnostic>) -> Self {
        Self {
            graph,
            faults,
            claims: HashMap::new(),
            waiting: HashMap::new(),
            changes: Vec::new(),
            reported: HashSet::new(),
        }
    }

    fn check_alone(&mut self, owner: ElementId, member: &str) {
        self.graph[owner].children(member).for_each(|entry| self.enter(owner, entry.value));
        self.undo_after(0);
    }

    fn undo_after(&mut self, kept: usize) {
        for change in self.changes.drain(kept..) {
            match change {
                Change::Claimed(key) => drop(self.claims.remove(&key)),
                Change::Waiting(key) => drop(self.waiting.get_mut(&key).and_then(Vec::pop)),
            }
        }
    }

    fn enter(&mut self, owner: ElementId, entry: ElementId) {
        let element = &self.graph[entry];
        for slot in element.slots.iter().filter(|slot| slot.rule.unique) {
            let Some(json) = slot.literal() else {
                continue;
            };
            let key = (slot.rule.name, canonical(json));
            let annotations = self.waiting.get(&key).cloned().unwrap_or_default();
            if self.claim(owner, key, json.span.holds(entry)) {
                for annotation in annotations {
                    self.annotate(owner, annotation, entry);
                }
            }
        }
        // The extensions' rules are about an Interface's contents, not a Relationship's.
        if let Some(name) = element.text("annotates")
            && self.graph[owner].class != Class::Relationship
        {
            let key = ("name", name.value.to_owned());
            if let Some(target) = self.claims.get(&key) {
                self.annotate(owner, entry, target.value);
            } else {
                self.waiting.entry(key.clone()).or_default().push(entry);
                self.changes.push(Change::Waiting(key));
            }
        }
    }

    /// Whether `entry` is the first with `key`.
    fn claim(&mut self, owner: ElementId, key: Key, entry: Spanned<ElementId>) -> bool {
        let Some(first) = self.claims.get(&key) else {
            self.claims.insert(key.clone(), entry);
            self.changes.push(Change::Claimed(key));
            return true;
        };
        let places = (entry.span, first.span);
        if self.reported.insert(places) {
            self.faults.push(self.duplicate(owner, entry.value, key.0, places));
        }
        false
    }

    fn annotate(&mut self, owner: ElementId, annotation: ElementId, target: ElementId) {
        let (element, target) = (&self.graph[annotation], &self.graph[target]);
        let Some(name) = element.text("annotates") else {
            return;
        };
        if let Some(member) = element.text("overrides") {
            let key = ("overrides", format!("{} {}", member.value, name.value));
            self.claim(owner, key, member.span.holds(annotation));
        }
        if self.reported.insert((name.span, target.span)) {
            self.faults.extend(check_annotation(self.graph, element, name, target));
        }
    }

    fn duplicate(
        &self,
        owner: ElementId,
        entry: ElementId,
        member: &str,
        (span, first): (Span, Span),
    ) -> Diagnostic {
        let (owner, element) = (&self.graph[owner], &self.graph[entry]);
        let value = element
            .literal(member)
            .map(|json| json.as_str().map_or_else(|| json.to_string(), quote));
        let value = value.unwrap_or_default();
        let mut fault = if member == "overrides" {
            Diagnostic::new(
                code::OVERRIDE,
                format!("{value} of the same element is overridden twice"),
            )
            .help("keep one of the overrides")
        } else {
            Diagnostic::new(
                code::NOT_UNIQUE,
                format!("duplicate {member} {value} in {}", a(owner.class.name())),
            )
            .help(format!("give each its own \"{member}\""))
        };
        fault = fault.at(span).label(first, "first used here");
        match owner.slot("extends") {
            Some(extends) if !owner.span.contains(span) => {
                fault.label(extends.name_span, "inherited through this")
            }
            _ => fault,
        }
    }
}

/// Text that is equal for equal values. An Enum's values are all of one kind.
fn canonical(json: &Json) -> String {
    match &json.kind {
        JsonKind::String(text) => text.clone(),
        _ => format!("#{}", json.as_integer::<i32>().unwrap_or_default()),
    }
}

fn check_annotation(
    graph: &Graph,
    annotation: &Element,
    name: Spanned<&str>,
    target: &Element,
) -> Option<Diagnostic> {
    let mut rules =
        annotation.co_types.applied.iter().flat_map(|applied| {
            applied.adjunct.rules.iter().map(move |rule| (applied.value, rule))
        });
    rules.find_map(|(applied, rule)| match rule {
        Rule::Annotates => unfit_target(applied, name, target),
        Rule::Overrides => unfit_override(graph, annotation, target),
        _ => None,
    })
}

fn unfit_target(applied: Applied, name: Spanned<&str>, target: &Element) -> Option<Diagnostic> {
    let what = match target.class {
        Class::Property | Class::Telemetry => {
            let same = target.co_type(applied.name());
            same.filter(|it| it.edition.version == applied.edition.version)?.name()
        }
        other => other.name(),
    };
    Some(
        Diagnostic::new(code::ANNOTATION, format!("{} cannot be annotated", a(what)))
            .at(name.span)
            .label(target.head(), "defined here")
            .help("name a Property or Telemetry that is not an annotation itself"),
    )
}

fn unfit_override(graph: &Graph, annotation: &Element, target: &Element) -> Option<Diagnostic> {
    let member = annotation.text("overrides").filter(|_| !target.co_types.faulty)?;
    let fault = |message: String, span, help: String| {
        let fault = Diagnostic::new(code::OVERRIDE, message).at(span);
        Some(fault.label(target.head(), "the annotated element").help(help))
    };
    let Some((term, id)) = target.slot(member.value).and_then(|slot| schema_of(slot, target))
    else {
        let message =
            format!("the annotated element has no {} that can be overridden", quote(member.value));
        return fault(message, member.span, OVERRIDABLE.to_owned());
    };
    let schema = annotation.value("schema")?;
    let fits = match schema.value {
        Value::Element(element) => {
            id.is_some() && graph[element].id.as_ref().map(|it| &it.value) == id.as_ref()
        }
        Value::Primitive(primitive) => primitive.term() == term,
        _ => false,
    };
    if fits {
        return None;
    }
    let message = format!("the schema of this override must be that of {}", quote(member.value));
    fault(message, schema.span, format!("use \"schema\": \"{term}\""))
}

/// The schema of an extension member's values: its term, and its id if it is complex.
fn schema_of(slot: &Slot, element: &Element) -> Option<(&'static str, Option<String>)> {
    let edition = slot.owner?.edition;
    let primitive = match (slot.rule.kind, &element.value("schema")?.value) {
        (Kind::Unit(Some(family)), _) => return Some((family, Some(edition.family_id(family)?))),
        (Kind::Integer(..), _) => Primitive::Integer,
        (Kind::Text(..), _) => Primitive::String,
        (Kind::Amount, &Value::Primitive(primitive)) => primitive,
        _ => return None,
    };
    Some((primitive.term(), None))
}
