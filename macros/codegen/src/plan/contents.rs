//! An Interface's contents, with inherited ones and those of its Components in one list.

use dtdl_model::{
    Command, ComplexKind, Content, ContentKind, Diagnostic, Field, InterfaceId, Meta, Model,
    Property, Schema, Spanned, Telemetry,
};

use super::names::{self, Case, Claim, Naming, Target};
use crate::codes;
use crate::report::Report;

/// Components multiply contents, so a small file could ask for gigabytes of code.
const MAX_CONTENTS: usize = 5000;

/// A Property, Command or Telemetry.
#[derive(Debug)]
pub(crate) struct Element<'m, T> {
    pub(crate) meta: &'m Meta,
    pub(crate) item: &'m T,
    /// The Component that it belongs to.
    pub(crate) component: Option<&'m Meta>,
    /// Its name in snake case, unique among its kind and not yet escaped.
    pub(crate) stem: String,
}

impl<T> Element<'_, T> {
    fn joined(&self, separator: &str) -> String {
        match self.component {
            Some(component) => format!("{}{separator}{}", component.name(), self.meta.name()),
            None => self.meta.name().to_owned(),
        }
    }

    /// Its name in topics.
    pub(crate) fn topic_name(&self) -> String {
        self.joined(".")
    }

    /// Its name in options.
    pub(crate) fn selector(&self) -> String {
        self.joined("::")
    }
}

#[derive(Debug, Default)]
pub(crate) struct Contents<'m> {
    pub(crate) properties: Vec<Element<'m, Property>>,
    pub(crate) commands: Vec<Element<'m, Command>>,
    pub(crate) telemetries: Vec<Element<'m, Telemetry>>,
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

    pub(super) fn is_too_large(&self) -> bool {
        self.count > MAX_CONTENTS
    }

    /// These contents of `interface`, or none if there are more than can be compiled.
    pub(super) fn limited(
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
    pub(super) fn push(&mut self, content: &'m Content, component: Option<&'m Meta>) {
        let (meta, stem) = (&content.meta, String::new());
        match &content.kind {
            ContentKind::Property(item) => {
                self.properties.push(Element { meta, item, component, stem });
            }
            ContentKind::Command(item) => {
                self.commands.push(Element { meta, item, component, stem });
            }
            ContentKind::Telemetry(item) => {
                self.telemetries.push(Element { meta, item, component, stem });
            }
            ContentKind::Component(_) | ContentKind::Relationship(_) => {}
        }
    }

    /// Gives every element its stem.
    pub(crate) fn name(&mut self, naming: &mut Naming<'_>, report: &mut Report) {
        name(&mut self.properties, &[], naming, report);
        name(&mut self.commands, names::RESERVED_METHODS, naming, report);
        name(&mut self.telemetries, &[], naming, report);
    }
}

fn name<T>(
    elements: &mut [Element<'_, T>],
    reserved: &[&str],
    naming: &mut Naming<'_>,
    report: &mut Report,
) {
    let claim = |element: &Element<'_, T>| Claim {
        rank: element.component.is_some().into(),
        ..Claim::plain(Case::Snake.convert(&element.topic_name()))
    };
    let target = |element: &Element<'_, T>| Target::new(element.selector(), element.meta.head());
    let claims: Vec<_> = elements.iter().map(claim).collect();
    let targets: Vec<_> = elements.iter().map(target).collect();
    let granted = names::allocate(&claims, Case::Snake, &[]);
    let stems = naming.settle(granted, &targets, Case::Snake, reserved, report);
    for (element, stem) in elements.iter_mut().zip(stems) {
        element.stem = stem;
    }
}

/// A Result or a `PropertyResult`: an Object whose Fields play roles on the wire, and which has no
/// Rust type.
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

    /// The sibling Field that plays `role`.
    pub(crate) fn sibling(self, role: &str) -> Option<&'m Field> {
        self.roles?.field(role)
    }
}
