//! The `view` option: clients with only some of the operations.

use std::collections::HashMap;

use dtdl_model::{Diagnostic, Meta, Span};
use proc_macro2::Ident;
use syn::ext::IdentExt;

use super::channel::Channel;
use super::commands::Commands;
use super::contents::{Contents, Element};
use super::definition::{Field, Form, Struct};
use super::docs::Docs;
use super::names::{Case, ident};
use super::operation::Operation;
use super::properties::{Properties, Value};
use super::ty::Ty;
use super::types::Types;
use crate::codes;
use crate::options::Candidates;
use crate::options::{self, Selection, Selector};
use crate::report::Report;
use crate::wire::Action;

#[derive(Debug)]
pub(crate) struct View {
    pub(crate) name: Ident,
    /// The constructor's, after the connection.
    pub(crate) parameters: Vec<Ident>,
    pub(crate) consumer: Option<Part>,
    pub(crate) invoker: Option<Part>,
}

/// What a view keeps of one full client.
#[derive(Debug)]
pub(crate) struct Part {
    /// The tokens of its topic, each with the view's parameter for it.
    pub(crate) arguments: Vec<(String, Ident)>,
    pub(crate) grants: Vec<Grant>,
}

#[derive(Debug)]
pub(crate) struct Grant {
    pub(crate) operation: Operation,
    /// The view's own type in place of `Properties` or `Patch`, and its fields.
    pub(crate) narrowed: Option<(Ty, Vec<Ident>)>,
}

/// What a view can be granted.
pub(crate) struct Offer<'a> {
    pub(crate) interface: Span,
    pub(crate) contents: &'a Contents<'a>,
    pub(crate) properties: Option<&'a Properties>,
    pub(crate) commands: Option<&'a Commands>,
}

impl Offer<'_> {
    pub(crate) fn view(
        &self,
        option: &options::View,
        types: &mut Types<'_>,
        report: &mut Report,
    ) -> Option<View> {
        let (selector, grants) = (&option.selector, &option.inner.0);
        if let Some((problem, help)) = malformation(option) {
            let fault = Diagnostic::new(
                codes::BAD_OPTION,
                format!("the view `{}` {problem}", selector.text),
            );
            report.option(selector.span, fault.at(self.interface).help(help));
            return None;
        }

        let Contents { properties, commands, .. } = self.contents;
        let readable = self.select("Property", properties, |_| true, grants.read.as_ref(), report);
        let writable = self.select(
            "writable Property",
            properties,
            |it| it.writable,
            grants.write.as_ref(),
            report,
        );
        let invocable = self.select("Command", commands, |_| true, grants.invoke.as_ref(), report);
        types.claim(&selector.text, selector.span, self.interface, report);

        let consumer = self.properties.map(|all| {
            (
                &all.channel,
                property_grants(all, &readable, &writable, selector, self.interface, types, report),
            )
        });
        let invoker = self.commands.map(|all| {
            let grant =
                |&index: &usize| Grant { operation: all.operations[index].clone(), narrowed: None };
            (&all.channel, invocable.iter().map(grant).collect::<Vec<_>>())
        });
        let mut parameters = Parameters::default();
        let [consumer, invoker] = [consumer, invoker].map(|part| {
            let (channel, grants) = part.filter(|(_, grants)| !grants.is_empty())?;
            Some(Part { arguments: parameters.take(channel), grants })
        });
        let granted_commands = invocable.iter().map(|&index| commands[index].meta);
        check_methods(
            selector,
            consumer.as_ref(),
            invoker.iter().flat_map(|part| &part.grants).zip(granted_commands),
            report,
        );
        Some(View {
            name: ident(&selector.text, &[]),
            parameters: parameters.all,
            consumer,
            invoker,
        })
    }

    /// The indices of the `elements` that `selection` grants. Only `eligible` ones can be.
    fn select<T>(
        &self,
        kind: &'static str,
        elements: &[Element<'_, T>],
        eligible: fn(&T) -> bool,
        selection: Option<&Selection>,
        report: &mut Report,
    ) -> Vec<usize> {
        let Some(selection) = selection else {
            return Vec::new();
        };
        let Some(listed) = &selection.listed else {
            let all: Vec<_> =
                (0..elements.len()).filter(|&index| eligible(elements[index].item)).collect();
            if all.is_empty() {
                let fault =
                    Diagnostic::new(codes::NOT_GRANTABLE, format!("the Interface has no {kind}"));
                report.option(selection.span, fault.at(self.interface).help("remove this grant"));
            }
            return all;
        };
        let class = kind.trim_start_matches("writable ");
        let candidates = Candidates::new(
            class,
            "the Interface",
            self.interface,
            elements.iter().map(|it| it.selector()),
        );
        let mut granted = Vec::new();
        for (index, selector) in candidates.resolve(listed, |selector| selector, report) {
            if eligible(elements[index].item) {
                granted.push(index);
            } else {
                let fault = Diagnostic::new(
                    codes::NOT_GRANTABLE,
                    format!("`{}` is read-only", selector.text),
                );
                let help = "grant `read` instead, or add \"writable\": true to the Property";
                report.option(selector.span, fault.at(elements[index].meta.head()).help(help));
            }
        }
        granted.sort_unstable();
        granted
    }
}

