//! A TLS listener that accepts any MQTT client, and tells what its handshake agreed.

use dtdl_tests::Authority;
use std::net::Ipv4Addr;
use std::sync::Arc;

use dtdl::{Connect, Connection};
use dtdl_tests::soon;
use rcgen::CertificateParams;
use tokio::io::{self, AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ServerConfig, crypto};
use tokio_rustls::server::TlsStream;

const CONNACK: &[u8] = &[0x20, 3, 0, 0, 0];

pub(crate) struct Listener {
    socket: TcpListener,
    authority: Authority,
}

impl Listener {
    pub(crate) async fn start() -> Self {
        let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
        Self { socket, authority: Authority::new() }
    }

    /// A client that trusts it.
    pub(crate) fn client(&self) -> Connect {
        let url = format!("mqtts://{}", self.socket.local_addr().unwrap());
        Connection::connect(url, "c").ca_pem(self.authority.pem())
    }

    /// Serves one attempt to connect, with a certificate and the ALPN `protocols` to choose from.
    pub(crate) async fn accept(
        &self,
        certificate: &CertificateParams,
        protocols: &[&str],
    ) -> io::Result<TlsStream<TcpStream>> {
        let identity = self.authority.issue(certificate);
        let chain = vec![CertificateDer::from_pem_slice(identity.certificate.as_bytes()).unwrap()];
        let key = PrivateKeyDer::from_pem_slice(identity.key.as_bytes()).unwrap();
        #[allow(deprecated, reason = "it is the provider that the runtime builds")]
        let provider = Arc::new(crypto::ring::default_provider());
        let builder = ServerConfig::builder_with_provider(provider);
        let builder = builder.with_safe_default_protocol_versions().unwrap();
        let mut config = builder.with_no_client_auth().with_single_cert(chain, key).unwrap();
        config.alpn_protocols = protocols.iter().map(|&protocol| protocol.into()).collect();

        let (stream, _) = soon(self.socket.accept()).await?;
        let mut stream = soon(TlsAcceptor::from(Arc::new(config)).accept(stream)).await?;
        soon(stream.read_u8()).await?;
        stream.write_all(CONNACK).await?;
        stream.flush().await?;
        Ok(stream)
    }
}
