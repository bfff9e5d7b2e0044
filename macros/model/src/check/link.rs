//! Resolves references, and checks that each member may have the elements it has.

use std::collections::HashSet;

use crate::diagnostic::code;
use crate::diagnostic::prose::{a, quote};
use crate::graph::{ElementId, Graph, Origin, Value};
use crate::language::Class;
use crate::language::member::{MemberRule, Target};
use crate::{Diagnostic, MAX_SHOWN, Spanned};

/// Replaces each reference with its element, and drops the values that are faulty. `unresolved`
/// gives the help line for an Interface that is defined nowhere, and `elsewhere` lists the ids in
/// files that are not part of the model.
pub(crate) fn link(
    graph: &mut Graph,
    unresolved: &dyn Fn(&str) -> String,
    elsewhere: &[&str],
    faults: &mut Vec<Diagnostic>,
) {
    let mut linker = Linker { unresolved, elsewhere, faults, suggestions_left: 2 * MAX_SHOWN };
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
    unresolved: &'a dyn Fn(&str) -> String,
    elsewhere: &'a [&'a str],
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
                    let fault = self.undefined(graph, id, target);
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

    fn undefined(&mut self, graph: &Graph, id: &str, target: &Target) -> Diagnostic {
        let help = if target.classes.contains(&Class::Interface) {
            (self.unresolved)(id)
        } else {
            let place = if target.primitives { "under \"schemas\"" } else { "in place" };
            format!("define it {place} in this Interface; only Interfaces are found in other files")
        };
        let mut fault = Diagnostic::new(code::UNRESOLVED, format!("{} is not defined", quote(id)));
        let mut meant = None;
        if self.suggestions_left > 0 {
            self.suggestions_left -= 1;
            let suitable =
                graph.by_id.iter().filter(|&(_, &it)| target.classes.contains(&graph[it].class));
            let elsewhere = self
                .elsewhere
                .iter()
                .copied()
                .filter(|_| target.classes.contains(&Class::Interface));
            meant = crate::closest(id, suitable.map(|(known, _)| known.as_str()).chain(elsewhere));
        }
        fault.help = Some(match meant {
            Some(meant) => format!("did you mean \"{meant}\"? If not: {help}"),
            None => help,
        });
        fault
    }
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
