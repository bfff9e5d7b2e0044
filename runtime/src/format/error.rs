use std::fmt::{self, Display};

/// How many bytes are kept from each end of an overlong message.
const KEPT_BYTES: usize = 100;

/// A value could not be encoded, or a payload could not be decoded.
///
/// The message is short and on one line whatever the payload held, so it is safe to log.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PayloadError {
    message: Box<str>,
}

impl PayloadError {
    #[cold]
    pub(crate) fn new(message: impl Display) -> Self {
        // serde quotes the offending input in mid-sentence, so both ends are worth keeping.
        let mut message = message.to_string();
        if message.len() > 2 * KEPT_BYTES + "...".len() {
            let boundary = |from| (from..message.len()).find(|&at| message.is_char_boundary(at));
            if let Some((start, end)) =
                boundary(KEPT_BYTES).zip(boundary(message.len() - KEPT_BYTES))
            {
                message.replace_range(start..end, "...");
            }
        }
        Self { message: message.replace(char::is_control, " ").into() }
    }
}

impl Display for PayloadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for PayloadError {}

impl serde::ser::Error for PayloadError {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(message)
    }
}

impl serde::de::Error for PayloadError {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(message)
    }
}
