//! Contents for checking many Interfaces that share bases.
//!
//! The binding's rules look at each element alone, and otherwise only at the first few of a kind.
//! So an Interface's own contents are given in full once for each format, and then only those few.

use std::collections::HashMap;

use dtdl_model::{ContentKind, InterfaceId, Model};

use super::binding::Format;
use super::contents::{Contents, Element};
use super::peers;

#[derive(Debug, Default)]
pub(crate) struct Abridged<'m> {
    met: HashMap<(InterfaceId, Format), Contents<'m>>,
}

impl<'m> Abridged<'m> {
    /// Enough of the contents of `interface` to find the faults that no earlier one has shown.
    pub(crate) fn contents(
        &mut self,
        model: &'m Model,
        interface: InterfaceId,
        format: Format,
    ) -> Contents<'m> {
        let mut all = Contents::default();
        for base in model.lineage(interface) {
            if let Some(met) = self.met.get(&(base, format)) {
                append(&mut all, leading(model, met));
            } else {
                let own = self.own(model, base, format);
                self.met.insert((base, format), leading(model, &own));
                append(&mut all, own);
            }
        }
        all
    }

    fn own(&mut self, model: &'m Model, interface: InterfaceId, format: Format) -> Contents<'m> {
        let mut own = Contents { count: model[interface].contents.len(), ..Contents::default() };
        for &content in &model[interface].contents {
            // The language does not let Components nest, so this recurses once.
            if let ContentKind::Component(item) = &model[content].kind {
                let mut inner = self.contents(model, item.interface.value, format);
                let component = Some(&model[content].meta);
                inner.properties.iter_mut().for_each(|it| it.component = component);
                inner.commands.iter_mut().for_each(|it| it.component = component);
                inner.telemetries.iter_mut().for_each(|it| it.component = component);
                append(&mut own, inner);
            }
            own.push(&model[content], None);
        }
        own
    }
}

fn append<'m>(all: &mut Contents<'m>, more: Contents<'m>) {
    all.properties.extend(more.properties);
    all.commands.extend(more.commands);
    all.telemetries.extend(more.telemetries);
    all.count = all.count.saturating_add(more.count);
}

/// The elements that decide what the topics need, and whether `peers` matters.
fn leading<'m>(model: &'m Model, contents: &Contents<'m>) -> Contents<'m> {
    let Contents { properties, commands, telemetries, count } = contents;
    let deciding = [
        properties.iter().position(|it| it.item.writable),
        properties.iter().position(|it| it.component.is_some()),
        properties.iter().position(|it| peers::takes_fragments(model, it)),
    ];
    let nested = telemetries.iter().position(|it| it.component.is_some());
    Contents {
        properties: first_two_and(properties, &deciding),
        commands: first_two_and(commands, &[]),
        telemetries: first_two_and(telemetries, &[nested]),
        count: *count,
    }
}

fn first_two_and<'m, T>(
    elements: &[Element<'m, T>],
    positions: &[Option<usize>],
) -> Vec<Element<'m, T>> {
    let kept =
        elements.iter().enumerate().filter(|&(at, _)| at < 2 || positions.contains(&Some(at)));
    kept.map(|(_, element)| *element).collect()
}
