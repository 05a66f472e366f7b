//! One polynomial piece of a curve, exact or enclosed.

use itertools::Itertools;

use super::enclose::over_width;
use super::{Spline, Tier, constant, difference};
use crate::algebra::{Result, Scalar, UniPoly};
use crate::number::{Ball, EnclosedPoly, Enclosure};
use crate::piecewise::Window;

#[derive(Clone)]
pub enum Coordinate {
    /// The piece with this index, which is worked out only if it has to be.
    Piece(Spline, usize),
    Polynomial(UniPoly),
}

/// It owns both of its ends.
#[derive(Clone)]
pub struct Segment {
    pub range: Window,
    pub coordinates: Vec<Coordinate>,
}

impl Coordinate {
    /// In powers of the parameter.
    pub fn polynomial(&self) -> UniPoly {
        match self {
            Self::Piece(spline, index) => {
                let piece = spline.built_piece(*index).derivative(spline.order());
                piece.about(&Scalar::ZERO)
            }
            Self::Polynomial(poly) => poly.clone(),
        }
    }

    /// Whether its polynomial needs no exact solve of a large spline.
    fn is_cheap(&self) -> bool {
        !matches!(self, Self::Piece(spline, _) if spline.is_large() && spline.built_degree() > 1)
    }

    /// Its value, if it is straight and has only one.
    pub fn fixed_value(&self) -> Option<Scalar> {
        if matches!(self, Self::Piece(spline, _) if spline.built_degree() > 1) {
            return None;
        }
        let poly = self.polynomial();
        (poly.degree() == 0).then(|| poly.coefficient(0))
    }

    fn cheap_value(&self, parameter: &Scalar) -> Option<Scalar> {
        let stated = match self {
            Self::Piece(spline, _) => spline.stated_value(parameter),
            Self::Polynomial(_) => None,
        };
        stated.or_else(|| self.is_cheap().then(|| self.polynomial().value(parameter)))
    }

    fn enclosed<E: Tier>(
        &self,
        [start, end]: [&Scalar; 2],
        precision: u64,
    ) -> Option<EnclosedPoly<E>> {
        let width: E = difference(end, start, precision)?;
        match self {
            Self::Piece(spline, index) => {
                let piece = spline.enclosed_piece::<E>(*index, precision)?;
                let knots = &spline.knots()[*index..];
                if knots[0] == *start && knots[1] == *end {
                    return Some(piece.poly);
                }
                let offset = difference::<E>(start, &knots[0], precision)?.over(&piece.width)?;
                Some(piece.poly.stretched(&offset, &width.over(&piece.width)?))
            }
            Self::Polynomial(poly) => over_width(&poly.shifted(start), &width, precision),
        }
    }
}

impl Segment {
    /// `None` if it goes on for ever.
    pub fn ends(&self) -> Option<[&Scalar; 2]> {
        Some([self.range[0].as_ref()?, self.range[1].as_ref()?])
    }

    pub fn holds(&self, parameter: &Scalar) -> Result<bool> {
        let [low, high] = &self.range;
        let before = low.as_ref().map(|low| parameter.compare(low)).transpose()?;
        let after = high
            .as_ref()
            .map(|high| high.compare(parameter))
            .transpose()?;
        Ok([before, after].iter().flatten().all(|order| order.is_ge()))
    }

    /// Each coordinate as a polynomial on [0, 1]. `None` if it is unbounded, has symbols, or this
    /// precision is too low.
    pub fn enclosed<E: Tier>(&self, precision: u64) -> Option<Vec<EnclosedPoly<E>>> {
        let ends = self.ends()?;
        let enclose = |coordinate: &Coordinate| coordinate.enclosed(ends, precision);
        self.coordinates.iter().map(enclose).collect()
    }

    /// How far along its range a parameter is, from 0 to 1.
    pub fn share(&self, parameter: &Scalar) -> Option<Ball> {
        let [start, end] = self.ends()?;
        constant(&((parameter - start) / (end - start)), Ball::PRECISION)
    }

    pub fn is_cheap(&self) -> bool {
        self.coordinates.iter().all(Coordinate::is_cheap)
    }

    /// The parameter and the x and y at each end at which those are cheap to have exactly.
    pub fn cheap_ends(&self) -> impl Iterator<Item = (&Scalar, [Scalar; 2])> {
        self.range.iter().flatten().filter_map(|end| {
            let [x, y] = [0, 1].map(|axis| self.coordinates[axis].cheap_value(end));
            Some((end, [x?, y?]))
        })
    }

    /// Whether it is a single point.
    pub fn is_still(&self) -> bool {
        let polys = self.enclosed::<Ball>(Ball::PRECISION).unwrap_or_default();
        let mut terms = polys.iter().flat_map(|poly| &poly.0[1..]);
        let moves = terms.any(|term| term.known_sign().is_some_and(|sign| sign.is_ne()));
        !moves
            && self
                .coordinates
                .iter()
                .all(|own| own.polynomial().degree() == 0)
    }

    /// The same with finite ends, beyond which some coordinate is larger in size than `reach`.
    pub fn clipped(&self, reach: &Scalar) -> Option<Self> {
        let polys = self.coordinates.iter().map(Coordinate::polynomial);
        let poly = polys
            .filter(|poly| poly.degree() > 0)
            .min_by_key(UniPoly::degree)?;
        let per_leading = poly.leading().checked_recip().ok()?;
        let lower = &poly.coefficients()[..poly.degree()];
        let ends = self.range.iter().flatten().cloned();
        // Cauchy: the roots of poly - y are smaller than 1 + (|y| + the lower terms)/|leading term|.
        let terms = lower.iter().chain([reach]).map(|term| term * &per_leading);
        let size = |term: Scalar| {
            let size = term.enclose(Ball::PRECISION)?.size().high();
            Some(Scalar::Number((size.floor() + 2u8).into()))
        };
        let bound: Scalar = terms.chain(ends).map(size).sum::<Option<_>>()?;
        let outer = [-&bound, bound];
        let range = self
            .range
            .iter()
            .zip(outer)
            .map(|(end, outer)| end.clone().or(Some(outer)));
        Some(Self {
            range: range.collect_array()?,
            coordinates: self.coordinates.clone(),
        })
    }
}
