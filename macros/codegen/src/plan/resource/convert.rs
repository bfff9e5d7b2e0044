//! Conversions from a bound request to `Patch`, and from `Properties` to a bound response.
//!
//! Each exists only if it is total: every step here gives `None` where it could lose or lack a value.

use dtdl_model::{Command, ComplexId};
use proc_macro2::Ident;

use super::members::{Member, Side};
use crate::plan::contents::Element;
use crate::plan::definition::{Definition, Field, Form};
use crate::plan::names::ident;
use crate::plan::properties::Properties;
use crate::plan::ty::Ty;
use crate::plan::types::Types;

#[derive(Debug, Default)]
pub(crate) struct Conversions {
    pub(crate) to_patch: Vec<Conversion<Store>>,
    pub(crate) to_response: Vec<Conversion<Load>>,
    /// Distinct types of one structure, which [`Cast::Twin`] refers to.
    pub(crate) twins: Vec<Twins>,
}

#[derive(Debug)]
pub(crate) struct Conversion<T> {
    pub(crate) command: String,
    pub(crate) method: Ident,
    /// The type of the request or response.
    pub(crate) payload: Ty,
    /// Whether that is a struct or an enum of the module's own.
    pub(crate) is_own_type: bool,
    pub(crate) body: T,
}

impl<T> Conversion<T> {
    fn new(
        command: &Element<'_, Command>,
        method: &str,
        payload: Ty,
        body: T,
        types: &Types<'_>,
    ) -> Self {
        let is_own_type = matches!(types.unaliased(&payload), Ty::Schema(..));
        Self {
            command: command.topic_name(),
            method: ident(method, &[]),
            payload,
            is_own_type,
            body,
        }
    }
}

/// How a value of a request goes into a patch.
#[derive(Debug, PartialEq)]
pub(crate) enum Store {
    Property {
        field: Ident,
        cast: Cast,
        fragmented: bool,
    },
    /// Those of a struct's fields that are bound.
    Fields(Vec<(Ident, Store)>),
    IfPresent(Box<Store>),
}

/// How a value of a response comes from the Properties.
#[derive(Debug, PartialEq)]
pub(crate) enum Load {
    Property(Ident, Cast),
    Struct(Ident, Vec<(Ident, Load)>),
    Present(Box<Load>),
    Boxed(Box<Load>),
    Absent,
}

/// How a value becomes one of another type with the same structure.
#[derive(Debug, PartialEq)]
pub(crate) enum Cast {
    Same,
    Twin(usize),
    EachItem(Box<Cast>),
    EachEntry(Box<Cast>),
    IfPresent(Box<Cast>),
    Unboxed(Box<Cast>),
    Boxed(Box<Cast>),
}

#[derive(Debug)]
pub(crate) struct Twins {
    ids: (ComplexId, ComplexId),
    pub(crate) from: Ident,
    pub(crate) to: Ident,
    pub(crate) pairs: Pairs,
}

#[derive(Debug)]
pub(crate) enum Pairs {
    Fields(Vec<(Ident, Ident, Cast)>),
    /// With whether both enums are open.
    Variants(Vec<(Ident, Ident)>, bool),
}

impl Conversions {
    pub(super) fn add(
        &mut self,
        command: &Element<'_, Command>,
        request: Option<&Side<'_>>,
        response: Option<&Side<'_>>,
        properties: &Properties,
        types: &Types<'_>,
    ) {
        let is_bound = |side: &&Side<'_>| side.members.iter().any(Member::is_bound);
        let mut builder = Builder { properties, types, twins: &mut self.twins };
        self.to_patch.extend(request.filter(is_bound).and_then(|side| {
            let ty = types.of(side.schema);
            let body = builder.attempt(|it| {
                if side.is_object {
                    it.store_fields(&ty, &side.members)
                } else {
                    it.store(&ty, &side.members[0])
                }
            })?;
            Some(Conversion::new(
                command,
                &format!("from_{}_request", command.stem),
                ty,
                body,
                types,
            ))
        }));
        self.to_response.extend(response.filter(is_bound).and_then(|side| {
            let ty = types.of(side.schema);
            let body = builder.attempt(|it| {
                if side.is_object {
                    it.load_struct(&ty, &side.members)
                } else {
                    it.load(&ty, &side.members[0])
                }
            })?;
            Some(Conversion::new(
                command,
                &format!("into_{}_response", command.stem),
                ty,
                body,
                types,
            ))
        }));
    }
}

impl Member<'_> {
    fn is_bound(&self) -> bool {
        self.property.is_some()
            || self.nested.iter().flat_map(|(_, fields)| fields).any(Member::is_bound)
    }
}

struct Builder<'a> {
    properties: &'a Properties,
    types: &'a Types<'a>,
    twins: &'a mut Vec<Twins>,
}

impl<'a> Builder<'a> {
    /// What `steps` gives, if it and all the twins that it calls for are total.
    fn attempt<T>(&mut self, steps: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let known = self.twins.len();
        let built = steps(self).and_then(|built| {
            // Pairing one may call for more, so this stands in for a recursion.
            let mut next = known;
            while let Some(&Twins { ids: (from, to), .. }) = self.twins.get(next) {
                self.twins[next].pairs =
                    self.pair(self.types.definition(from)?, self.types.definition(to)?)?;
                next += 1;
            }
            Some(built)
        });
        if built.is_none() {
            self.twins.truncate(known);
        }
        built
    }

