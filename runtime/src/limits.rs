use std::time::Duration;

/// Bounds on what peers can make one [`Connection`](crate::Connection) hold.
///
/// ```
/// let small_device = dtdl::Limits::new()
///     .max_payload_size(16 << 10)
///     .max_requests_in_flight(8)
///     .duplicate_cache_size(1 << 20);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) payload_size: usize,
    pub(crate) requests_in_flight: usize,
    pub(crate) duplicate_cache_size: usize,
    pub(crate) backlog_size: usize,
    pub(crate) request_expiry: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            payload_size: 1 << 20,
            requests_in_flight: 1024,
            duplicate_cache_size: 256 << 20,
            backlog_size: 32 << 20,
            request_expiry: Duration::from_hours(24),
        }
    }
}

impl Limits {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The largest payload that is sent or accepted, in bytes. The default is 1 MiB.
    pub fn max_payload_size(mut self, bytes: usize) -> Self {
        self.payload_size = bytes;
        self
    }

    /// How many requests may be running or waiting their turn, over all servers. Further ones are
    /// held back, or get status 503 if they came at quality of service 0. The default is 1024.
    pub fn max_requests_in_flight(mut self, requests: usize) -> Self {
        self.requests_in_flight = requests;
        self
    }

    /// How many bytes may go to responses that are kept in case a request arrives again. Beyond
    /// that, writes and Commands get status 503. The default is 256 MiB, taken only as needed.
    pub fn duplicate_cache_size(mut self, bytes: usize) -> Self {
        self.duplicate_cache_size = bytes;
        self
    }

    /// How many bytes may go to messages that wait, beyond those in the broker's window. It applies
    /// to each of: messages that nothing listens for yet, requests that are held back, and what one
    /// receiver has beyond its capacity. The default is 32 MiB, taken only as needed.
    pub fn backlog_size(mut self, bytes: usize) -> Self {
        self.backlog_size = bytes;
        self
    }

    /// The longest timeout that a request may have, since its response is kept for that long. A
    /// longer one gets status 400. The default is 24 hours.
    pub fn max_request_expiry(mut self, expiry: Duration) -> Self {
        self.request_expiry = expiry;
        self
    }
}
