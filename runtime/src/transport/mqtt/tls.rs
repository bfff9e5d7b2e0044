//! TLS through rustls. The broker's certificate is always verified.

use std::fmt::Display;
use std::io;
use std::sync::Arc;

use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use tokio_rustls::rustls::{CertificateError, ClientConfig, Error, RootCertStore, crypto};

use super::{Settings, Source, stream};
use crate::transport::TransportError;

pub(super) struct Client {
    connector: TlsConnector,
    broker: ServerName<'static>,
}

impl Client {
    pub(super) async fn new(settings: &Settings) -> Result<Self, TransportError> {
        let roots = match &settings.roots {
            Some(source) => given_roots(source).await?,
            None => system_roots().await?,
        };
        let builder = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .map_err(|error| unusable("the TLS configuration", error))?
            .with_root_certificates(roots);
        let mut config = match &settings.identity {
            Some((chain, key)) => {
                let chain = certificates(chain, CHAIN).await?;
                builder
                    .with_client_auth_cert(chain, private_key(key).await?)
                    .map_err(|error| unusable(CHAIN, error))?
            }
            None => builder.with_no_client_auth(),
        };
        config.alpn_protocols.extend(settings.alpn.clone().map(String::into_bytes));
        Ok(Self {
            connector: Arc::new(config).into(),
            broker: ServerName::try_from(settings.address.host.clone())
                .map_err(|error| unusable("the host name", error))?,
        })
    }

    pub(super) async fn secure(
        self,
        stream: TcpStream,
    ) -> Result<TlsStream<TcpStream>, TransportError> {
        let handshake = self.connector.connect(self.broker, stream);
        handshake.await.map_err(|error| {
            if is_not_yet_valid(&error) {
                return TransportError::Tls(format!("{NOT_YET_VALID}: {error}"));
            }
            stream::broken(&error)
        })
    }
}

const NOT_YET_VALID: &str = "this device's clock may be behind";

/// Whether time may cure `error`. A device without a battery boots in 1970, until it learns better.
pub(super) fn awaits_the_clock(error: &TransportError) -> bool {
    matches!(error, TransportError::Tls(problem) if problem.starts_with(NOT_YET_VALID))
}

fn is_not_yet_valid(error: &io::Error) -> bool {
    matches!(
        error.get_ref().and_then(|cause| cause.downcast_ref()),
        Some(Error::InvalidCertificate(
            CertificateError::NotValidYet | CertificateError::NotValidYetContext { .. }
        ))
    )
}

/// The provider that the application installed for the process, or else ring.
#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds quickly everywhere")]
fn provider() -> Arc<crypto::CryptoProvider> {
    let installed = crypto::CryptoProvider::get_default().cloned();
    installed.unwrap_or_else(|| Arc::new(crypto::ring::default_provider()))
}

const ROOTS: &str = "the CA certificates";
const CHAIN: &str = "the client certificate";
const KEY: &str = "the private key";

async fn given_roots(source: &Source) -> Result<RootCertStore, TransportError> {
    let mut roots = RootCertStore::empty();
    for certificate in certificates(source, ROOTS).await? {
        roots.add(certificate).map_err(|error| unusable(ROOTS, error))?;
    }
    Ok(roots)
}

async fn system_roots() -> Result<RootCertStore, TransportError> {
    let found = tokio::task::spawn_blocking(rustls_native_certs::load_native_certs).await;
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(found.map_err(|error| unusable(ROOTS, error))?.certs);
    if roots.is_empty() {
        return Err(unusable(ROOTS, "the system has none, so give a CA file"));
    }
    Ok(roots)
}

// The PEM parser's errors quote their input, so they are not passed on.

async fn certificates(
    source: &Source,
    what: &str,
) -> Result<Vec<CertificateDer<'static>>, TransportError> {
    let pem = source.read(what).await?;
    match CertificateDer::pem_slice_iter(&pem).collect::<Result<Vec<_>, _>>() {
        Ok(certificates) if !certificates.is_empty() => Ok(certificates),
        _ => Err(unusable(what, "expected certificates in PEM format")),
    }
}

async fn private_key(source: &Source) -> Result<PrivateKeyDer<'static>, TransportError> {
    PrivateKeyDer::from_pem_slice(&source.read(KEY).await?)
        .map_err(|_| unusable(KEY, "expected an unencrypted key in PEM format"))
}

fn unusable(what: &str, problem: impl Display) -> TransportError {
    TransportError::Settings(format!("cannot use {what}: {problem}"))
}
