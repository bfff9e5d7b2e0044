/// The Interface `dtmi:snapshot:IceMaker;1`.
pub mod ice_maker {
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
    pub const MODEL_ID: &str = "dtmi:snapshot:IceMaker;1";
    /// The schema `dtmi:snapshot:Jam;1`.
    #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Jam {
        /// The Field `reason`.
        pub reason: Option<String>,
    }
    __rt::record!(
        Jam { 0 Optional reason : Option < String >, } __rt::Shape { name : "Jam", keys :
        & ["reason"], members : & [__rt::Slot(0)], sorted : & [0] }
    );
    impl ::core::fmt::Display for Jam {
        fn fmt(
            &self,
            formatter: &mut ::core::fmt::Formatter<'_>,
        ) -> ::core::fmt::Result {
            __rt::display_message(formatter, &self.reason, "Jam")
        }
    }
    impl ::std::error::Error for Jam {}
    static COMMAND_CHANNEL: __rt::Channel = __rt::Channel::new::<
        __rt::Json,
    >(MODEL_ID, "ice/{executorId}/{commandName}");
    static INVOKE_DEFROST: __rt::Operation<(), (), Infallible> = __rt::Operation {
        name: "defrost",
        action: __rt::Action::Command,
        request: &__rt::Empty(__rt::Json),
        reply: &__rt::Plain(__rt::Empty(__rt::Json)),
    };
    static INVOKE_STOCK: __rt::Operation<(), u32, Infallible> = __rt::Operation {
        name: "stock",
        action: __rt::Action::Cacheable(::core::time::Duration::new(30, 0)),
        request: &__rt::Empty(__rt::Json),
        reply: &__rt::Plain(__rt::Keyed(__rt::Json, __rt::Name::new("cubes"))),
    };
    static INVOKE_DISPENSE: __rt::Operation<i32, __dtdl::Duration, Jam> = __rt::Operation {
        name: "dispense",
        action: __rt::Action::Command,
        request: &__rt::Keyed(__rt::Json, __rt::Name::new("cubes")),
        reply: &__rt::Outcome {
            codec: __rt::Json,
            value: __rt::Name::new("took"),
            error: __rt::Name::new("error").or("_error"),
            error_first: true,
        },
    };
    /// Carries out the Commands. Implement it with `async fn`s and pass it to [`execute`].
    pub trait Executor: Send + Sync + 'static {
        /// The Command `defrost`.
        ///
        /// Topic: `ice/{executorId}/defrost`.
        fn defrost(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<(), __dtdl::Fault>> + Send;
        /// The Command `stock`.
        ///
        /// Topic: `ice/{executorId}/stock`. Example response: `{"cubes":1}`.
        fn stock(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<u32, __dtdl::Fault>> + Send;
        /// The Command `dispense`.
        ///
        /// Topic: `ice/{executorId}/dispense`. Example request: `{"cubes":1}`. Example response: `{"took":"PT1M30S"}`.
        fn dispense(
            &self,
            context: &__dtdl::Context,
            cubes: i32,
        ) -> impl Future<Output = Result<__dtdl::Duration, __dtdl::Fault<Jam>>> + Send;
    }
    impl<__T: Executor> Executor for ::std::sync::Arc<__T> {
        fn defrost(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<(), __dtdl::Fault>> + Send {
            Executor::defrost(&**self, context)
        }
        fn stock(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<u32, __dtdl::Fault>> + Send {
            Executor::stock(&**self, context)
        }
        fn dispense(
            &self,
            context: &__dtdl::Context,
            cubes: i32,
        ) -> impl Future<Output = Result<__dtdl::Duration, __dtdl::Fault<Jam>>> + Send {
            Executor::dispense(&**self, context, cubes)
        }
    }
    /// Serves the Commands with `executor`. Awaiting this subscribes and gives the running server.
    pub fn execute(
        connection: &__dtdl::Connection,
        executor: impl Executor,
    ) -> __dtdl::Serve {
        __rt::serve(
            connection,
            &COMMAND_CHANNEL,
            executor,
            &[
                {
                    fn add<T: Executor>(routes: &mut __rt::Routes<T>) {
                        routes
                            .add(
                                &INVOKE_DEFROST,
                                |it, context, ()| Box::pin(Executor::defrost(it, context)),
                            );
                        routes
                            .add(
                                &INVOKE_STOCK,
                                |it, context, ()| Box::pin(Executor::stock(it, context)),
                            );
                        routes
                            .add(
                                &INVOKE_DISPENSE,
                                |it, context, request| Box::pin(
                                    Executor::dispense(it, context, request),
                                ),
                            );
                    }
                    add
                },
            ],
        )
    }
    /// Calls the Commands of an [`Executor`].
    ///
    /// Its topic is `` ice/{executorId}/{commandName} ``.
    #[derive(Clone, Debug)]
    pub struct Invoker(__rt::Client);
    impl Invoker {
        /// Binds the topic's tokens. This is cheap and sends nothing.
        ///
        /// # Errors
        ///
        /// If a value cannot stand in a topic.
        pub fn new(
            connection: &__dtdl::Connection,
            executor_id: &str,
        ) -> Result<Self, __dtdl::Error> {
            __rt::Client::new(
                    connection,
                    &COMMAND_CHANNEL,
                    &[("executorId", executor_id)],
                )
                .map(Self)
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
        /// The Command `defrost`.
        ///
        /// Topic: `ice/{executorId}/defrost`.
        pub fn defrost(&self) -> __dtdl::Call<()> {
            self.0.call(&INVOKE_DEFROST, ())
        }
        /// The Command `stock`.
        ///
        /// Topic: `ice/{executorId}/stock`. Example response: `{"cubes":1}`.
        pub fn stock(&self) -> __dtdl::Call<u32> {
            self.0.call(&INVOKE_STOCK, ())
        }
        /// The Command `dispense`.
        ///
        /// Topic: `ice/{executorId}/dispense`. Example request: `{"cubes":1}`. Example response: `{"took":"PT1M30S"}`.
        ///
        /// `None` sends the model's default: 3
        pub fn dispense(
            &self,
            cubes: impl ::core::convert::Into<Option<i32>>,
        ) -> __dtdl::Call<__dtdl::Duration, Jam> {
            self.0.call_or_default(&INVOKE_DISPENSE, cubes.into(), "3")
        }
    }
}
