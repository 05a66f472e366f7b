//! Splines, and what can be asked of them.

use std::cmp::Ordering;
use std::fmt;

use num_rational::BigRational;

use super::convert::{columns, scalar, scalars};
use super::error::{Result, unguarded, unstoppable};
use super::{Builder, Ends, Fit, Formula, Intersection, IntoFormula, Solution};
use crate::algebra::{self, Atom, Region, Scalar};
use crate::expr::{Expr, Guard};
use crate::forms;
use crate::piecewise::{self, Side};
use crate::spline::{self, Data, Extrapolation, Scheme};
use crate::univariate::{EVERYWHERE, Place, Univariate, pending_integral};

/// A way of writing a spline.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Piecewise, in powers of `x`.
    Piecewise,
    /// Piecewise, in powers of the distance from each left knot.
    Taylor,
    /// Piecewise, by the second derivatives at the knots.
    Moments,
    /// Piecewise, by the values and slopes at the knots.
    Slopes,
    /// One formula with `abs`.
    Dolya,
    /// One formula of truncated powers.
    Truncated,
}

/// How many derivatives are continuous. A smoother one is greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Smoothness {
    /// The function itself jumps.
    Discontinuous,
    /// Those up to this order, and not the next.
    Class(usize),
    /// All of them: it is one polynomial.
    Infinite,
}

/// What a spline is beyond its first and last knots.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outside {
    /// It has no value there.
    Undefined,
    /// The end pieces continue.
    Continued,
    /// It repeats.
    Periodic,
    /// It is zero, as one B-spline is.
    Zero,
    /// It keeps its end values.
    Constant,
    /// It follows its end tangents.
    Linear,
}

/// The polynomial between two neighbouring knots.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The left knot.
    pub from: Formula,
    /// The right knot.
    pub to: Formula,
    /// By ascending power of `x - from`, one more than the spline's degree.
    pub coefficients: Vec<Formula>,
}

/// An exact spline, or a derivative of one. Clones are cheap, and pieces are worked out only when
/// they are needed.
///
/// Its variable is the symbol `x`. Its data are any [`IntoFormula`]; values may hold other symbols.
///
/// ```
/// use batten::{Smoothness, Spline};
///
/// let spline = Spline::through([(0, 1), (1, 3), (2, 2)]).build()?;
/// assert_eq!(spline.at("0.5")?.to_string(), "73/32");
/// assert_eq!(spline.pieces()?[1].coefficients[3].to_string(), "3/4");
/// assert_eq!(spline.integral(0, 2)?.to_string(), "39/8");
/// assert_eq!(spline.maximum()?.to_string(), "2 + 7/18*sqrt(7)");
/// assert_eq!(spline.smoothness()?, Smoothness::Class(2));
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Clone)]
pub struct Spline(pub(super) spline::Spline);

/// Building.
impl Spline {
    /// Begins the interpolating spline through `points`, which may come in any order.
    pub fn through(
        points: impl IntoIterator<Item = (impl IntoFormula, impl IntoFormula)>,
    ) -> Builder<Self> {
        Builder::new(columns(points).map(|(xs, ys)| vec![xs, ys]))
    }

    /// The cubic spline through `points`, which may come in any order.
    ///
    /// # Errors
    /// If there are fewer than two distinct points, one x has two values, or periodic ends are
    /// asked of data whose first and last values differ.
    pub fn cubic(
        points: impl IntoIterator<Item = (BigRational, BigRational)>,
        ends: Ends,
    ) -> Result<Self> {
        Self::through(points).ends(ends).build()
    }

    /// The C1 cubic with these values and slopes, each given as `(x, y, slope)`.
    ///
    /// # Errors
    /// If there are fewer than two distinct points, or one x comes with different data.
    pub fn hermite(
        points: impl IntoIterator<Item = (impl IntoFormula, impl IntoFormula, impl IntoFormula)>,
    ) -> Result<Self> {
        let rows = points
            .into_iter()
            .map(|(x, y, slope)| Ok((scalar(x)?, scalar(y)?, scalar(slope)?)));
        let (xs, ys, slopes) = rows.collect::<Result<(Vec<_>, Vec<_>, Vec<_>)>>()?;
        unguarded(|region| Ok(Self(Data::new(xs, vec![ys, slopes], region)?.0.hermite())))
    }

