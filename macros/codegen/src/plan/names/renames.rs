//! The `rename` option.

use std::collections::HashMap;

use dtdl_model::Diagnostic;
use proc_macro2::Ident;
use syn::ext::IdentExt;

use super::{Case, Target};
use crate::codes;
use crate::options::Assignment;
use crate::options::Lookup;
use crate::report::Report;

/// A Property and its schema's type often share a name, so the new name's case tells which is meant.
#[derive(Debug)]
pub(super) struct Renames<'a> {
    snake: Lookup<'a, &'a Ident>,
    camel: Lookup<'a, &'a Ident>,
}

impl<'a> Renames<'a> {
    pub(super) fn new(items: &'a [Assignment<Ident>]) -> Self {
        let in_case = |case| {
            let items = items.iter().filter(move |item| Case::of(&item.value) == case);
            Lookup::new(items.map(|item| (&item.selector, &item.value)))
        };
        Self { snake: in_case(Case::Snake), camel: in_case(Case::Camel) }
    }

    /// Changes those of a scope's `names` that the user asked to, and tells which they are.
    pub(super) fn apply(
        &mut self,
        names: &mut [String],
        targets: &[Target],
        case: Case,
        reserved: &[&str],
        report: &mut Report,
    ) -> Vec<bool> {
        let lookup = if case == Case::Snake { &mut self.snake } else { &mut self.camel };
        let wishes: Vec<_> =
            targets.iter().map(|target| lookup.one(&target.spellings, report)).collect();
        let renamed: Vec<_> = wishes.iter().map(Option::is_some).collect();
        if !renamed.contains(&true) {
            return renamed;
        }
        // Statics are named in upper case after methods, so snake names must differ beyond case.
        let key = |name: &str| {
            let escaped = super::ident(name, reserved).to_string();
            if case == Case::Snake { escaped.to_uppercase() } else { escaped }
        };
        let kept = names.iter().zip(targets).zip(&wishes).filter(|(_, wish)| wish.is_none());
        let mut owners: HashMap<_, _> =
            kept.map(|((name, target), _)| (key(name), target.span)).collect();

        for ((name, target), wish) in names.iter_mut().zip(targets).zip(wishes) {
            let Some(wish) = wish else { continue };
            let wanted = wish.unraw().to_string();
            let fault = |problem| {
                let fault =
                    Diagnostic::new(codes::NAME_TAKEN, format!("the name `{wanted}` is {problem}"));
                fault.at(target.span).help("choose another name")
            };
            if reserved.contains(&&*wanted) {
                report.option(wish.span(), fault("reserved"));
            } else if let Some(owner) = owners.insert(key(&wanted), target.span) {
                report.option(wish.span(), fault("taken").label(owner, "this has it"));
            } else {
                *name = wanted;
            }
        }
        renamed
    }

    pub(super) fn finish(self, report: &mut Report) {
        let help =
            "write `name = new_name`, `component::name = new_name` or `Type::field = new_name`";
        self.snake.finish("Property, Command, Telemetry or Field", help, report);
        let help = "write `Type = NewName` or `Type::value = NewName`; methods and fields take a name in snake case";
        self.camel.finish("type or Enum value", help, report);
    }
}
