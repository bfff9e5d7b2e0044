//! What the author of a model might change in its next version.

use fastrand::Rng;

use super::model::{Choice, Class, Complex, Content, Field, Model, Schema};

pub(super) struct Edit {
    pub(super) name: &'static str,
    /// Whether no peer can suffer from it in this model, wherever it is made.
    pub(super) is_harmless: fn(&Model) -> bool,
    /// Gives `None` if it did not meet anything that it can change.
    pub(super) apply: fn(&mut Model, &mut Rng) -> Option<()>,
}

const ALWAYS: fn(&Model) -> bool = |_| true;
const IN_JSON: fn(&Model) -> bool = |model| !model.is_avro;
const IN_AVRO: fn(&Model) -> bool = |model| model.is_avro;
const IF_SEPARATE: fn(&Model) -> bool = |model| model.is_separate;
const UNSURE: fn(&Model) -> bool = |_| false;

const fn edit(
    name: &'static str,
    is_harmless: fn(&Model) -> bool,
    apply: fn(&mut Model, &mut Rng) -> Option<()>,
) -> Edit {
    Edit { name, is_harmless, apply }
}

pub(super) const EDITS: &[Edit] = &[
    edit("change a text", ALWAYS, |model, rng| set(model.name(rng), &mut model.description)),
    edit("reorder contents", ALWAYS, |model, rng| swap(&mut model.contents, rng)),
    edit("add a content", IF_SEPARATE, |model, rng| {
        insert(model.content(rng), &mut model.contents, rng)
    }),
    edit("remove a content", UNSURE, |model, rng| remove(&mut model.contents, rng)),
    edit("rename a content", UNSURE, |model, rng| {
        set(model.name(rng), &mut content(model, rng).field.name)
    }),
    edit("index a content", IN_JSON, |model, rng| set(Some(1), &mut content(model, rng).index)),
    edit("retype a content", UNSURE, |model, rng| {
        set(Model::schema(rng, model.schemas.len()), &mut content(model, rng).field.schema)
    }),
    edit("add, rename or remove an error", UNSURE, |model, rng| {
        set(rng.bool().then(|| model.name(rng)), &mut content(model, rng).error)
    }),
    edit("toggle writable", UNSURE, |model, rng| match &mut content(model, rng).class {
        Class::Property { is_writable, .. } => set(!*is_writable, is_writable),
        _ => None,
    }),
    edit("toggle Fragmented", UNSURE, |model, rng| match &mut content(model, rng).class {
        Class::Property { is_fragmented, .. } => set(!*is_fragmented, is_fragmented),
        _ => None,
    }),
    edit("toggle Transparent", IN_AVRO, |model, rng| match &mut content(model, rng).class {
        Class::Command { is_transparent, .. } => set(!*is_transparent, is_transparent),
        _ => None,
    }),
    edit("add or remove a payload", UNSURE, |model, rng| {
        let (field, payload) = (model.field(rng), payload(model, rng)?);
        set(payload.is_none().then_some(field), payload)
    }),
    edit("rename a payload", UNSURE, |model, rng| {
        set(model.name(rng), &mut payload(model, rng)?.as_mut()?.name)
    }),
    edit("retype a payload", UNSURE, |model, rng| {
        set(Model::schema(rng, model.schemas.len()), &mut payload(model, rng)?.as_mut()?.schema)
    }),
    edit("toggle nullable", UNSURE, |model, rng| {
        let payload = payload(model, rng)?.as_mut()?;
        set(!payload.is_required, &mut payload.is_required)
    }),
    edit("add an optional Field", IN_JSON, |model, rng| {
        insert(Field { is_required: false, ..model.field(rng) }, fields(model, rng)?, rng)
    }),
    edit("add a Required Field", UNSURE, |model, rng| {
        let field = Field { is_required: true, schema: Model::schema(rng, 0), ..model.field(rng) };
        insert(field, fields(model, rng)?, rng)
    }),
    edit("remove a Field", UNSURE, |model, rng| remove(fields(model, rng)?, rng)),
    edit("reorder Fields", IN_JSON, |model, rng| swap(fields(model, rng)?, rng)),
    edit("rename a Field", IN_AVRO, |model, rng| {
        set(model.name(rng), &mut any(fields(model, rng)?, rng).name)
    }),
    edit("retype a Field", UNSURE, |model, rng| {
        set(Model::schema(rng, 0), &mut any(fields(model, rng)?, rng).schema)
    }),
    edit("toggle Required", UNSURE, |model, rng| {
        // A Field that holds its own Object has to stay optional.
        let field = any(fields(model, rng)?, rng);
        let may_change = field.is_required || matches!(field.schema, Schema::Primitive(_));
        may_change.then(|| field.is_required ^= true)
    }),
    edit("add an Enum value", UNSURE, |model, rng| {
        insert(model.choice(rng), values(model, rng)?, rng)
    }),
    edit("remove an Enum value", UNSURE, |model, rng| remove(values(model, rng)?, rng)),
    edit("reorder Enum values", IN_JSON, |model, rng| swap(values(model, rng)?, rng)),
    edit("rename an Enum value", ALWAYS, |model, rng| {
        set(model.name(rng), &mut any(values(model, rng)?, rng).name)
    }),
    edit("change an enumValue", IN_AVRO, |model, rng| {
        set(model.identity(), &mut any(values(model, rng)?, rng).literal)
    }),
    edit("swap two enumValues", IN_AVRO, |model, rng| {
        let [first, second, ..] = &mut **values(model, rng)? else { return None };
        std::mem::swap(&mut first.literal, &mut second.literal);
        Some(())
    }),
    edit("change a valueSchema", IN_AVRO, |model, rng| match any(&mut model.schemas, rng) {
        Complex::Enum { is_text, .. } => set(!*is_text, is_text),
        _ => None,
    }),
    edit("retype items", UNSURE, |model, rng| match any(&mut model.schemas, rng) {
        Complex::Array(item) | Complex::Map(item) => set(Model::schema(rng, 0), item),
        _ => None,
    }),
    edit("change the layout", UNSURE, |model, _| set(!model.is_separate, &mut model.is_separate)),
    edit("change the format", UNSURE, |model, _| set(!model.is_avro, &mut model.is_avro)),
];

