//! Properties, Commands and Telemetry by name, and those that the new version lacks.

use std::collections::{HashMap, HashSet};

use dtdl_codegen::wire::{self, Element};
use dtdl_model::{Meta, Span};

use super::Comparison;
use crate::diff::codes;
use crate::diff::finding::{Finding, Leg};
use crate::diff::pair::{Pair, Writers};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Property,
    Command,
    Telemetry,
}

impl Class {
    pub(super) const ALL: [Self; 3] = [Self::Property, Self::Command, Self::Telemetry];

    pub(super) fn singular(self) -> &'static str {
        ["Property", "Command", "Telemetry"][self as usize]
    }

    pub(super) fn plural(self) -> &'static str {
        ["Properties", "Commands", "Telemetry"][self as usize]
    }

    /// The leg on which its exchanges start.
    pub(super) fn leg(self) -> Leg {
        if self == Self::Telemetry { Leg::Telemetry } else { Leg::Request }
    }
}

/// A Property, Command or Telemetry.
#[derive(Debug)]
pub(super) struct Content<'m> {
    pub(super) class: Class,
    /// Its position among those of its class.
    pub(super) index: usize,
    /// With its Component's in front.
    pub(super) name: String,
    pub(super) meta: &'m Meta,
    pub(super) is_writable: bool,
    component: Option<&'m Meta>,
}

impl Content<'_> {
    pub(super) fn subject(&self) -> String {
        format!("the {} `{}`", self.class.singular(), self.name)
    }
}

/// The contents of one version.
pub(super) struct Catalog<'m> {
    by_class: [Vec<Content<'m>>; 3],
    by_name: HashMap<String, (Class, usize)>,
    /// The same without case and underscores, which is how many names get changed.
    by_letters: HashMap<(Class, String), usize>,
    components: HashSet<&'m str>,
}

impl<'m> Catalog<'m> {
    pub(super) fn new(contents: &wire::Contents<'m>) -> Self {
        let by_class = [
            list(Class::Property, &contents.properties, |property| property.writable),
            list(Class::Command, &contents.commands, |_| false),
            list(Class::Telemetry, &contents.telemetries, |_| false),
        ];
        let all = || by_class.iter().flatten();
        Self {
            by_name: all().map(|it| (it.name.clone(), (it.class, it.index))).collect(),
            by_letters: all().map(|it| ((it.class, letters(&it.name)), it.index)).collect(),
            components: all().filter_map(|it| it.component.map(Meta::name)).collect(),
            by_class,
        }
    }

    pub(super) fn of(&self, class: Class) -> &[Content<'m>] {
        &self.by_class[class as usize]
    }

    /// The content with this name, of any class.
    fn named(&self, name: &str) -> Option<&Content<'m>> {
        self.by_name.get(name).map(|&(class, index)| &self.of(class)[index])
    }

    /// What this version has for a content of the other.
    pub(super) fn twin(&self, content: &Content<'_>) -> Option<&Content<'m>> {
        self.named(&content.name).filter(|twin| twin.class == content.class)
    }

    /// What this version has of the same class, under almost the same name.
    fn respelt(&self, content: &Content<'_>) -> Option<&Content<'m>> {
        let index = self.by_letters.get(&(content.class, letters(&content.name)))?;
        Some(&self.of(content.class)[*index])
    }

    /// The most that this version lacks along with `content`: its whole Component, or just that.
    pub(super) fn lacks(&self, content: &Content<'_>) -> (String, Span) {
        match content.component.filter(|it| !self.components.contains(it.name())) {
            Some(component) => (format!("the Component `{}`", component.name()), component.head()),
            None => (content.subject(), content.meta.head()),
        }
    }
}

fn letters(name: &str) -> String {
    name.to_ascii_lowercase().replace('_', "")
}

fn list<'m, T>(
    class: Class,
    elements: &[Element<'m, T>],
    is_writable: fn(&T) -> bool,
) -> Vec<Content<'m>> {
    let content = |(index, element): (usize, &Element<'m, T>)| Content {
        class,
        index,
        name: element.topic_name(),
        meta: element.meta,
        is_writable: is_writable(element.item),
        component: element.component,
    };
    elements.iter().enumerate().map(content).collect()
}

impl Comparison<'_, '_> {
    /// Reports why an `old` content no longer travels on `leg`, if it is gone or read-only.
    pub(super) fn lost(&mut self, old: &Content<'_>, leg: Leg, writers: Writers) {
        match self.versions.new.contents.twin(old) {
            None => self.gone(old, leg, writers),
            Some(new) if leg == Leg::Write && old.is_writable && !new.is_writable => {
                let places = Pair { old: old.meta, new: new.meta }.map(Meta::head);
                let message = format!("{} is no longer writable", old.subject());
                let finding = Finding::new(codes::READ_ONLY, places, message);
                self.findings.add(leg.bereaved(writers), finding);
            }
            Some(_) => {}
        }
    }

    fn gone(&mut self, old: &Content<'_>, leg: Leg, writers: Writers) {
        let catalogs = self.versions.map(|version| &version.contents);
        let (subject, place) = catalogs.new.lacks(old);
        let respelt = catalogs.new.respelt(old).filter(|new| catalogs.old.twin(new).is_none());
        let in_place = catalogs.new.of(old.class).get(old.index);
        let successor = respelt.or(in_place.filter(|new| catalogs.old.respelt(new).is_none()));
        let is_alone = place == old.meta.head();
        let (change, new) = match (catalogs.new.named(&old.name), successor.filter(|_| is_alone)) {
            (Some(new), _) => (format!("is now a {}", new.class.singular()), new.meta.head()),
            (_, Some(new)) => {
                (format!("is gone, and `{}` is in its place", new.name), new.meta.head())
            }
            _ => ("is gone".to_owned(), self.versions.new.head()),
        };
        // If it was renamed, new peers miss it on the old side too.
        let writers = if successor.is_some() { Writers::BOTH } else { writers };
        let (places, message) = (Pair { old: place, new }, format!("{subject} {change}"));
        self.findings
            .add(leg.bereaved(writers), Finding::new(codes::CONTENT_GONE, places, message));
    }
}
