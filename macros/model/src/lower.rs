//! Turns a valid graph into the typed [`Model`].

use crate::graph::{Element, ElementId, Graph, Origin, Value};
use crate::language::Class;
use crate::{
    Array, Command, Complex, ComplexId, ComplexKind, Component, Content, ContentId, ContentKind,
    Enum, EnumKind, EnumLiteral, EnumValue, Field, Interface, InterfaceId, Json, Localized, Map,
    Member, Meta, Model, Mqtt, Object, Payload, Primitive, Property, Relationship, Schema, Spanned,
    Telemetry,
};

const VALIDATED: &str = "a valid element has every required member";

pub(crate) fn lower(graph: &Graph) -> Model {
    let (mut interfaces, mut contents, mut complexes) = (Vec::new(), Vec::new(), Vec::new());
    let mut positions = vec![0; graph.elements.len()];
    for (element, position) in graph.elements.iter().zip(&mut positions) {
        let arena = match element.class {
            Class::Interface => &mut interfaces,
            class if class.is_content() => &mut contents,
            class if class.is_complex_schema() => &mut complexes,
            _ => continue,
        };
        *position = arena.len();
        arena.push(element);
    }
    let lowering = Lowering { graph, positions };
    Model {
        interfaces: interfaces.into_iter().map(|it| lowering.interface(it)).collect(),
        contents: contents.into_iter().map(|it| lowering.content(it)).collect(),
        complexes: complexes.into_iter().map(|it| lowering.complex(it)).collect(),
    }
}

struct Lowering<'g> {
    graph: &'g Graph,
    /// Each element's place in the arena for its class.
    positions: Vec<usize>,
}

impl Lowering<'_> {
    fn interface(&self, element: &Element) -> Interface {
        Interface {
            id: element.id.as_ref().expect(VALIDATED).value.clone(),
            meta: meta(element),
            dtdl_version: element.version,
            is_root: element.origin == Origin::Root,
            extends: element.children("extends").map(|base| self.interface_id(base)).collect(),
            schemas: self.ids(element, "schemas", ComplexId),
            contents: self.ids(element, "contents", ContentId),
            mqtt: element.co_type("Mqtt").map(|mqtt| Mqtt {
                version: mqtt.span.holds(mqtt.edition.version),
                payload_format: text(element, "payloadFormat"),
                property_topic: text(element, "propertyTopic"),
                command_topic: text(element, "commandTopic"),
                telemetry_topic: text(element, "telemetryTopic"),
                command_group: text(element, "cmdServiceGroupId"),
                telemetry_group: text(element, "telemServiceGroupId"),
            }),
        }
    }

    fn interface_id(&self, element: Spanned<ElementId>) -> Spanned<InterfaceId> {
        element.span.holds(InterfaceId(self.positions[element.0]))
    }

    fn ids<T>(&self, element: &Element, member: &str, id: fn(usize) -> T) -> Vec<T> {
        element.children(member).map(|child| id(self.positions[child.0])).collect()
    }

    fn parts<'e>(
        &'e self,
        element: &'e Element,
        member: &str,
    ) -> impl Iterator<Item = &'e Element> + use<'e> {
        let graph = self.graph;
        element.children(member).map(move |child| &graph[child.value])
    }

    fn content(&self, element: &Element) -> Content {
        let writable = element.is_true("writable");
        let kind = match element.class {
            Class::Property => {
                ContentKind::Property(Property { schema: self.schema(element, "schema"), writable })
            }
            Class::Telemetry => {
                ContentKind::Telemetry(Telemetry { schema: self.schema(element, "schema") })
            }
            Class::Command => ContentKind::Command(Command {
                request: self.payload(element, "request"),
                response: self.payload(element, "response"),
                ttl: text(element, "ttl"),
            }),
            Class::Component => ContentKind::Component(Component {
                interface: self.interface_id(element.children("schema").next().expect(VALIDATED)),
            }),
            _ => ContentKind::Relationship(Relationship {
                target: text(element, "target"),
                min_multiplicity: element.literal("minMultiplicity").and_then(Json::as_integer),
                max_multiplicity: element.literal("maxMultiplicity").and_then(Json::as_integer),
                writable,
                properties: self.ids(element, "properties", ContentId),
            }),
        };
        Content { meta: meta(element), kind }
    }

    fn payload(&self, command: &Element, member: &str) -> Option<Box<Payload>> {
        let element = self.parts(command, member).next()?;
        Some(Box::new(Payload {
            meta: meta(element),
            schema: self.schema(element, "schema"),
            nullable: element.is_true("nullable"),
            default: element.literal("defaultValue").cloned(),
        }))
    }

    fn complex(&self, element: &Element) -> Complex {
        let only =
            |member| Box::new(self.field(self.parts(element, member).next().expect(VALIDATED)));
        let kind = match element.class {
            Class::Object => ComplexKind::Object(Object {
                fields: self.parts(element, "fields").map(|field| self.field(field)).collect(),
            }),
            Class::Enum => ComplexKind::Enum(Enum {
                kind: match element.text("valueSchema").expect(VALIDATED).value {
                    "integer" => EnumKind::Integer,
                    _ => EnumKind::String,
                },
                values: self.parts(element, "enumValues").map(enum_value).collect(),
            }),
            Class::Array => {
                ComplexKind::Array(Array { element: self.schema(element, "elementSchema") })
            }
            _ => ComplexKind::Map(Map { key: only("mapKey"), value: only("mapValue") }),
        };
        Complex { meta: meta(element), kind }
    }

    fn field(&self, element: &Element) -> Field {
        Field { meta: meta(element), schema: self.schema(element, "schema") }
    }

    fn schema(&self, element: &Element, member: &str) -> Spanned<Schema> {
        let written = element.value(member).expect(VALIDATED);
        written.span.holds(match written.value {
            Value::Element(id) => Schema::Complex(ComplexId(self.positions[id.0])),
            Value::Primitive(primitive) => Schema::Primitive(primitive),
            // A MapKey's schema is a choice of one.
            _ => Schema::Primitive(Primitive::String),
        })
    }
}

