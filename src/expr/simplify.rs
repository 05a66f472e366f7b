//! Rewriting a tree through its normal form: simplify, expand, factor, collect.

use itertools::Itertools;

use super::convert::to_piecewise::ToPiecewise;
use super::{Expr, Head};
use crate::algebra::{Atom, Case, Error, Function, Poly, Region, Result, Scalar, UniPoly};
use crate::effort;
use crate::piecewise::{Cell, Piecewise};

/// Steps spent on each optional attempt at a shorter formula.
const BUDGET: u64 = 5_000_000;

impl Expr {
    pub fn simplify(&self, region: &Region) -> Result<Self> {
        if self.is_condition() {
            return self.rebuild(&mut |part| part.simplify(region))?.settled();
        }
        let normal = |value: &Scalar| Self::shortest_form(value, region);
        let expr = self.with_known_cases(region)?;
        if !expr.traits().cases {
            return expr.map_formulas(region, &normal);
        }
        let mut candidates = Vec::new();
        match expr
            .on_main_line(region)
            .map(|function| function.simplified(region))
        {
            Some(function) if function.partition.breaks().is_empty() => {
                let value = function
                    .formula(Cell::FIRST)
                    .ok_or_else(|| Error::undefined("the expression is defined nowhere"))?;
                candidates.push(normal(value)?);
            }
            Some(function) => {
                candidates.push(Self::from_piecewise(&function, region)?);
                candidates.extend(Self::single_formula(&function, region));
            }
            None => candidates.extend(
                effort::within(BUDGET, || expr.common_formula(region))
                    .ok()
                    .flatten(),
            ),
        }
        candidates.extend(expr.map_formulas(region, &normal).ok());
        Ok(candidates
            .into_iter()
            .chain([expr])
            .min_by_key(Self::size)
            .unwrap_or_else(|| self.clone()))
    }

    /// The normal form, or what the laws of families or the rules of a first course make of it.
    fn shortest_form(value: &Scalar, region: &Region) -> Result<Self> {
        let plain = region
            .resolve(value)
            .ok_or_else(Error::division_by_zero)?
            .without_identities();
        let by_laws = || region.around(plain.symbols()).resolve(&plain);
        let by_rules = || {
            let expanded = region.by_known_rules(&plain).ok()?.without_identities();
            region.with_powers_gathered(&expanded).ok()
        };
        let mut forms = vec![plain.clone()];
        if !region.laws.is_empty() {
            forms.extend(effort::within(BUDGET, by_laws).ok().flatten());
        }
        if !plain.calls().is_empty() && !plain.has_proved() {
            forms.extend(effort::within(BUDGET, by_rules).ok().flatten());
        }
        // Of two that are as long, the one with less inside its calls wins: `2 sqrt(a)`.
        let length = |form: &Scalar| {
            let inside = form.calls().into_iter().map(|call| Self::from(call).size());
            (Self::from(form).size(), inside.sum::<usize>())
        };
        Ok(match &forms[..] {
            [only] => only.into(),
            _ => forms
                .iter()
                .min_by_key(|form| length(form))
                .unwrap_or(&plain)
                .into(),
        })
    }

    /// The piecewise normal form in the main variable, if there is one with the same gaps.
    fn on_main_line(&self, region: &Region) -> Option<Piecewise> {
        let variable = self
            .main_variable()
            .filter(|variable| !self.has_gaps_beside(variable))?;
        ToPiecewise::lenient(&variable, region)
            .bounded_function(self)
            .ok()
    }

    /// Resolves each abs, sign, min, max and condition that the assumptions settle.
    fn with_known_cases(&self, region: &Region) -> Result<Self> {
        if !self.traits().cases && !self.is_condition() || region.is_everything() {
            return Ok(self.clone());
        }
        let expr = self.rebuild(&mut |operand| operand.with_known_cases(region))?;
        Ok(match expr.head() {
            Head::Call(function) if function.has_cases() => {
                expr.value_in(region).map_or(expr, |value| (&value).into())
            }
            _ if expr.is_condition() => expr.truth(region).map_or(expr, Self::from),
            _ => expr,
        })
    }

    /// A formula without cases that is right in every case.
    fn common_formula(&self, region: &Region) -> Option<Self> {
        if self.has_gaps_from_floor() {
            return None;
        }
        let cases = region.by_cases(|region| self.value_in(region)).ok()?;
        let candidate = cases
            .iter()
            .min_by_key(|case| case.region.solved().len())?
            .value
            .as_ref()?;
        let fits = |case: &Case<Scalar>| {
            case.value
                .as_ref()
                .is_some_and(|v| case.region.equal(v, candidate))
        };
        cases.iter().all(fits).then(|| candidate.into())
    }

