//! A normal form in which shifted, split and telescoping sums cancel.
//!
//! The sum of a kernel K over a range is `F(high) - F(low - 1)`, for an unknown F with
//! `F(p) - F(p - 1) = K(p)`. Each `F(n + 2)` is written by `F(n)` and single terms. Such a term may lie
//! outside every range, so where it may have no value it is an unknown too.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Assumptions;
use crate::algebra::summation::Geometric;
use crate::algebra::{
    Atom, Error, Function, Name, NameKind, Region, Repeated, Result, Scalar, Signs, UniPoly,
};
use crate::expr::{Bindings, Expr, Head};

/// A kernel, and the bounds of a product of it without their whole offsets.
type Family = [Scalar; 3];

/// A factor of a product's term: its exponent, its family and the offsets of its bounds.
type Factor = (i64, Family, [i64; 2]);

struct Telescope<'a> {
    region: &'a Region,
    index: Atom,
    kernels: Vec<Scalar>,
    /// The symbols for single terms, each with its kernel and place.
    terms: BTreeMap<Atom, [Scalar; 2]>,
    /// The offsets of the range that all products of a family share.
    cores: BTreeMap<Family, [i64; 2]>,
}

/// Formulas with the same values as `gaps`, for some values of the unknowns that replace their sums.
pub fn without_sums(gaps: &[Scalar], assumptions: &Assumptions) -> Result<Vec<Expr>> {
    let is_taken =
        |symbol: &Atom| assumptions.speak_of(symbol) || gaps.iter().any(|gap| gap.mentions(symbol));
    let mut telescope = Telescope {
        region: &assumptions.region,
        index: Atom::fresh_index(is_taken),
        kernels: Vec::new(),
        terms: BTreeMap::new(),
        cores: BTreeMap::new(),
    };
    for atom in gaps.iter().flat_map(Scalar::atoms) {
        if let Some(product) = telescope.opened(atom, Function::Product) {
            telescope.meet(&product)?;
        }
    }
    let gaps: Vec<_> = gaps.iter().map(|gap| telescope.of(gap)).try_collect()?;
    let mut bindings = Bindings::new();
    for (symbol, [kernel, place]) in &telescope.terms {
        if gaps.iter().any(|gap| gap.depends_on(symbol)) {
            bindings.insert(symbol.clone(), telescope.single_term(symbol, kernel, place));
        }
    }
    let written = |gap| Expr::from(gap).substitute(&bindings);
    gaps.iter().map(written).collect()
}

/// If all members are indexed as in `a[n - i]` or `a[i + k]`, the same over `a[i]`.
fn straightened(sum: &Repeated) -> Result<Repeated> {
    let symbols = sum.term.symbols();
    let indices = symbols
        .iter()
        .flat_map(Atom::parts)
        .filter(|own| own.mentions(&sum.index));
    let line = |index: &Scalar| {
        let line = UniPoly::of(index, &sum.index).filter(|line| line.degree() == 1)?;
        let slope = line
            .leading()
            .as_integer()
            .filter(|slope| slope.abs() == 1)?;
        Some((slope, line.coefficient(0).without_offset().ok()?.0))
    };
    let Ok(Some((slope, start))) = indices.map(line).all_equal_value() else {
        return Ok(sum.clone());
    };
    let slope = Scalar::from(slope);
    let old_index = (Scalar::from(&sum.index) - &start) * &slope;
    let mut ends = [&sum.low, &sum.high].map(|end| end * &slope + &start);
    if slope.looks_negative() {
        ends.reverse();
    }
    let [low, high] = ends;
    Ok(Repeated {
        low,
        high,
        ..sum.with_term(sum.term.at(&sum.index, &old_index)?)
    })
}

