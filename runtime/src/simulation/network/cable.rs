//! The bytes on their way over one link.

use std::collections::VecDeque;
use std::task::Waker;
use std::time::Duration;

use bytes::{Bytes, BytesMut};
use rumqttc::Packet;
use tokio::time::Instant;

use crate::simulation::broker::Output;
use crate::simulation::history::DeliveryId;

/// How much a client can write to a link that does not move.
const SEND_BUFFER: usize = 2048;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Up,
    Down,
}

/// Bytes for the client. Without any, it is the end of the stream.
#[derive(Default)]
pub(super) struct Segment {
    pub bytes: Bytes,
    /// The packet that these bytes complete.
    pub packet: Option<(Box<Packet>, Option<DeliveryId>)>,
}

#[derive(Default)]
pub(super) struct Cable {
    latency: Duration,
    /// With the times at which they are due. No bytes stand for the end of the stream.
    up: VecDeque<(Instant, Bytes)>,
    down: VecDeque<(Instant, Segment)>,
    pub readable: VecDeque<Segment>,
    pub client: Option<Waker>,
    stalled_until: Option<Instant>,
    /// How many more bytes pass in one direction before the link is cut.
    pub fuse: Option<(Direction, usize)>,
    pub is_silent: bool,
    pub is_cut: bool,
    pub is_closed: bool,
}

impl Cable {
    pub(super) fn new(latency: Duration) -> Self {
        Self { latency, ..Self::default() }
    }

    /// Takes as much as there is room for.
    pub(super) fn send_to_broker(&mut self, bytes: &[u8]) -> usize {
        let mut length = bytes.len();
        if !self.is_moving() {
            let waiting = self.up.iter().map(|(_, bytes)| bytes.len()).sum();
            length = length.min(SEND_BUFFER.saturating_sub(waiting));
        }
        if length > 0 {
            let due = Instant::now() + self.latency;
            self.up.push_back((due, Bytes::copy_from_slice(&bytes[..length])));
        }
        length
    }

    pub(super) fn send_to_client(&mut self, output: Output) {
        let segment = match output {
            _ if self.is_cut || self.is_closed => return,
            Output::HangUp => Segment::default(),
            Output::Packet(packet, delivery) => {
                let mut bytes = BytesMut::new();
                packet.write(&mut bytes, None).expect("the broker's packets are valid");
                Segment { bytes: bytes.freeze(), packet: Some((packet, delivery)) }
            }
        };
        self.down.push_back((Instant::now() + self.latency, segment));
    }

    pub(super) fn next_for_broker(&mut self) -> Option<Bytes> {
        let can_pass = self.is_moving() && !self.has_blown_fuse();
        let (_, mut bytes) = self.up.pop_front_if(|(due, _)| can_pass && *due <= Instant::now())?;
        self.burn_fuse(Direction::Up, &mut bytes);
        Some(bytes)
    }

    pub(super) fn carry_to_client(&mut self) {
        let now = Instant::now();
        let mut has_news = self.stalled_until.take_if(|time| *time <= now).is_some();
        while self.is_moving()
            && !self.has_blown_fuse()
            && let Some((_, mut segment)) = self.down.pop_front_if(|(due, _)| *due <= now)
        {
            let length = segment.bytes.len();
            self.burn_fuse(Direction::Down, &mut segment.bytes);
            segment.packet.take_if(|_| segment.bytes.len() < length);
            self.readable.push_back(segment);
            has_news = true;
        }
        if has_news {
            self.wake_client();
        }
    }

    pub(super) fn has_blown_fuse(&self) -> bool {
        matches!(self.fuse, Some((_, 0)))
    }

    pub(super) fn stall(&mut self, length: Duration) {
        self.stalled_until = self.stalled_until.max(Some(Instant::now() + length));
    }

    /// Loses all that is on its way, and resets the connection.
    pub(super) fn cut(&mut self) {
        self.is_cut = true;
        self.fuse = None;
        self.up.clear();
        self.down.clear();
        self.wake_client();
    }

    /// Closes the client's end, after what it has written.
    pub(super) fn close(&mut self) {
        if !std::mem::replace(&mut self.is_closed, true) && !self.is_cut {
            self.up.push_back((Instant::now() + self.latency, Bytes::new()));
        }
        self.down.clear();
        self.readable.clear();
        self.wake_client();
    }

    pub(super) fn is_finished(&self) -> bool {
        self.is_closed && (self.up.is_empty() || self.is_silent)
    }

    pub(super) fn next_deadline(&self) -> Option<Instant> {
        let fronts = [self.up.front().map(|due| due.0), self.down.front().map(|due| due.0)];
        self.stalled_until.or(fronts.into_iter().flatten().min()).filter(|_| !self.is_silent)
    }

    fn is_moving(&self) -> bool {
        !self.is_silent && self.stalled_until.is_none()
    }

    fn burn_fuse(&mut self, direction: Direction, bytes: &mut Bytes) {
        if let Some((_, left)) = self.fuse.as_mut().filter(|(way, _)| *way == direction) {
            bytes.truncate(*left);
            *left -= bytes.len();
        }
    }

    fn wake_client(&mut self) {
        if let Some(client) = self.client.take() {
            client.wake();
        }
    }
}
