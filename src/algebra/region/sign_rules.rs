//! The signs that a value can have in a region.
//!
//! Linear forms are decided completely. For anything else the answer may include signs that cannot
//! occur, but never leaves out one that can.

use std::cell::LazyCell;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::constraints::normalized;
use super::inequalities::{self, Inequality};
use crate::algebra::{Atom, Function, Poly, Region, Scalar, Signs, UniPoly};
use crate::effort;

/// Longer polynomials are not handed to the elimination.
const LONGEST_FORM: usize = 64;
const LONGEST_QUADRATIC: usize = 20;
const FACTORING_BUDGET: u64 = 1_000_000;

impl Region {
    /// The signs that `value` may have where it is defined.
    pub fn signs(&self, value: &Scalar) -> Signs {
        let signs = self.find_signs(value);
        self.note_sign(value, signs);
        signs
    }

    /// Whether `value` has one of the `wanted` signs wherever it is defined. It is true only with proof.
    pub fn has_signs(&self, value: &Scalar, wanted: Signs) -> bool {
        let has_them = self.find_signs(value).is_within(wanted);
        self.note_sign(value, if has_them { wanted } else { Signs::ANY });
        has_them
    }

    /// [`signs`](Self::signs), for a caller that notes what it uses.
    pub(super) fn find_signs(&self, value: &Scalar) -> Signs {
        let Some(value) = self.resolve(value) else {
            return Signs::ANY;
        };
        if value.is_constant() {
            return value.sign().map_or(Signs::ANY, Signs::from);
        }
        if value.is_identically_zero() {
            return Signs::ZERO;
        }
        if !self.laws.is_empty() {
            return self.unnoted().around(value.symbols()).find_signs(&value);
        }
        let above = self.poly_signs(&value.numerator());
        if value.is_polynomial() {
            return above;
        }
        self.stated_signs(&value)
            & (above * (self.poly_signs(&value.denominator()) & Signs::NON_ZERO))
    }

    /// Whether `-pi/2 < angle < pi/2` throughout. It is true only with proof.
    pub fn is_acute(&self, angle: &Scalar) -> bool {
        let pi = Scalar::from(&Atom::pi());
        let margins = [&pi - angle - angle, &pi + angle + angle];
        margins
            .iter()
            .all(|margin| self.signs(margin) == Signs::POSITIVE)
    }

    fn stated_signs(&self, value: &Scalar) -> Signs {
        if self.constraints.is_empty() {
            return Signs::ANY;
        }
        let (monic, flip) = normalized(value, Signs::POSITIVE);
        let matching = self
            .constraints
            .iter()
            .filter(|constraint| constraint.0 == monic);
        matching.fold(Signs::ANY, |signs, constraint| {
            signs & (constraint.1 * flip)
        })
    }

    pub fn poly_signs(&self, poly: &Poly) -> Signs {
        let value = Scalar::from(poly.clone());
        if value.is_constant() || !self.laws.is_empty() {
            return self.find_signs(&value);
        }
        let mut signs = self.stated_signs(&value) & self.linear_signs(poly);
        if self.is_multiple_of_equation(poly) {
            signs = signs & Signs::ZERO;
        }
        if signs.single().is_some() || is_linear(poly) {
            return signs;
        }
        signs = signs & termwise_signs(poly, |atom| self.atom_signs(atom));
        if signs.single().is_none()
            && let Some((sign, factors)) = real_factors(poly)
        {
            let factors = factors
                .iter()
                .map(|(factor, k)| self.poly_signs(factor).pow(*k));
            signs = signs & factors.fold(sign.into(), |all: Signs, next| all * next);
        }
        if signs == Signs::ANY {
            self.quadratic_signs(poly)
        } else {
            signs
        }
    }

