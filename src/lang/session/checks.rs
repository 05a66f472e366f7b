//! `check` and `refute`: the verdict line, and the explanation of a failure.

use std::borrow::Cow;

use itertools::Itertools;

use super::interpreter::{Console, Failure as Halted, Interpreter};
use crate::algebra::{Region, Scalar, Signs};
use crate::effort;
use crate::expr::{Expr, Head};
use crate::lang::diagnostic::{Diagnostic, Origin, Severity};
use crate::lang::error::explained;
use crate::lang::eval::claims::Decision;
use crate::lang::misprint;
use crate::lang::value::environment::Environment;
use crate::piecewise::Kink;
use crate::print::{self, Format, Outcome, Report, brief_formula, brief_scalar};
use crate::prove::{self, Claim, Domain, Evidence, Failure, Proof, Verdict};
use crate::syntax::import::trees;
use crate::syntax::{Directive, Kind, Node, Operator};

/// Of a value that is too large to show exactly.
const SHOWN_DIGITS: u32 = 15;
const EXPLANATION_BUDGET: u64 = 20_000_000;

fn describe_kink(kink: &Kink) -> String {
    let limit =
        |limit: &Option<Scalar>| limit.as_ref().map_or("unbounded".to_owned(), brief_scalar);
    let sides = kink
        .sides
        .iter()
        .zip(["left", "right"])
        .filter_map(|(side, name)| Some(format!("{} from the {name}", limit(side.as_ref()?))));
    let point = brief_scalar(&kink.point);
    let sides = sides.into_iter().join(" and ");
    match (kink.order, &kink.value) {
        (0, None) => {
            format!("at the knot {point} the function (order 0) is undefined, and {sides}")
        }
        (0, Some(value)) => {
            format!(
                "at the knot {point} the function (order 0) is {}, but {sides}",
                brief_scalar(value)
            )
        }
        (order, _) => format!("at the knot {point} the derivative of order {order} is {sides}"),
    }
}

/// Lines that show why the claim is false.
fn explain(failure: &Failure, region: &Region) -> Vec<String> {
    let bindings = prove::bindings(&failure.values);
    let optional = |work: &dyn Fn() -> crate::algebra::Result<Expr>| {
        effort::within(EXPLANATION_BUDGET, work)
            .ok()?
            .ok()
            .as_ref()
            .map(brief_formula)
    };
    let there = |expr: &Expr| {
        optional(&|| {
            let value = expr.substitute(&bindings)?;
            if value.is_pending() && value.is_constant() {
                value.to_decimal(SHOWN_DIGITS)
            } else {
                value.exact()
            }
        })
    };
    let sides = |relation: &Expr| match (relation.head(), relation.operands()) {
        (Head::Chain(_), [left, right]) => there(left)
            .zip(there(right))
            .map(|(left, right)| format!("the left side is {left} and the right side is {right}")),
        _ => None,
    };
    let mut lines = Vec::new();
    let at = (!failure.values.is_empty())
        .then(|| format!("counterexample: {}", print::assignments(&failure.values)));
    match &failure.evidence {
        Evidence::Kink(kink) => lines.extend(at.into_iter().chain([describe_kink(kink)])),
        Evidence::Condition(condition) => {
            if let (Head::Chain(_), [left, right]) = (condition.head(), condition.operands())
                && !condition.is_pending()
            {
                lines.extend(
                    optional(&|| (left - right).simplify(region))
                        .map(|gap| format!("difference (left - right): {gap}")),
                );
            }
            lines.extend(at.into_iter().chain(sides(condition)));
        }
        Evidence::Factor(equations, factor) => {
            lines.extend((!factor.is_zero()).then(|| {
                format!(
                    "the first equation is the second times {}, which can vanish or be undefined",
                    brief_formula(factor)
                )
            }));
            lines.extend(at);
            lines.extend(equations.iter().zip(["first", "second"]).filter_map(
                |(equation, name)| Some(format!("in the {name} equation {}", sides(equation)?)),
            ));
        }
    }
    lines
}

/// The part that fails, if the claim is written as a chain or conjunction of that many.
fn failing_part(claim: &Node, (index, count): (usize, usize)) -> Option<Node> {
    let (Kind::Sequence(_, steps), operands) = (&claim.kind, claim.children()) else {
        return None;
    };
    match steps[0].operator {
        Operator::Relation(_) if steps.len() == count && count > 1 => Some(trees::sequence(
            operands[index].clone(),
            vec![steps[index].clone()],
        )),
        Operator::And if operands.len() == count => Some(operands[index].clone()),
        _ => None,
    }
}

fn is_identity(claim: &Claim) -> bool {
    match claim {
        Claim::Condition(condition) => condition
            .links()
            .exactly_one()
            .is_ok_and(|link| link.1 == Signs::ZERO),
        Claim::Equivalent(_) => true,
        _ => false,
    }
}

