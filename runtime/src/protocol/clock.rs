//! The hybrid logical clock behind the `__ts` header.

use std::fmt;
use std::sync::Mutex;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::sync::lock;
use crate::{HeaderError, header};

const MAX_DRIFT_MILLIS: u64 = 60_000;

/// Peers keep the counter in a signed 32-bit integer, and refuse its largest value.
const MAX_COUNTER: u64 = (1 << 31) - 2;

/// When a message was sent, by its sender's hybrid logical clock.
///
/// It stays close to the wall clock, and sorts after every message that the sender had seen.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HybridTimestamp {
    tick: Tick,
    node: String,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Tick {
    millis: u64,
    counter: u64,
}

impl HybridTimestamp {
    /// The wall-clock part, in whole milliseconds.
    #[must_use]
    pub fn time(&self) -> jiff::Timestamp {
        let millis = i64::try_from(self.tick.millis).unwrap_or(i64::MAX);
        jiff::Timestamp::from_millisecond(millis).unwrap_or(jiff::Timestamp::MAX)
    }

    /// Orders the timestamps of one millisecond.
    #[must_use]
    pub fn counter(&self) -> u64 {
        self.tick.counter
    }

    /// The id of the clock that made it.
    #[must_use]
    pub fn node(&self) -> &str {
        &self.node
    }

    /// How long ago it was by this machine's clock.
    pub(crate) fn age(&self) -> Duration {
        Duration::from_millis(wall_millis().saturating_sub(self.tick.millis))
    }

    pub(crate) fn parse(text: &str) -> Result<Self, HeaderError> {
        let parsed = || {
            let (millis, rest) = text.split_once(':')?;
            let (counter, node) = rest.split_once(':')?;
            let tick = Tick { millis: parse_digits(millis)?, counter: parse_digits(counter)? };
            (!node.is_empty() && !node.contains(':')).then(|| Self { tick, node: node.to_owned() })
        };
        parsed()
            .ok_or_else(|| HeaderError::Invalid { name: header::TIMESTAMP, value: text.to_owned() })
    }
}

impl fmt::Display for HybridTimestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.tick.render(&self.node))
    }
}

/// Parses a decimal number. Unlike `str::parse`, this refuses a sign.
pub(crate) fn parse_digits(text: &str) -> Option<u64> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

impl Tick {
    fn at(millis: u64) -> Self {
        Self { millis, counter: 0 }
    }

    /// The tick that follows this one when the wall clock reads `now`.
    fn next(self, now: u64) -> Option<Self> {
        if now > self.millis {
            return Some(Self::at(now));
        }
        (self.counter < MAX_COUNTER).then(|| Self { counter: self.counter + 1, ..self })
    }

    fn has_drifted(self, now: u64) -> bool {
        self.millis.saturating_sub(now) > MAX_DRIFT_MILLIS
    }

    fn render(self, node: &str) -> String {
        let mut text = String::with_capacity(22 + node.len());
        for (number, width) in [(self.millis, 15), (self.counter, 5)] {
            push_padded(&mut text, number, width);
            text.push(':');
        }
        text + node
    }
}

/// As `{number:0width$}`, which takes several times as long, and every message has two.
fn push_padded(text: &mut String, mut number: u64, width: usize) {
    let mut digits = [b'0'; 20];
    let mut start = digits.len();
    while number > 0 {
        start -= 1;
        digits[start] += (number % 10) as u8;
        number /= 10;
    }
    text.extend(digits[start.min(digits.len() - width)..].iter().copied().map(char::from));
}

#[derive(Debug)]
pub(crate) struct Clock {
    node: String,
    latest: Mutex<Tick>,
}

impl Clock {
    pub(crate) fn new(node: String) -> Self {
        Self { node, latest: Mutex::default() }
    }

    /// The header value for a message that is about to be sent.
    pub(crate) fn stamp(&self) -> String {
        self.advance(wall_millis()).render(&self.node)
    }

    /// Moves the clock past the timestamp of a received message, whose header value is `text`.
    pub(crate) fn observe(&self, stamp: &HybridTimestamp, text: &str) -> Result<(), HeaderError> {
        self.merge(stamp, wall_millis()).map_err(|error| error(text.to_owned()))
    }

    fn advance(&self, now: u64) -> Tick {
        let mut latest = lock(&self.latest);
        *latest = match latest.next(now) {
            // The wall clock was set back. Peers would refuse every message until it caught up.
            _ if latest.has_drifted(now) => Tick::at(now),
            Some(next) => next,
            None => Tick::at(latest.millis + 1),
        };
        *latest
    }

    fn merge(&self, stamp: &HybridTimestamp, now: u64) -> Result<(), fn(String) -> HeaderError> {
        if stamp.node == self.node {
            return Ok(());
        }
        if stamp.tick.has_drifted(now) {
            return Err(HeaderError::ClockDrift);
        }
        let mut latest = lock(&self.latest);
        match stamp.tick.max(*latest).next(now) {
            Some(next) => *latest = next,
            None if stamp.tick >= *latest => return Err(HeaderError::ClockOverflow),
            // An earlier message used up the counter, which is not this sender's fault.
            None => *latest = Tick::at(latest.millis + 1),
        }
        Ok(())
    }
}

