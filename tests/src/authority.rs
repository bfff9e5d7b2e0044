//! A certificate authority that lasts for one test.

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

use crate::Mosquitto;

/// Issues certificates.
pub struct Authority(CertifiedIssuer<'static, KeyPair>);

/// In PEM format.
pub struct Identity {
    /// The certificate.
    pub certificate: String,
    /// Its private key.
    pub key: String,
}

/// The settings of a certificate for `name`.
pub fn naming(name: &str) -> CertificateParams {
    let mut params = CertificateParams::new([name.to_owned()]).unwrap();
    params.distinguished_name.push(DnType::CommonName, name);
    params
}

impl Authority {
    /// One with a new key.
    #[allow(clippy::new_without_default, reason = "each is a different one")]
    pub fn new() -> Self {
        let mut params = naming("authority.test");
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    /// Its own certificate.
    pub fn pem(&self) -> String {
        self.0.pem()
    }

    /// A new certificate and its key.
    pub fn issue(&self, params: &CertificateParams) -> Identity {
        let key = KeyPair::generate().unwrap();
        Identity {
            certificate: params.signed_by(&key, &self.0).unwrap().pem(),
            key: key.serialize_pem(),
        }
    }

    /// A broker that trusts this authority, with a certificate for the loopback address.
    pub fn mosquitto(&self) -> Mosquitto {
        self.mosquitto_as(&naming("127.0.0.1"))
    }

    /// The same, with another certificate.
    pub fn mosquitto_as(&self, params: &CertificateParams) -> Mosquitto {
        let identity = self.issue(params);
        Mosquitto::new()
            .file("cafile", &self.pem())
            .file("certfile", &identity.certificate)
            .file("keyfile", &identity.key)
    }
}
