//! What becomes of a proviso on a variable that a sum, an integral or a limit binds.
//!
//! It must be met at every value that the variable takes. That is turned into conditions on the
//! other symbols, or proved; failing both, the operation is refused.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Assumptions;
use crate::algebra::Function::{Cos, Sin, Tan};
use crate::algebra::{Atom, Region, Scalar, Signs, UniPoly};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Approach, Expr, Guard, Head, Proviso, Reason};
use crate::piecewise::Side;

/// Which values between its ends a variable takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    /// The whole ones, as in a sum.
    Whole,
    /// All, as in a search for a maximum. A sum's closed form is then read between its whole bounds too.
    Real,
    /// The same, but single points do not count, as in an integral or a limit.
    AlmostAll,
}

/// The values that a bound variable takes.
pub struct Sweep<'a> {
    pub variable: &'a Atom,
    /// The two ends, or the one that a limit approaches.
    pub ends: &'a [Approach],
    pub coverage: Coverage,
}

impl Sweep<'_> {
    /// A guard without the variable that implies `guard` throughout, or else a proviso that may be broken.
    pub fn discharge(&self, mut guard: Guard, assumptions: &Assumptions) -> Result<Guard, Proviso> {
        for proviso in guard.take(|proviso| proviso.condition.mentions(self.variable)) {
            // Where a value does not exist, its formula has a pole like any other.
            if proviso.reason == Reason::Existence || proviso.is_tacit() {
                continue;
            }
            let is_assumed = proviso.reason == Reason::Assumed && self.coverage != Coverage::Whole;
            let approach = self.ends.iter().exactly_one().ok().filter(|_| is_assumed);
            match approach.and_then(|approach| self.is_met_beside(&proviso.condition, approach)) {
                Some(true) => continue,
                Some(false) => return Err(proviso),
                None => {}
            }
            // What was worked out for single values, such as whole ones, says nothing of their neighbours.
            let is_continuous = self.coverage == Coverage::AlmostAll
                && !matches!(self.ends, [Approach::Infinity(_)]);
            if is_assumed && is_continuous && proviso.condition.as_equation().is_some() {
                return Err(proviso);
            }
            let condition = match is_assumed && self.coverage == Coverage::AlmostAll {
                true => closure(&proviso.condition),
                false => proviso.condition.clone(),
            };
            let leading = approach.and_then(|approach| self.by_leading_term(&condition, approach));
            let sufficient = leading.or_else(|| self.sufficient(&condition, assumptions));
            // An integral is continuous in its parameters, so its limit is that along the others.
            let is_isolated = proviso.reason == Reason::Integral || !self.may_recur(&condition);
            let sufficient = sufficient.filter(|_| is_isolated);
            let is_exact = sufficient.is_some();
            let conditions = match (sufficient, approach) {
                (Some(conditions), _) => conditions,
                (None, Some(Approach::Point(point, _))) => {
                    Vec::from_iter(condition.at(self.variable, point).ok())
                }
                (None, Some(Approach::Infinity(_))) => Vec::new(),
                (None, None) if self.is_proved(&condition, assumptions) => Vec::new(),
                (None, None) => return Err(proviso),
            };
            if !is_exact {
                guard.extend(self.premises_of(&condition, assumptions));
            }
            for condition in conditions {
                guard.require(condition, &proviso.reason);
            }
            if guard.broken().is_some() {
                return Err(proviso);
            }
        }
        Ok(guard)
    }

    /// The assumptions that `condition` may rest on throughout, unless it needs none.
    fn premises_of(&self, condition: &Expr, assumptions: &Assumptions) -> Guard {
        let mut symbols = condition.symbols();
        symbols.retain(|symbol| !symbol.mentions(self.variable));
        let premises = assumptions.about(&mut symbols);
        let mut guard = Guard::default();
        if !premises.conditions().is_empty() && !self.is_proved(condition, &Assumptions::default())
        {
            for premise in premises.conditions() {
                guard.require(premise.clone(), &Reason::Assumed);
            }
        }
        guard.told()
    }

    /// Whether the exceptions to `condition` may go on all the way to a limit at infinity, as the
    /// zeros of `sin` do.
    fn may_recur(&self, condition: &Expr) -> bool {
        let mut has_wave = false;
        condition.walk(&mut |node| {
            has_wave |=
                matches!(node.head(), Head::Call(Sin | Cos | Tan)) && node.mentions(self.variable);
            !has_wave
        });
        has_wave && matches!(self.ends, [Approach::Infinity(_)])
    }

    /// Whether `condition` is met just beside the point of a limit, on a side that it comes from.
    /// `None` if that depends on other symbols, or cannot be found.
    fn is_met_beside(&self, condition: &Expr, approach: &Approach) -> Option<bool> {
        let region = Region::default();
        let line = ToPiecewise::strict(self.variable, &region);
        let truth = line.truth(condition).ok()?;
        let is_met = |span| truth[span] == Some(true);
        Some(match approach {
            Approach::Infinity(side) => is_met(truth.outermost(*side)),
            Approach::Point(point, side) => {
                let cell = truth.locate(&point.formula().ok()?, &region).ok()?;
                let sides = side.map_or([Side::Left, Side::Right], |side| [side; 2]);
                sides.into_iter().any(|side| is_met(cell.span_toward(side)))
            }
        })
    }

    /// For a polynomial inequality: that the term which leads near a limit's point has the sign.
    fn by_leading_term(&self, condition: &Expr, approach: &Approach) -> Option<Vec<Expr>> {
        let (value, signs) = condition.as_relation().ok()??;
        let is_plain = |poly: &UniPoly| {
            !poly
                .coefficients()
                .iter()
                .any(|c| c.mentions(self.variable))
        };
        let poly = UniPoly::of(&value, self.variable).filter(is_plain)?;
        let (degree, leading, side) = match approach {
            Approach::Infinity(side) => (poly.degree(), poly.leading(), Some(*side)),
            Approach::Point(point, side) => {
                let near = poly.shifted(&point.formula().ok()?);
                let degree = near.coefficients().iter().position(|c| !c.is_zero())?;
                (degree, near.coefficient(degree), *side)
            }
        };
        Some(match (degree % 2, side) {
            (1, None) => Vec::new(),
            (1, Some(Side::Left)) => vec![Expr::from_sign(&-leading, signs)],
            _ => vec![Expr::from_sign(&leading, signs)],
        })
    }

    /// Conditions on the other symbols under which `condition` is met throughout.
    fn sufficient(&self, condition: &Expr, assumptions: &Assumptions) -> Option<Vec<Expr>> {
        let polynomial = |value: &Scalar| {
            UniPoly::of(value, self.variable).filter(|poly| {
                poly.coefficients()
                    .iter()
                    .all(|c| !c.mentions(self.variable))
            })
        };
        if let Some(formula) = condition.as_whole() {
            let poly = polynomial(&formula.formula().ok()?)?;
            let needed = match self.coverage {
                Coverage::Whole => poly.coefficients(),
                _ => &poly.coefficients()[..1],
            };
            return Some(needed.iter().map(|c| Expr::from(c).being_whole()).collect());
        }
        let (value, signs) = condition.as_relation().ok()??;
        if signs == Signs::NON_ZERO {
            // An analytic function that is not zero throughout has only isolated zeros.
            let is_analytic = value.symbols().len() == 1
                && !value.has_steps_in(self.variable)
                && !condition.may_be_undefined();
            let coefficients = polynomial(&value).map(|poly| poly.coefficients().to_vec());
            let coefficients = coefficients.or(is_analytic.then(|| vec![Scalar::ONE]))?;
            let ways = coefficients.iter().map(|c| Expr::from_sign(c, signs));
            let is_certain = coefficients
                .iter()
                .any(|c| c.as_number().is_some_and(|c| !c.is_zero()));
            let condition = if is_certain {
                true.into()
            } else {
                Expr::any(ways.collect())
            };
            return (self.coverage == Coverage::AlmostAll).then(|| vec![condition]);
        }
        // A linear function has a sign between two ends if it has that sign at both.
        let poly = polynomial(&value)?;
        let at_end = |end: &Approach| match end {
            Approach::Point(point, _) if poly.degree() == 1 => {
                Some(Expr::from_sign(&poly.value(&point.formula().ok()?), signs))
            }
            Approach::Infinity(side) if poly.degree() == 1 || self.ends.len() == 1 => {
                let outward = if *side == Side::Left {
                    poly.mirrored()
                } else {
                    poly.clone()
                };
                let sign: Ordering = assumptions.region.signs(&outward.leading()).single()?;
                (sign.is_ne() && signs.contains(sign))
                    .then(|| Expr::from_sign(&outward.leading(), sign.into()))
            }
            _ => None,
        };
        self.ends.iter().map(at_end).collect()
    }

    /// Whether the condition follows from the variable's range and the assumptions.
    fn is_proved(&self, condition: &Expr, assumptions: &Assumptions) -> bool {
        let variable = Expr::from(self.variable);
        let beyond = |end: &Approach, signs: Signs| match end {
            Approach::Point(point, _) => Expr::relation(variable.clone(), signs, point.clone()),
            Approach::Infinity(side) => {
                ((*side == Side::Left) == (signs == Signs::NON_NEGATIVE)).into()
            }
        };
        let between = |low, high| {
            Expr::all(vec![
                beyond(low, Signs::NON_NEGATIVE),
                beyond(high, Signs::NON_POSITIVE),
            ])
        };
        let range = match (self.ends, self.coverage) {
            ([low, high], Coverage::Whole) => {
                Expr::all(vec![variable.being_whole(), between(low, high)])
            }
            ([first, second], _) => Expr::any(vec![between(first, second), between(second, first)]),
            _ => true.into(),
        };
        assumptions
            .with(&range)
            .is_ok_and(|inside| inside.implies(condition))
    }
}

/// The condition with its boundary. What was worked out for `h > 0` has a limit at 0, and an integral from there.
fn closure(condition: &Expr) -> Expr {
    match condition.as_relation() {
        Ok(Some((_, Signs::NON_ZERO))) => true.into(),
        Ok(Some((value, signs))) if signs != Signs::ZERO => {
            Expr::from_sign(&value, signs | Signs::ZERO)
        }
        _ => condition.clone(),
    }
}
