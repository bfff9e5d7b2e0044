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
    >(MODEL_ID, "fridges/{ex:site}/{maintainerId}/{action}");
    static __READ: __rt::Operation<(), Properties, ReadErrors> = __rt::Operation {
        name: "",
        action: __rt::Action::Read,
        request: &__rt::Empty(__rt::Json),
        reply: &__rt::Outcome {
            codec: __rt::Json,
            value: __rt::Name::new("Properties").or("_properties"),
            error: __rt::Name::new("Errors").or("_errors"),
            error_first: false,
        },
    };
    static __WRITE: __rt::Operation<Patch, (), WriteErrors> = __rt::Operation {
        name: "",
        action: __rt::Action::Write,
        request: &__rt::Bare(__rt::Json),
        reply: &__rt::Verdict(__rt::Json, __rt::Name::new("Errors").or("_errors")),
    };
    /// Holds the Properties. Implement it with `async fn`s, or take a [`Store`], and pass it to [`maintain`].
    pub trait Maintainer: Send + Sync + 'static {
        /// Reads every Property, as one consistent snapshot.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/read`. Example response: `{"Properties":{"doorOpen":true,"target":1.5,"useBy":{"item":"2031-04-09"}}}`.
        fn read(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<Properties, __dtdl::Fault<ReadErrors>>> + Send;
        /// Writes the Properties that `patch` has a value for, in one step.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/write`. Example request: `{"target":1.5,"useBy":{"item":"2031-04-09"}}`. Example response: `{}`.
        fn write(
            &self,
            context: &__dtdl::Context,
            patch: Patch,
        ) -> impl Future<Output = Result<(), __dtdl::Fault<WriteErrors>>> + Send;
    }
    impl<__T: Maintainer> Maintainer for ::std::sync::Arc<__T> {
        fn read(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<Properties, __dtdl::Fault<ReadErrors>>> + Send {
            Maintainer::read(&**self, context)
        }
        fn write(
            &self,
            context: &__dtdl::Context,
            patch: Patch,
        ) -> impl Future<Output = Result<(), __dtdl::Fault<WriteErrors>>> + Send {
            Maintainer::write(&**self, context, patch)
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
                                &__READ,
                                |it, context, ()| Box::pin(Maintainer::read(it, context)),
                            );
                        routes
                            .add(
                                &__WRITE,
                                |it, context, request| Box::pin(
                                    Maintainer::write(it, context, request),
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
    /// Its topic is `` fridges/{ex:site}/{maintainerId}/{action} ``.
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
        /// Reads every Property, as one consistent snapshot.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/read`. Example response: `{"Properties":{"doorOpen":true,"target":1.5,"useBy":{"item":"2031-04-09"}}}`.
        pub fn read(&self) -> __dtdl::Call<Properties, ReadErrors> {
            self.0.call(&__READ, ())
        }
        /// Writes the Properties that `patch` has a value for, in one step.
        ///
        /// Topic: `fridges/{ex:site}/{maintainerId}/write`. Example request: `{"target":1.5,"useBy":{"item":"2031-04-09"}}`. Example response: `{}`.
        pub fn write(&self, patch: Patch) -> __dtdl::Call<(), WriteErrors> {
            self.0.call(&__WRITE, patch)
        }
        /// Follows what `read` gives: the current value, then each new one from `fridges/{ex:site}/{maintainerId}/changed`.
        pub fn watch(&self) -> __dtdl::StartWatch<Properties, ReadErrors> {
            self.0.watch(&__READ)
        }
    }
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
    }
    impl Maintainer for Store {
        fn read(
            &self,
            context: &__dtdl::Context,
        ) -> impl Future<Output = Result<Properties, __dtdl::Fault<ReadErrors>>> + Send {
            __rt::read_all(self, context)
        }
        fn write(
            &self,
            context: &__dtdl::Context,
            patch: Patch,
        ) -> impl Future<Output = Result<(), __dtdl::Fault<WriteErrors>>> + Send {
            __rt::write_patch(self, context, patch)
        }
    }
}
