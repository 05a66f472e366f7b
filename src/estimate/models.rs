//! An elementary formula in large splines, as polynomials with a proved error on parts of a cell.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::pass::{Operands, Pass};
use crate::algebra::certify::Series;
use crate::expr::Estimate;
use crate::number::{EnclosedPoly, Enclosure, Peak};

/// The degree of a quick Taylor form. It outruns the cancellation between a spline and its function.
const FORM_DEGREE: usize = 6;
/// Where such forms settle nothing on parts of this width, the precise models take over.
const NARROWEST_FORM: f64 = 1.0 / 256.0;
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
        self.poly.range_about_zero()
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

/// Each operand at `t = middle + half s` as a series in s: about 0, and about every s from -1 to 1.
fn expanded<E: Enclosure>(operands: &Operands<E>, middle: &E, half: &E) -> [Vec<Series<E>>; 2] {
    let about_middle =
        |poly: &EnclosedPoly<E>| Series(poly.clone().stretched(middle, half).0.into_vec());
    let near: Vec<_> = operands.polys.iter().map(about_middle).collect();
    let spread = middle.whole(1).both_ways();
    let wide = near.iter().map(|own| own.shifted(&spread, usize::MAX));
    let wide = wide.collect();
    [near, wide]
}

impl<E: Estimate> Pass<'_, E> {
    /// Models that cover a part of a cell. `None` unless the formula is proved analytic on all of
    /// it, or `has_real_roots` and is bounded where it is not.
    pub fn models(&self, operands: &Operands<E>, has_real_roots: bool) -> Option<Vec<Model<E>>> {
        let mut models = Vec::new();
        let mut pending = vec![(0.5, 0.5)];
        for _ in 0..MOST_PARTS {
            let Some((middle, half)) = pending.pop() else {
                return Some(models);
            };
            let quarter = half / 2.0;
            let [center, reach] = [middle, half].map(|value| self.float(value));
            let poly = match self.poly(operands) {
                Some(poly) => Some(poly.stretched(&center, &reach)),
                None if half < NARROWEST => {
                    let [_, wide] = expanded(operands, &center, &reach);
                    let range = has_real_roots.then(|| self.term.range(&wide))??;
                    Some(EnclosedPoly::constant(range.coefficient(0)))
                }
                None => self.precise_form(operands, &center, &reach),
            };
            // After an overflow nothing is known.
            match poly.filter(|poly| poly.range_about_zero().to_interval().is_some()) {
                Some(poly) => models.push(Model { middle, half, poly }),
                None if half < NARROWEST => return None,
                None => pending.extend([(middle + quarter, quarter), (middle - quarter, quarter)]),
            }
        }
        None
    }

    /// Whether a few halvings show that enclosures of all its values pass a test.
    pub fn is_everywhere(&self, operands: &Operands<E>, test: &dyn Fn(&E) -> bool) -> bool {
        let mut pending = vec![(0.5, 0.5)];
        while let Some((middle, half)) = pending.pop() {
            let form = self.taylor_form(operands, &self.float(middle), &self.float(half));
            let quarter = half / 2.0;
            match form {
                Some(poly) if test(&poly.range_about_zero()) => {}
                Some(poly) if !test(&poly.0[0]) => return false,
                _ if half < NARROWEST_FORM => return false,
                _ => pending.extend([(middle + quarter, quarter), (middle - quarter, quarter)]),
            }
        }
        true
    }

    /// Taylor's polynomial in s at `t = middle + half s`. Its last coefficient is Lagrange's
    /// remainder, so it encloses the formula for `-1 <= s <= 1`, and its derivative the slope.
    pub fn taylor_form(
        &self,
        operands: &Operands<E>,
        middle: &E,
        half: &E,
    ) -> Option<EnclosedPoly<E>> {
        if let Some(poly) = self.poly(operands) {
            return Some(poly.stretched(middle, half));
        }
        let [near, wide] = expanded(operands, middle, half);
        let remainder = self.term.series(&wide, FORM_DEGREE + 1)?;
        let series = self.term.series(&near, FORM_DEGREE)?;
        let lower = (0..FORM_DEGREE).map(|order| series.coefficient(order));
        Some(EnclosedPoly(
            lower.chain([remainder.coefficient(FORM_DEGREE)]).collect(),
        ))
    }

    /// The same up to the first coefficient that is negligible about every point of the part. The
    /// constant term takes that up.
    fn precise_form(
        &self,
        operands: &Operands<E>,
        middle: &E,
        half: &E,
    ) -> Option<EnclosedPoly<E>> {
        let [near, wide] = expanded(operands, middle, half);
        let aim = self.precision.saturating_sub(UNUSED_BITS).max(LEAST_AIM);
        let most_terms = aim as usize * 2 / 5;
        let bounds = self.term.series(&wide, most_terms + 1)?;
        let negligible = bounds.value().scale() - aim as i64;
        let is_negligible =
            |bound: E| bound.known_sign() == Some(Ordering::Equal) || bound.scale() <= negligible;
        let order = (1..=most_terms).find(|&order| is_negligible(bounds.coefficient(order)))?;

        let mut terms: SmallVec<E, 4> = SmallVec::from_vec(self.term.series(&near, order)?.0);
        terms[0] = terms[0].plus(&bounds.coefficient(order).both_ways());
        Some(EnclosedPoly(terms))
    }
}
