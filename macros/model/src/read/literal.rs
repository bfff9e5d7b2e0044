//! Values that are not elements: strings, numbers, booleans, units and other terms.

use super::{Context, Reader};
use crate::diagnostic::code;
use crate::diagnostic::prose::{either, quote};
use crate::language::extension::{Applied, Edition};
use crate::language::member::{Choice, Kind, MemberRule, OVERRIDABLE};
use crate::language::syntax::{Syntax, check_dtmi};
use crate::language::units::Family;
use crate::language::{Class, split_core_id, standard};
use crate::{Diagnostic, Json, JsonKind, Member, Spanned};

/// A Relationship's `target` keeps this limit under every limit extension.
const MAX_TARGET_LENGTH: usize = 2048;

impl Reader<'_> {
    /// The bare value in `json`, if it keeps to `rule`.
    pub(super) fn literal(
        &mut self,
        json: &Json,
        rule: &MemberRule,
        owner: Option<Applied>,
        context: &Context,
    ) -> Option<Json> {
        let takes_value_object =
            !matches!(rule.kind, Kind::Id | Kind::MemberName | Kind::Unit(_) | Kind::Choice(_));
        let json = if json.is_object() && takes_value_object {
            self.value_object(json, rule, context)?
        } else {
            json
        };
        let (name, text) = (rule.name, json.span.holds(json.as_str().unwrap_or_default()));
        let term = |term: &str| Json { kind: JsonKind::String(term.to_owned()), span: json.span };
        match (rule.kind, &json.kind) {
            (Kind::Boolean, JsonKind::Bool(_))
            | (Kind::Amount, JsonKind::Number(_))
            | (Kind::EnumLiteral, JsonKind::String(_)) => {}
            (Kind::EnumLiteral, JsonKind::Number(_)) => {
                return self.integer(json, rule, i32::MIN, i32::MAX);
            }
            (Kind::Integer(min, max), JsonKind::Number(_)) => {
                return self.integer(json, rule, min, max);
            }
            (Kind::Text(syntax, length), JsonKind::String(_)) => {
                if let Err(help) = syntax.check(text.value) {
                    let message = format!("{} is not a valid \"{name}\"", quote(text.value));
                    return self.refuse(
                        Diagnostic::new(code::MALFORMED_TEXT, message).at(json.span).help(help),
                    );
                }
                self.length("the text", text, length.under(context.limits))?;
            }
            (Kind::Id, JsonKind::String(_)) => self.dtmi(text, MAX_TARGET_LENGTH, context)?,
            (Kind::MemberName, JsonKind::String(_)) => {
                return self.member_name(text, context).map(term);
            }
            (Kind::Choice(choice), JsonKind::String(_)) => {
                return self.choice(text, name, choice, context).map(term);
            }
            (Kind::Unit(family), JsonKind::String(_)) => {
                return self.unit(text, family, owner?).map(term);
            }
            _ => return self.refuse(wrong_value(json, rule)),
        }
        Some(json.clone())
    }

    /// The `@value` of an object such as `{ "@value": 3, "@type": "xsd:integer" }`.
    fn value_object<'j>(
        &mut self,
        json: &'j Json,
        rule: &MemberRule,
        context: &Context,
    ) -> Option<&'j Json> {
        if !json.members().iter().any(|member| member.name.starts_with('@')) {
            return self.refuse(wrong_value(json, rule));
        }
        let value = self.at_value(json, "@type", code::VALUE_OBJECT, context)?;
        let Some(written) = json.get("@type") else {
            return Some(value);
        };
        let expected = match (rule.kind, &value.kind) {
            (Kind::Boolean, _) => "boolean",
            (Kind::Integer(..), _) | (Kind::EnumLiteral, JsonKind::Number(_)) => "integer",
            (Kind::Amount, _) => "decimal",
            (Kind::Text(Syntax::Duration, _), _) => "duration",
            _ => "string",
        };
        let is_expected = |name: &str| {
            let prefixes = ["xsd:", "http://www.w3.org/2001/XMLSchema#"];
            prefixes.iter().any(|prefix| name.strip_prefix(prefix) == Some(expected))
        };
        if !matches!(written.items(), [only] if only.as_str().is_some_and(is_expected)) {
            return self.refuse(
                Diagnostic::new(
                    code::VALUE_OBJECT,
                    format!("the \"@type\" of this value must be \"xsd:{expected}\""),
                )
                .at(written.span)
                .help("change it, or write the value without the object around it"),
            );
        }
        Some(value)
    }

    /// The `@value` of an object that may have `companion` as well.
    pub(super) fn at_value<'j>(
        &mut self,
        json: &'j Json,
        companion: &str,
        code: crate::Code,
        context: &Context,
    ) -> Option<&'j Json> {
        let is_allowed = |name: &str| match name {
            "@context" | "@graph" | "@id" => false,
            _ => {
                name == "@value"
                    || name == companion
                    || (context.version == 2 && name.starts_with('@'))
            }
        };
        let help = format!("such an object has \"@value\" and may have \"{companion}\"");
        let stray = json.members().iter().find(|member| !is_allowed(&member.name));
        let fault = match (stray, json.get("@value")) {
            (None, Some(value)) => return Some(value),
            (Some(Member { name, .. }), Some(_)) => {
                Diagnostic::new(code, format!("a value object cannot have {}", quote(name)))
                    .at(name.span)
            }
            (_, None) => Diagnostic::new(code, "a value object needs \"@value\"").at(json.head()),
        };
        self.refuse(fault.help(help))
    }

    /// The number in plain digits, if it is whole and in range.
    fn integer(&mut self, json: &Json, rule: &MemberRule, min: i32, max: i32) -> Option<Json> {
        let help = match json.as_whole() {
            Some(value) if (min.into()..=max.into()).contains(&value) => {
                return Some(Json { kind: JsonKind::Number(value.to_string()), span: json.span });
            }
            Some(_) if min == max => format!("the only value allowed is {min}"),
            Some(_) => format!("use a value from {min} to {max}"),
            None => return self.refuse(wrong_value(json, rule)),
        };
        let fault =
            Diagnostic::new(code::OUT_OF_RANGE, format!("\"{}\" is out of range", rule.name));
        self.refuse(fault.at(json.span).help(help))
    }

    fn choice(
        &mut self,
        written: Spanned<&str>,
        member: &str,
        choice: &Choice,
        context: &Context,
    ) -> Option<&'static str> {
        let (term, version) =
            split_core_id(written.value, choice.space).unwrap_or((written.value, context.version));
        let is_known = version == context.version || (choice.older && version < context.version);
        choice.terms.iter().copied().find(|&known| known == term && is_known).or_else(|| {
            self.refuse(
                Diagnostic::new(
                    code::NOT_A_CHOICE,
                    format!("\"{member}\" cannot be {} here", quote(written.value)),
                )
                .at(written.span)
                .help(format!("use {}", either(choice.terms.iter().copied().map(quote)))),
            )
        })
    }

    fn unit(
        &mut self,
        written: Spanned<&str>,
        family: Option<&str>,
        owner: Applied,
    ) -> Option<&'static str> {
        let (edition, version) = (owner.edition, owner.edition.version);
        let units = || {
            let families =
                Family::all(version).filter(|it| family.is_none_or(|name| it.name == name));
            families
                .flat_map(|it| it.units(version))
                .chain(standard::prefixes().filter(|_| family.is_none()))
        };
        let ids = &edition.extension.ids;
        let is_written = |unit: &&str| {
            let is_prefix = family.is_none() && standard::prefixes().any(|it| it == *unit);
            let template = if is_prefix { ids.unit_prefix } else { ids.unit };
            edition.is_written(written.value, template, "", unit)
        };
        units().find(is_written).or_else(|| {
            self.refuse(
                Diagnostic::new(
                    code::WRONG_UNIT,
                    format!("{} is not a unit of {}", quote(written.value), owner.name()),
                )
                .at(written.span)
                .help(format!("use {}", either(units().map(quote))))
                .suggest(written.value, units()),
            )
        })
    }

    /// The term of the member that `written` names. A DTMI of no known member stays as it is.
    fn member_name<'t>(&mut self, written: Spanned<&'t str>, context: &Context) -> Option<&'t str> {
        let mut co_types = context.editions().flat_map(Edition::co_types);
        if let Some(rule) = co_types.find_map(|applied| applied.member(written.value)) {
            return Some(rule.name);
        }
        if Class::any_has_member(written.value, context.version)
            || check_dtmi(written.value, context.version).is_ok()
        {
            return Some(written.value);
        }
        let advice = context
            .advice(|edition| edition.co_types().any(|it| it.member(written.value).is_some()));
        self.refuse(
            Diagnostic::new(
                code::OVERRIDE,
                format!("no member is called {}", quote(written.value)),
            )
            .at(written.span)
            .help(advice.unwrap_or_else(|| OVERRIDABLE.to_owned())),
        )
    }
}

