//! Least-squares and smoothing splines.

use super::convert::{scalar, scalars};
use super::error::{Result, unguarded};
use super::{Error, IntoFormula, Spline};
use crate::algebra::Scalar;
use crate::spline::Observations;

/// The options of a spline that passes near its points, from [`Spline::fit`].
///
/// It minimises the sum of `w (y - S)^2`, and is one polynomial unless it is given knots or smoothing.
///
/// ```
/// use batten::Spline;
///
/// let readings = [(0, 1), (1, 3), (1, 2), (2, 2)];
/// let line = Spline::fit(readings).degree(1).build()?;
/// assert_eq!(line.at(0)?.to_string(), "3/2");
/// let kinked = Spline::fit(readings).degree(1).knots([1]).weights([1, 3, 1, 1]).build()?;
/// assert_eq!(kinked.at(1)?.to_string(), "11/4");
/// assert_eq!(Spline::fit(readings).smoothing("0.5").build()?.at(1)?.to_string(), "17/8");
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Fit {
    points: Result<(Vec<Scalar>, Vec<Scalar>)>,
    weights: Option<Result<Vec<Scalar>>>,
    knots: Option<Result<Vec<Scalar>>>,
    smoothing: Option<Result<Scalar>>,
    degree: usize,
}

impl Fit {
    pub(super) fn new(points: Result<(Vec<Scalar>, Vec<Scalar>)>) -> Self {
        Self {
            points,
            weights: None,
            knots: None,
            smoothing: None,
            degree: 3,
        }
    }

    /// It is 3 unless given.
    pub fn degree(self, degree: usize) -> Self {
        Self { degree, ..self }
    }

    /// The knots strictly between the least and the greatest x. A repeated one lowers the smoothness.
    pub fn knots(self, inner: impl IntoIterator<Item = impl IntoFormula>) -> Self {
        let knots = Some(scalars(inner));
        Self { knots, ..self }
    }

    /// The w of each point, which is 1 unless given.
    pub fn weights(self, values: impl IntoIterator<Item = impl IntoFormula>) -> Self {
        let weights = Some(scalars(values));
        Self { weights, ..self }
    }

    /// Adds this multiple of the integral of `S''^2` to what is minimised. The spline is then a
    /// cubic with a knot at every x.
    pub fn smoothing(self, factor: impl IntoFormula) -> Self {
        let smoothing = Some(scalar(factor));
        Self { smoothing, ..self }
    }

    /// The spline.
    ///
    /// # Errors
    /// If the data leave it open between some knots, a weight or the smoothing is negative, or
    /// smoothing comes with knots or another degree.
    pub fn build(self) -> Result<Spline> {
        if self.smoothing.is_some() && (self.knots.is_some() || self.degree != 3) {
            return Err(Error::invalid(
                "a smoothing spline is a cubic with a knot at every x",
            ));
        }
        let (xs, ys) = self.points?;
        let weights = self.weights.transpose()?;
        let knots = self.knots.transpose()?.unwrap_or_default();
        let smoothing = self.smoothing.transpose()?;
        unguarded(|region| {
            let observations = Observations::new(xs, ys, weights, region)?;
            match smoothing {
                Some(smoothing) => observations.smoothed(smoothing, region),
                None => observations.least_squares(&knots, self.degree, region),
            }
        })
        .map(Spline)
    }
}
