//! What a number means, and how large it may be: units, scale factors and ranges.

use dtdl_model::{JsonKind, Meta, Range, Schema};

use super::Comparison;
use super::interval::Interval;
use super::values::Values;
use crate::diff::codes;
use crate::diff::finding::Finding;
use crate::diff::pair::{Pair, Writers};

impl<'m> Comparison<'_, 'm> {
    /// `holders` are the elements that have the schemas.
    pub(super) fn measures(&mut self, values: &Values<'m>, holders: Pair<&Meta>) {
        let (subject, everyone) = (&values.subject, values.route.leg.victims(Writers::BOTH));
        // To name a unit where there was none only says what was meant before.
        if let Some(units) = holders.both(|holder| holder.unit.as_ref())
            && let names @ Pair { old, new } = units.map(|unit| &unit.value)
            && names.differs()
        {
            let message = format!("the unit of {subject} was `{old}` and is now `{new}`");
            let finding = Finding::new(codes::UNIT, units.map(|unit| unit.span), message);
            self.findings.add(everyone.clone(), finding);
        }
        let factors @ Pair { old, new } = holders.map(scale_factor);
        if factors.map(|factor| factor.parse::<f64>().ok()).differs() {
            let message = format!("the scale factor of {subject} was {old} and is now {new}");
            self.findings
                .add(everyone, Finding::new(codes::UNIT, holders.map(Meta::head), message));
        }
        self.ranges(values, holders);
    }

    fn ranges(&mut self, values: &Values<'m>, holders: Pair<&Meta>) {
        let (ranges, route) = (holders.map(Meta::range), values.route);
        let primitives = values.shapes.as_ref().both(|shape| match shape.modeled()?.1.value {
            Schema::Primitive(primitive) => Some(primitive),
            Schema::Complex(_) => None,
        });
        let Some(primitives) = primitives.filter(|_| ranges.differs()) else { return };
        let exceeds = primitives.zip(ranges).writers(|&(primitive, sent), &(_, known)| {
            let all = Interval::of_integer(primitive, route.is_positional).unwrap_or(Interval::ALL);
            !Interval::ALL.within(known).contains(all.within(sent))
        });
        let Pair { old, new } = ranges.map(describe);
        let message = format!("the range of {} was {old} and is now {new}", values.subject);
        let is_refused = Pair { old: route.enforces_limits.new, new: route.enforces_limits.old };
        for (rule, is_enforced) in [(codes::ENFORCED_RANGE, true), (codes::RANGE, false)] {
            let writers = exceeds.zip(is_refused).map(|(it, refused)| it && refused == is_enforced);
            let finding = Finding::new(rule, holders.map(Meta::head), message.clone());
            self.findings.add(route.leg.victims(writers), finding);
        }
    }
}

fn scale_factor(holder: &Meta) -> &str {
    let factor = holder.extension("scaleFactor").filter(|_| holder.has("ScaledStatically"));
    match factor.map(|factor| &factor.kind) {
        Some(JsonKind::Number(text)) => text,
        _ => "1",
    }
}

fn describe(range: Option<Range<'_>>) -> String {
    match range.map_or((None, None), |range| (range.minimum, range.maximum)) {
        (Some(minimum), Some(maximum)) => format!("{minimum} to {maximum}"),
        (Some(minimum), None) => format!("at least {minimum}"),
        (None, Some(maximum)) => format!("at most {maximum}"),
        (None, None) => "unlimited".to_owned(),
    }
}
