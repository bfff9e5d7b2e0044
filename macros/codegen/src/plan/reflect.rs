//! The `reflect` option: a description of every element, with its annotations resolved.

use std::collections::{HashMap, VecDeque};

use dtdl_model::{
    ComplexKind, ContentId, ContentKind, EnumKind, EnumLiteral, Field, InterfaceId, Json, JsonKind,
    Localized, Member, Meta, Model, Primitive, Property, Schema, Spanned,
};

use super::names::last_segment;
use crate::options::Allowed;
use crate::wire::contents::{Element, Roles};

const MQTT_MEMBERS: [&str; 6] = [
    "payloadFormat",
    "propertyTopic",
    "commandTopic",
    "telemetryTopic",
    "cmdServiceGroupId",
    "telemServiceGroupId",
];

/// One element. It refers to others by their place in the list, where the Interface is first.
#[derive(Debug, Default)]
pub(crate) struct Node {
    /// The variant of the runtime's `Kind`.
    pub(crate) kind: &'static str,
    pub(crate) name: String,
    pub(crate) id: Option<String>,
    pub(crate) display_name: Vec<(String, String)>,
    pub(crate) description: Vec<(String, String)>,
    pub(crate) comment: Option<String>,
    pub(crate) co_types: Vec<String>,
    pub(crate) schema: Option<usize>,
    pub(crate) children: Vec<usize>,
    pub(crate) schemas: Vec<usize>,
    /// Nearest first.
    pub(crate) annotations: Vec<Annotation>,
    /// The names of the capabilities that it has.
    pub(crate) capabilities: Vec<&'static str>,
}

#[derive(Debug)]
pub(crate) struct Annotation {
    pub(crate) term: String,
    pub(crate) value: Value,
}

#[derive(Debug)]
pub(crate) enum Value {
    Null,
    Boolean(bool),
    Integer(i64),
    Number(f64),
    String(String),
    Collection(Vec<Value>),
    Record(Vec<Annotation>),
    Element(usize),
}

impl From<&Json> for Value {
    fn from(json: &Json) -> Self {
        match &json.kind {
            JsonKind::Null => Self::Null,
            JsonKind::Bool(value) => Self::Boolean(*value),
            JsonKind::Number(text) => match (text.parse(), text.parse::<f64>()) {
                (Ok(integer), _) => Self::Integer(integer),
                (_, Ok(number)) if number.is_finite() => Self::Number(number),
                _ => Self::String(text.clone()),
            },
            JsonKind::String(text) => Self::String(text.clone()),
            JsonKind::Array(items) => Self::Collection(items.iter().map(Self::from).collect()),
            JsonKind::Object(members) => {
                let annotation = |member: &Member| Annotation {
                    term: member.name.value.clone(),
                    value: (&member.value).into(),
                };
                Self::Record(members.iter().map(annotation).collect())
            }
        }
    }
}

/// Describes `interface` and all that it holds. `settings` are the Mqtt members that are in force.
pub(crate) fn describe<'m>(
    model: &'m Model,
    interface: InterfaceId,
    settings: &[(&str, String)],
    restrictions: impl Iterator<Item = (&'m Element<'m, Property>, Allowed)>,
) -> Vec<Node> {
    let restrictions =
        restrictions.map(|(property, allowed)| (property.selector(), allowed)).collect();
    let mut reflector = Reflector {
        model,
        restrictions,
        nodes: Vec::new(),
        schemas: HashMap::new(),
        pending: VecDeque::new(),
    };
    let root = reflector.interface(interface, "");
    for (member, value) in settings {
        let term =
            model[interface].meta.extension_id(member).unwrap_or_else(|| (*member).to_owned());
        reflector.annotate(root, &term, Value::String(value.clone()));
    }
    // A queue, since a model may chain any number of schemas.
    while let Some((node, kind)) = reflector.pending.pop_front() {
        reflector.fill_schema(node, kind);
    }
    reflector.nodes
}

struct Reflector<'m> {
    model: &'m Model,
    restrictions: HashMap<String, Allowed>,
    nodes: Vec<Node>,
    schemas: HashMap<Schema, usize>,
    pending: VecDeque<(usize, &'m ComplexKind)>,
}

