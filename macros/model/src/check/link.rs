//! Resolves references, and checks that each member may have the elements it has.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::code;
use crate::diagnostic::prose::{a, quote};
use crate::graph::{ElementId, Graph, Origin, Value};
use crate::language::Class;
use crate::language::member::{MemberRule, Target};
use crate::{Diagnostic, MAX_SHOWN, Spanned};

/// What is known of the Interfaces that are not part of the model.
#[derive(Clone, Copy)]
pub(crate) struct Elsewhere<'a> {
    /// The ids in other files.
    pub(crate) ids: &'a [&'a str],
    /// The help line for an id that is spelt right and was missed for a known reason.
    pub(crate) cause: &'a dyn Fn(&str) -> Option<String>,
    /// The help line for any other.
    pub(crate) advice: &'a dyn Fn(&str) -> String,
}

/// Replaces each reference with its element, and drops the values that are faulty.
pub(crate) fn link(graph: &mut Graph, elsewhere: Elsewhere<'_>, faults: &mut Vec<Diagnostic>) {
    let mut linker = Linker { elsewhere, faults, suggestions_left: 2 * MAX_SHOWN };
    for holder in graph.ids() {
        for position in 0..graph[holder].slots.len() {
            let slot = &mut graph[holder].slots[position];
            let rule = slot.rule;
            if let Some(target) = rule.kind.target() {
                let mut values = std::mem::take(&mut slot.values);
                values.retain_mut(|value| linker.resolve(graph, holder, (rule, target), value));
                if values.len() > 1 && !matches!(rule.name, "extends" | "schemas") {
                    drop_repeats(&mut values);
                }
                graph[holder].slots[position].values = values;
            }
        }
    }
}

/// An element that is listed again by its id is still one element.
fn drop_repeats(values: &mut Vec<Spanned<Value>>) {
    let mut seen = HashSet::new();
    values.retain(|value| !matches!(value.value, Value::Element(id) if !seen.insert(id)));
}

struct Linker<'a> {
    elsewhere: Elsewhere<'a>,
    faults: &'a mut Vec<Diagnostic>,
    /// Each search for a similar id reads all ids, so only the first few faults get one.
    suggestions_left: usize,
}

impl Linker<'_> {
    /// Whether `value` is worth keeping.
    fn resolve(
        &mut self,
        graph: &Graph,
        holder: ElementId,
        (rule, target): (&MemberRule, &Target),
        value: &mut Spanned<Value>,
    ) -> bool {
        if let Value::Reference(id) = &value.value {
            match graph.by_id.get(id) {
                Some(&element) => value.value = Value::Element(element),
                None if graph.unreadable.contains(id) => return false,
                None => {
                    let fault = self.undefined(graph, holder, id, target);
                    self.faults.push(fault.at(value.span));
                    return false;
                }
            }
        }
        let wrong_class = |found: &str| {
            let message = format!("\"{}\" must be {}, not {found}", rule.name, target.describe());
            Diagnostic::new(code::WRONG_CLASS, message).at(value.span)
        };
        let fault = match value.value {
            Value::Primitive(_) if !target.primitives => Some(
                wrong_class("a primitive schema")
                    .help(format!("write {} here, or the id of one", target.describe())),
            ),
            Value::Element(id) if !target.classes.contains(&graph[id].class) => {
                let help = match graph[id].class {
                    Class::Interface if target.primitives => {
                        "only a Component has an Interface as its schema"
                    }
                    _ => "refer to another element",
                };
                Some(
                    wrong_class(&a(graph[id].class.name()))
                        .label(graph[id].head(), "defined here")
                        .help(help),
                )
            }
            Value::Element(id) => out_of_reach(graph, holder, value.span.holds(id), target),
            _ => None,
        };
        let is_sound = fault.is_none();
        self.faults.extend(fault);
        is_sound
    }

    fn undefined(
        &mut self,
        graph: &Graph,
        holder: ElementId,
        id: &str,
        target: &Target,
    ) -> Diagnostic {
        let fault = Diagnostic::new(code::UNRESOLVED, format!("{} is not defined", quote(id)));
        let is_interface = target.classes.contains(&Class::Interface);
        let help = if is_interface {
            (self.elsewhere.advice)(id)
        } else {
            let place = if target.primitives { "under \"schemas\"" } else { "in place" };
            format!("define it {place} in this Interface; only Interfaces are found in other files")
        };
        if self.suggestions_left == 0 {
            return fault.help(help);
        }
        self.suggestions_left -= 1;
        if is_interface && let Some(cause) = (self.elsewhere.cause)(id) {
            return fault.help(cause);
        }
        let suitable =
            graph.by_id.iter().filter(|&(_, &it)| target.classes.contains(&graph[it].class));
        let elsewhere = self.elsewhere.ids.iter().copied().filter(|_| is_interface);
        let cyclic =
            if is_interface { with_heirs(graph, graph[holder].partition) } else { HashSet::new() };
        let candidates = suitable.map(|(known, _)| known.as_str()).chain(elsewhere);
        let candidates =
            candidates.filter(|&it| graph.by_id.get(it).is_none_or(|it| !cyclic.contains(it)));
        match crate::closest(id, candidates) {
            Some(meant) => fault.help(format!("did you mean \"{meant}\"? If not: {help}")),
            None => fault.help(help),
        }
    }
}

/// `interface` and all that extend it, none of which it could use.
fn with_heirs(graph: &Graph, interface: ElementId) -> HashSet<ElementId> {
    let mut heirs: HashMap<ElementId, Vec<ElementId>> = HashMap::new();
    for heir in graph.ids().filter(|&id| graph[id].class == Class::Interface) {
        for value in graph[heir].slot("extends").iter().flat_map(|slot| &slot.values) {
            let base = match &value.value {
                Value::Element(base) => Some(base),
                Value::Reference(id) => graph.by_id.get(id),
                _ => None,
            };
            if let Some(&base) = base {
                heirs.entry(base).or_default().push(heir);
            }
        }
    }
    let (mut found, mut pending) = (HashSet::new(), vec![interface]);
    while let Some(next) = pending.pop() {
        found.insert(next);
        pending.extend(heirs.remove(&next).unwrap_or_default());
    }
    found
}

fn out_of_reach(
    graph: &Graph,
    holder: ElementId,
    value: Spanned<ElementId>,
    target: &Target,
) -> Option<Diagnostic> {
    let (user, element) = (&graph[holder], &graph[value.value]);
    let is_in_place = value.span == element.span;
    // One written in place differs from its parent only through its own context.
    let span = element.context.filter(|_| is_in_place).unwrap_or(value.span);
    let fault = if element.version > user.version
        || (element.version < user.version && !target.older)
    {
        let (class, other) = (user.class.name(), element.class.name());
        let message = format!(
            "a DTDL v{} {class} cannot use a v{} {other} here",
            user.version, element.version
        );
        Diagnostic::new(code::WRONG_VERSION, message).help("write both in the same DTDL version")
    } else if element.partition != user.partition
        && element.class != Class::Interface
        && element.origin != Origin::BuiltIn
    {
        Diagnostic::new(
            code::OTHER_INTERFACE,
            format!("this {} belongs to another Interface", element.class.name()),
        )
        .help(
            "define a copy with its own id in this Interface; only whole Interfaces can be shared",
        )
    } else {
        return None;
    };
    Some(if is_in_place {
        fault.at(span)
    } else {
        fault.at(span).label(element.head(), "defined here")
    })
}
