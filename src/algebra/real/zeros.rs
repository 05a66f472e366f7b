//! Where a single formula vanishes: by roots, and by undoing sqrt, cbrt, exp and log.

use itertools::Itertools;

use super::roots::arrange;
use crate::algebra::{Atom, Error, Function, Poly, Region, Result, Root, Scalar, Signs, UniPoly};

impl Scalar {
    /// The distinct zeros of the numerator strictly between the bounds, ascending.
    pub fn zeros_between(
        &self,
        variable: &Atom,
        bounds: [Option<&Scalar>; 2],
        region: &Region,
    ) -> Result<Vec<Scalar>> {
        let span = bounds[0].zip(bounds[1]).filter(|(low, high)| {
            region.allows_enclosures
                && low.is_constant()
                && high.is_constant()
                && self.symbols().iter().all(|symbol| symbol == variable)
        });
        let Some((low, high)) = span else {
            return self.exact_zeros(variable, bounds, region);
        };
        let mut roots = Vec::new();
        for (factor, _) in self.numerator().factor().factors {
            let factor = Self::from(factor);
            let exact = (!factor.mixes_radicals(variable))
                .then(|| factor.exact_zeros(variable, bounds, region));
            let zeros = exact
                .filter(|exact| !exact.as_ref().is_err_and(Error::is_lack_of_method))
                .unwrap_or_else(|| factor.proved_zeros(variable, [low, high]));
            roots.extend(zeros?.into_iter().map(|value| Root {
                value,
                multiplicity: 1,
            }));
        }
        Ok(arrange(roots, None, None, region)?
            .into_iter()
            .map(|root| root.value)
            .collect())
    }

    /// Whether it has the variable, a radical of that, and irrational algebraic coefficients. Its
    /// exact zeros then have a very high degree.
    fn mixes_radicals(&self, variable: &Atom) -> bool {
        let is_radical = |atom: &Atom| {
            matches!(atom.as_call(), Some((Function::Sqrt | Function::Cbrt, _)))
                && atom.depends_on(variable)
        };
        self.atoms().contains(variable)
            && self.atoms().any(is_radical)
            && self.atoms().any(|atom| atom.as_algebraic().is_some())
    }

    fn exact_zeros(
        &self,
        variable: &Atom,
        bounds: [Option<&Scalar>; 2],
        region: &Region,
    ) -> Result<Vec<Scalar>> {
        let numerator = if self.is_polynomial() {
            self.clone()
        } else {
            self.numerator().into()
        };
        let roots = match UniPoly::of(&numerator, variable) {
            Some(poly) => poly.roots_between(bounds[0], bounds[1], region)?,
            None => self
                .elementary_roots(variable, bounds, region)
                .map_err(Error::without_cases)?,
        };
        Ok(roots.into_iter().map(|root| root.value).collect())
    }

    fn elementary_roots(
        &self,
        variable: &Atom,
        bounds: [Option<&Scalar>; 2],
        region: &Region,
    ) -> Result<Vec<Root>> {
        let mut roots = Vec::new();
        for (factor, _) in self.numerator().factor().factors {
            for value in candidates(&factor, variable, bounds, region)? {
                let there = Error::if_defined(Self::from(factor.clone()).at(variable, &value))?;
                if there.map_or(Ok(false), |there| region.test(&there, Signs::ZERO))? {
                    roots.push(Root {
                        value,
                        multiplicity: 1,
                    });
                }
            }
        }
        arrange(roots, bounds[0], bounds[1], region)
    }
}

/// True only with proof, and on the whole domain.
fn keeps_one_sign(
    value: &Scalar,
    variable: &Atom,
    bounds: [Option<&Scalar>; 2],
    region: &Region,
) -> Result<bool> {
    // Among irrational coefficients a proof is costly to look for, and two values may rule it out.
    if let [Some(low), Some(high)] = bounds
        && value.atoms().any(Atom::is_constant)
        && value.has_both_signs(variable, [low, high])
    {
        return Ok(false);
    }
    // Assumptions about the variable itself have no say in where a formula vanishes.
    let signs = region.signs(&value.at(variable, &(&Atom::auxiliary()).into())?);
    Ok(signs == Signs::POSITIVE || signs == Signs::NEGATIVE)
}

/// Points that include every zero of `factor` between the bounds.
fn candidates(
    factor: &Poly,
    variable: &Atom,
    bounds: [Option<&Scalar>; 2],
    region: &Region,
) -> Result<Vec<Scalar>> {
    let value = Scalar::from(factor.clone());
    let zeros = |value: Scalar| value.exact_zeros(variable, bounds, region);
    let unknown = || {
        Error::unsupported("cannot find exactly where {} is zero").with([&factor.clone().into()])
    };
    let moving = factor
        .atoms()
        .iter()
        .filter(|atom| atom.depends_on(variable))
        .collect_vec();
    let Some((atom, (function, [inner, ..]))) = moving
        .iter()
        .find_map(|atom| Some((*atom, atom.as_call()?)))
    else {
        return match moving[..] {
            [only] if only == variable => zeros(value),
            [] => zeros(value),
            _ => Err(unknown()),
        };
    };
    if keeps_one_sign(&value, variable, bounds, region)? {
        return Ok(Vec::new());
    }
    let coefficients = UniPoly::by_powers_of(factor, atom);
    match (function, coefficients.coefficients()) {
        (Function::Sqrt | Function::Cbrt | Function::Exp | Function::Log, _)
            if moving.len() == 1 =>
        {
            let mut found = Vec::new();
            for Root { value, .. } in coefficients.roots_between(None, None, region)? {
                let undone = match function {
                    Function::Sqrt => value.pow(2),
                    Function::Cbrt => value.pow(3),
                    Function::Log => Function::Exp.apply(&[value])?,
                    _ if region.test(&value, Signs::POSITIVE)? => Function::Log.apply(&[value])?,
                    _ => continue,
                };
                found.extend(zeros(inner - undone)?);
            }
            Ok(found)
        }
        (Function::Sqrt, [a, b]) if moving.len() == 2 && a.pow(2) != b.pow(2) * inner => {
            zeros(a.pow(2) - b.pow(2) * inner)
        }
        (Function::Cbrt, _) if moving.len() == 2 && moving.contains(&variable) => {
            // The product over the three cube roots.
            let [a, b, c] = [0, 1, 2].map(|k| coefficients.coefficient(k));
            let norm = a.pow(3)
                + (b.pow(3) - &a * &b * &c * Scalar::from(3i64)) * inner
                + c.pow(3) * inner.pow(2);
            if norm.is_zero() {
                Err(unknown())
            } else {
                zeros(norm)
            }
        }
        _ => Err(unknown()),
    }
}
