//! Commands that agree with Properties, and the conversions that follow.

use dtdl::transport::InProcess;
use dtdl::{Context, Fault};

dtdl::dtdl_interface!(
    "models/kiln.json",
    rename(SettingsMode = WantedMode, SettingsStepsItem = WantedStep),
    resource(
        identifiers(kilnId),
        exempt(Indexed),
        commands(
            configure(not_property(dryRun), property(target = setpoint)),
            describe(nested_properties(state)),
            heat
        ),
    ),
);

struct Kiln(kiln::Store);

impl kiln::Executor for Kiln {
    async fn configure(
        &self,
        _: &Context,
        settings: kiln::Settings,
    ) -> Result<kiln::Applied, Fault> {
        self.0.apply(settings.into())?;
        Ok(self.0.get().into())
    }

    async fn describe(&self, _: &Context, _: String) -> Result<kiln::Description, Fault> {
        Ok(self.0.get().into())
    }

    async fn heat(&self, _: &Context, setpoint: f64) -> Result<f64, Fault> {
        self.0.apply(kiln::Patch::from_heat_request(setpoint))?;
        Ok(self.0.get().into_heat_response())
    }

    async fn scrap(&self, _: &Context) -> Result<(), Fault> {
        Err(Fault::other("not today"))
    }
}

#[tokio::test]
async fn commands_change_and_report_the_properties_they_are_bound_to() {
    let connection = InProcess::new().connect("kiln");
    let initial = kiln::Properties {
        temperature: 20.0,
        tags: [("old".into(), "1".into())].into(),
        ..Default::default()
    };
    let store = kiln::Store::new(initial);
    let _server = kiln::execute(&connection, Kiln(store.clone())).await.unwrap();
    let kiln = kiln::Invoker::new(&connection, "kiln").unwrap();

    let settings = kiln::Settings {
        target: Some(900.0),
        mode: Some(kiln::WantedMode::Grill),
        tags: Some([("new".into(), "2".into())].into()),
        steps: Some(vec![
            serde_json::from_str::<kiln::WantedStep>(r#"{"minutes":5,"fan":"high"}"#).unwrap(),
        ]),
        ..Default::default()
    };
    let applied = kiln.configure(settings).await.unwrap();
    assert_eq!(serde_json::to_string(&applied).unwrap(), r#"{"mode":"grill","target":900.0}"#);
    assert_eq!(store.get().tags.into_keys().collect::<Vec<_>>(), ["new", "old"]);

    let before = store.get();
    kiln.configure(kiln::Settings::default()).await.unwrap();
    assert_eq!(store.get(), before);

    assert_eq!(kiln.heat(950.0).await, Ok(20.0));
    let description = serde_json::to_string(&kiln.describe("kiln".into()).await.unwrap()).unwrap();
    assert_eq!(
        description,
        r#"{"state":{"setpoint":950.0,"steps":[{"fan":"high","minutes":5}],"temperature":20.0}}"#
    );
}
