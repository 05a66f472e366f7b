//! An elementary formula in large splines, as polynomials with a proved error on parts of a cell.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::scan::{Operands, Pass, Term};
use crate::algebra::Function;
use crate::algebra::certify::Series;
use crate::expr::Estimate;
use crate::number::{EnclosedPoly, Enclosure, Peak};

/// The bits that a ball can hold.
const LEAST_AIM: u64 = 104;
/// Callers ask for many bits to spare, and the work grows with their cube.
const UNUSED_BITS: u64 = 128;
/// The parts of one cell that are tried, and the least width of one. It takes more beside a
/// singular point, which is left to the exact methods.
const MOST_PARTS: usize = 4096;
const NARROWEST: f64 = 1.0 / (1u64 << 40) as f64;

/// The function at `t = middle + half s` for `-1 <= s <= 1`, as a polynomial in s. The constant
/// term takes up the error.
#[derive(Clone)]
pub struct Model<E> {
    middle: f64,
    half: f64,
    poly: EnclosedPoly<E>,
}

impl<E: Enclosure> Model<E> {
    fn float(&self, value: f64) -> E {
        E::float(value, self.poly.0[0].precision())
    }

    pub fn negated(self) -> Self {
        let poly = EnclosedPoly(self.poly.0.iter().map(E::negated).collect());
        Self { poly, ..self }
    }

    /// Holds all its values.
    pub fn range(&self) -> E {
        let widened = |range: E, term: &E| range.plus(&term.both_ways());
        self.poly.0[1..]
            .iter()
            .fold(self.poly.0[0].clone(), widened)
    }

    /// With its place as a share of the cell.
    pub fn peak(&self) -> Peak<E> {
        let poly = self.poly.clone();
        let from_start = poly.stretched(&self.float(-1.0), &self.float(2.0));
        let start = self.middle - self.half;
        from_start.peak().placed(start, 2.0 * self.half)
    }

    /// Over t. Odd terms cancel, and an even one gives `2 half c/(k + 1)`.
    pub fn integral(&self) -> E {
        let even = self.poly.0.iter().enumerate().step_by(2);
        let terms = even.map(|(k, term)| term.over_whole(k + 1));
        let mean = terms.fold(self.float(0.0), |sum, term| sum.plus(&term));
        mean.times(&self.float(2.0 * self.half))
    }

    /// The integral of its absolute value, by halving the parts in which the sign may change.
    pub fn area(&self) -> E {
        let constant = &self.poly.0[0];
        let error = constant.minus(&constant.middle()).scale();
        let negligible = error.max(self.range().scale() - constant.precision() as i64);
        let mut area = self.float(0.0);
        let mut pending = vec![(self.clone(), 0)];
        while let Some((mut part, halvings)) = pending.pop() {
            // A part of half the width may have twice the error.
            part.drop_terms_below(negligible + halvings);
            let is_settled = part.poly.0.len() == 1 || part.range().known_sign().is_some();
            if is_settled {
                area = area.plus(&part.integral().size());
            } else {
                pending.extend([-0.5, 0.5].map(|side| (part.half_at(side), halvings + 1)));
            }
        }
        area
    }

    fn half_at(&self, side: f64) -> Self {
        let poly = self.poly.clone();
        Self {
            middle: self.middle + side * self.half,
            half: self.half / 2.0,
            poly: poly.stretched(&self.float(side), &self.float(0.5)),
        }
    }

    fn drop_terms_below(&mut self, scale: i64) {
        let terms = &mut self.poly.0;
        while let [constant, .., last] = &mut terms[..]
            && last.scale() <= scale
        {
            *constant = constant.plus(&last.both_ways());
            terms.pop();
        }
    }
}

