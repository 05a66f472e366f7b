//! Splines and curves as figures: their control points, measures and meetings, and their code.

use super::convert::{scalar, scalars};
use super::error::{Result, unguarded};
use super::{Curve, Error, Formula, IntoFormula, Solution, Spline};
use crate::algebra::{self, Region, Scalar};
use crate::expr::Expr;
use crate::forms::Control;
use crate::geometry::{self, Figure};
use crate::piecewise;
use crate::print::{Code, Format};
use crate::univariate::{Place, Univariate};

/// Where two plane curves meet, or one meets itself. Each pair has the first curve's part first.
///
/// ```
/// use batten::{Curve, Meeting};
///
/// let arch = Curve::bezier([[0, 0], [1, 2], [2, 0]])?;
/// let bowl = Curve::bezier([[0, 2], [1, 0], [2, 2]])?;
/// let [Meeting::Point { parameters, point }] = &arch.meets(&bowl)?[..] else { panic!() };
/// assert_eq!(format!("{} {}", parameters[0], point[1]), "1/2 1");
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Meeting {
    /// They cross or touch.
    Point {
        /// The parameter of each curve.
        parameters: [Formula; 2],
        /// Its x and y.
        point: [Formula; 2],
    },
    /// They share an arc, or one of them stands still on the other.
    Arc {
        /// For each curve, the least and the greatest parameter.
        ranges: [[Formula; 2]; 2],
    },
}

/// A spline or curve in the B-spline basis, clamped and with the fewest knots.
///
/// ```
/// use batten::Spline;
///
/// let form = Spline::through([(0, 1), (1, 3), (2, 2)]).build()?.to_bspline()?;
/// assert_eq!(form.coefficients[1].to_string(), "23/12");
/// let again = Spline::bspline(form.knots, form.coefficients, form.degree)?;
/// assert_eq!(again.at("0.5")?.to_string(), "73/32");
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BSpline<T> {
    /// With their repeats.
    pub knots: Vec<Formula>,
    /// A value for a spline, a point for a curve.
    pub coefficients: Vec<T>,
    /// The degree that it was built with.
    pub degree: usize,
}

/// One function, or the coordinates of a curve.
struct Coordinates(Vec<Univariate>);

fn exactly(value: &Expr) -> algebra::Result<Formula> {
    value.exact().map(Formula::new)
}

fn meetings(found: &[geometry::Meeting]) -> algebra::Result<Vec<Meeting>> {
    let pair = |[a, b]: &[Expr; 2]| -> algebra::Result<_> { Ok([exactly(a)?, exactly(b)?]) };
    let meeting = |found: &geometry::Meeting| {
        Ok(match found {
            geometry::Meeting::Point { parameters, point } => Meeting::Point {
                parameters: pair(parameters)?,
                point: pair(point)?,
            },
            geometry::Meeting::Arc([first, second]) => Meeting::Arc {
                ranges: [pair(first)?, pair(second)?],
            },
        })
    };
    found.iter().map(meeting).collect()
}

fn value(control: &Control) -> algebra::Result<Formula> {
    exactly(&control[0])
}

fn point(control: &Control) -> algebra::Result<Vec<Formula>> {
    control.iter().map(exactly).collect()
}

impl Coordinates {
    fn measure(
        &self,
        find: impl FnOnce(&Figure, &Region) -> algebra::Result<Expr>,
    ) -> Result<Formula> {
        unguarded(|region| exactly(&find(&Figure::new(&self.0)?, region)?))
    }

    fn length(&self, from: impl IntoFormula, to: impl IntoFormula) -> Result<Formula> {
        let range = [scalar(from)?, scalar(to)?];
        self.measure(|figure, region| figure.length(Some(range), region))
    }

    fn nearest(&self, point: &[Scalar]) -> algebra::Result<Vec<piecewise::Solution<Expr>>> {
        Figure::new(&self.0)?.nearest(point)
    }

    fn meets(&self, other: &Self) -> Result<Vec<Meeting>> {
        unguarded(|region| {
            meetings(&Figure::new(&self.0)?.meetings(&Figure::new(&other.0)?, region)?)
        })
    }

    fn bezier<T>(&self, convert: fn(&Control) -> algebra::Result<T>) -> Result<Vec<Vec<T>>> {
        unguarded(|region| {
            let pieces = Univariate::controlled(&self.0, region)?.bezier()?;
            pieces
                .iter()
                .map(|piece| piece.iter().map(convert).collect())
                .collect()
        })
    }

