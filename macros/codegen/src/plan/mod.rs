//! Decides everything about a binding: names, types, topics and payloads.

pub(crate) mod binding;
pub(crate) mod commands;
mod contents;
pub(crate) mod definition;
pub(crate) mod docs;
mod lookup;
mod names;
pub(crate) mod operation;
mod order;
pub(crate) mod properties;
mod rules;
pub(crate) mod telemetry;
mod topic;
pub(crate) mod ty;
mod types;

use dtdl_model::{InterfaceId, Model};
use proc_macro2::Ident;

pub(crate) use names::module_name;

use crate::options::Options;
use crate::report::Report;
use binding::{Binding, Format};
use commands::Commands;
use contents::Contents;
use definition::Definition;
use docs::Docs;
use names::Renames;
use properties::Properties;
use telemetry::Telemetry;
use types::Types;

/// All that the emitter needs. It is sound only if planning reported no fault.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) module: Ident,
    pub(crate) docs: Docs,
    pub(crate) model_id: String,
    pub(crate) format: Format,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) properties: Option<Properties>,
    pub(crate) commands: Option<Commands>,
    pub(crate) telemetry: Option<Telemetry>,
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
        let mut contents = Contents::new(model, id);
        let channels = rules::check(model, &contents, &binding, report);

        let mut renames = Renames::new(&options.rename.0);
        contents.name(&mut renames, report);
        let mut types = Types::new(model, id, &contents, options, &mut renames, report);
        renames.finish(report);

        let properties = channels
            .property
            .map(|channel| Properties::new(model, &contents.properties, channel, &mut types));
        let commands = channels
            .command
            .map(|channel| Commands::new(model, &contents.commands, channel, format, &types));
        let telemetry = channels
            .telemetry
            .map(|channel| Telemetry::new(&contents.telemetries, channel, format, &mut types));
        Self {
            module: options
                .name
                .clone()
                .unwrap_or_else(|| module_name(&interface.id)),
            docs: Docs::new(
                format!("The Interface `{}`.", interface.id),
                &interface.meta,
            ),
            model_id: interface.id.clone(),
            format,
            definitions: types.finish(options, report),
            properties,
            commands,
            telemetry,
        }
    }
}

/// Reports why the Interface cannot be bound as the model stands, with every feature on.
pub(crate) fn check(model: &Model, id: InterfaceId, report: &mut Report) {
    let binding = Binding::new(&model[id], &Options::default(), true, report);
    rules::check(model, &Contents::new(model, id), &binding, report);
}
