//! The HTTP exchange that turns a stream into a WebSocket. No error quotes either side's text.

use bytes::{Buf, BytesMut};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tungstenite::handshake::client::{Response, generate_key};
use tungstenite::handshake::derive_accept_key;
use tungstenite::handshake::machine::TryParse;
use tungstenite::http::{StatusCode, header};

use super::frames::Frames;
use crate::transport::TransportError;
use crate::transport::mqtt::settings::{Address, Resource};
use crate::transport::mqtt::stream::{Stream, broken, hung_up};

const MAX_RESPONSE_SIZE: usize = 64 * 1024;

pub(in crate::transport::mqtt) async fn upgrade<S: Stream>(
    mut stream: S,
    address: &Address,
    resource: &Resource,
) -> Result<Frames<S>, TransportError> {
    let key = generate_key();
    let request = request(address, resource, &key);
    stream.write_all(request.as_bytes()).await.map_err(|error| broken(&error))?;
    stream.flush().await.map_err(|error| broken(&error))?;

    let mut input = BytesMut::with_capacity(1024);
    while input.len() < MAX_RESPONSE_SIZE {
        if stream.read_buf(&mut input).await.map_err(|error| broken(&error))? == 0 {
            return Err(hung_up());
        }
        if let Some((size, response)) = Response::try_parse(&input).map_err(|_| no_websocket())? {
            check(&response, &key)?;
            input.advance(size);
            return Ok(Frames::new(stream, input));
        }
    }
    Err(no_websocket())
}

fn request(address: &Address, Resource(resource): &Resource, key: &str) -> String {
    let authority = address.to_string();
    // A signed URL covers the host as browsers send it, which is without the default port.
    let host = authority.strip_suffix(if address.tls { ":443" } else { ":80" });
    let host = host.unwrap_or(&authority);
    format!(
        "GET {resource} HTTP/1.1\r\n\
         Host: {host}\r\n\
         Connection: Upgrade\r\n\
         Upgrade: websocket\r\n\
         Sec-WebSocket-Version: 13\r\n\
         Sec-WebSocket-Key: {key}\r\n\
         Sec-WebSocket-Protocol: mqtt\r\n\r\n"
    )
}

fn check(response: &Response, key: &str) -> Result<(), TransportError> {
    if response.status() != StatusCode::SWITCHING_PROTOCOLS {
        return Err(refusal(response.status()));
    }
    let headers = response.headers();
    let proof = derive_accept_key(key.as_bytes());
    let accepted = headers.get(header::SEC_WEBSOCKET_ACCEPT).is_some_and(|given| *given == proof)
        && headers.get(header::SEC_WEBSOCKET_PROTOCOL).is_none_or(|chosen| chosen == "mqtt");
    if accepted { Ok(()) } else { Err(no_websocket()) }
}

/// Only what may pass by itself is a network error, which `wait_for_broker` waits out.
fn refusal(status: StatusCode) -> TransportError {
    let problem = format!("the server refused the WebSocket with HTTP {status}");
    if matches!(status.as_u16(), 408 | 429 | 500..) {
        TransportError::Network(problem)
    } else {
        TransportError::Settings(problem)
    }
}

fn no_websocket() -> TransportError {
    TransportError::Settings("the server does not answer as a WebSocket for MQTT".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_host_has_a_port_unless_it_is_the_default() {
        for (host, port, tls, expected) in [
            ("a", 443, true, "a"),
            ("a", 80, false, "a"),
            ("a", 443, false, "a:443"),
            ("a", 8080, false, "a:8080"),
            ("::1", 80, false, "[::1]"),
        ] {
            let address = Address { host: host.into(), port, tls, websocket: None };
            let request = request(&address, &Resource("/".into()), "key");
            assert!(request.contains(&format!("\r\nHost: {expected}\r\n")), "{request}");
        }
    }
}
