//! sin, cos, exp and log of a ball, by Taylor's polynomials with Lagrange's remainder.
//!
//! Each gives `None` for a ball that is too large or too wide, which is left to intervals.

use std::f64::consts::{FRAC_PI_2, LN_2};
use std::sync::LazyLock;

use super::{Ball, power_of_two};
use crate::number::{Enclosure, Interval};

/// With these many terms the remainder is below 2^-106 for a reduced argument.
const WAVE_TERMS: usize = 14;
const EXP_TERMS: usize = 24;

static PER_FACTORIAL: LazyLock<Vec<Ball>> = LazyLock::new(|| {
    let mut terms = vec![Ball::exactly(1.0)];
    for k in 1..=2 * WAVE_TERMS + 1 {
        terms.push(terms[k - 1].over_whole(k));
    }
    terms
});
static RIGHT_ANGLE: LazyLock<Ball> =
    LazyLock::new(|| Ball::of_interval(Interval::pi(Ball::PRECISION).times_power_of_two(-1)));
static LOG_OF_TWO: LazyLock<Ball> = LazyLock::new(|| {
    let log = Interval::float(2.0, Ball::PRECISION).log();
    log.map_or(Ball::UNKNOWN, Ball::of_interval)
});

impl Ball {
    /// The members less the midpoint.
    fn deviation(&self) -> Self {
        Self {
            radius: self.radius,
            ..Self::ZERO
        }
    }

    /// `(k, r)` with the midpoint equal to `k unit + r`, and r about half the unit at most.
    fn reduced(&self, unit: &Self, rough_unit: f64) -> (i64, Self) {
        let count = (self.high / rough_unit).round();
        let whole = unit.times(&Self::exactly(count));
        (count as i64, self.middle().minus(&whole))
    }

    pub(super) fn quick_sin_and_cos(&self) -> Option<[Self; 2]> {
        let is_quick = self.high.abs() <= 1e6 && self.radius <= 1.0;
        let (quarters, r) = is_quick.then(|| self.reduced(&RIGHT_ANGLE, FRAC_PI_2))?;
        let square = r.times(&r).negated();
        let series = |parity: usize| {
            let term = |j: usize| PER_FACTORIAL[2 * j + parity];
            let rest = term(WAVE_TERMS).both_ways();
            (0..WAVE_TERMS).rfold(rest, |sum, j| sum.times(&square).plus(&term(j)))
        };
        let (sine, cosine) = (series(1).times(&r), series(0));
        let (sine, cosine) = match quarters.rem_euclid(4) {
            0 => (sine, cosine),
            1 => (cosine, sine.negated()),
            2 => (sine.negated(), cosine.negated()),
            _ => (cosine.negated(), sine),
        };
        // f(m + e) is within e^2/2 of f(m) + f'(m) e.
        let e = self.deviation();
        let bend = e.times(&e).times(&Self::exactly(0.5));
        let moved = |value: Self, slope: Self| value.plus(&slope.times(&e)).plus(&bend);
        Some([moved(sine, cosine), moved(cosine, sine)])
    }

    pub(super) fn quick_exp(&self) -> Option<Self> {
        let is_quick = self.high.abs() <= 500.0 && self.radius <= 0.25;
        let (doublings, r) = is_quick.then(|| self.reduced(&LOG_OF_TWO, LN_2))?;
        // The remainder has a factor below exp(|r|), and so below 2.
        let rest = PER_FACTORIAL[EXP_TERMS].doubled().both_ways();
        let terms = PER_FACTORIAL[..EXP_TERMS].iter();
        let series = terms.rfold(rest, |sum, term| sum.times(&r).plus(term));
        // exp(e) is within e^2 of 1 + e.
        let e = self.deviation();
        let moved = series.plus(&series.times(&e.plus(&e.times(&e))));
        Some(moved.times(&Self::exactly(power_of_two(doublings))))
    }

    /// With `x = exp(y) (1 + z)` and `|z| <= 1/2`, `log(x)` is within `|z|^3` of `y + z - z^2/2`.
    pub(super) fn quick_log(&self) -> Option<Self> {
        let rough = Self::exactly(self.high.ln());
        let ratio = self.times(&rough.negated().quick_exp()?);
        let z = ratio.minus(&Self::exactly(1.0));
        let square = z.times(&z);
        let series = z.minus(&square.times(&Self::exactly(0.5)));
        let rest = square.times(&z).both_ways();
        (z.both_ways().radius <= 0.125).then(|| rough.plus(&series).plus(&rest))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::number::Rational;
    use crate::testing::seeded;

    type Precise = fn(&Interval) -> Option<Interval>;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn each_function_encloses_its_values(
            top in -4_000_000i64..4_000_000,
            bottom in prop_oneof![1i64..10, 1i64..1_000_000_000],
            radius in prop_oneof![Just(0.0), Just(1e-20), Just(1e-3), Just(0.2)],
            side in -1i64..=1,
        ) {
            let middle = Rational::ratio(top, bottom);
            let reach = Ball::exactly(radius).both_ways();
            let ball = Ball::rational(&middle, 0).plus(&reach);
            let offset = Interval::float(radius, 300).low() * Rational::from(side);
            let point = Interval::around(&(middle + offset), 300);
            let [sine, cosine] = ball.quick_sin_and_cos().map_or([None; 2], |both| both.map(Some));
            let functions: [(_, Precise); 4] = [
                (sine, Interval::sin),
                (cosine, Interval::cos),
                (ball.quick_exp(), Interval::exp),
                (ball.quick_log(), Interval::log),
            ];
            for (quick, precise) in functions {
                let Some(quick) = quick else { continue };
                let [high, low, reach] = [quick.high, quick.low, quick.radius].map(|part| Interval::float(part, 64).low());
                let value = precise(&point).unwrap().low();
                prop_assert!((high + low - value).abs() <= reach);
                prop_assert!(radius > 0.0 || quick.radius <= 1e-24 * quick.high.abs().max(1.0));
            }
        }
    }
}