#[expect(clippy::unnecessary_wraps, reason = "it ends an edit")]
fn set<T>(value: T, place: &mut T) -> Option<()> {
    *place = value;
    Some(())
}

#[expect(clippy::unnecessary_wraps, reason = "it ends an edit")]
fn insert<T>(item: T, items: &mut Vec<T>, rng: &mut Rng) -> Option<()> {
    items.insert(rng.usize(..=items.len()), item);
    Some(())
}

fn remove<T>(items: &mut Vec<T>, rng: &mut Rng) -> Option<()> {
    (items.len() > 1).then(|| drop(items.remove(rng.usize(..items.len()))))
}

fn swap<T>(items: &mut [T], rng: &mut Rng) -> Option<()> {
    let (first, second) = (rng.usize(..items.len()), rng.usize(..items.len()));
    (first != second).then(|| items.swap(first, second))
}

fn any<'a, T>(items: &'a mut [T], rng: &mut Rng) -> &'a mut T {
    &mut items[rng.usize(..items.len())]
}

fn content<'a>(model: &'a mut Model, rng: &mut Rng) -> &'a mut Content {
    any(&mut model.contents, rng)
}

fn payload<'a>(model: &'a mut Model, rng: &mut Rng) -> Option<&'a mut Option<Field>> {
    match &mut content(model, rng).class {
        Class::Command { request, response, .. } => {
            Some(if rng.bool() { request } else { response })
        }
        _ => None,
    }
}

fn fields<'a>(model: &'a mut Model, rng: &mut Rng) -> Option<&'a mut Vec<Field>> {
    match any(&mut model.schemas, rng) {
        Complex::Object(fields) => Some(fields),
        _ => None,
    }
}

fn values<'a>(model: &'a mut Model, rng: &mut Rng) -> Option<&'a mut Vec<Choice>> {
    match any(&mut model.schemas, rng) {
        Complex::Enum { values, .. } => Some(values),
        _ => None,
    }
}
