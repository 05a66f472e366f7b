//! Bounded ranges that stand for the endless domain of extrapolated splines.

use std::cmp::Ordering;

use super::scan::{Scan, domain, varying};
use crate::algebra::{Atom, Scalar};
use crate::expr::{Expr, SPARE_BITS};
use crate::number::{Enclosure, Interval, Rational};
use crate::piecewise::{Side, Window, order};

/// A window with an end put on each side on which it and the domain go on for ever.
pub struct Closed {
    pub window: Window,
    /// The sign of the function from each new end outward.
    pub signs: [Option<Ordering>; 2],
}

/// For a polynomial in large splines. `None` if enclosures cannot tell the degree of a tail.
pub fn closed(expr: &Expr, variable: &Atom, window: &Window) -> Option<Closed> {
    let domain = domain(expr);
    let splines = varying(expr);
    let knots = splines.iter().flat_map(|own| [own.first(), own.last()]);
    let points = knots.chain(window.iter().flatten());
    let mut closed = Closed {
        window: window.clone(),
        signs: [None; 2],
    };
    for side in [Side::Left, Side::Right] {
        let place = side as usize;
        if window[place].is_some() || domain[place].is_some() {
            continue;
        }
        let start = match side {
            Side::Left => points.clone().min_by(|a, b| order(a, b))? - Scalar::ONE,
            Side::Right => points.clone().max_by(|a, b| order(a, b))?.clone(),
        };
        let (reach, sign) = tail(expr, variable, &start, side)?;
        closed.window[place] = Some(start + Scalar::from(reach));
        closed.signs[place] = Some(sign);
    }
    Some(closed)
}

/// Of the polynomial that holds from `start` to `start + 1`: an offset from `start` to this side
/// that passes all its zeros, and its sign from there on.
fn tail(expr: &Expr, variable: &Atom, start: &Scalar, side: Side) -> Option<(Rational, Ordering)> {
    let cell = [start.clone(), start + Scalar::ONE].map(Some);
    let scan = Scan::new(expr, variable, &cell)?;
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
    let reach = Rational::dyadic(2.into(), exponent);
    let sign = leading.sign()?;
    Some(match side {
        Side::Right => (reach, sign),
        Side::Left if terms.len().is_multiple_of(2) => (-reach, sign),
        Side::Left => (-reach, sign.reverse()),
    })
}
