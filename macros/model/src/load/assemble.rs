//! One load, stage by stage: read the roots, fetch what they refer to, link, check and lower.

use std::collections::HashSet;

use super::files::{File, Files, scan_ids};
use super::library::{Found, Library};
use super::{Input, Loaded, Loader};
use crate::check::{check, link};
use crate::diagnostic::code;
use crate::graph::{Element, Graph, Origin, Value};
use crate::language::{Class, standard};
use crate::lower::lower;
use crate::model::no_such_interface;
use crate::read::Reader;
use crate::{Diagnostic, Json};

pub(super) fn load(loader: &Loader) -> Loaded {
    let mut assembly = Assembly {
        loader,
        files: Files::new(loader.base.as_deref()),
        library: Library::new(&loader.includes, loader.repository.as_deref()),
        graph: Graph::default(),
        faults: Vec::new(),
        first_id: None,
    };
    assembly.read_roots();
    assembly.fetch_references();
    assembly.check_wanted();

    let Assembly { mut files, library, mut graph, mut faults, first_id, .. } = assembly;
    link(&mut graph, &|id| library.advice(id), &library.ids().collect::<Vec<_>>(), &mut faults);
    check(&graph, &mut faults);
    files.sources.likely_interface = likely_interface(&graph).or(first_id);
    faults.sort_by_key(|fault| fault.span);
    faults.dedup();
    let model = if faults.is_empty() { Ok(lower(&graph)) } else { Err(faults) };
    Loaded { sources: files.sources, model }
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
    graph: Graph,
    faults: Vec<Diagnostic>,
    /// The first `@id` in the root files' text.
    first_id: Option<String>,
}

impl Assembly<'_> {
    fn read_roots(&mut self) {
        for root in &self.loader.roots {
            if let Input::Path(path) = root {
                self.faults.extend(self.files.check_not_empty(path));
            }
            for file in self.files.open(root, &mut self.faults) {
                if self.first_id.is_none() {
                    self.first_id =
                        scan_ids(&self.files.sources[file.source].text).next().map(str::to_owned);
                }
                self.read_file(&file, Origin::Root);
            }
        }
        // A wrong path is a fault even while nothing needs what is there.
        let includes = self.loader.includes.iter().filter_map(|include| match include {
            Input::Path(path) => Some(path),
            Input::Text { .. } => None,
        });
        let paths = includes.chain(&self.loader.repository);
        self.faults.extend(paths.filter_map(|path| self.files.check_exists(path)));
    }

    fn read_file(&mut self, file: &File, origin: Origin) {
        if let Some(json) = self.files.parse(file, &mut self.faults) {
            for item in json.items() {
                self.read(item, origin);
            }
        } else {
            let ids = scan_ids(&self.files.sources[file.source].text);
            self.graph.unreadable.extend(ids.map(str::to_owned));
        }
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
            return self.read_file(&file, Origin::BuiltIn);
        }
        match self.library.take(&id, &mut self.files, &mut self.faults) {
            Found::Item(json) => self.read(&json, Origin::Dependency),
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
            self.faults.push(fault.suggest(id, self.library.ids()));
        }
    }
}
