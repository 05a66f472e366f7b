//! Piecewise functions as sums of indicators, which Maxima can differentiate.

use itertools::Itertools;

use super::rewrite::has_partial_conditions;
use crate::expr::Expr;
use crate::print::dialect::Strength;
use crate::print::printer::{Doc, Printed, Printer};
use crate::print::ranges::Ranges;

impl<'a> Printer<'a> {
    /// A sum with one term for each branch, or `if` where a condition must wait its turn.
    pub fn indicators(
        &self,
        piecewise: &Expr,
        branches: &[(&Expr, &Expr)],
        otherwise: Option<&Expr>,
    ) -> Printed<'a> {
        let factor =
            |value: &Expr| (!value.is_zero()).then(|| self.operand(value, Strength::Product));
        let rest = otherwise.map_or_else(|| Some(self.text("und")), factor);
        if has_partial_conditions(piecewise) {
            let tests = branches.iter().map(|(condition, value)| {
                self.fill(
                    "$1 then~$2",
                    vec![self.condition(condition), self.expr(value).0],
                )
            });
            let operands = vec![
                self.separated(" elseif~", tests.collect()),
                rest.unwrap_or_else(|| self.text("0")),
            ];
            return (self.fill("(if $1 else~$2)", operands), Strength::Atom);
        }
        let when = |condition: &Expr, value: Option<Doc<'a>>| {
            value.map(|value| self.fill("charfun($1)*$2", vec![self.condition(condition), value]))
        };
        let sum = |terms: Vec<Doc<'a>>| match terms.len() {
            0 => (self.text("0"), Strength::Atom),
            count => (
                self.separated(" +~", terms),
                if count == 1 {
                    Strength::Product
                } else {
                    Strength::Sum
                },
            ),
        };
        let term = |(condition, value): &(&Expr, &Expr)| when(condition, factor(value));
        if let Some(ranges) = Ranges::of(piecewise) {
            let gaps = ranges.gaps();
            let outside = if gaps.is_empty() {
                None
            } else {
                when(&Expr::any(gaps), rest)
            };
            return sum(branches.iter().filter_map(term).chain(outside).collect());
        }
        // The first true condition wins, so each branch shuts out all the later ones.
        let nested = branches.iter().rev().fold(rest, |later, branch| {
            let terms = term(branch)
                .into_iter()
                .chain(when(&branch.0.negated(), later))
                .collect_vec();
            (!terms.is_empty()).then(|| self.fill("($1)", vec![sum(terms).0]))
        });
        (nested.unwrap_or_else(|| self.text("0")), Strength::Atom)
    }
}
