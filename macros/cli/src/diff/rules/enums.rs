//! The values of two Enums. JSON sends the `enumValue`, and Avro the position.

use dtdl_model::{Enum, EnumLiteral, EnumValue};

use super::Comparison;
use super::values::Values;
use crate::diff::codes;
use crate::diff::finding::Finding;
use crate::diff::pair::{Matching, Pair, Writers};

impl<'m> Comparison<'_, 'm> {
    pub(super) fn enums(&mut self, values: &Values<'m>, bodies: Pair<&Enum>, is_open: Pair<bool>) {
        let route = values.route;
        // Names come first, or two values that swap their `enumValue`s would pass for renamed.
        let matching = Matching::new(bodies.map(|body| &*body.values))
            .by(|_, value| Some(value.meta.name()))
            .by(|_, value| Some(literal(value)));
        let pairs = matching.pairs();
        for &(positions, twins) in &pairs {
            if !twins.map(literal).differs() {
                self.member_name(values, positions, twins.map(|twin| &twin.meta));
            }
        }
        self.literals(values, &pairs);
        let moved = pairs.iter().find(|(positions, _)| route.is_positional && positions.differs());
        if let Some((Pair { old, new }, twins)) = moved {
            let (name, subject) = (twins.new.meta.name(), &values.subject);
            let message = format!(
                "the Enum value `{name}` of {subject} has moved from position {old} to {new}"
            );
            let finding = Finding::new(codes::POSITION, twins.map(|it| it.meta.head()), message);
            self.findings.add(route.leg.victims(Writers::BOTH), finding);
        }

        let (singles, places) = (matching.singles(), self.definitions(values));
        if let Some((_, first)) = singles.new.first().filter(|_| !is_open.old) {
            let message = format!("the Enum of {} gains {}", values.subject, list(&singles.new));
            let finding =
                Finding::new(codes::NEW_VALUE, Pair { new: first.meta.head(), ..places }, message);
            self.findings.add(route.leg.victims(Writers::NEW), finding);
        }
        if let Some((_, first)) = singles.old.first() {
            let rule = if is_open.new { codes::UNKNOWN_VALUE } else { codes::VALUE_GONE };
            let message = format!("the Enum of {} loses {}", values.subject, list(&singles.old));
            let finding = Finding::new(rule, Pair { old: first.meta.head(), ..places }, message);
            self.findings.add(route.leg.victims(Writers::OLD), finding);
        }
    }

    /// One finding for all the `enumValue`s that changed. In Avro, a value that moved has its own.
    fn literals(&mut self, values: &Values<'m>, pairs: &[(Pair<usize>, Pair<&EnumValue>)]) {
        let is_positional = values.route.is_positional;
        let mut changed = pairs.iter().filter(|(positions, twins)| {
            twins.map(literal).differs() && !(is_positional && positions.differs())
        });
        let Some((_, twins)) = changed.next() else { return };
        let (Pair { old, new }, name) = (twins.map(literal).map(quote), twins.old.meta.name());
        let others = match changed.count() {
            0 => String::new(),
            count => format!(", and {count} more changed"),
        };
        let subject = &values.subject;
        let message =
            format!("the `enumValue` of `{name}` in {subject} was {old} and is now {new}{others}");
        let rule = if is_positional { codes::SAME_POSITION } else { codes::LITERAL };
        let finding = Finding::new(rule, twins.map(|twin| twin.value.span), message);
        self.findings.add(values.route.leg.victims(Writers::BOTH), finding);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Literal<'a> {
    Integer(i32),
    String(&'a str),
}

fn literal(value: &EnumValue) -> Literal<'_> {
    match &value.value.value {
        EnumLiteral::Integer(number) => Literal::Integer(*number),
        EnumLiteral::String(text) => Literal::String(text),
    }
}

/// Short, and without control codes.
fn quote(literal: Literal<'_>) -> String {
    match literal {
        Literal::Integer(number) => number.to_string(),
        Literal::String(text) => match text.char_indices().nth(60) {
            Some((cut, _)) => format!("{:?}...", &text[..cut]),
            None => format!("{text:?}"),
        },
    }
}

fn list(values: &[(usize, &EnumValue)]) -> String {
    const MAX_LISTED: usize = 3;
    let names = values.iter().take(MAX_LISTED).map(|(_, value)| format!("`{}`", value.meta.name()));
    let names = names.collect::<Vec<_>>().join(", ");
    match values.len() {
        1 => format!("the value {names}"),
        ..=MAX_LISTED => format!("the values {names}"),
        count => format!("the values {names} and {} more", count - MAX_LISTED),
    }
}
