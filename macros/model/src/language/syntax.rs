//! The grammars of names, identifiers, topics and values in strings.

/// The grammar of a text member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Any,
    Name,
    Topic,
    TopicLabel,
    Duration,
}

impl Syntax {
    /// Checks `text`, and otherwise says what it should look like.
    pub(crate) fn check(self, text: &str) -> Result<(), &'static str> {
        match self {
            Self::Name if !is_name(text) => Err(
                "use ASCII letters, digits and underscores; start with a letter and end with a \
                 letter or digit",
            ),
            Self::Topic if text.starts_with('$') => Err("remove the \"$\": brokers reserve it"),
            Self::Topic if !text.split('/').all(is_topic_level) => {
                Err("each level between slashes is one whole {token} of letters, or non-empty \
                     ASCII text without spaces or any of \"+#{}")
            }
            Self::TopicLabel if !is_label(text) => {
                Err("use non-empty ASCII text without spaces or any of \"+#{}/")
            }
            Self::Duration if !is_duration(text) => {
                Err("write an ISO 8601 duration, such as \"PT30S\"")
            }
            _ => Ok(()),
        }
    }
}

fn is_name(text: &str) -> bool {
    let bytes = text.as_bytes();
    matches!(bytes, [b'a'..=b'z' | b'A'..=b'Z', ..])
        && !matches!(bytes, [.., b'_'])
        && bytes.iter().all(|byte| matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}

fn all(text: &str, allows: fn(&u8) -> bool) -> bool {
    !text.is_empty() && text.as_bytes().iter().all(allows)
}

fn is_digits(text: &str) -> bool {
    all(text, u8::is_ascii_digit)
}

/// Whether `level` can stand between the slashes of a topic pattern.
#[must_use]
pub fn is_topic_level(level: &str) -> bool {
    is_label(level) || is_token(level)
}

fn is_label(text: &str) -> bool {
    all(text, |byte| byte.is_ascii_graphic() && !b"\"+#{}/".contains(byte))
}

fn is_token(level: &str) -> bool {
    let inside = level.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    inside.is_some_and(|name| name.splitn(2, ':').all(|part| all(part, u8::is_ascii_alphabetic)))
}

/// Checks that `text` is a DTMI in this DTDL version, and otherwise says what to change.
pub(crate) fn check_dtmi(text: &str, dtdl_version: u8) -> Result<(), &'static str> {
    let is_number =
        |text: &str, most| is_digits(text) && text.len() <= most && !text.starts_with('0');
    let rest = text.strip_prefix("dtmi:").ok_or("write it like \"dtmi:com:example:Oven;1\"")?;
    if rest.contains('#') {
        return Err("remove the \"#\" and what follows it");
    }
    let (path, version) = rest.split_once(';').map_or((rest, None), |(a, b)| (a, Some(b)));
    if !path.split(':').all(is_name) {
        return Err("each segment between colons has only ASCII letters, digits and underscores, \
                    starts with a letter and ends with a letter or digit");
    }
    match version.map(|version| (version, version.split_once('.'))) {
        None if dtdl_version == 2 => Err("add a version, such as \";1\""),
        Some((_, Some(_))) if dtdl_version == 2 => Err("DTDL v2 has no minor versions; remove it"),
        Some((major, None)) if !is_number(major, 9) => {
            Err("a version is 1 to 999999999, without leading zeros")
        }
        Some((_, Some((major, minor)))) if !is_number(major, 9) || !is_number(minor, 6) => {
            Err("a version is 1 to 999999999 and a minor one 1 to 999999, without leading zeros")
        }
        _ => Ok(()),
    }
}

/// A language, then perhaps a script, then perhaps a region: `zh-Hant-TW`.
pub(crate) fn is_language_tag(text: &str) -> bool {
    let is_script = |part: &&str| {
        matches!(part.as_bytes(), [b'A'..=b'Z', b'a'..=b'z', b'a'..=b'z', b'a'..=b'z'])
    };
    let is_region = |part: &&str| {
        matches!(
            part.as_bytes(),
            [b'A'..=b'Z', b'A'..=b'Z'] | [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']
        )
    };
    let mut parts = text.split('-').peekable();
    let language = parts.next().unwrap_or_default();
    parts.next_if(is_script);
    parts.next_if(is_region);
    (2..=4).contains(&language.len())
        && all(language, u8::is_ascii_lowercase)
        && parts.next().is_none()
}

/// The numbers in `text`, if it is fields of these widths with `separator` between them.
fn numbers<const N: usize>(text: &str, separator: char, widths: [usize; N]) -> Option<[u32; N]> {
    let mut parts = text.split(separator);
    let mut numbers = [0; N];
    for (number, width) in numbers.iter_mut().zip(widths) {
        *number =
            parts.next().filter(|part| part.len() == width && is_digits(part))?.parse().ok()?;
    }
    parts.next().is_none().then_some(numbers)
}

pub(crate) fn is_date(text: &str) -> bool {
    let Some([year, month, day]) = numbers(text, '-', [4, 2, 2]) else {
        return false;
    };
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days = match month {
        2 => 28 + u32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    year > 0 && (1..=12).contains(&month) && (1..=days).contains(&day)
}

pub(crate) fn is_time(text: &str) -> bool {
    let Some((clock, offset)) = text.find(['Z', '+', '-']).map(|at| text.split_at(at)) else {
        return false;
    };
    let (whole, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
    let is_offset = !offset.starts_with('Z')
        && matches!(numbers(&offset[1..], ':', [2, 2]), Some([0..24, 0..60]));
    matches!(numbers(whole, ':', [2, 2, 2]), Some([0..24, 0..60, 0..60]))
        && is_digits(fraction)
        && (offset == "Z" || is_offset)
}

pub(crate) fn is_date_time(text: &str) -> bool {
    text.split_once('T').is_some_and(|(date, time)| is_date(date) && is_time(time))
}

/// ISO 8601: only the last amount has a fraction, and weeks exclude years and months.
pub(crate) fn is_duration(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('P') else {
        return false;
    };
    let is_run = |part: &str, units: &str, is_last: bool| {
        let mut units = units.chars();
        let mut amounts = part.split_inclusive(|c: char| c.is_ascii_uppercase()).peekable();
        while let Some(amount) = amounts.next() {
            let Some(number) = units.find_map(|unit| amount.strip_suffix(unit)) else {
                return false;
            };
            let may_split = is_last && amounts.peek().is_none();
            if !number.splitn(if may_split { 2 } else { 1 }, '.').all(is_digits) {
                return false;
            }
        }
        true
    };
    let is_days = |part, is_last| is_run(part, "YMD", is_last) || is_run(part, "WD", is_last);
    match rest.split_once('T') {
        Some((days, time)) => is_days(days, false) && !time.is_empty() && is_run(time, "HMS", true),
        None => !rest.is_empty() && is_days(rest, true),
    }
}

pub(crate) fn is_decimal(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    is_digits(whole)
        && (whole == "0" || !whole.starts_with('0'))
        && (fraction.is_empty() || is_digits(fraction))
}

pub(crate) fn is_uuid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.split('-').all(|part| all(part, u8::is_ascii_hexdigit))
}

pub(crate) fn is_base64(text: &str) -> bool {
    let data = text.trim_end_matches('=');
    text.len().is_multiple_of(4)
        && text.len() - data.len() <= 2
        && data.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'+' || byte == b'/')
}
