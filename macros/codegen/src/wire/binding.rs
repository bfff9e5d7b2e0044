//! Where and in what format an Interface's contents travel: the model's word, or the options'.

use dtdl_model::{Diagnostic, Interface, Mqtt, Span, Spanned};
use syn::LitStr;

use super::Channel;
use super::topic::{self, COMMAND, Kind, PROPERTY, TELEMETRY};
use crate::codes;
use crate::options::Options;
use crate::report::Report;

/// The service group that version 1 of the Mqtt extension implies for Commands with no addressee.
const IMPLIED_GROUP: &str = "MyServiceGroup";

/// A `payloadFormat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// `Json/ecma/404`.
    Json,
    /// `Avro/1.11.0`.
    Avro,
    /// `raw/0`: the application's bytes.
    Raw,
    /// `custom/0`: the application's bytes and content type.
    Custom,
}

impl Format {
    const SUPPORTED: [(&'static str, Self); 4] = [
        ("Json/ecma/404", Self::Json),
        ("Avro/1.11.0", Self::Avro),
        ("raw/0", Self::Raw),
        ("custom/0", Self::Custom),
    ];
    const UNSUPPORTED: [&'static str; 3] = ["Protobuf/2", "Protobuf/3", "Cbor/rfc/8949"];

    /// Whether a payload is the application's bytes as they are.
    #[must_use]
    pub fn is_opaque(self) -> bool {
        matches!(self, Self::Raw | Self::Custom)
    }
}

/// A text from the model, from an option, or by default.
#[derive(Clone, Debug)]
struct Setting {
    text: String,
    in_model: Option<Span>,
    in_options: Option<proc_macro2::Span>,
}

impl Setting {
    fn choose(option: Option<&LitStr>, model: Option<&Spanned<String>>) -> Option<Self> {
        let option = option
            .map(|text| Self { in_options: Some(text.span()), ..Self::by_default(&text.value()) });
        option.or_else(|| {
            model.map(|text| Self { in_model: Some(text.span), ..Self::by_default(text) })
        })
    }

    fn by_default(text: &str) -> Self {
        Self { text: text.to_owned(), in_model: None, in_options: None }
    }

    /// Reports a fault at the place where the text was written.
    fn refuse(&self, fault: Diagnostic, report: &mut Report) {
        report.add(self.in_model.into_iter().fold(fault, Diagnostic::at), self.in_options);
    }

    fn channel(&self, kind: &'static Kind, service_group: Option<String>) -> Channel {
        Channel { kind, pattern: self.text.clone(), place: self.in_model, service_group }
    }
}

/// The settings of one Interface.
#[derive(Debug)]
pub(crate) struct Binding {
    pub(crate) format: Format,
    format_setting: Setting,
    channels: Vec<(Channel, Setting)>,
    /// Whether its version of the Mqtt extension has no `propertyTopic`.
    predates_properties: bool,
}

impl Binding {
    pub(crate) fn new(
        interface: &Interface,
        options: &Options,
        avro: bool,
        report: &mut Report,
    ) -> Self {
        let mqtt = interface.mqtt.as_ref();
        let written = mqtt.and_then(|mqtt| mqtt.payload_format.as_ref());
        let format_setting = Setting::choose(options.payload_format.as_ref(), written)
            .unwrap_or_else(|| Setting::by_default(Format::SUPPORTED[0].0));
        let format = read_format(&format_setting, avro, report);

        let written = [
            (&PROPERTY, &options.property_topic, mqtt.map(|mqtt| &mqtt.property_topic)),
            (&COMMAND, &options.command_topic, mqtt.map(|mqtt| &mqtt.command_topic)),
            (&TELEMETRY, &options.telemetry_topic, mqtt.map(|mqtt| &mqtt.telemetry_topic)),
        ];
        let channels = written.into_iter().filter_map(|(kind, option, in_model)| {
            let pattern = Setting::choose(option.as_ref(), in_model.and_then(Option::as_ref))
                .or_else(|| mqtt.is_none().then(|| Setting::by_default(kind.default)))?;
            let pattern = checked(kind, pattern, report);
            let group = mqtt.and_then(|mqtt| service_group(kind, &pattern, mqtt, report));
            Some((pattern.channel(kind, group), pattern))
        });
        Self {
            format,
            format_setting,
            channels: channels.collect(),
            predates_properties: mqtt.is_some_and(|mqtt| mqtt.version.value < 4),
        }
    }

    /// The channel of `kind`, if the model or an option gives one.
    pub(crate) fn given(&self, kind: &Kind) -> Option<&Channel> {
        self.find(kind).map(|(channel, _)| channel)
    }

    fn find(&self, kind: &Kind) -> Option<&(Channel, Setting)> {
        self.channels.iter().find(|(channel, _)| channel.kind == kind)
    }

    /// Reports that the pattern of `kind` lacks `token`, which the element at `cause` calls for.
    pub(crate) fn require(
        &self,
        kind: &Kind,
        token: &str,
        (cause, reason): (Span, &str),
        report: &mut Report,
    ) {
        if let Some((_, pattern)) = self.find(kind).filter(|(channel, _)| !channel.has(token)) {
            let message = format!("\"{}\" lacks the token {{{token}}}", kind.member);
            let help = format!("add it as a level, as in \"{}/{{{token}}}\"", pattern.text);
            pattern.refuse(
                Diagnostic::new(codes::MISSING_TOKEN, message).label(cause, reason).help(help),
                report,
            );
        }
    }

    /// The channel for contents of `kind`, of which `first` is the first. `None` if there are none.
    pub(crate) fn channel(
        &self,
        kind: &'static Kind,
        first: Option<Span>,
        report: &mut Report,
    ) -> Option<Channel> {
        let Kind { class, member, option, default, .. } = kind;
        let Some(first) = first else {
            if let Some(span) = self.find(kind).and_then(|(_, pattern)| pattern.in_options) {
                let fault =
                    Diagnostic::new(codes::NO_MATCH, format!("the Interface has no {class}"));
                report.option(span, fault.help(format!("remove `{option}`")));
            }
            return None;
        };
        self.given(kind).cloned().or_else(|| {
            let message = format!("the Interface has a {class} but no \"{member}\"");
            let needs = if kind == &PROPERTY && self.predates_properties { " with \"dtmi:dtdl:extension:mqtt;4\"" } else { "" };
            let help = format!("add \"{member}\": \"{default}\" to the Interface{needs}, or give the macro `{option}`");
            report.model(Diagnostic::new(codes::MISSING_TOPIC, message).at(first).help(help));
            Some(Setting::by_default(default).channel(kind, None))
        })
    }

    /// The settings that are in force, by the names of the Mqtt extension's members.
    pub(crate) fn settings(&self) -> Vec<(&'static str, String)> {
        let mut settings = vec![("payloadFormat", self.format_setting.text.clone())];
        for (Channel { kind, pattern, service_group, .. }, _) in &self.channels {
            let group_member =
                if *kind == &COMMAND { "cmdServiceGroupId" } else { "telemServiceGroupId" };
            settings.push((kind.member, pattern.clone()));
            settings.extend(service_group.clone().map(|group| (group_member, group)));
        }
        settings
    }

    /// Reports that the element at `cause` cannot travel as plain bytes.
    pub(crate) fn refuse_opaque(&self, what: &str, cause: Span, help: &str, report: &mut Report) {
        let message =
            format!("the payload format \"{}\" cannot carry {what}", self.format_setting.text);
        let mut fault = Diagnostic::new(codes::NOT_RAW, message).at(cause).help(help);
        if let Some(span) = self.format_setting.in_model {
            fault = fault.label(span, "the format is set here");
        }
        report.add(fault, self.format_setting.in_options);
    }
}

/// The format that `setting` names. JSON stands in for one that cannot be had.
fn read_format(setting: &Setting, avro: bool, report: &mut Report) -> Format {
    let (text, names) = (&*setting.text, Format::SUPPORTED.map(|(name, _)| name));
    let choices = format!("use one of \"{}\"", names.join("\", \""));
    let format =
        Format::SUPPORTED.into_iter().find_map(|(name, format)| (name == text).then_some(format));
    let fault = match format {
        Some(Format::Avro) if !avro => Diagnostic::new(
            codes::FEATURE_OFF,
            format!("the payload format \"{text}\" needs the `avro` feature"),
        )
        .help("run `cargo add dtdl --features avro`"),
        Some(format) => return format,
        None if Format::UNSUPPORTED.contains(&text) => Diagnostic::new(
            codes::UNSUPPORTED_FORMAT,
            format!("the payload format \"{text}\" is not supported"),
        )
        .help(choices),
        None => Diagnostic::new(codes::UNKNOWN_FORMAT, format!("unknown payload format {text:?}"))
            .help(choices)
            .suggest(text, names),
    };
    setting.refuse(fault, report);
    format.unwrap_or(Format::Json)
}

/// `pattern` if it is sound. Otherwise the default, so that one slip causes no further faults.
fn checked(kind: &Kind, pattern: Setting, report: &mut Report) -> Setting {
    let faults: Vec<_> = match topic::check_syntax(&pattern.text) {
        Some(fault) => vec![fault],
        None => topic::tokens(&pattern.text).filter_map(|token| kind.check_token(token)).collect(),
    };
    if faults.is_empty() {
        return pattern;
    }
    for fault in faults {
        pattern.refuse(fault, report);
    }
    Setting::by_default(kind.default)
}

fn service_group(
    kind: &Kind,
    pattern: &Setting,
    mqtt: &Mqtt,
    report: &mut Report,
) -> Option<String> {
    if kind == &TELEMETRY {
        return mqtt.telemetry_group.as_ref().map(|group| group.value.clone());
    } else if kind != &COMMAND {
        return None;
    }
    let is_addressed = topic::tokens(&pattern.text).any(|token| token == "executorId");
    let Some(group) = &mqtt.command_group else {
        return (mqtt.version.value == 1 && !is_addressed).then(|| IMPLIED_GROUP.to_owned());
    };
    if is_addressed && (pattern.in_model.is_some() || pattern.in_options.is_some()) {
        let fault = Diagnostic::new(
            codes::GROUP_WITH_EXECUTOR,
            "a service group cannot share a topic that names one executor",
        )
        .label(group.span, "the group is set here")
        .help("remove {executorId} from the topic, or remove \"cmdServiceGroupId\"");
        pattern.refuse(fault, report);
    }
    Some(group.value.clone())
}
