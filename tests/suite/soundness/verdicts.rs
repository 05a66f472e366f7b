//! A claim that holds is false at no point, and a counterexample meets the assumptions and refutes it.

use batten::Session;

use super::evaluator::Point;
use super::generator::{Generator, Kind, NAMES, Setting};
use super::reader::{Node, read};
use super::real::{Lack, Real};
use super::{Finding, for_each_seed, run};
use crate::oracle::ratio;

/// `x = 1, y[i] = sqrt(2)` as pairs of a symbol and its value.
fn assignments(printed: &str) -> Vec<(Node, Node)> {
    let list = read(&format!("[{}]", printed.replace(" = ", " == ")));
    list.operands()
        .iter()
        .map(|pair| (pair.operands()[0].clone(), pair.operands()[1].clone()))
        .collect()
}

/// The point of a counterexample. The names that it leaves out get values that keep indices apart.
fn point_of<'a>(
    setting: &'a Setting,
    assignments: &[(Node, Node)],
) -> Result<Option<Point<'a>>, String> {
    let mut point = setting.point(
        NAMES
            .iter()
            .zip(1..)
            .map(|(name, k)| ((*name).to_owned(), (k * k + 6).into())),
    );
    point.ties_are_equal = true;
    let (members, names): (Vec<_>, Vec<_>) = assignments
        .iter()
        .partition(|pair| matches!(pair.0, Node::Member(..)));
    for (name, value) in names {
        let Ok(value) = point.value(value) else {
            return Ok(None);
        };
        point = point.with(name.name(), value);
    }
    for (member, value) in members {
        let (Ok(index), Ok(value)) = (point.value(&member.operands()[0]), point.value(value))
        else {
            return Ok(None);
        };
        point.members.push((index, value.clone()));
        if point
            .value(member)
            .and_then(|first| point.compare(&first, &value))
            .is_ok_and(|order| order.is_ne())
        {
            return Err(format!("{member} has another value under an equal index"));
        }
    }
    Ok(Some(point))
}

/// A symbol that an equation among the assumptions has removed from the claim gets its value from that.
fn completed<'a>(
    mut point: Point<'a>,
    setting: &Setting,
    assignments: &[(Node, Node)],
) -> Point<'a> {
    let is_missing =
        |node: &Node| matches!(node, Node::Name(_)) && !is_settled(node, setting, assignments);
    let equations = setting
        .assumptions
        .iter()
        .filter(|node| matches!(node, Node::Call(relation, _) if relation == "=="));
    // A second round passes a value on through two equations.
    for equation in equations.clone().chain(equations) {
        let [left, right] = equation.operands() else {
            continue;
        };
        let (symbol, other) = if is_missing(left) {
            (left, right)
        } else {
            (right, left)
        };
        if let (true, Ok(value)) = (is_missing(symbol), point.value(other)) {
            point = point.with(symbol.name(), value);
        }
    }
    point
}

/// Whether the assignments and the definitions give every symbol in the formula.
fn is_settled(assumption: &Node, setting: &Setting, assignments: &[(Node, Node)]) -> bool {
    match assumption {
        Node::Number(_) => true,
        Node::Call(_, operands) => operands
            .iter()
            .all(|operand| is_settled(operand, setting, assignments)),
        symbol => {
            let given = assignments.iter().map(|pair| pair.0.to_string());
            given
                .chain(setting.numbers.iter().map(|number| number.0.clone()))
                .any(|name| name == symbol.to_string())
        }
    }
}

/// Checks the values that were printed against a claim.
pub fn verify_counterexample(setting: &Setting, claim: &Node, printed: &str) -> Finding {
    // A number without a closed form is printed as `roots(f, a, b)[0]`.
    if printed.contains("roots(") {
        return Ok("fails, beyond the evaluator");
    }
    let assignments = assignments(printed);
    let Some(point) = point_of(setting, &assignments)? else {
        return Ok("fails, beyond the evaluator");
    };
    let point = completed(point, setting, &assignments);
    for assumption in setting
        .assumptions
        .iter()
        .filter(|assumption| is_settled(assumption, setting, &assignments))
    {
        if point.truth(assumption) == Ok(false) {
            return Err(format!("the counterexample breaks {assumption}"));
        }
    }
    let is_irrational = point.names.iter().any(|(_, value)| value.exact().is_err());
    match point.truth(claim) {
        Ok(false) if is_irrational => Ok("fails at an irrational point"),
        Ok(false) => Ok("fails"),
        Ok(true) if !setting.allows(&point) && !is_settled(claim, setting, &assignments) => {
            Ok("fails, with a symbol left out")
        }
        Ok(true) => Err("the claim is true at the counterexample".to_owned()),
        Err(Lack::Unknown) => Ok("fails, beyond the evaluator"),
        // Terms that cancel take their poles with them, and their symbols.
        Err(Lack::DivisionByZero) => Ok("fails at a pole that cancels"),
        Err(Lack::OutsideDomain) if !is_settled(claim, setting, &assignments) => {
            Ok("fails, with a symbol left out")
        }
        Err(Lack::OutsideDomain) => Err("the claim is undefined at the counterexample".to_owned()),
    }
}

