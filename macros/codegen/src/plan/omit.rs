//! The `omit` option.

use dtdl_model::Diagnostic;

use crate::codes;
use crate::options::{Candidates, Options};
use crate::report::Report;
use crate::wire::Wire;

/// A generated item that a program can do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Maintainer,
    Store,
    Consumer,
    Executor,
    Invoker,
    Sender,
    Receiver,
}

impl Item {
    const ALL: [Self; 7] = [
        Self::Maintainer,
        Self::Store,
        Self::Consumer,
        Self::Executor,
        Self::Invoker,
        Self::Sender,
        Self::Receiver,
    ];

    pub(crate) fn name(self) -> String {
        format!("{self:?}")
    }

    /// The class of contents that it is for, and whether `wire` has any.
    fn contents(self, wire: &Wire<'_>) -> (&'static str, bool) {
        match self {
            Self::Maintainer | Self::Store | Self::Consumer => {
                ("Property", wire.properties.is_some())
            }
            Self::Executor | Self::Invoker => ("Command", wire.commands.is_some()),
            Self::Sender | Self::Receiver => ("Telemetry", wire.telemetry.is_some()),
        }
    }
}

/// The items that the module has.
#[derive(Debug)]
pub(crate) struct Kept(Vec<Item>);

impl Kept {
    pub(super) fn new(options: &Options, wire: &Wire<'_>, report: &mut Report) -> Self {
        let interface = wire.interface.meta.head();
        let mut kept: Vec<_> = Item::ALL.into_iter().filter(|it| it.contents(wire).1).collect();
        let candidates =
            Candidates::new("optional item", "the module", interface, Item::ALL.map(Item::name));
        for (index, selector) in candidates.resolve(&options.omit.0, |it| it, report) {
            let (item, name) = (Item::ALL[index], &selector.text);
            kept.retain(|&other| other != item);
            let fault = match item.contents(wire) {
                (class, false) => Diagnostic::new(
                    codes::NO_MATCH,
                    format!("the Interface has no {class}, so there is no `{name}` to omit"),
                )
                .at(interface)
                .help(format!("remove `{name}` from `omit`")),
                _ if item == Item::Store && options.overrides.is_some() => {
                    Diagnostic::new(codes::BAD_OPTION, "`overrides` needs the `Store`")
                        .help("remove `Store` from `omit`, or remove `overrides`")
                }
                _ => continue,
            };
            report.option(selector.span, fault);
        }
        let serves = |it: &Item| matches!(it, Item::Maintainer | Item::Store | Item::Executor);
        if !wire.limits.is_empty() && !kept.iter().any(serves) {
            let fault = Diagnostic::new(
                codes::BAD_OPTION,
                "only a server enforces limits, and `omit` leaves none",
            );
            report.option(options.enforce_limits.span(), fault.help("remove `enforce_limits`"));
        }
        Self(kept)
    }

    pub(crate) fn has(&self, item: Item) -> bool {
        self.0.contains(&item)
    }

    /// How documentation mentions `item`: with a link only if there is something to link to.
    pub(crate) fn mention(&self, item: Item) -> String {
        if self.has(item) { format!("[`{item:?}`]") } else { item.name() }
    }
}
