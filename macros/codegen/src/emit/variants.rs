//! A struct whose kinds are enums with data, and its conversions to and from the flat struct that
//! is on the wire.

use std::collections::{BTreeMap, BTreeSet};

use dtdl_model::ComplexId;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::declaration::{Schemas, default_impl, derives, field, fields, has_default, raw_type};
use super::record;
use crate::plan::definition::{Attributes, Case, Definition, Field, Form, Kind, Struct, UNKNOWN};
use crate::plan::docs::Docs;
use crate::plan::ty::Ty;
use crate::wire::{Dependent, Presence};

pub(super) fn emit(definition: &Definition, body: &Struct, schemas: &Schemas) -> TokenStream {
    let Definition { name, docs, traits, derives: extra, attributes, .. } = definition;
    let kinds: Vec<_> = body.kinds.iter().map(|kind| Emitter::new(kind, body, schemas)).collect();
    let by_slot: BTreeMap<_, _> = kinds.iter().map(|it| (it.kind.slot, it)).collect();
    let dependent: BTreeSet<_> = kinds.iter().flat_map(|it| it.outer.keys()).collect();
    let common: Vec<_> = body
        .fields
        .iter()
        .enumerate()
        .filter(|&(slot, _)| !by_slot.contains_key(&slot) && !dependent.contains(&slot))
        .map(|(_, field)| &field.name)
        .collect();
    let public = body.fields.iter().enumerate().filter_map(|(slot, it)| {
        let ty = match by_slot.get(&slot) {
            Some(kind) => Ty::Item(kind.kind.name.clone()).optional_if(kind.is_optional()),
            None if dependent.contains(&slot) => return None,
            None => it.ty.clone(),
        };
        Some(field(it, &ty, attributes.of_member(slot)))
    });

    let (own, flat) = (&attributes.own, fields(&body.fields, &Attributes::default()));
    let (derived, table) =
        (derives(*traits, extra, &[]), record::emit(&format_ident!("__Flat"), body));
    let enums = kinds.iter().map(|it| it.definition(definition));
    let open = kinds.iter().filter(|it| it.kind.is_open).map(Emitter::describe);
    let keys =
        body.fields.iter().filter_map(|field| field.place.as_ref()).map(|place| &place.key.text);
    let (flatten, flat_fields): (Vec<_>, Vec<_>) = kinds.iter().map(Emitter::flatten).unzip();
    let (assemble, kind_fields): (Vec<_>, Vec<_>) = kinds.iter().map(Emitter::assemble).unzip();
    let is_open = body.kinds.iter().any(|kind| kind.is_open);
    let unknown = if is_open { quote!(unknown) } else { quote!(_) };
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

                fn flatten(self, #unknown: &mut __rt::Unknowns) -> __Flat {
                    #(#flatten)*
                    __Flat { #(#common: self.#common,)* #(#flat_fields)* }
                }

                fn assemble(flat: __Flat, #unknown: &mut __rt::Unknowns) -> Result<Self, __dtdl::PayloadError> {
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
    /// Every dependent Field, by the slot of the flat struct that it is or stands in.
    outer: BTreeMap<usize, BTreeSet<Dependent>>,
}

fn local(Dependent { slot, within }: &Dependent) -> Ident {
    within.map_or_else(
        || format_ident!("field_{slot}"),
        |(_, inner)| format_ident!("field_{slot}_{inner}"),
    )
}

/// The local that tells whether the settings Object in `slot` is sent.
fn flag(slot: usize) -> Ident {
    format_ident!("has_{slot}")
}

fn key(field: &Field) -> &str {
    field.place.as_ref().map_or("", |place| &place.key.text)
}

/// The settings Object that holds the `dependents` of one slot, unless the slot is one itself.
fn settings(dependents: &BTreeSet<Dependent>) -> Option<ComplexId> {
    dependents.first()?.within.map(|(id, _)| id)
}

impl<'a> Emitter<'a> {
    fn new(kind: &'a Kind, body: &'a Struct, schemas: &'a Schemas) -> Self {
        let mut outer = BTreeMap::<_, BTreeSet<_>>::new();
        for &dependent in kind.cases.iter().flat_map(|case| &case.dependents) {
            outer.entry(dependent.slot).or_default().insert(dependent);
        }
        Self { kind, body, schemas, outer }
    }

    fn dependents(&self) -> impl Iterator<Item = &Dependent> {
        self.outer.values().flatten()
    }

    fn is_required(&self, dependent: &Dependent) -> bool {
        self.field(dependent).presence == Presence::Required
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
        let can_be_default = |case: &&Case| {
            case.dependents.iter().all(|it| has_default(&self.field(it).ty, self.schemas))
        };
        let is_wanted = traits.default || holder.is_asked_for_default();
        let default = cases.iter().find(can_be_default).filter(|_| is_wanted).map(|case| {
            default_impl(name, &self.variant(case, |_| quote!(::core::default::Default::default())))
        });
        let of_schema = |id| self.schemas[&id].traits;
        let derivable = self
            .dependents()
            .fold(*traits, |traits, it| traits.and(self.field(it).ty.traits(&of_schema)));
        let derived = derives(derivable, extra, &["Default"]);
        quote!(#docs #derived #(#own)* pub enum #name { #(#variants,)* #unknown } #default)
    }

    fn describe(&self) -> TokenStream {
        let (plain, own) = (&self.kind.plain, key(self.own_field()));
        let keys = self.outer.keys().map(|&slot| key(&self.body.fields[slot]));
        quote!(__rt::OpenKind::new::<#plain>(#own, &[#(#keys),*]))
    }

    /// The value of the flat struct's `slot`, from the locals of its `dependents`.
    fn pack(&self, slot: usize, dependents: &BTreeSet<Dependent>) -> TokenStream {
        let locals = dependents.iter().map(local);
        let Some(settings) = settings(dependents) else {
            return quote!(#(#locals)*);
        };
        let names = dependents.iter().map(|dependent| &self.field(dependent).name);
        let settings = &self.schemas[&settings].name;
        let mut value = quote!(#settings { #(#names: #locals),* });
        if matches!(&self.body.fields[slot].ty, Ty::Option(held) if matches!(**held, Ty::Box(_))) {
            value = quote!(Box::new(#value));
        }
        let required: Vec<_> =
            dependents.iter().filter(|it| self.is_required(it)).map(local).collect();
        let flag = flag(slot);
        quote!(match (#flag, #(#required,)*) { (true, #(Some(#required),)*) => Some(#value), _ => None })
    }

    /// The statements that take the kind apart, and the flat struct's fields from them. Each arm
    /// names only its own Fields, so that the code grows with their sum and not their product.
    fn flatten(&self) -> (TokenStream, TokenStream) {
        let Kind { name, plain, cases, is_open, slot, .. } = self.kind;
        let (own, own_key, result) =
            (&self.own_field().name, key(self.own_field()), format_ident!("kind_{slot}"));
        let given = |dependent: &Dependent| format_ident!("given_{}", local(dependent));
        let arms = cases.iter().map(|case| {
            let pattern = self.held(self.variant(case, |it| given(it).into_token_stream()));
            let moves = case.dependents.iter().map(|dependent| {
                let (local, given) = (local(dependent), given(dependent));
                let value =
                    if self.is_required(dependent) { quote!(Some(#given)) } else { quote!(#given) };
                quote!(#local = #value;)
            });
            let settings = case.dependents.iter().filter(|it| it.within.is_some());
            let flags: BTreeSet<_> = settings.map(|it| it.slot).collect();
            let (flags, variant) = (flags.into_iter().map(flag), &case.variant.name);
            let value = self.held(quote!(#plain::#variant));
            quote!(#pattern => { #(#moves)* #(#flags = true;)* #value })
        });
        let unknown = is_open.then(|| {
            let unknown = format_ident!("{UNKNOWN}");
            let (pattern, value) = (
                self.held(quote!(#name::#unknown(raw, settings))),
                self.held(quote!(#plain::#unknown(raw))),
            );
            quote!(#pattern => { unknown.put(#own_key, settings); #value })
        });
        let absent = self.is_optional().then(|| quote!(None => None,));
        let locals = self.dependents().map(local);
        let flags = self.outer.iter().filter_map(|(&slot, it)| settings(it).map(|_| flag(slot)));
        let names = self.outer.keys().map(|&slot| &self.body.fields[slot].name);
        let values = self.outer.iter().map(|(&slot, dependents)| self.pack(slot, dependents));
        let statements = quote! {
            #(let mut #locals = None;)*
            #(let mut #flags = false;)*
            let #result = match self.#own { #(#arms)* #unknown #absent };
        };
        (statements, quote!(#own: #result, #(#names: #values,)*))
    }

    /// The statements that put the flat struct's dependent Fields in their locals, as `Option`s.
    fn unpack(&self, slot: usize, dependents: &BTreeSet<Dependent>) -> TokenStream {
        let outer = &self.body.fields[slot].name;
        let locals = dependents.iter().map(local);
        if settings(dependents).is_none() {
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
        let unpack = self.outer.iter().map(|(&slot, dependents)| self.unpack(slot, dependents));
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
            .dependents()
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
