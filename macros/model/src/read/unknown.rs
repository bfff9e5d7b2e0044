//! What to do about a member that an element may not have.

use super::Context;
use crate::diagnostic::code;
use crate::diagnostic::prose::{a, quote};
use crate::graph::{Element, Value};
use crate::language::extension::{Applied, Edition, Rule, Shape};
use crate::language::member::Kind;
use crate::language::units::Family;
use crate::language::{Class, standard};
use crate::{Diagnostic, Member};

/// `meant` is the member that it looks like a misspelling of.
pub(super) fn unknown_member(
    member: &Member,
    meant: Option<&str>,
    element: &Element,
    context: &Context,
) -> Diagnostic {
    const WAY_PAST: &str = "skip such members with the option `unknown_members = ignore`";
    let help = match meant {
        Some(meant) => format!("did you mean \"{meant}\"? If not, {WAY_PAST}"),
        None => format!("{}; or {WAY_PAST}", remedy(member, element, context)),
    };
    let message = format!("{} has no member {}", a(element.class.name()), quote(&member.name));
    Diagnostic::new(code::UNKNOWN_MEMBER, message).at(member.name.span).help(help)
}

fn remedy(member: &Member, element: &Element, context: &Context) -> String {
    let (name, class) = (member.name.as_str(), element.class);
    let owners = |edition: Edition| {
        edition
            .co_types()
            .filter(move |it| it.member(name).is_some() && it.classes().any(|on| on == class))
    };
    // A co-type that would itself be refused is no advice.
    let owner_in =
        |edition| owners(edition).find(|&it| takes_schema(it, element) && takes_value(it, member));
    let advice = context.advice(|edition| owner_in(edition).is_some());
    if let Some(owner) = context.editions().find_map(owner_in) {
        format!("add {} to \"@type\"", quote(owner.name()))
    } else if let Some((advice, owner)) = advice.zip(Edition::all().find_map(owner_in)) {
        match element.co_type(owner.name()) {
            Some(_) => advice,
            None => format!("it needs {} in \"@type\"; {advice}", quote(owner.name())),
        }
    } else if Edition::all().chain(context.editions()).flat_map(owners).next().is_some() {
        "remove it, since no co-type that has it suits this schema and value".to_owned()
    } else if class.members().iter().any(|rule| rule.name == name) {
        format!("remove it, or use a later DTDL version than v{}", element.version)
    } else if Class::any_has_member(name, element.version) {
        "remove it, since it belongs to another kind of element".to_owned()
    } else {
        "remove it, or move the text to \"comment\"".to_owned()
    }
}

fn takes_schema(co_type: Applied, element: &Element) -> bool {
    let is_numeric = element.value("schema").is_none_or(
        |schema| matches!(schema.value, Value::Primitive(it) if standard::is_numeric(it)),
    );
    is_numeric
        || !co_type.adjunct.rules.iter().any(|rule| matches!(rule, Rule::Schema([Shape::Numeric])))
}

fn takes_value(co_type: Applied, member: &Member) -> bool {
    let Some(Kind::Unit(Some(family))) = co_type.member(&member.name).map(|rule| rule.kind) else {
        return true;
    };
    let version = co_type.edition.version;
    Family::named(family, version)
        .is_some_and(|it| it.units(version).any(|unit| Some(unit) == member.value.as_str()))
}
