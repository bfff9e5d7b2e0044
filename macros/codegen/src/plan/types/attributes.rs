//! The `attributes` option.

use dtdl_model::{ComplexKind, Model, Schema};
use syn::Attribute;

use super::{Types, lower};
use crate::options::{Candidates, Options, Selector};
use crate::plan::definition::{Attributes, Form, Kind};
use crate::report::Report;

struct Wishes<'a> {
    everywhere: Vec<Attribute>,
    selected: Vec<(&'a Selector, &'a [Attribute])>,
    candidates: Candidates,
}

impl Types<'_> {
    pub(super) fn add_attributes(&mut self, options: &Options, report: &mut Report) {
        let items = &options.attributes.0;
        if items.is_empty() {
            return;
        }
        let everywhere = items.iter().filter(|item| item.selector.is_none());
        let selected = items.iter().filter_map(|it| Some((it.selector.as_ref()?, &*it.attributes)));
        let help = "write `Type(#[..])`, `Type::field(#[..])` or `Type::value(#[..])` for a generated type";
        let mut wishes = Wishes {
            everywhere: everywhere.flat_map(|item| item.attributes.clone()).collect(),
            selected: selected.collect(),
            candidates: Candidates::anywhere("type, Field or Enum value", help),
        };
        for item in &mut self.items {
            let (spellings, members) = ([item.name.to_string()], selectors(&item.form));
            item.attributes = wishes.of(&spellings, members, matches!(item.form, Form::Alias(_)));
        }
        for (&id, definition) in &mut self.definitions {
            let (schema, is_alias) =
                (&self.model[id].kind, matches!(definition.form, Form::Alias(_)));
            definition.attributes =
                wishes.of(&self.identities[&id].spellings, names(schema), is_alias);
            let Form::Struct(body) = &mut definition.form else { continue };
            for kind in &mut body.kinds {
                let spellings = [kind.spelling.clone(), kind.name.to_string()];
                kind.attributes = wishes.of(&spellings, values(self.model, schema, kind), false);
            }
        }
        for (selector, _) in wishes.selected {
            wishes.candidates.find(selector, report);
        }
    }
}

impl Wishes<'_> {
    /// The attributes of the type that goes by `spellings`, and of its `members`.
    fn of(&mut self, spellings: &[String], members: Vec<String>, is_alias: bool) -> Attributes {
        // An alias takes no derive, and so none of a derive's helper attributes.
        let mut own = if is_alias { Vec::new() } else { self.everywhere.clone() };
        own.extend(self.find(spellings));
        let members = members.into_iter().map(|member| {
            self.find(&spellings.iter().map(|it| format!("{it}::{member}")).collect::<Vec<_>>())
        });
        Attributes { own, members: members.enumerate().collect() }
    }

    fn find(&mut self, spellings: &[String]) -> Vec<Attribute> {
        self.candidates.meet(spellings, &self.selected).concat()
    }
}

fn names(schema: &ComplexKind) -> Vec<String> {
    lower::members(schema).into_iter().map(|member| member.name().to_owned()).collect()
}

/// The names of the values of a `kind` of the Object `owner`.
fn values(model: &Model, owner: &ComplexKind, kind: &Kind) -> Vec<String> {
    let ComplexKind::Object(object) = owner else { return Vec::new() };
    match object.fields[kind.slot].schema.value {
        Schema::Complex(id) => names(&model[id].kind),
        Schema::Primitive(_) => Vec::new(),
    }
}

/// How options name the Properties or Telemetries in a type of our own making.
fn selectors(form: &Form) -> Vec<String> {
    match form {
        Form::Struct(body) => {
            let places = body.fields.iter().filter_map(|field| field.place.as_ref());
            places.map(|place| place.path().replace('.', "::")).collect()
        }
        Form::Choice(alternatives) => alternatives.iter().map(|it| it.selector.clone()).collect(),
        Form::Enum(_) | Form::Alias(_) | Form::Newtype(_) => Vec::new(),
    }
}
