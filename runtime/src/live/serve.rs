//! Starts a server, with what it has asked for of this floor.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use super::presence::Listing;
use super::publish::Publisher;
use crate::sync::BoxFuture;
use crate::{ConfigError, Error, Serve, Server};

impl Serve {
    /// Publishes the Properties when they change, for [`Watch`](crate::Watch)es, and gives each read
    /// a [`Revision`](crate::Revision).
    ///
    /// The server runs its own read handlers and publishes what differs: at its start, after each
    /// successful write, and after each change to a [`Store`](crate::Store) that they read from.
    /// Reads of one Property then run one at a time. Changes go to all whom the broker lets
    /// subscribe, and pass no [interceptor](Self::intercept).
    ///
    /// Every prefixed token of the topic needs a value from [`token`](Self::token).
    pub fn publish_changes(mut self) -> Self {
        self.extras.publishes_changes = true;
        self
    }

    /// [Publishes changes](Self::publish_changes), and also looks for them at this interval by
    /// running every read handler. This is for hardware, which changes without telling.
    pub fn sample_every(mut self, interval: Duration) -> Self {
        self.extras.sample_every = Some(interval);
        self.publish_changes()
    }

    /// Lists the server for [`discover`](crate::discover). The connection needs
    /// [`presence`](crate::Connect::presence).
    ///
    /// It is offline while its process or link is gone, or once it is dropped, and removed after
    /// [`Server::shutdown`].
    pub fn announce(mut self) -> Self {
        self.extras.announces = true;
        self
    }
}

impl IntoFuture for Serve {
    type Output = Result<Server, Error>;
    type IntoFuture = BoxFuture<Self::Output>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let extras = self.extras;
            let mut prepared = self.prepare()?;
            let listing = if extras.announces { Some(Listing::of(&prepared).await?) } else { None };
            let publisher = (extras.publishes_changes)
                .then(|| Publisher::around(&mut prepared, extras.sample_every))
                .transpose()?;
            let mut server = prepared.start().await?;
            if let Some(mut publisher) = publisher {
                publisher.start().await;
                server.companions.push(Box::new(publisher));
            }
            // Last, so that whoever finds it can call it.
            if let Some(mut listing) = listing {
                listing.announce().await?;
                server.companions.push(Box::new(listing));
            }
            Ok(server)
        })
    }
}

impl Server {
    /// Runs every read handler now, and publishes what differs.
    ///
    /// That starts at once. Await the result to know when the broker has the changes. It is
    /// [`Error::Config`] if the server does not [publish changes](Serve::publish_changes), and
    /// [`Error::Timeout`] after 30 s.
    #[allow(clippy::must_use_candidate, reason = "it has its effect without being awaited")]
    pub fn sample(&self) -> Sampling {
        Sampling(if let Some(publisher) = self.companion::<Publisher>() {
            Box::pin(publisher.sample())
        } else {
            let error = ConfigError::new("sample", "the server does not publish changes");
            tracing::warn!(%error, "nothing is sampled");
            Box::pin(async { Err(error.into()) })
        })
    }
}

/// The future of [`Server::sample`]. Dropping it does not stop the sampling.
pub struct Sampling(BoxFuture<Result<(), Error>>);

impl Future for Sampling {
    type Output = Result<(), Error>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().poll(context)
    }
}

impl fmt::Debug for Sampling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sampling").finish_non_exhaustive()
    }
}
