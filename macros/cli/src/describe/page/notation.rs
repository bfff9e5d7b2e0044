//! Types in a notation for people, much like TypeScript's.

use dtdl_model::{Enum, EnumKind, EnumLiteral};

use crate::describe::outline::{Definition, Kind, Member, Need, Notes, Rule, Type};

pub(super) const LEGEND: &str = "In a payload, `key?` may be left out, `[T]` is an array, \
    `map<T>` has any keys, and a name with a capital is under Types.";

/// How long an Object or an Enum may be on one line.
const SHORT: usize = 60;

pub(super) struct Notation<'a>(pub(super) &'a [Definition<'a>]);

impl Notation<'_> {
    /// `ty` after `head`, below its notes.
    pub(super) fn declare(&self, head: &str, ty: &Type<'_>) -> String {
        let mut notes = vec![ty.notes.line()];
        // The values of a Map have no line of their own.
        let mut outer = ty;
        while let Kind::Array(inner) | Kind::Map(inner) | Kind::Patch(inner, _) = &outer.kind {
            let line = inner.notes.line();
            notes.extend((!line.is_empty()).then(|| format!("Each value: {line}")));
            outer = inner;
        }
        let comments = notes.iter().filter(|it| !it.is_empty()).map(|it| format!("// {it}\n"));
        comments.chain([format!("{head}{}", self.of(&ty.kind))]).collect()
    }

    fn of(&self, kind: &Kind<'_>) -> String {
        match kind {
            Kind::Primitive(primitive) => primitive.term().to_owned(),
            &Kind::Named(position) => self.0[position].name.clone(),
            &Kind::Enum { body, is_open } => enumeration(body, is_open),
            Kind::Array(item) => format!("[{}]", self.of(&item.kind)),
            Kind::Patch(value, allowed) if allowed.delete => {
                format!("map<{} | null>", self.of(&value.kind))
            }
            Kind::Map(value) | Kind::Patch(value, _) => format!("map<{}>", self.of(&value.kind)),
            Kind::Object(members, rules) => self.object(members, rules),
        }
    }

    fn object(&self, members: &[Member<'_>], rules: &[Rule<'_>]) -> String {
        let members = members.iter().filter(|it| it.need != Need::Absent).map(|member| {
            let mark = if member.need.is_always() { "" } else { "?" };
            self.declare(&format!("{}{mark}: ", member.key), &member.ty)
        });
        let lines: Vec<_> = members.chain(rules.iter().map(rule)).collect();
        match lines.join(", ") {
            line if line.is_empty() => "{}".to_owned(),
            line if fits(&line) && rules.is_empty() => format!("{{ {line} }}"),
            _ => format!("{{{}\n}}", indented(&lines)),
        }
    }
}

fn rule(rule: &Rule<'_>) -> String {
    let path: Vec<_> = rule.within.into_iter().chain([rule.member]).collect();
    let values: Vec<_> = rule.allowed.iter().copied().map(literal).collect();
    format!("// {} is valid only where {} is {}.", path.join("."), rule.kind, values.join(" or "))
}

fn enumeration(body: &Enum, is_open: bool) -> String {
    let values = body.values.iter().map(|value| {
        let (name, notes) = (value.meta.name(), Notes::texts(&value.meta).line());
        let is_name = matches!(&*value.value, EnumLiteral::String(text) if text == name);
        let name = if is_name { String::new() } else { format!(" ({name})") };
        let comment = if notes.is_empty() { notes } else { format!("// {notes}\n") };
        (comment, format!("{}{name}", literal(&value.value)))
    });
    let others = match body.kind {
        EnumKind::Integer => "any other integer",
        EnumKind::String => "any other string",
    };
    let values: Vec<_> = values.chain(is_open.then(|| (String::new(), others.into()))).collect();
    let line = values.iter().map(|(comment, value)| format!("{comment}{value}"));
    match line.collect::<Vec<_>>().join(" | ") {
        line if line.is_empty() => "no value".to_owned(),
        line if fits(&line) => line,
        _ => {
            let lines = values.iter().map(|(comment, value)| format!("{comment}| {value}"));
            format!("one of{}", indented(&lines.collect::<Vec<_>>()))
        }
    }
}

fn literal(literal: &EnumLiteral) -> String {
    match literal {
        EnumLiteral::Integer(number) => number.to_string(),
        EnumLiteral::String(text) => serde_json::Value::from(&**text).to_string(),
    }
}

fn fits(line: &str) -> bool {
    line.len() <= SHORT && !line.contains('\n')
}

/// Each line of `parts`, after a line break.
fn indented(parts: &[String]) -> String {
    parts.iter().flat_map(|part| part.lines()).flat_map(|line| ["\n  ", line]).collect()
}
