//! Makes up values of schemas.

use crate::language::standard;
use crate::quoted::Quoted;
use crate::{ComplexId, ComplexKind, EnumLiteral, Field, Meta, Model, Primitive, Range, Schema};

/// Well within what JSON readers take, and what keeps the recursion here off the stack's end.
const MAX_DEPTH: usize = 100;

/// Makes valid values of a model's schemas, as compact JSON.
#[derive(Clone, Copy)]
pub struct Sampler<'a> {
    /// The model that the schemas are of.
    pub model: &'a Model,
    /// How many values, at any depth, a sample may have because its schema requires them.
    pub required: usize,
    /// How many more it may have in optional Fields, Arrays and Maps.
    pub optional: usize,
    /// Whether to leave out the Field at this place of this Object.
    pub omits: &'a dyn Fn(ComplexId, usize) -> bool,
}

impl Sampler<'_> {
    /// A value of `schema` within the range of `holder`, the element that has that schema.
    ///
    /// It is the same each time, enters no schema within itself, and leaves out Fields that travel
    /// as headers. There is none if it would need more values than are allowed, or if the schema
    /// has no value, as an empty Enum or an Object that requires itself.
    #[must_use]
    pub fn sample(&self, holder: &Meta, schema: Schema) -> Option<String> {
        let Self { required, optional, .. } = *self;
        Walk { sampler: self, required, optional, open: Vec::new() }.value(
            Some(holder),
            schema,
            false,
        )
    }
}

struct Walk<'a> {
    sampler: &'a Sampler<'a>,
    /// What is left of each allowance. An attempt that fails is not refunded, which bounds the work.
    required: usize,
    optional: usize,
    /// The schemas that are being made, outermost first.
    open: Vec<ComplexId>,
}

impl Walk<'_> {
    fn value(
        &mut self,
        holder: Option<&Meta>,
        schema: Schema,
        is_optional: bool,
    ) -> Option<String> {
        let left = if is_optional { &mut self.optional } else { &mut self.required };
        *left = left.checked_sub(1)?;
        match schema {
            Schema::Primitive(primitive) => scalar(primitive, holder.and_then(Meta::range)),
            Schema::Complex(id) if self.open.contains(&id) || self.open.len() == MAX_DEPTH => None,
            Schema::Complex(id) => {
                self.open.push(id);
                let value = self.complex(id, is_optional);
                self.open.pop();
                value
            }
        }
    }

    fn complex(&mut self, id: ComplexId, is_optional: bool) -> Option<String> {
        Some(match &self.sampler.model[id].kind {
            ComplexKind::Enum(body) => match &body.values.first()?.value.value {
                EnumLiteral::Integer(number) => number.to_string(),
                EnumLiteral::String(text) => Quoted(text).to_string(),
            },
            ComplexKind::Array(array) => {
                let item = self.value(None, array.element.value, true);
                let name = self.sampler.model[id].meta.id.as_ref();
                let count = name.and_then(|name| standard::fewest_items(name)).unwrap_or(1);
                format!("[{}]", item.map_or_else(String::new, |item| vec![item; count].join(",")))
            }
            ComplexKind::Map(map) => {
                format!("{{{}}}", self.member(&map.key.meta, &map.value, true).unwrap_or_default())
            }
            ComplexKind::Object(object) => {
                let mut members = Vec::new();
                for (place, field @ Field { meta, .. }) in object.fields.iter().enumerate() {
                    if meta.has("ErrorCode")
                        || meta.has("ErrorInfo")
                        || (self.sampler.omits)(id, place)
                    {
                        continue;
                    }
                    if meta.has("Required") {
                        members.push(self.member(meta, field, is_optional)?);
                    } else {
                        members.extend(self.member(meta, field, true));
                    }
                }
                format!("{{{}}}", members.join(","))
            }
        })
    }

    fn member(&mut self, key: &Meta, field: &Field, is_optional: bool) -> Option<String> {
        let value = self.value(Some(&field.meta), field.schema.value, is_optional)?;
        Some(format!("{}:{value}", Quoted(key.name())))
    }
}

fn scalar(primitive: Primitive, range: Option<Range<'_>>) -> Option<String> {
    let text = match primitive {
        Primitive::Boolean => return Some("true".to_owned()),
        Primitive::Float | Primitive::Double => return within("1.5", range).map(str::to_owned),
        Primitive::Byte
        | Primitive::Short
        | Primitive::Integer
        | Primitive::Long
        | Primitive::UnsignedByte
        | Primitive::UnsignedShort
        | Primitive::UnsignedInteger
        | Primitive::UnsignedLong => return within("1", range).map(str::to_owned),
        Primitive::Decimal => &without_exponent(within("1.50", range)?)?,
        Primitive::String => "text",
        Primitive::Bytes => "AQID",
        Primitive::Date => "2031-04-09",
        Primitive::Time => "07:05:00Z",
        Primitive::DateTime => "2031-04-09T07:05:00Z",
        Primitive::Duration => "PT1M30S",
        Primitive::Uuid => "0e8f4c1a-7b52-4d36-9a01-5c2d7e6b3f48",
    };
    Some(Quoted(text).to_string())
}