/// What is said after a verdict, on its line and below it.
#[derive(Default)]
struct Comment {
    remark: Option<String>,
    explanations: Vec<Diagnostic>,
}

impl Comment {
    fn remark(remark: Option<String>) -> Self {
        Self {
            remark,
            ..Self::default()
        }
    }
}

impl Interpreter {
    pub fn check(
        &mut self,
        directive: Directive,
        node: &Node,
        origin: &Origin,
        console: &mut dyn Console,
    ) -> Result<(), Halted> {
        let (decision, _) = self.evaluate(origin, console, |evaluator| {
            evaluator.note_slips(node, None);
            evaluator.decide(node)
        })?;
        let decision = decision.ignoring_guard();
        let is_check = directive == Directive::Check;
        let (verdict, comment) = match &decision.verdict {
            Verdict::Undecided(reason) => {
                (Outcome::Undecided, Comment::remark(Some(explained(reason))))
            }
            Verdict::Holds(proof) if is_check => (
                Outcome::Holds,
                Comment::remark(self.scope_of_proof(decision, proof)),
            ),
            Verdict::Holds(proof) => {
                let conditions =
                    Some(proof.conditions()).filter(|conditions| !conditions.is_empty());
                let remark = conditions
                    .map(|conditions| format!("it holds for {}", print::conditions(conditions)));
                let note = Diagnostic::new(
                    Severity::Note,
                    "this claim is true, so it cannot be refuted",
                );
                (
                    Outcome::Fails,
                    Comment {
                        remark,
                        explanations: vec![note.at(&origin.source, node.span)],
                    },
                )
            }
            Verdict::Fails(failure) if is_check => (
                Outcome::Fails,
                self.comment_on_failure(decision, failure, node, origin),
            ),
            Verdict::Fails(failure) => {
                let place = (!failure.values.is_empty())
                    .then(|| format!("false at {}", print::assignments(&failure.values)));
                (Outcome::Holds, Comment::remark(place))
            }
        };
        self.has_failures |= verdict != Outcome::Holds;
        let claim = origin
            .source
            .flattened(if is_check { node.span } else { origin.span });
        let proof = match &decision.verdict {
            Verdict::Holds(proof) if is_check => Some(proof),
            _ => None,
        };
        let is_json = self.output.format == Format::Json;
        self.output.report(
            &Report {
                verdict,
                claim,
                remark: comment.remark,
                condition: proof.and_then(Proof::condition),
                is_everywhere: is_json && proof.is_some_and(Proof::is_everywhere),
            },
            console.out(),
        )?;
        comment
            .explanations
            .iter()
            .for_each(|explanation| console.report(explanation));
        Ok(())
    }

    /// Where a claim was proved, if that is less than it seems to say.
    fn scope_of_proof(&self, decision: &Decision, proof: &Proof) -> Option<String> {
        let mut parts = Vec::new();
        let conditions = proof.stated();
        if !conditions.is_empty() {
            parts.push(format!("for {}", print::conditions(&conditions)));
        }
        if let Domain::WhereDefined = proof.domain() {
            parts.push("where both sides are defined".to_owned());
        }
        // An assumption about x cuts a spline short, which is easily overlooked.
        if let Some(variable) = decision.claim.ignoring_guard().variable() {
            let assumed = self.environment.assumptions.conditions().iter();
            let cuts = assumed
                .filter(|condition| condition.depends_on(&variable))
                .map(brief_formula)
                .join(" and ");
            parts.extend((!cuts.is_empty()).then(|| format!("assuming {cuts}")));
        }
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// Which part fails, the counterexample, and any single misprint that would explain it.
    fn comment_on_failure(
        &self,
        decision: &Decision,
        failure: &Failure,
        node: &Node,
        origin: &Origin,
    ) -> Comment {
        let (index, count) = failure.part;
        let part = failing_part(node, failure.part);
        let remark = (count > 1).then(|| {
            let text = part.as_ref().map_or(String::new(), |part| {
                format!(": {}", origin.source.flattened(part.span))
            });
            format!("part {} of {count} breaks{text}", index + 1)
        });

        let part = part.as_ref().unwrap_or(node);
        let mut note =
            Diagnostic::new(Severity::Note, "this claim is false").at(&origin.source, part.span);
        let assumptions = &self.environment.assumptions;
        let valid = assumptions
            .with_met(decision.claim.guard())
            .map_or(assumptions.clone(), Cow::into_owned);
        note.details = explain(failure, &valid.region);
        let mut explanations = vec![note];
        if decision
            .claim
            .ignoring_guard()
            .parts()
            .get(index)
            .is_some_and(is_identity)
        {
            let environment = Environment {
                assumptions: valid,
                ..self.environment.clone()
            };
            explanations.extend(misprint::search(
                part,
                origin,
                &failure.values,
                &environment,
            ));
        }
        Comment {
            remark,
            explanations,
        }
    }
}
