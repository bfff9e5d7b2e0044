//! The schemas that the language and its extensions define.
//!
//! The complex ones are written out as DTDL when a model first refers to them, and then read like
//! any other element.

use super::extension::Edition;
use super::units::Family;
use super::{IOT_CENTRAL, split_id};
use crate::Primitive;

const STANDARD: &str = "dtmi:standard:schema:";
const GEOSPATIAL: &str = "dtmi:standard:schema:geospatial:";
const CENTRAL: &str = "dtmi:iotcentral:schema:";

/// Each geometry's term, its `GeoJSON` type, and the Array of its coordinates.
const GEOMETRIES: [(&str, &str, &str); 6] = [
    ("point", "Point", "position"),
    ("multiPoint", "MultiPoint", "positionArray"),
    ("lineString", "LineString", "lineStringCoordinateArray"),
    ("multiLineString", "MultiLineString", "lineStringCoordinateArrayArray"),
    ("polygon", "Polygon", "polygonCoordinateArray"),
    ("multiPolygon", "MultiPolygon", "polygonCoordinateArrayArray"),
];

/// The Arrays of Arrays among the coordinates, each with its element.
const COORDINATES: [(&str, &str); 6] = [
    ("positionArray", "position"),
    ("lineStringCoordinateArray", "position"),
    ("linearRingCoordinateArray", "position"),
    ("lineStringCoordinateArrayArray", "lineStringCoordinateArray"),
    ("polygonCoordinateArray", "linearRingCoordinateArray"),
    ("polygonCoordinateArrayArray", "polygonCoordinateArray"),
];

const CENTRAL_OBJECTS: [(&str, [&str; 3]); 2] =
    [("geopoint", ["lon", "lat", "alt"]), ("vector", ["x", "y", "z"])];

const PREFIXES: [(&str, &str); 2] = [
    ("BinaryPrefix", "kibi mebi gibi tebi pebi exbi zebi yobi"),
    (
        "DecimalPrefix",
        "deci centi milli micro nano pico femto atto zepto yocto \
         deca hecto kilo mega giga tera peta exa zetta yotta",
    ),
];

pub(crate) fn prefixes() -> impl Iterator<Item = &'static str> {
    PREFIXES.iter().flat_map(|(_, prefixes)| prefixes.split_ascii_whitespace())
}

/// The primitive schemas of a DTDL version.
pub(crate) fn primitives(version: u8) -> impl Iterator<Item = Primitive> {
    Primitive::ALL.iter().copied().filter(move |&primitive| first_version(primitive) <= version)
}

/// The DTDL version that introduced `primitive`.
pub(crate) fn first_version(primitive: Primitive) -> u8 {
    use Primitive::{
        Boolean, Date, DateTime, Double, Duration, Float, Integer, Long, String, Time,
    };
    match primitive {
        Boolean | Date | DateTime | Double | Duration | Float | Integer | Long | String | Time => 2,
        _ => 4,
    }
}

pub(crate) fn is_numeric(primitive: Primitive) -> bool {
    use Primitive::{Boolean, Bytes, Date, DateTime, Duration, String, Time, Uuid};
    !matches!(primitive, Boolean | Bytes | Date | DateTime | Duration | String | Time | Uuid)
}

/// Every term that names a schema in this DTDL version with these extensions.
pub(crate) fn schema_terms(
    version: u8,
    editions: &[Edition],
) -> impl Iterator<Item = &'static str> {
    let with_families = editions.iter().filter(|edition| edition.extension.ids.family.is_some());
    let families = with_families.flat_map(|edition| Family::all(edition.version));
    primitives(version)
        .map(Primitive::term)
        .chain(GEOMETRIES.iter().map(|geometry| geometry.0))
        .chain((version >= 4).then_some("scaledDecimal"))
        .chain(CENTRAL_OBJECTS.iter().map(|object| object.0).filter(|_| has_central(editions)))
        .chain(families.map(|family| family.name))
}

fn has_central(editions: &[Edition]) -> bool {
    editions.iter().any(|edition| edition.extension.context == IOT_CENTRAL.context)
}

