//! The payloads of a WebSocket's binary frames, as one stream of bytes.

use std::io::{self, Cursor};
use std::pin::{Pin, pin};
use std::task::{Context, Poll, ready};

use bytes::{Buf, BufMut, BytesMut};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, ReadBuf};
use tungstenite::protocol::frame::coding::{Control, Data, OpCode};
use tungstenite::protocol::frame::{Frame, FrameHeader};

use crate::transport::mqtt::stream::Stream;

/// The most that is read at once, or sent in one frame.
const CHUNK_SIZE: usize = 32 * 1024;
const MAX_CONTROL_SIZE: usize = 125;

pub(in crate::transport::mqtt) struct Frames<S> {
    stream: S,
    input: BytesMut,
    /// How much of the present frame's payload has yet to be passed on.
    payload_left: u64,
    closed: bool,
    /// What is unwritten of one frame.
    output: BytesMut,
    /// The answer to the latest control frame. Earlier pings need none.
    reply: Option<Frame>,
}

impl<S: Stream> Frames<S> {
    /// `input` is what has been read from `stream` already.
    pub(super) fn new(stream: S, input: BytesMut) -> Self {
        Self { stream, input, payload_left: 0, closed: false, output: BytesMut::new(), reply: None }
    }

    /// Moves as much payload from the input to `buffer` as there is, and room for.
    fn decode(&mut self, buffer: &mut ReadBuf<'_>) -> io::Result<()> {
        loop {
            let left = usize::try_from(self.payload_left).unwrap_or(usize::MAX);
            let size = left.min(self.input.len()).min(buffer.remaining());
            buffer.put_slice(&self.input[..size]);
            self.input.advance(size);
            self.payload_left -= size as u64;
            if self.payload_left > 0 || self.closed || !self.start_frame()? {
                return Ok(());
            }
        }
    }

    /// Takes a data frame's header or a whole control frame, if the input has one. A frame that
    /// is refused stays there.
    fn start_frame(&mut self) -> io::Result<bool> {
        let mut cursor = Cursor::new(&self.input[..]);
        let Some((header, length)) = FrameHeader::parse(&mut cursor).map_err(|_| invalid())? else {
            return Ok(false);
        };
        if header.mask.is_some() || header.rsv1 || header.rsv2 || header.rsv3 {
            return Err(invalid());
        }
        let mut rest = cursor.chunk();
        match (header.opcode, usize::try_from(length)) {
            (OpCode::Data(Data::Binary | Data::Continue), _) => self.payload_left = length,
            (OpCode::Control(control), Ok(length @ ..=MAX_CONTROL_SIZE)) => {
                let Some(payload) = rest.split_off(..length) else {
                    return Ok(false);
                };
                match control {
                    Control::Ping => self.reply = Some(Frame::pong(payload.to_vec())),
                    Control::Close => (self.reply, self.closed) = (Some(Frame::close(None)), true),
                    Control::Pong | Control::Reserved(_) => {}
                }
            }
            _ => return Err(invalid()),
        }
        self.input.advance(self.input.len() - rest.len());
        Ok(true)
    }

    fn encode(&mut self, mut frame: Frame) -> io::Result<()> {
        frame.header_mut().mask = Some(rand::random());
        frame.format(&mut (&mut self.output).writer()).map_err(io::Error::other)
    }

    /// Writes the output, and then the reply.
    fn poll_drain(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        loop {
            while !self.output.is_empty() {
                match ready!(Pin::new(&mut self.stream).poll_write(cx, &self.output))? {
                    0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                    written => self.output.advance(written),
                }
            }
            match self.reply.take() {
                Some(reply) => self.encode(reply)?,
                None => return Poll::Ready(Ok(())),
            }
        }
    }
}

impl<S: Stream> AsyncRead for Frames<S> {
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let (this, room) = (self.get_mut(), buffer.remaining());
        loop {
            let decoded = this.decode(buffer);
            if this.reply.is_some() {
                // The next flush finishes this, or meets its error again.
                let _ = Pin::new(&mut *this).poll_flush(cx);
            }
            if buffer.remaining() < room || room == 0 || this.closed {
                return Poll::Ready(Ok(()));
            }
            decoded?;
            this.input.reserve(CHUNK_SIZE);
            if ready!(pin!(this.stream.read_buf(&mut this.input)).poll(cx))? == 0 {
                return Poll::Ready(Ok(()));
            }
        }
    }
}

