//! An Interface's contents, each with the stem of its Rust names.

use std::ops::Deref;

use dtdl_model::{Command, Property, Telemetry};

use super::names::{self, Case, Claim, Naming, Target};
use crate::report::Report;
use crate::wire;

#[derive(Debug)]
pub(crate) struct Element<'m, T> {
    wire: wire::Element<'m, T>,
    /// Its name in snake case, unique among its kind and not yet escaped.
    pub(crate) stem: String,
}

impl<'m, T> Deref for Element<'m, T> {
    type Target = wire::Element<'m, T>;

    fn deref(&self) -> &Self::Target {
        &self.wire
    }
}

#[derive(Debug)]
pub(crate) struct Contents<'m> {
    pub(crate) properties: Vec<Element<'m, Property>>,
    pub(crate) commands: Vec<Element<'m, Command>>,
    pub(crate) telemetries: Vec<Element<'m, Telemetry>>,
}

impl<'m> Contents<'m> {
    pub(super) fn new(
        contents: &wire::Contents<'m>,
        naming: &mut Naming<'_>,
        report: &mut Report,
    ) -> Self {
        Self {
            properties: name(&contents.properties, &[], naming, report),
            commands: name(&contents.commands, names::RESERVED_METHODS, naming, report),
            telemetries: name(&contents.telemetries, &[], naming, report),
        }
    }
}

fn name<'m, T>(
    elements: &[wire::Element<'m, T>],
    reserved: &[&str],
    naming: &mut Naming<'_>,
    report: &mut Report,
) -> Vec<Element<'m, T>> {
    let claim = |element: &wire::Element<'_, T>| Claim {
        rank: element.component.is_some().into(),
        ..Claim::plain(Case::Snake.convert(&element.topic_name()))
    };
    let claims: Vec<_> = elements.iter().map(claim).collect();
    let targets: Vec<_> =
        elements.iter().map(|it| Target::new(it.selector(), it.meta.head())).collect();
    let granted = names::allocate(&claims, Case::Snake, &[]);
    let stems = naming.settle(granted, &targets, Case::Snake, reserved, report);
    elements.iter().zip(stems).map(|(&wire, stem)| Element { wire, stem }).collect()
}
