//! The includes and the repository: where Interfaces are found when something refers to them.
//!
//! Nothing is read until an id is asked for, and only files that mention it are parsed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::Input;
use super::files::{File, Files, display, scan_ids};
use crate::diagnostic::code;
use crate::diagnostic::prose::{either, quote};
use crate::{Diagnostic, Json, JsonKind};

pub(super) struct Library<'a> {
    includes: &'a [Input],
    repository: Option<&'a Path>,
    is_indexed: bool,
    books: Vec<Book>,
    /// The books whose text has each `@id`.
    mentions: HashMap<String, Vec<usize>>,
}

/// One file, with its top-level elements once it is parsed.
struct Book {
    file: File,
    content: Option<Content>,
}

#[derive(Default)]
struct Content {
    /// Each is taken when it joins the model.
    items: Vec<Option<Json>>,
    holders: HashMap<String, Vec<usize>>,
    /// Faults in the JSON, which count only if the file is needed.
    faults: Vec<Diagnostic>,
    is_broken: bool,
}

/// The outcome of a search for an id.
pub(super) enum Found {
    Item(Json),
    /// It is in a file that cannot be parsed, whose faults are now reported.
    Broken,
    Nothing,
}

impl<'a> Library<'a> {
    pub(super) fn new(includes: &'a [Input], repository: Option<&'a Path>) -> Self {
        Self {
            includes,
            repository,
            is_indexed: false,
            books: Vec::new(),
            mentions: HashMap::new(),
        }
    }

    /// Takes out the top-level element that defines `id`, in itself or further down.
    pub(super) fn take(
        &mut self,
        id: &str,
        files: &mut Files,
        faults: &mut Vec<Diagnostic>,
    ) -> Found {
        if !std::mem::replace(&mut self.is_indexed, true) {
            for include in self.includes {
                self.shelve(include, files, faults);
            }
        }
        if !self.mentions.contains_key(id)
            && let Some(path) =
                self.repository_path(id).filter(|path| files.resolve(path).is_file())
        {
            // The file is where the id says, so its faults count even if they hide the id.
            let first_new = self.books.len();
            self.shelve(&Input::Path(path), files, faults);
            self.mentions
                .entry(id.to_owned())
                .or_insert_with(|| (first_new..self.books.len()).collect());
        }
        let books = self.mentions.get(id).cloned().unwrap_or_default();
        for &book in &books {
            self.books[book].parse(files);
        }
        if let Some((book, item)) = self.choose(id, &books, faults) {
            let content = self.books[book].parse(files);
            faults.append(&mut content.faults);
            return content.items[item].take().map_or(Found::Nothing, Found::Item);
        }
        let mut found = Found::Nothing;
        for book in books {
            let content = self.books[book].parse(files);
            if content.is_broken {
                faults.append(&mut content.faults);
                found = Found::Broken;
            }
        }
        found
    }

    fn shelve(&mut self, input: &Input, files: &mut Files, faults: &mut Vec<Diagnostic>) {
        for file in files.open(input, faults) {
            let book = self.books.len();
            for id in scan_ids(&files.sources[file.source].text) {
                let books = self.mentions.entry(id.to_owned()).or_default();
                if books.last() != Some(&book) {
                    books.push(book);
                }
            }
            self.books.push(Book { file, content: None });
        }
    }

    /// The book and item that define `id`. A top-level definition wins over nested ones, and
    /// identical copies are harmless.
    fn choose(
        &self,
        id: &str,
        books: &[usize],
        faults: &mut Vec<Diagnostic>,
    ) -> Option<(usize, usize)> {
        let (mut top_level, mut nested) = (Vec::new(), None);
        for &book in books {
            let content = self.books[book].content.as_ref()?;
            for &item in content.holders.get(id).into_iter().flatten() {
                let Some(json) = &content.items[item] else {
                    continue;
                };
                match json.get("@id").filter(|own| own.as_str() == Some(id)) {
                    Some(own) => top_level.push(((book, item), json, own.span)),
                    None => nested = nested.or(Some((book, item))),
                }
            }
        }
        let Some((&(place, json, span), others)) = top_level.split_first() else {
            return nested;
        };
        if let Some(other) = others.iter().find(|other| other.1.to_string() != json.to_string()) {
            faults.push(
                Diagnostic::new(
                    code::DUPLICATE_ID,
                    format!("{} has two different definitions", quote(id)),
                )
                .at(other.2)
                .label(span, "first defined here")
                .help("include only one of them, or change one id"),
            );
        }
        Some(place)
    }

    fn repository_path(&self, id: &str) -> Option<PathBuf> {
        // Only a valid id is sure to stay inside the repository.
        crate::language::syntax::check_dtmi(id, crate::language::LATEST).ok()?;
        let relative = id.to_ascii_lowercase().replace(':', "/").replace(';', "-");
        Some(self.repository?.join(relative + ".json"))
    }

    /// Every id seen in the files read so far.
    pub(super) fn ids(&self) -> impl Iterator<Item = &str> {
        self.mentions.keys().map(String::as_str)
    }

    /// Where `id` was looked for, and how to supply it.
    pub(super) fn advice(&self, id: &str) -> String {
        let includes = self.includes.iter().map(|include| match include {
            Input::Path(path) => display(path),
            Input::Text { name, .. } => name.clone(),
        });
        let searched = includes.chain(self.repository_path(id).map(|path| display(&path)));
        let places = either(
            ["the model's files".to_owned()].into_iter().chain(searched.map(|place| quote(&place))),
        );
        let other = if self.repository.is_some() {
            ""
        } else {
            ", or its model repository with `repository`"
        };
        format!("it is not in {places}; add its file with the option `include`{other}")
    }
}

impl Book {
    fn parse(&mut self, files: &Files) -> &mut Content {
        self.content.get_or_insert_with(|| {
            let mut content = Content::default();
            let json = files.parse(&self.file, &mut content.faults);
            content.is_broken = json.is_none();
            content.items = match json {
                Some(Json { kind: JsonKind::Array(items), .. }) => {
                    items.into_iter().map(Some).collect()
                }
                other => vec![other],
            };
            for (item, json) in content.items.iter().flatten().enumerate() {
                json.visit_ids(&mut |id| {
                    content.holders.entry(id.to_owned()).or_default().push(item);
                });
            }
            content
        })
    }
}
