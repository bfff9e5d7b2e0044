//! `dtdl call`.

use clap::Args;
use dtdl_codegen::wire::{Body, Format, Headers, Operation, Shape};
use dtdl_model::Field;
use serde_json::Value;

use super::exchange::{Exchange, refused};
use super::names::{self, Class};
use super::session::Session;
use super::value::{Input, argument, example, print};
use super::{Common, Failure, Target, log};
use crate::dynamic::{Answer, Datum, Tables};

/// Run a Command of a device, and print its response
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dtdl call crane.json moveTo '{\"x\":4,\"y\":0}' --id crane-2")]
pub(crate) struct Call {
    /// The content type of the request, in the format custom/0
    #[arg(long, value_name = "TYPE")]
    content_type: Option<String>,

    #[command(flatten)]
    common: Common,

    /// Its name in the model; component.name for one of a Component
    command: String,

    /// The request, unless it has none, has a default or is nullable; - is standard input
    #[arg(allow_hyphen_values = true, value_parser = argument)]
    json: Option<String>,
}

impl Call {
    pub(super) async fn run(self, session: &Session) -> Result<(), Failure> {
        let target = self.common.target().await?;
        let wire = target.wire();
        let (_, index) = names::find(&wire.contents, &[Class::Command], &self.command)?;
        let commands =
            wire.commands.as_ref().ok_or_else(|| names::absent(&[Class::Command], ""))?;
        let operation = &commands.operations[index];
        if self.content_type.is_some() && wire.format != Format::Custom {
            return Err(Failure::usage(
                "--content-type is only for the payload format \"custom/0\"",
            ));
        }
        let json = self.request(&target, operation)?;
        let request = Datum { json, content_type: self.content_type };
        Exchange::rehearse(&target, operation, &request)?;

        let exchange =
            Exchange::open(session, &self.common.broker, &target, &commands.channel).await?;
        match exchange.send(operation, request).await? {
            Ok(answer) => {
                let value = with_headers(target.tables, answer, operation.value_headers);
                Ok(operation.value.iter().try_for_each(|_| print(&value))?)
            }
            Err(answer) => {
                Err(refused(&with_headers(target.tables, answer, operation.error_headers)))
            }
        }
    }

    fn request(&self, target: &Target, operation: &Operation<'static>) -> Result<Value, Failure> {
        let name = &operation.name;
        let Some(request) = &operation.request else {
            return match self.json {
                Some(_) => Err(Failure::usage(format!("the Command {name:?} takes no request"))),
                None => Ok(Value::Null),
            };
        };
        let is_nullable = matches!(request.body, Body::Nullable(_));
        let input = match (&self.json, request.default) {
            (Some(argument), _) => Input::of_argument(argument, target.tables, &request.shape)?,
            (None, Some(default)) => {
                Input::parse("<the model's default>", default.to_string().as_bytes(), None)?
            }
            (None, None) if is_nullable => return Ok(Value::Null),
            (None, None) => {
                let failure = Failure::usage(format!("the Command {name:?} needs a request"));
                let example = example(target.tables, &request.shape);
                let help = example.map(|it| format!("add one as JSON, such as {it}"));
                return Err(help.into_iter().fold(failure, Failure::help));
            }
        };
        if is_nullable && input.value.is_null() {
            return Ok(Value::Null);
        }
        input.check(target.tables, &request.shape)
    }
}

/// The JSON of `answer`. Headers that are no Fields of it go to standard error.
fn with_headers(tables: &Tables, answer: Answer, headers: Option<Headers<'static>>) -> Value {
    let Answer { value: Datum { mut json, content_type }, code, info, .. } = answer;
    if let Some(content_type) = content_type {
        log::note(&format!("content type: {content_type}"));
    }
    if let Some((fields, error)) = headers.filter(|it| it.is_in_error).zip(json.as_object_mut()) {
        let name = |field: &Field| field.meta.name().to_owned();
        error.extend(code.map(|text| (name(fields.code), typed(tables, fields.code, text))));
        error.extend(fields.info.map(name).zip(info));
    } else if let Some(code) = code {
        let info = info.map(|info| format!(", with the details {info}")).unwrap_or_default();
        log::note(&format!("error code: {code}{info}"));
    }
    json
}

/// The header `text` as a number, if it is one of the integer Enum of `field`.
fn typed(tables: &Tables, field: &'static Field, text: String) -> Value {
    let number = text.parse::<i32>().ok();
    let known = number.and_then(|it| tables.check(&Shape::of_field(field), &it.into()).ok());
    known.unwrap_or_else(|| text.into())
}
