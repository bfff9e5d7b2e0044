//! What Rust calls all that travels: names, types and methods, built on a [`Wire`].

pub(crate) mod channel;
mod checker;
mod clashes;
pub(crate) mod commands;
mod contents;
pub(crate) mod definition;
pub(crate) mod docs;
mod names;
pub(crate) mod omit;
pub(crate) mod operation;
pub(crate) mod overrides;
pub(crate) mod properties;
pub(crate) mod reflect;
pub(crate) mod resource;
mod rust_names;
pub(crate) mod telemetry;
pub(crate) mod ty;
mod types;
pub(crate) mod views;

use std::collections::BTreeMap;

use dtdl_model::{ComplexId, InterfaceId, Model};
use proc_macro2::Ident;

pub(crate) use checker::Checker;
pub(crate) use names::module_name;
pub use rust_names::{RustNames, TypeNames};

use crate::options::Options;
use crate::report::Report;
use crate::wire::{Allowed, Shape, Wire, defaults};
use commands::Commands;
use contents::Contents;
use definition::Definition;
use docs::Docs;
use names::Naming;
use omit::{Item, Kept};
use operation::Methods;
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
pub(crate) struct Plan<'m> {
    pub(crate) wire: Wire<'m>,
    contents: Contents<'m>,
    pub(crate) module: Ident,
    pub(crate) docs: Docs,
    /// The types of the model's schemas.
    pub(crate) schemas: BTreeMap<ComplexId, Definition>,
    /// The types that no schema describes.
    pub(crate) items: Vec<Definition>,
    pub(crate) kept: Kept,
    pub(crate) properties: Option<Properties>,
    pub(crate) overrides: Option<Overrides>,
    pub(crate) commands: Option<Commands>,
    pub(crate) telemetry: Option<Telemetry>,
    pub(crate) conversions: Option<Conversions>,
    pub(crate) views: Vec<View>,
    pub(crate) reflection: Option<Vec<Node>>,
}

impl<'m> Plan<'m> {
    pub(crate) fn new(
        model: &'m Model,
        id: InterfaceId,
        options: &Options,
        avro: bool,
        report: &mut Report,
    ) -> Self {
        let mut wire = Wire::new(model, id, options, avro, report);
        let (interface, format) = (wire.interface, wire.format);
        let head = interface.meta.head();
        let mut naming = Naming::new(options);
        let named = Contents::new(&wire.contents, &mut naming, report);
        let contents = &named;
        let mut types = Types::new(model, id, contents, options, format, &mut naming, report);
        wire.refinements = types.refinements();

        let methods = &Methods::new(&wire);
        let properties = wire.properties.as_ref().map(|it| {
            let restrictions = &options.restrict.0;
            Properties::new(it, &contents.properties, restrictions, methods, &mut types, report)
        });
        let commands =
            wire.commands.as_ref().map(|it| Commands::new(it, &contents.commands, methods, &types));
        let telemetry = wire.telemetry.as_ref().map(|it| {
            Telemetry::new(it, &contents.telemetries, methods, &mut types, &naming, report)
        });
        naming.finish(report);
        defaults::check(model, &wire.contents.commands, &wire.refinements, format, report);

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
        let kept = Kept::new(options, &wire, report);
        let overrides = match &options.overrides {
            Some(chosen) => {
                Some(Overrides::new(chosen, &contents.properties, head, &types, report))
            }
            None => (kept.has(Item::Store) && !kept.has(Item::Maintainer))
                .then(|| Overrides::of_nothing(&types)),
        };
        let reflection = (options.reflect.is_present() && !report.has_errors()).then(|| {
            let each = wire.properties.iter().flat_map(|it| &it.each);
            let restricted = each.filter_map(|property| match property.written {
                Some(Shape::Patch { allowed, .. }) if allowed != Allowed::default() => {
                    Some((&property.element, allowed))
                }
                _ => None,
            });
            reflect::describe(model, id, &wire.settings, restricted)
        });
        let (schemas, items) = types.finish(options, report);
        Self {
            module: options.name.clone().unwrap_or_else(|| module_name(&interface.id)),
            docs: Docs::new(format!("The Interface `{}`.", interface.id), &interface.meta),
            wire,
            contents: named,
            schemas,
            items,
            kept,
            properties,
            overrides,
            commands,
            telemetry,
            conversions,
            views,
            reflection,
        }
    }
}
