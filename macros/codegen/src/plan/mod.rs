//! Decides everything about a binding: names, types, topics and payloads.

mod abridged;
pub(crate) mod binding;
mod cases;
mod clashes;
pub(crate) mod commands;
mod contents;
mod defaults;
pub(crate) mod definition;
pub(crate) mod docs;
mod examples;
pub(crate) mod limits;
mod lookup;
mod names;
pub(crate) mod operation;
mod order;
pub(crate) mod overrides;
mod peers;
pub(crate) mod properties;
pub(crate) mod reflect;
pub(crate) mod resource;
mod restrict;
mod rules;
pub(crate) mod telemetry;
mod topic;
pub(crate) mod ty;
mod types;
pub(crate) mod views;

use std::collections::BTreeMap;

use dtdl_model::{ComplexId, InterfaceId, Model};
use proc_macro2::Ident;

pub(crate) use names::module_name;

use crate::options::{Options, Peers};
use crate::report::Report;
use abridged::Abridged;
use binding::{Binding, Format};
use clashes::Clashes;
use commands::Commands;
use contents::Contents;
use definition::Definition;
use docs::Docs;
use examples::Examples;
use limits::Limit;
use names::Naming;
use overrides::Overrides;
use properties::Properties;
use reflect::Node;
use resource::Resource;
use resource::convert::Conversions;
use telemetry::Telemetry;
use types::Types;
use views::{Offer, View};

/// All that the emitter needs. It is sound only if planning reported no error.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) module: Ident,
    pub(crate) docs: Docs,
    pub(crate) model_id: String,
    pub(crate) format: Format,
    /// The types of the model's schemas.
    pub(crate) schemas: BTreeMap<ComplexId, Definition>,
    /// The types that no schema describes.
    pub(crate) items: Vec<Definition>,
    pub(crate) properties: Option<Properties>,
    pub(crate) overrides: Option<Overrides>,
    pub(crate) commands: Option<Commands>,
    pub(crate) telemetry: Option<Telemetry>,
    pub(crate) limits: Vec<Limit>,
    pub(crate) conversions: Option<Conversions>,
    pub(crate) views: Vec<View>,
    pub(crate) reflection: Option<Vec<Node>>,
}

impl Plan {
    pub(crate) fn new(
        model: &Model,
        id: InterfaceId,
        options: &Options,
        avro: bool,
        report: &mut Report,
    ) -> Self {
        let interface = &model[id];
        let binding = Binding::new(interface, options, avro, report);
        let format = binding.format;
        let mut contents = Contents::new(model, id, report);
        match options.peers {
            Some(Peers::ProtocolCompiler) => peers::leave_out_components(&mut contents, &binding),
            None if interface.mqtt.is_some() => peers::warn(model, &contents, &binding, report),
            _ => {}
        }
        let channels = rules::check(model, &contents, &binding, report);

        let head = interface.meta.head();
        let restrictions =
            restrict::restrictions(model, &contents.properties, &options.restrict.0, head, report);

        let mut naming = Naming::new(options);
        contents.name(&mut naming, report);
        let mut types = Types::new(model, id, &contents, options, format, &mut naming, report);

        let contents = &contents;
        let mut properties = channels.property.map(|channel| {
            let (elements, fragments) =
                (&contents.properties, peers::fragments(options.peers, &binding));
            Properties::new(model, elements, &restrictions, channel, fragments, &mut types, report)
        });
        let mut commands = channels
            .command
            .map(|channel| Commands::new(model, &contents.commands, channel, format, &types));
        let mut telemetry = channels.telemetry.map(|channel| {
            Telemetry::new(&contents.telemetries, channel, format, &mut types, &naming, report)
        });
        naming.finish(report);
        defaults::check(model, &contents.commands, Some(&types), format, report);
        let examples = Examples::new(&types, contents, &interface.id, format);
        examples.add_to(properties.as_mut(), commands.as_mut(), telemetry.as_mut());
        let limits = if options.enforce_limits.is_present() {
            limits::enforce(model, contents, properties.as_mut(), commands.as_mut())
        } else {
            Vec::new()
        };

        let conversions = options.resource.as_ref().map(|option| {
            Resource { model, interface: head, contents, option, span: option.span() }.bind(
                properties.as_ref(),
                &types,
                report,
            )
        });
        let offer = Offer {
            interface: head,
            contents,
            properties: properties.as_ref(),
            commands: commands.as_ref(),
        };
        let views = options
            .view
            .0
            .iter()
            .filter_map(|option| offer.view(option, &mut types, report))
            .collect();
        let overrides = options
            .overrides
            .as_ref()
            .map(|selection| Overrides::new(selection, &contents.properties, head, &types, report));
        let reflection = (options.reflect.is_present() && !report.has_errors()).then(|| {
            let restricted = contents.properties.iter().zip(&restrictions);
            reflect::describe(
                model,
                id,
                &binding.settings(),
                restricted
                    .filter_map(|(property, restriction)| Some((property, (*restriction)?.0))),
            )
        });
        let (schemas, items) = types.finish(options, report);
        Self {
            module: options.name.clone().unwrap_or_else(|| module_name(&interface.id)),
            docs: Docs::new(format!("The Interface `{}`.", interface.id), &interface.meta),
            model_id: interface.id.clone(),
            format,
            schemas,
            items,
            properties,
            overrides,
            commands,
            telemetry,
            limits,
            conversions,
            views,
            reflection,
        }
    }
}

/// Checks the Interfaces of one model, without going through a shared base for each of its heirs.
#[derive(Debug, Default)]
pub(crate) struct Checker<'m> {
    abridged: Abridged<'m>,
    clashes: Clashes<'m>,
}

impl<'m> Checker<'m> {
    /// Reports what the macro would about the Interface as the model stands, with every feature on.
    pub(crate) fn check(&mut self, model: &'m Model, id: InterfaceId, report: &mut Report) {
        let binding = Binding::new(&model[id], &Options::default(), true, report);
        let contents = self.abridged.contents(model, id, binding.format);
        let is_too_large = contents.is_too_large();
        let contents = contents.limited(model, id, report);
        if model[id].mqtt.is_some() {
            peers::warn(model, &contents, &binding, report);
        }
        let channels = rules::check(model, &contents, &binding, report);
        defaults::check(model, &contents.commands, None, binding.format, report);
        if !is_too_large {
            let has_variants = channels.telemetry.is_some_and(|channel| channel.is_separate());
            self.clashes.check(model, id, has_variants, report);
        }
    }
}
