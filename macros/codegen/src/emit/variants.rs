//! A struct whose kinds are enums with data, and its conversions to and from the flat struct that
//! is on the wire.

use std::collections::BTreeMap;

use dtdl_model::ComplexId;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::declaration::{derives, field, fields, raw_type};
use super::record;
use crate::plan::definition::{
    Attributes, Case, Definition, Dependent, Field, Form, Kind, Presence, Struct, UNKNOWN,
};
use crate::plan::docs::Docs;
use crate::plan::ty::Ty;

/// The definitions of the schemas' types.
pub(super) type Schemas = BTreeMap<ComplexId, Definition>;

pub(super) fn emit(definition: &Definition, body: &Struct, schemas: &Schemas) -> TokenStream {
    let Definition { name, docs, traits, derives: extra, attributes, .. } = definition;
    let kinds: Vec<_> = body.kinds.iter().map(|kind| Emitter::new(kind, body, schemas)).collect();
    let is_kind_or_dependent =
        |slot| kinds.iter().any(|it| it.kind.slot == slot || it.outer.contains(&slot));
    let common: Vec<_> = body
        .fields
        .iter()
        .enumerate()
        .filter(|&(slot, _)| !is_kind_or_dependent(slot))
        .map(|(_, field)| &field.name)
        .collect();
    let public = body.fields.iter().enumerate().filter_map(|(slot, it)| {
        let ty = match kinds.iter().find(|kind| kind.kind.slot == slot) {
            Some(kind) => Ty::Item(kind.kind.name.clone()).optional_if(kind.is_optional()),
            None if is_kind_or_dependent(slot) => return None,
            None => it.ty.clone(),
        };
        Some(field(it, &ty, attributes.of_member(slot)))
    });

    let (own, flat) = (&attributes.own, fields(&body.fields, &Attributes::default()));
    let (derived, table) = (derives(*traits, extra), record::emit(&format_ident!("__Flat"), body));
    let enums = kinds.iter().map(|it| it.definition(definition));
    let open = kinds.iter().filter(|it| it.kind.is_open).map(Emitter::describe);
    let keys =
        body.fields.iter().filter_map(|field| field.place.as_ref()).map(|place| &place.key.text);
    let (flatten, flat_fields): (Vec<_>, Vec<_>) = kinds.iter().map(Emitter::flatten).unzip();
    let (assemble, kind_fields): (Vec<_>, Vec<_>) = kinds.iter().map(Emitter::assemble).unzip();
    quote! {
        #docs #derived #(#own)* pub struct #name { #(#public)* }
        #(#enums)*

        const _: () = {
            pub struct __Flat { #flat }
            #table

            impl __rt::Variants for #name {
                type Flat = __Flat;

                const KEYS: &'static [&'static str] = &[#(#keys),*];
                const OPEN_KINDS: &'static [__rt::OpenKind] = &[#(#open),*];

                fn flatten(self, unknown: &mut __rt::Unknowns) -> __Flat {
                    #(#flatten)*
                    __Flat { #(#common: self.#common,)* #(#flat_fields)* }
                }

                fn assemble(flat: __Flat, unknown: &mut __rt::Unknowns) -> Result<Self, __dtdl::PayloadError> {
                    #(#assemble)*
                    Result::Ok(Self { #(#common: flat.#common,)* #(#kind_fields)* })
                }
            }
        };
        __rt::variants!(#name);
    }
}

/// The code for one kind. A dependent Field's value is held in a local named after its place.
struct Emitter<'a> {
    kind: &'a Kind,
    body: &'a Struct,
    schemas: &'a Schemas,
    /// Every dependent Field, once.
    dependents: Vec<Dependent>,
    /// The slots of the flat struct that they are or stand in.
    outer: Vec<usize>,
}

fn local(Dependent { slot, within }: &Dependent) -> Ident {
    within.map_or_else(
        || format_ident!("field_{slot}"),
        |(_, inner)| format_ident!("field_{slot}_{inner}"),
    )
}

fn key(field: &Field) -> &str {
    field.place.as_ref().map_or("", |place| &place.key.text)
}

impl<'a> Emitter<'a> {
    fn new(kind: &'a Kind, body: &'a Struct, schemas: &'a Schemas) -> Self {
        let mut dependents: Vec<_> =
            kind.cases.iter().flat_map(|case| &case.dependents).copied().collect();
        dependents.sort_unstable();
        dependents.dedup();
        let mut outer: Vec<_> = dependents.iter().map(|dependent| dependent.slot).collect();
        outer.dedup();
        Self { kind, body, schemas, dependents, outer }
    }

    fn own_field(&self) -> &'a Field {
        &self.body.fields[self.kind.slot]
    }

    fn is_optional(&self) -> bool {
        self.own_field().presence == Presence::Optional
    }

    /// `value` as the kind's field holds it.
    fn held(&self, value: TokenStream) -> TokenStream {
        if self.is_optional() { quote!(Some(#value)) } else { value }
    }

    fn field(&self, dependent: &Dependent) -> &'a Field {
        match dependent.within.map(|(id, inner)| (&self.schemas[&id].form, inner)) {
            Some((Form::Struct(settings), inner)) => &settings.fields[inner],
            _ => &self.body.fields[dependent.slot],
        }
    }

    /// The variant for `case`, with what `value` gives for each of its fields.
    fn variant(&self, case: &Case, value: impl Fn(&Dependent) -> TokenStream) -> TokenStream {
        let (name, variant) = (&self.kind.name, &case.variant.name);
        let (members, values) = (&case.members, case.dependents.iter().map(value));
        quote!(#name::#variant { #(#members: #values),* })
    }

    fn definition(&self, holder: &Definition) -> TokenStream {
        let Kind { name, cases, raw, is_open, traits, attributes, .. } = self.kind;
        let (owner, extra, own) = (&holder.name, &holder.derives, &attributes.own);
        let docs = Docs::plain(format!(
            "The `{}` of a [`{owner}`], with the Fields that are valid for it.",
            key(self.own_field())
        ));
        let variants = cases.iter().enumerate().map(|(place, case)| {
            let (docs, variant) = (&case.variant.docs, &case.variant.name);
            let attributes = attributes.of_member(place);
            let members = case.dependents.iter().zip(&case.members).map(|(dependent, member)| {
                let Field { docs, ty, .. } = self.field(dependent);
                let attributes = match dependent.within {
                    Some((id, inner)) => self.schemas[&id].attributes.of_member(inner),
                    None => holder.attributes.of_member(dependent.slot),
                };
                quote!(#docs #(#attributes)* #member: #ty)
            });
            if case.dependents.is_empty() {
                quote!(#docs #(#attributes)* #variant)
            } else {
                quote!(#docs #(#attributes)* #variant { #(#members),* })
            }
        });
        let (unknown, raw) = (format_ident!("{UNKNOWN}"), raw_type(*raw));
        let unknown = is_open.then(|| {
            quote! {
                /// A kind that the model does not list, and its settings.
                #unknown(#raw, __dtdl::UnknownSettings),
            }
        });
        let default = traits.default.then(|| {
            let first = self.variant(&cases[0], |_| quote!(None));
            quote!(impl ::core::default::Default for #name { fn default() -> Self { #first } })
        });
        let of_schema = |id| self.schemas[&id].traits;
        let mut derivable = self
            .dependents
            .iter()
            .fold(*traits, |traits, it| traits.and(self.field(it).ty.traits(&of_schema)));
        derivable.default = false;
        let derived = derives(derivable, extra);
        quote!(#docs #derived #(#own)* pub enum #name { #(#variants,)* #unknown } #default)
    }

    fn describe(&self) -> TokenStream {
        let (plain, own) = (&self.kind.plain, key(self.own_field()));
        let keys = self.outer.iter().map(|&slot| key(&self.body.fields[slot]));
        quote!(__rt::OpenKind::new::<#plain>(#own, &[#(#keys),*]))
    }

    /// The value of the flat struct's `slot` in `case`.
    fn flat_value(&self, slot: usize, case: &Case) -> TokenStream {
        let Some(first) = case.dependents.iter().find(|dependent| dependent.slot == slot) else {
            return quote!(None);
        };
        let Some((settings, _)) = first.within else {
            let local = local(first);
            return quote!(#local);
        };
        let members =
            self.dependents.iter().filter(|dependent| dependent.slot == slot).map(|dependent| {
                let (name, local) = (&self.field(dependent).name, local(dependent));
                if case.dependents.contains(dependent) {
                    quote!(#name: #local)
                } else {
                    quote!(#name: None)
                }
            });
        // `into` boxes a recursive settings Object.
        let settings = &self.schemas[&settings].name;
        quote!(Some(#settings { #(#members),* }.into()))
    }

    /// The statement that takes the kind apart, and the flat struct's fields from it.
    fn flatten(&self) -> (TokenStream, TokenStream) {
        let Kind { name, plain, cases, is_open, slot, .. } = self.kind;
        let (own, own_key) = (&self.own_field().name, key(self.own_field()));
        let arms = cases.iter().map(|case| {
            let (pattern, variant) = (
                self.held(self.variant(case, |dependent| local(dependent).into_token_stream())),
                &case.variant.name,
            );
            let (value, values) = (
                self.held(quote!(#plain::#variant)),
                self.outer.iter().map(|&slot| self.flat_value(slot, case)),
            );
            quote!(#pattern => (#value, #(#values,)*),)
        });
        let nothing: TokenStream = self.outer.iter().map(|_| quote!(None,)).collect();
        let unknown = is_open.then(|| {
            let unknown = format_ident!("{UNKNOWN}");
            let (pattern, value) = (
                self.held(quote!(#name::#unknown(raw, settings))),
                self.held(quote!(#plain::#unknown(raw))),
            );
            quote!(#pattern => { unknown.put(#own_key, settings); (#value, #nothing) })
        });
        let absent = self.is_optional().then(|| quote!(None => (None, #nothing),));
        let slots = || [slot].into_iter().chain(&self.outer);
        let locals: Vec<_> = slots().map(|slot| format_ident!("flat_{slot}")).collect();
        let names = slots().map(|&slot| &self.body.fields[slot].name);
        (
            quote!(let (#(#locals,)*) = match self.#own { #(#arms)* #unknown #absent };),
            quote!(#(#names: #locals,)*),
        )
    }

    /// The statements that put the flat struct's dependent Fields in their locals, as `Option`s.
    fn unpack(&self, slot: usize) -> TokenStream {
        let outer = &self.body.fields[slot].name;
        let dependents: Vec<_> =
            self.dependents.iter().filter(|dependent| dependent.slot == slot).collect();
        let locals = dependents.iter().map(|dependent| local(dependent));
        if dependents[0].within.is_none() {
            return quote!(let #(mut #locals)* = flat.#outer;);
        }
        let values = dependents.iter().map(|dependent| match self.field(dependent) {
            Field { name, presence: Presence::Required, .. } => quote!(Some(settings.#name)),
            Field { name, .. } => quote!(settings.#name),
        });
        let nothing = dependents.iter().map(|_| quote!(None));
        quote!(let (#(mut #locals,)*) = match flat.#outer { Some(settings) => (#(#values,)*), None => (#(#nothing,)*) };)
    }

    /// The statements that put the kind together, and the public struct's field from them.
    fn assemble(&self) -> (TokenStream, TokenStream) {
        let Kind { name, plain, cases, is_open, slot, .. } = self.kind;
        let (own, own_key, result) =
            (&self.own_field().name, key(self.own_field()), format_ident!("kind_{slot}"));
        let unpack = self.outer.iter().map(|&slot| self.unpack(slot));
        let arms = cases.iter().map(|case| {
            let (variant, label) = (&case.variant.name, &case.label);
            let value = self.held(self.variant(case, |dependent| {
                let (field, local) = (self.field(dependent), local(dependent));
                let key = key(field);
                if field.presence == Presence::Required {
                    quote!(__rt::require(#local.take(), #key, #own_key, #label)?)
                } else {
                    quote!(#local.take())
                }
            }));
            let pattern = self.held(quote!(#plain::#variant));
            quote!(#pattern => (#value, #label),)
        });
        let unknown = is_open.then(|| {
            let unknown = format_ident!("{UNKNOWN}");
            let (pattern, value) = (
                self.held(quote!(#plain::#unknown(raw))),
                self.held(quote!(#name::#unknown(raw, unknown.take(#own_key)))),
            );
            quote!(#pattern => (#value, "unknown"),)
        });
        let absent = self.is_optional().then(|| quote!(None => (None, "absent"),));
        let (keys, locals): (Vec<_>, Vec<_>) = self
            .dependents
            .iter()
            .map(|dependent| (key(self.field(dependent)), local(dependent)))
            .unzip();
        let statements = quote! {
            #(#unpack)*
            let (#result, label) = match flat.#own { #(#arms)* #unknown #absent };
            __rt::refuse_leftovers(&[#((#keys, #locals.is_some())),*], #own_key, label)?;
        };
        (statements, quote!(#own: #result,))
    }
}
