//! The kinds of claims that are always decided, and rightly.

use batten::Session;
use itertools::iproduct;
use proptest::prelude::*;

use super::generator::Setting;
use super::reader::read;
use super::verdicts::{refuting_values, verify_counterexample};
use crate::oracle::{Formula, Number, formulas, ratio, whole};
use crate::support::seeded;

const RELATIONS: [&str; 4] = ["==", "<=", "<", "!="];

fn binary(operator: char, left: Formula, right: Formula) -> Formula {
    Formula::Binary(operator, [left, right].into())
}

fn call(name: &'static str, argument: Formula) -> Formula {
    Formula::Call(name, vec![argument])
}

/// The same function, written another way at every node.
fn disguised(formula: &Formula) -> Formula {
    let number = |value| Formula::Number(whole(value));
    match formula {
        Formula::Binary('-', sides) => binary(
            '+',
            binary('*', number(-1), disguised(&sides[1])),
            disguised(&sides[0]),
        ),
        Formula::Binary('/', sides) => binary(
            '*',
            binary('/', number(1), disguised(&sides[1])),
            disguised(&sides[0]),
        ),
        Formula::Binary(operator, sides) => {
            binary(*operator, disguised(&sides[1]), disguised(&sides[0]))
        }
        Formula::Power(base, k) => binary(
            '*',
            Formula::Power(disguised(base).into(), k - 1),
            (**base).clone(),
        ),
        Formula::Call("abs", inner) => {
            binary('*', call("sign", inner[0].clone()), disguised(&inner[0]))
        }
        Formula::Call("sign", inner) => binary(
            '-',
            number(0),
            call("sign", binary('*', number(-3), disguised(&inner[0]))),
        ),
        Formula::Call(name, sides) => {
            let spread = call("abs", binary('-', sides[0].clone(), disguised(&sides[1])));
            binary(
                '/',
                binary(
                    if *name == "max" { '+' } else { '-' },
                    binary('+', disguised(&sides[0]), sides[1].clone()),
                    spread,
                ),
                number(2),
            )
        }
        Formula::Cases(parts) => Formula::Cases(
            [
                binary('-', parts[0].clone(), parts[1].clone()),
                number(0),
                disguised(&parts[2]),
                disguised(&parts[3]),
            ]
            .into(),
        ),
        _ => formula.clone(),
    }
}

/// Checks the verdict on `left relation right` against the tests' evaluator, and returns it.
fn judge(
    left: &Formula,
    relation: &str,
    right: &Formula,
    is_ordered: bool,
) -> Result<String, TestCaseError> {
    let truth = |at: &[Number; 3]| {
        let order = left.value(at)?.cmp(&right.value(at)?);
        Some(
            [order.is_eq(), order.is_le(), order.is_lt(), order.is_ne()]
                [RELATIONS.iter().position(|r| *r == relation)?],
        )
    };
    let assumption = if is_ordered { "assume a < b; " } else { "" };
    let halves = || (-4..=4).map(|k| ratio(k, 2));
    let mut grid = iproduct!(halves(), halves(), halves())
        .map(<[_; 3]>::from)
        .filter(|at| !is_ordered || at[1] < at[2]);
    // `refute` gives the same verdict reversed, without searching for misprints.
    let line = match Session::new()
        .without_audit()
        .run(&format!("{assumption}refute {left} {relation} {right}"))
    {
        Ok(run) => run.output().trim_end().to_owned(),
        Err(error) => {
            prop_assert!(grid.all(|at| truth(&at).is_none()), "{}", error);
            return Ok("undefined".to_owned());
        }
    };
    if line.starts_with("fails") {
        prop_assert_eq!(
            grid.find(|at| truth(at) == Some(false)),
            None,
            "a false claim holds"
        );
        return Ok("holds".to_owned());
    }
    if line.starts_with("holds") {
        let mut setting = Setting::default();
        if is_ordered {
            setting.assume("a < b");
        }
        let claim = read(&format!("{left} {relation} {right}"));
        let finding = verify_counterexample(&setting, &claim, refuting_values(&line));
        prop_assert!(finding.is_ok(), "{}\n{:?}", line, finding);
    }
    Ok(if line.starts_with("holds") {
        "fails"
    } else {
        "undecided"
    }
    .to_owned())
}

/// Formulas that are linear in every case.
fn linear() -> impl Strategy<Value = Formula> {
    formulas(3, &['+', '-'], 3)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn true_linear_identities_are_proved(formula in linear(), is_ordered: bool) {
        prop_assert_eq!(judge(&formula, "==", &disguised(&formula), is_ordered)?, "holds");
    }

    #[test]
    fn true_identities_in_one_symbol_are_proved(formula in formulas(1, &['+', '-', '*', '/'], 3)) {
        prop_assert!(matches!(&*judge(&formula, "==", &disguised(&formula), false)?, "holds" | "undefined"));
    }

    #[test]
    fn true_identities_never_fail(formula in formulas(3, &['+', '-', '*', '/'], 3), is_ordered: bool) {
        prop_assert_ne!(judge(&formula, "==", &disguised(&formula), is_ordered)?, "fails");
    }

    /// The identity is spoilt only on a plane, which random values never hit.
    #[test]
    fn identities_spoilt_on_a_plane_are_refuted(formula in linear(), slope in -3..=3i64, offset in 1..=6i64) {
        let number = |value| Formula::Number(value);
        let plane = binary('-', Formula::Symbol(0), binary('+', binary('*', number(whole(slope)), Formula::Symbol(1)), number(ratio(offset, 7))));
        let spike = binary('-', number(whole(1)), call("abs", call("sign", plane)));
        prop_assert_eq!(judge(&formula, "==", &binary('+', disguised(&formula), spike), false)?, "fails");
    }

    #[test]
    fn linear_claims_are_always_decided(left in linear(), right in linear(), relation in prop::sample::select(&RELATIONS[..]), is_ordered: bool) {
        prop_assert_ne!(judge(&left, relation, &right, is_ordered)?, "undecided");
    }

    #[test]
    fn claims_in_one_symbol_are_always_decided(sides in prop::array::uniform2(formulas(1, &['+', '-', '*', '/'], 3)), relation in prop::sample::select(&RELATIONS[..])) {
        prop_assert_ne!(judge(&sides[0], relation, &sides[1], false)?, "undecided");
    }

    #[test]
    fn any_verdict_is_sound(sides in prop::array::uniform2(formulas(3, &['+', '-', '*', '/'], 2)), relation in prop::sample::select(&RELATIONS[..]), is_ordered: bool) {
        judge(&call("abs", sides[0].clone()), relation, &binary('+', sides[1].clone(), call("abs", sides[1].clone())), is_ordered)?;
    }
}