    fn by_scheme(scheme: Scheme, (xs, ys): (Vec<Scalar>, Vec<Scalar>)) -> Result<Self> {
        unguarded(|region| {
            Data::new(xs, vec![ys], region)?
                .0
                .by_scheme(scheme, region)
                .map(Self)
        })
    }

    /// The C1 cubic that keeps monotone data monotone.
    ///
    /// # Errors
    /// As for [`hermite`](Self::hermite).
    pub fn pchip(
        points: impl IntoIterator<Item = (impl IntoFormula, impl IntoFormula)>,
    ) -> Result<Self> {
        Self::by_scheme(Scheme::Pchip, columns(points)?)
    }

    /// Akima's C1 cubic, which an outlier disturbs only locally.
    ///
    /// # Errors
    /// As for [`hermite`](Self::hermite).
    pub fn akima(
        points: impl IntoIterator<Item = (impl IntoFormula, impl IntoFormula)>,
    ) -> Result<Self> {
        Self::by_scheme(Scheme::Akima, columns(points)?)
    }

    /// The modified Akima cubic, which does not overshoot beside a flat stretch.
    ///
    /// # Errors
    /// As for [`hermite`](Self::hermite).
    pub fn makima(
        points: impl IntoIterator<Item = (impl IntoFormula, impl IntoFormula)>,
    ) -> Result<Self> {
        Self::by_scheme(Scheme::Makima, columns(points)?)
    }

    /// The sum of the B-splines on `knots` times `coefficients`, where their basis is complete.
    ///
    /// # Errors
    /// If the knots decrease, or are not `degree + 1` more than the coefficients.
    pub fn bspline(
        knots: impl IntoIterator<Item = impl IntoFormula>,
        coefficients: impl IntoIterator<Item = impl IntoFormula>,
        degree: usize,
    ) -> Result<Self> {
        let knots = scalars(knots)?;
        let coefficients = scalars(coefficients)?;
        unguarded(|region| {
            spline::Spline::from_basis(&knots, &coefficients, degree, region).map(Self)
        })
    }

    /// The polynomial on [0, 1] with these Bézier control values.
    ///
    /// ```
    /// assert_eq!(batten::Spline::bezier(["a", "b", "c"])?.at("1/2")?.to_string(), "1/4*a + 1/2*b + 1/4*c");
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are none, or the degree is past the limit.
    pub fn bezier(controls: impl IntoIterator<Item = impl IntoFormula>) -> Result<Self> {
        let controls = scalars(controls)?;
        unguarded(|region| spline::Spline::bezier(&controls, region).map(Self))
    }

    /// Begins the spline that passes near `points`, which may come in any order and repeat an x.
    pub fn fit(points: impl IntoIterator<Item = (impl IntoFormula, impl IntoFormula)>) -> Fit {
        Fit::new(columns(points))
    }

    /// The one B-spline on `knots`, which is zero outside them.
    ///
    /// # Errors
    /// If the knots decrease, or are all the same.
    pub fn basis_function(knots: impl IntoIterator<Item = impl IntoFormula>) -> Result<Self> {
        let knots = scalars(knots)?;
        unguarded(|region| spline::Spline::basis_function(&knots, region).map(Self))
    }

    /// The same spline with its end pieces continued, or wrapped if it is periodic.
    #[must_use]
    pub fn extrapolated(&self) -> Self {
        self.extrapolated_by(Extrapolation::Pieces)
    }

    /// The same spline, going on beyond its ends by this rule.
    #[must_use]
    pub fn extrapolated_by(&self, rule: Extrapolation) -> Self {
        Self(self.0.extrapolated_by(rule))
    }

