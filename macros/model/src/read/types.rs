//! `@type`: an element's class and co-types.

use super::{Context, Place, Reader};
use crate::diagnostic::code;
use crate::diagnostic::prose::{a, either, quote};
use crate::graph::CoTypes;
use crate::language::extension::{Applied, Edition, Rule};
use crate::language::member::Form;
use crate::language::syntax::check_dtmi;
use crate::language::{
    Class, core_term, is_abstract_class, is_abstract_co_type, is_reserved_in_v2, standard,
};
use crate::{CoType, Diagnostic, Json, Spanned, closest};

impl Reader<'_> {
    pub(super) fn types(
        &mut self,
        element: &Json,
        place: Place,
        context: &Context,
    ) -> Option<(Class, CoTypes)> {
        let Some(json) = element.get("@type") else {
            return Some((self.infer_class(element, place)?, CoTypes::default()));
        };
        let mut names = Vec::new();
        for item in json.items() {
            let Some(name) = item.as_str() else {
                let message = format!("\"@type\" holds strings, not {}", item.describe());
                let fault = Diagnostic::new(code::WRONG_VALUE, message).at(item.head());
                return self.refuse(fault.help(name_a_class(place)));
            };
            names.push(item.span.holds(name));
        }
        let class = self.take_class(json, &mut names, place, context)?;
        Some((class, self.co_types(&names, class, context)))
    }

    fn infer_class(&mut self, element: &Json, place: Place) -> Option<Class> {
        if let [only] = element.members()
            && only.name.value == "@id"
        {
            return self.refuse(
                Diagnostic::new(
                    code::ID_OBJECT,
                    "an object with only an \"@id\" is not a reference",
                )
                .at(element.head())
                .help("replace the object with the id as a string"),
            );
        }
        if place.target.form != Form::Inferred {
            let message = format!("{} needs a \"@type\"", place.describe());
            let fault = Diagnostic::new(code::MISSING_CLASS, message).at(element.head());
            self.faults.push(fault.help(name_a_class(place)));
        }
        sole_class(place)
    }

    /// Takes the class out of `names`, which leaves the co-types.
    fn take_class(
        &mut self,
        json: &Json,
        names: &mut Vec<Spanned<&str>>,
        place: Place,
        context: &Context,
    ) -> Option<Class> {
        let (version, allowed) = (context.version, place.target.classes);
        let class_of = |name: &str| {
            Class::named(core_term(name, "class", version)).filter(|class| allowed.contains(class))
        };
        if let Some(class) = names.iter().find_map(|name| class_of(name)) {
            names.retain(|name| class_of(name) != Some(class));
            return Some(class);
        }
        let expected = format!("{} must be {}", place.describe(), place.target.describe());
        if let Some(other) = names.iter().find(|name| is_class(name, version)) {
            let message = format!("{expected}, not {}", a(core_term(other, "class", version)));
            let help = match place.holder {
                Some(_) if place.target.primitives => {
                    "write a primitive schema as a string, such as \"double\", \
                     or use an Array, Enum, Map or Object"
                        .to_owned()
                }
                Some(_) => name_a_class(place),
                None => "move it into the \"contents\" or \"schemas\" of an Interface".to_owned(),
            };
            return self
                .refuse(Diagnostic::new(code::WRONG_CLASS, message).at(other.span).help(help));
        }
        // Go on with a misspelt class, to find the element's other faults.
        let terms = || allowed.iter().map(|class| class.name());
        let misspelt =
            names.iter().enumerate().find_map(|(at, name)| Some((at, closest(name, terms())?)));
        if let Some((position, meant)) = misspelt {
            let name = names.remove(position);
            self.faults.push(unknown_type(name).suggest(name.value, [meant]));
            return Class::named(meant);
        }
        let fault = Diagnostic::new(code::MISSING_CLASS, expected).at(json.span);
        self.refuse(fault.help(name_a_class(place)))
    }

    fn co_types(&mut self, names: &[Spanned<&str>], class: Class, context: &Context) -> CoTypes {
        let mut co_types = CoTypes::default();
        let faults_before = self.faults.len();
        let mut defined: Vec<Spanned<Applied>> = Vec::new();
        for &name in names {
            let found = context.editions().filter_map(|edition| edition.co_type(name.value));
            match found.min_by_key(|applied| !applied.suits(context.version)) {
                Some(applied) if defined.iter().any(|other| other.name() == applied.name()) => {}
                Some(applied) => {
                    defined.push(name.span.holds(applied));
                    co_types.written.push(CoType {
                        name: applied.name().to_owned(),
                        defined: true,
                        span: name.span,
                    });
                }
                None => {
                    self.faults.extend(check_undefined(name, class, context));
                    co_types.written.push(CoType {
                        name: name.value.to_owned(),
                        defined: false,
                        span: name.span,
                    });
                }
            }
        }
        for &applied in &defined {
            match misplaced(applied, class, &defined, context)
                .or_else(|| clash(applied, &co_types.applied))
            {
                Some(fault) => self.faults.push(fault),
                None => co_types.applied.push(applied),
            }
        }
        co_types.faulty = self.faults.len() > faults_before;
        for &applied in &co_types.applied {
            let rules = applied.adjunct.rules.iter();
            self.faults
                .extend(rules.filter_map(|rule| check_company(applied, rule, &co_types, context)));
        }
        co_types
    }
}

fn sole_class(place: Place) -> Option<Class> {
    match place.target.classes {
        [class] => Some(*class),
        _ => None,
    }
}