fn wrong_value(json: &Json, rule: &MemberRule) -> Diagnostic {
    let expected = match rule.kind {
        Kind::Boolean => "true or false",
        Kind::Integer(..) => "an integer",
        Kind::Amount => "a number",
        Kind::EnumLiteral => "an integer or a string",
        _ => "a string",
    };
    let help = match (&json.kind, rule.kind) {
        (JsonKind::Null, _) if !rule.required => "leave the member out".to_owned(),
        (JsonKind::String(text), Kind::Boolean) if text == "true" || text == "false" => {
            "remove the quotes".to_owned()
        }
        (JsonKind::String(text), Kind::Integer(..) | Kind::Amount)
            if text.parse::<i64>().is_ok() =>
        {
            "remove the quotes".to_owned()
        }
        (JsonKind::Number(_), Kind::Integer(..) | Kind::EnumLiteral) => {
            "write a 32-bit integer, without a fraction".to_owned()
        }
        (_, Kind::Choice(choice)) => {
            format!("use {}", either(choice.terms.iter().copied().map(quote)))
        }
        _ => format!("replace it with {expected}"),
    };
    let message = format!("\"{}\" must be {expected}, not {}", rule.name, json.describe());
    Diagnostic::new(code::WRONG_VALUE, message).at(json.head()).help(help)
}
