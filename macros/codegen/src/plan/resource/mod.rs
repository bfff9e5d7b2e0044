//! The `resource` option: Commands must agree with Properties.

mod binder;
pub(crate) mod convert;
mod members;
mod shape;

use dtdl_model::{ComplexKind, Diagnostic, Model, Span};

use super::contents::{Contents, Element};
use super::properties::Properties;
use super::types::Types;
use crate::codes;
use crate::options::Candidates;
use crate::options::{self, Selector};
use crate::report::Report;
use crate::wire::contents::Carrier;
use binder::{Bindable, Binder, Identifier};
use convert::Conversions;
use members::Side;

/// The Interface as a resource.
pub(crate) struct Resource<'a> {
    pub(crate) model: &'a Model,
    pub(crate) interface: Span,
    pub(crate) contents: &'a Contents<'a>,
    pub(crate) option: &'a options::Resource,
    /// Where the option is written.
    pub(crate) span: proc_macro2::Span,
}

impl<'a> Resource<'a> {
    /// Reports every disagreement, and gives the conversions that the agreement makes possible.
    pub(crate) fn bind(
        &self,
        properties: Option<&Properties>,
        types: &Types<'_>,
        report: &mut Report,
    ) -> Conversions {
        let model = self.model;
        let mut binder = self.binder(report);
        let mut conversions = Conversions::default();
        for (index, options, span) in self.commands(report) {
            let command = &self.contents.commands[index];
            let mut request = command
                .item
                .request
                .as_deref()
                .map(|request| Side::new(model, &request.meta, request.schema));
            let response = command
                .item
                .response
                .as_deref()
                .map(|response| Carrier::of_response(model, response));
            let mut response =
                response.map(|carrier| Side::new(model, carrier.meta, carrier.schema));

            let mut sides: Vec<_> = request.iter_mut().chain(&mut response).collect();
            if let Some(options) = options {
                members::annotate(model, &mut sides, options, command.meta.head(), report);
            }
            for side in sides {
                binder.bind(side, span, report);
            }
            if let Some(properties) = properties.filter(|_| !report.has_errors()) {
                conversions.add(command, request.as_ref(), response.as_ref(), properties, types);
            }
        }
        self.report_unused(&binder, report);
        conversions
    }

    fn binder(&self, report: &mut Report) -> Binder<'a> {
        let all = &self.contents.properties;
        let listed = match &self.option.properties {
            Some(listed) => {
                let found = self.candidates("Property", all).resolve(
                    &listed.0,
                    |selector| selector,
                    report,
                );
                found.into_iter().map(|(index, selector)| (index, selector.span)).collect()
            }
            None => (0..all.len()).map(|index| (index, self.span)).collect::<Vec<_>>(),
        };
        let bindable = |(index, listed_at): (usize, _)| {
            let (property, is_mentioned) = (&all[index], false);
            let schema = Carrier::of_property(self.model, property).schema;
            Bindable {
                index,
                name: property.selector(),
                meta: property.meta,
                schema,
                listed_at,
                is_mentioned,
            }
        };
        let mut properties: Vec<_> = listed.into_iter().map(bindable).collect();

        let mut identifiers = Vec::new();
        for selector in &self.option.identifiers.0 {
            if let Some(position) =
                properties.iter().position(|property| property.name == selector.text)
            {
                let message = format!("the identifier `{}` is also a Property", selector.text);
                let fault = Diagnostic::new(codes::IDENTIFIER_IS_PROPERTY, message)
                    .at(properties[position].meta.head());
                report.option(
                    selector.span,
                    fault.help("remove it from `identifiers`, or list `properties(..)` without it"),
                );
                properties[position].is_mentioned = true;
            } else if identifiers
                .iter()
                .any(|other: &Identifier<'_>| other.selector.text == selector.text)
            {
                report.option(selector.span, options::given_twice(&selector.text));
            } else {
                identifiers.push(Identifier { selector, schema: None });
            }
        }
        Binder {
            model: self.model,
            properties,
            all_properties: all.iter().map(|it| it.selector()).collect(),
            identifiers,
            exempt: &self.option.exempt.0,
        }
    }

    /// The resource's Commands, with what the option says of each and where it names it.
    fn commands(
        &self,
        report: &mut Report,
    ) -> Vec<(usize, Option<&'a options::Members>, proc_macro2::Span)> {
        let all = &self.contents.commands;
        let Some(listed) = &self.option.commands else {
            return (0..all.len()).map(|index| (index, None, self.span)).collect();
        };
        let found =
            self.candidates("Command", all).resolve(&listed.0, |item| &item.selector, report);
        found
            .into_iter()
            .map(|(index, item)| (index, Some(&item.inner.0), item.selector.span))
            .collect()
    }

    fn candidates<T>(&self, kind: &'static str, elements: &[Element<'_, T>]) -> Candidates {
        Candidates::new(
            kind,
            "the Interface",
            self.interface,
            elements.iter().map(|it| it.selector()),
        )
    }

    fn report_unused(&self, binder: &Binder<'_>, report: &mut Report) {
        for property in binder.properties.iter().filter(|property| !property.is_mentioned) {
            let message =
                format!("no Command of the resource mentions the Property `{}`", property.name);
            let help = "add it to a request or a response, or list `properties(..)` without it";
            report.option(
                property.listed_at,
                Diagnostic::new(codes::UNMENTIONED_PROPERTY, message)
                    .at(property.meta.head())
                    .help(help),
            );
        }
        for Identifier { selector: Selector { text, span }, .. } in
            binder.identifiers.iter().filter(|it| it.schema.is_none())
        {
            let fault = Diagnostic::new(
                codes::NO_MATCH,
                format!("no Command of the resource has a member `{text}`"),
            );
            report.option(
                *span,
                fault.at(self.interface).help("name a member, or remove the identifier"),
            );
        }

        let fields = self.model.complexes().flat_map(|(_, schema)| match &schema.kind {
            ComplexKind::Object(object) => &object.fields[..],
            _ => &[],
        });
        let payloads = self
            .contents
            .commands
            .iter()
            .flat_map(|command| [&command.item.request, &command.item.response])
            .flatten();
        let members = fields.map(|field| &field.meta).chain(payloads.map(|payload| &payload.meta));
        let co_types = members.flat_map(|meta| &meta.co_types).map(|co_type| co_type.name.clone());
        Candidates::new("member co-typed", "the model", self.interface, co_types).resolve(
            binder.exempt,
            |selector| selector,
            report,
        );
    }
}
