//! Whatever is done to a valid model, loading it and rendering its faults never panics.

use dtdl_model::{Loader, Style, UndefinedExtensions};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::OVEN;

const ROUNDS: u64 = 2000;

/// Whether `text` is a valid model.
fn survives(text: &str, rng: &mut Rng) -> bool {
    let policy = if rng.bool() { UndefinedExtensions::Allow } else { UndefinedExtensions::Deny };
    let input = match rng.u8(..4) {
        0 => Loader::new().include_text("oven.json", text).want("dtmi:test:Oven;1"),
        _ => Loader::new().text("oven.json", text),
    };
    let loaded = input.undefined_extensions(policy).load();
    match &loaded.model {
        Ok(model) => model.interfaces().for_each(|(id, _)| drop(model.all_contents(id))),
        Err(faults) => {
            assert!(!faults.is_empty(), "{text}");
            for fault in faults {
                assert!(fault.render(&loaded.sources, Style::Plain).contains("= help: "), "{text}");
            }
        }
    }
    loaded.model.is_ok()
}

#[test]
fn damaged_text_is_never_taken_for_json() {
    let pieces = [
        "\"", "\\", "\\u", "{", "}", "[", "]", ",", ":", "/*", "//", "\n", "\0", "-", "e", "é",
        "🍞", "",
    ];
    for seed in 0..ROUNDS {
        let (mut rng, mut text) = (Rng::with_seed(seed), OVEN.to_owned());
        for _ in 0..rng.u8(1..4) {
            let start = text.floor_char_boundary(rng.usize(..=text.len()));
            let length = if rng.u8(..10) == 0 { text.len() } else { rng.usize(..4) };
            text.replace_range(
                start..text.floor_char_boundary(start + length),
                rng.choice(pieces).unwrap(),
            );
        }
        let loaded = Loader::new().text("oven.json", &text).load();
        let is_json = crate::codes(&loaded).iter().all(|code| !(3..=7).contains(code));
        assert_eq!(is_json, serde_json::from_str::<Value>(&text).is_ok(), "seed {seed}");
        survives(&text, &mut rng);
    }
}

/// The JSON pointer of every value under `value`.
fn pointers(value: &Value, pointer: &str, all: &mut Vec<String>) {
    all.push(pointer.to_owned());
    let members = value.as_object().into_iter().flatten().map(|(name, it)| (name.clone(), it));
    let items =
        value.as_array().into_iter().flatten().enumerate().map(|(at, it)| (at.to_string(), it));
    for (step, child) in members.chain(items) {
        pointers(child, &format!("{pointer}/{step}"), all);
    }
}

fn mutate(model: &mut Value, rng: &mut Rng) {
    let mut all = Vec::new();
    pointers(model, "", &mut all);
    let (from, to) = (rng.choice(&all).unwrap(), rng.choice(&all).unwrap());
    let (donor, name) = (model.pointer(from).unwrap().clone(), from.rsplit('/').next().unwrap());
    let odd = [
        json!(null),
        json!([]),
        json!({}),
        json!(""),
        json!(-1),
        json!(1e99),
        json!(true),
        json!("dtmi:dtdl:context;3"),
    ];
    match (rng.u8(..6), model.pointer_mut(to).unwrap()) {
        (0 | 1, Value::Object(members)) => members.retain(|_, _| rng.u8(..4) > 0),
        (2 | 3, Value::Object(members)) => drop(members.insert(name.to_owned(), donor)),
        (0..=3, Value::Array(items)) => items.push(donor),
        (0, target) => *target = json!([target]),
        (1, target) => *target = json!({ "@value": target }),
        (2, target) => *target = rng.choice(odd).unwrap(),
        (_, target) => *target = donor,
    }
}

#[test]
fn rearranged_models_load_or_are_refused_with_help() {
    let oven: Value = serde_json::from_str(OVEN).unwrap();
    let still_valid = (0..ROUNDS).filter(|&seed| {
        let (mut rng, mut model) = (Rng::with_seed(seed), oven.clone());
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut model, &mut rng));
        survives(&model.to_string(), &mut rng)
    });
    assert!((20..1800).contains(&still_valid.count()), "the mutations reach both outcomes");
}