impl<'m> Reflector<'m> {
    /// Adds the element `own`, which inherits from `farther` in that order.
    fn add(&mut self, kind: &'static str, own: &Meta, farther: &[&Meta]) -> usize {
        let chain = || [own].into_iter().chain(farther.iter().copied());
        let texts = |pick: fn(&Meta) -> &Localized| {
            let nearest = chain().map(pick).find(|texts| texts.english().is_some());
            nearest
                .into_iter()
                .flat_map(Localized::iter)
                .map(|(language, text)| (language.to_owned(), text.to_owned()))
                .collect()
        };
        let annotations = chain().flat_map(|meta| {
            // What these say holds only for the Interface that is bound, unless an option overrides it.
            meta.extensions
                .iter()
                .filter(|member| !meta.has("Mqtt") || !MQTT_MEMBERS.contains(&&*member.name.value))
                .map(|member| {
                    let term = meta
                        .extension_id(&member.name)
                        .unwrap_or_else(|| member.name.value.clone());
                    // A unit may be written as a DTMI, but is asked for by its term.
                    let unit = meta.unit.as_ref().filter(|_| member.name.value == "unit");
                    Annotation {
                        term,
                        value: unit.map_or_else(
                            || (&member.value).into(),
                            |unit| Value::String(unit.value.clone()),
                        ),
                    }
                })
        });
        let id = own.id.as_ref().map(|id| id.value.clone());
        self.nodes.push(Node {
            kind,
            name: own
                .name
                .as_ref()
                .map(|name| &*name.value)
                .or(id.as_deref().map(last_segment))
                .unwrap_or_default()
                .to_owned(),
            id,
            display_name: texts(|meta| &meta.display_name),
            description: texts(|meta| &meta.description),
            comment: own.comment.clone(),
            co_types: own.co_types.iter().map(|co_type| co_type.name.clone()).collect(),
            annotations: annotations.collect(),
            ..Node::default()
        });
        self.nodes.len() - 1
    }

