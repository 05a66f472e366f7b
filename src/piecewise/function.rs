//! The normal form of a function of one variable: one formula on each cell, or none.

use std::cmp::Ordering;

use super::{Cell, Partition, Side, Stretch};
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar};

/// A closed range of the variable; `None` is an infinite end.
pub type Window = [Option<Scalar>; 2];

/// Point cells hold formulas too, usually a clone of a neighbour's, so that arithmetic does not
/// evaluate anything.
#[derive(Debug, Clone)]
pub struct Piecewise {
    pub variable: Atom,
    pub partition: Partition<Option<Scalar>>,
}

#[derive(Clone, Copy)]
enum Cut {
    Zero,
    Pole,
}

pub(super) fn is_clone(a: &Option<Scalar>, b: &Option<Scalar>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => a.is_clone_of(b),
        _ => a.is_none() && b.is_none(),
    }
}

impl Piecewise {
    /// `formula` inside the window, undefined outside.
    pub fn on(window: &Window, formula: Scalar, variable: &Atom) -> Self {
        let mut breaks: Vec<_> = window.iter().flatten().cloned().collect();
        breaks.dedup();
        let last = Cell::Span(breaks.len());
        let is_outside = |cell| {
            cell == Cell::FIRST && window[0].is_some() || cell == last && window[1].is_some()
        };
        let partition = Partition::new(breaks, |cell| (!is_outside(cell)).then(|| formula.clone()));
        Self {
            variable: variable.clone(),
            partition,
        }
    }

    pub fn with(&self, partition: Partition<Option<Scalar>>) -> Self {
        Self {
            variable: self.variable.clone(),
            partition,
        }
    }

    pub fn formula(&self, cell: Cell) -> Option<&Scalar> {
        self.partition[cell].as_ref()
    }

