//! Finds the files of a model and takes them through every stage.

mod assemble;
mod copies;
mod decode;
mod exports;
mod files;
mod library;
mod naming;
mod raw;
mod repository;
mod roots;
mod unread;
mod value;

use std::path::PathBuf;

use crate::{Diagnostic, Model, Skipped, Sources, UndefinedExtensions, UnknownMembers};

/// Says where a model is, and loads it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    base: Option<PathBuf>,
    roots: Vec<Input>,
    includes: Vec<Input>,
    repository: Option<PathBuf>,
    undefined_extensions: Option<UndefinedExtensions>,
    unknown_members: UnknownMembers,
    wanted: Option<String>,
}

#[derive(Clone, Debug)]
enum Input {
    Path(PathBuf),
    Text { name: String, text: String },
}

/// The outcome of [`Loader::load`].
#[derive(Clone, Debug)]
pub struct Loaded {
    /// Everything that was read, whether or not the model is valid.
    pub sources: Sources,
    /// The model, or its faults in the order of the files: at least one.
    pub model: Result<Model, Vec<Diagnostic>>,
}

impl Loader {
    /// A loader with no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the folder that relative paths start from. The default is the current directory, and
    /// only then is the path `-` standard input.
    pub fn base(mut self, folder: impl Into<PathBuf>) -> Self {
        self.base = Some(folder.into());
        self
    }

    /// Adds a root file, or every JSON file under a folder. All of it is validated.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.roots.push(Input::Path(path.into()));
        self
    }

    /// Adds a root document from memory. Diagnostics call it `name`.
    pub fn text(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.roots.push(Input::Text { name: name.into(), text: text.into() });
        self
    }

    /// Adds a file or folder in which to look for Interfaces. Only those reached are validated.
    pub fn include(mut self, path: impl Into<PathBuf>) -> Self {
        self.includes.push(Input::Path(path.into()));
        self
    }

    /// Like [`include`](Self::include), for a document in memory.
    pub fn include_text(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.includes.push(Input::Text { name: name.into(), text: text.into() });
        self
    }

    /// Sets a model repository, where `dtmi:com:example:Oven;1` is `dtmi/com/example/oven-1.json`.
    pub fn repository(mut self, folder: impl Into<PathBuf>) -> Self {
        self.repository = Some(folder.into());
        self
    }

    /// Allows or denies undefined extensions. By default only DTDL v2 allows them.
    pub fn undefined_extensions(mut self, policy: UndefinedExtensions) -> Self {
        self.undefined_extensions = Some(policy);
        self
    }

    /// Ignores or denies unknown members. By default they are denied.
    pub fn unknown_members(mut self, policy: UnknownMembers) -> Self {
        self.unknown_members = policy;
        self
    }

    /// Also loads the Interface with this id, from the includes or the repository if need be.
    ///
    /// If it is nowhere, the fault has no span.
    pub fn want(mut self, id: impl Into<String>) -> Self {
        self.wanted = Some(id.into());
        self
    }

    /// Reads and validates the model.
    #[must_use]
    pub fn load(&self) -> Loaded {
        assemble::load(self).0
    }

    /// Like [`load`](Self::load), but takes the files of a model repository one by one if they
    /// cannot be one model, as when the versions of a device share the ids of their elements.
    #[must_use]
    pub fn load_each(&self) -> Vec<Loaded> {
        let (whole, members) = assemble::load(self);
        let Some(members) = members.filter(|members| members.paths.len() > 1) else {
            return vec![whole];
        };
        let repository = self.repository.clone().or(Some(members.repository));
        let shared = Self { roots: Vec::new(), repository, ..self.clone() };
        let mut each: Vec<_> =
            members.paths.into_iter().map(|path| shared.clone().file(path).load()).collect();

        let (skipped, warnings) = (whole.sources.skipped, whole.sources.warnings);
        let copy = |name| Skipped { name, reason: "it is a copy of other files" };
        each[0]
            .sources
            .skipped
            .extend(skipped.into_iter().chain(members.copies.into_iter().map(copy)));
        each[0].sources.warnings.extend(warnings);
        each
    }
}