    fn bspline<T>(&self, convert: fn(&Control) -> algebra::Result<T>) -> Result<BSpline<T>> {
        unguarded(|region| {
            let form = Univariate::controlled(&self.0, region)?;
            let (knots, coefficients) = form.bspline(region)?;
            Ok(BSpline {
                knots: knots.iter().map(Formula::of).collect(),
                coefficients: coefficients
                    .iter()
                    .map(convert)
                    .collect::<algebra::Result<_>>()?,
                degree: form.degree,
            })
        })
    }

    fn code(&self, name: &str, format: Format) -> Result<String> {
        if !format.is_code() {
            return Err(Error::invalid(format!(
                "{} is no format for code",
                format.name()
            )));
        }
        let code = unguarded(|region| Code::routine(Some(name), &self.0, format, region))?;
        Ok(code.source(&code.spelling(|_| false)))
    }
}

/// Control values, measures of the graph, and code.
impl Spline {
    fn alone(&self) -> Coordinates {
        Coordinates(vec![Univariate::Spline(self.0.clone())])
    }

    /// The Bézier control values of each piece.
    ///
    /// ```
    /// let ramp = batten::Spline::hermite([(0, 0, 0), (1, 1, 0)])?;
    /// assert_eq!(ramp.to_bezier()?[0][2].to_string(), "1");
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// If all of them together are past a limit.
    pub fn to_bezier(&self) -> Result<Vec<Vec<Formula>>> {
        self.alone().bezier(value)
    }

    /// What [`bspline`](Self::bspline) builds it from.
    ///
    /// # Errors
    /// As for [`to_bezier`](Self::to_bezier).
    pub fn to_bspline(&self) -> Result<BSpline<Formula>> {
        self.alone().bspline(value)
    }

    /// The length of its graph from `from` to `to`.
    ///
    /// ```
    /// let parabola = batten::Spline::bezier([0, 0, 1])?;
    /// assert_eq!(parabola.length(0, 1)?.decimal(6)?.to_string(), "1.47894");
    /// assert_eq!(parabola.curvature()?.subs("x", 0)?.to_string(), "2");
    /// assert_eq!(parabola.nearest(0, -1)?.len(), 1);
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// If that range leaves the domain or runs backwards.
    pub fn length(&self, from: impl IntoFormula, to: impl IntoFormula) -> Result<Formula> {
        self.alone().length(from, to)
    }

    /// The curvature of its graph as a formula in `x`, positive where that is convex.
    ///
    /// # Errors
    /// If it wraps, or the result is past a limit.
    pub fn curvature(&self) -> Result<Formula> {
        self.alone().measure(Figure::curvature)
    }

    /// The points of its graph that are nearest to `(x, y)`, from left to right.
    ///
    /// # Errors
    /// If there are symbols, or a jump leaves no nearest point.
    pub fn nearest(&self, x: impl IntoFormula, y: impl IntoFormula) -> Result<Vec<Solution>> {
        let point = [scalar(x)?, scalar(y)?];
        let function = self.alone();
        unguarded(|region| {
            let place = |found| match found {
                piecewise::Solution::Point(x) => {
                    let y = function.0[0].pending_at(&x, region)?;
                    Solution::of(Place::Point { x, y })
                }
                piecewise::Solution::Stretch(from, to) => Solution::of(Place::Stretch(from, to)),
            };
            function.nearest(&point)?.into_iter().map(place).collect()
        })
    }

    /// A function of this name in [`Format::C`] or [`Format::Python`], or a formula in the cell A1
    /// for [`Format::Excel`]. A name that the target cannot take is changed.
    ///
    /// ```
    /// use batten::{Format, Spline};
    ///
    /// let ramp = Spline::through([(0, 1), (2, 2)]).build()?;
    /// assert_eq!(ramp.code("ramp", Format::Excel)?, "=IF(OR(A1<0,A1>2),NA(),1+A1*(0.5))");
    /// assert!(ramp.code("ramp", Format::C)?.contains("double ramp(double x)"));
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// For another format, symbols in the data, numbers that floats cannot hold, and a formula that
    /// is too long for Excel.
    pub fn code(&self, name: &str, format: Format) -> Result<String> {
        self.alone().code(name, format)
    }
}

/// Control points, measures, meetings and code.
impl Curve {
    fn together(&self) -> Coordinates {
        Coordinates(
            self.0
                .coordinates()
                .iter()
                .cloned()
                .map(Univariate::Spline)
                .collect(),
        )
    }

