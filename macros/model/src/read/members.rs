//! Matches an element's members to the rules of its class and co-types.

use super::unknown::unknown_member;
use super::{Context, Reader};
use crate::diagnostic::code;
use crate::diagnostic::prose::{a, quote};
use crate::graph::{Element, ElementId, Slot, Value};
use crate::language::core_term;
use crate::language::extension::Applied;
use crate::language::member::{Kind, MemberRule};
use crate::language::syntax::check_dtmi;
use crate::language::units::Family;
use crate::{Diagnostic, Json, Member, Spanned, UnknownMembers, closest};

/// A member's rule, and the co-type that defines it if the class does not.
type Definition = (&'static MemberRule, Option<Applied>);

impl Reader<'_> {
    pub(super) fn members(&mut self, this: ElementId, json: &Json, context: &Context) {
        let mut slots: Vec<Slot> = Vec::new();
        let mut unknown = Vec::new();
        for member in json.members() {
            if member.name.starts_with('@') {
                self.keyword(member, context);
            } else if let Some((rule, owner)) = definition(&self.graph[this], &member.name) {
                let name_span = member.name.span;
                if let Some(first) = slots.iter().find(|slot| slot.rule.name == rule.name) {
                    self.faults.push(
                        Diagnostic::new(
                            code::REPEATED_MEMBER,
                            format!("\"{}\" is given both as a term and as a DTMI", rule.name),
                        )
                        .at(name_span)
                        .label(first.name_span, "first given here")
                        .help("keep one of them"),
                    );
                    self.graph.give_up_on(&member.value);
                } else {
                    let values = self.values(this, &member.value, (rule, owner), context);
                    slots.push(Slot { rule, owner, name_span, values });
                }
            } else {
                unknown.push(member);
            }
        }
        let element = &mut self.graph[this];
        element.slots = slots;

        let mut misspelt = Vec::new();
        for member in unknown {
            if is_tolerated(&member.name, element) {
                element.undefined_members.push(member.clone());
            } else if self.unknown_members == UnknownMembers::Deny {
                let absent = definitions(element)
                    .map(|(rule, _)| rule.name)
                    .filter(|name| element.slot(name).is_none());
                let meant = closest(&member.name, absent);
                misspelt.extend(meant);
                self.faults.push(unknown_member(member, meant, element, context));
            }
        }
        for (rule, owner) in definitions(element) {
            if rule.required && element.slot(rule.name).is_none() && !misspelt.contains(&rule.name)
            {
                self.faults.push(missing_member(element, (rule, owner)));
            }
        }
    }

    /// DTDL v2 ignores the JSON-LD keywords that it has no use for.
    fn keyword(&mut self, member: &Member, context: &Context) {
        const KEYWORDS: [&str; 3] = ["@context", "@id", "@type"];
        if context.version > 2
            && self.unknown_members == UnknownMembers::Deny
            && !KEYWORDS.contains(&member.name.as_str())
        {
            self.faults.push(
                Diagnostic::new(
                    code::KEYWORD,
                    format!("an element cannot have {}", quote(&member.name)),
                )
                .at(member.name.span)
                .help(
                    "remove it; an element's only keywords are \"@context\", \"@id\" and \"@type\"",
                )
                .suggest(&member.name, KEYWORDS),
            );
        }
    }

    fn values(
        &mut self,
        this: ElementId,
        json: &Json,
        (rule, owner): Definition,
        context: &Context,
    ) -> Vec<Spanned<Value>> {
        match rule.kind {
            Kind::Instance => return vec![json.span.holds(Value::Literal(json.clone()))],
            Kind::Localized(length) => {
                let texts = self.localized(json, rule.name, length, context);
                return vec![json.span.holds(Value::Localized(texts))];
            }
            _ => {}
        }
        let items = json.flat_items();
        self.faults.extend(miscount(json, items.len(), rule, context));
        let mut values = Vec::with_capacity(items.len());
        for item in items {
            let value = match rule.kind.target() {
                Some(target) if !is_standard_unit(item, rule) => {
                    self.element_or_reference(this, item, rule.name, target, context)
                }
                _ => self.literal(item, rule, owner, context).map(Value::Literal),
            };
            if let Some(value) = value {
                values.push(item.span.holds(value));
            }
        }
        values
    }
}

/// Whether `json` is meant as one of the language's units, and not as an element of the model.
fn is_standard_unit(json: &Json, rule: &MemberRule) -> bool {
    let is_standard = |text: &str| !text.starts_with("dtmi:") || text.starts_with("dtmi:dtdl:");
    matches!(rule.kind, Kind::Unit(_)) && json.as_str().is_some_and(is_standard)
}

fn definitions(element: &Element) -> impl Iterator<Item = Definition> {
    let own = element.class.members().iter().filter(|rule| rule.applies_to(element.version));
    let added =
        element.co_types.applied.iter().flat_map(|applied| {
            applied.adjunct.members.iter().map(|rule| (rule, Some(applied.value)))
        });
    own.map(|rule| (rule, None)).chain(added)
}

fn definition(element: &Element, written: &str) -> Option<Definition> {
    let term = core_term(written, "property", element.version);
    for rule in element.class.members() {
        if rule.name == term && rule.applies_to(element.version) {
            return Some((rule, None));
        }
    }
    let mut co_types = element.co_types.applied.iter();
    co_types.find_map(|applied| Some((applied.member(written)?, Some(applied.value))))
}

/// An undefined co-type may bring members of its own.
fn is_tolerated(name: &str, element: &Element) -> bool {
    let co_types = &element.co_types;
    let is_well_formed = || !name.contains(':') || check_dtmi(name, element.version).is_ok();
    (co_types.faulty || co_types.written.iter().any(|co_type| !co_type.defined))
        && (element.version == 2 || is_well_formed())
}

fn missing_member(element: &Element, (rule, owner): Definition) -> Diagnostic {
    let example = match rule.kind {
        Kind::Unit(Some(family)) => owner.and_then(|owner| {
            let version = owner.edition.version;
            Family::named(family, version)?.units(version).next()
        }),
        Kind::Choice(choice) => choice.terms.first().copied(),
        Kind::Elements(target) if target.primitives => Some("double"),
        _ if rule.name == "payloadFormat" => Some("Json/ecma/404"),
        _ => None,
    };
    let (what, span) = match owner.and_then(|owner| element.co_type(owner.name())) {
        Some(owner) => (format!("the co-type {}", owner.name()), owner.span),
        None => (a(element.class.name()), element.span.opening()),
    };
    let name = rule.name;
    Diagnostic::new(code::MISSING_MEMBER, format!("{what} needs \"{name}\"")).at(span).help(
        match example {
            Some(example) => format!("add it, such as \"{name}\": \"{example}\""),
            None => format!("add \"{name}\" to this {}", element.class.name()),
        },
    )
}

fn miscount(json: &Json, count: usize, rule: &MemberRule, context: &Context) -> Option<Diagnostic> {
    let name = rule.name;
    let (message, help) = match rule.max {
        _ if count == 0 && rule.required => {
            (format!("\"{name}\" is empty"), "give it a value".to_owned())
        }
        max if count <= max => return None,
        1 => (format!("\"{name}\" has {count} values"), "keep one of them".to_owned()),
        max => (
            format!("\"{name}\" has {count} values"),
            format!("DTDL v{} allows {max}; remove some, or use a later version", context.version),
        ),
    };
    Some(Diagnostic::new(code::VALUE_COUNT, message).at(json.head()).help(help))
}
