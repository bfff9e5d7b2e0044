//! The rules of co-types about an element's schema and an Object's Fields.

use crate::diagnostic::code;
use crate::diagnostic::prose::{a, either, quote};
use crate::graph::{Element, Graph, Value};
use crate::language::extension::{Applied, Rule, Shape};
use crate::language::{Class, standard};
use crate::{Diagnostic, Primitive, Spanned};

pub(super) fn check(graph: &Graph, faults: &mut Vec<Diagnostic>) {
    for element in &graph.elements {
        for (applied, rule) in rules(element) {
            match rule {
                Rule::Schema(shapes) => {
                    faults.extend(check_schema(graph, element, applied, shapes));
                }
                Rule::Fields(roles) => {
                    let fields = element.children("fields");
                    faults.extend(
                        fields.filter_map(|field| {
                            check_has_role(&graph[field.value], applied, roles)
                        }),
                    );
                }
                _ => {}
            }
        }
        if element.class == Class::Object {
            check_roles(graph, element, faults);
        }
    }
}

fn rules(element: &Element) -> impl Iterator<Item = (Spanned<Applied>, &'static Rule)> {
    let co_types = element.co_types.applied.iter();
    co_types.flat_map(|&applied| applied.adjunct.rules.iter().map(move |rule| (applied, rule)))
}

/// Whether `element` has the co-type `name` of the extension version that defines `asker`. One
/// with a faulty co-type gets the benefit of the doubt.
fn has(element: &Element, name: &str, asker: Applied) -> bool {
    element.co_types.faulty
        || element.co_type(name).is_some_and(|it| it.edition.version == asker.edition.version)
}

fn check_schema(
    graph: &Graph,
    element: &Element,
    applied: Spanned<Applied>,
    shapes: &[Shape],
) -> Option<Diagnostic> {
    let schema = element.value("schema")?;
    let complex = match schema.value {
        Value::Element(id) => Some(&graph[id]),
        _ => None,
    };
    let fits = |shape: &Shape| match (shape, &schema.value, complex) {
        (Shape::Numeric, &Value::Primitive(primitive), _) => standard::is_numeric(primitive),
        (Shape::String, Value::Primitive(Primitive::String), _) => true,
        (Shape::Class(class), _, Some(complex)) => complex.class == *class,
        (Shape::CoTyped(name), _, Some(complex)) => has(complex, name, applied.value),
        (Shape::Standard(term), _, Some(Element { id: Some(id), .. })) => {
            standard::schema_id(term, 2, &[applied.edition]).as_ref() == Some(&id.value)
        }
        _ => false,
    };
    if shapes.iter().any(fits) {
        return None;
    }
    let name = applied.name();
    let expected = either(shapes.iter().map(|shape| match shape {
        Shape::Numeric => "numeric".to_owned(),
        Shape::String => quote("string"),
        Shape::Class(class) => a(class.name()),
        Shape::CoTyped(name) => format!("an Object co-typed {name}"),
        Shape::Standard(term) => quote(term),
    }));
    let fault = Diagnostic::new(
        code::UNSUITABLE_SCHEMA,
        format!("{name} needs a schema that is {expected}"),
    );

    // The co-type may belong one level down, as Fragmented does in a PropertyResult.
    let mut fields = complex.into_iter().flat_map(|complex| complex.children("fields"));
    let host = applied
        .adjunct
        .or_beside
        .and_then(|host| fields.find_map(|field| graph[field.value].co_type(host)));
    Some(match host {
        Some(host) => fault
            .at(applied.span)
            .label(host.span, "the value is in this Field")
            .help(format!("move \"{name}\" to the {} Field", host.name())),
        None => fault
            .at(complex
                .filter(|it| it.span == schema.span)
                .map_or(schema.span, |it| it.span.opening()))
            .label(applied.span, "the co-type")
            .help(format!("change the schema, or remove \"{name}\"")),
    })
}

fn check_has_role(
    field: &Element,
    applied: Spanned<Applied>,
    roles: &[&str],
) -> Option<Diagnostic> {
    if roles.iter().any(|role| has(field, role, applied.value)) {
        return None;
    }
    let defined = roles.iter().filter(|role| applied.edition.co_type(role).is_some());
    Some(
        Diagnostic::new(
            code::FIELD_ROLE,
            format!("every Field of {} needs a role", a(applied.name())),
        )
        .at(field.head())
        .label(applied.span, "the Object's co-type")
        .help(format!("co-type it {}, or remove it", either(defined))),
    )
}

fn check_roles(graph: &Graph, object: &Element, faults: &mut Vec<Diagnostic>) {
    let fields = || object.children("fields").map(|field| &graph[field.value]);
    let mut taken: Vec<Spanned<Applied>> = Vec::new();
    for (applied, rule) in fields().flat_map(rules) {
        let name = applied.name();
        let fault = |message| Diagnostic::new(code::FIELD_ROLE, message).at(applied.span);
        let first = taken.iter().find(|other| other.name() == name && other.span != applied.span);
        match (rule, first) {
            (Rule::RoleIn(hosts), _)
                if !hosts.iter().any(|host| has(object, host, applied.value)) =>
            {
                faults.push(
                    fault(format!("{name} belongs in an Object co-typed {}", either(*hosts)))
                        .label(object.head(), "this Object is not")
                        .help(format!("co-type the Object, or remove \"{name}\"")),
                );
            }
            (Rule::RoleIn(_), Some(first)) => faults.push(
                fault(format!("an Object can have only one {name} Field"))
                    .label(first.span, "the first one")
                    .help("keep one of them"),
            ),
            (Rule::RoleIn(_), None) => taken.push(applied),
            (Rule::Beside(other), None)
                if !fields().any(|field| has(field, other, applied.value)) =>
            {
                faults.push(
                    fault(format!("{name} needs {} Field beside it", a(other)))
                        .help(format!("add one, or remove \"{name}\"")),
                );
            }
            _ => {}
        }
    }
}
