//! What either build can do. This is compiled against both, so it uses only the released API.

mod crew;
#[allow(deprecated, reason = "the release has no `peers` option to answer the warning with")]
mod hoist;

use dtdl::{Connection, Server};

/// The client id at which a panel looks for its device.
pub(crate) const DEVICE_ID: &str = "hoist-1";

/// Starts a serving role and gives its servers, or takes a calling role through its assertions.
pub(crate) async fn play(role: &str, connection: &Connection) -> Vec<Server> {
    match role {
        "json-device" => return hoist::json::serve(connection).await,
        "avro-device" => return hoist::avro::serve(connection).await,
        "worker" => return vec![crew::join(connection).await],
        "json-panel" => hoist::json::operate(connection).await,
        "avro-panel" => hoist::avro::operate(connection).await,
        "foreman" => crew::keep_two_workers_busy(connection).await,
        other => panic!("there is no role `{other}`"),
    }
    Vec::new()
}