fn name_a_class(place: Place) -> String {
    let classes = place.target.classes.iter().map(|class| quote(class.name()));
    format!("name {} in \"@type\"", either(classes))
}

fn is_class(name: &str, version: u8) -> bool {
    let term = core_term(name, "class", version);
    Class::named(term).is_some_and(|class| class.exists_in(version))
        || is_abstract_class(term, version)
}

fn unknown_type(name: Spanned<&str>) -> Diagnostic {
    Diagnostic::new(code::UNKNOWN_TYPE, format!("unknown type {}", quote(name.value))).at(name.span)
}

/// The fault, if any, in a co-type that no active extension defines.
fn check_undefined(name: Spanned<&str>, class: Class, context: &Context) -> Option<Diagnostic> {
    let version = context.version;
    if is_class(name.value, version) {
        let message = format!(
            "{} cannot also be {}",
            a(class.name()),
            a(core_term(name.value, "class", version))
        );
        return Some(
            Diagnostic::new(code::WRONG_CLASS, message).at(name.span).help("keep one of them"),
        );
    }
    if is_abstract_co_type(core_term(name.value, "class", version), version) {
        return Some(
            Diagnostic::new(code::MISPLACED_CO_TYPE, format!("{} is abstract", quote(name.value)))
                .at(name.span)
                .help("use a specific co-type, such as \"Temperature\""),
        );
    }
    let is_dtmi = name.starts_with("dtmi:");
    if let (true, Err(help)) = (is_dtmi, check_dtmi(name.value, version)) {
        let message = format!("type {} is not a valid DTMI", quote(name.value));
        return Some(Diagnostic::new(code::INVALID_ID, message).at(name.span).help(help));
    }
    let is_tolerated = match version {
        2 => context.is_incomplete() || !(is_dtmi || is_defined_in_v2(name.value, context)),
        _ => context.is_incomplete() && (is_dtmi || !name.contains(':')),
    };
    if is_tolerated {
        return None;
    }
    if let Some(advice) = context.advice(|edition| edition.co_type(name.value).is_some()) {
        let message =
            format!("{} needs an extension that is not in \"@context\"", quote(name.value));
        return Some(Diagnostic::new(code::MISSING_EXTENSION, message).at(name.span).help(advice));
    }
    let known = context.editions().flat_map(Edition::co_types).map(Applied::name);
    let help = "remove it, or name the extension that defines it in \"@context\"";
    Some(unknown_type(name).help(help).suggest(name.value, known))
}

fn is_defined_in_v2(term: &str, context: &Context) -> bool {
    is_reserved_in_v2(term) || standard::schema_id(term, 2, &context.extensions).is_some()
}

fn misplaced(
    applied: Spanned<Applied>,
    class: Class,
    all: &[Spanned<Applied>],
    context: &Context,
) -> Option<Diagnostic> {
    let (name, host) = (applied.name(), applied.adjunct.or_beside);
    let fault = |what: String| {
        Diagnostic::new(code::MISPLACED_CO_TYPE, format!("{name} cannot co-type {what}"))
            .at(applied.span)
    };
    if !applied.classes().any(|allowed| allowed == class)
        && !all.iter().any(|other| Some(other.name()) == host)
    {
        let classes = applied.classes().filter(|class| class.is_used_in(context.version));
        let hosts = classes
            .map(|class| class.name().to_owned())
            .chain(host.map(|host| format!("{host} Field")));
        return Some(
            fault(a(class.name())).help(format!("remove it, or move it to {}", a(&either(hosts)))),
        );
    }
    if !applied.suits(context.version) {
        let advice = context.advice(|edition| edition.co_type(name).is_some());
        return Some(
            fault(format!("a DTDL v{} element", context.version)).help(advice.unwrap_or_default()),
        );
    }
    None
}

/// Two co-types cannot share a member, as two semantic types would share `unit`.
fn clash(applied: Spanned<Applied>, earlier: &[Spanned<Applied>]) -> Option<Diagnostic> {
    let mut members = applied.adjunct.members.iter();
    let other =
        members.find_map(|rule| earlier.iter().find(|other| other.member(rule.name).is_some()))?;
    Some(conflict(applied, *other))
}

fn conflict(applied: Spanned<Applied>, other: Spanned<Applied>) -> Diagnostic {
    let message = format!("an element cannot be both {} and {}", applied.name(), other.name());
    let fault = Diagnostic::new(code::CONFLICTING_CO_TYPES, message).at(applied.span);
    fault.label(other.span, "the other co-type").help("keep one of them")
}

/// Applies the rules about an element's other co-types.
fn check_company(
    applied: Spanned<Applied>,
    rule: &Rule,
    co_types: &CoTypes,
    context: &Context,
) -> Option<Diagnostic> {
    let find = |name| co_types.applied.iter().find(|other| other.name() == name);
    match *rule {
        Rule::Excludes(name, version) => {
            Some(conflict(applied, *find(name).filter(|it| it.edition.version == version)?))
        }
        // An extension builds on the same version of another.
        Rule::Needs(name) => {
            let version = applied.edition.version;
            let help = match find(name) {
                Some(other) if other.edition.version == version => return None,
                Some(_) => context.advice(|edition| {
                    edition.version == version && edition.co_type(name).is_some()
                })?,
                None if co_types.written.iter().any(|other| other.name == name)
                    && co_types.faulty =>
                {
                    return None;
                }
                None => format!("add \"{name}\" to \"@type\""),
            };
            let message = format!("{} needs the co-type {name}", applied.name());
            Some(Diagnostic::new(code::MISSING_CO_TYPE, message).at(applied.span).help(help))
        }
        _ => None,
    }
}
