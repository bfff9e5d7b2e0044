//! Every kind of wrapper as one form: a slot for the value, and one for the error.

use dtdl_codegen::wire::{Body, Form, Name, Operation, Presence, Reply, Shape};

use super::Version;

/// One request, response or message. It is empty if it has neither value nor error.
#[derive(Default)]
pub(super) struct Payload<'m> {
    pub(super) value: Option<Slot<'m>>,
    pub(super) error: Option<Slot<'m>>,
    pub(super) error_first: bool,
}

/// A value or an error in its payload.
pub(super) struct Slot<'m> {
    /// `None` if nothing is around it.
    pub(super) name: Option<Name>,
    pub(super) shape: Shape<'m>,
    pub(super) may_be_absent: bool,
}

impl<'m> Payload<'m> {
    pub(super) fn of_body(body: &Body, shape: Option<&Shape<'m>>) -> Self {
        let name = match body {
            Body::Keyed(name) | Body::Nullable(name) => Some(name),
            Body::Empty | Body::Bare | Body::Opaque => None,
        };
        let value = Slot::new(name, shape, matches!(body, Body::Nullable(_)));
        Self { value, ..Self::default() }
    }

    pub(super) fn of_response(operation: &Operation<'m>) -> Self {
        let error = |name| Slot::new(Some(name), operation.error.as_ref(), true);
        match &operation.reply {
            Reply::Plain(body) => Self::of_body(body, operation.value.as_ref()),
            Reply::Verdict(name) => Self { error: error(name), ..Self::default() },
            Reply::Outcome { value, error: name, nullable, error_first } => Self {
                value: Slot::new(Some(value), operation.value.as_ref(), *nullable),
                error: error(name),
                error_first: *error_first,
            },
        }
    }
}

impl<'m> Slot<'m> {
    fn new(name: Option<&Name>, shape: Option<&Shape<'m>>, may_be_absent: bool) -> Option<Self> {
        Some(Self { name: name.cloned(), shape: shape?.clone(), may_be_absent })
    }

    /// A Transparent Object as the key and value of its one Field, if `other` has that key.
    pub(super) fn unwrapped(&self, version: &Version<'m>, other: &Self) -> Option<Self> {
        let (None, Some(name)) = (&self.name, &other.name) else { return None };
        let Form::Record(record) = version.wire.form(&self.shape) else { return None };
        let [field] = &*record.fields else { return None };
        let may_be_absent = field.presence != Presence::Required;
        (self.shape.modeled().is_some() && field.place.as_ref()?.path() == name.key).then(|| Self {
            name: Some(name.clone()),
            shape: field.shape.clone(),
            may_be_absent,
        })
    }
}
