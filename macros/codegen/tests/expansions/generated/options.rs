//! Options that suit a generated model.

use fastrand::Rng;

use super::model::{Facts, Kinded};

pub(super) fn generate(rng: &mut Rng, facts: &Facts) -> Vec<String> {
    let Facts { properties, fragmented, .. } = facts;
    let has_enum = facts.kinded.is_some();
    let possible = [
        Some("exact_names".to_owned()),
        Some("reflect".to_owned()),
        Some("derive(Default)".to_owned()),
        (has_enum && !facts.is_avro).then(|| "open_enums".to_owned()),
        selection(rng, "overrides", properties),
        fragmented.first().map(|name| format!("restrict({name}(delete = false))")),
        view(rng, facts),
        Some(attributes(rng, facts)),
    ];
    let mut options: Vec<_> = possible.into_iter().flatten().filter(|_| rng.bool()).collect();
    options.extend(facts.kinded.as_ref().map(|kinded| variants(rng, kinded)));
    let has_overrides = options.iter().any(|option| option.starts_with("overrides"));
    options.extend(rng.bool().then(|| omit(rng, facts, has_overrides)));
    options
}

fn omit(rng: &mut Rng, facts: &Facts, has_overrides: bool) -> String {
    let items = [
        ("Maintainer", &facts.properties),
        ("Store", &facts.properties),
        ("Consumer", &facts.properties),
        ("Executor", &facts.commands),
        ("Invoker", &facts.commands),
        ("Sender", &facts.telemetries),
        ("Receiver", &facts.telemetries),
    ];
    let can_go = |item, contents: &[_]| !(contents.is_empty() || item == "Store" && has_overrides);
    let chosen = items.into_iter().filter(|(item, contents)| can_go(*item, contents) && rng.bool());
    format!("omit({})", chosen.map(|(item, _)| item).collect::<Vec<_>>().join(", "))
}

/// `option` for all of `names` or for some, if there are any.
fn selection(rng: &mut Rng, option: &str, names: &[String]) -> Option<String> {
    let some: Vec<_> = names.iter().filter(|_| rng.bool()).cloned().collect();
    match (names, &*some) {
        ([], _) => None,
        (_, []) => Some(option.to_owned()),
        _ => Some(format!("{option}({})", some.join(", "))),
    }
}

fn view(rng: &mut Rng, facts: &Facts) -> Option<String> {
    let all =
        [("read", &facts.properties), ("write", &facts.writable), ("invoke", &facts.commands)];
    let grants = all
        .into_iter()
        .filter_map(|(grant, names)| selection(rng, grant, names).filter(|_| rng.u8(..4) != 0));
    let grants = grants.collect::<Vec<_>>().join(", ");
    (!grants.is_empty()).then(|| format!("view(Operator({grants}))"))
}

fn attributes(rng: &mut Rng, facts: &Facts) -> String {
    let mut items = vec!["#[non_exhaustive]".to_owned()];
    for (id, members) in &facts.types {
        items.extend(rng.bool().then(|| format!("{id:?}(#[deprecated])")));
        items.extend(rng.choice(members).map(|name| format!("{id:?}::{name}(#[deprecated])")));
    }
    format!("attributes({})", items.join(", "))
}

fn variants(rng: &mut Rng, Kinded { id, kind, values, fields, settings }: &Kinded) -> String {
    let has_settings = rng.bool();
    let cases = values.iter().enumerate().map(|(place, value)| {
        let mut listed: Vec<_> = fields.iter().filter(|_| rng.bool()).cloned().collect();
        // Some value must take each setting, and every value that takes any, the Required ones.
        if has_settings && (place == 0 || rng.bool()) {
            let taken =
                settings.iter().filter(|(_, required)| place == 0 || *required || rng.bool());
            listed.extend(taken.map(|(selector, _)| selector.clone()));
        }
        format!("{value}({})", listed.join(", "))
    });
    format!("variants({id:?}({kind}({})))", cases.collect::<Vec<_>>().join(", "))
}
