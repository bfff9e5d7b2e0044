//! A TCP proxy that knows nothing of what it carries, and can be slow.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::tcp::{ReadHalf, WriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Mutex;
use tokio::task::{JoinHandle, JoinSet};
use tokio::time::{self, MissedTickBehavior};

const SLICES_A_SECOND: u32 = 20;

/// Stands between clients and a server. Unlike a [`Proxy`](crate::Proxy), it passes on parts of
/// packets, TLS and WebSocket.
pub struct Relay {
    address: SocketAddr,
    links: Arc<Mutex<JoinSet<io::Result<()>>>>,
    task: JoinHandle<()>,
}

impl Relay {
    /// Starts forwarding to `server`, to which it sends at most `uplink` bytes a second, if given.
    pub async fn start(server: SocketAddr, uplink: Option<u32>) -> Self {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
        let address = listener.local_addr().unwrap();
        let links = Arc::new(Mutex::new(JoinSet::new()));
        let shared = Arc::clone(&links);
        let task = tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                shared.lock().await.spawn(link(client, server, uplink));
            }
        });
        Self { address, links, task }
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// How many connections clients have made since the last cut.
    pub async fn connections(&self) -> usize {
        self.links.lock().await.len()
    }

    /// Closes the present connections.
    pub async fn cut(&self) {
        self.links.lock().await.shutdown().await;
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn link(mut client: TcpStream, server: SocketAddr, uplink: Option<u32>) -> io::Result<()> {
    let mut server = TcpStream::connect(server).await?;
    client.set_nodelay(true)?;
    server.set_nodelay(true)?;
    let ((from_client, to_client), (from_server, to_server)) = (client.split(), server.split());
    tokio::select! {
        ended = pump(from_server, to_client, None) => ended,
        ended = pump(from_client, to_server, uplink) => ended,
    }
}

async fn pump(mut from: ReadHalf<'_>, mut to: WriteHalf<'_>, rate: Option<u32>) -> io::Result<()> {
    let Some(rate) = rate else {
        return tokio::io::copy(&mut from, &mut to).await.map(drop);
    };
    let mut slice = vec![0; (rate / SLICES_A_SECOND) as usize];
    let mut pace = time::interval(Duration::from_secs(1) / SLICES_A_SECOND);
    pace.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        pace.tick().await;
        match from.read(&mut slice).await? {
            0 => return Ok(()),
            length => to.write_all(&slice[..length]).await?,
        }
    }
}
