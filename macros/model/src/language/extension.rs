//! How the tables describe a language extension and its co-types.

use std::ops::RangeInclusive;

use super::member::MemberRule;
use super::{Class, EXTENSIONS, core_term};

/// A language extension, in all its versions.
pub(crate) struct Extension {
    /// Its context, without the version.
    pub(crate) context: &'static str,
    /// Each version, with the DTDL versions whose elements it can co-type.
    pub(crate) versions: &'static [(u8, RangeInclusive<u8>)],
    pub(crate) co_types: &'static [&'static [Adjunct]],
    /// Narrows the classes of all its co-types.
    pub(crate) only_on: &'static [Class],
    pub(crate) ids: Ids,
    /// What no `@id` may start with while the extension is active.
    pub(crate) reserves: Option<&'static str>,
}

/// Templates for the DTMIs of an extension's terms, with `{v}`, `{type}` and `{name}` to fill.
pub(crate) struct Ids {
    pub(crate) co_type: &'static str,
    pub(crate) member: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) unit_prefix: &'static str,
    /// The Enum of a family of units, if the extension has those.
    pub(crate) family: Option<&'static str>,
}

/// A co-type.
pub(crate) struct Adjunct {
    pub(crate) name: &'static str,
    pub(crate) on: &'static [Class],
    /// A co-type that makes an element of any class eligible.
    pub(crate) or_beside: Option<&'static str>,
    pub(crate) members: &'static [MemberRule],
    pub(crate) rules: &'static [Rule],
    /// The first and last version of the extension to which this row applies.
    versions: (u8, u8),
    /// Whether it suits elements of earlier DTDL versions than its extension does.
    older: bool,
}

/// A constraint on an element that has a co-type.
pub(crate) enum Rule {
    /// It has this co-type too.
    Needs(&'static str),
    /// It does not have this co-type from this version of its extension.
    Excludes(&'static str, u8),
    /// Its schema has one of these shapes.
    Schema(&'static [Shape]),
    /// Each of its Fields has one of these co-types, as far as the version defines them.
    Fields(&'static [&'static str]),
    /// It is the only such Field of an Object that has one of these co-types.
    RoleIn(&'static [&'static str]),
    /// Another Field of the same Object has this co-type.
    Beside(&'static str),
    /// The sibling named by `annotates` is a Property or Telemetry, and no annotation itself.
    Annotates,
    /// That sibling has the member named by `overrides`, whose values this schema lists, and
    /// nothing else overrides it.
    Overrides,
}

/// A kind of schema.
pub(crate) enum Shape {
    Numeric,
    String,
    Class(Class),
    CoTyped(&'static str),
    /// A built-in schema of DTDL v2, by its term.
    Standard(&'static str),
}

pub(super) const fn adjunct(name: &'static str, on: &'static [Class]) -> Adjunct {
    let versions = (0, u8::MAX);
    Adjunct { name, on, or_beside: None, members: &[], rules: &[], versions, older: false }
}

impl Adjunct {
    pub(super) const fn since(self, version: u8) -> Self {
        Self { versions: (version, self.versions.1), ..self }
    }

    pub(super) const fn until(self, version: u8) -> Self {
        Self { versions: (self.versions.0, version), ..self }
    }

    pub(super) const fn or_older(self) -> Self {
        Self { older: true, ..self }
    }

    pub(super) const fn or_beside(self, co_type: &'static str) -> Self {
        Self { or_beside: Some(co_type), ..self }
    }

    pub(super) const fn members(self, members: &'static [MemberRule]) -> Self {
        Self { members, ..self }
    }

    pub(super) const fn rules(self, rules: &'static [Rule]) -> Self {
        Self { rules, ..self }
    }
}

/// One version of an extension.
#[derive(Clone, Copy)]
pub(crate) struct Edition {
    pub(crate) extension: &'static Extension,
    pub(crate) version: u8,
}

impl Edition {
    /// Every version of every extension that a context can name, oldest first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        EXTENSIONS.iter().flat_map(|&extension| {
            extension.versions.iter().map(move |&(version, _)| Self { extension, version })
        })
    }

    pub(crate) fn context(self) -> String {
        format!("{};{}", self.extension.context, self.version)
    }

    /// The DTDL versions whose elements it can co-type.
    pub(crate) fn dtdl_versions(self) -> impl Iterator<Item = u8> {
        let rows = self.extension.versions.iter().filter(move |row| row.0 == self.version);
        rows.flat_map(|row| row.1.clone())
    }

    pub(crate) fn suits(self, dtdl_version: u8) -> bool {
        self.dtdl_versions().any(|version| version == dtdl_version)
    }

    pub(crate) fn co_types(self) -> impl Iterator<Item = Applied> {
        let rows = self.extension.co_types.iter().copied().flatten();
        rows.filter(move |row| row.versions.0 <= self.version && self.version <= row.versions.1)
            .map(move |adjunct| Applied { adjunct, edition: self })
    }

    /// The co-type that `written`, a term or a DTMI, stands for.
    pub(crate) fn co_type(self, written: &str) -> Option<Applied> {
        let template = self.extension.ids.co_type;
        self.co_types().find(|it| self.is_written(written, template, "", it.adjunct.name))
    }

    /// Whether `written` is the term `name` or the DTMI that `template` gives it.
    pub(crate) fn is_written(self, written: &str, template: &str, owner: &str, name: &str) -> bool {
        written == name
            || (written.starts_with("dtmi:")
                && written.contains(name)
                && written == self.id(template, owner, name))
    }

    pub(crate) fn id(self, template: &str, owner: &str, name: &str) -> String {
        let versioned = template.replace("{v}", &self.version.to_string());
        versioned.replace("{type}", owner).replace("{name}", name)
    }

    /// The id of the Enum that lists a family of units.
    pub(crate) fn family_id(self, family: &str) -> Option<String> {
        Some(self.id(self.extension.ids.family?, "", family))
    }
}

/// A co-type as one version of its extension defines it.
#[derive(Clone, Copy)]
pub(crate) struct Applied {
    pub(crate) adjunct: &'static Adjunct,
    pub(crate) edition: Edition,
}

impl Applied {
    pub(crate) fn name(self) -> &'static str {
        self.adjunct.name
    }

    pub(crate) fn suits(self, dtdl_version: u8) -> bool {
        let mut versions = self.edition.dtdl_versions();
        versions.any(|it| it == dtdl_version || (self.adjunct.older && it > dtdl_version))
    }

    pub(crate) fn classes(self) -> impl Iterator<Item = Class> {
        let allowed = self.edition.extension.only_on;
        self.adjunct.on.iter().copied().filter(|class| allowed.contains(class))
    }

    /// The DTMI of the member called `name`.
    pub(crate) fn member_id(self, name: &str) -> String {
        self.edition.id(self.edition.extension.ids.member, self.name(), name)
    }

    /// The member that `written`, a term or a DTMI, stands for.
    pub(crate) fn member(self, written: &str) -> Option<&'static MemberRule> {
        let template = self.edition.extension.ids.member;
        let is_core = |name| {
            self.edition.dtdl_versions().any(|it| core_term(written, "property", it) == name)
        };
        self.adjunct.members.iter().find(|rule| {
            self.edition.is_written(written, template, self.name(), rule.name)
                || (rule.borrowed && is_core(rule.name))
        })
    }
}
