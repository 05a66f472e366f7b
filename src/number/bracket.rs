//! A range that holds one simple root, and Newton's method inside it.

use std::cmp::Ordering;

use super::{Ball, Enclosure};

/// How often a bracket is split before its roots are taken to be too close for this precision.
pub const MOST_SPLITS: u32 = 44;
/// Where a bracket is split: in the middle, or beside it if the sign there is unknown.
pub const SPLITS: [f64; 2] = [0.5, 0.4453125];
/// The distances from a guess, as shares of the bracket, within which a root is looked for.
const REACHES: [f64; 2] = [1e-13, 1e-7];

/// An open interval that holds exactly one root, which is simple.
#[derive(Debug, Clone, Copy)]
pub struct Bracket {
    pub ends: [f64; 2],
    pub is_rising: bool,
}

impl Bracket {
    /// The sign of the function just after the root.
    pub fn sign_after(&self) -> Ordering {
        self.is_rising.cmp(&!self.is_rising)
    }

    /// Newton's method in floats, kept inside by bisection. `tangent` gives a value and a slope.
    #[inline]
    pub fn guess(&self, tangent: impl Fn(f64) -> (f64, f64)) -> f64 {
        let [mut low, mut high] = self.ends;
        let mut point = low.midpoint(high);
        for _ in 0..200 {
            let (value, slope) = tangent(point);
            if (value < 0.0) == self.is_rising {
                low = point;
            } else {
                high = point;
            }
            let step = value / slope;
            if step.abs() <= 1e-11 * point {
                return point - step;
            }
            point = if low < point - step && point - step < high {
                point - step
            } else {
                low.midpoint(high)
            };
        }
        point
    }

    /// The root of f near a guess, to about `precision` bits.
    ///
    /// If `m - f(m)/f'(X)` lies inside an interval X about m, it holds a root (interval Newton).
    #[inline]
    pub fn root<E: Enclosure>(
        &self,
        guess: f64,
        precision: u64,
        value: impl Fn(&E) -> Option<E>,
        slope: impl Fn(&E) -> Option<E>,
    ) -> Option<E> {
        let [low, high] = self.ends;
        let point = E::float(guess, precision);
        let residual = value(&point)?;
        let mut root = REACHES.iter().find_map(|share| {
            let reach = share.min((guess - low) / 2.0).min((high - guess) / 2.0);
            let around = point.plus(&E::float(reach, precision).both_ways());
            let step = residual.over(&slope(&around)?)?;
            (step.to_ball().size().upper() < reach).then(|| point.minus(&step))
        })?;
        // Each step doubles the bits.
        let steps = match precision {
            ..=Ball::PRECISION => 0,
            _ => (precision / 32).ilog2(),
        };
        for _ in 0..steps {
            let middle = root.middle();
            root = middle.minus(&value(&middle)?.over(&slope(&root)?)?);
        }
        Some(root)
    }
}
