//! Broker URLs.

use std::net::Ipv6Addr;

use crate::transport::mqtt::Address;

/// Parses `mqtt[s]://host[:port]`. Errors never quote the URL, as it may hold a password.
pub(super) fn parse(url: &str) -> Result<Address, &'static str> {
    let (tls, rest) = match url.split_once("://") {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("mqtt") => (false, rest),
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("mqtts") => (true, rest),
        _ => return Err("the URL must start with mqtt:// or mqtts://"),
    };
    if rest.contains('@') {
        return Err("the URL must not hold credentials: use `credentials`");
    }
    let authority = rest.strip_suffix('/').unwrap_or(rest);
    if authority.contains(['/', '?', '#']) {
        return Err("the URL must end after the host and port");
    }
    let (host, port) = match authority.rsplit_once(':') {
        Some((host, port)) if !authority.ends_with(']') => (host, parse_port(port)),
        _ => (authority, Some(if tls { 8883 } else { 1883 })),
    };
    Ok(Address {
        host: parse_host(host).ok_or("the URL has no valid host")?,
        port: port.ok_or("the URL's port is not a number from 1 to 65535")?,
        tls,
    })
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

    #[test]
    fn the_scheme_decides_tls_and_the_default_port() {
        for (url, address, tls) in [
            ("mqtt://broker.example", "broker.example:1883", false),
            ("MQTTS://broker.example/", "broker.example:8883", true),
            ("mqtt://127.0.0.1:4000", "127.0.0.1:4000", false),
            ("mqtt://[::1]", "[::1]:1883", false),
            ("mqtts://[::1]:4000", "[::1]:4000", true),
        ] {
            let parsed = parse(url).unwrap();
            assert_eq!((parsed.to_string().as_str(), parsed.tls), (address, tls));
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for rest in ["", ":1", "a:", "a:0", "a:65536", "a/b", "a?b", "u:p@a", "::1", "[a]", "a b"] {
            assert!(parse(&format!("mqtt://{rest}")).is_err(), "{rest}");
        }
        assert!(parse("broker.example:1883").is_err());
        assert!(parse("ws://broker.example").is_err());
    }
}
