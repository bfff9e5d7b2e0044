//! The numbers that a schema, or a range, allows.

use dtdl_model::{Primitive, Range};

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
    pub(super) const ALL: Self = Self(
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
