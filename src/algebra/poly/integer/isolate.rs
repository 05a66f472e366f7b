//! Real roots of an irreducible polynomial: isolation by Descartes' rule on continued fractions
//! (Vincent, Akritas and Strzebonski), refinement by Abbott's quadratic method.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::IntegerPoly;
use crate::effort;
use crate::number::integer::product;
use crate::number::{Interval, Rational};

/// The open interval from `low / scale` to `high / scale`, which holds exactly one root.
#[derive(Debug, Clone)]
pub struct Bracket {
    low: BigInt,
    high: BigInt,
    scale: BigInt,
}

/// A polynomial in t whose positive roots are those of the original at x = (a t + b) / (c t + d).
#[derive(Clone)]
struct Chart {
    poly: Vec<BigInt>,
    at_infinity: [BigInt; 2],
    at_zero: [BigInt; 2],
}

impl Chart {
    fn new(poly: &IntegerPoly, low: &Rational, high: &Rational) -> Self {
        let ends = [low, high].map(|end| end.parts());
        let [(b, d), (a, c)] = ends;
        let top = IntegerPoly(vec![b.clone(), a.clone()]);
        let bottom = IntegerPoly(vec![d.clone(), c.clone()]);
        let mut scale = IntegerPoly(vec![BigInt::one()]);
        let mut sum = IntegerPoly(vec![poly.leading().clone()]);
        for coefficient in poly.0.iter().rev().skip(1) {
            scale = scale.mul(&bottom);
            sum = sum
                .mul(&top)
                .add(&scale.mul(&IntegerPoly(vec![coefficient.clone()])));
        }
        Self {
            poly: sum.0,
            at_infinity: [a, c],
            at_zero: [b, d],
        }
    }

    /// An upper bound on the number of positive roots, exact when it is 0 or 1.
    fn sign_changes(&self) -> usize {
        let signs = self.poly.iter().filter(|c| !c.is_zero()).map(BigInt::sign);
        signs
            .clone()
            .zip(signs.skip(1))
            .filter(|(a, b)| a != b)
            .count()
    }

    /// t -> t + 1
    fn shift(&mut self) {
        let length = self.poly.len();
        effort::spend(length * length * (1 + self.poly[0].bits() as usize / 2048));
        for start in 0..length {
            for k in (start..length - 1).rev() {
                let (lower, upper) = self.poly.split_at_mut(k + 1);
                lower[k] += &upper[0];
            }
        }
        for (at_zero, at_infinity) in self.at_zero.iter_mut().zip(&self.at_infinity) {
            *at_zero += at_infinity;
        }
    }

    /// t -> 2^bits t
    fn stretch(&mut self, bits: u64) {
        self.poly
            .iter_mut()
            .zip(0..)
            .for_each(|(c, k)| *c <<= bits * k);
        self.at_infinity.iter_mut().for_each(|part| *part <<= bits);
    }

    /// t -> 1 / t
    fn invert(&mut self) {
        self.poly.reverse();
        std::mem::swap(&mut self.at_zero, &mut self.at_infinity);
    }

    fn bracket(&self) -> Bracket {
        let [a, c] = &self.at_infinity;
        let [b, d] = &self.at_zero;
        let first = product(a, d);
        let second = product(b, c);
        let (low, high) = if first < second {
            (first, second)
        } else {
            (second, first)
        };
        Bracket {
            low,
            high,
            scale: product(c, d),
        }
    }
}

/// An `e` with every root below `2^e`, given coefficients from the leading one down and which of
/// them count (Fujiwara; Kioustelidis for positive roots, where only opposite signs count).
fn root_exponent<'a>(
    mut coefficients: impl Iterator<Item = &'a BigInt>,
    counts: impl Fn(&BigInt, &BigInt) -> bool,
) -> i64 {
    let Some(leading) = coefficients.next() else {
        return 0;
    };
    let counted = coefficients
        .zip(1..)
        .filter(|(c, _)| !c.is_zero() && counts(leading, c));
    let exponent =
        |(c, k): (&BigInt, i64)| (c.bits() as i64 - leading.bits() as i64 + k).div_euclid(k);
    counted.map(exponent).max().unwrap_or(0) + 1
}

impl IntegerPoly {
    /// An `e` such that every complex root is below `2^e` in magnitude.
    pub fn root_magnitude(&self) -> i64 {
        root_exponent(self.0.iter().rev(), |_, _| true)
    }