impl<S: Stream> AsyncWrite for Frames<S> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        ready!(self.poll_drain(cx))?;
        let chunk = &bytes[..bytes.len().min(CHUNK_SIZE)];
        self.encode(Frame::message(chunk.to_vec(), OpCode::Data(Data::Binary), true))?;
        Poll::Ready(Ok(chunk.len()))
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_drain(cx))?;
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_drain(cx))?;
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}

fn invalid() -> io::Error {
    io::Error::other("the broker sent an invalid WebSocket frame")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use tokio::io::{AsyncWriteExt, DuplexStream, duplex};
    use tokio::time::timeout;
    use tungstenite::protocol::Role;
    use tungstenite::{Message, WebSocket};

    use super::*;

    fn pair(capacity: usize) -> (Frames<DuplexStream>, DuplexStream) {
        let (client, server) = duplex(capacity);
        (Frames::new(client, BytesMut::new()), server)
    }

    /// What tungstenite's own server makes of all that the client wrote.
    async fn messages(mut server: DuplexStream) -> Vec<Message> {
        let mut bytes = Vec::new();
        server.read_to_end(&mut bytes).await.unwrap();
        let mut socket = WebSocket::from_partially_read(io::empty(), bytes, Role::Server, None);
        std::iter::from_fn(|| socket.read().ok()).collect()
    }

    #[tokio::test]
    async fn payloads_are_joined_however_frames_and_reads_are_cut() {
        let frames = b"\x82\x02ab\x82\x00\x02\x01c\x89\x02hi\x8A\x00\x80\x02de\x88\x00\x82\x01x";
        for capacity in 1..=frames.len() {
            let (client, server) = duplex(capacity);
            let mut client = Frames::new(tokio::io::join(client, Vec::new()), BytesMut::new());
            tokio::spawn(async move { { server }.write_all(frames).await });
            let mut payload = Vec::new();
            client.read_to_end(&mut payload).await.unwrap();
            assert_eq!(payload, b"abcde");
        }
    }

    #[tokio::test]
    async fn a_ping_is_answered_between_data_frames() {
        let (mut client, mut server) = pair(1024);
        assert_eq!(client.write(b"before").await.unwrap(), 6);
        server.write_all(b"\x89\x02hi\x82\x01x").await.unwrap();
        assert_eq!(client.read_u8().await.unwrap(), b'x');
        client.write_all(b"after").await.unwrap();
        client.shutdown().await.unwrap();
        let expected =
            [Message::binary("before"), Message::Pong("hi".into()), Message::binary("after")];
        assert_eq!(messages(server).await, expected);
    }

    #[tokio::test]
    async fn an_endless_frame_passes_through_bounded_memory() {
        let (mut client, mut server) = pair(1 << 20);
        server.write_all(b"\x82\x7F\x7F\xFF\xFF\xFF\xFF\xFF\xFF\xFF").await.unwrap();
        let mut part = vec![0; 1 << 19];
        for _ in 0..16 {
            server.write_all(&part).await.unwrap();
            client.read_exact(&mut part).await.unwrap();
            assert!(client.input.capacity() <= 4 * CHUNK_SIZE);
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_server_that_reads_nothing_blocks_the_writer() {
        let (mut client, _server) = pair(1024);
        timeout(Duration::from_secs(1), client.write_all(&vec![0; 1 << 20])).await.unwrap_err();
        assert!(client.output.len() <= CHUNK_SIZE);
    }

    #[tokio::test]
    async fn an_invalid_frame_is_an_error_after_the_bytes_before_it() {
        let (text, masked, extended) = (b"\x81\x01x", b"\x82\x81\0\0\0\0x", b"\xC2\x01x");
        let (reserved, long_ping) = (b"\x83\x00", b"\x89\x7E\x01\x00");
        for frame in [&text[..], masked, extended, reserved, long_ping] {
            let (mut client, mut server) = pair(1024);
            server.write_all(&[b"\x82\x01a", frame].concat()).await.unwrap();
            assert_eq!(client.read_u8().await.unwrap(), b'a');
            assert_eq!(client.read_u8().await.unwrap_err().to_string(), invalid().to_string());
        }
    }
}