    /// The name and fields of a struct that has one field for each of its Object's.
    fn plain_struct(&self, ty: &Ty) -> Option<(&'a Ident, &'a [Field])> {
        let Ty::Schema(id, _) = ty else { return None };
        match self.types.definition(*id)? {
            Definition { name, form: Form::Struct(body), .. } if body.kinds.is_empty() => {
                Some((name, &body.fields))
            }
            _ => None,
        }
    }

    fn store_fields(&mut self, ty: &Ty, members: &[Member<'_>]) -> Option<Store> {
        let bound =
            self.plain_struct(ty)?.1.iter().zip(members).filter(|(_, member)| member.is_bound());
        bound
            .map(|(field, member)| Some((field.name.clone(), self.store(&field.ty, member)?)))
            .collect::<Option<_>>()
            .map(Store::Fields)
    }

    fn store(&mut self, ty: &Ty, member: &Member<'_>) -> Option<Store> {
        match (ty, &member.nested) {
            (Ty::Option(inner), _) => Some(Store::IfPresent(Box::new(self.store(inner, member)?))),
            (Ty::Box(inner), Some((_, fields))) => self.store_fields(inner, fields),
            (_, Some((_, fields))) => self.store_fields(ty, fields),
            (_, None) => {
                let value = &self.properties.values[member.property?];
                let fragmented = match value.written.as_ref()?.ty {
                    Ty::MapPatch(_) => true,
                    Ty::Restricted(..) => return None,
                    _ => false,
                };
                Some(Store::Property {
                    field: value.read.name.clone(),
                    cast: self.cast(ty, &value.read.ty)?,
                    fragmented,
                })
            }
        }
    }

    fn load_struct(&mut self, ty: &Ty, members: &[Member<'_>]) -> Option<Load> {
        let (name, fields) = self.plain_struct(ty)?;
        let loads = fields
            .iter()
            .zip(members)
            .map(|(field, member)| Some((field.name.clone(), self.load(&field.ty, member)?)));
        Some(Load::Struct(name.clone(), loads.collect::<Option<_>>()?))
    }

    fn load(&mut self, ty: &Ty, member: &Member<'_>) -> Option<Load> {
        match (ty, &member.nested) {
            (Ty::Option(_), _) if !member.is_bound() => Some(Load::Absent),
            (Ty::Option(inner), _) => Some(Load::Present(Box::new(self.load(inner, member)?))),
            (Ty::Box(inner), _) => Some(Load::Boxed(Box::new(self.load(inner, member)?))),
            (_, Some((_, fields))) => self.load_struct(ty, fields),
            (_, None) => {
                let value = &self.properties.values[member.property?].read;
                Some(Load::Property(value.name.clone(), self.cast(&value.ty, ty)?))
            }
        }
    }

    fn cast(&mut self, from: &Ty, to: &Ty) -> Option<Cast> {
        let (from, to) = (self.types.unaliased(from), self.types.unaliased(to));
        let mut inside = |wrap: fn(Box<Cast>) -> Cast, from, to| {
            self.cast(from, to)
                .map(|cast| if cast == Cast::Same { cast } else { wrap(Box::new(cast)) })
        };
        match (from, to) {
            (Ty::Primitive(from), Ty::Primitive(to)) => (from == to).then_some(Cast::Same),
            (Ty::Replaced(from), Ty::Replaced(to)) => (from == to).then_some(Cast::Same),
            (Ty::Vec(from), Ty::Vec(to)) => inside(Cast::EachItem, from, to),
            (Ty::Map(from), Ty::Map(to)) => inside(Cast::EachEntry, from, to),
            (Ty::Option(from), Ty::Option(to)) => inside(Cast::IfPresent, from, to),
            (Ty::Box(from), _) => Some(Cast::Unboxed(Box::new(self.cast(from, to)?))),
            (_, Ty::Box(to)) => Some(Cast::Boxed(Box::new(self.cast(from, to)?))),
            (Ty::Schema(from, _), Ty::Schema(to, _)) if from == to => Some(Cast::Same),
            (Ty::Schema(from_id, from), Ty::Schema(to_id, to)) => {
                let ids = (*from_id, *to_id);
                Some(Cast::Twin(
                    self.twins.iter().position(|twins| twins.ids == ids).unwrap_or_else(|| {
                        self.twins.push(Twins {
                            ids,
                            from: from.clone(),
                            to: to.clone(),
                            pairs: Pairs::Fields(Vec::new()),
                        });
                        self.twins.len() - 1
                    }),
                ))
            }
            _ => None,
        }
    }

    fn pair(&mut self, from: &Definition, to: &Definition) -> Option<Pairs> {
        match (&from.form, &to.form) {
            (Form::Struct(from), Form::Struct(to))
                if from.kinds.is_empty() && to.kinds.is_empty() =>
            {
                let key = |field: &Field| field.place.as_ref().map(|place| place.key.text.clone());
                let pairs = to.fields.iter().map(|target| {
                    let source = from
                        .fields
                        .iter()
                        .find(|source| key(source).is_some() && key(source) == key(target))?;
                    Some((
                        source.name.clone(),
                        target.name.clone(),
                        self.cast(&source.ty, &target.ty)?,
                    ))
                });
                pairs.collect::<Option<_>>().map(Pairs::Fields)
            }
            (Form::Enum(from), Form::Enum(to))
                if !from.is_open || (to.is_open && from.kind == to.kind) =>
            {
                let pairs = from.variants.iter().map(|source| {
                    let target = to.variants.iter().find(|target| target.value == source.value)?;
                    Some((source.name.clone(), target.name.clone()))
                });
                Some(Pairs::Variants(pairs.collect::<Option<_>>()?, from.is_open))
            }
            _ => None,
        }
    }
}