    /// `interface` and its bases, nearest first.
    fn ancestry(&self, interface: InterfaceId) -> Vec<&'m Meta> {
        let mut ids = vec![interface];
        let mut next = 0;
        while let Some(&id) = ids.get(next) {
            for base in &self.model[id].extends {
                if !ids.contains(&base.value) {
                    ids.push(base.value);
                }
            }
            next += 1;
        }
        ids.into_iter().map(|id| &self.model[id].meta).collect()
    }

    /// `prefix` is what selectors have before the names of its contents.
    fn interface(&mut self, interface: InterfaceId, prefix: &str) -> usize {
        let ancestry = self.ancestry(interface);
        let node = self.add("Interface", ancestry[0], &ancestry[1..]);
        self.adopt_contents(node, &self.model.all_contents(interface), prefix);
        let schemas =
            self.model.lineage(interface).into_iter().flat_map(|id| &self.model[id].schemas);
        self.nodes[node].schemas = schemas.map(|&id| self.schema(Schema::Complex(id))).collect();
        node
    }

    fn adopt_contents(&mut self, parent: usize, contents: &[ContentId], prefix: &str) {
        let children = contents
            .iter()
            .map(|&content| (self.content(content, prefix), &self.model[content].meta))
            .collect();
        self.adopt(parent, children);
    }

    fn content(&mut self, content: ContentId, prefix: &str) -> usize {
        let meta = &self.model[content].meta;
        let inner_prefix = format!("{prefix}{}::", meta.name());
        match &self.model[content].kind {
            ContentKind::Property(property) => {
                let value = Roles::of(self.model, property.schema.value, "PropertyResult")
                    .and_then(|roles| roles.field("PropertyValue"));
                let node = self.holder("Property", meta, property.schema, value);
                let is_fragmented = value.map_or(meta, |field| &field.meta).has("Fragmented");
                let allowed = self
                    .restrictions
                    .get(&format!("{prefix}{}", meta.name()))
                    .copied()
                    .unwrap_or_default();
                let writes = [
                    ("writable", true),
                    ("insertable", is_fragmented && allowed.insert),
                    ("updatable", allowed.update),
                    ("deletable", is_fragmented && allowed.delete),
                ];
                let writes = writes
                    .into_iter()
                    .filter_map(|(name, holds)| (property.writable && holds).then_some(name));
                self.nodes[node].capabilities = ["readable"].into_iter().chain(writes).collect();
                node
            }
            ContentKind::Telemetry(telemetry) => {
                self.holder("Telemetry", meta, telemetry.schema, None)
            }
            ContentKind::Command(command) => {
                let node = self.add("Command", meta, &[]);
                for (kind, payload) in
                    [("Request", &command.request), ("Response", &command.response)]
                {
                    let Some(payload) = payload else { continue };
                    let value = Roles::of(self.model, payload.schema.value, "Result")
                        .and_then(|roles| roles.field("NormalResult"));
                    let child = self.holder(kind, &payload.meta, payload.schema, value);
                    self.annotate(child, "nullable", Value::Boolean(payload.nullable));
                    self.nodes[node].children.push(child);
                }
                node
            }
            ContentKind::Component(component) => {
                let node = self.add("Component", meta, &self.ancestry(component.interface.value));
                self.nodes[node].schema =
                    Some(self.interface(component.interface.value, &inner_prefix));
                node
            }
            ContentKind::Relationship(relationship) => {
                let node = self.add("Relationship", meta, &[]);
                let target = relationship
                    .target
                    .as_ref()
                    .map(|target| ("target", Value::String(target.value.clone())));
                let bounds = [
                    ("minMultiplicity", relationship.min_multiplicity),
                    ("maxMultiplicity", relationship.max_multiplicity),
                ];
                let bounds = bounds
                    .into_iter()
                    .filter_map(|(term, bound)| Some((term, Value::Integer(bound?.into()))));
                for (term, value) in target.into_iter().chain(bounds) {
                    self.annotate(node, term, value);
                }
                self.nodes[node].capabilities.extend(relationship.writable.then_some("writable"));
                self.adopt_contents(node, &relationship.properties, &inner_prefix);
                node
            }
        }
    }

    /// Adds an element that has a schema, and inherits from it and from the Field that has its `value`.
    fn holder(
        &mut self,
        kind: &'static str,
        meta: &Meta,
        schema: Spanned<Schema>,
        value: Option<&'m Field>,
    ) -> usize {
        let meta_of = |schema: Spanned<Schema>| match schema.value {
            Schema::Complex(id) => Some(&self.model[id].meta),
            Schema::Primitive(_) => None,
        };
        let farther = [
            meta_of(schema),
            value.map(|field| &field.meta),
            value.and_then(|field| meta_of(field.schema)),
        ];
        let node = self.add(kind, meta, &farther.into_iter().flatten().collect::<Vec<_>>());
        self.nodes[node].schema = Some(self.schema(schema.value));
        node
    }

    fn annotate(&mut self, node: usize, term: &str, value: Value) {
        self.nodes[node].annotations.insert(0, Annotation { term: term.to_owned(), value });
    }

    /// Makes `children` those of `parent`, and ties each `ValueAnnotation` to its sibling.
    fn adopt(&mut self, parent: usize, children: Vec<(usize, &Meta)>) {
        for &(annotation, meta) in &children {
            let text = |member| meta.extension(member).and_then(Json::as_str);
            let Some(annotated) = text("annotates").filter(|_| meta.has("ValueAnnotation")) else {
                continue;
            };
            let Some(&(target, target_meta)) =
                children.iter().find(|(_, sibling)| sibling.name() == annotated)
            else {
                continue;
            };
            self.nodes[target].annotations.push(Annotation {
                term: meta.name().to_owned(),
                value: Value::Element(annotation),
            });
            if let Some(overridden) = text("overrides").filter(|_| meta.has("Override")) {
                let term =
                    target_meta.extension_id(overridden).unwrap_or_else(|| overridden.to_owned());
                self.annotate(target, &term, Value::Element(annotation));
            }
        }
        self.nodes[parent].children = children.into_iter().map(|(child, _)| child).collect();
    }

    fn schema(&mut self, schema: Schema) -> usize {
        if let Some(&node) = self.schemas.get(&schema) {
            return node;
        }
        let node = match schema {
            Schema::Primitive(primitive) => {
                self.nodes.push(Node {
                    kind: "Primitive",
                    name: primitive.term().to_owned(),
                    ..Node::default()
                });
                self.nodes.len() - 1
            }
            Schema::Complex(id) => {
                let node = self.add("", &self.model[id].meta, &[]);
                self.pending.push_back((node, &self.model[id].kind));
                node
            }
        };
        self.schemas.insert(schema, node);
        node
    }

    fn fill_schema(&mut self, node: usize, kind: &'m ComplexKind) {
        let mut field = |kind, field: &'m Field| {
            (self.holder(kind, &field.meta, field.schema, None), &field.meta)
        };
        let (name, children, schema) = match kind {
            ComplexKind::Object(object) => {
                ("Object", object.fields.iter().map(|it| field("Field", it)).collect(), None)
            }
            ComplexKind::Map(map) => (
                "Map",
                vec![field("MapKey", &map.key), field("MapValue", &map.value)],
                Some(map.value.schema.value),
            ),
            ComplexKind::Array(array) => ("Array", Vec::new(), Some(array.element.value)),
            ComplexKind::Enum(body) => {
                let values = body.values.iter().map(|value| {
                    let child = self.add("EnumValue", &value.meta, &[]);
                    let literal = match &value.value.value {
                        EnumLiteral::Integer(number) => Value::Integer((*number).into()),
                        EnumLiteral::String(text) => Value::String(text.clone()),
                    };
                    self.annotate(child, "enumValue", literal);
                    (child, &value.meta)
                });
                let raw = if body.kind == EnumKind::Integer {
                    Primitive::Integer
                } else {
                    Primitive::String
                };
                ("Enum", values.collect(), Some(Schema::Primitive(raw)))
            }
        };
        self.adopt(node, children);
        self.nodes[node].kind = name;
        self.nodes[node].schema = schema.map(|schema| self.schema(schema));
    }
}
