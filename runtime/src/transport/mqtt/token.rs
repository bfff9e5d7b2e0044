//! Enhanced authentication with a Kubernetes service account token.

use std::path::Path;
use std::time::Duration;

use bytes::Bytes;

use super::Source;
use crate::transport::TransportError;

/// Kubernetes replaces the file by swapping a link to its folder, which polling sees on any system.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Token {
    file: Source,
    data: Bytes,
}

impl Token {
    pub(super) async fn read(path: &Path) -> Result<Self, TransportError> {
        let file = Source::File(path.to_owned());
        let data = file.read_credential("the token").await?;
        if data.is_empty() {
            let problem = format!("the token file {} is empty", path.display());
            return Err(TransportError::Settings(problem));
        }
        Ok(Self { file, data })
    }

    pub(super) fn data(&self) -> Bytes {
        self.data.clone()
    }

    /// Waits until the file holds another token. While it is missing or empty, this one stands.
    pub(super) async fn successor(self) -> Self {
        loop {
            tokio::time::sleep(POLL_INTERVAL).await;
            match self.file.read_credential("the token").await {
                Ok(data) if !data.is_empty() && data != self.data => return Self { data, ..self },
                Ok(_) => {}
                Err(error) => tracing::debug!(%error, "keeping the current token"),
            }
        }
    }
}