/// What is wrong with a view whatever the model, and what to do about it.
fn malformation(option: &options::View) -> Option<(&'static str, String)> {
    let (name, grants) = (&option.selector.text, &option.inner.0);
    let is_type_name = name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric());

    if !is_type_name {
        Some(("does not have a type's name", format!("call it `{}`", Case::Camel.convert(name))))
    } else if [&grants.read, &grants.write, &grants.invoke].into_iter().all(Option::is_none) {
        Some(("is granted nothing", "add `read`, `write(..)` or `invoke(..)`".to_owned()))
    } else {
        None
    }
}

fn property_grants(
    all: &Properties,
    readable: &[usize],
    writable: &[usize],
    view: &Selector,
    interface: Span,
    types: &mut Types<'_>,
    report: &mut Report,
) -> Vec<Grant> {
    let mut grants = Vec::new();
    for (operation, index) in &all.operations {
        let is_read = matches!(operation.action, Action::Read);
        let granted = if is_read { readable } else { writable };
        if index.map_or(granted.is_empty(), |index| granted.binary_search(&index).is_err()) {
            continue;
        }
        let mut narrow = |suffix: &str, summary: &str, field: fn(&Value) -> Option<&Field>| {
            let fields: Vec<_> =
                granted.iter().filter_map(|&index| field(&all.values[index])).cloned().collect();
            let names = fields.iter().map(|field| field.name.clone()).collect();
            let name = format!("{}{suffix}", view.text);
            types.claim(&name, view.span, interface, report);
            let docs = Docs::plain(format!("{summary} [`{}`].", view.text));
            (types.define(&name, docs, Form::Struct(Struct::aggregate(fields, None))), names)
        };
        let narrowed = match index {
            Some(_) => None,
            None if !is_read => {
                Some(narrow("Patch", "A write to some of the Properties granted to", |value| {
                    value.written.as_ref()
                }))
            }
            None if granted.len() == all.values.len() => None,
            None => {
                Some(narrow("Properties", "The values of the Properties granted to", |value| {
                    Some(&value.read)
                }))
            }
        };
        grants.push(Grant { operation: operation.clone(), narrowed });
    }
    grants
}

/// The constructor's parameters. A token that both topics have is asked for once, and so is the
/// peer, be it the Maintainer or the Executor.
#[derive(Default)]
struct Parameters {
    all: Vec<Ident>,
    by_token: HashMap<String, Ident>,
}

impl Parameters {
    fn take(&mut self, channel: &Channel) -> Vec<(String, Ident)> {
        let take = |(token, wanted): &(String, Ident)| {
            let key = if token.contains(':') { token } else { "the peer" };
            let parameter = self.by_token.entry(key.to_owned()).or_insert_with(|| {
                let mut parameter = wanted.clone();
                while self.all.contains(&parameter) {
                    parameter = ident(&format!("other_{}", parameter.unraw()), &[]);
                }
                self.all.push(parameter.clone());
                parameter
            });
            (token.clone(), parameter.clone())
        };
        channel.arguments.iter().map(take).collect()
    }
}

/// A view has the methods of two clients, so a Command can meet a Property's method here.
fn check_methods<'a>(
    view: &Selector,
    consumer: Option<&Part>,
    commands: impl Iterator<Item = (&'a Grant, &'a Meta)>,
    report: &mut Report,
) {
    let others = consumer.map_or(&[][..], |part| &part.grants);
    for (Grant { operation: Operation { method, .. }, .. }, command) in commands {
        if method == "acl" || others.iter().any(|other| other.operation.method == *method) {
            let fault = Diagnostic::new(
                codes::NAME_TAKEN,
                format!("the view `{}` would have two methods `{method}`", view.text),
            );
            let help = format!("add `rename({} = another_name)`", command.name());
            report.option(view.span, fault.at(command.head()).help(help));
        }
    }
}
