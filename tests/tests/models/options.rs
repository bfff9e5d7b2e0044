//! `derive`, `rename`, `replace`, `crate`, `id` and `name`.

use std::collections::BTreeSet;

use dtdl as renamed;
use dtdl::transport::InProcess;

dtdl::dtdl_interface!(
    "models/pump.json",
    crate = self::renamed,
    derive(Clone, serde::Serialize, WriteErrors(PartialOrd, Ord), Mode(PartialOrd)),
    rename(Mode = Gear, Mode = gear, Mode::eco = Low, "dtmi:test:DriveError;1"::limit = ceiling, DriveError = Overload),
);

dtdl::dtdl_interface!(
    "models/pump.json",
    name = shared,
    replace(
        Mode = Speed,
        "dtmi:test:DriveError;1" = pump::Overload,
        SensorError = super::options::pump::SensorError
    ),
);

dtdl::dtdl_interface!(
    "models/building/room.json",
    id = "dtmi:test:Radiator;1",
    include = ["models/building"],
    derive(PartialOrd)
);

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Speed {
    Eco,
    Boost,
}

#[tokio::test]
async fn renamed_and_replaced_types_meet_on_the_wire() {
    let connection = InProcess::new().connect("pump");
    let overload = || pump::Overload { message: None, ceiling: Some(9) };
    let store = pump::Store::default().with_validator(move |_, patch| match patch.speed {
        Some(_) => Err(pump::WriteErrors { speed: Some(overload()), valves: None }.into()),
        None => Ok(()),
    });
    let _server = pump::maintain(&connection, store.clone()).await.unwrap();

    let consumer = shared::Consumer::new(&connection, "pump").unwrap();
    assert_eq!((store.get().gear, consumer.read_mode().await), (pump::Gear::Low, Ok(Speed::Eco)));
    consumer.write_mode(Speed::Boost).await.unwrap();
    assert_eq!(
        pump::Consumer::new(&connection, "pump").unwrap().read_gear().await,
        Ok(pump::Gear::Boost)
    );
    assert_eq!(consumer.write_speed(1).await, Err(dtdl::Error::Modeled(overload())));
    assert_eq!(serde_json::to_string(&overload()).unwrap(), r#"{"limit":9}"#);
}

#[test]
fn derives_reach_every_type_or_those_within_one() {
    assert!(pump::Gear::Low < pump::Gear::Boost);
    assert_eq!(BTreeSet::from([pump::Overload::default(), pump::Overload::default()]).len(), 1);
    assert!(radiator::Properties { target: 1.0 } < radiator::Properties { target: 2.0 });
}

/// The user's names neither hide generated ones nor are hidden by them.
mod namesakes {
    #![expect(non_upper_case_globals, reason = "generated code has parameters of these names")]

    use std::cmp::PartialOrd as Order;

    use dtdl as runtime;

    pub(super) type Mode = String;
    pub(super) type Patch = serde_json::Value;
    const value: u8 = 1;
    static request: u8 = 2;

    dtdl::dtdl_interface!(
        "models/kiln.json",
        crate = runtime,
        derive(Mode(Order)),
        replace(StepsItem = Mode, Settings = Patch)
    );

    #[test]
    fn paths_in_options_mean_what_they_do_beside_the_invocation() {
        let steps = vec![format!("{value}{request}")];
        let values = kiln::Properties { steps, mode: kiln::Mode::Grill, ..Default::default() };
        assert_eq!(serde_json::json!(values)["steps"][0], "12");
        assert!(kiln::Mode::Bake < values.mode);
        let _: fn(&kiln::Invoker, Patch) -> _ = kiln::Invoker::configure;
    }
}
