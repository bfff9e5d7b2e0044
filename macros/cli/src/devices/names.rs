//! Finds a Property, Command or Telemetry by the name that the user typed.

use dtdl_codegen::wire::{Contents, Element};
use dtdl_model::closest;

use super::Failure;
use crate::output::listed;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Property,
    Command,
    Telemetry,
}

impl Class {
    const ALL: [Self; 3] = [Self::Property, Self::Command, Self::Telemetry];

    pub(super) fn names(self, contents: &Contents<'_>) -> Vec<String> {
        match self {
            Self::Property => contents.properties.iter().map(Element::topic_name).collect(),
            Self::Command => contents.commands.iter().map(Element::topic_name).collect(),
            Self::Telemetry => contents.telemetries.iter().map(Element::topic_name).collect(),
        }
    }

    fn verbs(self) -> &'static str {
        match self {
            Self::Property => "`dtdl read`, `write` or `watch`",
            Self::Command => "`dtdl call`",
            Self::Telemetry => "`dtdl watch`",
        }
    }
}

/// The class of `name`, which must be one of `wanted`, and its position among those of its class.
pub(super) fn find(
    contents: &Contents<'_>,
    wanted: &[Class],
    name: &str,
) -> Result<(Class, usize), Failure> {
    // The macro's options spell a Component's member so.
    let name = name.replace("::", ".");
    let position =
        |class: Class| Some((class, class.names(contents).iter().position(|it| *it == name)?));
    match Class::ALL.into_iter().find_map(position) {
        Some(found @ (class, _)) if wanted.contains(&class) => Ok(found),
        Some((class, _)) => Err(Failure::usage(format!("{name:?} is a {class:?}"))
            .help(format!("use {}", class.verbs()))),
        None => {
            let names: Vec<_> = wanted.iter().flat_map(|class| class.names(contents)).collect();
            Err(absent(wanted, &format!(" {name:?}"))
                .help(suggestion(&name, names.iter().map(|it| &**it))))
        }
    }
}

/// The model has nothing of the `wanted` classes that goes by `name`, which may be empty.
pub(super) fn absent(wanted: &[Class], name: &str) -> Failure {
    let classes: Vec<_> = wanted.iter().map(|class| format!("{class:?}")).collect();
    Failure::usage(format!("the model has no {}{name}", classes.join(" or ")))
}

/// What the user may have meant by `written`.
pub(super) fn suggestion<'a>(
    written: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> String {
    let member = known.clone().find(|it| it.rsplit('.').next() == Some(written));
    match member.or_else(|| closest(written, known.clone())) {
        Some(near) => format!("did you mean {near:?}?"),
        None => format!("it has {}", listed(known.map(|name| format!("{name:?}")))),
    }
}
