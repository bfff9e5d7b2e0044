//! Fields co-typed `ErrorCode` and `ErrorInfo`, which travel as headers of a Command's response.

use std::any::TypeId;
use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::reply::ReplyBody;
use crate::format::{Codec, Json};
use crate::protocol::Reply;
use crate::{Coded, Payload, PayloadError, Response, header};

/// An Enum that can be an `ErrorCode`.
pub trait Code: fmt::Display + FromStr<Err: fmt::Display> {}

impl<C: fmt::Display + FromStr<Err: fmt::Display>> Code for C {}

/// An Object that can be an `ErrorInfo`, or `()` where the model has none.
pub trait Info: Serialize + DeserializeOwned + 'static {}

impl<I: Serialize + DeserializeOwned + 'static> Info for I {}

fn attach<C: Code, I: Info>(
    reply: Reply,
    code: Option<C>,
    info: Option<I>,
) -> Result<Reply, PayloadError> {
    let json = info.map(|info| Json::encode(&info)).transpose()?;
    let json = json.map(|json| String::from_utf8_lossy(&json).into_owned());
    match code {
        Some(code) => Ok(reply.with_application_error(code.to_string(), json)),
        None if json.is_some() => {
            Err(PayloadError::new("an ErrorInfo cannot be sent without its ErrorCode"))
        }
        None => Ok(reply),
    }
}

/// A header that does not fit the model is left out: the response is good without it.
fn read<T, C: Code, I: Info>(value: T, response: &Response<Payload>) -> Coded<T, C, I> {
    let code = response.error_code().and_then(|text| readable(header::ERROR_CODE, text.parse()));
    // Details that the model does not describe are there for `Response::error_payload` alone.
    let is_modeled = TypeId::of::<I>() != TypeId::of::<()>();
    let json = response.error_payload().filter(|json| is_modeled && !json.is_empty());
    let info = json.and_then(|json| {
        readable(header::ERROR_PAYLOAD, Json::decode(PhantomData::<Option<I>>, json.as_bytes()))?
    });
    Coded { value, code, info }
}

fn readable<T>(header: &str, parsed: Result<T, impl fmt::Display>) -> Option<T> {
    parsed.inspect_err(|error| tracing::debug!(header, %error, "ignored a header")).ok()
}

/// Adds headers to a successful response.
#[derive(Debug)]
pub struct CodedValue<R>(pub R);

impl<T, E, C: Code, I: Info, R: ReplyBody<T, E>> ReplyBody<Coded<T, C, I>, E> for CodedValue<R> {
    fn encode(&self, result: Result<Coded<T, C, I>, E>) -> Result<Reply, PayloadError> {
        match result {
            Ok(Coded { value, code, info }) => attach(self.0.encode(Ok(value))?, code, info),
            Err(error) => self.0.encode(Err(error)),
        }
    }

    fn decode(
        &self,
        response: &Response<Payload>,
    ) -> Result<Result<Coded<T, C, I>, E>, PayloadError> {
        Ok(self.0.decode(response)?.map(|value| read(value, response)))
    }
}

/// Adds headers to a modelled error whose Object has no Fields for them.
#[derive(Debug)]
pub struct CodedError<R>(pub R);

impl<T, E, C: Code, I: Info, R: ReplyBody<T, E>> ReplyBody<T, Coded<E, C, I>> for CodedError<R> {
    fn encode(&self, result: Result<T, Coded<E, C, I>>) -> Result<Reply, PayloadError> {
        match result {
            Ok(value) => self.0.encode(Ok(value)),
            Err(Coded { value, code, info }) => attach(self.0.encode(Err(value))?, code, info),
        }
    }

    fn decode(
        &self,
        response: &Response<Payload>,
    ) -> Result<Result<T, Coded<E, C, I>>, PayloadError> {
        Ok(self.0.decode(response)?.map_err(|error| read(error, response)))
    }
}

/// An Error Object's fields for the code and, if it has one, for the details.
pub type HeaderFields<'a, C, I> = (&'a mut Option<C>, Option<&'a mut Option<I>>);

/// Stands in [`HeaderFields`] for the details of an Error Object that has none.
pub const NO_INFO: Option<&mut Option<()>> = None;

/// Moves an Error Object's own Fields to and from the headers.
#[derive(Debug)]
pub struct ErrorHeaders<R, E, C, I>(pub R, pub fn(&mut E) -> HeaderFields<'_, C, I>);

impl<T, E, C: Code, I: Info, R: ReplyBody<T, E>> ReplyBody<T, E> for ErrorHeaders<R, E, C, I> {
    fn encode(&self, mut result: Result<T, E>) -> Result<Reply, PayloadError> {
        let fields = result.as_mut().err().map(self.1);
        let (code, info) =
            fields.map_or((None, None), |(code, info)| (code.take(), info.and_then(Option::take)));
        attach(self.0.encode(result)?, code, info)
    }

    fn decode(&self, response: &Response<Payload>) -> Result<Result<T, E>, PayloadError> {
        let mut result = self.0.decode(response)?;
        if let Some((code, info)) = result.as_mut().err().map(self.1) {
            let headers = read((), response);
            *code = headers.code;
            if let Some(info) = info {
                *info = headers.info;
            }
        }
        Ok(result)
    }
}
