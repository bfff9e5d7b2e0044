//! The language extensions. A new one is a table here.

use super::Class::{
    self, Array, Command, CommandPayload, CommandRequest, CommandResponse, Component, Enum,
    EnumValue, Field, Interface, Map, MapValue, Object, Property, Relationship, Telemetry,
};
use super::extension::Rule::{
    Annotates, Beside, Excludes, Fields, Needs, Overrides, RoleIn, Schema,
};
use super::extension::{Edition, Extension, Ids, Rule, Shape, adjunct};
use super::limits::Length;
use super::member::{Kind, MemberRule, optional, required};
use super::syntax::Syntax;
use super::units::QUANTITIES;

/// The extensions that a context can name.
pub(crate) static EXTENSIONS: [&Extension; 9] = [
    &MQTT,
    &REQUIREMENT,
    &OPTIONALITY,
    &QUANTITATIVE_TYPES,
    &ANNOTATION,
    &HISTORIZATION,
    &OVERRIDING,
    &IOT_CENTRAL,
    &IOT_OPERATIONS,
];

/// The parts that the Digital Twin Consortium's own extensions share.
macro_rules! feature {
    ($name:literal) => {
        Extension {
            context: concat!("dtmi:dtdl:extension:", $name),
            versions: &[(1, 3..=3), (2, 3..=4)],
            co_types: &[],
            only_on: Class::ALL,
            ids: Ids {
                co_type: concat!("dtmi:dtdl:extension:", $name, ":v{v}:{name}"),
                member: concat!("dtmi:dtdl:extension:", $name, ":v{v}:{type}:{name}"),
                ..V2_IDS
            },
            reserves: None,
        }
    };
}

const V2_IDS: Ids = Ids {
    co_type: "dtmi:standard:class:{name};2",
    member: "dtmi:dtdl:property:{name};2",
    unit: "dtmi:standard:unit:{name};2",
    unit_prefix: "dtmi:standard:unitprefix:{name};2",
    family: None,
};

const DATA: &[Class] = &[Property, Telemetry];
const VALUES: &[Class] = &[CommandRequest, CommandResponse, Field, MapValue, Property, Telemetry];
const TEXT: Kind = Kind::Text(Syntax::Any, Length::Any);
const INTEGER: Kind = Kind::Integer(i32::MIN, i32::MAX);
const NUMERIC: &[Rule] = &[Schema(&[Shape::Numeric])];

const TOPIC: Kind = Kind::Text(Syntax::Topic, Length::Any);
const GROUP: Kind = Kind::Text(Syntax::TopicLabel, Length::Any);
const MQTT_MEMBERS: &[MemberRule] = &[
    required("payloadFormat", TEXT),
    optional("commandTopic", TOPIC),
    optional("telemetryTopic", TOPIC),
    optional("cmdServiceGroupId", GROUP),
    optional("telemServiceGroupId", GROUP),
    optional("propertyTopic", TOPIC),
];
const INDEX: &[MemberRule] = &[required("index", Kind::Integer(1, i32::MAX)).unique()];
/// No version of Mqtt knows of Requirement 2.
const NOT_REQUIRED: Rule = Excludes("Required", 1);
const HOLDS_ERROR: Rule = Schema(&[Shape::CoTyped("Error")]);
const HOLDS_OBJECT: Rule = Schema(&[Shape::Class(Object)]);
const PROPERTY_ERROR: &[Rule] = &[RoleIn(&["PropertyResult"]), HOLDS_ERROR, NOT_REQUIRED];

