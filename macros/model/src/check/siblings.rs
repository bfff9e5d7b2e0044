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
    let mut lists = Lists::new(graph);
    let contents: Vec<Vec<_>> = graph
        .elements
        .iter()
        .map(|element| match element.class {
            Class::Interface => element.children("contents").collect(),
            _ => Vec::new(),
        })
        .collect();
    for id in graph.ids() {
        let list: Vec<_> = match graph[id].class {
            Class::Interface => {
                let lineage = inheritance.lineage(id).iter();
                lineage.map(|base| contents[base.0].as_slice()).collect::<Vec<_>>().concat()
            }
            Class::Object => graph[id].children("fields").collect(),
            Class::Enum => graph[id].children("enumValues").collect(),
            Class::Relationship => graph[id].children("properties").collect(),
            _ => continue,
        };
        lists.check(id, &list, faults);
    }
}

/// A value that only one element in a list may have.
#[derive(Clone, Copy)]
struct Key {
    /// The same for equal values of the same member.
    number: usize,
    member: &'static str,
    span: Span,
}

/// Inherited contents are in many lists, so their values are numbered once, and each list is then
/// checked without hashing.
struct Lists<'g> {
    graph: &'g Graph,
    numbers: HashMap<(&'static str, String), usize>,
    keys: Vec<Vec<Key>>,
    /// For each key's number: the last list that had it, the entry there, and where it is written.
    claims: Vec<Option<(ElementId, Spanned<ElementId>, Span)>>,
    annotations: Vec<bool>,
    reported: HashSet<(Span, Span)>,
}

impl<'g> Lists<'g> {
    fn new(graph: &'g Graph) -> Self {
        let mut numbers = HashMap::new();
        let mut key = |member, value: String, span| {
            let next = numbers.len();
            Key { number: *numbers.entry((member, value)).or_insert(next), member, span }
        };
        let mut keys = Vec::new();
        for element in &graph.elements {
            let mut own = Vec::new();
            for slot in &element.slots {
                if slot.rule.unique
                    && let Some(json) = slot.literal()
                {
                    own.push(key(slot.rule.name, canonical(json), json.span));
                }
            }
            if let Some(overrides) = element.text("overrides")
                && let Some(name) = element.text("annotates")
            {
                own.push(key(
                    "overrides",
                    format!("{} {}", overrides.value, name.value),
                    overrides.span,
                ));
            }
            keys.push(own);
        }
        let annotations = graph.elements.iter().map(|it| it.slot("annotates").is_some()).collect();
        Self {
            graph,
            claims: vec![None; numbers.len()],
            numbers,
            keys,
            annotations,
            reported: HashSet::new(),
        }
    }

    fn check(
        &mut self,
        owner: ElementId,
        list: &[Spanned<ElementId>],
        faults: &mut Vec<Diagnostic>,
    ) {
        let mut annotations = Vec::new();
        for &entry in list {
            for key in &self.keys[entry.value.0] {
                match self.claims[key.number] {
                    Some((list, first, span)) if list.0 == owner.0 => {
                        // The same element can be listed twice, by reference.
                        let places = if first.value == entry.value {
                            (entry.span, first.span)
                        } else {
                            (key.span, span)
                        };
                        if self.reported.insert(places) {
                            faults.push(self.duplicate(owner, entry.value, key.member, places));
                        }
                    }
                    _ => self.claims[key.number] = Some((owner, entry, key.span)),
                }
            }
            if self.annotations[entry.value.0] {
                annotations.push(&self.graph[entry.value]);
            }
        }
        for annotation in annotations {
            let Some(name) = annotation.text("annotates") else {
                continue;
            };
            let number = self.numbers.get(&("name", name.value.to_owned()));
            let claim =
                number.and_then(|&number| self.claims[number]).filter(|claim| claim.0 == owner);
            // The annotated element may be left to an Interface that extends this one.
            let Some((_, target, _)) = claim else {
                continue;
            };
            if self.reported.insert((name.span, target.span)) {
                faults.extend(check_annotation(
                    self.graph,
                    annotation,
                    name,
                    &self.graph[target.value],
                ));
            }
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
