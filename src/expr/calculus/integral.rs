//! Antiderivatives and definite integrals of trees.

use std::cmp::Ordering;

use itertools::Itertools;

use crate::algebra::{Atom, Function, Region, Result, Scalar};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Expr, Head};
use crate::piecewise::Side;

impl Expr {
    /// Continuous wherever the integral converges. If the integrand is one formula on one interval,
    /// so is the result, as `x log(x) - x` is.
    pub fn antiderivative(&self, variable: &Atom, region: &Region) -> Result<Self> {
        let region = &self.where_defined(region);
        if self.traits().gaps && self.is_one_formula_in(variable) {
            let function = ToPiecewise::strict(variable, region).function(self);
            let found = function.and_then(|function| function.antiderivative(region));
            if let Ok(found) = found
                && let Ok(only) = found
                    .partition
                    .spans()
                    .filter_map(|span| span.1.as_ref())
                    .exactly_one()
            {
                return self.tidied_integral(only.into(), variable);
            }
        }
        self.antiderivative_with_ends(variable, region)
    }

    /// Without a constant term.
    fn tidied_integral(&self, integral: Self, variable: &Atom) -> Result<Self> {
        let integral = integral.with_arcs_of(self)?;
        let terms = integral.spread(&Head::Sum).iter();
        let terms = terms.filter(|term| term.depends_on(variable));
        Ok(Self::sum_as_written(terms.cloned().collect()))
    }

    fn antiderivative_with_ends(&self, variable: &Atom, region: &Region) -> Result<Self> {
        let tidied = |integral: Self| self.tidied_integral(integral, variable);
        let integrate = |region: &Region| -> Result<Self> {
            let antiderivative = ToPiecewise::strict(variable, region)
                .bounded_function(self)?
                .antiderivative(region)?;
            tidied(self.in_own_style(antiderivative, region)?)
        };
        match region.tentatively(integrate) {
            // Without its singular points, it is an antiderivative on each interval between them.
            Err(error) if error.is_lack_of_method() && self.is_one_formula_in(variable) => {
                let formula = self.value_in(region).or_else(|_| self.formula())?;
                let found = formula.antiderivative(variable, || None, region);
                tidied((&found.map_err(|own| if own.is_open() { own } else { error })?).into())
            }
            // Term by term, the order of the breaks does not matter.
            Err(error) if error.is_open() && *self.head() == Head::Sum => {
                let terms = self
                    .operands()
                    .iter()
                    .map(|term| term.antiderivative(variable, region));
                Ok(Self::sum(&terms.collect::<Result<Vec<_>>>()?))
            }
            Err(error) if error.is_open() => Self::by_cases(region, integrate),
            outcome => outcome,
        }
    }

    pub(super) fn is_one_formula_in(&self, variable: &Atom) -> bool {
        !(self.traits().cases || self.traits().floor || self.has_in_index(variable))
    }

    /// A result with `asin` for the `acos` of the normal form, unless `source` has that.
    fn with_arcs_of(&self, source: &Expr) -> Result<Self> {
        let is_acos = |node: &Expr| *node.head() == Head::Call(Function::Acos);
        if source.contains(&is_acos) || !self.contains(&is_acos) || self.traits().piecewise {
            return Ok(self.clone());
        }
        let written = self.formula()?.replace_atoms(&mut |atom| {
            let right_angle = Scalar::from(&Atom::pi()) * Scalar::ratio(1, 2);
            let arguments = atom.argument_of(Function::Acos).map(std::slice::from_ref);
            Ok(arguments.map(|u| right_angle - Function::Asin.atom(u)))
        })?;
        // The tree must not remember this as its normal form.
        Self::from(&written.numerator()).over(&(&written.denominator()).into())
    }

    /// From `point` to an end of the line, so negative for a positive integrand and the left end.
    pub fn integral_to_infinity(
        &self,
        variable: &Atom,
        point: &Expr,
        end: Side,
        region: &Region,
    ) -> Result<Self> {
        Self::by_cases(&self.where_defined(region), |region| {
            let area = ToPiecewise::strict(variable, region)
                .function(self)?
                .tail_integral(&point.value_in(region)?, end, region)?;
            Ok((&if end == Side::Left { -area } else { area }).into())
        })
    }

    pub fn integral(
        &self,
        variable: &Atom,
        from: &Expr,
        to: &Expr,
        region: &Region,
    ) -> Result<Self> {
        let region = &self.where_defined(region);
        let integrate = |region: &Region| -> Result<Self> {
            let from = from.value_in(region)?;
            let to = to.value_in(region)?;
            let (low, high, sign) = match region.compare(&from, &to)? {
                Ordering::Equal => return Ok(0.into()),
                Ordering::Less => (from, to, 1i64),
                Ordering::Greater => (to, from, -1),
            };
            let window = [&low, &high].map(|end| end.is_constant().then(|| end.clone()));
            let is_numeric = window.iter().all(Option::is_some) && self.has_only(variable);
            let line = ToPiecewise::strict(variable, region).within(window.clone());
            let exact = || line.function(self)?.integral(&low, &high, region);
            let area = match self.exactly(variable, &window, exact) {
                Err(error) if is_numeric && error.is_lack_of_method() => {
                    self.proved_integral(variable, [low, high], region)
                }
                exact => exact,
            };
            Ok(Self::from(&(settled(&area?, region)? * Scalar::from(sign))))
        };
        match region.tentatively(integrate) {
            Err(error) if error.is_open() => {}
            outcome => return outcome,
        }
        // With no pole or gap between any two points, one antiderivative serves all bounds.
        let traits = self.traits();
        let is_connected = || {
            let (whole, _) = region.for_general_values(|region| {
                ToPiecewise::strict(variable, region)
                    .function(self)?
                    .antiderivative(region)
            });
            whole.is_ok_and(|antiderivative| antiderivative.domain().len() == 1)
        };
        if !(traits.poles || traits.gaps) || is_connected() {
            let antiderivative = self.antiderivative_with_ends(variable, region)?;
            let difference =
                antiderivative.at(variable, to)? - antiderivative.at(variable, from)?;
            let difference = difference.simplify(region)?;
            return match difference.formula() {
                Ok(value) if value.atoms().any(is_power_of_zero) => {
                    Ok((&settled(&value, region)?).into())
                }
                _ => Ok(difference),
            };
        }
        Self::by_cases(region, integrate)
    }
}

fn is_power_of_zero(atom: &Atom) -> bool {
    atom.as_symbolic_power()
        .is_some_and(|(base, _)| base.is_zero())
}

/// Without the `0^(n + 1)` that an end leaves, where the assumptions settle it.
fn settled(area: &Scalar, region: &Region) -> Result<Scalar> {
    area.replace_atoms(&mut |atom| {
        let power = atom.as_symbolic_power().filter(|_| is_power_of_zero(atom));
        Ok(power.and_then(|(base, exponent)| region.power(base, exponent).ok()))
    })
}
