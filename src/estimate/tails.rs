//! Bounded ranges that stand for the endless domain of extrapolated splines.

use std::cmp::Ordering;

use super::leaves::{common, domain, knot_range, leaves};
use super::scan::Scan;
use crate::algebra::{Atom, Scalar};
use crate::expr::{Expr, SPARE_BITS};
use crate::number::{Enclosure, Interval, Rational};
use crate::piecewise::{Side, Window, order};
use crate::spline::Outside;

/// The part of a formula's domain inside a window, with an end put on each side that has none.
pub struct Extent {
    pub ends: [Scalar; 2],
    /// The sides that had none. From those ends outward, no spline has a knot.
    pub endless: [bool; 2],
}

impl Extent {
    pub fn new(expr: &Expr, variable: &Atom, window: &Window) -> Option<Self> {
        let given = common(domain(expr, variable), window.clone());
        if let [Some(start), Some(end)] = given {
            let (ends, endless) = ([start, end], [false; 2]);
            return Some(Self { ends, endless });
        }
        let knots = knot_range(expr, variable)?;
        let points = knots.iter().chain(given.iter().flatten());
        let low = points.clone().min_by(|a, b| order(a, b))? - Scalar::ONE;
        let high = points.max_by(|a, b| order(a, b))? + Scalar::ONE;
        let endless = given.each_ref().map(Option::is_none);
        let repeats = leaves(expr)
            .iter()
            .any(|leaf| leaf.spline.outside == Outside::Periodic);
        let [start, end] = given;
        let ends = [start.unwrap_or(low), end.unwrap_or(high)];
        (!repeats).then_some(Self { ends, endless })
    }

    /// Moves `ends` outward past all the zeros of a polynomial in the splines, on the endless
    /// sides. Gives its sign from there on. `None` if enclosures cannot tell the degree of a tail.
    pub fn widen(
        &self,
        ends: &mut [Scalar; 2],
        expr: &Expr,
        variable: &Atom,
    ) -> Option<[Option<Ordering>; 2]> {
        let mut signs = [None; 2];
        for (side, outward) in [
            (Side::Left, Ordering::Less),
            (Side::Right, Ordering::Greater),
        ] {
            let place = side as usize;
            if self.endless[place] {
                let (far, sign) = tail(expr, variable, &self.ends[place], side)?;
                if order(&far, &ends[place]) == outward {
                    ends[place] = far;
                }
                signs[place] = Some(sign);
            }
        }
        Some(signs)
    }
}

/// Of the polynomial that holds from `start` to `start + 1`: a place to this side of all its zeros,
/// and its sign from there on.
fn tail(expr: &Expr, variable: &Atom, start: &Scalar, side: Side) -> Option<(Scalar, Ordering)> {
    let scan = Scan::between(expr, variable, [start.clone(), start + Scalar::ONE], &[])?;
    let mut terms = scan.pass::<Interval>(SPARE_BITS[0])?.piece(0)?.poly.0;
    while terms.len() > 1 && terms.last()?.sign()?.is_eq() {
        terms.pop();
    }
    let leading = terms.pop()?;
    // Fujiwara: no zero is further than 2 max |c[n - k]/c[n]|^(1/k).
    let mut exponent = 0;
    for (term, k) in terms.iter().rev().zip(1..) {
        exponent = exponent.max(term.over(&leading)?.scale().div_euclid(k) + 1);
    }
    let reach = Scalar::from(Rational::dyadic(2.into(), exponent));
    let sign = leading.sign()?;
    Some(match side {
        Side::Right => (start + reach, sign),
        Side::Left if terms.len().is_multiple_of(2) => (start - reach, sign),
        Side::Left => (start - reach, sign.reverse()),
    })
}