fn wall_millis() -> u64 {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH);
    elapsed.map_or(0, |elapsed| elapsed.as_millis().try_into().unwrap_or(u64::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: u64 = 1_700_000_000_000;

    fn stamp(millis: u64, counter: u64) -> HybridTimestamp {
        HybridTimestamp::parse(&format!("{millis}:{counter}:peer")).unwrap()
    }

    fn clock_at(millis: u64, counter: u64) -> Clock {
        let clock = Clock::new("own".to_owned());
        *lock(&clock.latest) = Tick { millis, counter };
        clock
    }

    fn merged(clock: &Clock, stamp: &HybridTimestamp) -> Result<(u64, u64), HeaderError> {
        clock.merge(stamp, NOW).map_err(|error| error(String::new()))?;
        let latest = *lock(&clock.latest);
        Ok((latest.millis, latest.counter))
    }

    #[test]
    fn timestamps_are_padded_on_output_only() {
        assert_eq!(stamp(NOW, 2).to_string(), "001700000000000:00002:peer");
        assert_eq!(stamp(NOW, 1_234_567).to_string(), "001700000000000:1234567:peer");
        assert_eq!(stamp(NOW, 0).time().to_string(), "2023-11-14T22:13:20Z");
    }

    #[test]
    fn malformed_timestamps_are_refused() {
        for text in ["", "1:2", "1:2:", "1:2:a:b", ":2:a", "+1:2:a", "1:-2:a", " 1:2:a", "1.5:2:a"]
        {
            assert!(HybridTimestamp::parse(text).is_err(), "{text:?}");
        }
    }

    #[test]
    fn any_text_is_refused_or_survives_a_round_trip() {
        let mut rng = fastrand::Rng::with_seed(7);
        let pieces = [":", ":", "0", "17", "18446744073709551615", "+", "-", "é", "n", " "];
        let mut accepted = 0;
        for _ in 0..50_000 {
            let text: String =
                (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            if let Ok(stamp) = HybridTimestamp::parse(&text) {
                accepted += 1;
                assert_eq!(HybridTimestamp::parse(&stamp.to_string()).as_ref(), Ok(&stamp));
                assert!(stamp.time() >= jiff::Timestamp::UNIX_EPOCH);
            }
        }
        assert!(accepted > 50, "{accepted}");
    }

    #[test]
    fn receiving_takes_the_later_time() {
        assert_eq!(merged(&clock_at(NOW - 1, 9), &stamp(NOW - 2, 9)), Ok((NOW, 0)));
        assert_eq!(merged(&clock_at(NOW, 9), &stamp(NOW + 5, 3)), Ok((NOW + 5, 4)));
        assert_eq!(merged(&clock_at(NOW + 5, 3), &stamp(NOW, 9)), Ok((NOW + 5, 4)));
        assert_eq!(merged(&clock_at(NOW, 3), &stamp(NOW, 9)), Ok((NOW, 10)));
    }

    #[test]
    fn own_timestamps_are_skipped() {
        let own = HybridTimestamp::parse(&format!("{}:0:own", NOW + 999_999)).unwrap();
        assert_eq!(merged(&clock_at(NOW, 1), &own), Ok((NOW, 1)));
    }

    #[test]
    fn drift_and_overflow_leave_the_clock_alone() {
        let clock = clock_at(NOW, 1);
        let drift = merged(&clock, &stamp(NOW + 60_001, 0));
        assert!(matches!(drift, Err(HeaderError::ClockDrift(_))));
        let overflow = merged(&clock, &stamp(NOW + 1, MAX_COUNTER));
        assert!(matches!(overflow, Err(HeaderError::ClockOverflow(_))));
        assert_eq!(merged(&clock, &stamp(0, u64::MAX)), Ok((NOW, 2)));
        assert_eq!(merged(&clock, &stamp(NOW + 60_000, 0)), Ok((NOW + 60_000, 1)));
    }

    #[test]
    fn a_spent_counter_moves_on_to_the_next_millisecond() {
        assert_eq!(clock_at(NOW, MAX_COUNTER).advance(NOW), Tick::at(NOW + 1));
        assert_eq!(merged(&clock_at(NOW, MAX_COUNTER), &stamp(NOW, 0)), Ok((NOW + 1, 0)));
    }

    #[test]
    fn the_clock_follows_a_wall_clock_that_is_set_far_back() {
        assert_eq!(clock_at(NOW + 3_600_000, 0).advance(NOW), Tick::at(NOW));
    }

    #[test]
    fn what_is_sent_sorts_after_everything_seen() {
        let mut rng = fastrand::Rng::with_seed(11);
        let clock = clock_at(0, 0);
        let (mut now, mut seen) = (NOW, Tick::default());
        for _ in 0..20_000 {
            now += rng.u64(..3);
            let peer = stamp(now - 20 + rng.u64(..25), rng.u64(..5));
            if rng.bool() {
                clock.merge(&peer, now).unwrap();
                seen = seen.max(peer.tick);
            }
            let sent = clock.advance(now);
            assert!(sent > seen && sent.millis >= now);
            seen = sent;
        }
    }
}
