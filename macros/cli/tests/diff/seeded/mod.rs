//! Tests the verdicts against what happens: edits a random model, and lets the versions talk.

mod document;
mod edits;
mod exchanges;
mod meaning;
mod model;
mod peer;

use std::collections::BTreeSet;
use std::env;
use std::ops::Range;

use fastrand::Rng;
use serde_json::Value;

use crate::Versions;
use edits::{EDITS, Edit};
use exchanges::Verb;
use meaning::Fate;
use model::Model;
use peer::Peer;

/// Who suffered in the exchanges between two versions.
#[derive(Debug, Default)]
struct Truth {
    /// Those for whom an exchange is gone, failed or was misread.
    broken: BTreeSet<&'static str>,
    /// The old peers that have something which the new version drops.
    bereaved: BTreeSet<&'static str>,
    /// Whether an old server drops a part of a write.
    is_write_trimmed: bool,
}

impl Truth {
    async fn of(old: &Peer, new: &Peer, rng: &mut Rng) -> Self {
        let mut truth = Self::default();
        for key in old.exchanges.keys() {
            let is_telemetry = key.0 == Verb::Send;
            let old_peer = if is_telemetry { "old_receiver" } else { "old_caller" };
            if !new.exchanges.contains_key(key) {
                truth.broken.insert(old_peer);
                continue;
            }
            let (by_old, by_new, victims) = if is_telemetry {
                (old.send(new, key, rng), new.send(old, key, rng), ["new_receiver", old_peer])
            } else {
                (
                    old.call(new, key, rng).await,
                    new.call(old, key, rng).await,
                    [old_peer, "new_caller"],
                )
            };
            for (fates, victim) in [&by_old, &by_new].into_iter().zip(victims) {
                if fates.requests.union(&fates.responses).any(|&fate| fate == Fate::Spoilt) {
                    truth.broken.insert(victim);
                }
            }
            if by_old.requests.union(&by_new.responses).any(|&fate| fate == Fate::Trimmed) {
                truth.bereaved.insert(old_peer);
            }
            truth.is_write_trimmed |=
                key.0 == Verb::Write && by_new.requests.contains(&Fate::Trimmed);
        }
        // What the old version offered too is out of a new peer's reach if its topic is new.
        for key in new.exchanges.keys().filter(|key| !old.exchanges.contains_key(key)) {
            if !old.model.carried(key.0, "").is_disjoint(&new.model.carried(key.0, &key.1)) {
                truth.broken.insert(if key.0 == Verb::Send {
                    "new_receiver"
                } else {
                    "new_caller"
                });
            }
        }
        truth
    }
}

/// Those whom the findings name that have this `value` for `member`.
fn hurt<'a>(findings: &'a [Value], member: &str, value: &str) -> BTreeSet<&'a str> {
    let chosen = findings.iter().filter(|finding| finding[member] == value);
    chosen.flat_map(|it| it["hurts"].as_array().unwrap()).map(|it| it.as_str().unwrap()).collect()
}

/// A random model, and the same after `edit`.
fn versions(edit: &Edit, rng: &mut Rng) -> (Model, Model) {
    loop {
        let old = Model::random(rng);
        let mut new = old.clone();
        if (edit.apply)(&mut new, rng).is_some() && new.to_dtdl() != old.to_dtdl() {
            return (old, new);
        }
    }
}

fn seeds() -> Range<usize> {
    let Ok(text) = env::var("DTDL_SEEDS") else { return 0..3 * EDITS.len() };
    let (start, end) = text.split_once("..").expect("DTDL_SEEDS is like 100..400");
    start.parse().unwrap()..end.parse().unwrap()
}

#[tokio::test]
async fn whatever_fails_or_changes_was_reported() {
    let (mut broken, mut harmless, mut claims, mut confirmed) = (0, 0, 0, 0);
    for seed in seeds() {
        let (edit, rng) = (&EDITS[seed % EDITS.len()], &mut Rng::with_seed(seed as u64));
        let (old, new) = versions(edit, rng);
        let is_harmless = (edit.is_harmless)(&old);
        let files = Versions::new(&old.to_dtdl(), &new.to_dtdl());
        let findings = files.findings(&[]);
        let peer = |model, name| Peer::new(model, &files.0.path().join(name));
        let truth = Truth::of(&peer(old, "old.json"), &peer(new, "new.json"), rng).await;

        let named = hurt(&findings, "verdict", "breaking");
        // No model tells a renamed Avro Field from another in its place, so that is a caution.
        let reported = &named | &hurt(&findings, "code", "DTDL0552");
        let messages: Vec<_> = findings.iter().map(|finding| &finding["message"]).collect();
        let case = format!("seed {seed}, {}: {truth:?}, {messages:#?}", edit.name);
        assert!(truth.broken.is_subset(&reported), "{case}");
        assert!(
            (truth.bereaved.is_empty() && !truth.is_write_trimmed) || !findings.is_empty(),
            "{case}"
        );
        assert!(!is_harmless || named.is_empty(), "{case}");

        let suffered = &truth.broken | &truth.bereaved;
        if !named.is_subset(&suffered) {
            println!("not confirmed: {case}");
        }
        broken += usize::from(!truth.broken.is_empty());
        harmless += usize::from(is_harmless);
        claims += named.len();
        confirmed += named.intersection(&suffered).count();
    }
    println!(
        "{} edits: {broken} broke an exchange, {harmless} were harmless by design",
        seeds().len()
    );
    println!(
        "the samples confirmed {confirmed} of the {claims} parties that breaking findings named"
    );
    assert!(confirmed * 10 >= claims * 9);
}
