//! Runs a verb until it ends, its reader leaves or the user stops it, and then leaves the broker.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use dtdl::transport::ConnectionState;
use dtdl::{Connect, Connection, Server};
use tokio::sync::{oneshot, watch};
use tokio::time::{sleep, timeout};

use super::{BrokerArguments, Failure, log};
use crate::Status;

/// How long leaving may take, once the verb has ended or been stopped.
const FAREWELL: Duration = Duration::from_secs(2);

/// What must be put away however a verb ends.
#[derive(Default)]
pub(super) struct Session {
    connection: Mutex<Option<Connection>>,
    servers: Mutex<Vec<Server>>,
}

impl Session {
    pub(super) async fn connect(&self, broker: &BrokerArguments) -> Result<Connection, Failure> {
        let connected = self.open(broker.settings()?).await;
        connected.map_err(|failure| broker.advice().into_iter().fold(failure, Failure::help))
    }

    pub(super) async fn open(&self, connect: Connect) -> Result<Connection, Failure> {
        let connection = connect.await.map_err(dtdl::Error::from)?;
        *lock(&self.connection) = Some(connection.clone());
        tokio::spawn(tell_of_outages(connection.watch_state()));
        Ok(connection)
    }

    pub(super) fn keep(&self, server: Server) {
        lock(&self.servers).push(server);
    }

    /// A failure here changes nothing for the user, and the broker cleans up by itself.
    async fn close(&self) {
        let (servers, connection) =
            (std::mem::take(&mut *lock(&self.servers)), lock(&self.connection).clone());
        for server in servers {
            let _ = server.shutdown().await;
        }
        if let Some(connection) = connection {
            let _ = connection.close().await;
        }
    }
}

/// Tells each cause of an outage once, however many attempts fail for it, and tells the end.
async fn tell_of_outages(mut states: watch::Receiver<ConnectionState>) {
    let mut told = None;
    states.mark_unchanged();
    while states.changed().await.is_ok() {
        match &*states.borrow_and_update() {
            ConnectionState::Connected { .. } => {
                told = None;
                log::note("connected again");
            }
            ConnectionState::Reconnecting { cause } if told.as_ref() != Some(cause) => {
                told = Some(cause.clone());
                log::warning(&format!("{cause}; trying again"));
            }
            _ => {}
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `interrupted` is the outcome if the user stops the verb.
pub(super) fn run(
    interrupted: Failure,
    verb: impl AsyncFnOnce(&Session) -> Result<(), Failure>,
) -> Status {
    log::show_warnings();
    // The verb runs on this thread, so a reader that is slow holds up neither pings nor signals.
    let runtime =
        match tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build() {
            Ok(runtime) => runtime,
            Err(error) => return Failure::usage(format!("cannot start: {error}")).report(),
        };
    let status = runtime.block_on(async {
        let session = Arc::new(Session::default());
        let stopped = listen_for_stop(Arc::clone(&session), interrupted.status);
        let outcome = tokio::select! {
            outcome = verb(&session) => outcome,
            Ok(()) = stopped => Err(interrupted),
        };
        log::close();
        let status = outcome.map_or_else(Failure::report, |()| Status::Done);
        let _ = timeout(FAREWELL, session.close()).await;
        status
    });
    runtime.shutdown_background();
    status
}

fn listen_for_stop(session: Arc<Session>, status: Status) -> oneshot::Receiver<()> {
    let (stop, stopped) = oneshot::channel();
    let signal = stop_signal();
    tokio::spawn(async move {
        let Ok(signal) = signal else { return };
        signal.await;
        let _ = stop.send(());
        // The verb may be stuck in reading its input, or in writing to a full pipe.
        if lock(&session.connection).is_some() {
            sleep(FAREWELL + Duration::from_millis(500)).await;
        }
        std::process::exit(status as i32);
    });
    stopped
}

/// Listens from the moment that it is called.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { _ = interrupt.recv().await })
}

/// Ends when standard output is a pipe that nobody reads any more, where the system tells that.
pub(super) async fn reader_left() {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;

        use tokio::io::Interest;
        use tokio::net::unix::pipe::Sender;

        // Unchecked, since the check would make the pipe non-blocking for all who share it.
        let output = io::stdout().as_fd().try_clone_to_owned();
        if let Ok(pipe) = output.and_then(Sender::from_owned_fd_unchecked)
            && pipe.ready(Interest::ERROR).await.is_ok()
        {
            return;
        }
    }
    std::future::pending::<()>().await;
}
