/// The Interface `dtmi:snapshot:Fridge;1`.
///
/// Keeps food cold.
pub mod fridge {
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
    pub const MODEL_ID: &str = "dtmi:snapshot:Fridge;1";
    /// The schema `dtmi:snapshot:CoolingError;1`.
    #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    pub struct CoolingError {
        /// The Field `reason`.
        pub reason: Option<String>,
    }
    __rt::record!(
        CoolingError { 0 Optional reason : Option < String >, } __rt::Shape { name :
        "CoolingError", keys : & ["reason"], members : & [__rt::Slot(0)], sorted : & [0]
        }
    );
    impl ::core::fmt::Display for CoolingError {
        fn fmt(
            &self,
            formatter: &mut ::core::fmt::Formatter<'_>,
        ) -> ::core::fmt::Result {
            __rt::display_message(formatter, &self.reason, "CoolingError")
        }
    }
    impl ::std::error::Error for CoolingError {}
    /// The value of every Property.
    #[derive(Clone, Debug, Default, PartialEq)]
    pub struct Properties {
        /// The Property `doorOpen`.
        pub door_open: bool,
        /// Target temperature
        pub target: f64,
        /// The Property `useBy`.
        pub use_by: BTreeMap<String, __dtdl::Date>,
    }
    __rt::record!(
        Properties { 0 Required door_open : bool, 1 Required target : f64, 2 Required
        use_by : BTreeMap < String, __dtdl::Date >, } __rt::Shape { name : "Properties",
        keys : & ["doorOpen", "target", "useBy"], members : & [__rt::Slot(0),
        __rt::Slot(1), __rt::Slot(2)], sorted : & [0, 1, 2] }
    );
    /// A write to some of the Properties. The default changes nothing.
    #[derive(Clone, Debug, Default, PartialEq)]
    pub struct Patch {
        /// The new value of `target`.
        pub target: Option<f64>,
        /// The entries of `useBy` to set and remove.
        pub use_by: __dtdl::MapPatch<__dtdl::Date>,
    }
    __rt::record!(
        Patch { 0 Optional target : Option < f64 >, 1 Fragments use_by : __dtdl::MapPatch
        < __dtdl::Date >, } __rt::Shape { name : "Patch", keys : & ["target", "useBy"],
        members : & [__rt::Slot(0), __rt::Slot(1)], sorted : & [0, 1] }
    );
    /// Why a write was refused, by Property.
    #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    pub struct WriteErrors {
        /// The error of `target`.
        pub target: Option<CoolingError>,
    }
    __rt::record!(
        WriteErrors { 0 Optional target : Option < CoolingError >, } __rt::Shape { name :
        "WriteErrors", keys : & ["target"], members : & [__rt::Slot(0)], sorted : & [0] }
    );
    impl ::core::fmt::Display for WriteErrors {
        fn fmt(
            &self,
            formatter: &mut ::core::fmt::Formatter<'_>,
        ) -> ::core::fmt::Result {
            __rt::display_each(formatter, &[("target", &self.target)])
        }
    }
    impl ::std::error::Error for WriteErrors {}
    /// Why a read failed, by Property.
    #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    pub struct ReadErrors {
        /// The error of `target`.
        pub target: Option<CoolingError>,
    }
    __rt::record!(
        ReadErrors { 0 Optional target : Option < CoolingError >, } __rt::Shape { name :
        "ReadErrors", keys : & ["target"], members : & [__rt::Slot(0)], sorted : & [0] }
    );
    impl ::core::fmt::Display for ReadErrors {
        fn fmt(
            &self,
            formatter: &mut ::core::fmt::Formatter<'_>,
        ) -> ::core::fmt::Result {
            __rt::display_each(formatter, &[("target", &self.target)])
        }
    }
    impl ::std::error::Error for ReadErrors {}
    static PROPERTY_CHANNEL: __rt::Channel = __rt::Channel::new::<
        __rt::Json,
    >(MODEL_ID, "fridges/{ex:site}/{maintainerId}/{propertyName}/{action}");
    static READ_DOOR_OPEN: __rt::Operation<(), bool, Infallible> = __rt::Operation {
        name: "doorOpen",
        action: __rt::Action::Read,
        request: &__rt::Empty(__rt::Json),
        reply: &__rt::Plain(__rt::Keyed(__rt::Json, __rt::Name::new("doorOpen"))),
    };
    static READ_TARGET: __rt::Operation<(), f64, CoolingError> = __rt::Operation {
        name: "target",
        action: __rt::Action::Read,
        request: &__rt::Empty(__rt::Json),
        reply: &__rt::Outcome {
            codec: __rt::Json,
            value: __rt::Name::new("celsius").or("target"),
            error: __rt::Name::new("error").or("_error"),
            error_first: false,
        },
    };
    static WRITE_TARGET: __rt::Operation<f64, (), CoolingError> = __rt::Operation {
        name: "target",
        action: __rt::Action::Write,
        request: &__rt::Keyed(__rt::Json, __rt::Name::new("celsius").or("target")),
        reply: &__rt::Verdict(__rt::Json, __rt::Name::new("error").or("_error")),
    };
    static READ_USE_BY: __rt::Operation<
        (),
        BTreeMap<String, __dtdl::Date>,
        Infallible,
    > = __rt::Operation {
        name: "useBy",
        action: __rt::Action::Read,
        request: &__rt::Empty(__rt::Json),
        reply: &__rt::Plain(__rt::Keyed(__rt::Json, __rt::Name::new("useBy"))),
    };
    static WRITE_USE_BY: __rt::Operation<
        __dtdl::MapPatch<__dtdl::Date>,
        (),
        Infallible,
    > = __rt::Operation {
        name: "useBy",
        action: __rt::Action::Write,
        request: &__rt::Keyed(__rt::Json, __rt::Name::new("useBy")),
        reply: &__rt::Plain(__rt::Empty(__rt::Json)),
    };
    /// Holds the Properties. Implement it with `async fn`s, or take a [`Store`], and pass it to [`maintain`].
    pub trait Maintainer: Send + Sync + 'static {
        /// Reads the Property `doorOpen`.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/doorOpen/read`. Example response: `{"doorOpen":true}`.
        fn read_door_open(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<bool, __dtdl::Fault>> + Send;
        /// Reads the Property `target`.
        ///
        /// Target temperature
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/target/read`. Example response: `{"celsius":1.5}`.
        fn read_target(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<f64, __dtdl::Fault<CoolingError>>> + Send;
        /// Writes the Property `target`.
        ///
        /// Target temperature
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/target/write`. Example request: `{"celsius":1.5}`. Example response: `{}`.
        fn write_target(
            &self,
            context: &__dtdl::Context,
            value: f64,
        ) -> impl Future<Output = Result<(), __dtdl::Fault<CoolingError>>> + Send;
        /// Reads the Property `useBy`.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/useBy/read`. Example response: `{"useBy":{"item":"2031-04-09"}}`.
        fn read_use_by(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<
            Output = Result<BTreeMap<String, __dtdl::Date>, __dtdl::Fault>,
        > + Send;
        /// Sets and removes entries of the Property `useBy`, and leaves the rest.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/useBy/write`. Example request: `{"useBy":{"item":"2031-04-09"}}`.
        fn write_use_by(
            &self,
            context: &__dtdl::Context,
            patch: __dtdl::MapPatch<__dtdl::Date>,
        ) -> impl Future<Output = Result<(), __dtdl::Fault>> + Send;
    }
    impl<__T: Maintainer> Maintainer for ::std::sync::Arc<__T> {
        fn read_door_open(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<bool, __dtdl::Fault>> + Send {
            Maintainer::read_door_open(&**self, context)
        }
        fn read_target(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<f64, __dtdl::Fault<CoolingError>>> + Send {
            Maintainer::read_target(&**self, context)
        }
        fn write_target(
            &self,
            context: &__dtdl::Context,
            value: f64,
        ) -> impl Future<Output = Result<(), __dtdl::Fault<CoolingError>>> + Send {
            Maintainer::write_target(&**self, context, value)
        }
        fn read_use_by(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<
            Output = Result<BTreeMap<String, __dtdl::Date>, __dtdl::Fault>,
        > + Send {
            Maintainer::read_use_by(&**self, context)
        }
        fn write_use_by(
            &self,
            context: &__dtdl::Context,
            patch: __dtdl::MapPatch<__dtdl::Date>,
        ) -> impl Future<Output = Result<(), __dtdl::Fault>> + Send {
            Maintainer::write_use_by(&**self, context, patch)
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
                                &READ_DOOR_OPEN,
                                |it, context, ()| Box::pin(
                                    Maintainer::read_door_open(it, context),
                                ),
                            );
                        routes
                            .add(
                                &READ_TARGET,
                                |it, context, ()| Box::pin(
                                    Maintainer::read_target(it, context),
                                ),
                            );
                        routes
                            .add(
                                &WRITE_TARGET,
                                |it, context, request| Box::pin(
                                    Maintainer::write_target(it, context, request),
                                ),
                            );
                        routes
                            .add(
                                &READ_USE_BY,
                                |it, context, ()| Box::pin(
                                    Maintainer::read_use_by(it, context),
                                ),
                            );
                        routes
                            .add(
                                &WRITE_USE_BY,
                                |it, context, request| Box::pin(
                                    Maintainer::write_use_by(it, context, request),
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
    /// Its topic is `` fridges/{ex:site}/{maintainerId}/{propertyName}/{action} ``.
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
            site: &str,
            maintainer_id: &str,
        ) -> Result<Self, __dtdl::Error> {
            __rt::Client::new(
                    connection,
                    &PROPERTY_CHANNEL,
                    &[("ex:site", site), ("maintainerId", maintainer_id)],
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
        /// Reads the Property `doorOpen`.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/doorOpen/read`. Example response: `{"doorOpen":true}`.
        pub fn read_door_open(&self) -> __dtdl::Call<bool> {
            self.0.call(&READ_DOOR_OPEN, ())
        }
        /// Reads the Property `target`.
        ///
        /// Target temperature
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/target/read`. Example response: `{"celsius":1.5}`.
        pub fn read_target(&self) -> __dtdl::Call<f64, CoolingError> {
            self.0.call(&READ_TARGET, ())
        }
        /// Writes the Property `target`.
        ///
        /// Target temperature
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/target/write`. Example request: `{"celsius":1.5}`. Example response: `{}`.
        pub fn write_target(&self, value: f64) -> __dtdl::Call<(), CoolingError> {
            self.0.call(&WRITE_TARGET, value)
        }
        /// Reads the Property `useBy`.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/useBy/read`. Example response: `{"useBy":{"item":"2031-04-09"}}`.
        pub fn read_use_by(&self) -> __dtdl::Call<BTreeMap<String, __dtdl::Date>> {
            self.0.call(&READ_USE_BY, ())
        }
        /// Sets and removes entries of the Property `useBy`, and leaves the rest.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/useBy/write`. Example request: `{"useBy":{"item":"2031-04-09"}}`.
        pub fn write_use_by(
            &self,
            patch: __dtdl::MapPatch<__dtdl::Date>,
        ) -> __dtdl::Call<()> {
            self.0.call(&WRITE_USE_BY, patch)
        }
        /// Follows what `read_door_open` gives: the current value, then each new one from `fridges/{ex:site}/{maintainerId}/doorOpen/changed`.
        pub fn watch_door_open(&self) -> __dtdl::StartWatch<bool> {
            self.0.watch(&READ_DOOR_OPEN)
        }
        /// Follows what `read_target` gives: the current value, then each new one from `fridges/{ex:site}/{maintainerId}/target/changed`.
        pub fn watch_target(&self) -> __dtdl::StartWatch<f64, CoolingError> {
            self.0.watch(&READ_TARGET)
        }
        /// Follows what `read_use_by` gives: the current value, then each new one from `fridges/{ex:site}/{maintainerId}/useBy/changed`.
        pub fn watch_use_by(
            &self,
        ) -> __dtdl::StartWatch<BTreeMap<String, __dtdl::Date>> {
            self.0.watch(&READ_USE_BY)
        }
        /// Reads every Property at once. Each has its own request, so this is not one snapshot.
        pub fn read(&self) -> __dtdl::Call<Properties, ReadErrors> {
            self.0.gather(&__READ)
        }
        /// Follows every Property: the current values, then all of them whenever one is new.
        pub fn watch(&self) -> __dtdl::StartWatch<Properties, ReadErrors> {
            self.0.watch_all(&__READ)
        }
    }
    static __READ: __rt::Gather<Properties, ReadErrors> = __rt::Gather {
        parts: &[&READ_DOOR_OPEN, &READ_TARGET, &READ_USE_BY],
        values: |it| Properties {
            door_open: it.value(0),
            target: it.value(1),
            use_by: it.value(2),
        },
        errors: Some(|it| ReadErrors { target: it.error(1) }),
    };
    /// A ready-made [`Maintainer`] that keeps the [`Properties`] in memory.
    pub type Store = __dtdl::Store<Properties>;
    impl __dtdl::PropertySet for Properties {
        type Patch = Patch;
        type WriteError = WriteErrors;
        fn apply(&mut self, patch: Patch) {
            __dtdl::PropertySet::apply_noting(self, patch, &mut __rt::Changed::Any);
        }
        fn apply_noting(&mut self, mut patch: Patch, changed: &mut __rt::Changed) {
            __rt::assign(&mut self.target, &mut patch.target, 1, changed);
            __rt::merge(&mut self.use_by, &mut patch.use_by, 2, changed);
        }
        fn table() -> Option<&'static __rt::Table> {
            static TABLE: __rt::Table = __rt::Table::new(&[(1, "target"), (2, "useBy")]);
            Some(&TABLE)
        }
        fn property(&self, index: usize) -> Option<&dyn __rt::Property> {
            Some(
                match index {
                    0 => &self.door_open,
                    1 => &self.target,
                    2 => &self.use_by,
                    _ => return None,
                },
            )
        }
        #[inline]
        fn stored(&mut self, index: usize) -> Option<&mut dyn __rt::Stored> {
            Some(
                match index {
                    0 => &mut self.door_open,
                    1 => &mut self.target,
                    2 => &mut self.use_by,
                    _ => return None,
                },
            )
        }
        fn entry(patch: &mut Patch, index: usize) -> Option<&mut dyn ::core::any::Any> {
            Some(
                match index {
                    1 => &mut patch.target,
                    2 => &mut patch.use_by,
                    _ => return None,
                },
            )
        }
    }
    impl Maintainer for Store {
        fn read_door_open(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<bool, __dtdl::Fault>> + Send {
            __rt::read(self, context, 0)
        }
        fn read_target(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<f64, __dtdl::Fault<CoolingError>>> + Send {
            __rt::read(self, context, 1)
        }
        fn write_target(
            &self,
            context: &__dtdl::Context,
            value: f64,
        ) -> impl Future<Output = Result<(), __dtdl::Fault<CoolingError>>> + Send {
            __rt::write(self, context, value, 1, |errors| errors.target.take())
        }
        fn read_use_by(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<
            Output = Result<BTreeMap<String, __dtdl::Date>, __dtdl::Fault>,
        > + Send {
            __rt::read(self, context, 2)
        }
        fn write_use_by(
            &self,
            context: &__dtdl::Context,
            patch: __dtdl::MapPatch<__dtdl::Date>,
        ) -> impl Future<Output = Result<(), __dtdl::Fault>> + Send {
            __rt::write(self, context, patch, 2, __rt::no_error)
        }
    }
}
