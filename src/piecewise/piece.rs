//! Polynomial pieces, from which every form of a spline is written.

use std::sync::Arc;

use super::{Cell, Partition, Piecewise, Stretch, function};
use crate::algebra::{Atom, Error, Region, Result, Scalar, UniPoly};
use crate::{effort, memory};

/// `numerators(x - origin) / denominator`. Shifts and derivatives work on the numerators alone,
/// so they take no large gcd.
#[derive(Debug, Clone)]
pub struct Piece(Arc<Taylor>);

#[derive(Debug)]
struct Taylor {
    origin: Scalar,
    numerators: UniPoly,
    denominator: Scalar,
}

impl Taylor {
    /// With the allocator's headers. Large coefficients count for themselves.
    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.numerators.coefficients()) + 48
    }
}

impl Drop for Taylor {
    fn drop(&mut self) {
        memory::release(self.bytes());
    }
}

impl Piece {
    pub fn new(origin: Scalar, numerators: UniPoly, denominator: Scalar) -> Self {
        let taylor = Arc::new(Taylor {
            origin,
            numerators,
            denominator,
        });
        memory::hold(taylor.bytes());
        Self(taylor)
    }

    pub fn zero() -> Self {
        Self::new(Scalar::ZERO, UniPoly::default(), Scalar::ONE)
    }

    pub fn degree(&self) -> usize {
        self.0.numerators.degree()
    }

    pub fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub fn derivative(&self, order: usize) -> Self {
        if order == 0 {
            return self.clone();
        }
        let numerators = (0..order.min(self.degree() + 1))
            .fold(self.0.numerators.clone(), |poly, _| poly.derivative());
        Self::new(
            self.0.origin.clone(),
            numerators,
            self.0.denominator.clone(),
        )
    }

    pub fn value(&self, point: &Scalar) -> Scalar {
        self.0
            .numerators
            .value(&(point - &self.0.origin))
            .over_lazily(&self.0.denominator)
    }

    /// The coefficients in powers of `x - center`.
    pub fn about(&self, center: &Scalar) -> UniPoly {
        let shifted = self.numerators_about(center);
        UniPoly::new(
            shifted
                .coefficients()
                .iter()
                .map(|c| c.over_lazily(&self.0.denominator))
                .collect(),
        )
    }

    fn numerators_about(&self, center: &Scalar) -> UniPoly {
        self.0.numerators.shifted(&(center - &self.0.origin))
    }

    pub fn plus(&self, other: &Self) -> Self {
        let Taylor {
            origin,
            numerators,
            denominator,
        } = &*self.0;
        let others = other.numerators_about(origin);
        if *denominator == other.0.denominator {
            return Self::new(origin.clone(), numerators + others, denominator.clone());
        }
        let sum = numerators.scaled(&other.0.denominator) + others.scaled(denominator);
        Self::new(origin.clone(), sum, denominator * &other.0.denominator)
    }

    pub fn times(&self, other: &Self) -> Self {
        let Taylor {
            origin,
            numerators,
            denominator,
        } = &*self.0;
        let product = numerators * other.numerators_about(origin);
        Self::new(origin.clone(), product, denominator * &other.0.denominator)
    }

    /// The one that is 0 at `start`.
    pub fn antiderivative(&self, start: &Scalar) -> Self {
        let numerators = self.numerators_about(start).antiderivative();
        Self::new(start.clone(), numerators, self.0.denominator.clone())
    }

    pub fn formula(&self, variable: &Atom) -> Scalar {
        match self.0.denominator {
            Scalar::Number(_) => self.about(&Scalar::ZERO).in_variable(variable),
            _ => self.value(&variable.into()),
        }
    }
}

/// A piecewise polynomial: a piece on each cell where it is defined.
#[derive(Debug, Clone)]
pub struct Pieces(pub Partition<Option<Piece>>);

fn is_clone(a: &Option<Piece>, b: &Option<Piece>) -> bool {
    a.as_ref()
        .zip(b.as_ref())
        .map_or(a.is_none() && b.is_none(), |(a, b)| a.is_clone_of(b))
}

/// Where a piecewise polynomial changes from one piece to the next.
pub struct Joint {
    pub knot: Scalar,
    /// The right piece less the left one, in powers of `x - knot`.
    pub change: UniPoly,
}

impl Pieces {
    pub fn of(function: &Piecewise) -> Result<Self> {
        let piece = |formula: &Scalar| {
            let poly = UniPoly::of(formula, &function.variable).ok_or_else(|| {
                Error::invalid("this needs polynomial pieces, and {} is no polynomial in {}")
                    .with([formula, &(&function.variable).into()])
            })?;
            Ok(Piece::new(Scalar::ZERO, poly, Scalar::ONE))
        };
        function
            .partition
            .try_map(function::is_clone, |cell| {
                cell.as_ref().map(piece).transpose()
            })
            .map(Self)
    }

    pub fn to_piecewise(&self, variable: &Atom) -> Result<Piecewise> {
        let partition = self.0.try_map(is_clone, |cell| {
            Ok(cell.as_ref().map(|piece| piece.formula(variable)))
        })?;
        Ok(Piecewise {
            variable: variable.clone(),
            partition,
        })
    }

