//! The variables that Azure IoT Operations sets for its workloads.

use std::ffi::OsString;
use std::net::Ipv6Addr;
use std::time::Duration;

use super::url;
use crate::transport::mqtt::{Address, Settings, Source};

/// Errors name the variable and never quote its value.
pub(super) fn settings(lookup: impl Fn(&str) -> Option<OsString>) -> Result<Settings, String> {
    let env = Variables(lookup);
    if env.get("AIO_TLS_KEY_PASSWORD_FILE").is_some() {
        return Err("AIO_TLS_KEY_PASSWORD_FILE is set, but encrypted keys are not supported".into());
    }
    let identity = match (env.file("AIO_TLS_CERT_FILE"), env.file("AIO_TLS_KEY_FILE")) {
        (Some(chain), Some(key)) => Some((chain, key)),
        (None, None) => None,
        _ => return Err("AIO_TLS_CERT_FILE and AIO_TLS_KEY_FILE must be set together".into()),
    };
    let port = env.parse("AIO_BROKER_TCP_PORT", "a number from 1 to 65535", url::parse_port)?;
    let address = Address {
        host: env
            .parse("AIO_BROKER_HOSTNAME", "a host name or address", parse_host)?
            .ok_or("AIO_BROKER_HOSTNAME is not set")?,
        port: port.unwrap_or(8883),
        tls: env.flag("AIO_MQTT_USE_TLS")?.unwrap_or(true),
        websocket: None,
    };
    Ok(Settings {
        client_id: env.text("AIO_MQTT_CLIENT_ID")?.unwrap_or_default(),
        username: env.text("AIO_MQTT_USERNAME")?,
        password: env.file("AIO_MQTT_PASSWORD_FILE"),
        token_file: env.get("AIO_SAT_FILE").map(Into::into),
        // Deployments mount the trust bundle whether or not their listener uses TLS.
        roots: env.file("AIO_TLS_CA_FILE").filter(|_| address.tls),
        identity,
        keep_alive: env.seconds("AIO_MQTT_KEEP_ALIVE")?.unwrap_or(Duration::from_mins(1)),
        clean_start: env.flag("AIO_MQTT_CLEAN_START")?.unwrap_or(false),
        session_expiry: env.seconds("AIO_MQTT_SESSION_EXPIRY")?,
        address,
        ..Settings::default()
    })
}

fn parse_host(text: &str) -> Option<String> {
    url::parse_host(text).or_else(|| Some(text.parse::<Ipv6Addr>().ok()?.to_string()))
}

struct Variables<L>(L);

impl<L: Fn(&str) -> Option<OsString>> Variables<L> {
    /// An empty variable counts as unset, which is how deployment templates leave one out.
    fn get(&self, name: &str) -> Option<OsString> {
        self.0(name).filter(|value| !value.is_empty())
    }

    fn parse<T>(
        &self,
        name: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let wrong = || format!("{name} is not {expected}");
        self.get(name).map(|value| value.to_str().and_then(parse).ok_or_else(wrong)).transpose()
    }

    fn text(&self, name: &str) -> Result<Option<String>, String> {
        self.parse(name, "valid Unicode", |text| Some(text.to_owned()))
    }

    fn flag(&self, name: &str) -> Result<Option<bool>, String> {
        self.parse(name, "true or false", |text| text.to_ascii_lowercase().parse().ok())
    }

    fn seconds(&self, name: &str) -> Result<Option<Duration>, String> {
        self.parse(name, "a number of seconds", |text| text.parse().ok().map(Duration::from_secs))
    }

    fn file(&self, name: &str) -> Option<Source> {
        self.get(name).map(|path| Source::File(path.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOST: (&str, &str) = ("AIO_BROKER_HOSTNAME", "broker.example");

    fn read(variables: &[(&str, &str)]) -> Result<Settings, String> {
        settings(|name| Some(variables.iter().find(|(key, _)| *key == name)?.1.into()))
    }

    #[test]
    fn unset_variables_have_the_documented_defaults() {
        let settings = read(&[HOST, ("AIO_MQTT_KEEP_ALIVE", "")]).unwrap();
        assert_eq!(settings.address.to_string(), "broker.example:8883");
        assert!(settings.address.tls && !settings.clean_start);
        assert_eq!(settings.keep_alive.as_secs(), 60);
        assert_eq!(settings.session_seconds(), 3600);
    }

    #[test]
    fn certificate_files_are_taken() {
        let files = [
            HOST,
            ("AIO_TLS_CA_FILE", "ca"),
            ("AIO_TLS_CERT_FILE", "chain"),
            ("AIO_TLS_KEY_FILE", "key"),
        ];
        let Settings { roots, identity, .. } = read(&files).unwrap();
        assert_eq!(
            format!("{roots:?} {identity:?}"),
            r#"Some(File("ca")) Some((File("chain"), File("key")))"#
        );
    }

    #[test]
    fn a_wrong_variable_is_named() {
        assert_eq!(read(&[]).unwrap_err(), "AIO_BROKER_HOSTNAME is not set");
        for name in [
            "AIO_BROKER_TCP_PORT",
            "AIO_MQTT_USE_TLS",
            "AIO_MQTT_CLEAN_START",
            "AIO_MQTT_KEEP_ALIVE",
            "AIO_MQTT_SESSION_EXPIRY",
            "AIO_TLS_CERT_FILE",
            "AIO_TLS_KEY_PASSWORD_FILE",
        ] {
            assert!(read(&[HOST, (name, "-1")]).unwrap_err().contains(name));
        }
    }
}
