//! The `rename` option.

use std::collections::HashMap;

use dtdl_model::Diagnostic;
use proc_macro2::Ident;
use syn::ext::IdentExt;

use super::{Case, Target};
use crate::codes;
use crate::options::{Assignment, Candidates, Selector};
use crate::report::Report;

/// A Property and its schema's type often share a name, so the new name's case tells which is meant.
#[derive(Debug)]
pub(super) struct Renames<'a> {
    snake: Wishes<'a>,
    camel: Wishes<'a>,
}

/// The new names in one case, and the elements met so far that could take one.
#[derive(Debug)]
struct Wishes<'a> {
    items: Vec<(&'a Selector, &'a Ident)>,
    candidates: Candidates,
}

impl<'a> Renames<'a> {
    pub(super) fn new(items: &'a [Assignment<Ident>]) -> Self {
        let in_case = |case, kind, help| {
            let items = items.iter().filter(|item| Case::of(&item.value) == case);
            let items = items.map(|item| (&item.selector, &item.value)).collect();
            Wishes { items, candidates: Candidates::anywhere(kind, help) }
        };
        let help =
            "write `name = new_name`, `component::name = new_name` or `Type::field = new_name`";
        let snake = in_case(Case::Snake, "Property, Command, Telemetry or Field", help);
        let help = "write `Type = NewName` or `Type::value = NewName`; methods and fields take a name in snake case";
        Self { snake, camel: in_case(Case::Camel, "type or Enum value", help) }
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
        let Wishes { items, candidates } =
            if case == Case::Snake { &mut self.snake } else { &mut self.camel };
        let wishes: Vec<_> = targets
            .iter()
            .map(|target| candidates.meet(&target.spellings, items).first().copied())
            .collect();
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
        for Wishes { items, candidates } in [self.snake, self.camel] {
            candidates.resolve(&items, |item| item.0, report);
        }
    }
}
