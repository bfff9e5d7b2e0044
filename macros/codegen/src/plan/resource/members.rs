//! The members of a Command's request or response, and what the `resource` option says of each.

use dtdl_model::{ComplexKind, Diagnostic, Meta, Model, Schema, Span, Spanned};

use super::shape::describe;
use crate::codes;
use crate::options::Candidates;
use crate::options::{Members, Selector};
use crate::report::Report;

/// A request or a response.
#[derive(Debug)]
pub(super) struct Side<'a> {
    pub(super) schema: Schema,
    /// Whether the members are its Fields, or else it is its own one member.
    pub(super) is_object: bool,
    pub(super) members: Vec<Member<'a>>,
}

#[derive(Debug)]
pub(super) struct Member<'a> {
    pub(super) meta: &'a Meta,
    pub(super) schema: Spanned<Schema>,
    /// The `not_property` that names it.
    pub(super) excused: Option<&'a Selector>,
    /// The right side of the `property(..)` that names it.
    pub(super) mapped: Option<&'a Selector>,
    /// The `nested_properties` that names it, and its Fields.
    pub(super) nested: Option<(&'a Selector, Vec<Member<'a>>)>,
    /// The index of the Property that it stands for, once that is known.
    pub(super) property: Option<usize>,
}

impl<'a> Member<'a> {
    fn new(meta: &'a Meta, schema: Spanned<Schema>) -> Self {
        Self { meta, schema, excused: None, mapped: None, nested: None, property: None }
    }

    fn fields_of(model: &'a Model, schema: Schema) -> Option<Vec<Self>> {
        let Schema::Complex(id) = schema else {
            return None;
        };
        let ComplexKind::Object(object) = &model[id].kind else {
            return None;
        };
        Some(object.fields.iter().map(|field| Self::new(&field.meta, field.schema)).collect())
    }
}

impl<'a> Side<'a> {
    pub(super) fn new(model: &'a Model, payload: &'a Meta, schema: Spanned<Schema>) -> Self {
        let fields = Member::fields_of(model, schema.value);
        Self {
            schema: schema.value,
            is_object: fields.is_some(),
            members: fields.unwrap_or_else(|| vec![Member::new(payload, schema)]),
        }
    }

    /// Visits each member, and each Field of a nested one with the name of its parent.
    fn visit(&mut self, visit: &mut impl FnMut(&mut Member<'a>, Option<&str>)) {
        for member in &mut self.members {
            visit(member, None);
            for inner in member.nested.iter_mut().flat_map(|(_, fields)| fields) {
                visit(inner, Some(member.meta.name()));
            }
        }
    }

    fn nest(&mut self, model: &'a Model, selector: &'a Selector, report: &mut Report) {
        let earlier = self
            .members
            .iter()
            .find(|member| member.nested.is_some())
            .map(|member| member.meta.head());
        let Some(member) =
            self.members.iter_mut().find(|member| member.meta.name() == selector.text)
        else {
            return;
        };
        let fault = |problem: &str| {
            Diagnostic::new(codes::BAD_NESTING, format!("`{}` {problem}", selector.text))
        };
        let fault = match (Member::fields_of(model, member.schema.value), earlier) {
            (Some(fields), None) => return member.nested = Some((selector, fields)),
            (None, _) => {
                let help = format!(
                    "its schema is {}, so bind it as an ordinary member",
                    describe(model, member.schema.value)
                );
                fault("cannot hold nested Properties, since it is no Object")
                    .at(member.schema.span)
                    .help(help)
            }
            (Some(_), Some(first)) => fault("is a second member with nested Properties")
                .at(member.meta.head())
                .label(first, "this is the first")
                .help("keep one, and list the other under `not_property`"),
        };
        report.option(selector.span, fault);
        // It has been reported, and need not be again as a member that is no Property.
        member.nested = Some((selector, Vec::new()));
    }
}

/// Marks the members of a Command's `sides` as `options` says.
pub(super) fn annotate<'a>(
    model: &'a Model,
    sides: &mut [&mut Side<'a>],
    options: &'a Members,
    command: Span,
    report: &mut Report,
) {
    let candidates = |sides: &mut [&mut Side<'a>]| {
        let mut names = Vec::new();
        for side in sides {
            side.visit(&mut |member, parent| {
                names.extend(parent.map(|parent| format!("{parent}::{}", member.meta.name())));
                names.push(member.meta.name().to_owned());
            });
        }
        Candidates::new("member", "the Command", command, names)
    };
    for (_, selector) in
        candidates(sides).resolve(&options.nested_properties.0, |selector| selector, report)
    {
        for side in &mut *sides {
            side.nest(model, selector, report);
        }
    }

    let candidates = candidates(sides);
    let excused = candidates.resolve(&options.not_property.0, |selector| selector, report);
    let mapped = candidates.resolve(&options.property.0, |item| &item.selector, report);
    for side in sides {
        // A plain name means the outer member, if there is one.
        let outer: Vec<_> = side.members.iter().map(|member| member.meta.name()).collect();
        side.visit(&mut |member, parent| {
            let name = member.meta.name();
            let is_meant = |selector: &Selector| match parent {
                Some(parent) if selector.text == format!("{parent}::{name}") => true,
                Some(_) if outer.contains(&name) => false,
                _ => selector.text == name,
            };
            member.excused =
                excused.iter().map(|(_, selector)| *selector).find(|selector| is_meant(selector));
            member.mapped = mapped
                .iter()
                .find(|(_, item)| is_meant(&item.selector))
                .map(|(_, item)| &item.value);
        });
    }
}
