//! Cycles, depths, counts and exclusions along paths of elements.

use std::collections::HashSet;

use super::routes::Routes;
use super::walk::{Edge, walk};
use crate::diagnostic::code;
use crate::graph::{Element, ElementId, Graph, Value};
use crate::language::Class;
use crate::language::member::MemberRule;
use crate::{Diagnostic, Span};

/// For each Interface, the ones it inherits from, bases first, and last itself. One whose
/// `extends` is faulty inherits nothing, which bounds the length of every list.
pub(super) struct Inheritance(Vec<Vec<ElementId>>);

impl Inheritance {
    pub(super) fn lineage(&self, interface: ElementId) -> &[ElementId] {
        &self.0[interface.0]
    }
}

pub(super) fn check(graph: &Graph, faults: &mut Vec<Diagnostic>) -> Inheritance {
    let inheritance = check_extends(graph, faults);
    let measures = check_schemas(graph, faults);
    check_interfaces(graph, &inheritance, &measures, faults);
    faults.extend(graph.ids().filter_map(|id| check_inherited_count(graph, &inheritance, id)));
    inheritance
}

fn cycle(graph: &Graph, edge: &Edge, message: &str, help: &str) -> Diagnostic {
    let fault = Diagnostic::new(code::CYCLE, message).at(step(graph, edge));
    fault.label(graph[edge.to.value].head(), "it leads back to this").help(help)
}

/// The reference that is written for `edge`, or the start of the element written in its place.
fn step(graph: &Graph, edge: &Edge) -> Span {
    if edge.to.span == graph[edge.to.value].span { edge.to.span.opening() } else { edge.to.span }
}

#[derive(Clone, Copy, Default)]
struct Ancestry {
    depth: usize,
    count: usize,
    is_faulty: bool,
}

fn check_extends(graph: &Graph, faults: &mut Vec<Diagnostic>) -> Inheritance {
    let mut ancestries = vec![Ancestry::default(); graph.elements.len()];
    let mut lineages = vec![Vec::new(); graph.elements.len()];
    let mut last_heir = vec![None; graph.elements.len()];
    walk(
        graph,
        |_, _, member| member == "extends",
        |id, bases| {
            let interface = &graph[id];
            if interface.class != Class::Interface {
                return;
            }
            let mut own = Ancestry::default();
            for edge in bases {
                let base = ancestries[edge.to.0];
                own.depth = own.depth.max(base.depth + 1);
                own.count = own.count.saturating_add(base.count).saturating_add(1);
                own.is_faulty |= base.is_faulty || edge.closes_cycle;
                if edge.closes_cycle {
                    faults.push(cycle(
                        graph,
                        edge,
                        "an Interface extends itself",
                        "remove one \"extends\" from the cycle",
                    ));
                }
            }
            let (limits, span) = (
                interface.limits,
                interface.slot("extends").map_or(interface.span, |slot| slot.name_span),
            );
            let excess = if own.depth > limits.extends_depth {
                let message =
                    format!("\"extends\" is more than {} levels deep", limits.extends_depth);
                Some(Diagnostic::new(code::TOO_DEEP, message).help("merge some of the bases"))
            } else if own.count > limits.extends_count {
                let message =
                    format!("an Interface inherits along more than {} paths", limits.extends_count);
                Some(Diagnostic::new(code::TOO_MANY, message).help("extend fewer Interfaces"))
            } else {
                None
            };
            if let Some(fault) = excess.filter(|_| !own.is_faulty) {
                faults.push(fault.at(span));
                own.is_faulty = true;
            }
            ancestries[id.0] = own;

            let inherited =
                bases.iter().filter(|_| !own.is_faulty).flat_map(|edge| &lineages[edge.to.0]);
            let is_new = |base: &ElementId| last_heir[base.0].replace(id) != Some(id);
            let lineage = inherited.copied().filter(is_new).chain([id]).collect();
            lineages[id.0] = lineage;
        },
    );
    Inheritance(lineages)
}

