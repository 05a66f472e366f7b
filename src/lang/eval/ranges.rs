//! Where the closed forms of sums are valid: for whole bounds with `high >= low - 1`.
//!
//! Below that the plain sum is empty, and the closed form is not 0.

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;

use super::evaluator::Evaluator;
use crate::algebra::{self, Atom, Region, Scalar, UniPoly};
use crate::expr::{Approach, Bindings, Expr};
use crate::lang::error::{Error, Result};
use crate::lang::value::Value;
use crate::lang::value::environment::SumRange;
use crate::number::Rational;
use crate::piecewise::Side;
use crate::print::brief_formula;
use crate::prove::Assumptions;
use crate::syntax::Span;

impl SumRange {
    fn substitute(&self, bindings: &Bindings) -> Result<Self> {
        let bounds = [
            self.bounds[0].substitute(bindings)?,
            self.bounds[1].substitute(bindings)?,
        ];
        Ok(Self {
            is_known: self.is_known && bounds == self.bounds,
            bounds,
        })
    }

    /// `high - low + 1`
    fn count(&self) -> Result<Scalar> {
        Ok(self.bounds[1].formula()? - self.bounds[0].formula()? + Scalar::ONE)
    }

    fn is_broken(&self) -> bool {
        let is_fraction = |bound: &Expr| {
            bound.is_constant() && !bound.as_number().is_some_and(|n| n.is_integer())
        };
        let is_reversed = self
            .count()
            .is_ok_and(|count| count.as_number().is_some_and(|n| n.is_negative()));
        is_reversed || self.bounds.iter().any(is_fraction)
    }

    /// Whether the count falls below 0 as `index` goes to the end of the line on this side.
    fn runs_out(&self, index: &Atom, side: Side) -> Result<bool> {
        let Some(count) = UniPoly::of(&self.count()?, index).filter(|own| own.degree() > 0) else {
            return Ok(false);
        };
        let count = if side == Side::Left {
            count.mirrored()
        } else {
            count
        };
        Ok(count
            .leading()
            .as_number()
            .is_some_and(Rational::is_negative))
    }

    fn explain_breach(&self) -> String {
        let [low, high] = self.bounds.each_ref().map(brief_formula);
        format!("the closed form of a sum is not valid from {low} to {high}")
    }
}

/// The fewest conditions that the assumptions need beside them to make all the ranges valid.
fn conditions<'r>(
    ranges: impl Iterator<Item = &'r SumRange>,
    assumptions: &Assumptions,
) -> Result<Vec<Expr>> {
    let counts = ranges.map(SumRange::count).try_collect()?;
    Ok(assumptions.missing_for_counts(counts))
}

/// What a claim about these sums is proved under, and the conditions that were added.
pub fn assume_valid(
    ranges: &[SumRange],
    assumptions: &Assumptions,
) -> Result<(Assumptions, Vec<Expr>)> {
    if let Some(range) = ranges.iter().find(|range| range.is_broken()) {
        return Err(Error::new(range.explain_breach()).help("write the sum with these bounds"));
    }
    let added = conditions(ranges.iter(), assumptions)?;
    let mut extended = assumptions.clone();
    for condition in &added {
        extended = extended.with(condition).map_err(|_| {
            let condition = brief_formula(condition);
            Error::new(format!(
                "the closed form of a sum needs {condition}, which the assumptions exclude"
            ))
        })?;
    }
    let bounds = ranges
        .iter()
        .flat_map(|range| &range.bounds)
        .filter(|bound| !bound.is_constant());
    Ok((
        extended.with_whole(&bounds.unique().cloned().collect_vec()),
        added,
    ))
}

