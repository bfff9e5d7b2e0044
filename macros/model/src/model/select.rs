//! Chooses the Interface to generate code for.

use std::collections::HashSet;

use crate::diagnostic::code;
use crate::diagnostic::prose::{either, quote};
use crate::{ContentKind, Diagnostic, InterfaceId, Model};

impl Model {
    /// The Interface whose `@id` is `id`. Without one: among the root files' Interfaces, the only
    /// one co-typed Mqtt, else the only one that no other uses.
    ///
    /// # Errors
    ///
    /// If there is no such Interface, or several. The fault has no span.
    pub fn select(&self, id: Option<&str>) -> Result<InterfaceId, Diagnostic> {
        if let Some(id) = id {
            let found = self.interfaces().find(|(_, interface)| interface.id == id);
            let known = self.interfaces.iter().map(|interface| interface.id.as_str());
            return found
                .map(|(found, _)| found)
                .ok_or_else(|| no_such_interface(id, known.collect()));
        }
        let roots: Vec<_> =
            self.interfaces().filter(|(_, it)| it.is_root).map(|(id, _)| id).collect();
        let bound: Vec<_> = roots.iter().copied().filter(|&id| self[id].mqtt.is_some()).collect();
        if let [only] = bound[..] {
            return Ok(only);
        }
        let used = self.used_interfaces();
        let unused: Vec<_> = roots.iter().copied().filter(|id| !used.contains(id)).collect();
        match unused[..] {
            [only] => Ok(only),
            _ if roots.is_empty() => {
                Err(Diagnostic::new(code::NO_SUCH_INTERFACE, "the model has no Interface")
                    .help("add one to the file"))
            }
            _ => {
                let candidates = [bound, unused, roots].into_iter().find(|ids| !ids.is_empty());
                let ids = candidates.into_iter().flatten().map(|id| quote(&self[id].id));
                Err(Diagnostic::new(
                    code::SEVERAL_INTERFACES,
                    "the model has several Interfaces to choose from",
                )
                .help(format!("choose one with the option `id`: {}", either(ids))))
            }
        }
    }

    fn used_interfaces(&self) -> HashSet<InterfaceId> {
        let bases = self.interfaces.iter().flat_map(|it| &it.extends).map(|base| base.value);
        let parts = self.contents.iter().filter_map(|content| match &content.kind {
            ContentKind::Component(component) => Some(component.interface.value),
            _ => None,
        });
        bases.chain(parts).collect()
    }
}

pub(crate) fn no_such_interface(id: &str, mut known: Vec<&str>) -> Diagnostic {
    known.sort_unstable();
    known.dedup();
    let help = if known.is_empty() {
        "add its file with the option `include`".to_owned()
    } else {
        format!(
            "use {}, or add its file with the option `include`",
            either(known.iter().copied().map(quote))
        )
    };
    Diagnostic::new(code::NO_SUCH_INTERFACE, format!("no Interface has the id {}", quote(id)))
        .help(help)
        .suggest(id, known)
}
