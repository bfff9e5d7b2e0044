//! A Store with some methods of one's own.

use std::sync::Arc;

use dtdl::transport::InProcess;
use dtdl::{Context, Fault, MapPatch};

use crate::wire::status;

dtdl::dtdl_interface!("models/pump.json", overrides);
dtdl::dtdl_interface!("models/pump.json", name = listed, overrides(Pressure));
dtdl::dtdl_interface!(
    "models/pump.json",
    name = together,
    property_topic = "pump/{action}",
    overrides(Speed)
);
dtdl::dtdl_interface!(
    "models/building/room.json",
    include = ["models/building"],
    view(Overrides(read)),
    overrides(north::target),
);
dtdl::dtdl_interface!("models/pump.json", name = renamed, rename(Mode = Overrides), overrides);

#[derive(Default)]
struct Drive(pump::Store);

impl pump::Overrides for Drive {
    fn store(&self) -> &pump::Store {
        &self.0
    }

    async fn write_speed(
        &self,
        context: &Context,
        rpm: i32,
    ) -> Result<(), Fault<pump::DriveError>> {
        if rpm < 0 {
            return Err(Fault::bad_request("it does not run backwards"));
        }
        pump::Maintainer::write_speed(self.store(), context, rpm.min(100)).await
    }
}

#[tokio::test]
async fn one_write_is_overridden_and_falls_back_on_the_store() {
    let (connection, drive) = (InProcess::new().connect("pump"), Arc::new(Drive::default()));
    let _server = pump::maintain(&connection, Arc::clone(&drive)).await.unwrap();
    let pump = pump::Consumer::new(&connection, "pump").unwrap();
    assert_eq!(status(pump.write_speed(-1).await), 400);
    pump.write_speed(500).await.unwrap();
    pump.write_tags(MapPatch::new().set("a", 1)).await.unwrap();
    assert_eq!((pump.read_speed().await.unwrap(), drive.0.get().tags.len()), (100, 1));
}

#[tokio::test]
async fn properties_that_are_not_listed_are_the_stores() {
    struct Gauge(listed::Store);

    impl listed::Overrides for Gauge {
        fn store(&self) -> &listed::Store {
            &self.0
        }

        async fn read_pressure(&self, _: &Context) -> Result<f64, Fault<listed::SensorError>> {
            Ok(2.5)
        }
    }

    let connection = InProcess::new().connect("pump");
    let _server = listed::maintain(&connection, Gauge(listed::Store::default())).await.unwrap();
    let pump = listed::Consumer::new(&connection, "pump").unwrap();
    pump.write_speed(3).await.unwrap();
    assert_eq!((pump.read_pressure().await.unwrap(), pump.read_speed().await.unwrap()), (2.5, 3));
}

#[tokio::test]
async fn an_aggregated_read_adds_to_the_stores() {
    use together::{Maintainer as _, Patch, Properties, ReadErrors, Store};

    struct Gauge(Store);

    impl together::Overrides for Gauge {
        fn store(&self) -> &Store {
            &self.0
        }

        async fn read(&self, context: &Context) -> Result<Properties, Fault<ReadErrors>> {
            Ok(Properties { pressure: 2.5, ..self.store().read(context).await? })
        }
    }

    let connection = InProcess::new().connect("pump");
    let _server = together::maintain(&connection, Gauge(Store::default())).await.unwrap();
    let pump = together::Consumer::new(&connection).unwrap();
    pump.write(Patch { speed: Some(3), ..Patch::default() }).await.unwrap();
    let expected = Properties { pressure: 2.5, speed: 3, ..Properties::default() };
    assert_eq!(pump.read().await.unwrap(), expected);
}

#[test]
fn the_trait_gives_way_to_a_view_or_a_type_of_its_name() {
    struct Fake(room::Store, renamed::Store);

    impl room::Overrides2 for Fake {
        fn store(&self) -> &room::Store {
            &self.0
        }
    }

    impl renamed::Overrides2 for Fake {
        fn store(&self) -> &renamed::Store {
            &self.1
        }
    }

    let fake = Fake(room::Store::default(), renamed::Store::default());
    assert_eq!(renamed::Overrides2::store(&fake).get().mode, renamed::Overrides::Eco);
    assert_eq!(room::Overrides2::store(&fake).get(), room::Properties::default());
    room::Overrides::new(&InProcess::new().connect("panel"), "room").unwrap();
}