    /// False only if no root lies strictly between `low` and `high`.
    pub fn may_vanish_between(&self, low: &Rational, high: &Rational) -> bool {
        Chart::new(self, low, high).sign_changes() > 0
    }

    /// The roots between the bounds, ascending, of an irreducible polynomial of degree 2 or more.
    /// No bracket holds zero.
    pub fn isolate(&self, low: Option<&Rational>, high: Option<&Rational>) -> Vec<Bracket> {
        let outer = Rational::dyadic(BigInt::one(), self.root_magnitude());
        let inner = Rational::dyadic(BigInt::one(), -root_exponent(self.0.iter(), |_, _| true));
        let mut pending = Vec::new();
        for (from, to) in [(-&outer, -&inner), (inner, outer)] {
            let from = low.filter(|low| **low > from).unwrap_or(&from);
            let to = high.filter(|high| **high < to).unwrap_or(&to);
            pending.extend((from < to).then(|| Chart::new(self, from, to)));
        }
        let mut brackets = Vec::new();
        while let Some(mut chart) = pending.pop() {
            match chart.sign_changes() {
                0 => {}
                1 => brackets.push(chart.bracket()),
                _ => {
                    let gap = -root_exponent(chart.poly.iter(), |a, b| a.sign() != b.sign());
                    if gap >= 0 {
                        chart.stretch(gap as u64);
                    } else {
                        let mut below_one = chart.clone();
                        below_one.invert();
                        below_one.shift();
                        pending.push(below_one);
                    }
                    chart.shift();
                    pending.push(chart);
                }
            }
        }
        brackets.sort_by_cached_key(Bracket::low);
        brackets
    }
}

impl Bracket {
    pub fn low(&self) -> Rational {
        Rational::new(self.low.clone(), self.scale.clone())
    }

    pub fn interval(&self, precision: u64) -> Interval {
        let [low, high, scale] =
            [&self.low, &self.high, &self.scale].map(|v| Interval::integer(v, precision));
        low.hull(&high)
            .mul(&scale.recip().expect("the scale is positive"))
    }

    /// How many leading bits the two ends share, roughly.
    pub fn accuracy(&self) -> i64 {
        self.low.bits().min(self.high.bits()) as i64 - (&self.high - &self.low).bits() as i64
    }

    /// Narrows the bracket around a root of `poly` until it has this [`accuracy`](Self::accuracy).
    pub fn refine(&mut self, poly: &IntegerPoly, accuracy: i64) {
        let value = |point: &BigInt, scale: &BigInt| poly.scaled_value(point, scale);
        let low_sign = value(&self.low, &self.scale).sign();
        // Ends of very different size are first brought together by halving the exponent.
        while self.low.bits().abs_diff(self.high.bits()) > 2 {
            let middle = self.low.signum() << ((self.low.bits() + self.high.bits()) / 2);
            if value(&middle, &self.scale).sign() == low_sign {
                self.low = middle;
            } else {
                self.high = middle;
            }
        }
        let mut values = [&self.low, &self.high].map(|end| value(end, &self.scale));
        let mut bits = 2;
        while self.accuracy() < accuracy {
            // The secant picks one of 2^bits equal parts; a hit doubles `bits`, a miss halves it.
            bits = bits.min((accuracy - self.accuracy()) as u64 + 1);
            let width = &self.high - &self.low;
            let scale = &self.scale << bits;
            let drop = values[0]
                .bits()
                .max(values[1].bits())
                .saturating_sub(bits + 16);
            let [at_low, at_high] = values.each_ref().map(|v| (v.abs() >> drop) + 1u8);
            let part = (&at_low << bits).div_floor(&(&at_low + at_high));
            let mut low = (&self.low << bits) + product(&part, &width);
            let mut ends = [value(&low, &scale), value(&(&low + &width), &scale)];
            let mut hit = ends[0].sign() != ends[1].sign();
            if !hit && bits == 1 {
                low += if ends[0].sign() == low_sign {
                    width.clone()
                } else {
                    -&width
                };
                ends = [value(&low, &scale), value(&(&low + &width), &scale)];
                hit = true;
            }
            if hit {
                *self = Self {
                    high: &low + width,
                    low,
                    scale,
                };
                values = ends;
            }
            bits = if hit { bits * 2 } else { bits / 2 };
        }
    }
}
