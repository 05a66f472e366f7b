//! The options of an interpolating spline or curve.

use std::marker::PhantomData;

use num_rational::BigRational;

use super::convert::scalars;
use super::error::{Result, unguarded};
use super::{Curve, Error, IntoFormula, Spline};
use crate::algebra::{self, Scalar};
use crate::spline::{self, Data, EndCondition, Extrapolation, Parameters, Path, Problem, Spacing};

/// The conditions at the two ends of a spline.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub enum Ends {
    /// The second derivative is zero.
    #[default]
    Natural,
    /// The third derivative is continuous at the second and the last but one knot.
    NotAKnot,
    /// The spline joins itself smoothly; its first and last values must be equal.
    Periodic,
    /// The first derivatives on the left and on the right.
    Clamped(BigRational, BigRational),
    /// The second derivatives on the left and on the right.
    Second(BigRational, BigRational),
}

/// One condition at one end. A value that is no number or formula is reported by `build`.
#[derive(Debug, Clone)]
pub struct End(Condition);

#[derive(Debug, Clone)]
enum Condition {
    Natural,
    NotAKnot,
    /// An order, and one value for all coordinates or one for each.
    Derivative(usize, Result<Vec<Scalar>>),
}

impl End {
    /// The highest derivatives vanish; for a cubic, the second.
    pub fn natural() -> Self {
        Self(Condition::Natural)
    }

    /// The knot next to the end is none.
    pub fn not_a_knot() -> Self {
        Self(Condition::NotAKnot)
    }

    /// The first derivative has this value.
    pub fn slope(value: impl IntoFormula) -> Self {
        Self::derivative(1, value)
    }

    /// The derivative of this order has this value, in every coordinate of a curve.
    pub fn derivative(order: usize, value: impl IntoFormula) -> Self {
        Self::vector(order, [value])
    }

    /// The derivative of this order of a curve is this vector.
    pub fn vector(order: usize, coordinates: impl IntoIterator<Item = impl IntoFormula>) -> Self {
        Self(Condition::Derivative(order, scalars(coordinates)))
    }

    fn in_coordinate(&self, coordinate: usize, dimension: usize) -> Result<EndCondition> {
        Ok(match &self.0 {
            Condition::Natural => EndCondition::Natural,
            Condition::NotAKnot => EndCondition::NotAKnot,
            Condition::Derivative(order, values) => {
                match values.as_deref().map_err(Error::clone)? {
                    [only] => EndCondition::Derivative(*order, only.clone()),
                    all if all.len() == dimension => {
                        EndCondition::Derivative(*order, all[coordinate].clone())
                    }
                    all => {
                        return Err(Error::invalid(format!(
                            "an end has {} values, not {dimension}",
                            all.len()
                        )));
                    }
                }
            }
        })
    }
}

impl Ends {
    fn on_side(&self, side: usize) -> End {
        match self {
            Self::Natural | Self::Periodic => End::natural(),
            Self::NotAKnot => End::not_a_knot(),
            Self::Clamped(left, right) => End::slope([left, right][side]),
            Self::Second(left, right) => End::derivative(2, [left, right][side]),
        }
    }
}

/// The options of an interpolating [`Spline`] or [`Curve`], from their `through`.
///
/// Degree m needs m - 1 end conditions in all. Without any, the ends are natural for an odd degree
/// and not-a-knot for an even one.
///
/// ```
/// use batten::{End, Spline};
///
/// let readings = [("2019.5", "411.7"), ("2020.5", "414.2"), ("2021.5", "416.4")];
/// let spline = Spline::through(readings).left(End::slope("2.5")).extrapolate().build()?;
/// assert_eq!(spline.derivative().at("2019.5")?.to_string(), "5/2");
/// assert_eq!(spline.at(2022)?.decimal(5)?.to_string(), "417.47");
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Builder<T> {
    /// A column for each coordinate.
    columns: Result<Vec<Vec<Scalar>>>,
    parameters: Result<Parameters>,
    degree: usize,
    ends: Option<Ends>,
    sides: [Vec<End>; 2],
    extrapolates: bool,
    product: PhantomData<T>,
}

