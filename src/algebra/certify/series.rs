//! Truncated Taylor series with enclosed coefficients, by the recurrences of their derivatives.

use crate::effort;
use crate::number::{Enclosure, Interval};

/// The coefficients from order 0 up. There is at least one; those left off the end are zero, or
/// past the number of `terms` that was asked for.
#[derive(Clone)]
pub struct Series<E = Interval>(pub Vec<E>);

impl<E: Enclosure> Series<E> {
    pub fn value(&self) -> &E {
        &self.0[0]
    }

    pub fn coefficient(&self, order: usize) -> E {
        self.0
            .get(order)
            .cloned()
            .unwrap_or_else(|| self.value().whole(0))
    }

    /// The sum of `self[j] * other[order - j]` over the `j` for which both are known.
    fn convolution(&self, other: &[E], order: usize) -> E {
        let places = (order + 1).saturating_sub(other.len())..self.0.len().min(order + 1);
        effort::spend(1 + places.len());
        let pairs = places.map(|j| (&self.0[j], &other[order - j]));
        E::dot(pairs, self.value().precision())
    }

    /// A polynomial about `offset`, by Horner's scheme.
    pub fn shifted(&self, offset: &E, terms: usize) -> Self {
        let mut coefficients = self.0.clone();
        let degree = coefficients.len() - 1;
        for done in 0..terms.min(degree) {
            effort::spend(degree - done);
            for k in (done..degree).rev() {
                coefficients[k] = coefficients[k].plus(&coefficients[k + 1].times(offset));
            }
        }
        coefficients.truncate(terms);
        Self(coefficients)
    }

    /// The values of a polynomial.
    pub fn at(&self, offset: &E) -> E {
        self.shifted(offset, 1).coefficient(0)
    }

    pub fn derivative(&self) -> Self {
        let orders = 1..self.0.len().max(2);
        Self(
            orders
                .map(|k| self.coefficient(k).times(&self.value().whole(k as i64)))
                .collect(),
        )
    }

    fn antiderivative(&self, value: E, terms: usize) -> Self {
        let higher = self
            .0
            .iter()
            .zip(1..terms)
            .map(|(slope, k)| slope.over_whole(k));
        Self(std::iter::once(value).chain(higher).collect())
    }

    fn neg(&self) -> Self {
        Self(self.0.iter().map(E::negated).collect())
    }

    pub fn add(&self, other: &Self) -> Self {
        let orders = 0..self.0.len().max(other.0.len());
        Self(
            orders
                .map(|k| self.coefficient(k).plus(&other.coefficient(k)))
                .collect(),
        )
    }

    pub fn mul(&self, other: &Self, terms: usize) -> Self {
        let orders = 0..terms.min(self.0.len() + other.0.len() - 1);
        Self(orders.map(|k| self.convolution(&other.0, k)).collect())
    }

    /// From `quotient * divisor = self`.
    pub fn over(&self, divisor: &Self, terms: usize) -> Option<Self> {
        let inverse = divisor.value().inverse()?;
        let mut quotient = Vec::with_capacity(terms);
        for k in 0..terms {
            let rest = self
                .coefficient(k)
                .minus(&divisor.convolution(&quotient, k));
            quotient.push(rest.times(&inverse));
        }
        Some(Self(quotient))
    }

    /// From `w' = u' w`.
    pub fn exp(&self, terms: usize) -> Option<Self> {
        let slope = self.derivative();
        let mut power = vec![self.value().exponential()?];
        for k in 1..terms {
            power.push(slope.convolution(&power, k - 1).over_whole(k));
        }
        Some(Self(power))
    }

    /// From `w' = u'/u`.
    pub fn log(&self, terms: usize) -> Option<Self> {
        let value = self.value().logarithm()?;
        Some(
            self.derivative()
                .over(self, terms)?
                .antiderivative(value, terms),
        )
    }

    /// From `sin' = u' cos` and `cos' = -u' sin`.
    pub fn sin_and_cos(&self, terms: usize) -> Option<[Self; 2]> {
        let slope = self.derivative();
        let [mut sine, mut cosine] = self.value().sin_and_cos()?.map(|value| vec![value]);
        for k in 1..terms {
            sine.push(slope.convolution(&cosine, k - 1).over_whole(k));
            cosine.push(slope.convolution(&sine, k - 1).over_whole(k).negated());
        }
        Some([Self(sine), Self(cosine)])
    }

    /// From `u w' = u' w/degree`.
    pub fn root(&self, degree: u32, terms: usize) -> Option<Self> {
        let sign = self.value().known_sign().filter(|sign| sign.is_ne())?;
        if sign.is_lt() && degree.is_multiple_of(2) {
            return None;
        }
        let (slope, inverse) = (self.derivative(), self.value().inverse()?);
        let mut root = vec![self.value().root(degree)];
        let mut root_slope = Vec::with_capacity(terms);
        for k in 1..terms {
            let right = slope.convolution(&root, k - 1).over_whole(degree as usize);
            let next = right
                .minus(&self.convolution(&root_slope, k - 1))
                .times(&inverse);
            root.push(next.over_whole(k));
            root_slope.push(next);
        }
        Some(Self(root))
    }

    /// From `exp(u)` and `exp(-u)`.
    pub fn sinh_and_cosh(&self, terms: usize) -> Option<[Self; 2]> {
        let (rising, falling) = (self.exp(terms)?, self.neg().exp(terms)?);
        let halved = |sum: Self| Self(sum.0.iter().map(|term| term.over_whole(2)).collect());
        Some([rising.add(&falling.neg()), rising.add(&falling)].map(halved))
    }

    /// From `w' = u'/(1 + u^2)`.
    pub fn atan(&self, terms: usize) -> Option<Self> {
        let one = Self(vec![self.value().whole(1)]);
        let slope = self
            .derivative()
            .over(&one.add(&self.mul(self, terms)), terms)?;
        Some(slope.antiderivative(self.value().through(Interval::atan)?, terms))
    }

    /// `pi/2 - acos(u)`
    pub fn asin(&self, terms: usize) -> Option<Self> {
        let right_angle = Interval::pi(self.value().precision()).times_power_of_two(-1);
        Some(
            self.acos(terms)?
                .neg()
                .add(&Self(vec![E::of_interval(right_angle)])),
        )
    }

    /// From `w' = -u'/sqrt(1 - u^2)`.
    pub fn acos(&self, terms: usize) -> Option<Self> {
        let one = Self(vec![self.value().whole(1)]);
        let sine = one.add(&self.mul(self, terms).neg()).root(2, terms)?;
        let slope = self.derivative().neg().over(&sine, terms)?;
        Some(slope.antiderivative(self.value().through(Interval::acos)?, terms))
    }
}
