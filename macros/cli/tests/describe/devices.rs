//! Devices and callers that between them send every kind of response.

/// Has the bindings of `crane.json` in `$crane` make and answer a call of each kind.
macro_rules! work_crane {
    ($crane:ident, $pair:expr) => {{
        use dtdl::{Coded, Context, Fault};
        use $crane::{Condition, Details, HookError, Position, ScaleError, Severity};

        struct Crane;

        impl $crane::Executor for Crane {
            async fn halt(&self, _: &Context) -> Result<(), Fault> {
                Ok(())
            }
            async fn lift(&self, _: &Context, metres: f64) -> Result<f64, Fault> {
                Ok(metres)
            }
            async fn label(
                &self,
                _: &Context,
                it: Option<String>,
            ) -> Result<Option<String>, Fault> {
                Ok(it)
            }
            async fn move_to(&self, _: &Context, target: Position) -> Result<Position, Fault> {
                Ok(target)
            }
            async fn weigh(&self, _: &Context, hook: i32) -> Result<i32, Fault<ScaleError>> {
                if hook == 1 { Ok(800) } else { Err(ScaleError { message: None }.into()) }
            }
            async fn locate(
                &self,
                _: &Context,
                hook: i32,
            ) -> Result<Option<Position>, Fault<HookError>> {
                let (condition, details) = (Some(Condition::Worn), Some(Details { hooks: None }));
                let error = HookError { message: Some("worn".into()), condition, details };
                if hook == 1 { Ok(None) } else { Err(error.into()) }
            }
            async fn count(
                &self,
                _: &Context,
                hook: i32,
            ) -> Result<Coded<i32, Condition, Details>, Fault> {
                let details = Details { hooks: Some(vec![hook]) };
                Ok(Coded::new(9).with_code(Condition::UnknownHook).with_info(details))
            }
            async fn grip(
                &self,
                _: &Context,
                _: i32,
            ) -> Result<Coded<bool, Severity>, Fault<Coded<ScaleError, Severity>>> {
                Err(Coded::new(ScaleError { message: None }).with_code(Severity::Major).into())
            }
            async fn survey(&self, _: &Context, _: String) -> Result<i32, Fault> {
                Err(Fault::other("fog"))
            }
        }

        let _server = $crane::execute(&$pair.device, Crane).await.unwrap();
        let crane = $crane::Invoker::new(&$pair.client, "d").unwrap();
        crane.halt().await.unwrap();
        crane.lift(2.5).await.unwrap();
        crane.label(Some("a".into())).await.unwrap();
        crane.label(None).await.unwrap();
        crane.move_to(Position { x: 3, y: None }).await.unwrap();
        crane.weigh(1).await.unwrap();
        crane.weigh(2).await.unwrap_err();
        crane.locate(1).await.unwrap();
        crane.locate(2).await.unwrap_err();
        crane.count(4).await.unwrap();
        crane.grip(1).await.unwrap_err();
        crane.survey("yard".into()).await.unwrap_err();
        $pair.log.take()
    }};
}

/// A store for the bindings of `pump.json` in `$pump`, which refuses speeds over 3000.
macro_rules! wary_pump {
    ($pump:ident) => {
        $pump::Store::default().with_validator(|_, patch| {
            let speed = Some($pump::DriveError { message: None, limit: Some(3000) });
            match patch.speed {
                Some(3001..) => Err($pump::WriteErrors { speed, valves: None }.into()),
                _ => Ok(()),
            }
        })
    };
}

/// A value of `primitives` in `sampler.json`, at the edges of its types.
pub(crate) fn primitives() -> serde_json::Value {
    serde_json::json!({
        "boolean": true, "byte": -128, "bytes": "AP8=", "date": "1970-01-11",
        "dateTime": "1970-01-01T00:00:01.5Z", "decimal": "-12.50", "double": 0.1,
        "duration": "-P1DT2H3.5S", "float": 1.5, "integer": i32::MIN, "long": i64::MIN,
        "short": i16::MAX, "string": "é", "time": "00:01:00.25Z", "unsignedByte": 255,
        "unsignedInteger": i32::MAX, "unsignedLong": i64::MAX, "unsignedShort": u16::MAX,
        "uuid": "01234567-89ab-cdef-0123-456789abcdef",
    })
}

/// A value of `composite` there.
pub(crate) fn composite() -> serde_json::Value {
    serde_json::json!({
        "zone": 4, "colour": "G", "level": -10, "grid": [[1], []], "blobs": { "a": "AQ==" },
        "tree": { "label": "a", "left": { "label": "b" }, "children": [{ "label": "c" }] },
        "Empty": {}, "place": { "type": "Point", "coordinates": [1.5, 2.5] },
        "price": { "scale": 2, "value": "1.5" },
    })
}
