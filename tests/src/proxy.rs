//! A TCP proxy that breaks connections on demand.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::{Arc, Mutex};

use bytes::BytesMut;
use rumqttc::PacketType;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::tcp::{ReadHalf, WriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::{JoinHandle, JoinSet};

use crate::Broker;

/// Which way a packet travels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// From the client.
    ToBroker,
    /// From the broker.
    ToClient,
}

/// Stands between clients and a broker, on a port that outlives the broker.
pub struct Proxy {
    address: SocketAddr,
    state: Arc<Mutex<State>>,
    task: JoinHandle<()>,
}

#[derive(Default)]
struct State {
    upstream: Option<SocketAddr>,
    links: Vec<oneshot::Sender<Fate>>,
    trap: Option<Trap>,
    accepted: usize,
}

#[derive(Clone, Copy)]
enum Fate {
    Cut,
    Freeze,
}

struct Trap {
    direction: Direction,
    kind: PacketType,
    bytes_let_through: usize,
}

impl Proxy {
    /// Starts forwarding to `broker`.
    pub async fn start(broker: &Broker) -> Self {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
        let state = Arc::default();
        let proxy = Self {
            address: listener.local_addr().unwrap(),
            task: tokio::spawn(accept(listener, Arc::clone(&state))),
            state,
        };
        proxy.open(broker);
        proxy
    }

    /// Its `mqtt://` URL.
    pub fn url(&self) -> String {
        format!("mqtt://{}", self.address)
    }

    /// How many connections clients have made, including those turned away.
    pub fn connections(&self) -> usize {
        self.state.lock().unwrap().accepted
    }

    /// Forwards new connections to `broker`.
    pub fn open(&self, broker: &Broker) {
        self.state.lock().unwrap().upstream = Some(broker.address());
    }

    /// Hangs up on new connections, until opened again.
    pub fn turn_away(&self) {
        self.state.lock().unwrap().upstream = None;
    }

    /// Closes the present connections.
    pub fn cut(&self) {
        self.end_links(Fate::Cut);
    }

    /// Leaves the present connections half open: nothing more is read, written or closed.
    pub fn freeze(&self) {
        self.end_links(Fate::Freeze);
    }

    /// Cuts the next connection that carries a packet of `kind`, that many bytes into the packet.
    pub fn cut_at(&self, direction: Direction, kind: PacketType, bytes_let_through: usize) {
        self.state.lock().unwrap().trap = Some(Trap { direction, kind, bytes_let_through });
    }

    fn end_links(&self, fate: Fate) {
        for link in self.state.lock().unwrap().links.drain(..) {
            // It may have ended by itself.
            let _ = link.send(fate);
        }
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn accept(listener: TcpListener, shared: Arc<Mutex<State>>) {
    let mut links = JoinSet::new();
    while let Ok((client, _)) = listener.accept().await {
        let mut state = shared.lock().unwrap();
        state.accepted += 1;
        if let Some(upstream) = state.upstream {
            let (seal, fate) = oneshot::channel();
            state.links.push(seal);
            links.spawn(link(client, upstream, fate, Arc::clone(&shared)));
        }
    }
}

async fn link(
    mut client: TcpStream,
    upstream: SocketAddr,
    fate: oneshot::Receiver<Fate>,
    state: Arc<Mutex<State>>,
) -> io::Result<()> {
    let mut broker = TcpStream::connect(upstream).await?;
    client.set_nodelay(true)?;
    broker.set_nodelay(true)?;
    let ((from_client, to_client), (from_broker, to_broker)) = (client.split(), broker.split());
    tokio::select! {
        biased;
        fate = fate => match fate {
            Ok(Fate::Freeze) => std::future::pending().await,
            Ok(Fate::Cut) | Err(_) => Ok(()),
        },
        ended = pump(from_broker, to_client, Direction::ToClient, &state) => ended,
        ended = pump(from_client, to_broker, Direction::ToBroker, &state) => ended,
    }
}

async fn pump(
    mut from: ReadHalf<'_>,
    mut to: WriteHalf<'_>,
    direction: Direction,
    state: &Mutex<State>,
) -> io::Result<()> {
    let mut input = BytesMut::with_capacity(64 * 1024);
    while from.read_buf(&mut input).await? > 0 {
        let mut whole = 0;
        while let Ok(header) = rumqttc::check(input[whole..].iter(), None) {
            let kind = header.packet_type().ok();
            let springs = |trap: &mut Trap| trap.direction == direction && Some(trap.kind) == kind;
            let sprung = state.lock().unwrap().trap.take_if(springs);
            if let Some(trap) = sprung {
                let part = trap.bytes_let_through.min(header.frame_length());
                return to.write_all(&input[..whole + part]).await;
            }
            whole += header.frame_length();
        }
        to.write_all(&input.split_to(whole)).await?;
        input.reserve(4096);
    }
    Ok(())
}
