//! Contents for checking many Interfaces that share bases.
//!
//! The binding's rules look at each element alone, and otherwise only at the first few of a kind.
//! So an Interface's own contents are given in full once for each format, and then only those few.

use std::collections::HashMap;

use dtdl_model::{ContentKind, InterfaceId, Model};

use super::binding::Format;
use super::contents::{Contents, Element};

#[derive(Debug, Default)]
pub(crate) struct Abridged<'m> {
    met: HashMap<(InterfaceId, Format), Contents<'m>>,
}

impl<'m> Abridged<'m> {
    /// Enough of the contents of `interface` to find the faults that no earlier one has shown.
    pub(super) fn contents(
        &mut self,
        model: &'m Model,
        interface: InterfaceId,
        format: Format,
    ) -> Contents<'m> {
        let mut all = Contents::default();
        for base in model.lineage(interface) {
            if let Some(met) = self.met.get(&(base, format)) {
                append(&mut all, leading(met));
            } else {
                let own = self.own(model, base, format);
                self.met.insert((base, format), leading(&own));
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
                append(&mut own, self.contents(model, item.interface.value, format));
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

/// The elements that decide what the topics need.
fn leading<'m>(contents: &Contents<'m>) -> Contents<'m> {
    let Contents { properties, commands, telemetries, count } = contents;
    let writable = properties.iter().find(|property| property.item.writable);
    Contents {
        properties: properties.first().into_iter().chain(writable).map(copy).collect(),
        commands: commands.iter().take(2).map(copy).collect(),
        telemetries: telemetries.iter().take(2).map(copy).collect(),
        count: *count,
    }
}

fn copy<'m, T>(element: &Element<'m, T>) -> Element<'m, T> {
    Element { stem: String::new(), ..*element }
}
