//! Matches the selectors of an option against the elements of the model.

use std::collections::{BTreeMap, BTreeSet};

use dtdl_model::{Diagnostic, Span};

use crate::codes;
use crate::options::{Selector, given_twice};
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
        let items =
            items.into_iter().map(|(selector, value)| Item { selector, value, used: false });
        Self { items: items.collect(), known: BTreeSet::new() }
    }

    /// The items for the element that goes by `spellings`.
    pub(crate) fn all(&mut self, spellings: &[String]) -> Vec<(&'a Selector, T)> {
        if self.items.is_empty() {
            return Vec::new();
        }
        self.known.extend(spellings.iter().cloned());
        let found = self.items.iter_mut().filter(|item| spellings.contains(&item.selector.text));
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
            report.option(*span, given_twice(text));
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
            report.option(selector.span, fault.help(help).suggest(&selector.text, known));
        }
    }
}

/// The elements that an option's selectors may name.
#[derive(Debug)]
pub(crate) struct Candidates {
    /// What they are, and what holds them.
    kind: &'static str,
    owner: &'static str,
    place: Span,
    /// The index of the element that each spelling names.
    spellings: BTreeMap<String, usize>,
}

impl Candidates {
    /// Elements with one name each.
    pub(crate) fn new(
        kind: &'static str,
        owner: &'static str,
        place: Span,
        names: impl IntoIterator<Item = String>,
    ) -> Self {
        Self::with_spellings(kind, owner, place, names.into_iter().zip(0..))
    }

    pub(crate) fn with_spellings(
        kind: &'static str,
        owner: &'static str,
        place: Span,
        spellings: impl IntoIterator<Item = (String, usize)>,
    ) -> Self {
        Self { kind, owner, place, spellings: spellings.into_iter().collect() }
    }

    /// Each item with the index of the element that it names. Those that name none, or one that an
    /// earlier item did, are reported instead.
    pub(crate) fn resolve<'a, T>(
        &self,
        items: &'a [T],
        selector: fn(&T) -> &Selector,
        report: &mut Report,
    ) -> Vec<(usize, &'a T)> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        for item in items {
            let Selector { text, span } = selector(item);
            match self.spellings.get(text) {
                Some(&index) if seen.insert(index) => found.push((index, item)),
                Some(_) => report.option(*span, given_twice(text)),
                None => report.option(*span, self.no_match(text)),
            }
        }
        found
    }

    fn no_match(&self, text: &str) -> Diagnostic {
        const SHOWN: usize = 8;
        let names = || self.spellings.keys().map(String::as_str);
        let help = match names().take(SHOWN).collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => "it has none at all; remove this".to_owned(),
            some if self.spellings.len() > SHOWN => format!("it has {some} and more"),
            all => format!("it has {all}"),
        };
        let fault = Diagnostic::new(
            codes::NO_MATCH,
            format!("{} has no {} `{text}`", self.owner, self.kind),
        );
        fault.at(self.place).help(help).suggest(text, names())
    }
}
