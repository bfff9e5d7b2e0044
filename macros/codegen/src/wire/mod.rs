//! What travels: an Interface's topics, operations and payloads, with nothing of Rust in them.
//!
//! Generated code and the `dtdl` command are both made from a [`Wire`].

pub(crate) mod abridged;
pub(crate) mod binding;
mod channel;
mod commands;
pub(crate) mod contents;
pub(crate) mod defaults;
mod examples;
mod limits;
mod operation;
mod order;
pub(crate) mod peers;
mod properties;
mod record;
mod refinements;
mod restrict;
pub(crate) mod rules;
mod shape;
mod telemetry;
mod topic;

use dtdl_model::{Interface, InterfaceId, Model};

pub use binding::Format;
pub use channel::Channel;
pub use commands::Commands;
pub use contents::{Contents, Element};
pub use examples::{Budget, Example, Examples};
pub use limits::Limit;
pub use operation::{Action, Body, Headers, Name, Operation, Reply, Request};
pub use properties::{Properties, Property};
pub use record::{Entry, Field, Key, Layout, Place, Presence, Record};
pub use refinements::{Dependent, Discriminant, Refinements};
pub use shape::{Form, Shape};
pub use telemetry::{Signal, Telemetry};
pub use topic::{COMMAND, Kind, PROPERTY, TELEMETRY};

pub use crate::options::Allowed;
use crate::options::{Options, Peers};
use crate::report::Report;
use binding::Binding;

/// How one Interface travels. It is sound only if making it reported no error.
#[derive(Debug)]
pub struct Wire<'m> {
    /// The model that the schemas are of.
    pub model: &'m Model,
    /// The Interface.
    pub interface: &'m Interface,
    /// The format of every payload.
    pub format: Format,
    /// The Properties, Commands and Telemetry that travel.
    pub contents: Contents<'m>,
    /// Its reads and writes, if it has Properties.
    pub properties: Option<Properties<'m>>,
    /// Its Commands, if it has any.
    pub commands: Option<Commands<'m>>,
    /// Its messages, if it has Telemetry.
    pub telemetry: Option<Telemetry<'m>>,
    /// The table that [`Request::limit`] refers to.
    pub limits: Vec<Limit>,
    /// What the options allow and forbid beyond the schemas.
    pub refinements: Refinements,
    /// The settings that are in force, by the names of the Mqtt extension's members.
    pub(crate) settings: Vec<(&'static str, String)>,
}

impl<'m> Wire<'m> {
    /// It has no refinements yet, since the options for them name Rust types.
    pub(crate) fn new(
        model: &'m Model,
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
        let allowed =
            restrict::allowed(model, &contents.properties, &options.restrict.0, head, report);

        let mut properties = channels.property.map(|channel| {
            let fragments = peers::fragments(options.peers, &binding);
            Properties::new(model, &contents.properties, &allowed, channel, fragments)
        });
        let mut commands = channels
            .command
            .map(|channel| Commands::new(model, &contents.commands, channel, format));
        let telemetry = channels
            .telemetry
            .map(|channel| Telemetry::new(&contents.telemetries, channel, format));
        let limits = if options.enforce_limits.is_present() {
            let writes = properties.iter_mut().flat_map(|it| &mut it.operations);
            let calls = commands.iter_mut().flat_map(|it| &mut it.operations);
            limits::enforce(model, writes.chain(calls).filter_map(|it| it.request.as_mut()))
        } else {
            Vec::new()
        };
        Self {
            model,
            interface,
            format,
            contents,
            properties,
            commands,
            telemetry,
            limits,
            refinements: Refinements::default(),
            settings: binding.settings(),
        }
    }

    /// Every read, write and Command, with the channel that it travels on.
    pub fn operations(&self) -> impl Iterator<Item = (&Channel, &Operation<'m>)> {
        let properties = self.properties.iter().map(|it| (&it.channel, &it.operations));
        let commands = self.commands.iter().map(|it| (&it.channel, &it.operations));
        (properties.chain(commands))
            .flat_map(|(channel, operations)| operations.iter().map(move |it| (channel, it)))
    }
}
