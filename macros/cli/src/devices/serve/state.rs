//! What a simulated device holds.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dtdl::Fault;
use dtdl_codegen::wire::{Allowed, Budget, Examples, Format, Presence, Properties, Shape};
use serde_json::{Map, Value};

use crate::devices::names::{self, Class};
use crate::devices::value::Input;
use crate::devices::{Failure, log};
use crate::dynamic::{Datum, Tables, insert, member};

/// Far more than a schema that anyone uses requires.
const BUDGET: Budget = Budget { required: 100_000, optional: 64, length: 1 << 20 };

pub(super) struct Device {
    tables: &'static Tables,
    examples: Examples<'static>,
    /// By Property. It is null for one whose schema has no sample, until that is written.
    values: Mutex<Vec<Value>>,
}

impl Device {
    pub(super) fn new(tables: &'static Tables, given: Option<&Input>) -> Result<Self, Failure> {
        let examples = Examples::new(tables.wire, BUDGET);
        let mut device = Self { tables, examples, values: Mutex::default() };
        let Some(Properties { values: record, .. }) = &tables.wire.properties else {
            return given.map_or(Ok(device), |_| Err(names::absent(&[Class::Property], "")));
        };
        let mut some = (**record).clone();
        some.fields.iter_mut().for_each(|field| field.presence = Presence::Optional);
        // The tables know a record by its address, so it must stay.
        let some = crate::dynamic::leak(Shape::Aggregate(Arc::new(some)));
        let given = given.map(|input| input.check(tables, some)).transpose()?.unwrap_or_default();
        let values = record.fields.iter().map(|field| {
            let own = field.place.as_ref().and_then(|place| member(&given, place)).cloned();
            own.or_else(|| Some(device.sample(&field.shape)?.json)).unwrap_or_else(|| {
                let name = field.meta.name();
                log::warning(&format!("no sample fits the schema of `{name}`, so reading it fails until it has a value"));
                Value::Null
            })
        });
        device.values = Mutex::new(values.collect());
        Ok(device)
    }

    pub(super) fn sample(&self, shape: &Shape<'static>) -> Option<Datum> {
        let json = serde_json::from_str(&self.examples.value(shape)?.json).ok()?;
        let is_custom = self.tables.wire.format == Format::Custom;
        let content_type = is_custom.then(|| "application/octet-stream".to_owned());
        Some(Datum { json: self.tables.check(shape, &json).ok()?, content_type })
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Value>> {
        self.values.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value of the Property at `element`, or of all.
    pub(super) fn read(&self, element: Option<usize>) -> Result<Value, Fault> {
        let (values, mut all) = (self.lock(), Value::Null);
        let fields = self.tables.wire.properties.iter().flat_map(|it| &it.values.fields);
        for field in fields.filter(|field| element.is_none_or(|index| index == field.index)) {
            match (&values[field.index], &field.place) {
                (Value::Null, _) => {
                    let name = field.meta.name();
                    return Err(Fault::other(format!("`{name}` has no value yet")));
                }
                (value, Some(place)) if element.is_none() => insert(&mut all, place, value.clone()),
                (value, _) => return Ok(value.clone()),
            }
        }
        Ok(all)
    }

    /// Makes all of a write to the Property at `element`, or to several, or none of it.
    pub(super) fn write(&self, element: Option<usize>, request: &Value) -> Result<(), Fault> {
        let mut values = self.lock();
        let patch = self.tables.wire.properties.iter().flat_map(|it| &it.patch);
        let written = patch.flat_map(|it| &it.fields).filter_map(|field| {
            let value = match element {
                Some(index) => (index == field.index).then_some(request)?,
                None => member(request, field.place.as_ref()?)?,
            };
            let value = match field.shape {
                Shape::Patch { allowed, .. } => patched(&values[field.index], value, allowed),
                _ => Ok(value.clone()),
            };
            Some(value.map(|value| (field.index, value)))
        });
        for (index, value) in written.collect::<Result<Vec<_>, _>>()? {
            values[index] = value;
        }
        Ok(())
    }
}

fn patched(map: &Value, changes: &Value, allowed: Allowed) -> Result<Value, Fault> {
    let mut entries: Map<_, _> = map.as_object().cloned().unwrap_or_default();
    for (key, change) in changes.as_object().into_iter().flatten() {
        if change.is_null() {
            entries.remove(key);
            continue;
        }
        let (verb, is_allowed) = match entries.insert(key.clone(), change.clone()) {
            Some(_) => ("update", allowed.update),
            None => ("insert", allowed.insert),
        };
        if !is_allowed {
            return Err(Fault::bad_request(format_args!(
                "it is forbidden to {verb} the entry {key:?}"
            )));
        }
    }
    Ok(entries.into())
}
