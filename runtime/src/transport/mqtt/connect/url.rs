//! Broker URLs.

use std::net::Ipv6Addr;

use crate::transport::mqtt::settings::{Address, Resource};

/// Parses `mqtt[s]://host[:port]` and `ws[s]://host[:port][/path][?query]`. Errors never quote the
/// URL, as it may hold a password.
pub(super) fn parse(url: &str) -> Result<Address, &'static str> {
    let (scheme, rest) = url.split_once("://").unwrap_or_default();
    let (tls, websocket, default_port) = match scheme.to_ascii_lowercase().as_str() {
        "mqtt" => (false, false, 1883),
        "mqtts" => (true, false, 8883),
        "ws" => (false, true, 80),
        "wss" => (true, true, 443),
        _ => return Err("the URL must start with mqtt://, mqtts://, ws:// or wss://"),
    };
    let (authority, resource) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    if authority.contains('@') || !websocket && resource.contains('@') {
        return Err("the URL must not hold credentials: use `credentials`");
    }
    if !websocket && !matches!(resource, "" | "/") {
        return Err("the URL must end after the host and port");
    }
    let (host, port) = match authority.rsplit_once(':') {
        Some((host, port)) if !authority.ends_with(']') => (host, parse_port(port)),
        _ => (authority, Some(default_port)),
    };
    Ok(Address {
        host: parse_host(host).ok_or("the URL has no valid host")?,
        port: port.ok_or("the URL's port is not a number from 1 to 65535")?,
        tls,
        websocket: websocket.then(|| parse_resource(resource)).transpose()?,
    })
}

/// It goes into an HTTP request as it is, so that a signature over it stays valid.
fn parse_resource(text: &str) -> Result<Resource, &'static str> {
    if !text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'#') {
        return Err("the URL's path or query has a character that must be percent-encoded");
    }
    Ok(Resource(format!("/{}", text.strip_prefix('/').unwrap_or(text))))
}

pub(super) fn parse_port(text: &str) -> Option<u16> {
    text.parse().ok().filter(|&port| port != 0)
}

/// A name, an IPv4 address, or an IPv6 address in brackets.
pub(super) fn parse_host(text: &str) -> Option<String> {
    if let Some(address) = text.strip_prefix('[') {
        return Some(address.strip_suffix(']')?.parse::<Ipv6Addr>().ok()?.to_string());
    }
    let allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_');
    (!text.is_empty() && text.chars().all(allowed)).then(|| text.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transport::mqtt::Settings;

    #[test]
    fn the_scheme_decides_tls_and_the_default_port() {
        for (url, address, tls) in [
            ("mqtt://broker.example", "broker.example:1883", false),
            ("MQTTS://broker.example/", "broker.example:8883", true),
            ("mqtt://127.0.0.1:4000", "127.0.0.1:4000", false),
            ("mqtt://[::1]", "[::1]:1883", false),
            ("mqtts://[::1]:4000", "[::1]:4000", true),
            ("ws://broker.example", "broker.example:80", false),
            ("WSS://broker.example/mqtt", "broker.example:443", true),
            ("ws://[::1]:4000/a:1", "[::1]:4000", false),
        ] {
            let parsed = parse(url).unwrap();
            assert_eq!((parsed.to_string().as_str(), parsed.tls), (address, tls));
        }
    }

    #[test]
    fn a_websocket_keeps_its_path_and_query() {
        for (rest, resource) in [("", "/"), ("?a=b", "/?a=b"), ("/A/?u=a@b%2F", "/A/?u=a@b%2F")] {
            assert_eq!(parse(&format!("ws://a{rest}")).unwrap().websocket.unwrap().0, resource);
        }
        assert_eq!(parse("mqtt://a/").unwrap().websocket, None);
    }

    #[test]
    fn a_missing_feature_is_named() {
        let websocket = (!cfg!(feature = "websocket")).then_some("`websocket` feature");
        let tls = (!cfg!(feature = "tls")).then_some("`tls` feature");
        for (url, missing) in [("ws://a", websocket), ("wss://a", websocket.or(tls))] {
            let address = parse(url).unwrap();
            let checked =
                Settings { address, client_id: "c".into(), ..Settings::default() }.check();
            match missing {
                Some(feature) => assert!(checked.unwrap_err().to_string().contains(feature)),
                None => checked.unwrap(),
            }
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for rest in ["", ":1", "a:", "a:0", "a:65536", "a/b", "a?b", "u:p@a", "::1", "[a]", "a b"] {
            assert!(parse(&format!("mqtt://{rest}")).is_err(), "{rest}");
        }
        assert!(parse("broker.example:1883").is_err());
        assert!(parse("http://broker.example").is_err());
        for rest in ["/a", "u:p@a/b", "a/b c", "a/b\r\nc", "a/é", "a/b#c"] {
            assert!(parse(&format!("ws://{rest}")).is_err(), "{rest}");
        }
    }
}
