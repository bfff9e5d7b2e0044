//! What is left under each choice of `omit`. No lint tells: rustc overlooks what a macro writes.

use std::collections::BTreeSet;

use crate::invocation::Invocation;
use crate::{Outcome, all, project_root};

const ITEMS: [&str; 7] =
    ["Maintainer", "Store", "Consumer", "Executor", "Invoker", "Sender", "Receiver"];

pub(crate) fn every_combination() -> Outcome {
    let others =
        ["", "view(Panel(read, invoke))", "view(Panel(write(target)))", "overrides(level)"];
    let cases = (0..1 << ITEMS.len()).flat_map(|set: u8| {
        let omitted = ITEMS.into_iter().zip(0..).filter(|(_, bit)| set >> bit & 1 == 1);
        let omitted: Vec<_> = omitted.map(|(item, _)| item).collect();
        others.map(|other| (omitted.clone(), other))
    });
    let cases = cases.filter(|(it, other)| !(it.contains(&"Store") && other.contains("overrides")));
    all("combinations", cases.map(|(omitted, other)| check(&omitted, other)))
}

pub(crate) fn limits_need_a_server() -> Outcome {
    let mixer = Invocation::new(&project_root().join("tests/models/mixer.json"));
    let refusal =
        |omitted| mixer.clone().with(&format!("enforce_limits, {omitted}")).expand().err();
    match (refusal("omit(Maintainer, Store)"), refusal("omit(Maintainer, Store, Executor)")) {
        (None, Some(refusal)) if refusal.report.contains("only a server enforces limits") => Ok(()),
        (served, unserved) => {
            Err(format!("{:?}", [served, unserved].map(|it| Some(it?.report))).into())
        }
    }
}

fn check(omitted: &[&str], other: &str) -> Result<(), String> {
    let invocation = Invocation::new(&project_root().join("ui-tests/cases/kettle.json"))
        .with(format!("omit({}), {other}", omitted.join(", ")).trim_end_matches(", "));
    let text = invocation.expand().map_err(|refusal| refusal.report)?.to_string();
    let words: Vec<_> = text.split([' ', '(', ')', '[', ']', ',']).collect();
    let declared = |keywords: &[&str]| -> BTreeSet<_> {
        words.windows(2).filter(|it| keywords.contains(&it[0])).map(|it| it[1]).collect()
    };
    let named = declared(&["trait", "struct", "enum", "type", "fn"]);

    let wrong = ITEMS.into_iter().filter(|item| named.contains(item) == omitted.contains(item));
    let links = text.split("[`").skip(1).filter_map(|rest| Some(rest.split_once("`]")?.0));
    let broken = links.filter(|link| !named.contains(link));
    let is_unused = |name: &&str| words.iter().filter(|word| *word == name).count() < 2;
    let unused = declared(&["static"]).into_iter().filter(is_unused);
    match &*wrong.chain(broken).chain(unused).collect::<Vec<_>>() {
        [] => Ok(()),
        odd => Err(format!("{invocation}\nwrongly has, lacks, links to or never uses {odd:?}")),
    }
}
