//! Local and global extremes, from the signs of the derivative.

use std::cmp::Ordering::{self, Equal};

use super::{Cell, Partition, Piecewise, Side, Solution};
use crate::algebra::{Error, Region, Result, Scalar};

/// A function cut so that it is monotone on every span.
struct Monotone<'a> {
    function: Piecewise,
    slopes: Partition<Option<Ordering>>,
    region: &'a Region,
}

impl<'a> Monotone<'a> {
    fn new(function: &Piecewise, region: &'a Region) -> Result<Self> {
        let both = function
            .partition
            .zip(&function.slopes()?.signs(region)?, region)?;
        let slopes = both.map(|cell| cell.1.as_ref().map(|slope| slope.1));
        Ok(Self {
            function: function.with(both.map(|cell| cell.0.clone())),
            slopes,
            region,
        })
    }

    /// How the values on a span compare with their limit at its end on this side.
    fn approach(&self, span: Cell, end: Side) -> Option<Ordering> {
        self.slopes[span].map(|slope| {
            if end == Side::Left {
                slope
            } else {
                slope.reverse()
            }
        })
    }

    /// How the values just beside a point compare with the value there.
    fn beside(&self, cell: Cell, side: Side) -> Result<Option<Ordering>> {
        let span = cell.beside(side);
        let Some(point) = self.slopes.point(cell) else {
            return Ok(None);
        };
        let approach = self.approach(span, side.opposite());
        let Some((value, approach)) = self.function.value_in(cell, point)?.zip(approach) else {
            return Ok(None);
        };
        Ok(Some(
            match self.function.limit_in(span, point, self.region)? {
                Some(limit) => self.region.compare(&limit, &value)?.then(approach),
                None => approach.reverse(),
            },
        ))
    }

    /// The limit at one end of a span; `None` if it is infinite.
    fn end_value(&self, span: Cell, end: Side) -> Result<Option<Scalar>> {
        let Some(point) = self.slopes.ends(span)[end as usize] else {
            return self.function.limit_at_infinity(end, self.region);
        };
        let inward = if end == Side::Left { 1 } else { -1 };
        let variable = &self.function.variable;
        let has_pole = |formula: &Scalar| formula.is_unbounded_beside(variable, point, inward);
        match self.function.limit_in(span, point, self.region) {
            Err(_) if self.function.formula(span).is_some_and(has_pole) => Ok(None),
            limit => limit,
        }
    }
}

impl Piecewise {
    /// `None` if the function is undefined or unbounded there.
    pub fn limit_at_infinity(&self, end: Side, region: &Region) -> Result<Option<Scalar>> {
        let span = self.partition.outermost(end);
        let sign = if end == Side::Left { -1i64 } else { 1 };
        let Some(formula) = self.formula(span) else {
            return Ok(None);
        };
        let near_zero = formula.at(
            &self.variable,
            &(Scalar::from(sign) / Scalar::from(&self.variable)),
        )?;
        if let Ok(limit) = near_zero.limit(&self.variable, &Scalar::ZERO, region) {
            return Ok(limit);
        }
        match near_zero.limit_beside(&self.variable, &Scalar::ZERO, Ordering::Greater, region) {
            Err(error) if !error.is_open() => {
                Err(Error::unsupported("cannot find the limit of {} at infinity").with([formula]))
            }
            limit => Ok(limit?.finite()),
        }
    }

    /// The interior points, and flat stretches, that are strictly above or below all around them.
    pub fn extrema(&self, region: &Region) -> Result<Vec<Solution>> {
        let monotone = Monotone::new(self, region)?;
        let outermost = monotone.slopes.outermost(Side::Right);
        let mut found = Vec::new();
        for (first, _) in monotone.slopes.points() {
            let before = monotone.beside(first, Side::Left)?;
            if before.is_none_or(Ordering::is_eq) {
                continue;
            }
            let mut last = first;
            while monotone.beside(last, Side::Right)? == Some(Equal)
                && last.right() < outermost
                && monotone.beside(last.right().right(), Side::Left)? == Some(Equal)
            {
                last = last.right().right();
            }
            if monotone.beside(last, Side::Right)? == before {
                found.push(monotone.slopes.run(first, last, first).into());
            }
        }
        Ok(found)
    }

    /// The points with a tangent, and straight stretches, across which the convexity changes.
    pub fn inflections(&self, region: &Region) -> Result<Vec<Solution>> {
        let derivative = self.derivative(region)?;
        let slopes = self.slopes()?;
        // A kink that closes for some values of the other symbols may be an inflection there.
        for (cell, point) in self.partition.points() {
            if derivative.formula(cell).is_none() {
                let mut gaps = Vec::new();
                for function in [self, &slopes] {
                    let [left, right] = cell
                        .neighbours()
                        .map(|span| function.limit_in(span, point, region));
                    gaps.extend(left?.zip(right?).map(|(left, right)| right - left));
                }
                region.are_zero(gaps)?;
            }
        }
        derivative.extrema(region)
    }

    /// The greatest value over the domain if `goal` is `Greater`, else the least.
    pub fn extreme_value(&self, goal: Ordering, region: &Region) -> Result<Scalar> {
        best_of(self.candidates(goal, region)?, goal, region)
    }

    /// The value at each break, and the better limit of each monotone span.
    pub(super) fn candidates(&self, goal: Ordering, region: &Region) -> Result<Vec<Candidate>> {
        let monotone = Monotone::new(self, region)?;
        let mut candidates = Vec::new();
        for (cell, point) in monotone.slopes.points() {
            let value = monotone.function.value_in(cell, point)?;
            candidates.extend(value.map(|value| Candidate {
                value,
                is_attained: true,
            }));
        }
        for (span, slope) in monotone.slopes.spans() {
            let is_better_end = |end: &Side| {
                monotone
                    .approach(span, *end)
                    .is_some_and(|order| order != goal)
            };
            let Some(end) = [Side::Left, Side::Right].into_iter().find(is_better_end) else {
                continue;
            };
            let value = monotone.end_value(span, end)?;
            let value = value.ok_or_else(|| unbounded(goal))?;
            candidates.push(Candidate {
                value,
                is_attained: *slope == Some(Equal),
            });
        }
        Ok(candidates)
    }
}

/// A value that a function takes or approaches.
#[derive(Clone)]
pub(super) struct Candidate {
    pub value: Scalar,
    pub is_attained: bool,
}

fn name_of(goal: Ordering) -> &'static str {
    if goal.is_gt() { "maximum" } else { "minimum" }
}

pub fn unbounded(goal: Ordering) -> Error {
    let name = name_of(goal);
    Error::undefined(format!("the function is unbounded, so it has no {name}"))
}

pub fn unattained(goal: Ordering, limit: &Scalar) -> Error {
    let name = name_of(goal);
    let message = format!("there is no {name}: the function approaches {{}} but never reaches it");
    Error::undefined(message).with([limit])
}

pub(super) fn best_of(
    candidates: Vec<Candidate>,
    goal: Ordering,
    region: &Region,
) -> Result<Scalar> {
    let mut candidates = candidates.into_iter();
    let mut best = candidates
        .next()
        .ok_or_else(|| Error::undefined("the function is defined nowhere"))?;
    for next in candidates {
        let order = region.compare(&next.value, &best.value)?;
        if order == goal || order.is_eq() && next.is_attained {
            best = next;
        }
    }
    if !best.is_attained {
        return Err(unattained(goal, &best.value));
    }
    Ok(best.value)
}
