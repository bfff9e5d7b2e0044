//! Turns JSON into elements of the [`Graph`], checking all that one element alone can show.

mod context;
mod literal;
mod localized;
mod members;
mod reference;
mod types;
mod unknown;

use std::borrow::Cow;

use context::Context;

use crate::diagnostic::code;
use crate::diagnostic::prose::{a, quote};
use crate::graph::{Element, ElementId, Graph, Origin};
use crate::language::Class;
use crate::language::member::{Form, Target};
use crate::language::syntax::check_dtmi;
use crate::{Diagnostic, Json, Spanned, UndefinedExtensions, UnknownMembers};

/// How deep elements may be written in each other. The language's own limits stop short of 80.
/// Reading one takes much more stack than parsing it, and an editor gives a macro only 2 MiB.
const MAX_NESTING: usize = 96;

pub(crate) struct Reader<'a> {
    pub(crate) graph: &'a mut Graph,
    pub(crate) faults: &'a mut Vec<Diagnostic>,
    pub(crate) undefined_extensions: Option<UndefinedExtensions>,
    pub(crate) unknown_members: UnknownMembers,
    pub(crate) origin: Origin,
}

/// Where an element is written.
#[derive(Clone, Copy)]
struct Place {
    target: &'static Target,
    /// The element and the member that hold it.
    holder: Option<(ElementId, &'static str)>,
}

impl Place {
    fn describe(self) -> String {
        match self.holder {
            Some((_, member)) => format!("an element in \"{member}\""),
            None => "a top-level element".to_owned(),
        }
    }
}

impl Reader<'_> {
    /// Reads the root object of a document, or one item of its root array.
    pub(crate) fn top_level(&mut self, json: &Json) {
        let target =
            if self.origin == Origin::BuiltIn { Class::BUILT_IN } else { Class::TOP_LEVEL };
        if json.has_keyword() {
            self.element(json, Place { target, holder: None }, None);
        } else {
            let found = if json.is_object() {
                "an object without them".to_owned()
            } else {
                json.describe()
            };
            self.faults.push(
                Diagnostic::new(code::NOT_DTDL, "this JSON is not a DTDL model")
                    .at(json.head())
                    .help(format!(
                        "expected an Interface with \"@context\", \"@id\" and \"@type\", \
                         found {found}"
                    )),
            );
        }
    }

    fn element(&mut self, json: &Json, place: Place, outer: Option<&Context>) -> Option<ElementId> {
        let read = self.try_element(json, place, outer);
        if read.is_none() {
            self.graph.give_up_on(json);
        }
        read
    }

    fn try_element(
        &mut self,
        json: &Json,
        place: Place,
        outer: Option<&Context>,
    ) -> Option<ElementId> {
        let parent = place.holder.map(|(parent, _)| parent);
        let nesting = parent.map_or(0, |parent| self.graph[parent].nesting + 1);
        if nesting == MAX_NESTING {
            let message = format!("elements are nested more than {MAX_NESTING} deep");
            let fault = Diagnostic::new(code::TOO_DEEP, message).at(json.head());
            return self.refuse(fault.help("flatten the elements around this one"));
        }
        let context = match (json.get("@context"), outer) {
            (Some(written), _) => Cow::Owned(self.context(written, outer)?),
            (None, Some(outer)) => Cow::Borrowed(outer),
            (None, None) => return self.refuse(context::missing(json.head())),
        };
        if let Some(graph) = json.members().iter().find(|member| member.name.value == "@graph") {
            return self.refuse(
                Diagnostic::new(code::KEYWORD, "DTDL has no \"@graph\"")
                    .at(graph.name.span)
                    .help("put several Interfaces in a JSON array, each with its own \"@context\""),
            );
        }
        let (class, co_types) = self.types(json, place, &context)?;

        let this = ElementId(self.graph.elements.len());
        let enclosing = parent.filter(|_| class != Class::Interface);
        let id = self.id(json, class, place, &context);
        self.graph.elements.push(Element {
            class,
            version: context.version,
            limits: context.limits,
            origin: self.origin,
            id,
            span: json.span,
            context: json.get("@context").map(|written| written.span),
            parent,
            nesting,
            partition: enclosing.map_or(this, |parent| self.graph[parent].partition),
            co_types,
            slots: Vec::new(),
            undefined_members: Vec::new(),
        });
        self.register(this);
        self.members(this, json, &context);
        Some(this)
    }