    /// The first derivative.
    #[must_use]
    pub fn derivative(&self) -> Self {
        Self(self.0.derivative(1))
    }
}

/// Values and formulas.
impl Spline {
    fn function(&self) -> Univariate {
        Univariate::Spline(self.0.clone())
    }

    /// The value at a rational `x`, for rational data.
    ///
    /// # Errors
    /// Outside the domain, and at a knot where a derivative does not exist.
    pub fn value(&self, x: &BigRational) -> Result<BigRational> {
        let value = self.at(x)?.to_rational();
        value.ok_or_else(|| super::Error::invalid("the value is not rational"))
    }

    /// The value at any number, or the formula in a symbol.
    ///
    /// # Errors
    /// Outside the domain, and at a knot where a derivative does not exist.
    pub fn at(&self, x: impl IntoFormula) -> Result<Formula> {
        let x = x.into_formula()?;
        let x = x.quantity()?;
        unguarded(|region| self.function().at(x, region).map(Formula::new))
    }

    /// The spline as a formula in `x`.
    ///
    /// # Errors
    /// If a single formula is asked of a derivative that jumps, or the result is past a limit.
    pub fn form(&self, form: Form) -> Result<Formula> {
        let form = match form {
            Form::Piecewise => forms::Form::Powers,
            Form::Taylor => forms::Form::Taylor(Side::Left),
            Form::Moments => forms::Form::Moments,
            Form::Slopes => forms::Form::Slopes,
            Form::Dolya => forms::Form::Dolya,
            Form::Truncated => forms::Form::Truncated(0),
        };
        let domain = Some([self.0.first().clone(), self.0.last().clone()]);
        unguarded(|region| {
            Ok(Formula {
                guard: Guard::default(),
                expr: self.function().write(form, region)?,
                domain,
            })
        })
    }

    /// The degree that it was built with, less one for each derivative taken.
    pub fn degree(&self) -> usize {
        self.0.built_degree()
    }

    /// What it is beyond its first and last knots.
    pub fn outside(&self) -> Outside {
        match self.0.outside {
            spline::Outside::Undefined => Outside::Undefined,
            spline::Outside::Continued => Outside::Continued,
            spline::Outside::Periodic => Outside::Periodic,
            spline::Outside::Zero => Outside::Zero,
            spline::Outside::Taylor(degree) => match degree.cmp(&self.0.order()) {
                Ordering::Less => Outside::Zero,
                Ordering::Equal => Outside::Constant,
                Ordering::Greater => Outside::Linear,
            },
        }
    }

    /// From left to right, with both ends.
    pub fn knots(&self) -> Vec<Formula> {
        unstoppable(|| self.0.knots().iter().map(Formula::of).collect())
    }

    /// From left to right, between the first and last knots.
    ///
    /// # Errors
    /// If all of them together are past a limit.
    pub fn pieces(&self) -> Result<Vec<Piece>> {
        let rows = unguarded(|region| {
            let exact = |row: &Vec<Expr>| row.iter().map(Expr::exact).collect();
            self.function()
                .coefficients(region)?
                .iter()
                .map(exact)
                .collect::<algebra::Result<Vec<_>>>()
        })?;
        let knots = self.knots();
        let piece = |(ends, row): (&[Formula], Vec<Expr>)| {
            let coefficients = row.into_iter().map(Formula::new).collect();
            Piece {
                from: ends[0].clone(),
                to: ends[1].clone(),
                coefficients,
            }
        };
        Ok(knots.windows(2).zip(rows).map(piece).collect())
    }
}

/// Calculus, roots and extremes.
impl Spline {
    fn solutions(
        find: impl FnOnce(&Region) -> algebra::Result<Vec<Place>>,
    ) -> Result<Vec<Solution>> {
        unguarded(|region| find(region)?.into_iter().map(Solution::of).collect())
    }