/// `usual`, or the bound of `range` that it reaches. `None` if the range is empty.
fn within<'a>(usual: &'a str, range: Option<Range<'a>>) -> Option<&'a str> {
    let Some(Range { minimum, maximum }) = range else {
        return Some(usual);
    };
    let size = |text: &str| text.parse::<f64>().ok();
    match (minimum, maximum) {
        (Some(minimum), Some(maximum)) if size(minimum) > size(maximum) => None,
        (Some(minimum), _) if size(minimum) >= size(usual) => Some(minimum),
        (_, Some(maximum)) if size(maximum) <= size(usual) => Some(maximum),
        _ => Some(usual),
    }
}

/// A JSON number as a `decimal` spells it.
fn without_exponent(number: &str) -> Option<String> {
    if !number.contains(['e', 'E']) {
        return Some(number.to_owned());
    }
    number.parse().ok().filter(|size: &f64| size.is_finite()).map(|size| size.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ContentKind, Loader};

    /// The sample of a Telemetry with these members, where `dtmi:test:Self;1` may be defined.
    fn sample(members: &str, required: usize, optional: usize) -> Option<String> {
        let text = format!(
            r#"{{
                "@context": ["dtmi:dtdl:context;4", "dtmi:iotoperations:context;4", "dtmi:dtdl:extension:requirement;1"],
                "@id": "dtmi:test:Holder;1", "@type": "Interface", "contents": {{ "name": "it", {members} }}
            }}"#
        );
        let model = &Loader::new().text("holder.json", &text).load().model.unwrap();
        let content = &model[model.interfaces().next().unwrap().1.contents[0]];
        let ContentKind::Telemetry(telemetry) = &content.kind else { unreachable!() };
        let sampler = Sampler { model, required, optional, omits: &|_, _| false };
        sampler.sample(&content.meta, telemetry.schema.value)
    }

    fn object(fields: &str) -> String {
        format!(
            r#""@type": "Telemetry", "schema": {{ "@id": "dtmi:test:Self;1", "@type": "Object", "fields": [{fields}] }}"#
        )
    }

    #[test]
    fn numbers_keep_to_their_range() {
        for (schema, bounds, expected) in [
            ("integer", r#""minimum": 0, "maximum": 5"#, Some("1")),
            ("long", r#""minimum": 9007199254740993"#, Some("9007199254740993")),
            ("float", r#""maximum": -0.1"#, Some("-0.1")),
            ("decimal", r#""minimum": 2.5e2"#, Some(r#""250""#)),
            ("integer", r#""minimum": 1, "maximum": 0"#, None),
        ] {
            let members =
                format!(r#""@type": ["Telemetry", "Limited"], "schema": "{schema}", {bounds}"#);
            assert_eq!(sample(&members, 1, 0).as_deref(), expected, "{members}");
        }
    }

    #[test]
    fn optional_parts_give_way_to_required_ones() {
        let tree = object(
            r#"{ "name": "left", "schema": "dtmi:test:Self;1" },
            { "name": "all", "schema": { "@type": "Array", "elementSchema": "dtmi:test:Self;1" } },
            { "@type": ["Field", "Required"], "name": "on", "schema": "boolean" }"#,
        );
        assert_eq!(sample(&tree, 2, 9).unwrap(), r#"{"all":[],"on":true}"#);
        assert_eq!(sample(&tree, 2, 0).unwrap(), r#"{"on":true}"#);
        assert_eq!(sample(&tree, 1, 9), None);
    }

    #[test]
    fn coordinates_have_as_many_items_as_geojson_requires() {
        for (schema, coordinates) in [
            ("point", "P"),
            ("multiPoint", "[P]"),
            ("lineString", "[P,P]"),
            ("polygon", "[[P,P,P,P]]"),
        ] {
            let made = sample(&format!(r#""@type": "Telemetry", "schema": "{schema}""#), 9, 9);
            let expected = format!(r#""coordinates":{}}}"#, coordinates.replace('P', "[1.5,1.5]"));
            assert!(made.as_ref().unwrap().ends_with(&expected), "{made:?}");
        }
    }

    #[test]
    fn an_object_that_requires_itself_has_no_value() {
        let endless =
            r#"{ "@type": ["Field", "Required"], "name": "next", "schema": "dtmi:test:Self;1" }"#;
        assert_eq!(sample(&object(endless), usize::MAX, usize::MAX), None);
    }
}
