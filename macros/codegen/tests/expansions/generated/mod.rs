//! Valid but awkward models, each with options that suit it, from a seed.

mod model;
mod options;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;
use std::{env, fs};

use dtdl_model::Diagnostic;
use fastrand::Rng;

use crate::invocation::Invocation;
use crate::{Outcome, all, scratch};

/// The faults whose help has a `rename` that removes them.
const CLASHES: [u16; 3] = [403, 404, 405];

/// Those of `DTDL_SEEDS`, which is written `100..400`.
pub(crate) fn seeds() -> Result<Range<u64>, String> {
    let text = env::var("DTDL_SEEDS").unwrap_or_else(|_| "0..60".to_owned());
    let range = text.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    range.ok_or_else(|| format!("DTDL_SEEDS is {text}, and not a range like 100..400"))
}

pub(crate) fn expand() -> Outcome {
    let folder = scratch("generated");
    all("generated models", seeds()?.map(|seed| invocation(seed, &folder)?.parsed().map(drop)))
}

/// Writes the model to `folder`. Clashes are renamed as their diagnostics say, until none is left.
pub(crate) fn invocation(seed: u64, folder: &Path) -> Result<Invocation, String> {
    let mut rng = Rng::with_seed(seed);
    let (json, mut facts) = model::generate(&mut rng);
    // Without `peers`, Components and Fragmented Properties can have a warning.
    let peers = if seed % 5 < 2 {
        facts.forget_components();
        "peers = protocol_compiler"
    } else {
        "peers = dtdl"
    };
    let file = folder.join(format!("seed-{seed}.json"));
    fs::write(&file, format!("{json:#}")).unwrap();
    let options = options::generate(&mut rng, &facts);
    let plain =
        options.iter().fold(Invocation::new(&file).with(peers), |it, option| it.with(option));

    let (mut renames, mut applied) = (Vec::new(), BTreeSet::new());
    loop {
        let invocation = plain.clone().with(&format!("rename({})", renames.join(", ")));
        let (faults, report) = match invocation.expand_with_warnings() {
            Ok((_, warnings)) if !warnings.iter().any(is_clash) => return Ok(invocation),
            Ok((_, warnings)) => (warnings, format!("{invocation}\nstill has numbered names")),
            Err(refusal) => (refusal.faults, refusal.report),
        };
        let before = renames.len();
        for fix in faults.iter().filter(|fault| is_clash(fault)).filter_map(suggested_rename) {
            if applied.insert(fix.to_owned()) {
                renames.push(format!("{fix}{}", renames.len()));
            }
        }
        if renames.len() == before {
            return Err(report);
        }
    }
}

fn is_clash(fault: &Diagnostic) -> bool {
    CLASHES.contains(&fault.code.number())
}

fn suggested_rename(fault: &Diagnostic) -> Option<&str> {
    Some(fault.help.as_ref()?.split_once("`rename(")?.1.split_once(")`")?.0)
}