    /// The stretches on which the function is defined.
    pub fn domain(&self) -> Vec<Stretch<'_, Option<Scalar>>> {
        self.partition.stretches(Option::is_some)
    }

    /// The least window that holds the domain; `None` if that is empty.
    pub fn extent(&self) -> Option<Window> {
        let domain = self.domain();
        Some([
            domain.first()?.ends()[0].cloned(),
            domain.last()?.ends()[1].cloned(),
        ])
    }

    /// Applies `f` to each formula; where it has no value, neither has the result.
    pub fn map(&self, f: impl Fn(&Scalar) -> Result<Scalar> + Sync + Send) -> Result<Self> {
        let on_cell = |cell: &Option<Scalar>| {
            cell.as_ref()
                .map_or(Ok(None), |formula| Error::if_defined(f(formula)))
        };
        Ok(self.with(self.partition.try_map(is_clone, on_cell)?))
    }

    /// Defined where both are.
    pub fn combine(
        &self,
        other: &Self,
        region: &Region,
        f: impl Fn(&Scalar, &Scalar) -> Result<Scalar> + Sync + Send,
    ) -> Result<Self> {
        let pairs = self.partition.zip(&other.partition, region)?;
        let partition = pairs.try_map(
            |a, b| is_clone(&a.0, &b.0) && is_clone(&a.1, &b.1),
            |pair| match pair {
                (Some(a), Some(b)) => {
                    Error::if_defined(f(a, b).and_then(|result| self.with_gaps_of([a, b], result)))
                }
                _ => Ok(None),
            },
        )?;
        Ok(self.with(partition.coalesced(|left, point, right, _| {
            left.is_none() && point.is_none() && right.is_none()
        })))
    }

    /// Refuses a `result` in which a gap of its operands has cancelled that no cell marks: that of
    /// a factorial, or of a divisor with an unresolved floor.
    fn with_gaps_of(&self, operands: [&Scalar; 2], result: Scalar) -> Result<Scalar> {
        let unmarked = |formula: &Scalar| -> Vec<Atom> {
            let calls = formula
                .calls()
                .into_iter()
                .filter(|atom| atom.depends_on(&self.variable));
            let leaves_gap = |atom: &&Atom| match atom.as_call() {
                Some((Function::Factorial | Function::Binomial, _)) => true,
                Some((Function::Floor, _)) => formula.denominator().atoms().contains(atom),
                _ => false,
            };
            calls.filter(leaves_gap).cloned().collect()
        };
        match operands
            .into_iter()
            .flat_map(unmarked)
            .find(|atom| !unmarked(&result).contains(atom))
        {
            Some(lost) => Err(
                Error::unsupported("cannot follow the domain where {} cancels")
                    .with([&(&lost).into()]),
            ),
            None => Ok(result),
        }
    }

    pub fn restricted(&self, window: &Window, region: &Region) -> Result<Self> {
        // Ends that the region makes equal are one point.
        let window = &match window {
            [Some(low), Some(high)] if region.vanishes(&(high - low)) => {
                [Some(low.clone()), Some(low.clone())]
            }
            _ => window.clone(),
        };
        self.combine(
            &Self::on(window, Scalar::ZERO, &self.variable),
            region,
            |formula, _| Ok(formula.clone()),
        )
    }

    /// The value of the formula of `cell` at `point`, if it has one.
    pub fn value_in(&self, cell: Cell, point: &Scalar) -> Result<Option<Scalar>> {
        self.formula(cell).map_or(Ok(None), |formula| {
            Error::if_defined(formula.at(&self.variable, point))
        })
    }

    pub fn value(&self, point: &Scalar, region: &Region) -> Result<Option<Scalar>> {
        self.value_in(self.partition.locate(point, region)?, point)
    }

    /// The span that lies on this side of `point`.
    pub fn span_beside(&self, point: &Scalar, side: Side, region: &Region) -> Result<Cell> {
        Ok(self.partition.locate(point, region)?.span_toward(side))
    }

    /// Cuts the spans at the zeros and poles of their formulas, and gives each cell's sign.
    pub fn signs(&self, region: &Region) -> Result<Partition<Option<(Scalar, Ordering)>>> {
        self.partition.refine(|cell, formula| {
            let Some(formula) = formula else {
                return Ok(Partition::whole(None));
            };
            let sign_at = |point: &Scalar| {
                let value = self.value_in(cell, point)?;
                value
                    .map(|value| Ok((formula.clone(), region.sign(&value)?)))
                    .transpose()
            };
            if let Some(point) = self.partition.point(cell) {
                return sign_at(point).map(Partition::whole);
            }
            let unknown = || Error::unsupported("cannot find the sign of {}").with([formula]);
            if formula.is_discrete_in(&self.variable) {
                return Err(unknown());
            }
            let bounds = self.partition.ends(cell);
            let cuts = self.cuts(formula, bounds, region)?;
            cuts.refine(|part, cut| {
                let [low, high] = cuts.ends(part);
                Ok(Partition::whole(match cut {
                    Some(Cut::Pole) => None,
                    Some(Cut::Zero) => Some((formula.clone(), Ordering::Equal)),
                    None => Some(
                        sign_at(&point_between(low.or(bounds[0]), high.or(bounds[1]))?)?
                            .ok_or_else(unknown)?,
                    ),
                }))
            })
        })
    }

    /// The points between the bounds at which `formula` can change its sign.
    fn cuts(
        &self,
        formula: &Scalar,
        bounds: [Option<&Scalar>; 2],
        region: &Region,
    ) -> Result<Partition<Option<Cut>>> {
        let zeros_of = |value: &Scalar, cut: Cut| {
            let zeros = value.zeros_between(&self.variable, bounds, region)?;
            Ok(Partition::new(zeros, |part| {
                (part.is_point()).then_some(cut)
            }))
        };
        let mut cuts = zeros_of(formula, Cut::Zero)?;
        for divisor in formula.divisors(&self.variable) {
            cuts = cuts
                .zip(&zeros_of(&divisor, Cut::Pole)?, region)?
                .map(|(earlier, pole)| pole.or(*earlier));
        }
        Ok(cuts)
    }

    /// A function given by the sign and formula of this one on each cell.
    pub fn by_sign(
        &self,
        region: &Region,
        f: impl Fn(&Scalar, Ordering) -> Result<Scalar> + Sync + Send,
    ) -> Result<Self> {
        let partition = self.signs(region)?.try_map(
            |a, b| {
                a.as_ref()
                    .zip(b.as_ref())
                    .is_some_and(|(a, b)| a.1 == b.1 && a.0.is_clone_of(&b.0))
            },
            |cell| {
                cell.as_ref().map_or(Ok(None), |(formula, sign)| {
                    Error::if_defined(f(formula, *sign))
                })
            },
        )?;
        Ok(self.with(partition))
    }

    /// Whether the formula of `span` gives the function's value at the neighbouring `point` cell.
    pub fn continues_to(&self, point: Cell, span: Cell, region: &Region) -> bool {
        let cells = &self.partition;
        let Some(place) = cells.point(point) else {
            return false;
        };
        is_clone(&cells[point], &cells[span])
            || matches!(
                (self.value_in(point, place), self.value_in(span, place)),
                (Ok(Some(a)), Ok(Some(b))) if region.equal(&a, &b)
            )
    }

    /// Gives the formula 0 to each end of a stretch of zeros that has the value 0, so that the end
    /// cannot cancel like a single pole.
    pub fn close_stretches_of_zeros(&mut self, region: &Region) {
        for point in (0..self.partition.breaks().len()).map(Cell::Point) {
            let is_flat = |span: Cell| {
                self.formula(span).is_some_and(Scalar::is_zero)
                    && self.continues_to(point, span, region)
            };
            if is_flat(point.left()) || is_flat(point.right()) {
                self.partition.set(point, Some(Scalar::ZERO));
            }
        }
    }

    /// The same function without the breaks at which nothing changes.
    pub fn simplified(self, region: &Region) -> Self {
        let variable = self.variable;
        let partition =
            self.partition
                .coalesced(|left, point, right, place| match (left, point, right) {
                    (None, None, None) => true,
                    (Some(left), Some(point), Some(right))
                        if region.equal_beside(left, right, &variable) =>
                    {
                        let values = [left, point].map(|formula| formula.at(&variable, place));
                        left == point || matches!(values, [Ok(a), Ok(b)] if region.equal(&a, &b))
                    }
                    _ => false,
                });
        Self {
            variable,
            partition,
        }
    }
}

/// A point inside a span.
pub fn point_between(low: Option<&Scalar>, high: Option<&Scalar>) -> Result<Scalar> {
    Ok(match (low, high) {
        (Some(low), Some(high))
            if low.as_number().and(high.as_number()).is_some()
                || !(low.is_constant() && high.is_constant()) =>
        {
            (low + high) * Scalar::ratio(1, 2)
        }
        (Some(low), None) if !low.is_constant() => low + Scalar::ONE,
        (None, Some(high)) if !high.is_constant() => high - Scalar::ONE,
        _ => Scalar::rational_between(low, high)?.into(),
    })
}