impl Telescope<'_> {
    fn opened(&self, atom: &Atom, function: Function) -> Option<Repeated> {
        let is_wanted = atom.as_call().is_some_and(|call| call.0 == function);
        let opened = is_wanted.then(|| atom.opened(|symbol| *symbol != self.index))??;
        straightened(&opened).ok()
    }

    /// Sums over one range are added up first, since their terms may cancel as fractions.
    fn of(&mut self, gap: &Scalar) -> Result<Scalar> {
        let mut by_range = BTreeMap::<[Scalar; 2], Repeated>::new();
        let mut rest = Scalar::ZERO;
        for (sums, coefficient) in gap.numerator().group_by(Atom::is_repeated) {
            let sums = Scalar::from(sums);
            let coefficient = Scalar::from(coefficient);
            let Some(sum) = sums
                .as_atom()
                .and_then(|atom| self.opened(atom, Function::Sum))
            else {
                rest = rest + sums * coefficient;
                continue;
            };
            let range = [sum.low.clone(), sum.high.clone()];
            let merged = by_range.entry(range).or_insert(sum.with_term(Scalar::ZERO));
            merged.term = &merged.term + coefficient * sum.term;
        }
        let mut above = self.one_by_one(&rest)?;
        for sum in by_range.values() {
            above = above + self.sum(sum)?;
        }
        Ok(above
            * self
                .one_by_one(&gap.denominator().into())?
                .checked_recip()?)
    }

    fn one_by_one(&mut self, value: &Scalar) -> Result<Scalar> {
        value.replace_atoms(&mut |atom| match self.opened(atom, Function::Sum) {
            Some(sum) => self.sum(&sum).map(Some),
            None => {
                let product = self.opened(atom, Function::Product);
                product.map(|product| self.product(&product)).transpose()
            }
        })
    }

    fn require_valid(&self, low: &Scalar, high: &Scalar) -> Result<()> {
        let signs = self.region.signs(&(high - low + Scalar::ONE));
        let may_be_reversed = || Error::unsupported("a range may run backwards");
        let is_valid = signs.is_within(Signs::NON_NEGATIVE);
        is_valid.then_some(()).ok_or_else(may_be_reversed)
    }

    fn sum(&mut self, sum: &Repeated) -> Result<Scalar> {
        let is_empty = self.region.signs(&(&sum.high - &sum.low)) == Signs::NEGATIVE;
        if is_empty || sum.term.is_identically_zero() {
            return Ok(Scalar::ZERO);
        }
        self.require_valid(&sum.low, &sum.high)?;
        let (binomial, rest) = sum.by_binomial_theorem(self.region)?;
        let (polynomial, parts) = rest.summands(&self.index)?;
        let mut total = binomial + polynomial.sum_between(&sum.low, &sum.high);
        for part in parts {
            let [low, high] = [&sum.low, &sum.high].map(|end| end + Scalar::from(part.shift));
            let is_not_level = |geometric: &Geometric| {
                let excess = &geometric.ratio - Scalar::ONE;
                self.region.signs(&excess).is_within(Signs::NON_ZERO)
            };
            let geometric = Geometric::of(&part.kernel, &self.index, self.region);
            let value = match geometric.filter(is_not_level) {
                Some(geometric) => geometric.sum(&low, &high)?,
                None => {
                    self.up_to(&part.kernel, &high)?
                        - self.up_to(&part.kernel, &(low - Scalar::ONE))?
                }
            };
            total = total + part.weight * value;
        }
        Ok(total)
    }

    /// `F(place)`, with `F(0) = 0`.
    fn up_to(&mut self, kernel: &Scalar, place: &Scalar) -> Result<Scalar> {
        let known = self.kernels.iter().position(|own| own == kernel);
        let number = known.unwrap_or(self.kernels.len());
        self.kernels.extend(known.is_none().then(|| kernel.clone()));
        let symbol = |text, place: &Scalar| {
            let name = Name::new(text, NameKind::Fresh);
            Atom::named(name, vec![number.into(), place.clone()])
        };
        let (base, offset) = place.without_offset()?;
        let mut value = match base.is_zero() {
            true => Scalar::ZERO,
            false => Scalar::from(&symbol("F", &base)),
        };
        for step in offset.min(0) + 1..=offset.max(0) {
            let place = &base + Scalar::from(step);
            let term = symbol("K", &place);
            value = value + Scalar::from(offset.signum()) * Scalar::from(&term);
            self.terms.insert(term, [kernel.clone(), place]);
        }
        Ok(value)
    }

    /// The kernel at this place where it surely has a value, and elsewhere the unknown.
    fn single_term(&self, unknown: &Atom, kernel: &Scalar, place: &Scalar) -> Expr {
        let Ok(value) = Expr::from(kernel).at(&self.index, &place.into()) else {
            return unknown.into();
        };
        let conditions = value.domain_conditions(self.region);
        if conditions.is_empty() {
            return value;
        }

        Expr::raw(
            Head::Piecewise,
            vec![Expr::all(conditions), value, unknown.into()],
        )
    }

    /// The factor without the index, and the others.
    fn factors(&self, product: &Repeated) -> Result<(Scalar, Vec<Factor>)> {
        let (fixed, parts) = product.term.multiplicands(&self.index)?;
        let (low, first) = product.low.without_offset()?;
        let (high, last) = product.high.without_offset()?;
        let factors = parts.into_iter().map(|part| {
            let family = [part.kernel, low.clone(), high.clone()];
            (part.weight, family, [first + part.shift, last + part.shift])
        });
        Ok((fixed, factors.collect()))
    }

    fn meet(&mut self, product: &Repeated) -> Result<()> {
        for (_, family, [first, last]) in self.factors(product)?.1 {
            let core = self.cores.entry(family).or_insert([first, last]);
            *core = [core[0].max(first), core[1].min(last)];
        }
        Ok(())
    }

    /// Nothing may be divided out, so each product is its core times the terms beyond that.
    fn product(&self, product: &Repeated) -> Result<Scalar> {
        let (fixed, factors) = self.factors(product)?;
        if !fixed.is_one() {
            self.require_valid(&product.low, &product.high)?;
        }
        let count = &product.high - &product.low + Scalar::ONE;
        let mut total = Function::Power.apply(&[fixed, count])?;
        for (exponent, family, [first, last]) in factors {
            let [start, end] = self.cores[&family];
            let [kernel, low, high] = family;
            let part = |from: Scalar, to: Scalar| {
                let term = kernel.clone();
                Repeated {
                    term,
                    low: from,
                    high: to,
                    ..product.clone()
                }
                .value()
            };
            let past_low = |offset: i64| &low + Scalar::from(offset);
            let past_high = |offset: i64| &high + Scalar::from(offset);
            if [start, end] != [first, last] {
                self.require_valid(&past_low(start), &past_high(end))?;
            }
            let whole = part(past_low(first), past_low(start - 1))?
                * part(past_low(start), past_high(end))?
                * part(past_high(end + 1), past_high(last))?;
            total = total * whole.checked_pow(exponent)?;
        }
        Ok(total)
    }
}
