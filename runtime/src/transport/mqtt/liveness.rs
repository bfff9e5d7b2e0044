//! Tells a slow link from a dead one.
//!
//! A ping waits behind all that was written before it: in our buffer, the kernel's, a proxy's or a
//! modem's. Only its answer proves that the broker has read that far. So the answer gets as long as
//! those bytes take on the slowest link that we serve, and extra pings between messages keep their
//! number small, whatever the QoS.
//!
//! Positions count the bytes of one connection from its start. Times are in seconds.

use std::collections::VecDeque;

/// In bytes a second: 32 kbit/s.
const LOWEST_RATE: u64 = 4000;
/// A slow link takes bytes in gulps, so a write may be blocked this long on a healthy one.
const LONGEST_GULP: u64 = 20;
/// Bounds the memory that a broker costs us by ignoring pings.
const MAX_UNANSWERED: usize = 4096;

pub(super) struct Liveness {
    /// The keep-alive.
    period: u64,
    /// For each unanswered ping, oldest first, the bytes between the ping before and it.
    unanswered: VecDeque<u64>,
    last_ping_position: u64,
    heard_this_period: bool,
    /// Of whole periods in which nothing arrived.
    silence: u64,
    last_written_position: u64,
    /// Of whole periods in which nothing could be written.
    blockage: u64,
}

impl Liveness {
    pub(super) fn new(keep_alive: u16) -> Self {
        Self {
            period: keep_alive.into(),
            unanswered: VecDeque::new(),
            last_ping_position: 0,
            heard_this_period: true,
            silence: 0,
            last_written_position: 0,
            blockage: 0,
        }
    }

    /// Bytes arrived. That shows life, but not how much the broker has read.
    pub(super) fn heard(&mut self) {
        self.heard_this_period = true;
    }

    pub(super) fn ping_answered(&mut self) {
        self.unanswered.pop_front();
    }

    /// Whether so much is queued since the last ping that the next should not wait for its time.
    pub(super) fn wants_extra_ping(&self, queued_position: u64) -> bool {
        queued_position - self.last_ping_position >= self.period * LOWEST_RATE / 2
    }

    pub(super) fn ping_queued(&mut self, position: u64) {
        if self.unanswered.len() == MAX_UNANSWERED {
            self.unanswered.pop_front();
        }
        self.unanswered.push_back(position - self.last_ping_position);
        self.last_ping_position = position;
    }

    /// Ends a period, and tells whether the link may be alive. If so, the caller queues a ping.
    pub(super) fn survives_period(&mut self, written_position: u64) -> bool {
        let heard = std::mem::take(&mut self.heard_this_period);
        self.silence = if heard { 0 } else { self.silence + self.period };
        // There was at least a ping to write.
        let blocked = written_position == self.last_written_position;
        self.blockage = if blocked { self.blockage + self.period } else { 0 };
        self.last_written_position = written_position;

        let ahead_of_ping = self.unanswered.front().copied().unwrap_or(0);
        let may_be_sending = self.silence * LOWEST_RATE < ahead_of_ping
            && self.blockage < LONGEST_GULP.max(2 * self.period);
        heard || may_be_sending
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KBIT_100: u64 = 12_500;
    const FAST: u64 = 100_000_000;
    const MB: u64 = 1_000_000;

    /// A link on simulated time, whose broker answers nothing but pings.
    struct Uplink {
        liveness: Liveness,
        /// In bytes a second; zero once it is dead.
        rate: u64,
        /// How much the buffers on the way swallow.
        buffers: u64,
        now: u64,
        queued: u64,
        read: u64,
        pings: VecDeque<u64>,
    }

    impl Uplink {
        fn new(keep_alive: u16, rate: u64, buffers: u64) -> Self {
            let liveness = Liveness::new(keep_alive);
            Self { liveness, rate, buffers, now: 0, queued: 0, read: 0, pings: VecDeque::new() }
        }

        fn send(&mut self, size: u64) {
            self.queued += size;
            if self.liveness.wants_extra_ping(self.queued) {
                self.ping();
            }
        }

        fn ping(&mut self) {
            self.queued += 2;
            self.pings.push_back(self.queued);
            self.liveness.ping_queued(self.queued);
        }

        /// Runs for `seconds`, and tells after how many the link was given up, if it was.
        fn run(&mut self, seconds: u64, each_second: impl Fn(&mut Self)) -> Option<u64> {
            for second in 1..=seconds {
                each_second(self);
                self.now += 1;
                self.read = self.queued.min(self.read + self.rate);
                while self.pings.pop_front_if(|ping| *ping <= self.read).is_some() {
                    self.liveness.heard();
                    self.liveness.ping_answered();
                }
                if self.now.is_multiple_of(self.liveness.period) {
                    if !self.liveness.survives_period(self.queued.min(self.read + self.buffers)) {
                        return Some(second);
                    }
                    self.ping();
                }
            }
            None
        }

        fn wait(&mut self, seconds: u64) -> Option<u64> {
            self.run(seconds, |_| {})
        }
    }

    #[test]
    fn messages_arrive_over_a_slow_link_wherever_their_bytes_wait() {
        for keep_alive in [1, 5, 30] {
            for rate in [LOWEST_RATE, KBIT_100] {
                for buffers in [64_000, 100 * MB] {
                    for (count, size) in [(1, MB), (3, MB), (100, 20_000), (10_000, 100)] {
                        let mut link = Uplink::new(keep_alive, rate, buffers);
                        (0..count).for_each(|_| link.send(size));
                        assert_eq!(link.wait(1000), None, "{keep_alive} {rate} {buffers} {size}");
                        assert!(link.read >= count * size);
                    }
                }
            }
        }
    }

    #[test]
    fn incoming_messages_do_not_pass_for_progress() {
        let mut link = Uplink::new(30, KBIT_100, 100 * MB);
        link.send(5 * MB);
        assert_eq!(link.run(100, |link| link.liveness.heard()), None);
        assert_eq!(link.wait(1000), None);
    }

    #[test]
    fn a_dead_link_with_little_to_send_is_given_up_within_two_periods() {
        for death in 1..=60 {
            for telemetry in [0, 100, 10_000] {
                let mut link = Uplink::new(30, FAST, 100 * MB);
                link.send(16 * MB);
                assert_eq!(link.wait(death), None);
                link.rate = 0;
                assert!(link.run(60, |link| link.send(telemetry)).is_some(), "{death}");
            }
        }
    }

    #[test]
    fn a_dead_link_gets_the_time_of_its_first_large_message_only() {
        let mut link = Uplink::new(30, 0, u64::MAX / 2);
        assert_eq!(link.run(1000, |link| link.send(MB)), Some(300));
    }

    #[test]
    fn a_write_that_stays_blocked_cuts_that_time_short() {
        for (keep_alive, end) in [(1, 21), (30, 90)] {
            let mut link = Uplink::new(keep_alive, 0, 200_000);
            link.send(16 * MB);
            assert_eq!(link.wait(1000), Some(end));
        }
    }

    #[test]
    fn ignored_pings_take_bounded_memory_and_unasked_answers_do_no_harm() {
        let mut link = Uplink::new(1, 0, u64::MAX / 2);
        link.liveness.ping_answered();
        assert_eq!(link.run(10_000, |link| link.liveness.heard()), None);
        assert_eq!(link.liveness.unanswered.len(), MAX_UNANSWERED);
    }
}