    /// Differentiates every piece, whether or not the derivative exists at a knot.
    pub fn differentiated(&self, order: usize) -> Result<Self> {
        let derive = |cell: &Option<Piece>| Ok(cell.as_ref().map(|own| own.derivative(order)));
        self.0.try_map(is_clone, derive).map(Self)
    }

    /// The pieces on spans, each with its ends.
    pub fn spans(&self) -> impl Iterator<Item = ([Option<&Scalar>; 2], &Piece)> {
        let cells = self.0.spans();
        cells.filter_map(|(cell, piece)| Some((self.0.ends(cell), piece.as_ref()?)))
    }

    pub fn degree(&self) -> usize {
        self.spans()
            .map(|(_, piece)| piece.degree())
            .max()
            .unwrap_or(0)
    }

    /// The highest power whose coefficient is not zero in some piece.
    pub fn true_degree(&self, region: &Region) -> Result<usize> {
        for power in (1..=self.degree()).rev() {
            let coefficients = self
                .spans()
                .map(|(_, piece)| piece.0.numerators.coefficient(power));
            if !region.are_zero(coefficients)? {
                return Ok(power);
            }
        }
        Ok(0)
    }

    /// The pieces with the ends that each one owns.
    pub fn runs(&self, region: &Region) -> Vec<Stretch<'_, Option<Piece>>> {
        let cells = &self.0;
        self.0.runs(|point, span| {
            if is_clone(&cells[point], &cells[span]) {
                return true;
            }
            match (cells.point(point), &cells[point], &cells[span]) {
                (Some(place), Some(a), Some(b)) => region.equal(&a.value(place), &b.value(place)),
                _ => false,
            }
        })
    }

    /// The derivative of this order at each knot, where it exists.
    pub fn derivatives_at_knots(&self, order: usize, region: &Region) -> Result<Vec<Scalar>> {
        let points: Vec<_> = self.0.points().collect();
        let values = effort::map(&points, points.len() > 100, |&(cell, knot)| {
            let cells = &self.0;
            derivative_at(
                [cells[cell.left()].as_ref(), cells[cell.right()].as_ref()],
                knot,
                order,
                region,
            )
        });
        values.into_iter().collect()
    }

    /// The joints of a continuous function on one interval, which is what a single formula needs.
    pub fn joints(&self, region: &Region) -> Result<Vec<Joint>> {
        let cells = &self.0;
        let defined = || {
            cells
                .iter()
                .filter(|(_, piece)| piece.is_some())
                .map(|(cell, _)| cell)
        };
        let extent = defined().next().zip(defined().last());
        let is_between =
            |cell: &Cell| extent.is_some_and(|(first, last)| first < *cell && *cell < last);
        let mut gaps = cells
            .spans()
            .filter(|(_, piece)| piece.is_none())
            .map(|(cell, _)| cell);
        if let Some(gap) = gaps.find(is_between) {
            let message = "the function is undefined from {} to {}, so it has no single formula";
            return Err(Error::invalid(message).with(self.0.ends(gap).into_iter().flatten()));
        }
        let points: Vec<_> = self.0.points().collect();
        let joints = effort::map(&points, points.len() > 100, |&(cell, knot)| {
            let [left, right] = cell
                .neighbours()
                .map(|span| cells[span].as_ref().map(|piece| piece.about(knot)));
            let own = cells[cell]
                .as_ref()
                .filter(|_| !is_clone(&cells[cell], &cells[cell.left()]));
            let values = [
                left.as_ref().map(|p| p.coefficient(0)),
                own.map(|p| p.value(knot)),
                right.as_ref().map(|p| p.coefficient(0)),
            ];
            let values: Vec<_> = values.into_iter().flatten().collect();
            if let Some(pair) = values
                .windows(2)
                .find(|pair| !region.equal(&pair[0], &pair[1]))
            {
                let message =
                    "the function jumps from {} to {} at the knot {}, so it has no single formula";
                return Err(Error::invalid(message).with([&pair[0], &pair[1], knot]));
            }
            Ok(left.zip(right).map(|(left, right)| Joint {
                knot: knot.clone(),
                change: right - left,
            }))
        });
        joints.into_iter().filter_map(Result::transpose).collect()
    }
}

/// The derivative at a knot between two pieces; an error with both sides if there is none.
pub fn derivative_at(
    sides: [Option<&Piece>; 2],
    knot: &Scalar,
    order: usize,
    region: &Region,
) -> Result<Scalar> {
    let value = |piece: &Piece, order| piece.derivative(order).value(knot);
    match sides {
        [Some(left), Some(right)] => {
            let highest = order.min(left.degree().max(right.degree()));
            let mut pairs = (0..=highest).map(|k| (k, value(left, k), value(right, k)));
            let Some((k, before, after)) =
                pairs.find(|(_, before, after)| !region.equal(before, after))
            else {
                return Ok(value(left, order));
            };
            let what = if k == 0 {
                "the function".to_owned()
            } else {
                format!("derivative {k}")
            };
            let message = format!(
                "derivative {order} is undefined at {{}}: {what} is {{}} from the left and {{}} from the right"
            );
            Err(Error::undefined(message).with([knot, &before, &after]))
        }
        [Some(piece), None] | [None, Some(piece)] => Ok(value(piece, order)),
        [None, None] => {
            Err(Error::undefined("there is no derivative at the isolated point {}").with([knot]))
        }
    }
}
