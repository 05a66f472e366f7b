//! End conditions, and the equations that they stand for at each degree.

use crate::algebra::{Advice, Error, Result, Scalar};
use crate::piecewise::Side;

#[derive(Debug, Clone, PartialEq)]
pub enum EndCondition {
    Natural,
    NotAKnot,
    /// The derivative of this order has this value.
    Derivative(usize, Scalar),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Ends {
    Periodic,
    /// The conditions on the left and on the right; an end with none takes the default.
    Separate([Vec<EndCondition>; 2]),
}

/// One linear equation on an interpolating spline.
#[derive(Debug, Clone)]
pub enum Equation {
    Derivative {
        site: usize,
        order: usize,
        value: Scalar,
    },
    /// This interval of the data has no knot of its own.
    NoKnot(usize),
    /// The derivative of this order agrees at the two ends.
    Periodic(usize),
}

/// The `degree` equations that fix a spline, given a possible knot in each interval of the data.
#[derive(Clone)]
pub struct System {
    pub equations: Vec<Equation>,
    /// Whether those knots are at the middles of the intervals, and not at their left ends.
    pub has_knots_between: bool,
}

impl System {
    pub fn has_knot(&self, interval: usize) -> bool {
        let removes =
            |equation: &Equation| matches!(equation, Equation::NoKnot(own) if *own == interval);
        !self.equations.iter().any(removes)
    }

    /// The ends of the pieces, if they are not the x of the data.
    pub fn knots_between(&self, xs: &[Scalar]) -> Option<Vec<Scalar>> {
        let intervals = (0..xs.len() - 1).filter(|&interval| self.has_knot(interval));
        let middles = intervals.map(|k| (&xs[k] + &xs[k + 1]) * Scalar::ratio(1, 2));
        let knots = std::iter::once(xs[0].clone()).chain(middles);
        self.has_knots_between
            .then(|| knots.chain(xs.last().cloned()).collect())
    }
}

impl Ends {
    pub fn system(&self, degree: usize, points: usize) -> Result<System> {
        let last = points - 1;
        let is_even = degree.is_multiple_of(2);
        let sides = match self {
            Self::Separate(sides) => sides,
            Self::Periodic => {
                let without_knot = Equation::NoKnot(if is_even { last - 1 } else { 0 });
                let equations = (1..degree)
                    .map(Equation::Periodic)
                    .chain([without_knot])
                    .collect();
                return Ok(System {
                    equations,
                    has_knots_between: is_even,
                });
            }
        };
        if is_even
            && (sides.iter().all(Vec::is_empty)
                || sides.iter().all(|side| *side == [EndCondition::NotAKnot]))
        {
            require_points(points, degree + 1, degree, "not-a-knot")?;
            let intervals = (0..degree / 2).flat_map(|k| [k, last - 1 - k]);
            return Ok(System {
                equations: intervals.map(Equation::NoKnot).collect(),
                has_knots_between: true,
            });
        }
        let conditions = spell_out(sides, degree)?;
        let removed = conditions
            .iter()
            .flatten()
            .filter(|condition| **condition == EndCondition::NotAKnot)
            .count();
        require_points(points, removed + 2, degree, "not-a-knot")?;
        // A polynomial below the lowest prescribed order must be fixed by the points alone.
        let orders = conditions
            .iter()
            .flatten()
            .map(|condition| match condition {
                EndCondition::Derivative(order, _) => *order,
                _ => degree + 1,
            });
        require_points(points, orders.min().unwrap_or(2), degree, "these")?;
        let mut equations = vec![Equation::NoKnot(0)];
        for (side, conditions) in [Side::Left, Side::Right].into_iter().zip(conditions) {
            let inward = |count: usize| {
                if side == Side::Left {
                    count
                } else {
                    last - count
                }
            };
            let mut removed = 0;
            equations.extend(conditions.into_iter().map(|condition| match condition {
                EndCondition::Derivative(order, value) => Equation::Derivative {
                    site: inward(0),
                    order,
                    value,
                },
                _ => {
                    removed += 1;
                    Equation::NoKnot(inward(removed))
                }
            }));
        }
        Ok(System {
            equations,
            has_knots_between: false,
        })
    }
}

fn require_points(points: usize, needed: usize, degree: usize, ends: &str) -> Result<()> {
    if points >= needed {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "degree {degree} with {ends} ends needs at least {needed} points, and there are {points}"
    )))
}

/// Rewrites both ends so that each condition is one equation, and none is `Natural`.
fn spell_out(sides: &[Vec<EndCondition>; 2], degree: usize) -> Result<[Vec<EndCondition>; 2]> {
    use EndCondition::{Derivative, Natural, NotAKnot};
    let needed = degree - 1;
    let half = (degree - 1) / 2;
    let is_even = degree.is_multiple_of(2);
    if is_even
        && sides
            .iter()
            .flatten()
            .any(|condition| *condition == Natural)
    {
        let message = format!(
            "natural ends need an odd degree; degree {degree} needs not-a-knot ends, or {needed} other conditions"
        );
        return Err(Error::invalid(message).advising(Advice::GiveEnds));
    }
    let spelled = [0, 1].map(|side| {
        let others = sides[1 - side].len();
        let conditions = match &sides[side][..] {
            [] if is_even || others >= needed && others > 1 => Vec::new(),
            [] | [Natural] => vec![Natural; half],
            [NotAKnot] => vec![
                NotAKnot;
                if is_even {
                    needed.saturating_sub(others).max(1)
                } else {
                    half
                }
            ],
            list => list.to_vec(),
        };
        let mut order = degree;
        let vanishing = conditions.into_iter().map(|condition| match condition {
            Natural => {
                order = order.saturating_sub(1);
                Derivative(order, Scalar::ZERO)
            }
            other => other,
        });
        vanishing.collect::<Vec<_>>()
    });
    let given = spelled[0].len() + spelled[1].len();
    if given != needed {
        let amount = if given < needed { "few" } else { "many" };
        let plural = if needed == 1 { "" } else { "s" };
        return Err(Error::invalid(format!(
            "too {amount} end conditions: degree {degree} needs {needed} condition{plural} in all, and there are {} on the left and {} on the right",
            spelled[0].len(),
            spelled[1].len()
        )));
    }
    match spelled.iter().flatten().find(
        |condition| matches!(condition, Derivative(order, _) if !(1..=degree).contains(order)),
    ) {
        Some(Derivative(order, _)) => Err(Error::invalid(format!(
            "an end condition of degree {degree} needs a derivative of order 1 to {degree}, not {order}"
        ))),
        _ => Ok(spelled),
    }
}