fn enum_value(element: &Element) -> EnumValue {
    let json = element.literal("enumValue").expect(VALIDATED);
    let value = match json.as_str() {
        Some(text) => EnumLiteral::String(text.to_owned()),
        None => EnumLiteral::Integer(json.as_integer().expect(VALIDATED)),
    };
    EnumValue { meta: meta(element), value: json.span.holds(value) }
}

fn meta(element: &Element) -> Meta {
    let defined = element.slots.iter().filter(|slot| slot.owner.is_some()).filter_map(|slot| {
        let name = slot.name_span.holds(slot.rule.name.to_owned());
        Some(Member { name, value: slot.literal()?.clone() })
    });
    let mut extensions: Vec<_> = defined.chain(element.undefined_members.iter().cloned()).collect();
    extensions.sort_by_key(|member| member.name.span);
    Meta {
        id: element.id.clone(),
        span: element.span,
        name: text(element, "name"),
        display_name: localized(element, "displayName"),
        description: localized(element, "description"),
        comment: text(element, "comment").map(|comment| comment.value),
        co_types: element.co_types.written.clone(),
        index: element.literal("index").and_then(|json| Some(json.span.holds(json.as_integer()?))),
        unit: text(element, "unit"),
        extensions,
        extension_ids: (element.slots.iter())
            .filter_map(|slot| Some((slot.rule.name, slot.owner?.member_id(slot.rule.name))))
            .collect(),
    }
}

fn text(element: &Element, member: &str) -> Option<Spanned<String>> {
    element.text(member).map(|text| text.span.holds(text.value.to_owned()))
}

fn localized(element: &Element, member: &str) -> Localized {
    match element.value(member).map(|value| &value.value) {
        Some(Value::Localized(texts)) => texts.clone(),
        _ => Localized::default(),
    }
}
