//! What one seed exchanges. Both ways use the same values, so that their bytes can be compared.

use dtdl_codegen::wire::{Action, Allowed, Body, Format, Headers, Operation, Presence};
use dtdl_codegen::wire::{Properties, Shape, Wire};
use serde_json::{Map, Value, json};

use crate::random::Random;
use crate::records::put;
use crate::scalars::pick;
use crate::typed::{Item, Outcome};

pub(crate) struct Plan {
    /// The first value of each Property. It is null where the schema has none.
    pub(crate) values: Vec<Value>,
    pub(crate) steps: Vec<Step>,
    /// Telemetry, by the position of its signal.
    pub(crate) messages: Vec<(usize, Item)>,
    /// Requests that pay no heed to the limits that their operations enforce.
    pub(crate) strays: Vec<(usize, Item)>,
}

/// One request, and the answer of the generated server.
#[derive(Debug)]
pub(crate) struct Step {
    /// Its position among the wire's operations.
    pub(crate) operation: usize,
    pub(crate) request: Item,
    pub(crate) answer: Outcome,
    pub(crate) write: Option<Write>,
}

#[derive(Debug)]
pub(crate) struct Write {
    pub(crate) property: usize,
    /// The Property's own part of the request.
    pub(crate) given: Value,
    /// Its value afterwards.
    pub(crate) result: Value,
}

impl Plan {
    pub(crate) fn new<'a>(wire: &'a Wire<'a>, seed: u64) -> Self {
        let mut random = Random { wire, rng: fastrand::Rng::with_seed(seed), is_limited: true };
        let properties = wire.properties.iter().flat_map(|it| &it.each);
        let values: Vec<_> =
            properties.map(|it| random.value(&it.read).unwrap_or_default()).collect();
        let (mut state, mut steps) = (values.clone(), Vec::<Step>::new());
        for (index, (_, operation)) in wire.operations().enumerate() {
            for fails in [false, true].into_iter().filter(|it| !it || operation.error.is_some()) {
                for (request, write) in random.requests(operation, &mut state) {
                    // The server would repeat its first answer.
                    let is_cached = matches!(operation.action, Action::Command(Some(_)))
                        && steps.iter().any(|it| it.operation == index && it.request == request);
                    let answer = random.answer(operation, fails).filter(|_| !is_cached);
                    steps.extend(answer.map(|answer| Step {
                        operation: index,
                        request,
                        answer,
                        write,
                    }));
                }
            }
        }
        let signals = wire.telemetry.iter().flat_map(|it| &it.signals).enumerate();
        let messages = signals.flat_map(|it| [it; 3]);
        let messages = messages.filter_map(|(index, it)| Some((index, random.item(&it.shape)?)));
        let messages = messages.collect();

        random.is_limited = false;
        let requests = wire.operations().map(|(_, it)| it.request.as_ref()).enumerate();
        let strays = requests.flat_map(|it| [it; 4]).filter_map(|(index, request)| {
            Some((index, random.item(&request.filter(|it| it.limit.is_some())?.shape)?))
        });
        Self { values, steps, messages, strays: strays.collect() }
    }
}

/// The values of all Properties as one object.
pub(crate) fn together(properties: &Properties<'_>, values: &[Value]) -> Value {
    let mut all = json!({});
    for field in properties.values.fields.iter().filter(|it| !values[it.index].is_null()) {
        put(&mut all, field.place.as_ref().unwrap(), values[field.index].clone());
    }
    all
}

/// What `read` gives while the Properties have these `values`.
pub(crate) fn reading(wire: &Wire<'_>, read: &Operation<'_>, values: &[Value]) -> Value {
    let all = || together(wire.properties.as_ref().unwrap(), values);
    read.element.map_or_else(all, |index| values[index].clone())
}

impl<'a> Random<'a> {
    fn item(&mut self, shape: &Shape<'a>) -> Option<Item> {
        let content_type = pick(&mut self.rng, &["image/png", "application/x.y; v=\"1\""]);
        let content_type = (self.wire.format == Format::Custom).then(|| content_type.to_owned());
        Some(Item { content_type, ..self.value(shape)?.into() })
    }

    /// One for each Property that `operation` writes, or else one.
    fn requests(
        &mut self,
        operation: &Operation<'a>,
        state: &mut [Value],
    ) -> Vec<(Item, Option<Write>)> {
        let Some(request) = &operation.request else { return vec![(Item::default(), None)] };
        if operation.action != Action::Write {
            // Where there is a default, generated code sends that for `None`.
            let may_be_null =
                matches!(request.body, Body::Nullable(_)) && request.default.is_none();
            let null = may_be_null.then(Item::default);
            return self
                .item(&request.shape)
                .into_iter()
                .chain(null)
                .map(|it| (it, None))
                .collect();
        }
        let fields = self.wire.properties.iter().flat_map(|it| &it.patch).flat_map(|it| &it.fields);
        let fields = fields.filter(|field| operation.element.is_none_or(|it| it == field.index));
        let writes = fields.filter_map(|field| {
            let (mut given, held) = (self.value(&field.shape)?, &mut state[field.index]);
            if let Shape::Patch { mut allowed, .. } = field.shape {
                allowed.delete &= field.presence != Presence::Entries;
                apply(given.as_object_mut().unwrap(), held.as_object_mut().unwrap(), allowed);
            } else {
                held.clone_from(&given);
            }
            let mut request = given.clone();
            if operation.element.is_none() {
                request = json!({});
                put(&mut request, field.place.as_ref().unwrap(), given.clone());
            }
            let write = Write { property: field.index, given, result: held.clone() };
            Some((request.into(), Some(write)))
        });
        writes.collect()
    }

    fn answer(&mut self, operation: &Operation<'a>, fails: bool) -> Option<Outcome> {
        let (shape, headers) = if fails {
            (&operation.error, operation.error_headers)
        } else {
            (&operation.value, operation.value_headers)
        };
        let is_null = !fails && operation.reply.is_nullable() && self.rng.bool();
        self.is_limited = false;
        let item = shape.as_ref().filter(|_| !is_null).map(|shape| self.item(shape));
        self.is_limited = true;
        let mut item = item.unwrap_or_else(|| Some(Item::default()))?;
        if let Some(Headers { code, info, .. }) = headers.filter(|_| self.rng.u8(..4) > 0) {
            item.code = self.value(&Shape::of_field(code));
            let info = info.filter(|_| self.rng.u8(..4) > 0);
            item.info = info.and_then(|it| self.value(&Shape::of_field(it)));
        }
        Some(if fails { Err(item) } else { Ok(item) })
    }
}

/// Makes the `changes` that are `allowed` to `entries`, and drops the others.
fn apply(changes: &mut Map<String, Value>, entries: &mut Map<String, Value>, allowed: Allowed) {
    changes.retain(|key, change| match (change.is_null(), entries.contains_key(key)) {
        (true, _) => allowed.delete,
        (false, true) => allowed.update,
        (false, false) => allowed.insert,
    });
    entries.extend(changes.clone());
    entries.retain(|_, value| !value.is_null());
}
