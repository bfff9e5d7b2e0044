//! Lists an Enum's values in a message.

use std::fmt::Display;

const MOST_VALUES: usize = 12;

/// Leaves room for the rest of a message, before a `PayloadError` would cut out its middle.
const MOST_BYTES: usize = 110;

/// The end of a message, with the `values` that would have done: the first few, and how many more.
pub fn choices(values: impl ExactSizeIterator<Item = impl Display>) -> String {
    let mut left = values.len();
    let mut list = String::new();
    for value in values.take(MOST_VALUES) {
        let longer = if list.is_empty() { value.to_string() } else { format!("{list}, {value}") };
        if longer.len() > MOST_BYTES && !list.is_empty() {
            break;
        }
        list = longer;
        left -= 1;
    }
    match left {
        0 if list.is_empty() => list,
        0 => format!("; its values are {list}"),
        _ => format!("; its values are {list} and {left} more"),
    }
}

#[cfg(test)]
mod tests {
    use super::choices;
    use crate::PayloadError;

    #[test]
    fn a_dozen_values_are_listed() {
        assert_eq!(choices(0..0), "");
        assert_eq!(choices(1..3), "; its values are 1, 2");
        let expected = "; its values are 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 4988 more";
        assert_eq!(choices(0..5000), expected);
    }

    #[test]
    fn long_values_are_fewer_so_that_the_message_stays_whole() {
        let list = choices((10..50).map(|number| format!("\"waitingForPart{number}\"")));
        assert!(list.ends_with("\"waitingForPart14\" and 35 more"), "{list}");
        let message = format!("state: \"idle\" is not a value of State{list} at line 1 column 15");
        assert_eq!(PayloadError::new(&message).to_string(), message);
    }
}