impl Evaluator<'_> {
    /// The value with each outermost sum and product in closed form, if it has one.
    pub fn with_closed_forms(&mut self, value: &Value) -> Result<Value> {
        fn close(
            expr: &Expr,
            region: &Region,
            ranges: &mut Vec<SumRange>,
        ) -> algebra::Result<Expr> {
            let Some(binder) = expr.as_binder() else {
                return match expr.traits().binders {
                    true => expr.rebuild(&mut |operand| close(operand, region, ranges)),
                    false => Ok(expr.clone()),
                };
            };
            let closed = binder.closed_form(region);
            ranges.extend(closed.is_some().then(|| SumRange {
                bounds: [binder.low.clone(), binder.high.clone()],
                is_known: false,
            }));
            Ok(closed.unwrap_or_else(|| expr.clone()))
        }
        let region = self.region();
        let ranges = Mutex::new(Vec::new());
        let closed = value.map(&|expr| {
            let mut met = Vec::new();
            let closed = close(expr, region, &mut met)?;
            ranges
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .extend(met);
            Ok(closed)
        });
        let ranges = ranges.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.findings.ranges.extend(ranges);
        closed
    }

    /// Applies a substitution to the ranges that were met since `mark` of them had been.
    pub fn substitute_ranges(&mut self, mark: usize, bindings: &Bindings) -> Result<()> {
        for range in &mut self.findings.ranges[mark..] {
            *range = range.substitute(bindings)?;
        }
        Ok(())
    }

    /// For the inner sums of a closed form: a range that is linear in the index is valid throughout
    /// if it is at both `ends`; with only the lower one, if it does not shrink. False if that cannot be so.
    pub fn spread_ranges(&mut self, mark: usize, index: &Atom, ends: &[Expr]) -> Result<bool> {
        for range in self.findings.ranges.split_off(mark) {
            let count = UniPoly::of(&range.count()?, index);
            let has_whole_steps = |bound: &Expr| {
                let poly = bound
                    .formula()
                    .ok()
                    .and_then(|bound| UniPoly::of(&bound, index));
                poly.is_some_and(|poly| {
                    poly.coefficients()
                        .iter()
                        .skip(1)
                        .all(|c| c.as_integer().is_some())
                })
            };
            if count.is_none_or(|count| count.degree() > 1)
                || !range.bounds.iter().all(has_whole_steps)
                || ends.len() == 1 && range.runs_out(index, Side::Right)?
            {
                return Ok(false);
            }
            for end in ends {
                let there = range.substitute(&Bindings::from([(index.clone(), end.clone())]))?;
                if there.is_broken() {
                    return Ok(false);
                }
                self.findings.ranges.push(there);
            }
        }
        Ok(true)
    }

    /// For the sums inside an integral or a limit: a range in its variable is wanted at the finite
    /// `ends`, and says nothing about an outer symbol of that name.
    pub fn bind_ranges(&mut self, mark: usize, variable: &Atom, ends: &[Approach]) -> Result<()> {
        for range in self.findings.ranges.split_off(mark) {
            if !range.bounds.iter().any(|bound| bound.depends_on(variable)) {
                self.findings.ranges.push(range);
                continue;
            }
            for end in ends {
                match end {
                    Approach::Point(point, _) => {
                        let bindings = Bindings::from([(variable.clone(), point.clone())]);
                        self.findings.ranges.push(range.substitute(&bindings)?);
                    }
                    Approach::Infinity(side) if range.runs_out(variable, *side)? => {
                        let help = "far enough out its range is empty";
                        return Err(Error::new(range.explain_breach()).help(help));
                    }
                    Approach::Infinity(_) => {}
                }
            }
        }
        Ok(())
    }

    /// Says where a result that is shown or stored is valid.
    pub fn note_ranges(&mut self, span: Span) -> Result<()> {
        let ranges = self
            .findings
            .ranges
            .iter()
            .filter(|range| !range.is_known)
            .cloned()
            .collect_vec();
        if let Some(range) = ranges.iter().find(|range| range.is_broken()) {
            self.advise(
                span,
                range.explain_breach(),
                "write the sum with these bounds",
            );
            return Ok(());
        }
        let added = conditions(ranges.iter(), self.assumptions)?;
        if !added.is_empty() {
            let condition = brief_formula(&Expr::all(added));
            let message =
                format!("the closed form of the sum is valid for whole bounds with {condition}");
            self.advise(span, message, format!("`assume {condition}` says so"));
        }
        Ok(())
    }
}
