//! Which device is meant: its id, the values of the topics' tokens, and the namespace.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use clap::Args;
use dtdl::Receive;
use dtdl::transport::InProcess;
use dtdl_codegen::wire::{Channel, Wire};

use super::names::suggestion;
use super::{Failure, log};

/// The tokens that `--id` fills.
const ID_TOKENS: [&str; 3] = ["maintainerId", "executorId", "senderId"];

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Args)]
pub(super) struct Address {
    /// The device's name, which fills a topic's {maintainerId}, {executorId} or {senderId}
    #[arg(long, help_heading = "Device")]
    pub(super) id: Option<String>,

    /// The value of a topic's token, such as site=north for {ex:site} (repeatable)
    #[arg(long = "token", value_name = "NAME=VALUE", value_parser = assignment, help_heading = "Device")]
    pub(super) tokens: Vec<(String, String)>,

    /// Topic levels that go in front of every topic
    #[arg(long, value_name = "N", help_heading = "Device")]
    pub(super) namespace: Option<String>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// `site` for `ex:site`.
fn bare(token: &str) -> &str {
    token.rsplit(':').next().unwrap_or(token)
}

/// The topics of the Properties, the Commands and the Telemetry, where `wire` has them.
pub(super) fn channels<'a>(wire: &'a Wire<'_>) -> impl Iterator<Item = &'a Channel> {
    let properties = wire.properties.iter().map(|it| &it.channel);
    let commands = wire.commands.iter().map(|it| &it.channel);
    properties.chain(commands).chain(wire.telemetry.iter().map(|it| &it.channel))
}

impl Address {
    /// This address with each token under its full name in the topics of `wire`.
    pub(super) fn within(&self, wire: &Wire<'_>) -> Result<Self, Failure> {
        let known = channels(wire).flat_map(Channel::tokens).filter(|token| token.contains(':'));
        let known: BTreeSet<_> = known.collect();
        let mut tokens = BTreeMap::new();
        for (name, value) in &self.tokens {
            let mut meant = known.iter().filter(|&&it| it == name || bare(it) == name).peekable();
            if meant.peek().is_none() {
                let help = match &**name {
                    name if ID_TOKENS.contains(&name) => "give it with --id".to_owned(),
                    name => suggestion(name, known.iter().map(|it| bare(it))),
                };
                return Err(Failure::usage(format!("the topics have no token {name:?}")).help(help));
            }
            tokens.extend(meant.map(|&token| (token.to_owned(), value.clone())));
        }
        Ok(Self { tokens: tokens.into_iter().collect(), ..self.clone() })
    }

    /// Fails if a value cannot stand in the topics of `wire`. The runtime judges, without a broker.
    pub(super) async fn check(&self, wire: &Wire<'_>) -> Result<(), Failure> {
        let nowhere = InProcess::new().connect("dtdl");
        for channel in channels(wire) {
            let receive = Receive::new(&nowhere, &channel.pattern, None, &[], |_, _| Ok(()));
            drop(self.narrow(receive, channel).await?);
        }
        Ok(())
    }

    /// Narrows `receive` to the namespace, and to the values for the tokens of `channel`.
    pub(super) fn narrow<T>(&self, receive: Receive<T>, channel: &Channel) -> Receive<T> {
        let receive = self.namespace.iter().fold(receive, Receive::namespace);
        self.given(channel).into_iter().fold(receive, |it, (name, value)| it.token(name, value))
    }

    /// The value that was given for `token`.
    pub(super) fn value(&self, token: &str) -> Option<&str> {
        if ID_TOKENS.contains(&token) {
            return self.id.as_deref();
        }
        self.tokens.iter().find_map(|(name, value)| (name == token).then_some(&**value))
    }

    /// The tokens of `channel` that have a value here.
    pub(super) fn given<'a>(&'a self, channel: &'a Channel) -> Vec<(&'a str, &'a str)> {
        channel.tokens().filter_map(|token| Some((token, self.value(token)?))).collect()
    }

    /// The tokens that a caller on `channel` needs, each with its value.
    pub(super) fn arguments<'a>(
        &'a self,
        channel: &'a Channel,
    ) -> Result<Vec<(&'a str, &'a str)>, Failure> {
        let missing = |token: &str| {
            let flag = if ID_TOKENS.contains(&token) {
                "--id ID; `dtdl list` shows the ids of the devices that announce themselves"
                    .to_owned()
            } else {
                format!("--token {}=VALUE", bare(token))
            };
            let message =
                format!("the topic \"{}\" needs a value for {{{token}}}", channel.pattern);
            Failure::usage(message).help(format!("add {flag}"))
        };
        let valued = |token| Ok((token, self.value(token).ok_or_else(|| missing(token))?));
        channel.arguments().into_iter().map(valued).collect()
    }

    /// Only a warning, so that one set of flags can serve all the topics of a model.
    pub(super) fn warn_of_unused_id(&self, channel: &Channel) {
        if self.id.is_some() && !channel.tokens().any(|token| ID_TOKENS.contains(&token)) {
            let pattern = &channel.pattern;
            log::warning(&format!("--id has no effect: whoever serves \"{pattern}\" answers"));
        }
    }

    /// `pattern` in this namespace, with the values that this has, and `+` for the other tokens.
    pub(super) fn fill(&self, pattern: &str) -> String {
        let levels = pattern.split('/').map(|level| {
            let token = level.strip_prefix('{').and_then(|it| it.strip_suffix('}'));
            token.map_or(level, |token| self.value(token).unwrap_or("+"))
        });
        self.namespace.as_deref().into_iter().chain(levels).collect::<Vec<_>>().join("/")
    }

    /// Whether `device` has every value that this has. No namespace stands for any.
    pub(super) fn admits(&self, device: &Self) -> bool {
        let agree = |wanted: &Option<String>, found| wanted.is_none() || wanted == found;
        agree(&self.id, &device.id)
            && agree(&self.namespace, &device.namespace)
            && self
                .tokens
                .iter()
                .all(|(name, value)| device.value(name).is_none_or(|it| it == value))
    }

    /// The address with these `tokens` of a topic. Those that are not the application's are left out.
    pub(super) fn new<'a>(
        id: Option<&str>,
        tokens: impl Iterator<Item = (&'a str, &'a str)>,
        namespace: Option<&str>,
    ) -> Self {
        let tokens = tokens.filter(|(name, _)| name.contains(':'));
        let mut tokens: Vec<_> =
            tokens.map(|(name, it)| (name.to_owned(), it.to_owned())).collect();
        tokens.sort();
        tokens.dedup();
        Self { id: id.map(str::to_owned), tokens, namespace: namespace.map(str::to_owned) }
    }

    pub(super) fn of_device(device: &dtdl::Device) -> Self {
        Self::new(Some(device.id()), device.tokens(), device.namespace())
    }

    /// The members of a line of output that tell the device: `id`, and `tokens` if it has any.
    pub(super) fn members(&self) -> Vec<(&'static str, serde_json::Value)> {
        let tokens: serde_json::Value =
            self.tokens.iter().map(|(name, value)| (bare(name), &**value)).collect();
        let tokens = (!self.tokens.is_empty()).then_some(("tokens", tokens));
        [("id", self.id.as_deref().into())].into_iter().chain(tokens).collect()
    }
}

/// The id and any tokens, as in `"p7" (site=north)`.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.id.as_deref().unwrap_or_default())?;
        self.tokens.iter().try_for_each(|(name, value)| write!(f, " ({}={value})", bare(name)))
    }
}