/// Inherited contents count towards the limit on `contents` that DTDL v2 has.
fn check_inherited_count(
    graph: &Graph,
    inheritance: &Inheritance,
    id: ElementId,
) -> Option<Diagnostic> {
    let interface = &graph[id];
    let extends = interface.slot("extends")?;
    let is_contents =
        |rule: &&MemberRule| rule.name == "contents" && rule.applies_to(interface.version);
    let max = interface.class.members().iter().find(is_contents)?.max;
    let own = |id: ElementId| graph[id].slot("contents").map_or(0, |slot| slot.values.len());
    let total = |id| inheritance.lineage(id).iter().copied().map(own).sum::<usize>();
    let count = total(id);
    // An excess in its own list or in one base is reported there.
    if count <= max || own(id) > max || extends.elements().any(|base| total(base.value) > max) {
        return None;
    }
    let message = format!("an Interface has {count} contents, counting inherited ones");
    let help =
        format!("DTDL v{} allows {max}; remove some, or use a later version", interface.version);
    let fault = Diagnostic::new(code::VALUE_COUNT, message).at(interface.head());
    Some(fault.label(extends.name_span, "inherited through this").help(help))
}

/// What lies under an element, up to any Interface.
#[derive(Clone, Copy, Default)]
struct Measure {
    /// The most `schema` and `elementSchema` members on one path.
    depth: usize,
    /// The values on all paths together.
    count: usize,
    /// Where an Array is used.
    array: Option<Span>,
    is_faulty: bool,
}

fn check_schemas(graph: &Graph, faults: &mut Vec<Diagnostic>) -> Vec<Measure> {
    let mut measures = vec![Measure::default(); graph.elements.len()];
    let follow = |graph: &Graph, id: ElementId, member: &str| {
        !matches!(graph[id].class, Class::Interface | Class::Component) && member != "mapKey"
    };
    let mut routes = Routes::new(graph);
    walk(graph, follow, |id, edges| {
        let element = &graph[id];
        let is_primitive =
            |name| matches!(element.value(name).map(|it| &it.value), Some(Value::Primitive(_)));
        let leaves = usize::from(is_primitive("schema") || is_primitive("elementSchema"));
        let mut own = Measure { depth: leaves, count: leaves, ..Measure::default() };
        for edge in edges {
            let (child, below) = (&graph[edge.to.value], measures[edge.to.0]);
            own.depth = own.depth.max(below.depth + edge.levels());
            own.count = own.count.saturating_add(below.count).saturating_add(1);
            own.is_faulty |= below.is_faulty;
            if own.array.is_none() && (child.class == Class::Array || below.array.is_some()) {
                let is_hidden = child.class == Class::Array || child.origin != element.origin;
                own.array = if is_hidden { Some(step(graph, edge)) } else { below.array };
            }
            if edge.closes_cycle && child.version < 4 {
                faults.push(cycle(
                    graph,
                    edge,
                    "a schema contains itself",
                    "break the cycle, or use DTDL v4, which allows it",
                ));
                own.is_faulty = true;
            }
        }
        let deepest = element.limits.schema_depth;
        if element.class.is_complex_schema() && own.depth > deepest && !own.is_faulty {
            own.is_faulty = true;
            faults.push(too_deep(element));
        }
        if let (Class::Property, 2, Some(array)) = (element.class, element.version, own.array) {
            faults.push(
                Diagnostic::new(code::ARRAY_IN_PROPERTY, "a DTDL v2 Property cannot hold an Array")
                    .at(element.head())
                    .label(array, "this is or holds an Array")
                    .help("use a Map, or DTDL v3 or later"),
            );
        }
        routes.add(id, own.depth, edges);
        measures[id.0] = own;
    });

    // Every schema on a cycle shares its depth, so one fault for an Interface is enough.
    let refused = graph.ids().filter(|id| measures[id.0].is_faulty);
    let mut reported: HashSet<_> = refused.map(|id| graph[id].partition).collect();
    for id in graph.ids().filter(|&id| graph[id].class.is_complex_schema()) {
        let schema = &graph[id];
        if !reported.contains(&schema.partition) && routes.exceed(id, schema.limits.schema_depth) {
            reported.insert(schema.partition);
            faults.push(too_deep(schema));
        }
    }
    measures
}

