//! Replacing atoms in scalars.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Atom, AtomKind, Poly, Result, Scalar};

/// Simultaneous replacements of symbols.
pub type Substitution = BTreeMap<Atom, Scalar>;

impl Scalar {
    pub fn at(&self, symbol: &Atom, value: &Self) -> Result<Self> {
        self.substitute(&Substitution::from([(symbol.clone(), value.clone())]))
    }

    /// Also replaces inside indices and the arguments of calls.
    pub fn substitute(&self, substitution: &Substitution) -> Result<Self> {
        self.replace_atoms(&mut |atom| atom.substitute(substitution))
    }

    /// Replaces each outermost atom for which `replacement` gives a value.
    pub fn replace_atoms(
        &self,
        replacement: &mut dyn FnMut(&Atom) -> Result<Option<Self>>,
    ) -> Result<Self> {
        let mut changes = Substitution::new();
        for atom in self.atoms() {
            changes.extend(replacement(atom)?.map(|value| (atom.clone(), value)));
        }
        let (Self::Fraction(fraction), false) = (self, changes.is_empty()) else {
            return Ok(self.clone());
        };
        let top = evaluate(&fraction.numerator, &changes).without_residual();
        if fraction.denominator.is_number() {
            return Ok(top);
        }
        Ok(top
            * evaluate(&fraction.denominator, &changes)
                .without_residual()
                .checked_recip()?)
    }
}

impl Atom {
    /// The atom's value under `substitution`, or `None` if it stays as it is.
    pub fn substitute(&self, substitution: &Substitution) -> Result<Option<Scalar>> {
        if let Some(value) = substitution.get(self) {
            return Ok(Some(value.clone()));
        }
        let replace = |inner: &[Scalar]| -> Result<Option<Vec<Scalar>>> {
            let replaced: Vec<_> = inner
                .iter()
                .map(|value| value.substitute(substitution))
                .try_collect()?;
            Ok((replaced != inner).then_some(replaced))
        };
        match self.kind() {
            AtomKind::Symbol { name, indices } => {
                Ok(replace(indices)?
                    .map(|indices| Scalar::from(&Atom::named(name.clone(), indices))))
            }
            AtomKind::Call(..) if self.is_repeated() => {
                let is_met = substitution.keys().any(|symbol| self.mentions(symbol));
                let opened = is_met.then(|| self.opened(|symbol| touches(substitution, symbol)));
                let replaced = opened.flatten().map(|own| own.substitute(substitution));
                replaced.transpose()
            }
            AtomKind::Call(function, arguments) if !self.is_constant() => replace(arguments)?
                .map(|arguments| match self.puts_off(&arguments[0])? {
                    true => Ok(function.atom(&arguments)),
                    false => function.apply(&arguments),
                })
                .transpose(),
            _ => Ok(None),
        }
    }
}

pub fn evaluate(poly: &Poly, changes: &Substitution) -> Scalar {
    let changed = poly
        .atoms()
        .iter()
        .filter(|atom| changes.contains_key(atom));
    if let Ok(atom) = changed.exactly_one() {
        let coefficients = poly.coefficients_in(atom).into_iter().rev();
        let value = &changes[atom];
        if value.is_free_term() {
            let value = value.numerator();
            return coefficients
                .fold(Poly::default(), |sum, c| sum * &value + c)
                .into();
        }
        return coefficients.fold(Scalar::ZERO, |sum, c| sum * value + Scalar::from(c));
    }
    let groups = poly.group_by(|atom| changes.contains_key(atom)).into_iter();
    let terms = groups.map(|(monomial, rest)| {
        let powers = monomial.atoms().iter().zip(monomial.degrees());
        powers
            .map(|(atom, exponent)| changes[atom].pow(exponent))
            .product::<Scalar>()
            * Scalar::from(rest)
    });
    terms.sum()
}

/// Whether a substitution has the symbol on either side.
fn touches(substitution: &Substitution, symbol: &Atom) -> bool {
    substitution
        .iter()
        .any(|(key, value)| key.mentions(symbol) || value.mentions(symbol))
}
