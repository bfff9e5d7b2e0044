//! The tokens that dates, times, durations and decimals are made of.

use std::str::FromStr;

/// Consumes text from the front.
pub(super) struct Scanner<'a> {
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    /// Runs `scan`, which has to consume all of `text`.
    pub(super) fn whole<T>(text: &'a str, scan: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut scanner = Self { rest: text };
        scan(&mut scanner).filter(|_| scanner.is_done())
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    /// Takes the next character if it is among `choices`.
    pub(super) fn one_of(&mut self, choices: &str) -> Option<char> {
        let next = self.rest.chars().next().filter(|&next| choices.contains(next))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    /// Takes an optional sign and tells whether it was a minus.
    pub(super) fn minus(&mut self) -> bool {
        self.one_of("+-") == Some('-')
    }

    /// Takes zero or more digits.
    pub(super) fn digits(&mut self) -> &'a str {
        let count = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at(count);
        self.rest = rest;
        digits
    }

    /// Takes a number of exactly `width` digits.
    pub(super) fn fixed<T: FromStr>(&mut self, width: usize) -> Option<T> {
        let (digits, rest) = self.rest.split_at_checked(width)?;
        self.rest = rest;
        let unsigned = digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse().ok().filter(|_| unsigned)
    }

    /// Takes an optional fraction. Fails on a decimal mark with no digits after it.
    pub(super) fn fraction(&mut self) -> Option<Fraction<'a>> {
        if self.one_of(".,").is_none() {
            return Some(Fraction(""));
        }
        let digits = self.digits();
        (!digits.is_empty()).then_some(Fraction(digits))
    }
}

/// The digits after a decimal mark.
#[derive(Clone, Copy)]
pub(super) struct Fraction<'a>(&'a str);

impl Fraction<'_> {
    /// This fraction of `unit`, rounded down. Exact for any number of digits.
    pub(super) fn of(self, unit: i64) -> i64 {
        let digits = self.0.bytes().map(|digit| i64::from(digit - b'0'));
        digits.rfold(0, |carry, digit| (digit * unit + carry) / 10)
    }
}
