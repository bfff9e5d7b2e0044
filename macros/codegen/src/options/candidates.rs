//! Matches the selectors of an option against the elements of the model.

use std::collections::{BTreeMap, BTreeSet};

use dtdl_model::{Diagnostic, Span};

use crate::codes;
use crate::options::{Selector, given_twice};
use crate::report::Report;

/// The elements that an option's selectors may name, numbered in the order they were added.
#[derive(Debug)]
pub(crate) struct Candidates {
    kind: &'static str,
    extent: Extent,
    count: usize,
    /// The number of the element that each spelling names.
    spellings: BTreeMap<String, usize>,
}

/// Where the elements are, which decides what helps with a selector that names none.
#[derive(Debug)]
enum Extent {
    /// In one owner, which can be shown with what it has.
    Within(&'static str, Span),
    /// All over the model. This says how to name one.
    Anywhere(&'static str),
}

impl Candidates {
    /// Elements of the `owner` at `place`, with one name each.
    pub(crate) fn new(
        kind: &'static str,
        owner: &'static str,
        place: Span,
        names: impl IntoIterator<Item = String>,
    ) -> Self {
        let mut candidates =
            Self { extent: Extent::Within(owner, place), ..Self::anywhere(kind, "") };
        names.into_iter().for_each(|name| candidates.add([name]));
        candidates
    }

    /// No elements yet, of a `kind` that is found all over the model.
    pub(crate) fn anywhere(kind: &'static str, help: &'static str) -> Self {
        Self { kind, extent: Extent::Anywhere(help), count: 0, spellings: BTreeMap::new() }
    }

    /// Adds the element that goes by `spellings`.
    pub(crate) fn add(&mut self, spellings: impl IntoIterator<Item = String>) {
        self.spellings.extend(spellings.into_iter().map(|text| (text, self.count)));
        self.count += 1;
    }

    /// Adds that element and gives the values of its `items`, for a planner that cannot wait until
    /// all elements are known. It must [`find`](Self::find) or [`resolve`](Self::resolve) them later.
    pub(crate) fn meet<T: Copy>(
        &mut self,
        spellings: &[String],
        items: &[(&Selector, T)],
    ) -> Vec<T> {
        if !items.is_empty() {
            self.add(spellings.iter().cloned());
        }
        items.iter().filter(|(it, _)| spellings.contains(&it.text)).map(|it| it.1).collect()
    }

    /// The number of the element that `selector` names. If there is none, that is reported.
    pub(crate) fn find(&self, selector: &Selector, report: &mut Report) -> Option<usize> {
        let found = self.spellings.get(&selector.text).copied();
        if found.is_none() {
            report.option(selector.span, self.no_match(&selector.text));
        }
        found
    }

    /// Each item with the number of the element that it names. Those that name none, or one that an
    /// earlier item did, are reported instead.
    pub(crate) fn resolve<'a, T>(
        &self,
        items: &'a [T],
        selector: fn(&T) -> &Selector,
        report: &mut Report,
    ) -> Vec<(usize, &'a T)> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        for item in items {
            let selector = selector(item);
            match self.find(selector, report) {
                Some(index) if seen.insert(index) => found.push((index, item)),
                Some(_) => report.option(selector.span, given_twice(&selector.text)),
                None => {}
            }
        }
        found
    }

    fn no_match(&self, text: &str) -> Diagnostic {
        let lacks = |owner| {
            Diagnostic::new(codes::NO_MATCH, format!("{owner} has no {} `{text}`", self.kind))
        };
        let fault = match self.extent {
            Extent::Within(owner, place) => lacks(owner).at(place).help(self.listing()),
            Extent::Anywhere(help) => lacks("the model").help(help),
        };
        fault.suggest(text, self.spellings.keys().map(String::as_str))
    }

    fn listing(&self) -> String {
        const SHOWN: usize = 8;
        match self.spellings.keys().take(SHOWN).cloned().collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => "it has none at all; remove this".to_owned(),
            some if self.spellings.len() > SHOWN => format!("it has {some} and more"),
            all => format!("it has {all}"),
        }
    }
}
