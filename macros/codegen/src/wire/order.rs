//! The order in which Microsoft's compiler writes members, which Avro makes significant.

use std::cmp::Reverse;

use dtdl_model::Meta;

/// Sorts Indexed members first, by descending index, and the rest as .NET compares text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    index: Reverse<Option<u32>>,
    /// Without case: `_`, then digits, then letters.
    letters: Vec<u8>,
    /// Lower case wins a tie.
    capitals: Vec<bool>,
}

impl Rank {
    pub(crate) fn of(member: &Meta) -> Self {
        Self::new(member.name(), member.index.map(|index| index.value))
    }

    fn new(name: &str, index: Option<u32>) -> Self {
        let weight = |byte: u8| {
            if byte == b'_' { 0 } else { byte.to_ascii_lowercase() }
        };
        Self {
            index: Reverse(index),
            letters: name.bytes().map(weight).collect(),
            capitals: name.bytes().map(|byte| byte.is_ascii_uppercase()).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Rank;

    #[test]
    fn indexed_members_lead_and_the_rest_sort_linguistically() {
        let indexed = [("z", Some(7)), ("y", Some(1))];
        let rest = ["a", "A", "a_z", "a1", "ab", "aB", "Ab", "B", "c"].map(|name| (name, None));
        let expected: Vec<_> = indexed.into_iter().chain(rest).collect();
        let mut members: Vec<_> = expected.iter().rev().copied().collect();
        members.sort_by_key(|&(name, index)| Rank::new(name, index));
        assert_eq!(members, expected);
    }
}
