//! The client's end of a link.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::Network;
use crate::simulation::history::LinkId;
use crate::sync::lock;

pub(crate) struct Socket {
    network: Network,
    link: LinkId,
}

impl Socket {
    pub(super) fn new(network: Network, link: LinkId) -> Self {
        Self { network, link }
    }
}

impl AsyncRead for Socket {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let state = &mut *lock(&self.network.state);
        let Some(cable) = state.cables.get_mut(&self.link).filter(|cable| !cable.is_closed) else {
            return reset();
        };
        if cable.readable.is_empty() {
            cable.client = Some(context.waker().clone());
            return if cable.is_cut { reset() } else { Poll::Pending };
        }
        while let Some(segment) = cable.readable.front_mut()
            && !segment.bytes.is_empty()
            && buffer.remaining() > 0
        {
            buffer.put_slice(&segment.bytes.split_to(segment.bytes.len().min(buffer.remaining())));
            let finished = cable.readable.pop_front_if(|segment| segment.bytes.is_empty());
            let Some((packet, delivery)) = finished.and_then(|segment| segment.packet) else {
                continue;
            };
            state.broker.was_read(self.link, &packet);
            if let Some(delivery) = delivery {
                let mut history = state.log.write();
                let details = (history.node_of(self.link), history.deliveries[delivery].subject);
                history.deliveries[delivery].arrived = Some(history.note("arrived", details));
            }
        }
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.network.change(|state| match state.cables.get_mut(&self.link) {
            Some(cable) if !cable.is_cut && !cable.is_closed => match cable.send_to_broker(bytes) {
                0 => {
                    cable.client = Some(context.waker().clone());
                    Poll::Pending
                }
                written => Poll::Ready(Ok(written)),
            },
            _ => reset(),
        })
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        self.network.change(|state| {
            if let Some(cable) = state.cables.get_mut(&self.link) {
                state.log.write().link_ended(self.link, "given up by the client");
                cable.close();
            }
        });
    }
}

fn reset<T>() -> Poll<io::Result<T>> {
    Poll::Ready(Err(io::ErrorKind::ConnectionReset.into()))
}
