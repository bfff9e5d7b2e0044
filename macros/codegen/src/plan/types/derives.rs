//! The `derive` option.

use std::collections::{BTreeMap, HashSet};

use dtdl_model::ComplexId;
use syn::Path;

use crate::options::{Candidates, Derive, Options, Selector};
use crate::plan::definition::{Definition, ExtraDerive, Form};
use crate::plan::ty::Ty;
use crate::report::Report;

#[derive(Debug)]
pub(super) struct Derives<'a> {
    all: Vec<&'a Path>,
    everywhere: Vec<&'a Path>,
    by_type: Vec<(&'a Selector, &'a [Path])>,
    candidates: Candidates,
    /// A derive needs the same trait of every field, so it is passed on to their types.
    to_pass_on: Vec<(ComplexId, &'a Path)>,
}

impl<'a> Derives<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        let (mut everywhere, mut by_type) = (Vec::new(), Vec::new());
        for item in &options.derive.0 {
            match item {
                Derive::Everywhere(path) => everywhere.push(path),
                Derive::Within(selector, paths) => by_type.push((selector, &**paths)),
            }
        }
        let help = "write `Trait` for every type, or `Type(Trait)` for a generated one";
        Self {
            all: options.derive_paths(),
            everywhere,
            by_type,
            candidates: Candidates::anywhere("type", help),
            to_pass_on: Vec::new(),
        }
    }

    /// Adds what is asked for the type that goes by `spellings`.
    pub(super) fn select(&mut self, spellings: &[String], definition: &mut Definition) {
        let own = self.candidates.meet(spellings, &self.by_type).into_iter().flatten();
        for path in self.everywhere.clone().into_iter().chain(own) {
            self.add(path, definition);
        }
    }

    fn add(&mut self, path: &'a Path, definition: &mut Definition) {
        let number = self.all.iter().take_while(|&&other| other != path).count();
        if definition.derives.iter().all(|present| present.number != number) {
            definition.derives.push(ExtraDerive { number, standard: standard_name(path) });
            let parts = definition.form.parts().into_iter().filter_map(Ty::schema);
            self.to_pass_on.extend(parts.map(|part| (part, path)));
        }
    }

    pub(super) fn finish(
        mut self,
        definitions: &mut BTreeMap<ComplexId, Definition>,
        report: &mut Report,
    ) {
        while let Some((id, path)) = self.to_pass_on.pop() {
            if let Some(definition) = definitions.get_mut(&id) {
                self.add(path, definition);
            }
        }
        for (selector, _) in self.by_type {
            self.candidates.find(selector, report);
        }
    }
}

/// Takes `Default` back from Enums without values, and from the structs that must hold one.
pub(super) fn withhold_default(
    definitions: &mut BTreeMap<ComplexId, Definition>,
    items: &mut [Definition],
) {
    let mut withheld = HashSet::new();
    let take_back = |definition: &mut Definition, withheld: &HashSet<ComplexId>| {
        let lacks_default = |ty: &Ty| ty.unavoidable().is_some_and(|id| withheld.contains(&id));
        let has_none = definition.is_asked_for_default()
            && match &definition.form {
                Form::Enum(body) => body.variants.is_empty(),
                Form::Choice(alternatives) => alternatives.iter().all(|it| lacks_default(&it.ty)),
                form => form.parts().into_iter().any(lacks_default),
            };
        definition.derives.retain(|derive| !(has_none && derive.is_default()));
        has_none
    };
    loop {
        let before = withheld.len();
        for (&id, definition) in definitions.iter_mut() {
            if take_back(definition, &withheld) {
                withheld.insert(id);
            }
        }
        if withheld.len() == before {
            break;
        }
    }
    for item in items {
        take_back(item, &withheld);
    }
}

/// The trait's name, unless the path says that it is not the standard library's or serde's.
fn standard_name(path: &Path) -> Option<String> {
    let (first, last) = (&path.segments.first()?.ident, &path.segments.last()?.ident);
    let is_standard =
        path.segments.len() == 1 || ["core", "serde", "std"].iter().any(|name| first == name);
    is_standard.then(|| last.to_string())
}
