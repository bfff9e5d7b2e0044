//! What MQTT allows in a packet.
//!
//! A broker answers a breach by closing the connection, so breaches are caught before sending.

use super::filter::split_share;
use super::{Message, TransportError};

const MAX_FIELD_LENGTH: usize = u16::MAX as usize;

pub(super) fn check_message(message: &Message) -> Result<(), TransportError> {
    check_topic("the topic", &message.topic)?;
    if let Some(topic) = &message.response_topic {
        check_topic("the response topic", topic)?;
    }
    if let Some(content_type) = &message.content_type {
        check_text("the content type", content_type)?;
    }
    if let Some(data) = &message.correlation_data {
        check_length("the correlation data", data)?;
    }
    if message.format_indicator.is_some_and(|value| value > 1) {
        return Err(invalid("the payload format indicator", "is neither 0 nor 1"));
    }
    message.user_properties.iter().try_for_each(|(name, value)| {
        check_text("a user property's name", name)?;
        check_text("a user property's value", value)
    })
}

pub(crate) fn check_filter(filter: &str) -> Result<(), TransportError> {
    const WHAT: &str = "the topic filter";
    check_text(WHAT, filter)?;
    let (group, levels) = split_share(filter);
    if group.is_some_and(|group| group.is_empty() || group.contains(['+', '#'])) {
        return Err(invalid(WHAT, "has no valid share name"));
    }
    if levels.is_empty() {
        return Err(invalid(WHAT, "is empty"));
    }
    let mut inner = levels.strip_suffix("/#").unwrap_or(levels).split('/');
    if levels != "#" && inner.any(|level| level != "+" && level.contains(['+', '#'])) {
        return Err(invalid(WHAT, "has a misplaced wildcard"));
    }
    Ok(())
}

fn check_topic(what: &str, topic: &str) -> Result<(), TransportError> {
    if topic.is_empty() {
        return Err(invalid(what, "is empty"));
    }
    if topic.as_bytes().contains(&b'+') || topic.as_bytes().contains(&b'#') {
        return Err(invalid(what, "has a wildcard"));
    }
    check_text(what, topic)
}

pub(crate) fn check_text(what: &str, text: &str) -> Result<(), TransportError> {
    check_length(what, text.as_bytes())?;
    // No early exit, so that the usual case is vectorised.
    let printable = |all, byte| all & matches!(byte, b' '..=b'~');
    if text.bytes().fold(true, printable) {
        return Ok(());
    }
    match text.chars().find(|&c| is_forbidden(c)) {
        Some(c) => Err(invalid(what, &format!("contains U+{:04X}", u32::from(c)))),
        None => Ok(()),
    }
}

/// Whether a broker may treat `c` in a topic or property as a malformed packet.
pub(crate) fn is_forbidden(c: char) -> bool {
    c.is_control() || matches!(c, '\u{FDD0}'..='\u{FDEF}') || u32::from(c) & 0xFFFE == 0xFFFE
}

pub(super) fn check_length(what: &str, data: &[u8]) -> Result<(), TransportError> {
    if data.len() > MAX_FIELD_LENGTH {
        return Err(invalid(what, "is longer than 65535 bytes"));
    }
    Ok(())
}

fn invalid(what: &str, problem: &str) -> TransportError {
    TransportError::Invalid(format!("{what} {problem}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_must_be_whole_levels() {
        for filter in ["#", "+", "a/#", "/#", "+/+/#", "a//b", "$share/g/#"] {
            assert_eq!(check_filter(filter), Ok(()), "{filter}");
        }
        for filter in ["", "a#", "#/a", "#/#", "a/+b", "$share/g", "$share//a", "$share/+/a"] {
            assert!(check_filter(filter).is_err(), "{filter}");
        }
    }

    #[test]
    fn text_excludes_what_brokers_treat_as_malformed() {
        assert_eq!(check_text("it", "Größe 温度 🔥"), Ok(()));
        for text in ["\0", "a\nb", "\u{7f}", "\u{85}", "\u{fdd0}", "\u{ffff}", "\u{1fffe}"] {
            assert!(check_text("it", text).is_err(), "{text:?}");
        }
        assert_eq!(check_text("it", &"a".repeat(65_535)), Ok(()));
        assert!(check_text("it", &"a".repeat(65_536)).is_err());
    }
}
