//! The methods of Commands.

use dtdl_model::{Command, Field};

use super::channel::Channel;
use super::contents::Element;
use super::docs::Docs;
use super::names::{Case, RESERVED_METHODS, ident};
use super::operation::{Headers, Methods, Operation, Signature};
use super::ty::Ty;
use super::types::Types;
use crate::wire::{self, Body, Shape};

#[derive(Debug)]
pub(crate) struct Commands {
    pub(crate) channel: Channel,
    pub(crate) operations: Vec<Operation>,
}

impl Commands {
    pub(super) fn new(
        wire: &wire::Commands<'_>,
        elements: &[Element<'_, Command>],
        methods: &Methods<'_>,
        types: &Types<'_>,
    ) -> Self {
        let operations = wire.operations.iter().zip(elements).map(|(operation, command)| {
            methods.operation(&wire.channel, operation, signature(operation, command, types))
        });
        Self { channel: Channel::new(&wire.channel), operations: operations.collect() }
    }
}

fn signature(
    operation: &wire::Operation<'_>,
    command: &Element<'_, Command>,
    types: &Types<'_>,
) -> Signature {
    let request = operation.request.as_ref();
    let mut docs = Docs::new(format!("The Command `{}`.", operation.name), command.meta);
    let shapes = [request.map(|it| &it.shape), operation.value.as_ref()];
    for (prefix, shape) in ["For the request. ", "For the response. "].into_iter().zip(shapes) {
        if let Some((holder, schema)) = shape.and_then(Shape::modeled) {
            docs = docs.measured(prefix, holder).with_map_values(types.model, schema.value);
        }
    }
    let parameter = request.zip(command.item.request.as_ref()).map(|(request, payload)| {
        let is_nullable = matches!(request.body, Body::Nullable(_));
        let name = ident(&Case::Snake.convert(payload.meta.name()), &["context"]);
        (name, types.of_payload(&request.shape).optional_if(is_nullable))
    });
    let value = operation.value.as_ref().map_or(Ty::Unit, |shape| {
        types.of_payload(shape).optional_if(operation.reply.is_nullable())
    });
    let mut signature = Signature {
        method: ident(&command.stem, RESERVED_METHODS),
        docs,
        parameter,
        value,
        error: operation.error.as_ref().map(|shape| types.of_shape(shape)),
        headers: Vec::new(),
    };
    add_headers(&mut signature, operation, types);
    signature
}

fn add_headers(signature: &mut Signature, operation: &wire::Operation<'_>, types: &Types<'_>) {
    let coded = |ty, headers: wire::Headers<'_>| {
        let of = |field: &Field| types.of(field.schema.value);
        Ty::Coded(Box::new([ty, of(headers.code), headers.info.map_or(Ty::Unit, of)]))
    };
    if let Some(headers) = operation.value_headers {
        signature.value = coded(signature.value.clone(), headers);
        signature.headers.push(Headers::CodedValue);
    }
    match operation.error_headers {
        Some(headers) if headers.is_in_error => {
            let error = operation.error.as_ref().and_then(Shape::modeled);
            let field = |co_type| types.field_with(error?.1.value, co_type);
            let info = field("ErrorInfo");
            signature
                .headers
                .extend(field("ErrorCode").map(|code| Headers::InError { code, info }));
        }
        Some(headers) => {
            signature.error = signature.error.take().map(|error| coded(error, headers));
            signature.headers.push(Headers::CodedError);
        }
        None => {}
    }
}
