/// The Interface `dtmi:snapshot:Compressor;1`.
pub mod compressor {
    use ::std::{
        boxed::Box, collections::BTreeMap, convert::Infallible, future::Future,
        marker::{Send, Sync},
        option::Option::{self, None, Some},
        result::Result, string::String, vec::Vec,
    };
    use ::std::{clone::Clone as _, convert::Into as _};
    use ::dtdl as __dtdl;
    use self::__dtdl::__private as __rt;
    /// The Interface's `@id`.
    pub const MODEL_ID: &str = "dtmi:snapshot:Compressor;1";
    /// An Enum of the model.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub enum State {
        /// The value `idle`.
        #[default]
        Idle,
        /// The value `running`.
        Running,
    }
    impl State {
        /// The `enumValue` that stands for this on the wire.
        #[must_use]
        pub const fn value(&self) -> i32 {
            match *self {
                Self::Idle => 0,
                Self::Running => 1,
            }
        }
        /// The modelled variant whose `enumValue` is `value`.
        #[must_use]
        pub fn from_value(value: i32) -> Option<Self> {
            match value {
                0 => Some(Self::Idle),
                1 => Some(Self::Running),
                _ => None,
            }
        }
    }
    __rt::enumeration!(State { Idle, Running, } | raw : & i32 | Self::from_value(* raw));
    /// The value of one Telemetry.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub enum Telemetry {
        /// The Telemetry `pressure`.
        ///
        /// Unit: bar.
        Pressure(f32),
        /// The Telemetry `state`.
        State(State),
    }
    static TELEMETRY_CHANNEL: __rt::Channel = __rt::Channel::new::<
        __rt::Json,
    >(MODEL_ID, "compressors/{senderId}/{telemetryName}");
    static SEND_PRESSURE: __rt::Signal<f32> = __rt::Signal {
        name: "pressure",
        body: &__rt::Keyed(__rt::Json, __rt::Name::new("pressure")),
    };
    static SEND_STATE: __rt::Signal<State> = __rt::Signal {
        name: "state",
        body: &__rt::Keyed(__rt::Json, __rt::Name::new("state")),
    };
    /// Sends the Telemetry.
    ///
    /// Its topic is `` compressors/{senderId}/{telemetryName} ``.
    #[derive(Clone, Debug)]
    pub struct Sender(__rt::Publisher);
    impl Sender {
        /// Binds the topic's tokens. This is cheap and sends nothing.
        ///
        /// # Errors
        ///
        /// If a value cannot stand in a topic.
        pub fn new(connection: &__dtdl::Connection) -> Result<Self, __dtdl::Error> {
            __rt::Publisher::new(connection, &TELEMETRY_CHANNEL, &[]).map(Self)
        }
        /// Sets the namespace and other defaults for all that this sends.
        ///
        /// # Errors
        ///
        /// If an option is invalid.
        pub fn with_options(
            self,
            options: __dtdl::ClientOptions,
        ) -> Result<Self, __dtdl::Error> {
            self.0.with_options(options).map(Self)
        }
        /// Sends as `id`, which stands for `{senderId}` in place of the client id.
        ///
        /// # Errors
        ///
        /// If the topic has no `{senderId}`, or `id` cannot stand in a topic.
        pub fn with_id(
            self,
            id: impl ::core::convert::AsRef<str>,
        ) -> Result<Self, __dtdl::Error> {
            self.0.with_id(::core::convert::AsRef::as_ref(&id)).map(Self)
        }
        /// Sends the Telemetry `pressure`.
        ///
        /// Unit: bar.
        ///
        /// Topic: `compressors/{senderId}/pressure`. Example payload: `{"pressure":1.5}`.
        pub fn send_pressure(&self, value: f32) -> __dtdl::Publish {
            self.0.send(&SEND_PRESSURE, value)
        }
        /// Has the broker forget what `send_pressure` had it retain.
        pub fn clear_pressure(&self) -> __dtdl::Publish {
            self.0.clear(&SEND_PRESSURE)
        }
        /// Sends the Telemetry `state`.
        ///
        /// Topic: `compressors/{senderId}/state`. Example payload: `{"state":0}`.
        pub fn send_state(&self, value: State) -> __dtdl::Publish {
            self.0.send(&SEND_STATE, value)
        }
        /// Has the broker forget what `send_state` had it retain.
        pub fn clear_state(&self) -> __dtdl::Publish {
            self.0.clear(&SEND_STATE)
        }
    }
    /// A stream of the [`Telemetry`] that [`Sender`]s send. Made by [`receive`].
    pub type Receiver = __dtdl::Receiver<Telemetry>;
    /// Listens for Telemetry. Awaiting this subscribes and gives the [`Receiver`].
    pub fn receive(connection: &__dtdl::Connection) -> __dtdl::Receive<Telemetry> {
        __rt::receive(
            connection,
            &TELEMETRY_CHANNEL,
            &[
                (
                    "pressure",
                    |payload| SEND_PRESSURE.body.decode(payload).map(Telemetry::Pressure),
                ),
                (
                    "state",
                    |payload| SEND_STATE.body.decode(payload).map(Telemetry::State),
                ),
            ],
        )
    }
}
