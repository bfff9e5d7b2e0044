//! Binds members to Properties and identifiers, and reports those that disagree.

use std::collections::HashMap;

use dtdl_model::{Diagnostic, Meta, Model, Schema, Span, Spanned, closest};

use super::members::{Member, Side};
use super::shape::{describe, difference};
use crate::codes;
use crate::options::Selector;
use crate::report::Report;

/// A Property of the resource.
#[derive(Debug)]
pub(super) struct Bindable<'a> {
    /// Its place among all of the Interface's Properties.
    pub(super) index: usize,
    pub(super) name: String,
    pub(super) meta: &'a Meta,
    pub(super) schema: Spanned<Schema>,
    /// The option that makes it part of the resource.
    pub(super) listed_at: proc_macro2::Span,
    pub(super) is_mentioned: bool,
}

#[derive(Debug)]
pub(super) struct Identifier<'a> {
    pub(super) selector: &'a Selector,
    /// Its schema where it was first met.
    pub(super) schema: Option<Spanned<Schema>>,
}

#[derive(Debug)]
pub(super) struct Binder<'a> {
    pub(super) model: &'a Model,
    pub(super) properties: Vec<Bindable<'a>>,
    /// The names of all of the Interface's Properties, listed or not.
    pub(super) all_properties: Vec<String>,
    pub(super) identifiers: Vec<Identifier<'a>>,
    /// The co-types that excuse a member.
    pub(super) exempt: &'a [Selector],
}

/// Where a member stands.
#[derive(Clone, Copy)]
enum Position<'a> {
    Outer,
    /// Beside the member with nested Properties.
    Beside(&'a Meta),
    Nested,
}

/// The option that is blamed for a member's faults, and the Properties that its side has bound.
struct Scope<'r> {
    command: proc_macro2::Span,
    bound: HashMap<usize, Span>,
    report: &'r mut Report,
}

impl<'a> Binder<'a> {
    /// Binds every member of `side`. `command` is the option that lists its Command.
    pub(super) fn bind(
        &mut self,
        side: &mut Side<'a>,
        command: proc_macro2::Span,
        report: &mut Report,
    ) {
        let scope = &mut Scope { command, bound: HashMap::new(), report };
        let holder = side
            .members
            .iter()
            .find(|member| member.nested.as_ref().is_some_and(|(_, fields)| !fields.is_empty()));
        let position = holder.map_or(Position::Outer, |holder| Position::Beside(holder.meta));
        for member in &mut side.members {
            let Some((_, fields)) = &mut member.nested else {
                self.bind_member(member, position, scope);
                continue;
            };
            for field in fields {
                self.bind_member(field, Position::Nested, scope);
            }
            if let Some(selector) = member.excused.or(member.mapped) {
                let fault = Diagnostic::new(
                    codes::BAD_NESTING,
                    format!("`{}` holds nested Properties", member.meta.name()),
                );
                let help = "it can have neither `not_property` nor `property` as well";
                scope.report.option(selector.span, fault.at(member.meta.head()).help(help));
            }
        }
    }

