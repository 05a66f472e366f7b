//! Irrational real algebraic numbers.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use num_bigint::BigInt;

use crate::algebra::poly::integer::{Bracket, IntegerPoly};
use crate::algebra::{Scalar, UniPoly};
use crate::memory;
use crate::number::{Interval, Rational};

/// One real root of a primitive irreducible polynomial of degree 2 or more.
///
/// Ordered by polynomial and then by value: a structural order, for use as a key.
#[derive(Debug, Clone)]
pub struct RealAlgebraic(Arc<Isolated>);

#[derive(Debug)]
struct Isolated {
    poly: IntegerPoly,
    /// The narrowest bracket found so far.
    bracket: Mutex<Bracket>,
    index: OnceLock<usize>,
}

impl Isolated {
    fn bytes(&self) -> usize {
        let lengths = self.poly.coefficients().iter().map(BigInt::bits);
        size_of::<Self>() + lengths.sum::<u64>() as usize / 8
    }
}

impl Drop for Isolated {
    fn drop(&mut self) {
        memory::release(self.bytes());
    }
}

impl RealAlgebraic {
    pub fn new(poly: IntegerPoly, bracket: Bracket) -> Self {
        let root = Arc::new(Isolated {
            poly,
            bracket: Mutex::new(bracket),
            index: OnceLock::new(),
        });
        memory::hold(root.bytes());
        Self(root)
    }

    pub fn poly(&self) -> &IntegerPoly {
        &self.0.poly
    }

    /// Of the defining polynomial, by ascending power.
    pub fn coefficients(&self) -> &[BigInt] {
        self.0.poly.coefficients()
    }

    pub fn degree(&self) -> usize {
        self.0.poly.degree()
    }

    /// Which real root this is, counted upward from 1.
    pub fn index(&self) -> usize {
        *self.0.index.get_or_init(|| {
            let low = self.bracket().low();
            1 + self.0.poly.isolate(None, Some(&low)).len()
        })
    }

    /// The defining polynomial, with 1 as its leading coefficient.
    pub fn monic(&self) -> UniPoly {
        let scaled = |c: &BigInt| Rational::new(c.clone(), self.poly().leading().clone()).into();
        UniPoly::new(self.coefficients().iter().map(scaled).collect())
    }

    /// `(c, s)`, if this number is `c + s other` for a rational c and a sign s.
    ///
    /// The map takes the mean of the other's conjugates to the mean of its own, which gives c.
    pub fn as_image_of(&self, other: &Self) -> Option<(Scalar, i64)> {
        let degree = Some(self.degree()).filter(|degree| *degree == other.degree())?;
        let mean = |poly: &UniPoly| -poly.coefficient(degree - 1) / Scalar::from(degree);
        let (own, source) = (self.monic(), other.monic());
        let (own_mean, source_mean) = (mean(&own), mean(&source));
        let (own, source) = (own.shifted(&own_mean), source.shifted(&source_mean));
        if own == source && self.index() == other.index() {
            return Some((own_mean - source_mean, 1));
        }
        let mirrored = source.mirrored();
        let is_reflection = own == mirrored.scaled(&mirrored.leading())
            && self.index() + other.index() == self.poly().isolate(None, None).len() + 1;
        is_reflection.then(|| (own_mean + source_mean, -1))
    }

    /// Short rational bounds between which this is the only root.
    pub fn isolating_range(&self) -> (Rational, Rational) {
        let only_root = |(low, high): &(Rational, Rational)| {
            self.0.poly.isolate(Some(low), Some(high)).len() == 1
        };
        // Starting afresh makes the range independent of how far the root has been refined.
        let mut bracket = self
            .0
            .poly
            .isolate(None, None)
            .swap_remove(self.index() - 1);
        let ranges = (2..).map(|round| {
            bracket.refine(&self.0.poly, 1 << round);
            let range = bracket.interval(1 << round);
            (range.low(), range.high())
        });
        ranges
            .into_iter()
            .find(only_root)
            .expect("distinct roots separate at some precision")
    }

    fn bracket(&self) -> MutexGuard<'_, Bracket> {
        self.0
            .bracket
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub fn enclose(&self, precision: u64) -> Interval {
        let mut bracket = self.bracket().clone();
        if bracket.accuracy() < precision as i64 {
            bracket.refine(&self.0.poly, precision as i64);
            *self.bracket() = bracket.clone();
        }
        bracket.interval(precision)
    }
}

impl Ord for RealAlgebraic {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        let by_poly = self
            .degree()
            .cmp(&other.degree())
            .then_with(|| other.0.poly.cmp(&self.0.poly));
        by_poly.then_with(|| self.index().cmp(&other.index()))
    }
}

crate::algebra::scalar::atom::order_from_cmp!(RealAlgebraic);
