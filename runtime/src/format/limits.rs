//! The rules that every format applies alike.

use super::PayloadError;

/// As deep as `serde_json` reads, so that whatever is sent can be received.
const MAX_DEPTH: u8 = 127;

/// How many Objects, Arrays and Maps are open, bounded to keep recursion off the stack's end.
#[derive(Default)]
pub(super) struct Depth(u8);

impl Depth {
    #[inline]
    pub(super) fn enter(&mut self) -> Result<(), PayloadError> {
        if self.0 == MAX_DEPTH {
            return Err(PayloadError::new(format_args!(
                "nested more than {MAX_DEPTH} levels deep"
            )));
        }
        self.0 += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn leave(&mut self) {
        self.0 -= 1;
    }
}

#[inline]
pub(super) fn require_finite(number: f64) -> Result<(), PayloadError> {
    if number.is_finite() {
        return Ok(());
    }
    Err(PayloadError::new(format_args!("{number} is not a finite number")))
}
