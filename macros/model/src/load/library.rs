//! The includes and the repository: where Interfaces are found when something refers to them.
//!
//! Nothing is read until an id is asked for, and only files that mention it are parsed.

use std::collections::HashMap;
use std::path::Path;

use super::copies::are_same;
use super::exports::Item;
use super::files::{File, Files};
use super::naming::{display, in_repository};
use super::raw::scan_ids;
use super::unread::Unread;
use super::{Input, repository};
use crate::diagnostic::code;
use crate::diagnostic::prose::{either, quote};
use crate::{Diagnostic, Skipped};

pub(super) struct Library<'a> {
    includes: &'a [Input],
    repository: Option<&'a Path>,
    is_indexed: bool,
    books: Vec<Book>,
    /// The books whose text has each `@id`.
    mentions: HashMap<String, Vec<usize>>,
    /// The books in which no `@id` shows. They may be models that are badly broken.
    obscure: Vec<usize>,
}

/// One file, with its top-level elements once it is parsed.
struct Book {
    file: File,
    content: Option<Content>,
}

#[derive(Default)]
struct Content {
    /// Each is taken when it joins the model.
    items: Vec<Option<Item>>,
    holders: HashMap<String, Vec<usize>>,
    /// Faults in the JSON, which count only if the file is needed.
    faults: Vec<Diagnostic>,
    is_broken: bool,
    /// The fault for each id that it lists without a definition.
    undefined: HashMap<String, Diagnostic>,
}

/// The outcome of a search for an id.
pub(super) enum Found {
    Item(Item),
    /// It is in a file that cannot be parsed or only lists it, whose faults are now reported.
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
            obscure: Vec::new(),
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
            && let Some(path) = self.repository.and_then(|it| repository::find(it, id, files))
        {
            // The file is where the id says, so its faults count even if they hide the id.
            let first_new = self.books.len();
            self.shelve(&Input::Path(path), files, faults);
            self.mentions
                .entry(id.to_owned())
                .or_insert_with(|| (first_new..self.books.len()).collect());
        }
        let books = self.mentions.get(id).cloned().unwrap_or_else(|| {
            let may_have = |&book: &usize| files.text(&self.books[book].file).contains(id);
            self.obscure.iter().copied().filter(may_have).collect()
        });
        for &book in &books {
            self.books[book].parse(files);
        }
        if let Some((book, item)) = self.choose(id, &books, &mut files.sources.warnings, faults) {
            let content = self.books[book].parse(files);
            faults.append(&mut content.faults);
            return content.items[item].take().map_or(Found::Nothing, Found::Item);
        }
        let mut found = Found::Nothing;
        for book in books {
            let content = self.books[book].parse(files);
            if let Some(fault) = content.undefined.remove(id) {
                faults.push(fault);
                found = Found::Broken;
            } else if content.is_broken {
                faults.append(&mut content.faults);
                found = Found::Broken;
            }
        }
        found
    }

    fn shelve(&mut self, input: &Input, files: &mut Files, faults: &mut Vec<Diagnostic>) {
        for file in files.open(input, faults) {
            let (number, mut book) = (self.books.len(), Book { file, content: None });
            let text = files.text(&book.file);
            let mut ids: Vec<_> = scan_ids(text).map(str::to_owned).collect();
            // Some serializers escape characters that need no escape.
            if text.contains("\\u0040") || ids.iter().any(|id| id.contains('\\')) {
                ids.extend(book.parse(files).holders.keys().cloned());
            }
            if ids.is_empty() && !files.is_foreign(&book.file) {
                self.obscure.push(number);
            }
            for id in ids {
                let books = self.mentions.entry(id).or_default();
                if books.last() != Some(&number) {
                    books.push(number);
                }
            }
            self.books.push(book);
        }
    }

    /// The book and item that define `id`. A top-level definition wins over nested ones, an
    /// original over what may be a copy, and copies that say the same are harmless.
    fn choose(
        &self,
        id: &str,
        books: &[usize],
        warnings: &mut Vec<Diagnostic>,
        faults: &mut Vec<Diagnostic>,
    ) -> Option<(usize, usize)> {
        let (mut top_level, mut nested) = (Vec::new(), None);
        for &book in books {
            let Book { file, content } = &self.books[book];
            let content = content.as_ref()?;
            for &item in content.holders.get(id).into_iter().flatten() {
                let Some(Item { json, is_exported }) = &content.items[item] else {
                    continue;
                };
                let may_be_copy = *is_exported || file.may_hold_copies();
                match json.get("@id").filter(|own| own.as_str() == Some(id)) {
                    Some(own) => top_level.push((may_be_copy, (book, item), json, own.span)),
                    None => nested = nested.or(Some((book, item))),
                }
            }
        }
        top_level.sort_by_key(|definition| definition.0);
        let Some((&(may_be_copy, place, json, span), others)) = top_level.split_first() else {
            return nested;
        };
        if let Some(other) = others.iter().find(|other| !are_same(other.2, json)) {
            let message = format!("{} has two different definitions", quote(id));
            let (list, fault, label) = if other.0 == may_be_copy {
                (faults, Diagnostic::new(code::DUPLICATE_ID, message), "first defined here")
            } else {
                (
                    warnings,
                    Diagnostic::warning(code::UNUSED_DEFINITION, message),
                    "this one is used",
                )
            };
            let help = "include only one of them, or change one id";
            list.push(fault.at(other.3).label(span, label).help(help));
        }
        Some(place)
    }

    /// Why `id` was not found although it is at hand, and what to do.
    pub(super) fn cause(&self, id: &str, files: &Files) -> Option<String> {
        let unread = files.unread.iter().find(|it| it.ids().iter().any(|known| known == id));
        let redirect = || repository::redirect(self.repository?, id, files);
        unread.map(Unread::advice).or_else(redirect)
    }

    /// Every id seen in the files read so far.
    pub(super) fn ids(&self) -> impl Iterator<Item = &str> {
        self.mentions.keys().map(String::as_str)
    }

    /// Where `id` was looked for, and how to supply it.
    pub(super) fn advice(&self, id: &str, files: &Files) -> String {
        let includes = self.includes.iter().map(|include| match include {
            Input::Path(path) => display(path),
            Input::Text { name, .. } => name.clone(),
        });
        let in_repository = self.repository.zip(in_repository(id));
        let searched =
            includes.chain(in_repository.map(|(folder, [path, _])| display(&folder.join(path))));
        let places = either(
            ["the model's files".to_owned()].into_iter().chain(searched.map(|place| quote(&place))),
        );
        let other = if self.repository.is_some() {
            ""
        } else {
            ", or its model repository with `repository`"
        };
        let unsearched =
            files.unsearched.first().map_or_else(String::new, |Skipped { name, reason }| {
                format!(" ({} was skipped, since {reason})", quote(name))
            });
        format!("it is not in {places}{unsearched}; add its file with the option `include`{other}")
    }
}

impl Book {
    fn parse(&mut self, files: &Files) -> &mut Content {
        self.content.get_or_insert_with(|| {
            let mut content = Content::default();
            let document = files.parse(&self.file, &mut content.faults);
            content.is_broken = document.is_none();
            let document = document.unwrap_or_default();
            content.undefined = document.undefined.into_iter().collect();
            content.items = document.items.into_iter().map(Some).collect();
            for (item, Item { json, .. }) in content.items.iter().flatten().enumerate() {
                json.visit_ids(&mut |id| {
                    content.holders.entry(id.to_owned()).or_default().push(item);
                });
            }
            content
        })
    }
}
