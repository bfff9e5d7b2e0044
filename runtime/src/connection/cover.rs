//! One wide subscription in place of many narrow ones.

use std::fmt;

use super::Connection;
use super::filter::Filter;
use super::subscriptions::Subscriptions;
use crate::sync::lock;
use crate::transport::rules::check_filter;
use crate::{ConfigError, Error};

/// A subscription that stands in for those within it. Made by [`Connection::cover`].
///
/// It ends once this and all that rely on it have been dropped.
#[must_use = "keep it with `let _cover = ..`: a cover that nothing relies on ends when it is dropped, which `let _ = ..` does at once"]
pub struct Cover {
    filter: Filter,
    _subscriptions: Subscriptions,
    _connection: Connection,
}

impl Connection {
    /// Subscribes to `filter`, so that servers, receivers and clients that start later subscribe to
    /// nothing more for the topics within it.
    ///
    /// Hosted brokers allow as few as 50 subscriptions, and a server needs one for each Property it
    /// reads or writes and for each Command. The filter may have `+` and `#`. For the members of a
    /// service group, put `$share/<group>/` in front.
    ///
    /// The broker delivers everything that matches, also what is meant for other clients. That is
    /// passed over, and to callers a request for it then looks delivered.
    ///
    /// ```
    /// # async fn run(connection: dtdl::Connection) -> Result<(), dtdl::Error> {
    /// let _reads = connection.cover("pumps/+/+/read").await?;
    /// let _writes = connection.cover("pumps/+/+/write").await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if `filter` is not a topic filter, and otherwise as for starting a server.
    pub async fn cover(&self, filter: impl AsRef<str>) -> Result<Cover, Error> {
        let text = filter.as_ref();
        check_filter(text).map_err(|_| {
            ConfigError::with_value("cover", text, "it is not an MQTT topic filter")
        })?;
        let filter = Filter::new(text);
        let subscriptions = self.subscribe_cover(filter.clone()).await?;
        lock(&self.0.routing).subscribers.confirm_cover(&filter);
        Ok(Cover { filter, _subscriptions: subscriptions, _connection: self.clone() })
    }
}

impl fmt::Debug for Cover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cover").field(&self.filter.as_str()).finish()
    }
}
