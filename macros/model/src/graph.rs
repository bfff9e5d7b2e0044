//! A model between reading and validation: elements of any class, with their members' values.

use std::collections::{HashMap, HashSet};
use std::ops::{Index, IndexMut};

use crate::language::Class;
use crate::language::extension::Applied;
use crate::language::limits::Limits;
use crate::language::member::MemberRule;
use crate::{CoType, Json, Localized, Member, Primitive, Span, Spanned};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ElementId(pub(crate) usize);

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) elements: Vec<Element>,
    pub(crate) by_id: HashMap<String, ElementId>,
    /// Ids in text that was too faulty to read. A reference to one is no further fault.
    pub(crate) unreadable: HashSet<String>,
}

/// Why an element is in the model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Root,
    Dependency,
    BuiltIn,
}

pub(crate) struct Element {
    pub(crate) class: Class,
    pub(crate) version: u8,
    pub(crate) limits: &'static Limits,
    pub(crate) origin: Origin,
    pub(crate) id: Option<Spanned<String>>,
    pub(crate) span: Span,
    /// The value of its own `@context`.
    pub(crate) context: Option<Span>,
    /// The element in whose text it is written.
    pub(crate) parent: Option<ElementId>,
    /// How many elements it is written in.
    pub(crate) nesting: usize,
    /// The nearest Interface in whose text it is written, or itself.
    pub(crate) partition: ElementId,
    pub(crate) co_types: CoTypes,
    /// The members that its class and co-types define, without their faulty values.
    pub(crate) slots: Vec<Slot>,
    pub(crate) undefined_members: Vec<Member>,
}

#[derive(Default)]
pub(crate) struct CoTypes {
    /// All of them, in written order.
    pub(crate) written: Vec<CoType>,
    /// The defined ones that suit the element.
    pub(crate) applied: Vec<Spanned<Applied>>,
    /// Whether one was refused. What it would have allowed or provided is then not held against
    /// the model as well.
    pub(crate) faulty: bool,
}

pub(crate) struct Slot {
    pub(crate) rule: &'static MemberRule,
    /// The co-type that defines the member, if the class does not.
    pub(crate) owner: Option<Applied>,
    pub(crate) name_span: Span,
    pub(crate) values: Vec<Spanned<Value>>,
}

pub(crate) enum Value {
    /// A value outside any value object, with terms in place of the language's own DTMIs.
    Literal(Json),
    Localized(Localized),
    Primitive(Primitive),
    Element(ElementId),
    /// An id that is not resolved yet.
    Reference(String),
}

impl Graph {
    pub(crate) fn ids(&self) -> impl Iterator<Item = ElementId> + use<> {
        (0..self.elements.len()).map(ElementId)
    }

    /// Notes every id in `json` as unreadable.
    pub(crate) fn give_up_on(&mut self, json: &Json) {
        json.visit_ids(&mut |id| {
            self.unreadable.insert(id.to_owned());
        });
    }
}

impl Index<ElementId> for Graph {
    type Output = Element;

    fn index(&self, id: ElementId) -> &Element {
        &self.elements[id.0]
    }
}

impl IndexMut<ElementId> for Graph {
    fn index_mut(&mut self, id: ElementId) -> &mut Element {
        &mut self.elements[id.0]
    }
}

impl Element {
    pub(crate) fn slot(&self, name: &str) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.rule.name == name)
    }

    pub(crate) fn value(&self, name: &str) -> Option<&Spanned<Value>> {
        self.slot(name)?.values.first()
    }

    pub(crate) fn literal(&self, name: &str) -> Option<&Json> {
        self.slot(name)?.literal()
    }

    pub(crate) fn text(&self, name: &str) -> Option<Spanned<&str>> {
        let json = self.literal(name)?;
        Some(json.span.holds(json.as_str()?))
    }

    pub(crate) fn is_true(&self, name: &str) -> bool {
        self.literal(name).is_some_and(|json| json.kind == crate::JsonKind::Bool(true))
    }

    /// The elements that the member `name` holds or refers to.
    pub(crate) fn children(
        &self,
        name: &str,
    ) -> impl Iterator<Item = Spanned<ElementId>> + use<'_> {
        self.slot(name).into_iter().flat_map(Slot::elements)
    }

    pub(crate) fn co_type(&self, name: &str) -> Option<Spanned<Applied>> {
        self.co_types.applied.iter().find(|applied| applied.name() == name).copied()
    }

    /// The shortest span that identifies the element.
    pub(crate) fn head(&self) -> Span {
        let name = self.text("name").map(|name| name.span);
        name.or(self.id.as_ref().map(|id| id.span)).unwrap_or(self.span.opening())
    }
}

impl Slot {
    pub(crate) fn literal(&self) -> Option<&Json> {
        match &self.values.first()?.value {
            Value::Literal(json) => Some(json),
            _ => None,
        }
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = Spanned<ElementId>> {
        self.values.iter().filter_map(|value| match value.value {
            Value::Element(id) => Some(value.span.holds(id)),
            _ => None,
        })
    }
}
