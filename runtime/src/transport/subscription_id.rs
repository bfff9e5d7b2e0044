use super::filter::split_share;

/// An MQTT Subscription Identifier: a hash of the filter's shape, and a turn.
///
/// The shape is the filter without the text of its literal levels. Two filters of one shape never
/// match the same topic, so they can have one identifier, and share a SUBSCRIBE. The broker keeps
/// identifiers with a lasting session, so **the hash must never change**.
///
/// Subscribing again to a filter makes the broker send its retained messages again. The turn tells
/// which subscriber those are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SubscriptionId(pub(crate) u32);

impl SubscriptionId {
    const TURNS: u32 = 64;
    /// With the turns, this fills the 28 bits of an identifier.
    const SHAPES: u32 = (1 << 22) - 1;

    pub(crate) fn of(filter: &str) -> Self {
        let (group, levels) = split_share(filter);
        let shape = levels.split('/').map(|level| match level {
            "+" => b'+',
            "#" => b'#',
            _ => b'/',
        });
        let fnv = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let hash = group.unwrap_or_default().bytes().chain(shape).fold(0x811C_9DC5, fnv);
        Self((hash % Self::SHAPES + 1) * Self::TURNS)
    }

    pub(crate) fn first_turn(self) -> Self {
        Self(self.0 - self.0 % Self::TURNS)
    }

    /// Never comes back to turn zero.
    pub(crate) fn next_turn(self) -> Self {
        Self(self.first_turn().0 + self.0 % Self::TURNS % (Self::TURNS - 1) + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filters_that_can_overlap_have_different_identifiers() {
        let filters = ["a/b", "a/+", "+/b", "+/+", "a/#", "#", "$share/g/a/+", "$share/h/a/+"];
        let ids = std::collections::BTreeSet::from(filters.map(SubscriptionId::of));
        assert_eq!(ids.len(), filters.len());
        assert_eq!(SubscriptionId::of("a/+/b"), SubscriptionId::of("north/+/heat"));
    }

    #[test]
    fn identifiers_stay_as_stored_sessions_have_them() {
        assert_eq!(SubscriptionId::of("$share/g/a/+").0, 257_257_600);
    }

    #[test]
    fn turns_keep_the_shape() {
        let first = SubscriptionId::of("a/+");
        let later = std::iter::successors(Some(first.next_turn()), |id| Some(id.next_turn()));
        assert!(later.take(200).all(|id| id != first && id.first_turn() == first));
    }
}
