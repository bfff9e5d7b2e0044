//! What a number means, and how large it may be: units, scale factors and ranges.

use dtdl_model::{JsonKind, Meta, Primitive, Range, Schema};

use super::Comparison;
use super::values::Values;
use crate::diff::codes;
use crate::diff::finding::Finding;
use crate::diff::pair::{Pair, Writers};

/// A number as exactly as it can be compared. A `double` alone would round the bounds of a `long`.
#[derive(Clone, Copy, Debug)]
struct Bound {
    rounded: f64,
    whole: Option<i128>,
}

impl Bound {
    fn parse(text: &str) -> Option<Self> {
        Some(Self { rounded: text.parse().ok()?, whole: text.parse().ok() })
    }

    #[expect(clippy::cast_precision_loss, reason = "`whole` keeps what is lost")]
    fn whole(number: i128) -> Self {
        Self { rounded: number as f64, whole: Some(number) }
    }

    fn is_below(self, other: Self) -> bool {
        self.whole.zip(other.whole).map_or(self.rounded < other.rounded, |(ours, its)| ours < its)
    }
}

/// The numbers from one bound to another, with both.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval(Bound, Bound);

impl Interval {
    const ALL: Self = Self(
        Bound { rounded: f64::NEG_INFINITY, whole: None },
        Bound { rounded: f64::INFINITY, whole: None },
    );

    pub(super) fn of(number: i32) -> Self {
        Self(Bound::whole(number.into()), Bound::whole(number.into()))
    }

    /// The values of an integer schema. Avro has no unsigned types, and so lacks their upper halves.
    pub(super) fn of_integer(primitive: Primitive, is_avro: bool) -> Option<Self> {
        let (is_signed, bits) = match primitive {
            Primitive::Byte => (true, 7),
            Primitive::Short => (true, 15),
            Primitive::Integer => (true, 31),
            Primitive::Long => (true, 63),
            Primitive::UnsignedByte => (false, 8),
            Primitive::UnsignedShort => (false, 16),
            Primitive::UnsignedInteger => (false, 32 - u8::from(is_avro)),
            Primitive::UnsignedLong => (false, 64 - u8::from(is_avro)),
            _ => return None,
        };
        let end = 1 << bits;
        Some(Self(Bound::whole(if is_signed { -end } else { 0 }), Bound::whole(end - 1)))
    }

    /// The integers that a schema reads without refusing or rounding them.
    pub(super) fn read_exactly(primitive: Primitive, is_avro: bool) -> Option<Self> {
        let end = match primitive {
            Primitive::Float if !is_avro => 1 << f32::MANTISSA_DIGITS,
            Primitive::Double if !is_avro => 1 << f64::MANTISSA_DIGITS,
            _ => return Self::of_integer(primitive, is_avro),
        };
        Some(Self(Bound::whole(-end), Bound::whole(end)))
    }

    pub(super) fn within(self, range: Option<Range<'_>>) -> Self {
        let minimum =
            range.and_then(|it| Bound::parse(it.minimum?)).filter(|it| self.0.is_below(*it));
        let maximum =
            range.and_then(|it| Bound::parse(it.maximum?)).filter(|it| it.is_below(self.1));
        Self(minimum.unwrap_or(self.0), maximum.unwrap_or(self.1))
    }

    pub(super) fn contains(self, other: Self) -> bool {
        !other.0.is_below(self.0) && !self.1.is_below(other.1)
    }
}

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