    fn bind_member(
        &mut self,
        member: &mut Member<'a>,
        position: Position<'_>,
        scope: &mut Scope<'_>,
    ) {
        let name = member.meta.name();
        let wanted = member.mapped.map_or(name, |selector| &selector.text);
        let property = self.properties.iter().position(|property| property.name == wanted);
        let identifier =
            self.identifiers.iter().position(|identifier| identifier.selector.text == wanted);
        let blamed =
            member.excused.or(member.mapped).map_or(scope.command, |selector| selector.span);
        let fault = |code, problem: &str| {
            Diagnostic::new(code, format!("`{name}` {problem}")).at(member.meta.head())
        };
        if let Some(property) = property {
            self.properties[property].is_mentioned = true;
        }

        let fault = match (property, identifier, position) {
            (_, _, Position::Nested) if member.excused.is_some() => Some(
                fault(
                    codes::BAD_NESTING,
                    "is among nested Properties and cannot be `not_property`",
                )
                .help("move the Field out, beside the member that holds them"),
            ),
            (Some(property), _, _) if member.excused.is_some() => Some(
                fault(
                    codes::EXCUSED_PROPERTY,
                    "is a Property and cannot be `not_property`",
                )
                .label(
                    self.properties[property].meta.head(),
                    "this is the Property",
                )
                .help(
                    "remove it from `not_property`, or leave the Property out of `properties(..)`",
                ),
            ),
            (None, None, _) if member.mapped.is_some() => {
                let fault = Diagnostic::new(
                    codes::NO_MATCH,
                    format!("the resource has no Property `{wanted}`"),
                );
                let fault = fault
                    .at(member.meta.head())
                    .help("name one of its Properties or identifiers");
                Some(fault.suggest(wanted, self.names()))
            }
            (None, Some(identifier), _) => {
                let first = *self.identifiers[identifier]
                    .schema
                    .get_or_insert(member.schema);
                self.compare(member, first, &format!("the identifier `{wanted}`"))
            }
            (None, None, _) if member.excused.is_some() || self.is_exempt(member) => None,
            (_, _, Position::Beside(holder)) if !self.is_exempt(member) => Some(
                fault(
                    codes::BAD_NESTING,
                    "stands beside nested Properties but is not exempt",
                )
                .label(holder.head(), "this holds them")
                .help(if property.is_some() {
                    "move it into that Object".to_owned()
                } else {
                    format!("add `not_property({name})`")
                }),
            ),
            (None, None, _) if self.all_properties.iter().any(|property| property == name) => Some(
                fault(codes::UNBOUND_MEMBER, "is a Property that `properties(..)` does not list")
                    .help(format!("add it there, or add `not_property({name})`")),
            ),
            (None, None, _) => Some(
                fault(
                    codes::UNBOUND_MEMBER,
                    "is neither a Property nor an identifier",
                )
                .help(self.advise(member)),
            ),
            (Some(property), _, _) => {
                let Bindable { index, schema, .. } = self.properties[property];
                member.property = Some(index);
                match scope.bound.insert(index, member.meta.head()) {
                    Some(first) => Some(
                        fault(
                            codes::BOUND_TWICE,
                            &format!("is a second member for the Property `{wanted}`"),
                        )
                        .label(first, "this is the first")
                        .help("bind one of them to another Property, or rename it"),
                    ),
                    None => self.compare(member, schema, &format!("the Property `{wanted}`")),
                }
            }
        };
        if let Some(fault) = fault {
            scope.report.option(blamed, fault);
        }
    }

    fn is_exempt(&self, member: &Member<'_>) -> bool {
        self.exempt
            .iter()
            .any(|exempt| member.meta.co_types.iter().any(|co_type| co_type.name == exempt.text))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        let identifiers = self.identifiers.iter().map(|identifier| &*identifier.selector.text);
        self.properties.iter().map(|property| &*property.name).chain(identifiers)
    }

    fn compare(
        &self,
        member: &Member<'_>,
        expected: Spanned<Schema>,
        owner: &str,
    ) -> Option<Diagnostic> {
        let difference = difference(self.model, member.schema.value, expected.value)?;
        let [own, other] =
            [member.schema, expected].map(|schema| describe(self.model, schema.value));
        let message = format!(
            "`{}` has the schema {own}, but {owner} has {}{other}",
            member.meta.name(),
            if own == other { "another " } else { "" }
        );
        let fault = Diagnostic::new(codes::SCHEMA_MISMATCH, message).at(member.schema.span);
        Some(
            fault
                .label(expected.span, "it should match this")
                .help(format!("use one schema for both: {difference}")),
        )
    }

    /// What to do about a member that stands for nothing.
    fn advise(&self, member: &Member<'_>) -> String {
        let name = member.meta.name();
        // "ids" is no misspelling of "idList", but they start alike and hold the same.
        let shared_start = |other: &str| {
            name.bytes().zip(other.bytes()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
        };
        let alike = self.properties.iter().filter(|property| shared_start(&property.name) >= 2);
        let fits = |property: &Bindable<'_>| {
            difference(self.model, member.schema.value, property.schema.value).is_none()
        };
        let alike = alike.max_by_key(|property| (fits(property), shared_start(&property.name)));
        match closest(name, self.names()).or(alike.map(|property| &*property.name)) {
            Some(near) => format!(
                "did you mean \"{near}\"? Then rename it or add `property({name} = {near})`; otherwise add `not_property({name})`"
            ),
            None => format!(
                "add `property({name} = ..)` if it stands for a Property, or else `not_property({name})`"
            ),
        }
    }
}
