//! The model's own files: which of them count, and which Interfaces in them.

use super::Input;
use super::copies::Copies;
use super::exports::Document;
use super::files::{File, Files};
use super::naming::Naming;
use super::raw::scan_ids;
use crate::diagnostic::code;
use crate::diagnostic::prose::quote;
use crate::graph::Graph;
use crate::{Diagnostic, Json, Skipped, Span};

#[derive(Default)]
pub(super) struct Roots {
    /// The files that are part of the model.
    pub(super) files: Vec<File>,
    /// The first `@id` in their text.
    pub(super) first_id: Option<String>,
    /// The link of a page of a listing whose last page is not here.
    pub(super) next_link: Option<Span>,
    /// How many of [`Files::unread`] are in their folders.
    unread: usize,
    /// Whether one is a plain model, if only an empty array.
    has_plain: bool,
}

impl Roots {
    /// Reads `inputs`, and gives their top-level elements without copies.
    pub(super) fn read(
        &mut self,
        inputs: &[Input],
        files: &mut Files,
        copies: &mut Copies,
        graph: &mut Graph,
        faults: &mut Vec<Diagnostic>,
    ) -> Vec<Json> {
        let (mut items, mut next_links) = (Vec::new(), Vec::new());
        for input in inputs {
            if let Input::Path(path) = input {
                faults.extend(files.check_not_empty(path));
            }
            for file in files.open(input, faults) {
                let Some(document) = self.parse(&file, files, graph, faults) else {
                    continue;
                };
                self.has_plain |= !document.is_export;
                next_links.extend(document.next_links);
                for (id, fault) in document.undefined {
                    graph.unreadable.insert(id);
                    faults.push(fault);
                }
                let may_be_copy = file.may_hold_copies();
                items.extend(
                    document.items.into_iter().map(|it| (may_be_copy || it.is_exported, it)),
                );
                self.files.push(file);
            }
        }
        self.unread = files.unread.len();
        let unsearched = files.unsearched.iter();
        let unsearched: Vec<_> = unsearched
            .filter(|it| !files.has_read(&files.resolve(it.name.as_ref())))
            .cloned()
            .collect();
        files.sources.skipped.extend(unsearched);
        self.next_link =
            next_links.into_iter().collect::<Option<Vec<_>>>().and_then(|mut it| it.pop());

        if items.iter().any(|(may_be_copy, _)| *may_be_copy) {
            items
                .iter()
                .filter(|(may_be_copy, _)| !may_be_copy)
                .for_each(|(_, it)| copies.note(it));
        }
        let items = items.into_iter();
        items
            .filter_map(
                |(may_be_copy, it)| if may_be_copy { copies.strip(it) } else { Some(it.json) },
            )
            .collect()
    }

    /// What the file holds, unless it is no part of the model.
    fn parse(
        &mut self,
        file: &File,
        files: &mut Files,
        graph: &mut Graph,
        faults: &mut Vec<Diagnostic>,
    ) -> Option<Document> {
        let reason = if files.is_foreign(file) {
            "it has no DTDL"
        } else {
            let ids = || scan_ids(files.text(file)).map(str::to_owned);
            self.first_id = self.first_id.take().or_else(|| ids().next());
            match files.parse(file, faults) {
                Some(document) if is_index(file, &document) => "it describes a model repository",
                Some(document) => return Some(document),
                None => {
                    graph.unreadable.extend(ids());
                    return Some(Document::default());
                }
            }
        };
        let name = files.sources[file.source].name.clone();
        files.sources.skipped.push(Skipped { name, reason });
        None
    }

    /// Says what the model's files hold that is not in `graph`.
    pub(super) fn account(&self, files: &mut Files, graph: &Graph, faults: &mut Vec<Diagnostic>) {
        let (mut warnings, mut notes) = (Vec::new(), Vec::new());
        for unread in files.unread[..self.unread].iter().filter(|it| !files.has_read(it.full())) {
            match unread.ids().iter().find(|&id| !graph.by_id.contains_key(id)) {
                Some(id) => warnings.push(unread.warning(id)),
                None => notes.extend(unread.note()),
            }
        }
        warnings.extend(self.next_link.map(|link| {
            Diagnostic::warning(
                code::PARTIAL_EXPORT,
                "the listing goes on in a page that is not here",
            )
            .at(link)
            .help("fetch every page, and put them in one folder")
        }));
        files.sources.warnings.extend(warnings);
        files.sources.skipped.extend(notes);

        if graph.elements.is_empty() && faults.is_empty() && !self.has_plain {
            let help = match files.sources.skipped.first() {
                Some(first) => {
                    format!("{} was skipped, since {}", quote(&first.name), first.reason)
                }
                None if self.files.is_empty() => {
                    "name a model's file, or a folder that holds some".to_owned()
                }
                None => "the export is empty; make one that includes the models".to_owned(),
            };
            faults.push(Diagnostic::new(code::NOT_DTDL, "the files hold no DTDL model").help(help));
        }
    }
}

fn is_index(file: &File, document: &Document) -> bool {
    file.naming == Naming::Index
        && !document.is_export
        && document.undefined.is_empty()
        && !document.items.iter().any(|item| item.json.has_keyword())
}
