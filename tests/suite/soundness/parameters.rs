//! Numbers that are put in before the work and after it give the same result, or a refusal.
//!
//! The audit is off, so that it hides nothing. Switching it on must change no answer.

use batten::{Session, Verdict};
use itertools::Itertools;

use super::calls::LISTINGS;
use super::generator::Generator;
use super::{Finding, for_each_seed};
use crate::support::floats;

/// The values of the parameters, in halves.
const HALVES: [i64; 12] = [0, 0, 0, 0, 2, 2, 2, -2, -2, 4, 6, 1];
/// How many pairs of values are tried on each call.
const PAIRS: usize = 3;

/// An assumption, and whether it allows these values of a and b, in halves.
type Assumption = (&'static str, fn(i64, i64) -> bool);

const ASSUMPTIONS: [Assumption; 12] = [
    ("true", |_, _| true),
    ("true", |_, _| true),
    ("true", |_, _| true),
    ("a > 0", |a, _| a > 0),
    ("a >= 0", |a, _| a >= 0),
    ("a <= b", |a, b| a <= b),
    ("0 < a < b", |a, b| 0 < a && a < b),
    ("0 < a < 2", |a, _| 0 < a && a < 4),
    ("a == b", |a, b| a == b),
    ("a*b == 0", |a, b| a * b == 0),
    ("integer(a, b)", |a, b| a % 2 == 0 && b % 2 == 0),
    ("integer(a), a >= 0, b < 0", |a, b| {
        a % 2 == 0 && a >= 0 && b < 0
    }),
];

struct Case {
    prelude: String,
    /// Values of a and b that meet the assumption.
    pairs: Vec<[String; 2]>,
}

impl Case {
    fn new(generator: &mut Generator) -> Self {
        let (assumption, allows) = generator.pick(&ASSUMPTIONS);
        let pairs = std::iter::repeat_with(|| [0, 1].map(|_| generator.pick(&HALVES)));
        let pairs = pairs.filter(|&[a, b]| allows(a, b)).take(PAIRS).unique();
        Self {
            prelude: format!("w = function(); assume {assumption}"),
            pairs: pairs
                .map(|pair| pair.map(|halves| format!("({halves}/2)")))
                .collect(),
        }
    }

    fn session(&self, is_audited: bool) -> Session {
        let mut session = match is_audited {
            true => Session::new(),
            false => Session::new().without_audit(),
        };
        session.run(&self.prelude).unwrap();
        session
    }
}

fn with_values(text: &str, [a, b]: &[impl AsRef<str>; 2]) -> String {
    text.replace("$a", a.as_ref()).replace("$b", b.as_ref())
}

fn printed(session: &mut Session, script: &str) -> Option<String> {
    Some(session.run(script).ok()?.output().trim_end().to_owned())
}

/// Whether two lists of numbers have the same items.
fn are_permutations(session: &mut Session, lists: [&str; 2]) -> bool {
    let sorted = |list: &str| {
        let digits = printed(session, &format!("decimal({list})"))?;
        let are_numbers = !digits.contains(|c: char| c.is_alphabetic());
        are_numbers.then(|| {
            floats(&digits)
                .into_iter()
                .sorted_by(f64::total_cmp)
                .collect_vec()
        })
    };
    let [first, second] = lists.map(sorted);
    first.is_some() && first == second
}

fn call_commutes_with_numbers(generator: &mut Generator) -> Finding {
    let case = Case::new(generator);
    let call = generator.call();
    let general = format!("r = {}", with_values(&call, &["a", "b"]));
    let mut session = case.session(false);
    let Ok(run) = session.run(&general) else {
        return Ok("refused");
    };
    let is_unordered = run.messages().contains("no particular order");
    let script = format!("{}; {general}", case.prelude);
    if let Err(error) = case.session(true).run(&general) {
        return Err(format!("{script}\nis caught by the audit: {error}"));
    }
    let mut finding = "refused at the numbers";
    for pair in &case.pairs {
        let before = with_values(&call, pair);
        let after = with_values(
            generator.pick(&["subs(r, a = $a, b = $b)", "g($a, $b)"]),
            pair,
        );
        let late = printed(&mut session, &format!("g(a, b) = r; {after}"));
        let early = printed(&mut session, &before);
        if std::env::var_os("ONLY_AFTER").is_some()
            && let (Some(late), None) = (&late, &early)
        {
            println!(
                "ONLY {script}; {after}  -> {late}  :: {}",
                session
                    .run(&before)
                    .unwrap_err()
                    .to_string()
                    .lines()
                    .next()
                    .unwrap()
            );
        }
        let (Some(late), Some(early)) = (late, early) else {
            continue;
        };
        finding = "the same";
        if late == early || is_unordered && are_permutations(&mut session, [&after, &before]) {
            continue;
        }
        let is_shorter = early.matches(',').count() < late.matches(',').count()
            || early == "[]"
            || call.starts_with("len(");
        if is_shorter && LISTINGS.iter().any(|name| call.contains(name)) {
            continue;
        }
        let mut comparison = case.session(false);
        let verdicts =
            [&after, &before].map(|claim| session.check(claim).ok().map(|verdict| verdict.holds()));
        if verdicts[0].is_some() && verdicts[0] == verdicts[1] {
            continue;
        }
        match comparison.check(&format!("{late} == {early}")) {
            Ok(Verdict::Holds { .. }) => {}
            Ok(Verdict::Undecided { .. }) => finding = "not compared",
            _ => {
                return Err(format!(
                    "{script}; g(a, b) = r; {after}\ngives {late}\nand {before}\ngives {early}"
                ));
            }
        }
    }
    Ok(finding)
}

/// A claim about a call, which is often true for general values.
fn claim_about(call: &str, case: &Case, generator: &mut Generator) -> Option<String> {
    if ["smooth(", "integer(", "equivalent("]
        .iter()
        .any(|name| call.starts_with(name))
    {
        return Some(call.to_owned());
    }
    let answer = printed(&mut case.session(false), &with_values(call, &["a", "b"]))?;
    let words = answer.chars().chunk_by(|c| c.is_alphabetic());
    let marked = |(_, word): (bool, _)| match Iterator::collect::<String>(word) {
        name if name == "a" || name == "b" => format!("${name}"),
        word => word,
    };
    let answer: String = words.into_iter().map(marked).collect();
    let claim = match generator.0.u32(..4) {
        0 => format!(
            "{call} {} {}",
            generator.relation(),
            generator.with_parameters("{p}")
        ),
        1 if !answer.starts_with(['[', '(']) => format!(
            "{call} {} {answer} + {}",
            generator.relation(),
            generator.with_parameters("{p}^2")
        ),
        _ => format!("{call} == {answer}"),
    };
    Some(match generator.one_in(4) {
        true => format!(
            "{} {} 0 or {claim}",
            generator.with_parameters("{p}"),
            generator.relation()
        ),
        false => claim,
    })
}

fn verdict_survives_numbers(generator: &mut Generator) -> Finding {
    let case = Case::new(generator);
    let call = generator.call();
    let Some(claim) = claim_about(&call, &case, generator) else {
        return Ok("refused");
    };
    let general = with_values(&claim, &["a", "b"]);
    let script = format!("{}; check {general}", case.prelude);
    let mut session = case.session(false);
    let Ok(verdict) = session.check(&general) else {
        return Ok("refused");
    };
    let audited = case.session(true).check(&general).ok();
    if audited.as_ref() != Some(&verdict) {
        return Err(format!(
            "{script}\nis {verdict:?}, and with the audit {audited:?}"
        ));
    }
    match verdict {
        Verdict::Holds { condition, .. } => {
            for pair in &case.pairs {
                let is_met = condition.as_ref().is_none_or(|condition| {
                    let there =
                        condition.subs_all([("a", pair[0].as_str()), ("b", pair[1].as_str())]);
                    there
                        .and_then(|there| there.check())
                        .is_ok_and(|verdict| verdict.holds())
                });
                let special = with_values(&claim, pair);
                if is_met && let Ok(Verdict::Fails { .. }) = session.check(&special) {
                    return Err(format!(
                        "{script}\nholds for {condition:?}, and {special} fails"
                    ));
                }
            }
            Ok(if condition.is_some() {
                "holds under a condition"
            } else {
                "holds"
            })
        }
        // `decimal` rounds a formula's coefficients, but a number's value.
        Verdict::Fails { .. } if call.starts_with("decimal(") => Ok("fails"),
        Verdict::Fails { counterexample, .. } => {
            let value = |name: &str| {
                let given = counterexample
                    .iter()
                    .find(|(symbol, _)| symbol.to_string() == name);
                given.map_or(name.to_owned(), |(_, value)| format!("({value})"))
            };
            let special = with_values(&claim, &[value("a"), value("b")]);
            match session.check(&special) {
                Ok(Verdict::Holds {
                    condition: None, ..
                }) => Err(format!("{script}\nfails, and {special} holds")),
                _ => Ok("fails"),
            }
        }
        _ => Ok("undecided"),
    }
}

#[test]
fn numbers_before_and_after_a_call_agree() {
    for_each_seed(&["the same"], call_commutes_with_numbers);
}

#[test]
fn a_verdict_on_a_call_survives_numbers() {
    for_each_seed(&["holds", "fails"], verdict_survives_numbers);
}
