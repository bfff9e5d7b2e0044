//! Reads Avro's primitives. Nothing here allocates, whatever length the payload claims.

use super::Outcome;
use crate::format::PayloadError;

/// The part of a payload that has not been read yet.
pub(super) struct Input<'de>(pub(super) &'de [u8]);

impl<'de> Input<'de> {
    #[inline]
    pub(super) fn remaining(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn array<const N: usize>(&mut self) -> Outcome<[u8; N]> {
        let (bytes, rest) = self
            .0
            .split_first_chunk()
            .ok_or_else(|| PayloadError::new("unexpected end of payload"))?;
        self.0 = rest;
        Ok(*bytes)
    }

    #[inline]
    pub(super) fn boolean(&mut self) -> Outcome<bool> {
        match self.array()? {
            [0] => Ok(false),
            [1] => Ok(true),
            [other] => Err(PayloadError::new(format_args!("{other} is not a boolean"))),
        }
    }

    /// Reads seven bits a byte, lowest first, then undoes the zigzag.
    #[inline]
    pub(super) fn long(&mut self) -> Outcome<i64> {
        let mut zigzag = 0_u64;
        for shift in (0..u64::BITS).step_by(7) {
            let [byte] = self.array()?;
            let bits = u64::from(byte & 0x7f);
            if bits.leading_zeros() < shift {
                break;
            }
            zigzag |= bits << shift;
            if byte & 0x80 == 0 {
                return Ok((zigzag >> 1).cast_signed() ^ -(zigzag & 1).cast_signed());
            }
        }
        Err(PayloadError::new("integer longer than 64 bits"))
    }

    #[inline]
    pub(super) fn int(&mut self) -> Outcome<i32> {
        let long = self.long()?;
        long.try_into()
            .map_err(|_| PayloadError::new(format_args!("{long} does not fit an avro int")))
    }

    /// Reads a count of bytes, which the rest of the payload is known to hold.
    #[inline]
    pub(super) fn length(&mut self) -> Outcome<usize> {
        let claimed = self.long()?;
        let length = usize::try_from(claimed).ok().filter(|&length| length <= self.remaining());
        length.ok_or_else(|| {
            PayloadError::new(format_args!("length {claimed} does not fit the payload"))
        })
    }

    #[inline]
    pub(super) fn bytes(&mut self) -> Outcome<&'de [u8]> {
        let length = self.length()?;
        let (bytes, rest) = self.0.split_at(length);
        self.0 = rest;
        Ok(bytes)
    }

    #[inline]
    pub(super) fn string(&mut self) -> Outcome<&'de str> {
        str::from_utf8(self.bytes()?).map_err(|_| PayloadError::new("invalid utf-8 in a string"))
    }
}