#[rustfmt::skip]
static MQTT: Extension = Extension {
    versions: &[(1, 3..=3), (2, 3..=4), (3, 3..=4), (4, 3..=4)],
    co_types: &[&[
        adjunct("Mqtt", &[Interface]).until(1).members(MQTT_MEMBERS.split_at(3).0),
        adjunct("Mqtt", &[Interface]).since(2).until(3).members(MQTT_MEMBERS.split_at(5).0),
        adjunct("Mqtt", &[Interface]).since(4).members(MQTT_MEMBERS),
        adjunct("Idempotent", &[Command]),
        adjunct("Cacheable", &[Command]).rules(&[Needs("Idempotent")])
            .members(&[required("ttl", Kind::Text(Syntax::Duration, Length::Any))]),
        adjunct("Indexed", &[EnumValue, Field, Telemetry]).until(3).members(INDEX),
        adjunct("Indexed", &[EnumValue, Field, Property, Telemetry]).since(4).members(INDEX),
        adjunct("Transparent", &[CommandRequest, CommandResponse]).since(2).rules(&[HOLDS_OBJECT]),
        adjunct("Result", &[Object]).since(3)
            .rules(&[Fields(&["NormalResult", "ErrorResult", "ErrorCode", "ErrorInfo"])]),
        adjunct("NormalResult", &[Field]).since(3).rules(&[RoleIn(&["Result"]), NOT_REQUIRED]),
        adjunct("ErrorResult", &[Field]).since(3)
            .rules(&[RoleIn(&["Result"]), HOLDS_ERROR, NOT_REQUIRED]),
        adjunct("Error", &[Object]).since(3),
        adjunct("ErrorMessage", &[Field]).since(3)
            .rules(&[RoleIn(&["Error"]), Schema(&[Shape::String])]),
        adjunct("ErrorCode", &[Field]).since(4)
            .rules(&[RoleIn(&["Result", "Error"]), Schema(&[Shape::Class(Enum)])]),
        adjunct("ErrorInfo", &[Field]).since(4)
            .rules(&[RoleIn(&["Result", "Error"]), Beside("ErrorCode"), HOLDS_OBJECT]),
        adjunct("Indirect", &[Field]).since(4).rules(&[NOT_REQUIRED]),
        adjunct("Fragmented", &[Property]).since(4).or_beside("PropertyValue")
            .rules(&[Schema(&[Shape::Class(Map)])]),
        adjunct("PropertyResult", &[Object]).since(4)
            .rules(&[Fields(&["PropertyValue", "ReadError", "WriteError"])]),
        adjunct("PropertyValue", &[Field]).since(4)
            .rules(&[RoleIn(&["PropertyResult"]), NOT_REQUIRED]),
        adjunct("ReadError", &[Field]).since(4).rules(PROPERTY_ERROR),
        adjunct("WriteError", &[Field]).since(4).rules(PROPERTY_ERROR),
    ]],
    ..feature!("mqtt")
};

static REQUIREMENT: Extension = Extension {
    versions: &[(1, 3..=4), (2, 3..=4)],
    co_types: &[&[
        adjunct("Required", &[Field]).until(1),
        adjunct("Required", &[Field, Property]).since(2),
    ]],
    ..feature!("requirement")
};

static OPTIONALITY: Extension = Extension {
    versions: &[(1, 2..=4)],
    co_types: &[&[adjunct("Optional", &[CommandRequest, CommandPayload])
        .members(&[required("defaultValue", Kind::Instance)])]],
    ..feature!("optionality")
};

static ANNOTATION: Extension = Extension {
    co_types: &[&[adjunct("ValueAnnotation", DATA)
        .members(&[required("annotates", TEXT)])
        .rules(&[Annotates])]],
    ..feature!("annotation")
};

static HISTORIZATION: Extension =
    Extension { co_types: &[&[adjunct("Historized", DATA)]], ..feature!("historization") };

static OVERRIDING: Extension = Extension {
    co_types: &[&[adjunct("Override", &[Property])
        .members(&[required("overrides", Kind::MemberName)])
        .rules(&[Needs("ValueAnnotation"), Overrides])]],
    ..feature!("overriding")
};

const ANY_UNIT: Kind = Kind::Unit(None);
const SYMBOL: MemberRule = required("symbol", TEXT).borrowed();
const SCALED_UNIT: &[MemberRule] = &[required("baseUnit", ANY_UNIT), optional("prefix", ANY_UNIT)];

#[rustfmt::skip]
static QUANTITATIVE_TYPES: Extension = Extension {
    versions: &[(1, 3..=3), (2, 4..=4), (3, 4..=4)],
    co_types: &[QUANTITIES, &[
        adjunct("SymbolicUnit", &[EnumValue]).members(&[SYMBOL]),
        adjunct("UnitPrefix", &[EnumValue])
            .members(&[SYMBOL, required("exponent", INTEGER).borrowed()]),
        adjunct("RatioUnit", &[EnumValue])
            .members(&[required("topUnit", ANY_UNIT), required("bottomUnit", ANY_UNIT)]),
        adjunct("DecimalUnit", &[EnumValue]).members(SCALED_UNIT),
        adjunct("BinaryUnit", Class::ALL).or_older().members(SCALED_UNIT),
    ]],
    ids: Ids {
        co_type: "dtmi:dtdl:extension:quantitativeTypes:v{v}:class:{name}",
        member: "dtmi:dtdl:extension:quantitativeTypes:v{v}:property:{name}",
        unit: "dtmi:dtdl:extension:quantitativeTypes:v{v}:unit:{name}",
        unit_prefix: "dtmi:dtdl:extension:quantitativeTypes:v{v}:unitprefix:{name}",
        family: Some("dtmi:dtdl:extension:quantitativeTypes:v{v}:enum:{name}"),
    },
    ..feature!("quantitativeTypes")
};

