//! Spline curves.

use std::fmt;

use super::convert::scalars;
use super::error::{Result, unguarded};
use super::{Builder, Error, Formula, IntoFormula, Spline};
use crate::algebra::Scalar;
use crate::spline::{self, Extrapolation};

/// An exact spline curve in the plane or in space. Clones are cheap.
///
/// ```
/// use batten::{Curve, Ends};
///
/// let ring = Curve::through([[1, 0], [0, 1], [-1, 0], [0, -1]]).ends(Ends::Periodic).build()?;
/// let point = ring.at("1/2")?;
/// assert_eq!(format!("{}, {}", point[0], point[1]), "11/16, 11/16");
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Clone)]
pub struct Curve(pub(super) spline::Curve);

fn columns(
    points: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoFormula>>,
) -> Result<Vec<Vec<Scalar>>> {
    let points: Vec<_> = points.into_iter().map(scalars).collect::<Result<_>>()?;
    let dimension = points.first().map_or(2, Vec::len).clamp(2, 3);
    if let Some(place) = points.iter().position(|point| point.len() != dimension) {
        return Err(Error::invalid(format!(
            "item {place} is not a point with {dimension} coordinates"
        )));
    }
    Ok((0..dimension)
        .map(|k| points.iter().map(|point| point[k].clone()).collect())
        .collect())
}

impl Curve {
    /// Begins the curve through points of 2 or 3 coordinates, in their order.
    pub fn through(
        points: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoFormula>>,
    ) -> Builder<Self> {
        Builder::new(columns(points))
    }

    /// The Bézier curve on [0, 1] with these control points of 2 or 3 coordinates.
    ///
    /// ```
    /// use batten::Curve;
    ///
    /// let points = [[0, 0], [1, 2], [2, 0]];
    /// assert_eq!(Curve::bezier(points)?.at("1/2")?[1].to_string(), "1");
    /// assert_eq!(Curve::bspline([0, 0, 1, 2, 2], points, 1)?.at("1/2")?[0].to_string(), "1/2");
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Spline::bezier`], and if the points have different numbers of coordinates.
    pub fn bezier(
        points: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoFormula>>,
    ) -> Result<Self> {
        let columns = columns(points)?;
        unguarded(|region| {
            spline::Curve::from_controls(&columns, |column| spline::Spline::bezier(column, region))
        })
        .map(Self)
    }

    /// The sum of the B-splines on `knots` times `points`, where their basis is complete.
    ///
    /// # Errors
    /// As for [`Spline::bspline`], and if the points have different numbers of coordinates.
    pub fn bspline(
        knots: impl IntoIterator<Item = impl IntoFormula>,
        points: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoFormula>>,
        degree: usize,
    ) -> Result<Self> {
        let knots = scalars(knots)?;
        let columns = columns(points)?;
        unguarded(|region| {
            let build =
                |column: &[Scalar]| spline::Spline::from_basis(&knots, column, degree, region);
            spline::Curve::from_controls(&columns, build).map(Self)
        })
    }

    /// The same curve, going on beyond its ends by this rule.
    #[must_use]
    pub fn extrapolated_by(&self, rule: Extrapolation) -> Self {
        Self(self.0.extrapolated_by(rule))
    }

    /// Each coordinate as a spline in the parameter.
    pub fn coordinates(&self) -> Vec<Spline> {
        self.0.coordinates().iter().cloned().map(Spline).collect()
    }

    /// The point at this parameter.
    ///
    /// # Errors
    /// As for [`Spline::at`].
    pub fn at(&self, parameter: impl IntoFormula) -> Result<Vec<Formula>> {
        let parameter = parameter.into_formula()?;
        self.coordinates()
            .iter()
            .map(|coordinate| coordinate.at(&parameter))
            .collect()
    }

    /// The velocity.
    #[must_use]
    pub fn derivative(&self) -> Self {
        Self(self.0.derivative(1))
    }
}

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Curve").field(&self.coordinates()).finish()
    }
}
