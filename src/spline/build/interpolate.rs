//! Interpolating splines of any degree with defect 1.

use crate::algebra::{Error, Region, Result, Scalar};
use crate::limits;
use crate::spline::source::Interpolant;
use crate::spline::{Data, EndCondition, Ends, Spline};

#[derive(Debug, Clone)]
pub struct Problem {
    pub data: Data,
    pub degree: usize,
    pub ends: Ends,
}

impl Problem {
    /// Not-a-knot at both ends of three points states one equation twice; the parabola is chosen.
    pub fn is_parabola(&self) -> bool {
        let is_not_a_knot =
            |ends: &[Vec<_>; 2]| ends.iter().all(|end| *end == [EndCondition::NotAKnot]);
        self.degree == 3
            && self.data.xs.len() == 3
            && matches!(&self.ends, Ends::Separate(ends) if is_not_a_knot(ends))
    }

    /// The ends, with not-a-knot replaced where a cubic has too few points for it.
    pub fn effective_ends(&self) -> Ends {
        let replacement = match (&self.ends, self.degree, self.data.xs.len()) {
            _ if self.is_parabola() => EndCondition::Derivative(3, Scalar::ZERO),
            (Ends::Separate(_), 3, 2) => {
                EndCondition::Derivative(1, self.data.chords().swap_remove(0))
            }
            _ => return self.ends.clone(),
        };
        let Ends::Separate(sides) = &self.ends else {
            return self.ends.clone();
        };
        let replace = |side: &Vec<_>| {
            if *side == [EndCondition::NotAKnot] {
                vec![replacement.clone()]
            } else {
                side.clone()
            }
        };
        Ends::Separate(sides.each_ref().map(replace))
    }

    pub fn solve(self, region: &Region) -> Result<Spline> {
        limits::SPLINE_DEGREE.enforce(self.degree);
        let ys = self.data.ys();
        let first = &ys[0];
        let last = &ys[ys.len() - 1];
        if self.degree == 0 {
            return Err(Error::invalid("the degree of a spline is at least 1"));
        }
        if self.ends == Ends::Periodic && !region.equal(first, last) {
            let message =
                "a periodic spline needs equal first and last values, and {} differs from {}";
            return Err(Error::invalid(message).with([first, last]));
        }
        let system = self.effective_ends().system(self.degree, ys.len())?;
        let conditions = match &self.ends {
            Ends::Separate(sides) => sides.concat(),
            Ends::Periodic => Vec::new(),
        };
        let end_values = conditions
            .into_iter()
            .filter_map(|condition| match condition {
                EndCondition::Derivative(_, value) => Some(value),
                _ => None,
            });
        let symbolic: Vec<_> = self
            .data
            .xs
            .iter()
            .chain(ys)
            .filter(|value| !value.is_constant())
            .cloned()
            .chain(end_values)
            .collect();
        let is_large = self.data.is_large() && symbolic.iter().all(Scalar::is_constant);
        let knots = system.knots_between(&self.data.xs);
        let interpolant = Interpolant::new(self, system, knots.as_deref(), is_large, region)?;
        Ok(Spline::interpolating(
            interpolant,
            knots,
            is_large,
            &[&symbolic],
        ))
    }
}