impl<T> Builder<T> {
    pub(super) fn new(columns: Result<Vec<Vec<Scalar>>>) -> Self {
        let sides = Default::default();
        Self {
            columns,
            parameters: Ok(Parameters::Counted),
            degree: 3,
            ends: None,
            sides,
            extrapolates: false,
            product: PhantomData,
        }
    }

    /// It is 3 unless given.
    pub fn degree(self, degree: usize) -> Self {
        Self { degree, ..self }
    }

    /// The conditions at both ends, where [`left`](Self::left) and [`right`](Self::right) give none.
    pub fn ends(self, ends: Ends) -> Self {
        Self {
            ends: Some(ends),
            ..self
        }
    }

    /// Adds a condition at the left end.
    pub fn left(mut self, end: End) -> Self {
        self.sides[0].push(end);
        self
    }

    /// Adds a condition at the right end.
    pub fn right(mut self, end: End) -> Self {
        self.sides[1].push(end);
        self
    }

    /// Continues the end pieces, or wraps a periodic spline.
    pub fn extrapolate(self) -> Self {
        Self {
            extrapolates: true,
            ..self
        }
    }

    fn is_periodic(&self) -> bool {
        matches!(self.ends, Some(Ends::Periodic))
    }

    fn ends_in(&self, coordinate: usize, dimension: usize) -> Result<spline::Ends> {
        if self.is_periodic() {
            let is_alone = self.sides.iter().all(Vec::is_empty);
            return is_alone
                .then_some(spline::Ends::Periodic)
                .ok_or_else(|| Error::invalid("periodic ends leave no room for other conditions"));
        }
        let conditions = |side: usize| -> Result<Vec<EndCondition>> {
            let default = self
                .ends
                .as_ref()
                .filter(|_| self.sides[side].is_empty())
                .map(|ends| ends.on_side(side));
            self.sides[side]
                .iter()
                .chain(&default)
                .map(|end| end.in_coordinate(coordinate, dimension))
                .collect()
        };
        Ok(spline::Ends::Separate([conditions(0)?, conditions(1)?]))
    }
}

impl Builder<Spline> {
    /// The spline.
    ///
    /// # Errors
    /// If there are too few distinct points, one x has two values, the order of symbolic knots is
    /// open, or the ends do not fit the degree or the data.
    pub fn build(self) -> Result<Spline> {
        let ends = self.ends_in(0, 1)?;
        let mut columns = self.columns?;
        let xs = columns.remove(0);
        unguarded(|region| {
            let (data, _) = Data::new(xs, columns, region)?;
            let spline = Problem {
                data,
                degree: self.degree,
                ends,
            }
            .solve(region)?;
            Ok(Spline(if self.extrapolates {
                spline.extrapolated_by(Extrapolation::Pieces)
            } else {
                spline
            }))
        })
    }
}

impl Builder<Curve> {
    /// The parameter at each point, which is 0, 1, 2, ... unless given. A closed curve whose first
    /// point is not repeated needs one more, for the return to it.
    pub fn parameters(self, values: impl IntoIterator<Item = impl IntoFormula>) -> Self {
        Self {
            parameters: scalars(values).map(Parameters::Given),
            ..self
        }
    }

    /// Takes the parameters from the distances between the points.
    pub fn spacing(self, spacing: Spacing) -> Self {
        Self {
            parameters: Ok(Parameters::Spaced(spacing)),
            ..self
        }
    }

    /// The curve. With periodic ends it is closed.
    ///
    /// # Errors
    /// As for a spline, and if the points have different numbers of coordinates.
    pub fn build(self) -> Result<Curve> {
        let dimension = self.columns.as_ref().map_err(Error::clone)?.len();
        let ends = (0..dimension)
            .map(|coordinate| self.ends_in(coordinate, dimension))
            .collect::<Result<_>>()?;
        let is_closed = self.is_periodic();
        let columns = self.columns?;
        let parameters = self.parameters?;
        unguarded(|region| -> algebra::Result<Curve> {
            let (parameters, columns) =
                Path::new(columns, is_closed, region).parametrised(parameters)?;
            let (data, _) = Data::new(parameters, columns, region)?;
            let curve = spline::Curve::interpolate(
                spline::Curve::problems(data, self.degree, ends),
                region,
            )?;
            Ok(Curve(if self.extrapolates {
                curve.extrapolated_by(Extrapolation::Pieces)
            } else {
                curve
            }))
        })
    }
}
