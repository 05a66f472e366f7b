//! The term of a sum or product, taken apart into kernels that differ by more than a shift.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, Signs, UniPoly};
use crate::number::Rational;

/// Past this many single terms, ends of ranges are not brought together.
const LONGEST_SHIFT: i64 = 200;

/// `weight` copies of `kernel(index + shift)`: a coefficient in a sum, an exponent in a product.
#[derive(Clone)]
pub struct Part<W> {
    pub weight: W,
    pub kernel: Scalar,
    pub shift: i64,
}

impl Scalar {
    /// `(rest, k)` with `self = rest + k`, for the whole k that leaves the same rest for all shifts.
    pub fn without_offset(&self) -> Result<(Self, i64)> {
        let offset = short(Rational::from(self.constant_term().floor()).to_i64())?;
        Ok((self - Self::from(offset), offset))
    }

    /// Adds how far ahead of `index` each linear index, argument and divisor in it is.
    fn leads(&self, index: &Atom, found: &mut Vec<Rational>) {
        let mut add = |value: &Self| {
            let poly = UniPoly::of(value, index).filter(|poly| poly.degree() > 0);
            // The mean of the roots, which a shift moves by just as much.
            found.extend(poly.map(|poly| {
                let degree = poly.degree();
                let scale = poly.leading() * Self::from(degree);
                (poly.coefficient(degree - 1) / scale).constant_term()
            }));
        };
        add(&self.denominator().into());
        let parts = self.atoms().flat_map(Atom::parts).collect_vec();
        parts.iter().for_each(|part| add(part));
        parts.iter().for_each(|part| part.leads(index, found));
    }

    /// `(K, s)` with `self = K(index + s)`, and the same K for all shifts of it.
    fn unshifted(&self, index: &Atom) -> Result<(Self, i64)> {
        let mut leads = Vec::new();
        self.leads(index, &mut leads);
        let least = leads.into_iter().min().unwrap_or(Rational::ZERO);
        let shift = short(Rational::from(least.floor()).to_i64())?;
        let moved = self.at(index, &(Self::from(index) - Self::from(shift)))?;
        Ok((moved, shift))
    }

    /// The term of a sum, as a polynomial in the index and other parts.
    pub fn summands(&self, index: &Atom) -> Result<(UniPoly, Vec<Part<Self>>)> {
        let is_rational = |piece: &Self| {
            let mut atoms = piece.atoms();
            atoms.all(|atom| atom == index || !atom.mentions(index))
        };
        let (rational, mut pieces): (Vec<_>, Vec<_>) = self
            .linear_pieces(index)
            .into_iter()
            .partition(|(_, piece)| is_rational(piece));
        let rational: Self = rational.iter().map(|(c, piece)| c * piece).sum();
        let not_split = || Error::unsupported("cannot split {} into fractions").with([&rational]);
        let (polynomial, fractions) = rational
            .partial_fractions(index, usize::MAX)
            .ok_or_else(not_split)?;
        pieces.extend(fractions.into_iter().map(|fraction| {
            let below = fraction.base.in_variable(index).pow(fraction.power);
            (Self::ONE, fraction.numerator.in_variable(index) / below)
        }));
        let mut parts = Vec::new();
        for (coefficient, piece) in pieces {
            let (moved, shift) = piece.unshifted(index)?;
            for (factor, kernel) in moved.linear_pieces(index) {
                parts.push(Part {
                    weight: &coefficient * factor,
                    kernel,
                    shift,
                });
            }
        }
        Ok((polynomial, parts))
    }

    /// The term of a product, as a factor without the index and other parts.
    pub fn multiplicands(&self, index: &Atom) -> Result<(Self, Vec<Part<i64>>)> {
        let mut fixed = self.clone();
        let mut parts = Vec::new();
        for (poly, side) in [(self.numerator(), 1), (self.denominator(), -1)] {
            for (factor, order) in poly.factor().factors {
                let factor = Self::from(factor);
                if !factor.mentions(index) {
                    continue;
                }
                let weight = side * i64::from(order);
                fixed = fixed * factor.checked_pow(-weight)?;
                // As a divisor, a polynomial shows its own shift.
                let (inverse, shift) = factor.recip().unshifted(index)?;
                parts.push(Part {
                    weight,
                    kernel: inverse.recip(),
                    shift,
                });
            }
        }
        if fixed.mentions(index) {
            return Err(Error::unsupported("cannot split {} into factors").with([self]));
        }
        Ok((fixed, parts))
    }
}

