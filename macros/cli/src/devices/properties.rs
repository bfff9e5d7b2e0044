//! `dtdl read` and `dtdl write`.

use clap::Args;
use dtdl::__private::{Gather, Gathered, Part};
use dtdl_codegen::wire::{Action, Operation, Place, Properties, Record};
use serde_json::{Map, Value};

use super::exchange::{Exchange, refused};
use super::names::{self, Class};
use super::session::Session;
use super::value::{Input, argument, print};
use super::{Common, Failure, Target};
use crate::dynamic::{Answer, insert, leak, member};

/// Print a Property of a device, or all of them
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dtdl read oven.json setpoint --id oven-7")]
pub(crate) struct Read {
    #[command(flatten)]
    common: Common,

    /// Its name in the model; component.name for one of a Component
    property: Option<String>,
}

/// Set a Property of a device
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  dtdl write oven.json setpoint 180 --id oven-7
  dtdl write oven.json timers '{\"bread\":35,\"rolls\":null}' --id oven-7")]
pub(crate) struct Write {
    #[command(flatten)]
    common: Common,

    /// Its name in the model; component.name for one of a Component
    property: String,

    /// The value, or the entries to set and remove if it is Fragmented; - is standard input
    #[arg(allow_hyphen_values = true, value_parser = argument)]
    json: String,
}

impl Read {
    pub(super) async fn run(self, session: &Session) -> Result<(), Failure> {
        let target = self.common.target().await?;
        let properties = of(&target)?;
        let index = self.property.map(|name| find(&target, &name)).transpose()?;
        let exchange =
            Exchange::open(session, &self.common.broker, &target, &properties.channel).await?;
        let outcome = match operation(properties, Action::Read, index) {
            Some(operation) => {
                let outcome = exchange.send(operation, Value::Null.into()).await?;
                let errors = properties.read_errors.as_deref();
                let index = index.filter(|_| operation.element.is_none());
                outcome
                    .map(|it| part(it.value.json, Some(&properties.values), index))
                    .map_err(|it| part(it.value.json, errors, index))
            }
            None => read_each(&exchange, &target, properties).await?,
        };
        Ok(print(&outcome.map_err(|error| refused(&error))?)?)
    }
}

/// Reads every Property on its own topic, and puts the values or the errors together.
async fn read_each(
    exchange: &Exchange<'_>,
    target: &Target,
    properties: &'static Properties<'static>,
) -> Result<Result<Value, Value>, Failure> {
    let reads = properties.operations.iter().filter(|it| it.action == Action::Read);
    let parts = reads.map(|it| -> &dyn Part { target.tables.read(it) }).collect::<Vec<_>>().leak();
    let all = leak(Gather { parts, values: Gathered::all::<Answer, Answer>, errors: None });
    let results = match exchange.client.gather(all).await {
        Ok(results) => results,
        Err(error) => return Err(exchange.explain(error).await),
    };
    let (mut values, mut errors) = (Map::new().into(), Value::Null);
    for (field, result) in properties.values.fields.iter().zip(results) {
        let Some(place) = &field.place else { continue };
        match result {
            Ok(answer) => insert(&mut values, place, answer.value.json),
            Err(answer) => insert(&mut errors, place, answer.value.json),
        }
    }
    Ok(if errors.is_null() { Ok(values) } else { Err(errors) })
}

impl Write {
    pub(super) async fn run(self, session: &Session) -> Result<(), Failure> {
        let target = self.common.target().await?;
        let (properties, index) = (of(&target)?, find(&target, &self.property)?);
        let (Some(shape), Some(operation)) =
            (&properties.each[index].written, operation(properties, Action::Write, Some(index)))
        else {
            return Err(Failure::usage(format!("the Property {:?} is read-only", self.property)));
        };
        let mut request =
            Input::of_argument(&self.json, target.tables, shape)?.check(target.tables, shape)?;
        let index = operation.element.is_none().then_some(index);
        if let Some(place) = place(properties.patch.as_deref(), index) {
            let value = request.take();
            insert(&mut request, place, value);
        }
        Exchange::rehearse(&target, operation, &request.clone().into())?;
        let exchange =
            Exchange::open(session, &self.common.broker, &target, &properties.channel).await?;
        match exchange.send(operation, request.into()).await? {
            Ok(_) => Ok(()),
            Err(error) => {
                Err(refused(&part(error.value.json, properties.write_errors.as_deref(), index)))
            }
        }
    }
}

fn of(target: &Target) -> Result<&'static Properties<'static>, Failure> {
    target.wire().properties.as_ref().ok_or_else(|| names::absent(&[Class::Property], ""))
}

fn find(target: &Target, name: &str) -> Result<usize, Failure> {
    names::find(&target.wire().contents, &[Class::Property], name).map(|(_, index)| index)
}

/// The one operation that covers the Property at `index`, or all Properties.
fn operation(
    properties: &'static Properties<'static>,
    action: Action,
    index: Option<usize>,
) -> Option<&'static Operation<'static>> {
    let covers = |it: &&Operation<'_>| it.element.is_none() || it.element == index;
    properties.operations.iter().filter(|it| it.action == action).find(covers)
}

fn place<'a>(record: Option<&'a Record<'_>>, index: Option<usize>) -> Option<&'a Place> {
    record?.fields.iter().find(|field| Some(field.index) == index)?.place.as_ref()
}

/// What `all` has for the Property at `index`, or else the whole of it.
fn part(all: Value, record: Option<&Record<'_>>, index: Option<usize>) -> Value {
    place(record, index).and_then(|place| member(&all, place)).cloned().unwrap_or(all)
}