fn too_deep(schema: &Element) -> Diagnostic {
    let message =
        format!("schemas are nested more than {} levels deep", schema.limits.schema_depth);
    Diagnostic::new(code::TOO_DEEP, message)
        .at(schema.head())
        .help("flatten it; DTDL v4 allows 8 levels, and limit extensions more")
}

/// What an Interface's contents amount to.
#[derive(Clone, Copy, Default)]
struct Totals {
    /// Without what lies in Components' Interfaces.
    count: usize,
    component: Option<ElementId>,
}

fn check_interfaces(
    graph: &Graph,
    inheritance: &Inheritance,
    measures: &[Measure],
    faults: &mut Vec<Diagnostic>,
) {
    let interfaces: Vec<_> =
        graph.ids().filter(|&id| graph[id].class == Class::Interface).collect();
    let mut own = vec![Totals::default(); graph.elements.len()];
    let mut bytes: Vec<_> = graph.elements.iter().map(|element| element.span.len()).collect();
    for &id in &interfaces {
        for content in graph[id].children("contents") {
            let (totals, measure) = (&mut own[id.0], measures[content.0]);
            let below = if measure.is_faulty { 0 } else { measure.count };
            totals.count = totals.count.saturating_add(below).saturating_add(1);
            if graph[content.value].class == Class::Component {
                totals.component.get_or_insert(content.value);
            }
        }
        if let Some(parent) = graph[id].parent {
            bytes[graph[parent].partition.0] -= graph[id].span.len();
        }
    }
    let mut whole = own.clone();
    for &id in &interfaces {
        whole[id.0] = inheritance.lineage(id).iter().fold(Totals::default(), |sum, base| Totals {
            count: sum.count.saturating_add(own[base.0].count),
            component: sum.component.or(own[base.0].component),
        });
    }
    let mut in_components = vec![0_usize; graph.elements.len()];
    for component in graph.elements.iter().filter(|element| element.class == Class::Component) {
        for schema in component.children("schema") {
            let sum = &mut in_components[component.partition.0];
            *sum = sum.saturating_add(whole[schema.0].count).saturating_add(1);
            if let Some(inner) = whole[schema.0].component {
                faults.push(
                    Diagnostic::new(
                        code::NESTED_COMPONENT,
                        "a Component's Interface cannot have Components",
                    )
                    .at(component.head())
                    .label(graph[inner].head(), "its Interface has this one")
                    .help("move the inner Component out, or use a Relationship"),
                );
            }
        }
    }
    for id in interfaces {
        let lineage = inheritance.lineage(id).iter();
        let count =
            lineage.fold(whole[id.0].count, |sum, base| sum.saturating_add(in_components[base.0]));
        let (limits, head) = (graph[id].limits, graph[id].head());
        if count > limits.element_count {
            faults.push(
                Diagnostic::new(
                    code::TOO_MANY,
                    format!("an Interface expands to more than {} elements", limits.element_count),
                )
                .at(head)
                .help("split the Interface; a schema counts again at each use"),
            );
        }
        if bytes[id.0] > limits.interface_bytes {
            faults.push(
                Diagnostic::new(
                    code::INTERFACE_TOO_LARGE,
                    format!("an Interface's text is {} bytes long", bytes[id.0]),
                )
                .at(head)
                .help(format!(
                    "the limit is {}; move contents to Interfaces that this one extends",
                    limits.interface_bytes
                )),
            );
        }
    }
}
