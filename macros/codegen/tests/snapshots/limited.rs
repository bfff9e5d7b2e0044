/// The Interface `dtmi:example:Fan;1`.
pub mod fan {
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
    pub const MODEL_ID: &str = "dtmi:example:Fan;1";
    /// The value of every Property.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Properties {
        /// The Property `speed`.
        ///
        /// Unit: hertz. Range: 10 to 60.
        pub speed: i32,
    }
    __rt::record!(
        Properties { 0 Required speed : i32, } __rt::Shape { name : "Properties", keys :
        & ["speed"], members : & [__rt::Slot(0)], sorted : & [0] }
    );
    /// A write to some of the Properties. The default changes nothing.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Patch {
        /// The new value of `speed`.
        ///
        /// Unit: hertz. Range: 10 to 60.
        pub speed: Option<i32>,
    }
    __rt::record!(
        Patch { 0 Optional speed : Option < i32 >, } __rt::Shape { name : "Patch", keys :
        & ["speed"], members : & [__rt::Slot(0)], sorted : & [0] }
    );
    static PROPERTY_CHANNEL: __rt::Channel = __rt::Channel::new::<
        __rt::Json,
    >(MODEL_ID, "dtdl/{modelId}/{maintainerId}/property/{propertyName}/{action}");
    static READ_SPEED: __rt::Operation<(), i32, Infallible> = __rt::Operation {
        name: "speed",
        action: __rt::Action::Read,
        request: &__rt::Empty(__rt::Json),
        reply: &__rt::Plain(__rt::Keyed(__rt::Json, __rt::Name::new("rate").or("speed"))),
    };
    static WRITE_SPEED: __rt::Operation<i32, (), Infallible> = __rt::Operation {
        name: "speed",
        action: __rt::Action::Write,
        request: &__rt::Keyed(__rt::Json, __rt::Name::new("rate").or("speed")),
        reply: &__rt::Plain(__rt::Empty(__rt::Json)),
    };
    /// Holds the Properties. Implement it with `async fn`s, or take a [`Store`], and pass it to [`maintain`].
    pub trait Maintainer: Send + Sync + 'static {
        /// Reads the Property `speed`.
        ///
        /// Unit: hertz. Range: 10 to 60.
        ///
        /// Topic: `dtdl/dtmi:example:Fan;1/{maintainerId}/property/speed/read`. Example response: `{"rate":10}`.
        fn read_speed(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<i32, __dtdl::Fault>> + Send;
        /// Writes the Property `speed`.
        ///
        /// Unit: hertz. Range: 10 to 60.
        ///
        /// Topic: `dtdl/dtmi:example:Fan;1/{maintainerId}/property/speed/write`. Example request: `{"rate":10}`.
        fn write_speed(
            &self,
            context: &__dtdl::Context,
            value: i32,
        ) -> impl Future<Output = Result<(), __dtdl::Fault>> + Send;
    }
    impl<__T: Maintainer> Maintainer for ::std::sync::Arc<__T> {
        fn read_speed(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<i32, __dtdl::Fault>> + Send {
            Maintainer::read_speed(&**self, context)
        }
        fn write_speed(
            &self,
            context: &__dtdl::Context,
            value: i32,
        ) -> impl Future<Output = Result<(), __dtdl::Fault>> + Send {
            Maintainer::write_speed(&**self, context, value)
        }
    }
    /// Serves the Properties from `maintainer`. Awaiting this subscribes and gives the running server.
    pub fn maintain(
        connection: &__dtdl::Connection,
        maintainer: impl Maintainer,
    ) -> __dtdl::Serve {
        __rt::serve(
            connection,
            &PROPERTY_CHANNEL,
            maintainer,
            &[
                {
                    fn add<T: Maintainer>(routes: &mut __rt::Routes<T>) {
                        routes
                            .add(
                                &READ_SPEED,
                                |it, context, ()| Box::pin(
                                    Maintainer::read_speed(it, context),
                                ),
                            );
                        routes
                            .add(
                                &WRITE_SPEED,
                                |it, context, request| Box::pin(
                                    Maintainer::write_speed(it, context, request),
                                ),
                            );
                    }
                    add
                },
            ],
        )
    }
    /// Accesses the Properties of a [`Maintainer`].
    ///
    /// Its topic is `` dtdl/{modelId}/{maintainerId}/property/{propertyName}/{action} ``.
    #[derive(Clone, Debug)]
    pub struct Consumer(__rt::Client);
    impl Consumer {
        /// Binds the topic's tokens. This is cheap and sends nothing.
        ///
        /// # Errors
        ///
        /// If a value cannot stand in a topic.
        pub fn new(
            connection: &__dtdl::Connection,
            maintainer_id: &str,
        ) -> Result<Self, __dtdl::Error> {
            __rt::Client::new(
                    connection,
                    &PROPERTY_CHANNEL,
                    &[("maintainerId", maintainer_id)],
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
        /// Reads the Property `speed`.
        ///
        /// Unit: hertz. Range: 10 to 60.
        ///
        /// Topic: `dtdl/dtmi:example:Fan;1/{maintainerId}/property/speed/read`. Example response: `{"rate":10}`.
        pub fn read_speed(&self) -> __dtdl::Call<i32> {
            self.0.call(&READ_SPEED, ())
        }
        /// Writes the Property `speed`.
        ///
        /// Unit: hertz. Range: 10 to 60.
        ///
        /// Topic: `dtdl/dtmi:example:Fan;1/{maintainerId}/property/speed/write`. Example request: `{"rate":10}`.
        pub fn write_speed(&self, value: i32) -> __dtdl::Call<()> {
            self.0.call(&WRITE_SPEED, value)
        }
        /// Follows what `read_speed` gives: the current value, then each new one from `dtdl/dtmi:example:Fan;1/{maintainerId}/property/speed/changed`.
        pub fn watch_speed(&self) -> __dtdl::StartWatch<i32> {
            self.0.watch(&READ_SPEED)
        }
        /// Reads every Property at once. Each has its own request, so this is not one snapshot.
        pub fn read(&self) -> __dtdl::Call<Properties> {
            self.0.gather(&__READ)
        }
        /// Follows every Property: the current values, then all of them whenever one is new.
        pub fn watch(&self) -> __dtdl::StartWatch<Properties> {
            self.0.watch_all(&__READ)
        }
    }
    static __READ: __rt::Gather<Properties> = __rt::Gather {
        parts: &[&READ_SPEED],
        values: |it| Properties { speed: it.value(0) },
        errors: None,
    };
    /// A ready-made [`Maintainer`] that keeps the [`Properties`] in memory.
    pub type Store = __dtdl::Store<Properties>;
    impl __dtdl::PropertySet for Properties {
        type Patch = Patch;
        type WriteError = Infallible;
        fn apply(&mut self, patch: Patch) {
            __dtdl::PropertySet::apply_noting(self, patch, &mut __rt::Changed::Any);
        }
        fn apply_noting(&mut self, mut patch: Patch, changed: &mut __rt::Changed) {
            __rt::assign(&mut self.speed, &mut patch.speed, 0, changed);
        }
        fn table() -> Option<&'static __rt::Table> {
            static TABLE: __rt::Table = __rt::Table::new(&[(0, "speed")]);
            Some(&TABLE)
        }
        fn property(&self, index: usize) -> Option<&dyn __rt::Property> {
            Some(
                match index {
                    0 => &self.speed,
                    _ => return None,
                },
            )
        }
        #[inline]
        fn stored(&mut self, index: usize) -> Option<&mut dyn __rt::Stored> {
            Some(
                match index {
                    0 => &mut self.speed,
                    _ => return None,
                },
            )
        }
        fn entry(patch: &mut Patch, index: usize) -> Option<&mut dyn ::core::any::Any> {
            Some(
                match index {
                    0 => &mut patch.speed,
                    _ => return None,
                },
            )
        }
    }
    impl Maintainer for Store {
        fn read_speed(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<i32, __dtdl::Fault>> + Send {
            __rt::read(self, context, 0)
        }
        fn write_speed(
            &self,
            context: &__dtdl::Context,
            value: i32,
        ) -> impl Future<Output = Result<(), __dtdl::Fault>> + Send {
            __rt::write(self, context, value, 0, __rt::no_error)
        }
    }
    static COMMAND_CHANNEL: __rt::Channel = __rt::Channel::new::<
        __rt::Json,
    >(MODEL_ID, "dtdl/{modelId}/{executorId}/command/{commandName}");
    static INVOKE_BOOST: __rt::Operation<f64, BTreeMap<String, f64>, Infallible> = __rt::Operation {
        name: "boost",
        action: __rt::Action::Command,
        request: &__rt::Keyed(__rt::Json, __rt::Name::new("by")),
        reply: &__rt::Plain(__rt::Keyed(__rt::Json, __rt::Name::new("gains"))),
    };
    /// Carries out the Commands. Implement it with `async fn`s and pass it to [`execute`].
    pub trait Executor: Send + Sync + 'static {
        /// The Command `boost`.
        ///
        /// For the request. Range: at most 0.5.
        ///
        /// For each value of the Map. Range: at least 0.
        ///
        /// Topic: `dtdl/dtmi:example:Fan;1/{executorId}/command/boost`. Example request: `{"by":0.5}`. Example response: `{"gains":{"blade":1.5}}`.
        fn boost(
            &self,
            context: &__dtdl::Context,
            by: f64,
        ) -> impl Future<Output = Result<BTreeMap<String, f64>, __dtdl::Fault>> + Send;
    }
    impl<__T: Executor> Executor for ::std::sync::Arc<__T> {
        fn boost(
            &self,
            context: &__dtdl::Context,
            by: f64,
        ) -> impl Future<Output = Result<BTreeMap<String, f64>, __dtdl::Fault>> + Send {
            Executor::boost(&**self, context, by)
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
                                &INVOKE_BOOST,
                                |it, context, request| Box::pin(
                                    Executor::boost(it, context, request),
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
    /// Its topic is `` dtdl/{modelId}/{executorId}/command/{commandName} ``.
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
        /// The Command `boost`.
        ///
        /// For the request. Range: at most 0.5.
        ///
        /// For each value of the Map. Range: at least 0.
        ///
        /// Topic: `dtdl/dtmi:example:Fan;1/{executorId}/command/boost`. Example request: `{"by":0.5}`. Example response: `{"gains":{"blade":1.5}}`.
        pub fn boost(&self, by: f64) -> __dtdl::Call<BTreeMap<String, f64>> {
            self.0.call(&INVOKE_BOOST, by)
        }
    }
}
