//! Reads the counted blocks that arrays and maps are made of.

use serde::de::{DeserializeSeed, MapAccess, SeqAccess};

use super::Outcome;
use super::de::Decoder;
use crate::format::PayloadError;

/// The payload's length bounds the work for all items but those of no bytes, like empty Objects.
const MAX_EMPTY_ITEMS: u32 = 65_536;

/// The items of one array or map.
///
/// It gives no size hint, so that memory follows the items that arrive and not the count claimed.
pub(super) struct Blocks<'a, 'de> {
    decoder: &'a mut Decoder<'de>,
    left_in_block: u64,
    /// How much input must remain after this block, if the block gave its size.
    remaining_after_block: Option<usize>,
    ended: bool,
}

impl<'a, 'de> Blocks<'a, 'de> {
    pub(super) fn new(decoder: &'a mut Decoder<'de>) -> Self {
        Self { decoder, left_in_block: 0, remaining_after_block: None, ended: false }
    }

    /// Reads the end marker if the visitor stopped before it.
    pub(super) fn finish(mut self) -> Outcome {
        if self.has_item()? {
            return Err(PayloadError::new("more items than expected"));
        }
        Ok(())
    }

    fn has_item(&mut self) -> Outcome<bool> {
        if self.left_in_block == 0 && !self.ended {
            self.start_block()?;
        }
        Ok(!self.ended)
    }

    fn start_block(&mut self) -> Outcome {
        let input = &mut self.decoder.input;
        if self.remaining_after_block.take().is_some_and(|expected| expected != input.remaining()) {
            return Err(PayloadError::new("block size does not match its items"));
        }
        let count = input.long()?;
        if count < 0 {
            let size = input.length()?;
            self.remaining_after_block = Some(input.remaining() - size);
        }
        self.left_in_block = count.unsigned_abs();
        self.ended = count == 0;
        Ok(())
    }

    fn count_empty_item(&mut self) -> Outcome {
        if self.decoder.empty_items == MAX_EMPTY_ITEMS {
            return Err(PayloadError::new(format_args!("more than {MAX_EMPTY_ITEMS} empty items")));
        }
        self.decoder.empty_items += 1;
        Ok(())
    }
}

impl<'de> SeqAccess<'de> for Blocks<'_, 'de> {
    type Error = PayloadError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        if !self.has_item()? {
            return Ok(None);
        }
        self.left_in_block -= 1;
        let before = self.decoder.input.remaining();
        let item = seed.deserialize(&mut *self.decoder)?;
        if self.decoder.input.remaining() == before {
            self.count_empty_item()?;
        }
        Ok(Some(item))
    }
}

impl<'de> MapAccess<'de> for Blocks<'_, 'de> {
    type Error = PayloadError;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        self.next_element_seed(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<S::Value> {
        seed.deserialize(&mut *self.decoder)
    }
}
