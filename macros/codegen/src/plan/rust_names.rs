//! The Rust names of a plan by model element, for comparing two versions of a model.

use std::collections::HashMap;

use dtdl_model::ComplexId;

use super::Plan;
use super::contents::Element;
use super::definition::{Definition, Form};

/// What generated code calls the elements of an Interface.
#[derive(Debug)]
pub struct RustNames {
    /// The module.
    pub module: String,
    /// The stem of each Property's field and methods, in the order of the wire's contents.
    pub properties: Vec<String>,
    /// The same for each Command.
    pub commands: Vec<String>,
    /// The same for each Telemetry.
    pub telemetries: Vec<String>,
    /// The schemas for which a type is generated.
    pub types: HashMap<ComplexId, TypeNames>,
}

/// What generated code calls one schema.
#[derive(Debug)]
pub struct TypeNames {
    /// The type.
    pub name: String,
    /// Its fields or variants, in the model's order.
    pub members: Vec<String>,
}

impl RustNames {
    pub(crate) fn new(plan: &Plan<'_>) -> Self {
        fn stems<T>(elements: &[Element<'_, T>]) -> Vec<String> {
            elements.iter().map(|element| element.stem.clone()).collect()
        }
        Self {
            module: plan.module.to_string(),
            properties: stems(&plan.contents.properties),
            commands: stems(&plan.contents.commands),
            telemetries: stems(&plan.contents.telemetries),
            types: plan.schemas.iter().map(|(&id, it)| (id, TypeNames::new(it))).collect(),
        }
    }
}

impl TypeNames {
    fn new(definition: &Definition) -> Self {
        let members = match &definition.form {
            Form::Struct(body) => body.fields.iter().map(|it| it.name.to_string()).collect(),
            Form::Enum(body) => body.variants.iter().map(|it| it.name.to_string()).collect(),
            Form::Choice(_) | Form::Alias(_) | Form::Newtype(_) => Vec::new(),
        };
        Self { name: definition.name.to_string(), members }
    }
}
