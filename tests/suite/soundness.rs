//! Random scripts against an evaluator of the tests' own: no true claim fails, no false claim holds,
//! every counterexample is one, and no operation changes a value.
//!
//! `BATTEN_CASES` sets the number of cases of each property and `BATTEN_SEED` the seed of the first.
//! A fault is reported with its script and its seed.

mod calls;
mod decided;
mod documents;
mod evaluator;
mod generator;
mod parameters;
mod planted;
mod reader;
mod real;
mod sums;
mod values;
mod verdicts;

use std::collections::BTreeMap;

use batten::Session;

use generator::Generator;

const QUICK_CASES: u64 = 40;
const MOST_FAULTS: usize = 10;

/// What a case came to, for the tally; or the fault that it found.
type Finding = Result<&'static str, String>;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| {
        text.parse()
            .unwrap_or_else(|_| panic!("{name} must be a number"))
    })
}

/// Runs `property` on one generator for each seed. Some case must come to each `expected` finding.
fn for_each_seed(expected: &[&str], property: impl Fn(&mut Generator) -> Finding) {
    let first = setting("BATTEN_SEED", 0);
    let count = setting("BATTEN_CASES", QUICK_CASES);
    let mut tally = BTreeMap::<_, u64>::new();
    let mut faults = Vec::new();
    for seed in first..first + count {
        match property(&mut Generator::new(seed)) {
            Ok(finding) => *tally.entry(finding).or_default() += 1,
            Err(fault) => faults.push(format!("seed {seed}: {fault}")),
        }
        if faults.len() == MOST_FAULTS {
            break;
        }
    }
    println!("{tally:?}");
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
    let is_telling = expected.iter().all(|finding| tally.contains_key(finding));
    assert!(
        is_telling || count < QUICK_CASES,
        "no case came to one of {expected:?}"
    );
}

/// What a script prints, or its diagnostic. The audit is off, so that it hides no fault.
fn run(script: &str) -> Result<String, String> {
    match Session::new().without_audit().run(script) {
        Ok(run) => Ok(run.output().trim_end().to_owned()),
        Err(error) => Err(error.to_string()),
    }
}
