//! The faults of many Interfaces, without planning each in full.

use dtdl_model::{InterfaceId, Model};

use super::clashes::Clashes;
use crate::options::Options;
use crate::report::Report;
use crate::wire::abridged::Abridged;
use crate::wire::binding::Binding;
use crate::wire::{Refinements, defaults, peers, rules};

/// Checks the Interfaces of one model, without going through a shared base for each of its heirs.
#[derive(Debug, Default)]
pub(crate) struct Checker<'m> {
    abridged: Abridged<'m>,
    clashes: Clashes<'m>,
}

impl<'m> Checker<'m> {
    /// Reports what the macro would about the Interface as the model stands, with every feature on.
    pub(crate) fn check(&mut self, model: &'m Model, id: InterfaceId, report: &mut Report) {
        let binding = Binding::new(&model[id], &Options::default(), true, report);
        let contents = self.abridged.contents(model, id, binding.format);
        let is_too_large = contents.is_too_large();
        let contents = contents.limited(model, id, report);
        if model[id].mqtt.is_some() {
            peers::warn(model, &contents, &binding, report);
        }
        let channels = rules::check(model, &contents, &binding, report);
        defaults::check(model, &contents.commands, &Refinements::default(), binding.format, report);
        if !is_too_large {
            let has_variants = channels.telemetry.is_some_and(|channel| channel.is_separate());
            self.clashes.check(model, id, has_variants, report);
        }
    }
}