    /// Rewrites the formula, or each formula of a piecewise function.
    fn map_formulas(&self, region: &Region, f: &dyn Fn(&Scalar) -> Result<Self>) -> Result<Self> {
        if self.is_condition() {
            return self.rebuild(&mut |part| part.map_formulas(region, f));
        }
        if !self.traits().piecewise {
            let value = self.formula()?.with_plain_exponents()?;
            return self.lend_gaps(f(&value)?, &value, region);
        }
        if *self.head() == Head::Piecewise {
            return self.rebuild(&mut |part| {
                if part.is_condition() {
                    Ok(part.clone())
                } else {
                    part.map_formulas(region, f)
                }
            });
        }
        match self.on_main_line(region) {
            Some(function) => Self::from_piecewise(&function, region)?,
            None if self.has_gaps_from_floor() => {
                return Err(Error::unsupported(
                    "cannot find where a divisor with a floor is zero",
                ));
            }
            None => Self::by_cases(region, |region| Ok((&self.value_in(region)?).into()))?,
        }
        .map_formulas(region, f)
    }

    pub fn expand(&self, region: &Region) -> Result<Self> {
        self.map_formulas(region, &|value| {
            if value.is_polynomial() {
                return Ok(value.into());
            }
            let numerator = value.numerator();
            let denominator = value.denominator();
            let term = |(powers, c): (_, &_)| {
                Scalar::fraction(Poly::term(powers, Clone::clone(c)), denominator.clone())
            };
            Ok(Self::sum_as_written(
                numerator
                    .terms()
                    .map(|powers| (&term(powers)).into())
                    .collect(),
            ))
        })
    }

    pub fn factor(&self, region: &Region) -> Result<Self> {
        self.map_formulas(region, &|value| Ok(Self::factored(value)))
    }

    /// By descending powers of `base`, which is linear in `variable`.
    pub fn collect(&self, variable: &Atom, base: &Expr, region: &Region) -> Result<Self> {
        let linear = base.formula()?;
        let not_linear = || {
            Error::invalid("powers of {} cannot be collected: it is not linear in {}")
                .with([&linear, &variable.into()])
        };
        let linear = UniPoly::of(&linear, variable)
            .filter(|poly| poly.degree() == 1)
            .ok_or_else(not_linear)?;
        let in_base = (Scalar::from(variable) - linear.coefficient(0)) / linear.leading();
        self.map_formulas(region, &|value| {
            let poly = polynomial_in(&polynomial_in(value, variable)?.value(&in_base), variable)?;
            let constant = poly.coefficient(0);
            let mut terms = Self::powers_of(base, &(&poly - UniPoly::constant(constant.clone())));
            terms.reverse();
            terms.extend_from_slice(Self::from(&constant).spread(&Head::Sum));
            Ok(Self::sum_as_written(terms))
        })
    }

    pub fn coefficient(&self, variable: &Atom, power: usize, region: &Region) -> Result<Self> {
        self.map_formulas(region, &|value| {
            Ok((&polynomial_in(value, variable)?.coefficient(power)).into())
        })
    }

    /// The zeros of a rational function for general values of its other symbols; `None` for any
    /// other function. See [`UniPoly::general_roots`] for their order.
    pub fn general_roots(
        &self,
        variable: &Atom,
        is_ordered: bool,
        region: &Region,
    ) -> Option<Result<Vec<Scalar>>> {
        let formula = self
            .formula()
            .ok()
            .filter(|_| !self.traits().cases && !self.traits().gaps)?;
        let poly = UniPoly::of(&formula.numerator().into(), variable)?;
        let assumed = |c: &Scalar| {
            if region.vanishes(c) {
                Scalar::ZERO
            } else {
                c.clone()
            }
        };
        let poly = Some(UniPoly::new(
            poly.coefficients().iter().map(assumed).collect(),
        ))
        .filter(|poly| !poly.is_zero())?;
        let region = &self.where_defined(region);
        let is_defined = |root: &Scalar| {
            let Ok(value) = self.at(variable, &root.into()) else {
                return Ok(false);
            };
            // The divisors are those of the formula, since at a root they may cancel.
            for divisor in self.divisors() {
                let there = Error::if_defined(Scalar::from(divisor).at(variable, root))?;
                if there.map_or(Ok(true), |there| region.is_zero(&there))? {
                    return Ok(false);
                }
            }
            Ok(value.formula().is_ok())
        };
        Some(poly.general_roots(is_ordered, region).and_then(|roots| {
            let kept = roots
                .into_iter()
                .map(|root| Ok(is_defined(&root)?.then_some(root)));
            kept.flatten_ok().collect()
        }))
    }

    /// The region for work on this formula, which need not state that its divisors are not zero.
    pub fn where_defined(&self, region: &Region) -> Region {
        region.dividing_by(|| self.divisors())
    }

    /// The divisors written in this formula, wherever it has no branches.
    pub fn divisors(&self) -> Vec<Poly> {
        let mut bases = Vec::new();
        self.walk(&mut |node| {
            bases.extend(
                Some(node.as_power())
                    .filter(|power| power.1 < 0)
                    .map(|power| power.0),
            );
            node.traits().poles
                && *node.head() != Head::Piecewise
                && node.as_binder().is_none()
                && *node.head() != Head::Call(Function::Floor)
        });
        bases
            .into_iter()
            .unique()
            .filter_map(|base| Some(base.formula().ok()?.numerator()))
            .collect()
    }
}

fn polynomial_in(value: &Scalar, variable: &Atom) -> Result<UniPoly> {
    UniPoly::of(value, variable).ok_or_else(|| {
        Error::invalid("{} is not a polynomial in {}").with([value, &variable.into()])
    })
}
