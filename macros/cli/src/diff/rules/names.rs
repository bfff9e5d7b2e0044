//! What Rust calls differently, where the wire is the same.

use std::sync::Arc;

use dtdl_codegen::wire::Record;
use dtdl_model::{ComplexId, Meta, Span};

use super::contents::{Class, Content};
use super::exchanges::Exchange;
use super::values::Values;
use super::{Comparison, Version};
use crate::diff::codes;
use crate::diff::finding::{Finding, Party};
use crate::diff::pair::Pair;

impl<'m> Comparison<'_, 'm> {
    pub(super) fn module_name(&mut self) {
        let names = self.versions.map(|version| &*version.names.module);
        if let Some(finding) = renamed("the module", names, self.versions.map(Version::head)) {
            let help = format!("update the code, or give the option `name = {}`", names.old);
            self.findings.add([Party::RustCode], finding.help(help));
        }
    }

    /// A content can lose its name to a new one that is spelt almost like it.
    pub(super) fn content_names(&mut self, class: Class) {
        let versions = self.versions;
        for old in versions.old.contents.of(class) {
            if let Some(new) = versions.new.contents.twin(old) {
                self.content_name(Pair { old, new });
            }
        }
    }

    pub(super) fn lone_content_name(&mut self, exchanges: Pair<&Exchange<'_, 'm>>) {
        if let Some(contents) = exchanges.both(Exchange::content) {
            self.content_name(contents);
        }
    }

    fn content_name(&mut self, contents: Pair<&Content<'_>>) {
        let names = self.versions.zip(contents).map(|(Version { names, .. }, content)| {
            let all = [&names.properties, &names.commands, &names.telemetries];
            &*all[content.class as usize][content.index]
        });
        self.rust_name(&contents.old.subject(), names, contents.map(|it| it.meta.head()));
    }

    pub(super) fn type_name(&mut self, values: &Values<'m>, ids: Pair<ComplexId>) {
        let types = self.versions.zip(ids).map(|(version, id)| version.names.types.get(&id));
        if let Some(names) = types.both(|it| Some(&*it?.name)) {
            let subject = format!("the type of {}", values.subject);
            self.rust_name(&subject, names, self.definitions(values));
        }
    }

    /// The Fields or Enum values at `positions` of their schemas.
    pub(super) fn member_name(
        &mut self,
        values: &Values<'m>,
        positions: Pair<usize>,
        metas: Pair<&Meta>,
    ) {
        let names = values.ids().and_then(|ids| {
            let members = self.versions.zip(ids).zip(positions);
            members
                .both(|((version, id), at)| Some(&**version.names.types.get(&id)?.members.get(at)?))
        });
        if let Some(names) = names {
            let subject = format!("`{}` in {}", metas.old.name(), values.subject);
            self.rust_name(&subject, names, metas.map(Meta::head));
        }
    }

    /// These Fields of an Error travel without their names, but its struct has them.
    pub(super) fn header_names(&mut self, values: &Values<'m>, records: Pair<&Arc<Record<'m>>>) {
        for role in ["ErrorCode", "ErrorInfo"] {
            if let Some(fields) = records.both(|it| it.fields.iter().find(|it| it.meta.has(role))) {
                self.member_name(values, fields.map(|it| it.index), fields.map(|it| it.meta));
            }
        }
    }

    fn rust_name(&mut self, subject: &str, names: Pair<&str>, places: Pair<Span>) {
        if let Some(finding) = renamed(subject, names, places) {
            self.findings.add([Party::RustCode], finding);
        }
    }
}

fn renamed(subject: &str, names: Pair<&str>, places: Pair<Span>) -> Option<Finding> {
    let Pair { old, new } = names;
    names.differs().then(|| {
        let message = format!("the Rust name of {subject} was `{old}` and is now `{new}`");
        Finding::new(codes::RUST_NAME, places, message)
    })
}