/// The values in the line that `refute` prints for a false claim.
pub fn refuting_values(line: &str) -> &str {
    line.split_once("(false at ")
        .and_then(|parts| parts.1.strip_suffix(')'))
        .unwrap_or("")
}

fn judge(generator: &mut Generator, setting: &Setting, claim: &str) -> Finding {
    // `refute` gives the same verdict reversed, without searching for misprints.
    let script = format!("{}refute {claim}", setting.script);
    let claim = read(claim);
    let outcome = run(&script);
    let mut point_where = |wanted: fn(bool) -> bool| {
        let point = generator
            .points(setting)
            .into_iter()
            .find(|point| point.truth(&claim).is_ok_and(wanted))?;
        Some(format!("{:?}", point.names))
    };
    let finding = match &outcome {
        Ok(line) if line.starts_with("holds") => {
            verify_counterexample(setting, &claim, refuting_values(line))
        }
        Ok(line) if line.starts_with("fails") => point_where(|truth| !truth)
            .map_or(Ok("holds"), |at| {
                Err(format!("it is proved, but false at {at}"))
            }),
        Ok(_) => Ok("undecided"),
        Err(error) if error.contains("no common domain") || error.contains("contradicts") => {
            point_where(|_| true).map_or(Ok("defined nowhere"), |at| {
                Err(format!("it is defined at {at}"))
            })
        }
        Err(_) => Ok("refused"),
    };
    finding.map_err(|fault| format!("{script}\n{outcome:?}\n{fault}"))
}

fn judge_claims(kind: Kind) {
    for_each_seed(&["holds", "fails"], |generator| {
        let setting = generator.setting(kind);
        let claim = generator.claim(kind);
        judge(generator, &setting, &claim)
    });
}

#[test]
fn claims_with_cases() {
    judge_claims(Kind::Cases);
}

#[test]
fn claims_with_powers() {
    judge_claims(Kind::Powers);
}

#[test]
fn claims_with_indices() {
    judge_claims(Kind::Indices);
}

#[test]
fn claims_with_binders() {
    judge_claims(Kind::Binders);
}

/// The left side is not negative, or seldom, so that its zeros decide the claim.
#[test]
fn claims_that_turn_on_a_zero() {
    for_each_seed(
        &["holds", "fails", "fails at an irrational point"],
        |generator| {
            let mut setting = Setting::default();
            setting.assume(&generator.fill("x >= {c}", Kind::Powers, 0));
            setting.assume(&generator.fill("n > {c}", Kind::Powers, 0));
            let pattern = generator.pick(&[
                "abs({}) > 0",
                "{}^2 > 0",
                "(x^3 - x - {c})^2*{}^2 > 0",
                "x^(n + {c}) > 0",
            ]);
            let claim = generator.fill(pattern, Kind::Powers, 1);
            judge(generator, &setting, &claim)
        },
    );
}

/// `abs(x - corner)` has its one kink where `x = corner`.
#[test]
fn smoothness_under_assumptions() {
    for_each_seed(&["holds", "fails"], |generator| {
        let mut setting = Setting::default();
        for _ in 0..generator.pick(&[1, 2]) {
            let other = generator.pick(&["a", "a", "n", "a + n", "a*n", "0", "1"]);
            setting.assume(&format!(
                "{} {} {other}",
                generator.pick(&["x", "x", "x", "a"]),
                generator.relation()
            ));
        }
        let corner = generator.pick(&["a", "n", "0", "(a + 1)", "(-a)"]);
        let script = format!("{}check smooth(abs(x - {corner}), 1, x)", setting.script);
        let has_kink = |point: &Point<'_>| {
            let corner = point.value(&read(corner)).unwrap();
            let beside = |side| corner.plus(&Real::Exact(ratio(side, 1 << 30))).unwrap();
            [-1, 0, 1]
                .into_iter()
                .all(|side| setting.allows(&point.with("x", beside(side))))
        };
        let Ok(run) = Session::new().without_audit().run(&script) else {
            return Ok("refused");
        };
        if run.output().starts_with("holds") {
            let kink = generator.points(&setting).into_iter().find(has_kink);
            return kink.map_or(Ok("holds"), |at| {
                Err(format!("{script}\nholds, with a kink at {:?}", at.names))
            });
        }
        if run.output().starts_with("undecided") {
            return Ok("undecided");
        }
        let printed = run
            .messages()
            .lines()
            .find_map(|line| Some(line.split_once("counterexample: ")?.1));
        let assignments = assignments(printed.unwrap_or(""));
        let Some(point) = point_of(&setting, &assignments)? else {
            return Ok("fails, beyond the evaluator");
        };
        let mut relevant = Setting::default();
        for assumption in &setting.assumptions {
            if assumption.mentions("x") || is_settled(assumption, &setting, &assignments) {
                relevant.assumptions.push(assumption.clone());
            }
        }
        let at_corner = point.with("x", point.value(&read(corner)).unwrap());
        if relevant.allows(&at_corner) {
            Ok("fails")
        } else {
            Err(format!("{script}\n{}", run.messages()))
        }
    });
}
