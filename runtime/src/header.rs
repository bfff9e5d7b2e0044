//! The names of the protocol's headers.

pub(crate) const VERSION: &str = "__protVer";
pub(crate) const TIMESTAMP: &str = "__ts";
pub(crate) const SOURCE_ID: &str = "__srcId";
pub(crate) const LEGACY_SOURCE_ID: &str = "__invId";
pub(crate) const PARTITION: &str = "$partition";
pub(crate) const HIGH_PRIORITY: &str = "$high_priority";
pub(crate) const STATUS: &str = "__stat";
pub(crate) const STATUS_MESSAGE: &str = "__stMsg";
pub(crate) const IS_APPLICATION_ERROR: &str = "__apErr";
pub(crate) const PROPERTY_NAME: &str = "__propName";
pub(crate) const PROPERTY_VALUE: &str = "__propVal";
pub(crate) const SUPPORTED_VERSIONS: &str = "__supProtMajVer";
pub(crate) const REQUEST_VERSION: &str = "__requestProtVer";

/// On a failure: this server did not run the request, and asks for it again if it is still wanted.
/// The value is empty, or the timestamp of the attempt that is meant.
pub(crate) const RESEND: &str = "dtdl-resend";

// These travel among the application's own headers.
pub(crate) const ERROR_CODE: &str = "AppErrCode";
pub(crate) const ERROR_PAYLOAD: &str = "AppErrPayload";
pub(crate) const REVISION: &str = "dtdl-revision";
pub(crate) const IF_REVISION: &str = "dtdl-if-revision";
/// On the empty message that clears a retained Telemetry.
pub(crate) const CLEARED: &str = "dtdl-cleared";
pub(crate) const PERSISTENCE: &str = "aio-persistence";

// How failures name MQTT's own properties.
pub(crate) const CONTENT_TYPE: &str = "Content Type";
pub(crate) const CORRELATION_DATA: &str = "Correlation Data";
pub(crate) const MESSAGE_EXPIRY: &str = "Message Expiry";

pub(crate) fn is_reserved(name: &str) -> bool {
    matches!(
        name,
        VERSION
            | TIMESTAMP
            | SOURCE_ID
            | LEGACY_SOURCE_ID
            | PARTITION
            | HIGH_PRIORITY
            | STATUS
            | STATUS_MESSAGE
            | IS_APPLICATION_ERROR
            | PROPERTY_NAME
            | PROPERTY_VALUE
            | SUPPORTED_VERSIONS
            | REQUEST_VERSION
    )
}
