//! Matches the selectors of an option against the elements of the model.

use std::collections::BTreeSet;

use dtdl_model::Diagnostic;

use crate::codes;
use crate::options::Selector;
use crate::report::Report;

/// The items of one option. Elements ask for theirs; an item that none asked for is a fault.
#[derive(Debug)]
pub(crate) struct Lookup<'a, T> {
    items: Vec<Item<'a, T>>,
    /// Every spelling that would have matched, for "did you mean".
    known: BTreeSet<String>,
}

#[derive(Debug)]
struct Item<'a, T> {
    selector: &'a Selector,
    value: T,
    used: bool,
}

impl<'a, T: Copy> Lookup<'a, T> {
    pub(crate) fn new(items: impl IntoIterator<Item = (&'a Selector, T)>) -> Self {
        let items = items.into_iter().map(|(selector, value)| Item {
            selector,
            value,
            used: false,
        });
        Self {
            items: items.collect(),
            known: BTreeSet::new(),
        }
    }

    /// The items for the element that goes by `spellings`.
    pub(crate) fn all(&mut self, spellings: &[String]) -> Vec<(&'a Selector, T)> {
        if self.items.is_empty() {
            return Vec::new();
        }
        self.known.extend(spellings.iter().cloned());
        let found = self
            .items
            .iter_mut()
            .filter(|item| spellings.contains(&item.selector.text));
        found
            .map(|item| {
                item.used = true;
                (item.selector, item.value)
            })
            .collect()
    }

    /// The element's item, where more than one would contradict each other.
    pub(crate) fn one(&mut self, spellings: &[String], report: &mut Report) -> Option<T> {
        let mut found = self.all(spellings).into_iter();
        let (_, value) = found.next()?;
        for (Selector { text, span }, _) in found {
            let message = format!("`{text}` is given twice");
            report.option(
                *span,
                Diagnostic::new(codes::BAD_OPTION, message).help("remove one of them"),
            );
        }
        Some(value)
    }

    /// Reports the items that matched nothing. `kind` says what they should have named.
    pub(crate) fn finish(self, kind: &str, help: &str, report: &mut Report) {
        for Item { selector, .. } in self.items.iter().filter(|item| !item.used) {
            let fault = Diagnostic::new(
                codes::NO_MATCH,
                format!("the model has no {kind} `{}`", selector.text),
            );
            let known = self.known.iter().map(String::as_str);
            report.option(
                selector.span,
                fault.help(help).suggest(&selector.text, known),
            );
        }
    }
}