/// The id of the complex schema that `term` names.
pub(crate) fn schema_id(term: &str, version: u8, editions: &[Edition]) -> Option<String> {
    if GEOMETRIES.iter().any(|geometry| geometry.0 == term) {
        Some(format!("{GEOSPATIAL}{term};{version}"))
    } else if term == "scaledDecimal" && version >= 4 {
        Some(format!("{STANDARD}{term};{version}"))
    } else if CENTRAL_OBJECTS.iter().any(|object| object.0 == term) && has_central(editions) {
        Some(format!("{CENTRAL}{term};2"))
    } else {
        editions.iter().find_map(|&edition| edition.family_id(unit_enum(term, edition)?.0))
    }
}

/// The name and values of the Enum of units or prefixes that `term` names.
fn unit_enum(term: &str, edition: Edition) -> Option<(&'static str, Vec<&'static str>)> {
    match PREFIXES.iter().find(|(name, _)| *name == term) {
        Some((name, values)) => Some((name, values.split_ascii_whitespace().collect())),
        None => Family::named(term, edition.version)
            .map(|family| (family.name, family.units(edition.version).collect())),
    }
}

/// How many items `GeoJSON` requires of the Array with this id, if it is one of the coordinates.
pub(crate) fn fewest_items(id: &str) -> Option<usize> {
    match split_id(id)?.0.strip_prefix(GEOSPATIAL)? {
        "position" | "lineStringCoordinateArray" => Some(2),
        "linearRingCoordinateArray" => Some(4),
        _ => None,
    }
}

/// The DTDL text of the built-in complex schema with this id.
pub(crate) fn definition(id: &str) -> Option<String> {
    let (version, body) = match split_id(id) {
        Some((stem, version)) => (version, versioned_body(stem, version)?),
        None => unit_enum_body(id)?,
    };
    Some(format!(r#"{{"@id": "{id}", "@context": "dtmi:dtdl:context;{version}", {body}}}"#))
}

fn versioned_body(stem: &str, version: u8) -> Option<String> {
    if let Some(name) = stem.strip_prefix(CENTRAL).filter(|_| version == 2) {
        let (_, fields) = CENTRAL_OBJECTS.iter().find(|object| object.0 == name)?;
        return Some(object(&fields.map(|field| (field, "double"))));
    }
    let geospatial = |name: &str| format!("{GEOSPATIAL}{name};{version}");
    let tag = |kind: &str| format!("{STANDARD}geospatial{kind}Type");
    match stem.strip_prefix(GEOSPATIAL) {
        Some("position") => Some(array("double")),
        Some(name) => match GEOMETRIES.iter().find(|geometry| geometry.0 == name) {
            Some((_, kind, coordinates)) => Some(object(&[
                ("type", &format!("{};{version}", tag(kind))),
                ("coordinates", &geospatial(coordinates)),
            ])),
            None => Some(array(&geospatial(COORDINATES.iter().find(|row| row.0 == name)?.1))),
        },
        None if version >= 4 && stem.strip_prefix(STANDARD) == Some("scaledDecimal") => {
            Some(object(&[("value", "decimal"), ("scale", "short")]))
        }
        None => {
            let &(name, kind, _) = GEOMETRIES.iter().find(|geometry| tag(geometry.1) == stem)?;
            Some(string_enum([(name, kind)].into_iter()))
        }
    }
}

fn unit_enum_body(id: &str) -> Option<(u8, String)> {
    let (_, term) = id.rsplit_once(':')?;
    let edition = Edition::all().find(|edition| edition.family_id(term).as_deref() == Some(id))?;
    let (_, values) = unit_enum(term, edition).filter(|(name, _)| *name == term)?;
    let body = string_enum(values.into_iter().map(|value| (value, value)));
    Some((edition.dtdl_versions().next()?, body))
}

fn array(element: &str) -> String {
    format!(r#""@type": "Array", "elementSchema": "{element}""#)
}

fn object(fields: &[(&str, &str)]) -> String {
    let fields = named(fields.iter().copied(), "schema");
    format!(r#""@type": "Object", "fields": [{fields}]"#)
}

fn string_enum<'a>(values: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let values = named(values, "enumValue");
    format!(r#""@type": "Enum", "valueSchema": "string", "enumValues": [{values}]"#)
}

fn named<'a>(items: impl Iterator<Item = (&'a str, &'a str)>, member: &str) -> String {
    let items = items
        .map(|(name, value)| format!("\n  {{\"name\": \"{name}\", \"{member}\": \"{value}\"}}"));
    items.collect::<Vec<_>>().join(",")
}
