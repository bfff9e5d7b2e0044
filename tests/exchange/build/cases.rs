//! Every file in `tests/models` as it is, and some of them with options that change what travels.

use std::fs;
use std::path::Path;

pub(crate) const MODELS: &str = "../models";

const AVRO: &str = r#"payload_format = "Avro/1.11.0""#;
const PROPERTIES_TOGETHER: &str = r#"property_topic = "all/{maintainerId}/{action}""#;
const TELEMETRY_TOGETHER: &str = r#"telemetry_topic = "all/{senderId}""#;
const COOKER_KINDS: &str = "variants(\
    Program(kind(roast(probeTarget), steam(humidity, probeTarget)), alarm(beep(volume))), \
    Cleaning(method(heat(celsius), rinse(settings::litres, celsius))))";

/// The options without which a model does not expand, or only with a warning.
const NEEDS: &[(&str, &str)] = &[
    ("bakery", r#"peers = dtdl, command_topic = "vent""#),
    ("boiler", "undefined_extensions = allow"),
    ("building/radiator", r#"include = "../models/building""#),
    ("building/room", r#"include = "../models/building""#),
];

/// A model, a name for the variation, and its options.
const VARIATIONS: &[(&str, &str, &[&str])] = &[
    ("awkward", "avro", &[AVRO]),
    ("bakery", "protocol_compiler", &["peers = protocol_compiler"]),
    ("building/room", "together", &[PROPERTIES_TOGETHER, TELEMETRY_TOGETHER]),
    ("building/room", "together_avro", &[PROPERTIES_TOGETHER, TELEMETRY_TOGETHER, AVRO]),
    ("camera", "custom", &[r#"payload_format = "custom/0""#]),
    ("cooker", "open", &["open_enums"]),
    ("cooker", "variants", &[COOKER_KINDS]),
    ("cooker", "variants_avro", &[COOKER_KINDS, AVRO]),
    ("crane", "avro", &[AVRO]),
    ("hoist", "avro", &[AVRO]),
    ("logbook", "open_variants", &["open_enums", "variants(Row(level(high(day))))"]),
    ("mixer", "limits", &["enforce_limits"]),
    ("mixer", "limits_together", &["enforce_limits", "peers = dtdl", PROPERTIES_TOGETHER]),
    ("pump", "avro", &[AVRO]),
    (
        "pump",
        "restricted",
        &["restrict(Tags(insert = false), Valves(update = false, delete = false))"],
    ),
    ("pump", "together", &["peers = dtdl", PROPERTIES_TOGETHER]),
    ("pump", "together_avro", &["peers = dtdl", PROPERTIES_TOGETHER, AVRO]),
    ("route", "variants", &["variants(Leg(type(detour(next, via::loop, loop))))"]),
    ("sampler", "avro", &[AVRO]),
    ("weather", "together_avro", &[TELEMETRY_TOGETHER, AVRO]),
];

pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) file: String,
    pub(crate) options: String,
}

pub(crate) fn all() -> Vec<Case> {
    let plain = models(Path::new(MODELS)).into_iter().map(|model| case(&model, "plain", &[]));
    plain
        .chain(VARIATIONS.iter().map(|(model, name, options)| case(model, name, options)))
        .collect()
}

fn case(model: &str, variation: &str, options: &[&str]) -> Case {
    let key = |option: &str| option.split(' ').next().map(str::to_owned);
    let is_given = |need| options.iter().any(|option| key(option) == key(need));
    let needs = NEEDS.iter().filter(|(it, need)| *it == model && !is_given(need));
    let options: Vec<_> = needs.map(|(_, need)| need).chain(options).copied().collect();
    Case {
        name: format!("{model}_{variation}").replace(|it: char| !it.is_ascii_alphanumeric(), "_"),
        file: format!("{MODELS}/{model}.json"),
        options: options.join(", "),
    }
}

/// The files under `folder`, by their paths from it without the extension.
fn models(folder: &Path) -> Vec<String> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if path.is_dir() {
            found.extend(models(&path).iter().map(|inner| format!("{name}/{inner}")));
        } else {
            found.push(name.to_owned());
        }
    }
    found.sort();
    found
}