    /// The element's `@id`. A faulty one is kept, so that references to it still resolve.
    fn id(
        &mut self,
        element: &Json,
        class: Class,
        place: Place,
        context: &Context,
    ) -> Option<Spanned<String>> {
        let Some(json) = element.get("@id") else {
            if class != Class::Interface && place.target.form != Form::Identified {
                return None;
            }
            let what = if class == Class::Interface { a(class.name()) } else { place.describe() };
            return self.refuse(
                Diagnostic::new(code::MISSING_ID, format!("{what} needs an \"@id\""))
                    .at(element.head())
                    .help("add one, such as \"@id\": \"dtmi:com:example:Oven;1\""),
            );
        };
        let Some(id) = json.as_str() else {
            return self.refuse(
                Diagnostic::new(
                    code::INVALID_ID,
                    format!("\"@id\" must be a string, not {}", json.describe()),
                )
                .at(json.head())
                .help("write it like \"dtmi:com:example:Oven;1\""),
            );
        };
        let limits = context.limits;
        let longest = if class == Class::Interface { limits.interface_id } else { limits.id };
        let reserved = context.reserved_prefixes().find(|prefix| id.starts_with(prefix));
        if self.dtmi(json.span.holds(id), longest, context).is_some()
            && self.origin != Origin::BuiltIn
            && let Some(prefix) = reserved
        {
            self.faults.push(
                Diagnostic::new(
                    code::RESERVED_ID,
                    format!("ids that start with \"{prefix}\" are reserved"),
                )
                .at(json.span)
                .help("use a prefix of your own, such as \"dtmi:com:example:\""),
            );
        }
        Some(json.span.holds(id.to_owned()))
    }

    fn dtmi(&mut self, id: Spanned<&str>, longest: usize, context: &Context) -> Option<()> {
        if let Err(help) = check_dtmi(id.value, context.version) {
            let message = format!("{} is not a valid DTMI", quote(id.value));
            return self.refuse(Diagnostic::new(code::INVALID_ID, message).at(id.span).help(help));
        }
        self.length("the id", id, longest)
    }

    /// Lengths are in UTF-16 units, as other DTDL tools count them.
    fn length(&mut self, what: &str, text: Spanned<&str>, longest: usize) -> Option<()> {
        let length = if text.len() > longest { text.encode_utf16().count() } else { 0 };
        if length > longest {
            return self.refuse(
                Diagnostic::new(code::TOO_LONG, format!("{what} is {length} characters long"))
                    .at(text.span)
                    .help(format!("shorten it to {longest} at most")),
            );
        }
        Some(())
    }

    fn register(&mut self, this: ElementId) {
        let Some(id) = self.graph[this].id.clone() else {
            return;
        };
        let first = *self.graph.by_id.entry(id.value.clone()).or_insert(this);
        if let Some(earlier) = self.graph[first].id.as_ref().filter(|_| first != this) {
            self.faults.push(
                Diagnostic::new(code::DUPLICATE_ID, format!("{} is defined twice", quote(&id)))
                    .at(id.span)
                    .label(earlier.span, "first defined here")
                    .help("change one id, or replace one definition with the id as a string"),
            );
        }
    }

    /// Reports `fault`, and gives no value.
    fn refuse<T>(&mut self, fault: Diagnostic) -> Option<T> {
        self.faults.push(fault);
        None
    }
}
