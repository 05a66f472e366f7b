//! The trait that the quick [`Ball`] and the precise [`Interval`] share, so that a method is
//! written once for both.

use std::cmp::Ordering;

use super::{Ball, Interval, Rational};

/// A set of reals that is known to hold some number. Every operation keeps that true.
///
/// A [`Ball`] has about 100 bits whatever `precision` says; an [`Interval`] has as many as it says.
pub trait Enclosure: Clone + Send + Sync + 'static {
    /// Exactly this finite float.
    fn float(value: f64, precision: u64) -> Self;
    fn rational(value: &Rational, precision: u64) -> Self;
    /// `left - right`, accurate however much of them cancels.
    fn difference(left: &Rational, right: &Rational, precision: u64) -> Self;
    fn of_interval(interval: Interval) -> Self;
    fn to_interval(&self) -> Option<Interval>;
    fn to_ball(&self) -> Ball;

    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    /// `None` if it may be zero.
    fn inverse(&self) -> Option<Self>;
    /// One that holds both.
    fn joined(&self, other: &Self) -> Self;
    /// Exactly one of its members, near the middle.
    fn middle(&self) -> Self;
    /// Exactly a number that the size of no member exceeds.
    fn bound(&self) -> Self;
    /// The sign that all members share. It is `Equal` only for exactly zero.
    fn known_sign(&self) -> Option<Ordering>;
    fn precision(&self) -> u64;
    /// The real root of this degree. Negative members are ignored when the degree is even.
    fn root(&self, degree: u32) -> Self;
    fn sin_and_cos(&self) -> Option<[Self; 2]>;
    /// `None` far to the right.
    fn exponential(&self) -> Option<Self>;
    fn logarithm(&self) -> Option<Self>;
    /// About log2 of its size.
    fn scale(&self) -> i64;
    /// A guess at a member, divided by `2^scale`.
    fn guess(&self, scale: i64) -> f64;
    /// The float that is nearest to every member, if they agree on one.
    fn nearest_float(&self) -> Option<f64>;

    /// A small whole number, at the precision of this enclosure.
    fn whole(&self, value: i64) -> Self {
        Self::float(value as f64, self.precision())
    }

    /// For a small positive `divisor`.
    fn over_whole(&self, divisor: usize) -> Self {
        self.over(&self.whole(divisor as i64))
            .expect("the divisor is positive")
    }

    /// The sum of the products of the pairs.
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone, precision: u64) -> Self {
        let zero = Self::float(0.0, precision);
        pairs.fold(zero, |sum, (a, b)| sum.plus(&a.times(b)))
    }

    /// The values of a function that only intervals have.
    fn through(&self, function: impl Fn(&Interval) -> Option<Interval>) -> Option<Self> {
        function(&self.to_interval()?).map(Self::of_interval)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        Some(self.times(&divisor.inverse()?))
    }

    #[inline]
    fn doubled(&self) -> Self {
        self.plus(self)
    }

    /// Holds every number whose size is at most that of a member.
    fn both_ways(&self) -> Self {
        self.joined(&self.negated())
    }

    fn size(&self) -> Self {
        match self.known_sign() {
            Some(Ordering::Less) => self.negated(),
            Some(_) => self.clone(),
            None => self.both_ways(),
        }
    }

    /// Holds the greater of the two numbers if `goal` is `Greater`, else the lesser.
    fn extreme(&self, other: &Self, goal: Ordering) -> Self {
        match self.minus(other).known_sign() {
            Some(order) if order == goal => self.clone(),
            Some(_) => other.clone(),
            None => self.joined(other),
        }
    }

    /// For an exponent from 1 up.
    fn power(&self, exponent: u64) -> Self {
        if exponent <= 1 {
            return self.clone();
        }
        let half = self.power(exponent / 2);
        let square = half.times(&half);
        if exponent.is_multiple_of(2) {
            square
        } else {
            square.times(self)
        }
    }
}
