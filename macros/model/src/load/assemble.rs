//! One load, stage by stage: read the roots, fetch what they refer to, link, check and lower.

use std::collections::HashSet;

use super::copies::Copies;
use super::files::Files;
use super::library::{Found, Library};
use super::repository::Members;
use super::roots::Roots;
use super::{Input, Loaded, Loader};
use crate::check::{Elsewhere, check, link};
use crate::diagnostic::code;
use crate::graph::{Element, Graph, Origin, Value};
use crate::language::{Class, standard};
use crate::lower::lower;
use crate::model::no_such_interface;
use crate::read::Reader;
use crate::{Diagnostic, Json};

/// Also gives the root files, if they are those of a repository and cannot be one model.
pub(super) fn load(loader: &Loader) -> (Loaded, Option<Members>) {
    let mut assembly = Assembly {
        loader,
        files: Files::new(loader.base.as_deref()),
        library: Library::new(&loader.includes, loader.repository.as_deref()),
        roots: Roots::default(),
        copies: Copies::default(),
        graph: Graph::default(),
        faults: Vec::new(),
    };
    assembly.read_roots();
    assembly.fetch_references();
    assembly.check_wanted();

    let Assembly { mut files, library, roots, mut graph, mut faults, .. } = assembly;
    roots.account(&mut files, &graph, &mut faults);
    let more_pages =
        "the export is one page of a listing; add the others with the option `include`";
    let elsewhere = Elsewhere {
        ids: &library.ids().collect::<Vec<_>>(),
        cause: &|id| library.cause(id, &files).or(roots.next_link.map(|_| more_pages.to_owned())),
        advice: &|id| library.advice(id, &files),
    };
    link(&mut graph, elsewhere, &mut faults);
    check(&graph, &mut faults);
    let reuses_ids = faults.iter().any(|fault| fault.code == code::DUPLICATE_ID);
    let has_all_files = faults.iter().all(|fault| fault.span.is_some());
    let members =
        (reuses_ids && has_all_files).then(|| Members::of(&roots.files, &files)).flatten();
    files.sources.likely_interface = likely_interface(&graph).or(roots.first_id);
    faults.sort_by_key(|fault| fault.span);
    faults.dedup();
    let model = if faults.is_empty() { Ok(lower(&graph)) } else { Err(faults) };
    (Loaded { sources: files.sources, model }, members)
}

/// Ranks the root Interfaces as [`Model::select`](crate::Model::select) does, but always picks one.
fn likely_interface(graph: &Graph) -> Option<String> {
    let mut is_used = vec![false; graph.elements.len()];
    for element in &graph.elements {
        let member = match element.class {
            Class::Interface => "extends",
            Class::Component => "schema",
            _ => continue,
        };
        element.children(member).for_each(|used| is_used[used.0] = true);
    }
    let is_root = |it: &Element| it.class == Class::Interface && it.origin == Origin::Root;
    let is_mqtt = |it: &Element| it.co_types.written.iter().any(|co_type| co_type.name == "Mqtt");
    let roots = || graph.elements.iter().zip(&is_used).filter(|(element, _)| is_root(element));
    let is_only_one = roots().filter(|(element, _)| is_mqtt(element)).count() == 1;
    let (likeliest, _) = roots()
        .min_by_key(|&(it, is_used)| (!(is_only_one && is_mqtt(it)), is_used, !is_mqtt(it)))?;
    Some(likeliest.id.as_ref()?.value.clone())
}

struct Assembly<'a> {
    loader: &'a Loader,
    files: Files,
    library: Library<'a>,
    roots: Roots,
    copies: Copies,
    graph: Graph,
    faults: Vec<Diagnostic>,
}

impl Assembly<'_> {
    fn read_roots(&mut self) {
        let Self { loader, files, roots, copies, graph, faults, .. } = self;
        for json in roots.read(&loader.roots, files, copies, graph, faults) {
            self.read(&json, Origin::Root);
        }
        // A wrong path is a fault even while nothing needs what is there.
        let includes = self.loader.includes.iter().filter_map(|include| match include {
            Input::Path(path) => Some(path),
            Input::Text { .. } => None,
        });
        let paths = includes.chain(&self.loader.repository);
        self.faults.extend(paths.filter_map(|path| self.files.check_exists(path)));
    }

    fn read(&mut self, json: &Json, origin: Origin) {
        let Loader { undefined_extensions, unknown_members, .. } = *self.loader;
        Reader {
            graph: &mut self.graph,
            faults: &mut self.faults,
            undefined_extensions,
            unknown_members,
            origin,
        }
        .top_level(json);
    }

    /// Adds what the elements refer to, and then what that refers to.
    fn fetch_references(&mut self) {
        let mut searched = HashSet::new();
        let mut wanted: Vec<_> = self.loader.wanted.iter().cloned().collect();
        let mut scanned = 0;
        loop {
            for slot in self.graph.elements[scanned..].iter().flat_map(|element| &element.slots) {
                for value in &slot.values {
                    if let Value::Reference(id) = &value.value {
                        wanted.push(id.clone());
                    }
                }
            }
            scanned = self.graph.elements.len();
            if wanted.is_empty() {
                return;
            }
            for id in wanted.drain(..) {
                if !self.is_known(&id) && searched.insert(id.clone()) {
                    self.fetch(id);
                }
            }
        }
    }

    fn is_known(&self, id: &str) -> bool {
        self.graph.by_id.contains_key(id) || self.graph.unreadable.contains(id)
    }

    fn fetch(&mut self, id: String) {
        if let Some(text) = standard::definition(&id) {
            let file = self.files.add("<built-in>".to_owned(), None, text.into_bytes());
            let items = self.files.parse(&file, &mut self.faults).unwrap_or_default().items;
            return items.iter().for_each(|item| self.read(&item.json, Origin::BuiltIn));
        }
        match self.library.take(&id, &mut self.files, &mut self.faults) {
            Found::Item(item) if item.is_exported => {
                if let Some(json) = self.copies.strip(item) {
                    self.read(&json, Origin::Dependency);
                }
            }
            Found::Item(item) => self.read(&item.json, Origin::Dependency),
            Found::Broken => drop(self.graph.unreadable.insert(id)),
            Found::Nothing => {}
        }
    }

    fn check_wanted(&mut self) {
        let Some(id) = &self.loader.wanted else {
            return;
        };
        let (graph, is_interface) = (&self.graph, |class| class == Class::Interface);
        let is_found =
            graph.by_id.get(id).is_some_and(|&element| is_interface(graph[element].class));
        let is_missing_file = self.faults.iter().any(|fault| fault.code == code::UNREADABLE);
        if !is_found && !graph.unreadable.contains(id) && !is_missing_file {
            let loaded =
                graph.by_id.iter().filter(|&(_, &element)| is_interface(graph[element].class));
            let fault = no_such_interface(id, loaded.map(|(id, _)| id.as_str()).collect());
            self.faults.push(match self.library.cause(id, &self.files) {
                Some(cause) => fault.help(cause),
                None => fault.suggest(id, self.library.ids()),
            });
        }
    }
}
