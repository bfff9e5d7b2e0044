//! A certificate authority that lasts for one test.

use dtdl_tests::Mosquitto;
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

pub(crate) struct Authority(CertifiedIssuer<'static, KeyPair>);

/// In PEM format.
pub(crate) struct Identity {
    pub certificate: String,
    pub key: String,
}

pub(crate) fn naming(name: &str) -> CertificateParams {
    let mut params = CertificateParams::new([name.to_owned()]).unwrap();
    params.distinguished_name.push(DnType::CommonName, name);
    params
}

impl Authority {
    pub(crate) fn new() -> Self {
        let mut params = naming("authority.test");
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    pub(crate) fn pem(&self) -> String {
        self.0.pem()
    }

    pub(crate) fn issue(&self, params: &CertificateParams) -> Identity {
        let key = KeyPair::generate().unwrap();
        Identity {
            certificate: params.signed_by(&key, &self.0).unwrap().pem(),
            key: key.serialize_pem(),
        }
    }

    /// A broker that trusts this authority, with a certificate for the loopback address.
    pub(crate) fn mosquitto(&self) -> Mosquitto {
        self.mosquitto_as(&naming("127.0.0.1"))
    }

    pub(crate) fn mosquitto_as(&self, params: &CertificateParams) -> Mosquitto {
        let identity = self.issue(params);
        Mosquitto::new()
            .file("cafile", &self.pem())
            .file("certfile", &identity.certificate)
            .file("keyfile", &identity.key)
    }
}