/// The co-types that are part of a DTDL version itself.
pub(crate) fn built_in(version: u8) -> Edition {
    match version {
        2 => Edition { extension: &SEMANTIC_TYPES, version: 0 },
        _ => Edition { extension: &ALIAS, version },
    }
}

static SEMANTIC_TYPES: Extension = Extension {
    context: "dtmi:dtdl:context",
    versions: &[(0, 2..=2)],
    co_types: &[QUANTITIES],
    only_on: DATA,
    ids: V2_IDS,
    reserves: None,
};

static ALIAS: Extension = Extension {
    context: "dtmi:dtdl:context",
    versions: &[(3, 3..=3), (4, 4..=4)],
    co_types: &[&[adjunct("Alias", Class::ALL)
        .members(&[required("aliasFor", Kind::Elements(Class::ANY_ELEMENT))])]],
    only_on: Class::ALL,
    ids: Ids {
        co_type: "dtmi:dtdl:class:{name};{v}",
        member: "dtmi:dtdl:property:{name};{v}",
        ..V2_IDS
    },
    reserves: None,
};

const VECTOR: &[Rule] = &[Schema(&[Shape::Standard("vector")])];

#[rustfmt::skip]
pub(crate) static IOT_CENTRAL: Extension = Extension {
    context: "dtmi:iotcentral:context",
    versions: &[(2, 2..=2)],
    co_types: &[&[
        adjunct("AccelerationVector", DATA).rules(VECTOR)
            .members(&[optional("unit", Kind::Unit(Some("AccelerationUnit")))]),
        adjunct("VelocityVector", DATA).rules(VECTOR)
            .members(&[optional("unit", Kind::Unit(Some("VelocityUnit")))]),
        adjunct("Event", DATA).rules(&[Schema(&[Shape::Numeric, Shape::String])]),
        adjunct("State", DATA).rules(&[Schema(&[Shape::Class(Enum)])]),
        adjunct("Location", DATA).rules(&[Schema(&[
            Shape::Standard("geopoint"), Shape::Standard("point"), Shape::Standard("multiPoint"),
            Shape::Standard("lineString"), Shape::Standard("multiLineString"),
            Shape::Standard("polygon"), Shape::Standard("multiPolygon"),
        ])]),
    ]],
    only_on: Class::ALL,
    ids: Ids { co_type: "dtmi:iotcentral:class:{name};2", ..V2_IDS },
    reserves: Some("dtmi:iotcentral:"),
};

const SHORT_TEXT: Kind = Kind::Text(Syntax::Any, Length::Fixed(128));

#[rustfmt::skip]
static IOT_OPERATIONS: Extension = Extension {
    context: "dtmi:iotoperations:context",
    versions: &[(4, 4..=4)],
    co_types: &[&[
        adjunct("Composite", &[Interface]).rules(&[Excludes("Event", 4)])
            .members(&[required("ontology", SHORT_TEXT)]),
        adjunct("Event", &[Interface]),
        adjunct("Congruence", &[Array, Enum, Interface, Map, Object])
            .members(&[required("typeRef", SHORT_TEXT)]),
        adjunct("Detail", &[Object]),
        adjunct("Subject", &[Field]).rules(&[RoleIn(&["Detail"])]),
        adjunct("GroupMember", &[Command])
            .members(&[required("group", Kind::Text(Syntax::Name, Length::Fixed(128)))]),
        adjunct("HasCapability", &[Relationship]).rules(&[Excludes("HasComponent", 4)]),
        adjunct("HasComponent", &[Relationship]),
        adjunct("Limited", VALUES).rules(NUMERIC)
            .members(&[optional("minimum", Kind::Amount), optional("maximum", Kind::Amount)]),
        adjunct("Precise", VALUES).rules(NUMERIC).members(&[required("decimalPlaces", INTEGER)]),
        adjunct("ScaledStatically", VALUES).rules(NUMERIC)
            .members(&[required("scaleFactor", Kind::Amount)]),
        adjunct("Qualified", &[Command, Component, Field, Property, Relationship, Telemetry])
            .members(&[required("namespace", SHORT_TEXT)]),
    ]],
    only_on: Class::ALL,
    ids: Ids {
        co_type: "dtmi:iotoperations:class:{name};4",
        member: "dtmi:iotoperations:property:{name};4",
        ..V2_IDS
    },
    reserves: Some("dtmi:iotoperations:"),
};