impl<E: Estimate> Pass<'_, E> {
    /// The width of a cell, and models that cover it. `None` unless the formula is proved analytic
    /// on all of it.
    pub fn models(&self, cell: usize) -> Option<(E, Vec<Model<E>>)> {
        let Operands { width, mut splines } = self.operands(cell)?;
        splines.push(self.variable(cell, &width)?);
        let mut models = Vec::new();
        let mut pending = vec![(0.5, 0.5)];
        for _ in 0..MOST_PARTS {
            let Some((middle, half)) = pending.pop() else {
                return Some((width, models));
            };
            let quarter = half / 2.0;
            match self.model(&splines, middle, half) {
                Some(model) => models.push(model),
                None if half < NARROWEST => return None,
                None => pending.extend([(middle + quarter, quarter), (middle - quarter, quarter)]),
            }
        }
        None
    }

    /// Taylor's polynomial about the middle, with Lagrange's remainder: the first coefficient
    /// that is negligible about every point of the part.
    fn model(&self, leaves: &[EnclosedPoly<E>], middle: f64, half: f64) -> Option<Model<E>> {
        let float = |value: f64| E::float(value, self.precision);
        let about_middle = |leaf: &EnclosedPoly<E>| {
            let in_s = leaf.clone().stretched(&float(middle), &float(half));
            Series(in_s.0.into_vec())
        };
        let near: Vec<_> = leaves.iter().map(about_middle).collect();
        let spread = float(0.0).joined(&float(1.0)).both_ways();
        let about_any = |leaf: &Series<E>| leaf.shifted(&spread, usize::MAX);
        let wide: Vec<_> = near.iter().map(about_any).collect();

        let aim = self.precision.saturating_sub(UNUSED_BITS).max(LEAST_AIM);
        let most_terms = aim as usize * 2 / 5;
        let bounds = self.term.series(&wide, most_terms + 1)?;
        let negligible = bounds.value().scale() - aim as i64;
        let is_negligible =
            |bound: E| bound.known_sign() == Some(Ordering::Equal) || bound.scale() <= negligible;
        let order = (1..=most_terms).find(|&order| is_negligible(bounds.coefficient(order)))?;

        let mut terms: SmallVec<E, 4> = SmallVec::from_vec(self.term.series(&near, order)?.0);
        terms[0] = terms[0].plus(&bounds.coefficient(order).both_ways());
        let poly = EnclosedPoly(terms);
        let model = Model { middle, half, poly };
        // After an overflow nothing is known.
        model.range().to_interval().and(Some(model))
    }
}

impl<E: Estimate> Term<E> {
    /// At most so many Taylor coefficients, from those of each spline and, last, of the variable.
    /// `None` unless that proves it analytic.
    fn series(&self, leaves: &[Series<E>], terms: usize) -> Option<Series<E>> {
        let of = |term: &Self| term.series(leaves, terms);
        let leaf = |leaf: &Series<E>| Series(leaf.0.iter().take(terms).cloned().collect());
        match self {
            Self::Constant(value) => Some(Series(vec![value.clone()])),
            Self::Variable => leaves.last().map(leaf),
            Self::Spline(place) => Some(leaf(&leaves[*place])),
            Self::Sum(parts) => parts
                .iter()
                .map(of)
                .reduce(|sum, part| Some(sum?.add(&part?)))?,
            Self::Product(factors) => factors
                .iter()
                .map(of)
                .reduce(|product, factor| Some(product?.mul(&factor?, terms)))?,
            Self::Power(base, exponent) => power(&of(base)?, *exponent, terms),
            Self::Call(function, arguments) => {
                let inner = of(&arguments[0])?;
                match function {
                    Function::Sqrt => inner.root(2, terms),
                    Function::Cbrt => inner.root(3, terms),
                    Function::Exp => inner.exp(terms),
                    Function::Log => inner.log(terms),
                    Function::Power => inner.log(terms)?.mul(&of(&arguments[1])?, terms).exp(terms),
                    Function::Sin => inner.sin_and_cos(terms).map(|[sine, _]| sine),
                    Function::Cos => inner.sin_and_cos(terms).map(|[_, cosine]| cosine),
                    Function::Tan => {
                        let [sine, cosine] = inner.sin_and_cos(terms)?;
                        sine.over(&cosine, terms)
                    }
                    Function::Acos => inner.acos(terms),
                    _ => None,
                }
            }
        }
    }
}

/// By repeated squaring, for an exponent that is not zero.
fn power<E: Enclosure>(base: &Series<E>, exponent: i64, terms: usize) -> Option<Series<E>> {
    let mut power = base.clone();
    for bit in (0..exponent.unsigned_abs().ilog2()).rev() {
        power = power.mul(&power, terms);
        if exponent.unsigned_abs() >> bit & 1 == 1 {
            power = power.mul(base, terms);
        }
    }
    match exponent {
        ..0 => Series(vec![base.value().whole(1)]).over(&power, terms),
        _ => Some(power),
    }
}