    /// The Bézier control points of each piece.
    ///
    /// ```
    /// let arch = batten::Curve::bezier([[0, 0], [1, 2], [2, 0]])?;
    /// assert_eq!(arch.to_bezier()?[0][1][1].to_string(), "2");
    /// assert_eq!(arch.to_bspline()?.knots.len(), 6);
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// If all of them together are past a limit.
    pub fn to_bezier(&self) -> Result<Vec<Vec<Vec<Formula>>>> {
        self.together().bezier(point)
    }

    /// What [`bspline`](Self::bspline) builds it from.
    ///
    /// # Errors
    /// As for [`to_bezier`](Self::to_bezier).
    pub fn to_bspline(&self) -> Result<BSpline<Vec<Formula>>> {
        self.together().bspline(point)
    }

    /// The arc length between two parameters.
    ///
    /// ```
    /// use batten::{Curve, Ends};
    ///
    /// let triangle = Curve::through([[0, 0], [4, 0], [0, 3]]).degree(1).ends(Ends::Periodic).build()?;
    /// assert_eq!(triangle.length(0, 3)?.to_string(), "12");
    /// assert_eq!(triangle.area()?.to_string(), "6");
    /// assert_eq!(triangle.curvature()?.subs("x", "1/2")?.to_string(), "0");
    /// assert_eq!(triangle.nearest([1, -1])?[0][0].to_string(), "1/4");
    /// assert!(triangle.crossings()?.is_empty());
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// If that range leaves the domain or runs backwards.
    pub fn length(&self, from: impl IntoFormula, to: impl IntoFormula) -> Result<Formula> {
        self.together().length(from, to)
    }

    /// The area inside it, which is positive if it runs anticlockwise.
    ///
    /// # Errors
    /// Unless it is a closed plane curve.
    pub fn area(&self) -> Result<Formula> {
        self.together()
            .measure(|figure, region| figure.area(None, region))
    }

    /// As a formula in the parameter `x`. It is positive in a left turn, and has no sign in space.
    ///
    /// # Errors
    /// If the curve never moves, or the result is past a limit.
    pub fn curvature(&self) -> Result<Formula> {
        self.together().measure(Figure::curvature)
    }

    /// The ranges of parameters at which it is nearest to `point`, ascending. The two ends of a range
    /// are equal unless the curve stands still.
    ///
    /// # Errors
    /// If there are symbols, the point has another dimension, or the curve rests there for ever.
    pub fn nearest(
        &self,
        point: impl IntoIterator<Item = impl IntoFormula>,
    ) -> Result<Vec<[Formula; 2]>> {
        use std::ops::Bound::{Excluded, Included};
        let point = scalars(point)?;
        let range = |found: &piecewise::Solution<Expr>| match found {
            piecewise::Solution::Point(only) => Ok([exactly(only)?, exactly(only)?]),
            piecewise::Solution::Stretch(
                Included(from) | Excluded(from),
                Included(to) | Excluded(to),
            ) => Ok([exactly(from)?, exactly(to)?]),
            piecewise::Solution::Stretch(..) => Err(algebra::Error::invalid(
                "the curve rests for ever at its nearest point",
            )),
        };
        unguarded(|_| self.together().nearest(&point)?.iter().map(range).collect())
    }

    /// Every meeting with another plane curve, by ascending parameter of this one.
    ///
    /// # Errors
    /// If a curve is in space, has symbols, or jumps.
    pub fn meets(&self, other: &Self) -> Result<Vec<Meeting>> {
        self.together().meets(&other.together())
    }

    /// The same with the graph of a spline, whose parameter is x.
    ///
    /// ```
    /// use batten::{Curve, Spline};
    ///
    /// let arch = Curve::bezier([[0, 0], [1, 2], [2, 0]])?;
    /// assert_eq!(arch.meets_graph(&Spline::through([(0, "0.75"), (2, "0.75")]).build()?)?.len(), 2);
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`meets`](Self::meets).
    pub fn meets_graph(&self, function: &Spline) -> Result<Vec<Meeting>> {
        self.together().meets(&function.alone())
    }

    /// Where it meets itself, with the lesser parameter first. The seam of a curve that is periodic
    /// or closes smoothly is no meeting.
    ///
    /// # Errors
    /// As for [`meets`](Self::meets).
    pub fn crossings(&self) -> Result<Vec<Meeting>> {
        unguarded(|region| meetings(&Figure::new(&self.together().0)?.crossings(region)?))
    }

    /// As [`Spline::code`]. In C it fills an array, in Python it returns a tuple, and for a
    /// spreadsheet it is a formula for each coordinate, with tabs between them.
    ///
    /// # Errors
    /// As for [`Spline::code`].
    pub fn code(&self, name: &str, format: Format) -> Result<String> {
        self.together().code(name, format)
    }
}
