//! Model repositories: folders in which an Interface's id gives the path of its file.

use std::fs;
use std::path::{Path, PathBuf};

use super::files::{File, Files};
use super::naming::{Naming, display, in_repository};
use super::raw::scan_ids;
use crate::diagnostic::prose::quote;

/// The file for `id`, or else its expanded copy.
pub(super) fn find(repository: &Path, id: &str, files: &Files) -> Option<PathBuf> {
    let paths = in_repository(id)?.map(|path| repository.join(path));
    paths.into_iter().find(|path| files.resolve(path).is_file())
}

/// What to do if `repository` lacks `id` because it is the wrong folder.
pub(super) fn redirect(repository: &Path, id: &str, files: &Files) -> Option<String> {
    let full = files.resolve(repository);
    if full.join("dtmi").is_dir() {
        return None;
    }
    let named = |folder: &Path| {
        quote(&if folder.as_os_str().is_empty() { ".".to_owned() } else { display(folder) })
    };
    let has_id = |folder: &&Path| find(folder, id, files).is_some();
    if let Some(parent) = repository.ancestors().chain(full.ancestors()).find(has_id) {
        return Some(format!(
            "a repository is the folder that holds \"dtmi\"; give `repository` the parent folder {}",
            named(parent)
        ));
    }
    let children = fs::read_dir(&full).ok()?.flatten().map(|it| repository.join(it.file_name()));
    let child = children.filter(|child| has_id(&child.as_path())).min()?;
    Some(format!(
        "a repository is the folder that holds \"dtmi\"; give `repository` {}",
        named(&child)
    ))
}

/// Files that all lie where one repository would have them.
pub(super) struct Members {
    pub(super) repository: PathBuf,
    /// Without the expanded copies that lie beside their originals.
    pub(super) paths: Vec<PathBuf>,
    pub(super) copies: Vec<String>,
}

impl Members {
    pub(super) fn of(roots: &[File], files: &Files) -> Option<Self> {
        let mut members =
            Self { repository: PathBuf::new(), paths: Vec::new(), copies: Vec::new() };
        for (position, file) in roots.iter().enumerate() {
            let source = &files.sources[file.source];
            let (path, full) = (Path::new(&source.name), source.path.as_deref()?);
            let layout = usize::from(file.naming == Naming::Expanded);
            let mut places = scan_ids(&source.text).filter_map(in_repository);
            let place = places.find(|place| full.ends_with(&place[layout]))?;
            let known = if path.ends_with(&place[layout]) { path } else { full };
            let repository = known.ancestors().nth(place[layout].components().count())?;
            if position > 0 && members.repository != repository {
                return None;
            }
            repository.clone_into(&mut members.repository);
            if file.naming == Naming::Expanded
                && files.resolve(&repository.join(&place[0])).is_file()
            {
                members.copies.push(source.name.clone());
            } else {
                members.paths.push(path.to_owned());
            }
        }
        Some(members)
    }
}
