//! Ends, sizes and common parts of intervals.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Signed;

use super::Interval;
use crate::number::Rational;

impl Interval {
    /// The whole number `value`, at the precision of this interval.
    pub fn whole(&self, value: i64) -> Self {
        Self::integer(&value.into(), self.precision)
    }

    fn only(&self, member: BigInt) -> Self {
        Self::new(member.clone(), member, self.exponent, self.precision)
    }

    pub fn lower_end(&self) -> Self {
        self.only(self.low.clone())
    }

    pub fn upper_end(&self) -> Self {
        self.only(self.high.clone())
    }

    /// The greatest absolute value of a member.
    pub fn size(&self) -> Self {
        self.only(self.low.abs().max(self.high.abs()))
    }

    /// The simplest rational in it, if that is far simpler than chance would have it.
    pub fn short_member(&self) -> Option<Rational> {
        let [low, high] = [self.low(), self.high()];
        if low == high {
            return Some(low);
        }
        let simplest = Rational::simplest_between(&low, &high);
        // About one fraction with denominators up to q lies in a range of width 1/q^2.
        let denominator = simplest.parts().1.bits() as i64;
        self.width()
            .is_below(-2 * denominator - 24)
            .then_some(simplest)
    }

    /// The least absolute value of a member.
    pub fn least_size(&self) -> Self {
        match self.strict_sign() {
            Some(_) => self.only(self.low.abs().min(self.high.abs())),
            None => self.whole(0),
        }
    }

    pub fn width(&self) -> Self {
        self.only(&self.high - &self.low)
    }

    /// Whether `|member| < 2^exponent` for all members.
    pub fn is_below(&self, exponent: i64) -> bool {
        self.sign() == Some(Ordering::Equal) || self.magnitude() <= exponent
    }

    /// The sign that all members share, unless one is zero.
    pub fn strict_sign(&self) -> Option<Ordering> {
        self.sign().filter(|sign| sign.is_ne())
    }

    /// From minus the size to the size.
    pub fn either_sign(&self) -> Self {
        self.hull(&self.neg())
    }

    pub fn with_zero(&self) -> Self {
        self.hull(&self.whole(0))
    }

    /// The greater of a member of each.
    pub fn max(&self, other: &Self) -> Self {
        let (a, b) = self.aligned(other);
        Self::new(
            a.low.max(b.low),
            a.high.max(b.high),
            a.exponent,
            self.precision,
        )
    }

    pub fn min(&self, other: &Self) -> Self {
        self.neg().max(&other.neg()).neg()
    }

    /// The common part of two enclosures of the same values.
    pub fn meet(&self, other: &Self) -> Self {
        let (a, b) = self.aligned(other);
        Self::new(
            a.low.max(b.low),
            a.high.min(b.high),
            a.exponent,
            self.precision,
        )
    }
}
