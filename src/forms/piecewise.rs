//! The ways of writing a piecewise polynomial.

use itertools::Itertools;

use super::truncated::truncated;
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, Signs};
use crate::effort;
use crate::expr::{Expr, Head};
use crate::number::Rational;
use crate::piecewise::{Piece, Pieces, Side};
use crate::spline::{Outside, Spline};

const FACTORING_BUDGET: u64 = 5_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Pieces in powers of x.
    Powers,
    /// Pieces in factors.
    Factored,
    /// Pieces in powers of the distance from the knot on this side.
    Taylor(Side),
    Moments,
    Slopes,
    /// One formula with abs.
    Dolya,
    /// One formula of truncated powers around the piece with this index.
    Truncated(usize),
}

impl Form {
    /// For a spline that is shown as it is. Multiplied out, a B-spline on symbolic knots is unreadable.
    pub fn natural_for(spline: &Spline) -> Self {
        let symbols = spline.symbols();
        match spline.outside == Outside::Zero
            && !symbols.is_empty()
            && !symbols.contains(&Atom::x())
        {
            true => Self::Factored,
            false => Self::Powers,
        }
    }

    pub fn is_single(self) -> bool {
        matches!(self, Self::Dolya | Self::Truncated(_))
    }

    pub fn write(
        self,
        pieces: &Pieces,
        x: &Expr,
        is_open_ended: bool,
        region: &Region,
    ) -> Result<Expr> {
        match self {
            Self::Dolya => Expr::dolya(pieces, x, region),
            Self::Truncated(anchor) => truncated(pieces, anchor, x, region),
            Self::Moments | Self::Slopes if pieces.degree() > 3 => Err(Error::invalid(format!(
                "this form is for cubics, and the function has degree {}",
                pieces.degree()
            ))),
            _ => Expr::from_runs(x, pieces.runs(region), is_open_ended, |piece, ends| {
                let factored = (self == Self::Factored).then(|| {
                    effort::within(FACTORING_BUDGET, || in_factors(piece, ends, x, region)).ok()?
                });
                Ok(factored
                    .flatten()
                    .unwrap_or_else(|| self.piece(piece, ends, x)))
            }),
        }
    }

    pub fn write_spline(self, spline: &Spline, x: &Expr, region: &Region) -> Result<Expr> {
        match spline.outside {
            Outside::Periodic if !self.is_single() => {
                let period = spline.period();
                let turns = Expr::term(&period.recip(), [x.less(spline.first())]);
                let wrapped = x + Expr::term(
                    &-period,
                    [Expr::raw(Head::Call(Function::Floor), vec![turns])],
                );
                self.write(&spline.pieces(region)?, &wrapped, false, region)
            }
            Outside::Zero | Outside::Taylor(_) => {
                // The anchor counts the spline's own pieces, not the one to their left.
                let form = if let Form::Truncated(anchor) = self {
                    Form::Truncated(anchor + 1)
                } else {
                    self
                };
                form.write(&spline.pieces(region)?, x, false, region)
            }
            outside => self.write(
                &spline.bounded().pieces(region)?,
                x,
                outside == Outside::Continued,
                region,
            ),
        }
    }

    pub fn piece(self, piece: &Piece, ends: [Option<&Scalar>; 2], x: &Expr) -> Expr {
        let about = |center: &Scalar| {
            Expr::sum_as_written(Expr::powers_of(&x.less(center), &piece.about(center)))
        };
        match (self, ends) {
            (_, [Some(low), Some(high)]) if low == high => (&piece.value(low)).into(),
            (Self::Powers | Self::Factored, _) | (_, [None, None]) => about(&Scalar::ZERO),
            (Self::Moments, [Some(low), Some(high)]) => by_moments(piece, low, high, x),
            (Self::Slopes, [Some(low), Some(high)]) => by_slopes(piece, low, high, x),
            (Self::Taylor(Side::Right), [_, Some(high)]) => Expr::sum_as_written(Expr::powers_of(
                &distance_to(high, x),
                &piece.about(high).mirrored(),
            )),
            (_, [Some(knot), _] | [_, Some(knot)]) => about(knot),
        }
    }
}

/// With each factor positive on the span where that can be told, as in `(x - a)/(b - a)`.
fn in_factors(
    piece: &Piece,
    ends: [Option<&Scalar>; 2],
    x: &Expr,
    region: &Region,
) -> Option<Expr> {
    let variable = Atom::x();
    let middle = (ends[0]? + ends[1]?) * Scalar::ratio(1, 2);
    let formula = piece.formula(&variable);
    let [mut above, mut below] =
        [formula.numerator(), formula.denominator()].map(|poly| poly.factor());
    for (factor, order) in above.factors.iter_mut().chain(&mut below.factors) {
        let value = Scalar::from(factor.clone()).at(&variable, &middle).ok()?;
        if region.unnoted().has_signs(&value, Signs::NEGATIVE) {
            *factor = -&*factor;
            above.content = &above.content * Rational::from(-1).pow(*order);
        }
    }
    let factored = Expr::quotient(above.content, &above.factors, &below.factors);
    factored.at(&variable, x).ok()
}

/// `knot - x`
fn distance_to(knot: &Scalar, x: &Expr) -> Expr {
    Expr::sum_as_written([Expr::from(knot).spread(&Head::Sum), &[-x]].concat())
}

/// `M0 (b - x)^3/(6h) + M1 (x - a)^3/(6h) + (y0/h - M0 h/6)(b - x) + (y1/h - M1 h/6)(x - a)`
fn by_moments(piece: &Piece, low: &Scalar, high: &Scalar, x: &Expr) -> Expr {
    let width = high - low;
    let [left, right] =
        [(low, distance_to(high, x)), (high, x.less(low))].map(|(knot, distance)| {
            let sixth = piece.derivative(2).value(knot) * Scalar::ratio(1, 6);
            let linear = piece.value(knot) / &width - &sixth * &width;
            [
                Expr::term(&(sixth / &width), [distance.power_as_written(3)]),
                Expr::term(&linear, [distance]),
            ]
        });
    Expr::sum_as_written(left.into_iter().interleave(right).collect())
}

/// `m0 (x - b)^2 (x - a)/h^2 + m1 (x - a)^2 (x - b)/h^2
///  + y0 (x - b)^2 (2(x - a) + h)/h^3 + y1 (x - a)^2 (2(b - x) + h)/h^3`
fn by_slopes(piece: &Piece, low: &Scalar, high: &Scalar, x: &Expr) -> Expr {
    let width = high - low;
    let [left, right] = [(low, high, x.less(low)), (high, low, distance_to(high, x))].map(
        |(knot, other, inward)| {
            let square = x.less(other).power_as_written(2);
            let ramp =
                Expr::sum_as_written(vec![Expr::term(&2i64.into(), [inward]), (&width).into()]);
            [
                Expr::term(
                    &(piece.derivative(1).value(knot) / width.pow(2)),
                    [square.clone(), x.less(knot)],
                ),
                Expr::term(&(piece.value(knot) / width.pow(3)), [square, ramp]),
            ]
        },
    );
    Expr::sum_as_written(left.into_iter().interleave(right).collect())
}