    /// A quadratic in some atom with no positive discriminant has the sign of its top coefficient.
    fn quadratic_signs(&self, poly: &Poly) -> Signs {
        let by_atom = |atom: &Atom| {
            let [c, b, a] = <[Poly; 3]>::try_from(poly.coefficients_in(atom)).ok()?;
            let top = self.poly_signs(&a).single().filter(|sign| sign.is_ne())?;
            match self.poly_signs(&(&b * &b - (a * c).scaled(&4.into()))) {
                Signs::NEGATIVE => Some(top.into()),
                signs => signs
                    .is_within(Signs::NON_POSITIVE)
                    .then(|| Signs::from(top) | Signs::ZERO),
            }
        };
        let is_small =
            poly.term_count() <= LONGEST_QUADRATIC && poly.atoms().iter().all(Atom::is_symbol);
        let quadratic = poly
            .degrees()
            .into_iter()
            .position(|degree| degree == 2)
            .filter(|_| is_small);
        quadratic
            .and_then(|place| by_atom(&poly.atoms()[place]))
            .unwrap_or(Signs::ANY)
    }

    fn atom_signs(&self, atom: &Atom) -> Signs {
        let value = Scalar::from(atom);
        let Some((function, arguments)) = atom.as_call().filter(|_| !atom.is_constant()) else {
            return self.find_signs(&value);
        };
        let inner = || self.find_signs(&arguments[0]);
        let known = match function {
            Function::Factorial if inner() == Signs::NEGATIVE => Signs::NONE,
            Function::Exp | Function::Factorial => Signs::POSITIVE,
            Function::Acos => Signs::NON_NEGATIVE,
            Function::Sqrt => inner() & Signs::NON_NEGATIVE,
            Function::Abs => inner().pow(2),
            Function::Cbrt | Function::Sign => inner(),
            Function::Log => self.find_signs(&(&arguments[0] - Scalar::ONE)),
            Function::Power => self.power_signs(inner(), &arguments[1]),
            _ => Signs::ANY,
        };
        known & self.stated_signs(&value)
    }

    fn power_signs(&self, base: Signs, exponent: &Scalar) -> Signs {
        let mut signs = base & Signs::POSITIVE;
        // A constant exponent of an atom is not whole, so it allows no negative base.
        if base.contains(Ordering::Less) && !exponent.is_constant() {
            signs = Signs::NON_ZERO;
        }
        if base.contains(Ordering::Equal) {
            let exponent = self.find_signs(exponent);
            if exponent.contains(Ordering::Greater) {
                signs = signs | Signs::ZERO;
            }
            if exponent.contains(Ordering::Equal) {
                signs = signs | Signs::POSITIVE;
            }
        }
        signs
    }

    fn linear_signs(&self, poly: &Poly) -> Signs {
        if poly.term_count() > LONGEST_FORM && !is_linear(poly) {
            return Signs::ANY;
        }
        effort::spend(40 + 2 * self.inequalities.len());
        let own = Inequality::all_for(poly, Signs::POSITIVE);
        let mut unknowns: BTreeSet<&Poly> = own.iter().flat_map(Inequality::unknowns).collect();
        // Only constraints that share unknowns with the form, directly or not, can bear on it.
        let mut rows = Vec::new();
        let mut rest = self.inequalities.iter().collect_vec();
        while let Some(place) = rest
            .iter()
            .position(|row| row.unknowns().any(|u| unknowns.contains(u)))
        {
            unknowns.extend(rest[place].unknowns());
            rows.push(rest.swap_remove(place).clone());
        }
        // The sign of a monomial is taken from the linear constraints alone, so that it cannot
        // depend on itself.
        let linear_part = LazyCell::new(|| {
            let inequalities = self
                .inequalities
                .iter()
                .filter(|row| row.is_linear())
                .cloned()
                .collect();
            Self {
                inequalities,
                ..self.clone()
            }
        });
        let mut known = BTreeMap::new();
        let mut atom_signs = |atom: &Atom| {
            let entry = known.entry(atom.clone());
            *entry.or_insert_with(|| linear_part.atom_signs(atom))
        };
        for unknown in unknowns.into_iter().filter(|unknown| !is_linear(unknown)) {
            rows.extend(Inequality::all_for(
                unknown,
                termwise_signs(unknown, &mut atom_signs),
            ));
            if is_bounded_by_one(unknown) {
                let bounds = [Poly::one() - unknown, Poly::one() + unknown];
                rows.extend(
                    bounds
                        .iter()
                        .flat_map(|bound| Inequality::all_for(bound, Signs::NON_NEGATIVE)),
                );
            }
        }
        let occurs = |signs| {
            rows.is_empty()
                || inequalities::is_solvable(
                    [rows.clone(), Inequality::all_for(poly, signs)].concat(),
                )
        };
        let found = [Signs::NEGATIVE, Signs::POSITIVE]
            .into_iter()
            .filter(|&signs| occurs(signs));
        match found.fold(Signs::NONE, |all, signs| all | signs) {
            Signs::NON_ZERO => Signs::ANY,
            signs if occurs(Signs::ZERO) => signs | Signs::ZERO,
            signs => signs,
        }
    }
}

