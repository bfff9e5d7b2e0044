//! An Interface's contents, with inherited ones and those of its Components in one list.

use dtdl_model::{
    Command, ComplexKind, Content, ContentKind, Diagnostic, Field, InterfaceId, Meta, Model,
    Property, Schema, Spanned, Telemetry,
};

use super::Shape;
use crate::codes;
use crate::report::Report;

/// Components multiply contents, so a small file could ask for gigabytes of code.
const MAX_CONTENTS: usize = 5000;

/// A Property, Command or Telemetry.
#[derive(Debug)]
pub struct Element<'m, T> {
    /// Its name, documentation and co-types.
    pub meta: &'m Meta,
    /// What it is.
    pub item: &'m T,
    /// The Component that it belongs to.
    pub component: Option<&'m Meta>,
}

impl<T> Clone for Element<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Element<'_, T> {}

impl<T> Element<'_, T> {
    fn joined(&self, separator: &str) -> String {
        match self.component {
            Some(component) => format!("{}{separator}{}", component.name(), self.meta.name()),
            None => self.meta.name().to_owned(),
        }
    }

    /// Its name in topics.
    #[must_use]
    pub fn topic_name(&self) -> String {
        self.joined(".")
    }

    /// Its name in options.
    pub(crate) fn selector(&self) -> String {
        self.joined("::")
    }
}

/// What an Interface has that travels.
#[derive(Debug, Default)]
pub struct Contents<'m> {
    /// Its Properties.
    pub properties: Vec<Element<'m, Property>>,
    /// Its Commands.
    pub commands: Vec<Element<'m, Command>>,
    /// Its Telemetries.
    pub telemetries: Vec<Element<'m, Telemetry>>,
    /// How many were met, Components and Relationships included.
    pub(super) count: usize,
}

impl<'m> Contents<'m> {
    /// The contents, or none if there are more than can be compiled.
    pub(crate) fn new(model: &'m Model, interface: InterfaceId, report: &mut Report) -> Self {
        let mut contents = Self::default();
        contents.gather(model, interface, None);
        contents.limited(model, interface, report)
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.count > MAX_CONTENTS
    }

    /// These contents of `interface`, or none if there are more than can be compiled.
    pub(crate) fn limited(
        self,
        model: &Model,
        interface: InterfaceId,
        report: &mut Report,
    ) -> Self {
        if !self.is_too_large() {
            return self;
        }
        let message = format!(
            "the Interface has more than {MAX_CONTENTS} contents, with those of its Components"
        );
        let help = "bind its Components or bases one by one, with the option `id`";
        report.model(
            Diagnostic::new(codes::TOO_LARGE, message).at(model[interface].meta.head()).help(help),
        );
        Self::default()
    }

    fn gather(&mut self, model: &'m Model, interface: InterfaceId, component: Option<&'m Meta>) {
        for content in model.all_contents(interface) {
            self.count += 1;
            if self.is_too_large() {
                return;
            }
            match &model[content].kind {
                // The language does not let Components nest.
                ContentKind::Component(item) if component.is_none() => {
                    self.gather(model, item.interface.value, Some(&model[content].meta));
                }
                _ => self.push(&model[content], component),
            }
        }
    }

    /// Adds `content` if it is a Property, Command or Telemetry.
    pub(crate) fn push(&mut self, content: &'m Content, component: Option<&'m Meta>) {
        let meta = &content.meta;
        match &content.kind {
            ContentKind::Property(item) => {
                self.properties.push(Element { meta, item, component });
            }
            ContentKind::Command(item) => {
                self.commands.push(Element { meta, item, component });
            }
            ContentKind::Telemetry(item) => {
                self.telemetries.push(Element { meta, item, component });
            }
            ContentKind::Component(_) | ContentKind::Relationship(_) => {}
        }
    }
}

/// An Object whose Fields play roles on the wire: a Result, a `PropertyResult` or an Error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Roles<'m> {
    meta: &'m Meta,
    pub(crate) fields: &'m [Field],
}

impl<'m> Roles<'m> {
    /// The roles of `schema`, if it is an Object with `co_type`.
    pub(crate) fn of(model: &'m Model, schema: Schema, co_type: &str) -> Option<Self> {
        let Schema::Complex(id) = schema else {
            return None;
        };
        let meta = &model[id].meta;
        match &model[id].kind {
            ComplexKind::Object(object) if meta.has(co_type) => {
                Some(Self { meta, fields: &object.fields })
            }
            _ => None,
        }
    }

    pub(crate) fn field(self, role: &str) -> Option<&'m Field> {
        self.fields.iter().find(|field| field.meta.has(role))
    }

    /// Reports the Object with `co_type` unless a Field of its own plays `role`, its value.
    pub(crate) fn require(self, co_type: &str, role: &str, report: &mut Report) {
        let Some(value) = self.field(role) else {
            let span = self.meta.co_type(co_type).map_or(self.meta.head(), |co_type| co_type.span);
            let fault = Diagnostic::new(
                codes::MISSING_VALUE_FIELD,
                format!("this {co_type} has no {role} Field"),
            );
            return report.model(
                fault.at(span).help(format!("add a Field with \"@type\": [\"Field\", \"{role}\"]")),
            );
        };
        let error_roles = ["ReadError", "WriteError", "ErrorResult", "ErrorCode", "ErrorInfo"];
        if let Some(other) = error_roles.into_iter().find_map(|role| value.meta.co_type(role)) {
            let fault = Diagnostic::new(
                codes::VALUE_IS_ERROR,
                format!("one Field is both {role} and {}", other.name),
            );
            report.model(
                fault
                    .at(other.span)
                    .help("give each its own Field, so that a peer can tell success from failure"),
            );
        }
    }
}

/// What holds the value of a Property or a response: the element itself, or a Field in its stead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carrier<'m> {
    pub(crate) meta: &'m Meta,
    pub(crate) schema: Spanned<Schema>,
    pub(crate) roles: Option<Roles<'m>>,
}

impl<'m> Carrier<'m> {
    pub(crate) fn of_property(model: &'m Model, property: &Element<'m, Property>) -> Self {
        Self::new(
            property.meta,
            property.item.schema,
            Roles::of(model, property.item.schema.value, "PropertyResult"),
            "PropertyValue",
        )
    }

    pub(crate) fn of_response(model: &'m Model, response: &'m dtdl_model::Payload) -> Self {
        Self::new(
            &response.meta,
            response.schema,
            Roles::of(model, response.schema.value, "Result"),
            "NormalResult",
        )
    }

    fn new(
        meta: &'m Meta,
        schema: Spanned<Schema>,
        roles: Option<Roles<'m>>,
        value_role: &str,
    ) -> Self {
        match roles.and_then(|roles| roles.field(value_role)) {
            Some(field) => Self { meta: &field.meta, schema: field.schema, roles },
            None => Self { meta, schema, roles },
        }
    }

    pub(super) fn shape(self) -> Shape<'m> {
        Shape::Value { holder: self.meta, schema: self.schema }
    }

    /// The sibling Field that plays `role`.
    pub(crate) fn sibling(self, role: &str) -> Option<&'m Field> {
        self.roles?.field(role)
    }
}
