//! A device with every kind of content, and a panel that uses all of it, in each format.

macro_rules! device_and_panel {
    ($module:ident, $format:tt) => {
        pub(super) mod $module {
            use std::collections::BTreeMap;

            use dtdl::{CloudEvent, Connection, Context, Error, Fault, MapPatch, Server};

            use crate::roles::DEVICE_ID;

            dtdl::dtdl_interface!("models/hoist.json", payload_format = $format);
            dtdl::dtdl_interface!(
                "models/hoist.json",
                name = together,
                payload_format = $format,
                property_topic = "hoists/{maintainerId}/properties/{action}",
                replace(Overload = hoist::Overload),
            );

            const CAPACITY: i32 = 500;

            fn overload(excess: i32) -> hoist::Overload {
                hoist::Overload { message: Some("too heavy".into()), excess: Some(excess) }
            }

            fn refusal(kilograms: Option<i32>) -> Option<hoist::Overload> {
                kilograms.filter(|&it| it > CAPACITY).map(|it| overload(it - CAPACITY))
            }

            struct Winch(hoist::Sender);

            impl hoist::Executor for Winch {
                async fn lift(
                    &self,
                    context: &Context,
                    load: hoist::Load,
                ) -> Result<i32, Fault<hoist::Overload>> {
                    let kilograms = load.kilograms.ok_or(Fault::bad_request("weigh it first"))?;
                    if let Some(error) = refusal(load.kilograms) {
                        return Err(error.into());
                    }
                    let caller = context.caller_id().unwrap_or_default();
                    let shift = context.metadata().get("shift").unwrap_or_default();
                    context.set_response_metadata("log", format!("{caller}, {shift}"));
                    let lifted = self.0.send_lifted(load).cloud_event(CloudEvent::new("urn:hoist"));
                    lifted.await.map_err(Fault::other)?;
                    Ok(CAPACITY - kilograms)
                }
            }

            pub(crate) async fn serve(connection: &Connection) -> Vec<Server> {
                let separate = hoist::Store::default().with_validator(|_, patch| {
                    let limit = refusal(patch.limit);
                    if limit.is_some() { Err(hoist::WriteErrors { limit }.into()) } else { Ok(()) }
                });
                separate.update(|all| all.serial = "H-17".into());
                let aggregated = together::Store::default().with_validator(|_, patch| {
                    let limit = refusal(patch.limit);
                    if limit.is_some() {
                        Err(together::WriteErrors { limit }.into())
                    } else {
                        Ok(())
                    }
                });
                aggregated.update(|all| all.serial = "H-17".into());
                let winch = Winch(hoist::Sender::new(connection).unwrap());
                vec![
                    hoist::maintain(connection, separate).await.unwrap(),
                    together::maintain(connection, aggregated).await.unwrap(),
                    hoist::execute(connection, winch).await.unwrap(),
                ]
            }

            pub(crate) async fn operate(connection: &Connection) {
                use_separate_properties(connection).await;
                use_aggregated_properties(connection).await;
                use_commands_and_telemetry(connection).await;
            }

            async fn use_separate_properties(connection: &Connection) {
                let hoist = hoist::Consumer::new(connection, DEVICE_ID).unwrap();
                assert_eq!(hoist.read_serial().await.unwrap(), "H-17");
                hoist.write_limit(300).await.unwrap();
                assert_eq!(hoist.write_limit(510).await, Err(Error::Modeled(overload(10))));
                assert_eq!(hoist.read_limit().await, Ok(300));
                hoist.write_stops(MapPatch::new().set("yard", 0.0).set("loft", 7.5)).await.unwrap();
                hoist.write_stops(MapPatch::new().remove("yard")).await.unwrap();
                assert_eq!(hoist.read_stops().await, Ok(BTreeMap::from([("loft".into(), 7.5)])));
            }

            async fn use_aggregated_properties(connection: &Connection) {
                let hoist = together::Consumer::new(connection, DEVICE_ID).unwrap();
                let patch = |limit, floor| together::Patch {
                    limit: Some(limit),
                    stops: MapPatch::new().set(floor, 7.5),
                };
                hoist.write(patch(300, "loft")).await.unwrap();
                let errors = together::WriteErrors { limit: Some(overload(10)) };
                assert_eq!(hoist.write(patch(510, "roof")).await, Err(Error::Modeled(errors)));
                let stops = BTreeMap::from([("loft".into(), 7.5)]);
                let all = together::Properties { serial: "H-17".into(), limit: 300, stops };
                assert_eq!(hoist.read().await, Ok(all));
            }

            async fn use_commands_and_telemetry(connection: &Connection) {
                let mut receiver = hoist::receive(connection).await.unwrap();
                let hoist = hoist::Invoker::new(connection, DEVICE_ID).unwrap();
                let load = |kilograms| hoist::Load { label: Some("flour".into()), kilograms };
                assert_eq!(hoist.lift(load(Some(620))).await, Err(Error::Modeled(overload(120))));
                let unweighed = hoist.lift(load(None)).await;
                assert!(matches!(unweighed, Err(Error::Remote(error)) if error.status() == 400));

                let call = hoist.lift(load(Some(80))).metadata("shift", "night");
                let response = call.with_response().await.unwrap();
                assert_eq!(response.value(), &420);
                let log = format!("{}, night", connection.client_id());
                assert_eq!(response.metadata().get("log"), Some(&*log));

                let message = receiver.recv().await.unwrap();
                assert_eq!(message.sender_id(), Some(DEVICE_ID));
                assert_eq!(message.cloud_event().unwrap().source(), "urn:hoist");
                assert_eq!(message.into_value(), hoist::Telemetry::Lifted(load(Some(80))));
            }
        }
    };
}

device_and_panel!(json, "Json/ecma/404");
device_and_panel!(avro, "Avro/1.11.0");