fn short(shift: Option<i64>) -> Result<i64> {
    let shift = shift.filter(|shift| shift.abs() <= LONGEST_SHIFT);
    shift.ok_or_else(|| Error::unsupported("the shifts of the index are too far apart"))
}

/// For each kernel, its parts.
pub fn by_kernel<W>(parts: Vec<Part<W>>) -> BTreeMap<Scalar, Vec<Part<W>>> {
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for part in parts {
        classes.entry(part.kernel.clone()).or_default().push(part);
    }
    classes
}

/// `polynomial(i) growth(i)`, where `growth(i + 1) = ratio growth(i)`.
pub struct Geometric {
    polynomial: UniPoly,
    growth: Scalar,
    index: Atom,
    pub ratio: Scalar,
}

impl Geometric {
    /// `None` if the kernel is not of this kind, or its ratio may have no value.
    pub fn of(kernel: &Scalar, index: &Atom, region: &Region) -> Option<Self> {
        let mut growth = Scalar::ONE;
        let mut ratio = Scalar::ONE;
        let numerator = kernel.numerator();
        let denominator = kernel.denominator();
        let moving = kernel.atoms().filter(|atom| *atom != index);
        for atom in moving.filter(|atom| atom.mentions(index)).sorted().dedup() {
            let (function, arguments) = atom.as_call()?;
            let (exponent, base) = arguments.split_last()?;
            let is_fixed = |value: &Scalar| !value.mentions(index);
            let linear = UniPoly::of(exponent, index).filter(|poly| poly.degree() == 1)?;
            let is_growth = matches!(function, Function::Exp | Function::Power)
                && base.iter().chain(linear.coefficients()).all(is_fixed);
            let step = [base, &[linear.leading()]].concat();
            let step = function.apply(&step).ok().filter(|_| is_growth)?;
            if !region.has_signs(&step.denominator().into(), Signs::NON_ZERO) {
                return None;
            }
            let order =
                i64::from(numerator.degree_in(atom)) - i64::from(denominator.degree_in(atom));
            growth = growth * Scalar::from(atom).checked_pow(order).ok()?;
            ratio = ratio * step.checked_pow(order).ok()?;
        }
        let polynomial = UniPoly::of(&(kernel / &growth), index)?;
        (!growth.is_one()).then(|| Self {
            polynomial,
            growth,
            index: index.clone(),
            ratio,
        })
    }

    /// The sum from `low` on, for a ratio below 1 in size. For any ratio but 1, the sum over a
    /// range is the difference of two of these.
    pub fn tail(&self, low: &Scalar) -> Result<Scalar> {
        // With Q(i) - ratio Q(i + 1) = P(i), the term is a difference of neighbours of Q growth.
        let scale = (Scalar::ONE - &self.ratio).checked_recip()?;
        let mut rest = self.polynomial.clone();
        let mut solution = UniPoly::default();
        while !rest.is_zero() {
            let step = rest.scaled(&scale);
            rest = rest - &step + step.shifted(&Scalar::ONE).scaled(&self.ratio);
            solution = solution + step;
        }
        Ok(solution.value(low) * self.growth.at(&self.index, low)?)
    }

    /// For a ratio that is not 1.
    pub fn sum(&self, low: &Scalar, high: &Scalar) -> Result<Scalar> {
        Ok(self.tail(low)? - self.tail(&(high + Scalar::ONE))?)
    }

    /// For the ratio 1.
    pub fn level_sum(&self, low: &Scalar, high: &Scalar) -> Result<Scalar> {
        Ok(self.polynomial.sum_between(low, high) * self.growth.at(&self.index, low)?)
    }
}

impl UniPoly {
    /// `p(low) + ... + p(high)`, for `high >= low - 1`, by Newton's forward differences.
    pub fn sum_between(&self, low: &Scalar, high: &Scalar) -> Scalar {
        let mut differences = (0..=self.degree())
            .map(|k| self.value(&k.into()))
            .collect_vec();
        // The polynomial P with P(n) = p(0) + ... + p(n - 1).
        let mut sums = Self::default();
        let mut binomial = Self::constant(Scalar::ONE);
        for k in 0..differences.len() {
            let factor = Self::new(vec![-Scalar::from(k), Scalar::ONE]);
            binomial = binomial * factor.scaled(&Scalar::from(k + 1).recip());
            sums = sums + binomial.scaled(&differences[0]);
            differences = differences
                .iter()
                .tuple_windows()
                .map(|(a, b)| b - a)
                .collect();
        }
        sums.value(&(high + Scalar::ONE)) - sums.value(low)
    }
}
