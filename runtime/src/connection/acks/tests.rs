use std::time::Duration;

use tokio::time::Instant;

use super::Hold::{Firm, Queued, Running, Unclaimed, Unread, Unserved};
use super::{AckQueue, Hold};
use crate::transport::Receipt;

/// A queue with a window of 4, and a clock in milliseconds.
struct Bench {
    queue: AckQueue,
    start: Instant,
    acknowledged: usize,
}

impl Bench {
    fn with(holds: &[Hold]) -> Self {
        let start = Instant::now();
        let mut bench = Self { queue: AckQueue::new(start), start, acknowledged: 0 };
        bench.queue.profile.window = 4;
        bench.arrive(0, holds);
        bench
    }

    fn arrive(&mut self, millis: u64, holds: &[Hold]) {
        for &hold in holds {
            let number = self.queue.push(Receipt::new(0, 1), self.at(millis));
            self.queue.add(number, hold);
            self.queue.remove(number, Firm);
        }
    }

    fn at(&self, millis: u64) -> Instant {
        self.start + Duration::from_millis(millis)
    }

    /// How many have been acknowledged by each of `times`.
    fn by<const N: usize>(&mut self, times: [u64; N]) -> [usize; N] {
        times.map(|millis| {
            self.queue.advance(self.at(millis), |_| self.acknowledged += 1);
            self.acknowledged
        })
    }
}

const NEVER: u64 = 86_400_000;

#[test]
fn running_work_holds_only_while_it_is_last() {
    assert_eq!(Bench::with(&[Running]).by([NEVER]), [0]);
    assert_eq!(Bench::with(&[Running, Running]).by([99, 100, NEVER]), [0, 1, 1]);
}

#[test]
fn a_burst_of_slow_work_costs_one_wait() {
    let mut bench = Bench::with(&[Running; 4]);
    assert_eq!(bench.by([99, 100]), [0, 4]);
    bench.arrive(101, &[Running; 4]);
    assert_eq!(bench.by([101]), [8]);
    bench.arrive(500, &[Running; 4]);
    assert_eq!(bench.by([599, 600]), [8, 12]);
}

#[test]
fn queued_work_and_unread_data_give_way_only_to_an_awaited_reply() {
    for hold in [Queued, Unread] {
        let mut bench = Bench::with(&[hold; 4]);
        bench.queue.listeners = 1;
        assert_eq!(bench.by([NEVER]), [0]);
        bench.queue.awaited = 1;
        assert_eq!(bench.by([NEVER]), [4]);
    }
    let mut with_room = Bench::with(&[Unread; 3]);
    with_room.queue.awaited = 1;
    assert_eq!(with_room.by([NEVER]), [0]);
}

#[test]
fn unclaimed_messages_give_way_only_to_other_routes() {
    assert_eq!(Bench::with(&[Unclaimed; 4]).by([NEVER]), [0]);
    for (count, due) in [(4, 5000), (3, 60_000)] {
        let mut bench = Bench::with(&vec![Unclaimed; count]);
        bench.queue.listeners = 1;
        assert_eq!(bench.by([due - 1, due]), [0, count]);
    }
}

#[test]
fn unserved_work_gives_way_to_other_routes_once_they_have_had_time_to_start() {
    assert_eq!(Bench::with(&[Unserved; 4]).by([NEVER]), [0]);
    let mut bench = Bench::with(&[Unserved; 4]);
    bench.queue.listeners = 1;
    assert_eq!(bench.by([0]), [4]);
    bench.arrive(0, &[Unserved; 2]);
    assert_eq!(bench.by([4999, 5000, 59_999, 60_000]), [4, 5, 5, 6]);
}

#[test]
fn an_urgent_acknowledgement_passes_work_but_not_data() {
    let mut bench = Bench::with(&[Running, Queued, Unserved, Unclaimed, Running]);
    bench.queue.remove(4, Running);
    bench.queue.urge(4);
    assert_eq!(bench.by([0]), [3]);
}

#[test]
fn the_limit_that_a_broker_announces_counts_until_it_exceeds_it() {
    for (count, acknowledged) in [(2, 2), (3, 0)] {
        let mut bench = Bench::with(&vec![Unread; count]);
        (bench.queue.profile.broker_window, bench.queue.awaited) = (Some(2), 1);
        assert_eq!(bench.by([99, 100]), [0, acknowledged]);
    }
}

#[test]
fn a_firm_hold_outlasts_everything() {
    let mut bench = Bench::with(&[Firm, Running, Running, Running]);
    (bench.queue.awaited, bench.queue.listeners) = (1, 1);
    bench.queue.urge(3);
    assert_eq!(bench.by([NEVER]), [0]);
}