    /// The integral from `from` to `to`.
    ///
    /// # Errors
    /// If that range leaves the domain.
    pub fn integral(&self, from: impl IntoFormula, to: impl IntoFormula) -> Result<Formula> {
        let [from, to] = [from.into_formula()?, to.into_formula()?];
        let [from, to] = [from.quantity()?, to.quantity()?];
        // The bounds may hold x, so the spline is written in a symbol that they cannot.
        let bound = Atom::fresh("x");
        unguarded(|region| {
            let integrand = self.function().pending_at(&Expr::from(&bound), region)?;
            pending_integral(&integrand, &bound, [from, to], region)?
                .exact()
                .map(Formula::new)
        })
    }

    /// Every zero once, from left to right.
    ///
    /// # Errors
    /// If they repeat for ever, or depend on symbols in the data.
    pub fn roots(&self) -> Result<Vec<Solution>> {
        let place = |zero| match zero {
            piecewise::Solution::Point(x) => Place::Point { x, y: 0.into() },
            piecewise::Solution::Stretch(from, to) => Place::Stretch(from, to),
        };
        Self::solutions(|region| {
            Ok(self
                .function()
                .zeros(&EVERYWHERE, region)?
                .into_iter()
                .map(place)
                .collect())
        })
    }

    /// The interior local maxima and minima, kinks and flat stretches included.
    ///
    /// # Errors
    /// As for [`roots`](Self::roots).
    pub fn extrema(&self) -> Result<Vec<Solution>> {
        Self::solutions(|region| self.function().extrema(&EVERYWHERE, region))
    }

    /// The least value.
    ///
    /// # Errors
    /// If there is none, or it depends on symbols in the data.
    pub fn minimum(&self) -> Result<Formula> {
        self.extreme_value(Ordering::Less)
    }

    /// The greatest value.
    ///
    /// # Errors
    /// As for [`minimum`](Self::minimum).
    pub fn maximum(&self) -> Result<Formula> {
        self.extreme_value(Ordering::Greater)
    }

    fn extreme_value(&self, goal: Ordering) -> Result<Formula> {
        unguarded(|region| {
            self.function()
                .extreme_value(goal, &EVERYWHERE, region)?
                .exact()
                .map(Formula::new)
        })
    }

    /// Found by differentiating its pieces.
    ///
    /// # Errors
    /// If the work is past a limit.
    pub fn smoothness(&self) -> Result<Smoothness> {
        Ok(
            match unguarded(|region| self.function().smoothness(region))?.map(usize::try_from) {
                None => Smoothness::Infinite,
                Some(Ok(order)) => Smoothness::Class(order),
                Some(Err(_)) => Smoothness::Discontinuous,
            },
        )
    }

    /// Every place where the two splines agree, from left to right.
    ///
    /// ```
    /// use std::ops::Bound;
    ///
    /// use batten::{Solution, Spline};
    ///
    /// let third = Spline::through([(0, 1), (1, 3), (2, 2)]).build()?.derivative().derivative().derivative();
    /// let level = Spline::through([(0, "9/2"), (2, "9/2")]).build()?;
    /// let found = third.meets(&level)?;
    /// assert!(matches!(found[..], [Solution::Stretch { from: Bound::Excluded(_), to: Bound::Included(_) }]));
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`roots`](Self::roots).
    pub fn meets(&self, other: &Self) -> Result<Vec<Solution>> {
        Self::solutions(|region| self.function().intersect(&other.function(), region))
    }

    /// As [`meets`](Self::meets), but a stretch comes with plain numbers for its ends.
    ///
    /// # Errors
    /// As for [`roots`](Self::roots), and if the splines agree on an unbounded stretch.
    pub fn intersect(&self, other: &Self) -> Result<Vec<Intersection>> {
        let solutions = self.meets(other)?;
        unguarded(|_| {
            solutions
                .into_iter()
                .map(Solution::into_intersection)
                .collect()
        })
    }
}

impl fmt::Debug for Spline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spline")
            .field("pieces", &self.0.piece_count())
            .finish_non_exhaustive()
    }
}
