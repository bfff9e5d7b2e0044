//! A byte stream to the broker, cut into packets.

use std::pin::{Pin, pin};
use std::task::{Context, Poll, ready};

use bytes::{Buf, BytesMut};
use tokio::io::{AsyncReadExt, AsyncWrite};
use tokio::net::TcpStream;

use super::Settings;
use super::packet::{self, Head, Incoming};
use super::stream::{Stream, broken, hung_up};
use crate::transport::TransportError;

const READ_SIZE: usize = 32 * 1024;
/// Less is not worth a read.
const LEAST_ROOM: usize = 4 * 1024;

pub(super) struct Wire {
    stream: Box<dyn Stream>,
    input: BytesMut,
    /// Encoded packets that have yet to be written.
    pub output: BytesMut,
    bytes_written: u64,
    max_packet_size: usize,
    /// How much of an oversize packet has yet to be thrown away.
    skipping: usize,
}

impl Wire {
    pub(super) async fn open(settings: &Settings) -> Result<Self, TransportError> {
        let address = &settings.address;
        #[cfg(test)]
        if let Some(socket) = crate::simulation::dial(&address.host) {
            return Ok(Self::new(socket?, settings.max_packet_size));
        }
        #[cfg(feature = "tls")]
        if address.tls {
            let client = super::tls::Client::new(settings).await?;
            let stream = client.secure(dial(address).await?).await?;
            return Self::over(stream, settings).await;
        }
        Self::over(dial(address).await?, settings).await
    }

    #[cfg_attr(not(feature = "websocket"), allow(clippy::unused_async, reason = "no upgrade"))]
    async fn over(
        stream: impl Stream + 'static,
        settings: &Settings,
    ) -> Result<Self, TransportError> {
        #[cfg(feature = "websocket")]
        if let Some(resource) = &settings.address.websocket {
            let frames = super::websocket::upgrade(stream, &settings.address, resource).await?;
            return Ok(Self::new(frames, settings.max_packet_size));
        }
        Ok(Self::new(stream, settings.max_packet_size))
    }

    fn new(stream: impl Stream + 'static, max_packet_size: usize) -> Self {
        Self {
            stream: Box::new(stream),
            input: BytesMut::new(),
            output: BytesMut::new(),
            bytes_written: 0,
            max_packet_size,
            skipping: 0,
        }
    }

    /// How much the stream has taken since it was opened.
    pub(super) fn bytes_written(&self) -> u64 {
        self.bytes_written
    }

    /// The same, with the output that it has yet to take.
    pub(super) fn bytes_queued(&self) -> u64 {
        self.bytes_written + self.output.len() as u64
    }

    /// Writes all of the output.
    pub(super) fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), TransportError>> {
        while !self.output.is_empty() {
            match ready!(Pin::new(&mut self.stream).poll_write(cx, &self.output)) {
                Ok(0) => return Poll::Ready(Err(hung_up())),
                Ok(written) => {
                    self.output.advance(written);
                    self.bytes_written += written as u64;
                }
                Err(error) => return Poll::Ready(Err(broken(&error))),
            }
        }
        Pin::new(&mut self.stream).poll_flush(cx).map_err(|error| broken(&error))
    }

    /// Reads some bytes, for [`next_packet`](Self::next_packet) to decode.
    pub(super) fn poll_fill(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), TransportError>> {
        if self.input.capacity() - self.input.len() < LEAST_ROOM {
            self.input.reserve(READ_SIZE);
        }
        Poll::Ready(match ready!(pin!(self.stream.read_buf(&mut self.input)).poll(cx)) {
            Ok(0) => Err(hung_up()),
            Ok(_) => Ok(()),
            Err(error) => Err(broken(&error)),
        })
    }

    pub(super) fn next_packet(&mut self) -> Result<Option<Incoming>, TransportError> {
        let skipped = self.skipping.min(self.input.len());
        self.input.advance(skipped);
        self.skipping -= skipped;

        let Some(head) = Head::parse(&self.input)? else {
            return Ok(None);
        };
        let (size, limit) = (head.size, self.max_packet_size);
        let complete = size <= self.input.len();
        if size <= limit {
            if complete {
                return packet::decode(&mut self.input).map(Some);
            }
            // Room for all of a large packet at once, as growing would copy what has come so far.
            if size > READ_SIZE {
                self.input.reserve(size + LEAST_ROOM - self.input.len());
            }
            return Ok(None);
        }
        if !head.is_publish() {
            return Err(packet::malformed());
        }
        let id = head.publish_id();
        if head.needs_ack() && id.is_none() && !complete {
            return Ok(None);
        }
        self.skipping = size;
        let problem = TransportError::TooLarge { size, limit }.to_string();
        Ok(Some(Incoming::Unusable(problem, id)))
    }
}

async fn dial(address: &super::Address) -> Result<TcpStream, TransportError> {
    let unreachable = |error| TransportError::Network(format!("{address}: {error}"));
    let target = (address.host.as_str(), address.port);
    let stream = TcpStream::connect(target).await.map_err(unreachable)?;
    // Nagle's algorithm would hold every small request back for tens of milliseconds.
    stream.set_nodelay(true).map_err(unreachable)?;
    // Otherwise Linux takes megabytes and then nothing until a third has left, so that a slow link
    // looks blocked. Bytes in flight are not limited, and a kernel without the option still works.
    #[cfg(any(target_os = "android", target_os = "linux"))]
    let _ = socket2::SockRef::from(&stream).set_tcp_notsent_lowat(128 * 1024);
    Ok(stream)
}
