//! Where the runtime meets the simulation that is running on its thread, if one is.

use std::cell::RefCell;
use std::panic;
use std::sync::Once;

use fastrand::Rng;

use super::network::{Network, Socket};
use crate::transport::TransportError;

struct Surroundings {
    network: Network,
    jitter: Rng,
    panics: Vec<String>,
}

thread_local! {
    static CURRENT: RefCell<Option<Surroundings>> = const { RefCell::new(None) };
}

/// Runs `simulation` on `network`, and returns the panics that tasks would have swallowed.
pub(super) fn surround(network: Network, seed: u64, simulation: impl FnOnce()) -> Vec<String> {
    static WATCH_PANICS: Once = Once::new();
    WATCH_PANICS.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            with(|current| current.panics.push(panic.to_string()));
            print(panic);
        }));
    });
    CURRENT.set(Some(Surroundings { network, jitter: Rng::with_seed(seed), panics: Vec::new() }));
    simulation();
    CURRENT.take().map(|current| current.panics).unwrap_or_default()
}

/// Stands in for a TCP connection.
pub(crate) fn dial(host: &str) -> Option<Result<Socket, TransportError>> {
    Some(with(|current| current.network.clone())?.dial(host))
}

/// Stands in for the random part of a delay.
pub(crate) fn jitter() -> Option<u8> {
    with(|current| current.jitter.u8(..))
}

/// Panics on purpose, which neither prints nor counts as a failure.
pub(super) fn planned_panic() -> ! {
    panic::resume_unwind(Box::new("a planned panic"))
}

fn with<T>(action: impl FnOnce(&mut Surroundings) -> T) -> Option<T> {
    CURRENT.try_with(|current| current.borrow_mut().as_mut().map(action)).ok()?
}
