//! The shortest decimal that reads as a float, found without writing it out.

use super::{Ball, power_of_two};
use crate::number::Enclosure;

/// In units of the 17th digit: a margin far above the errors of the few floats below.
const MARGIN: f64 = 1e-9;

impl Ball {
    /// Holds the decimal that Rust and Python print for a float: the shortest one within half a
    /// unit in its last place, and among those the nearest. `None` in the rare cases of a tie.
    #[inline]
    pub fn of_shortest_decimal(float: f64) -> Option<Self> {
        if float.fract() == 0.0 && float.abs() < 1e15 {
            return Some(Self::exactly(float));
        }
        let size = float.abs();
        let exponent = (size.to_bits() >> 52) as i64 - 1023;
        if exponent.abs() > 600 {
            return None;
        }
        // 1233/4096 is just below log10(2), so the scaled float has 17 or 18 digits before its point.
        let mut tens = 16 - ((exponent * 1233) >> 12);
        if size * Self::power_of_ten(tens)?.high >= 1e17 {
            tens -= 1;
        }
        let scale = Self::power_of_ten(tens)?;
        let scaled = scale.times(&Self::exactly(size));
        if !(9e15 < scaled.high && scaled.high < 1e17) {
            return None;
        }
        let half_unit = power_of_two(exponent - 53) * scale.high;
        // Below a power of two the floats are twice as close.
        let is_lopsided = size.to_bits() << 12 == 0;
        let last_digits = (scaled.high as i64 % 100) as f64 + scaled.low;
        for step in [100.0, 10.0, 1.0] {
            let offset = ((last_digits / step + 1000.5) as i64 - 1000) as f64 * step - last_digits;
            let distance = offset.abs();
            let is_near = distance < half_unit;
            let is_tie = (distance - half_unit).abs() < MARGIN
                || is_near && step / 2.0 - distance < MARGIN
                || is_lopsided && distance > MARGIN;
            if is_tie {
                return None;
            }
            if is_near {
                // `last_digits` and `offset` are each rounded to within 2^-46.
                let error = scaled.radius + 4.0 * power_of_two(-46);
                let per_scale = Self::power_of_ten(-tens)?.high;
                let ball = Self::new(size, offset * per_scale, 2.0 * error * per_scale);
                return Some(if float < 0.0 { ball.negated() } else { ball });
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::number::{Interval, decimal};
    use crate::testing::seeded;

    fn floats() -> impl Strategy<Value = f64> {
        let written = (any::<i64>(), 0..63u32, -40..40i32).prop_map(|(digits, shift, tens)| {
            format!("{}e{tens}", digits >> shift).parse().unwrap()
        });
        let dyadic = (-999..999i32, -80..80i32).prop_map(|(n, k)| f64::from(n) * 2f64.powi(k));
        prop_oneof![written, dyadic, -1e4..1e4f64, prop::num::f64::NORMAL]
    }

    proptest! {
        #![proptest_config(seeded(20_000))]

        #[test]
        fn it_holds_the_decimal_that_is_printed(float in floats()) {
            if let Some(ball) = Ball::of_shortest_decimal(float) {
                let printed = decimal::parse(&format!("{float:e}")).unwrap();
                let [high, low, radius] = [ball.high, ball.low, ball.radius].map(|part| Interval::float(part, 64).low());
                prop_assert!((high + low - printed).abs() <= radius);
                prop_assert!(ball.radius <= 1e-28 * float.abs());
            }
        }
    }

    #[test]
    fn ordinary_floats_are_no_ties() {
        for float in [0.1, -0.5, 1.0 / 3.0, 2019.25, 1e-7, 123_456.789_012_345_67] {
            assert!(Ball::of_shortest_decimal(float).is_some(), "{float}");
        }
    }
}