/// The signs of a polynomial, from those of its atoms.
pub fn termwise_signs(poly: &Poly, atom_signs: impl FnMut(&Atom) -> Signs) -> Signs {
    let atoms = poly.atoms().iter().map(atom_signs).collect_vec();
    let mut sum = Signs::ZERO;
    for (powers, c) in poly.terms() {
        let factors = powers.by_position().map(|(atom, k)| atoms[atom].pow(k));
        sum = sum + factors.fold(c.sign().into(), |all: Signs, next| all * next);
    }
    sum
}

/// A rational combination of symbols, plus a constant.
pub fn is_linear(poly: &Poly) -> bool {
    poly.terms()
        .all(|(powers, _)| match powers.clone().exactly_one() {
            Ok((atom, 1)) if atom.is_symbol() => true,
            _ => powers.into_iter().all(|power| power.0.is_constant()),
        })
}

fn is_bounded_by_one(monomial: &Poly) -> bool {
    let is_wave = |atom: &Atom| matches!(atom.as_call(), Some((Function::Sin | Function::Cos, _)));
    monomial.term_count() == 1 && monomial.atoms().iter().all(is_wave)
}

/// Simpler polynomials whose product, times the sign, has the signs of `poly`. In one unknown
/// they are `x - root` for each real root.
pub fn real_factors(poly: &Poly) -> Option<(Ordering, Vec<(Poly, u32)>)> {
    if is_linear(poly) {
        return None;
    }
    let by_roots = || {
        let unknown = poly
            .atoms()
            .iter()
            .filter(|atom| !atom.is_constant())
            .exactly_one()
            .ok()?;
        let dense = UniPoly::of(&poly.clone().into(), unknown)?;
        let roots = dense.roots_between(None, None, &Region::default()).ok()?;
        let mut sign = Signs::from(dense.leading().sign().ok()?);
        let mut factors = Vec::new();
        for root in roots {
            let factor = Scalar::from(unknown) - root.value;
            sign = sign
                * Signs::from(Scalar::from(factor.denominator()).sign().ok()?)
                    .pow(root.multiplicity);
            factors.push((factor.numerator(), root.multiplicity));
        }
        Some((sign.single()?, factors))
    };
    let by_factoring = || {
        let factored = effort::within(FACTORING_BUDGET, || poly.factor()).ok()?;
        Some((factored.content.sign(), factored.factors))
    };
    let is_progress = |(_, factors): &(_, Vec<(Poly, u32)>)| match &factors[..] {
        [(only, 1)] => only.primitive() != poly.primitive(),
        _ => true,
    };
    effort::attempt(by_roots)
        .ok()
        .flatten()
        .or_else(by_factoring)
        .filter(is_progress)
}
