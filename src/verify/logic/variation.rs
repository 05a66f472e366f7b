//! Derivatives in a document, where a plain letter may vary with the variable.

use std::rc::Rc;

use itertools::Itertools;

use super::premise::{Equation, Function as Definition, family};
use super::translate::{DEEPEST_DEFINITION, Result, Translator, refusal};
use crate::algebra::Atom;
use crate::expr::{Bindings, Expr};
use crate::lang::Error;
use crate::syntax::Node;
use crate::verify::text::Head;

/// The family of functions that stand for indefinite integrals until they are differentiated.
pub const ANTIDERIVATIVE: &str = "∫x";

/// The indefinite integrals in it.
pub fn antiderivatives(formula: &Expr) -> Vec<Atom> {
    let is_one = |symbol: &Atom| {
        symbol
            .as_applied()
            .is_some_and(|value| value.name == ANTIDERIVATIVE)
    };
    formula.symbols().into_iter().filter(is_one).collect()
}

pub fn unknown_constant() -> Error {
    Error::new("this depends on a constant of integration")
}

/// Of a symbol without indices.
fn plain_name(symbol: &Atom) -> Option<&str> {
    family(symbol)
        .filter(|own| own.1.is_empty() && symbol.as_applied().is_none())
        .map(|own| own.0)
}

impl Translator<'_> {
    /// The value that a line gives to the symbol, if through it the symbol depends on a variable.
    fn abbreviation(
        &mut self,
        symbol: &Atom,
        variables: &[Atom],
        depth: usize,
    ) -> Result<Option<Expr>> {
        if variables.contains(symbol) || symbol.as_applied().is_some() || depth > DEEPEST_DEFINITION
        {
            return Ok(None);
        }
        // `E` in `∂E/∂a`, after `E(a, b) = …`.
        let is_its_heading = |own: &&Rc<Definition>| {
            let heading = own.applied();
            heading.order == 0
                && heading.function() == *symbol
                && variables
                    .iter()
                    .any(|variable| own.heading.depends_on(variable))
        };
        if let Some(definition) = self.premises.functions.iter().rev().find(is_its_heading) {
            return self.expanded(&(&definition.heading).into()).map(Some);
        }
        let is_varied = |name: &str| {
            variables
                .iter()
                .filter_map(plain_name)
                .any(|own| self.usage.depends(name, own))
        };
        let is_varied = plain_name(symbol).is_some_and(is_varied);
        let has_variable = |equation: &Rc<Equation>| {
            let mut pairs = equation.symbols.iter().cartesian_product(variables);
            equation.explicit.is_some()
                && pairs.any(|(symbol, variable)| symbol.depends_on(variable))
        };
        if !is_varied && !self.premises.equations.iter().any(has_variable) {
            return Ok(None);
        }
        // A line that was derived, such as `c = -ax^2 - bx`, defines nothing.
        let mut given = self
            .premises
            .equations
            .iter()
            .rev()
            .filter(|own| own.is_given() || is_varied);
        let Some((id, value)) = given.find_map(|own| Some((own.mark.id, own.value_of(symbol)?)))
        else {
            return Ok(None);
        };
        let before = self.cited.clone();
        let value = self.substituted(&(&value).into(), variables, depth + 1)?;
        let varies = variables.iter().any(|variable| value.depends_on(variable))
            || is_varied && !value.is_constant();
        if !varies {
            self.cited = before;
            return Ok(None);
        }
        self.cited.insert(id);
        Ok(Some(value))
    }

    fn substituted(&mut self, formula: &Expr, variables: &[Atom], depth: usize) -> Result<Expr> {
        let mut bindings = Bindings::new();
        for symbol in formula.symbols() {
            let value = self.abbreviation(&symbol, variables, depth)?;
            bindings.extend(value.map(|value| (symbol, value)));
        }
        self.expanded(&formula.substitute(&bindings)?)
    }

    /// After `y = e^x`: the variable, the formula and its line.
    pub fn formula_of(&self, symbol: &Atom) -> Option<(Atom, Expr, usize)> {
        let (equation, value) = self.premises.value_of(symbol)?;
        let variables = ["x", "t"]
            .map(Atom::symbol)
            .into_iter()
            .filter(|own| value.depends_on(own));
        Some((
            variables.exactly_one().ok()?,
            (&value).into(),
            equation.mark.id,
        ))
    }

    /// With the letters that abbreviate formulas in the variables written out.
    pub fn in_terms_of(&mut self, formula: &Expr, variables: &[Atom]) -> Result<Expr> {
        let formula = self.substituted(formula, variables, 0)?;
        for symbol in formula
            .symbols()
            .iter()
            .filter(|symbol| !variables.contains(symbol))
        {
            let Some(name) =
                plain_name(symbol).filter(|_| self.premises.value_of(symbol).is_none())
            else {
                continue;
            };
            let is_hidden = |variable: &&str| {
                self.usage.abbreviates(name, variable) || self.usage.depends(name, variable)
            };
            if let Some(variable) = variables.iter().filter_map(plain_name).find(is_hidden) {
                return Err(Error::new(format!(
                    "{name} depends on {variable} in a way that is not given yet"
                )));
            }
        }
        Ok(formula)
    }

    /// d/dx e = ∂e/∂x + Σ ∂e/∂y y', over the letters y that are differentiated by x somewhere.
    fn total_derivative(&mut self, formula: &Expr, variable: &Atom) -> Result<Expr> {
        let formula = self.substituted(formula, std::slice::from_ref(variable), 0)?;
        let by = plain_name(variable).unwrap_or_default();
        let mut terms = vec![self.partial_derivative(&formula, variable, 1)?];
        for symbol in formula
            .symbols()
            .iter()
            .filter(|symbol| *symbol != variable)
        {
            let Some((name, indices)) = family(symbol).filter(|_| symbol.as_applied().is_none())
            else {
                continue;
            };
            let slope = match self.usage.variable_of(name.trim_end_matches('\'')) {
                _ if name.contains('/') => {
                    return Err(Error::new(format!("{name} depends on several variables")));
                }
                Some(own) if own == by && (indices.is_empty() || formula.as_symbol().is_some()) => {
                    format!("{name}'")
                }
                _ if self.usage.depends(name, by) && indices.is_empty() => format!("d{name}/d{by}"),
                _ if self.usage.is_variable(name) => continue,
                _ if self.usage.abbreviates(name, by)
                    && indices.is_empty()
                    && self.premises.value_of(symbol).is_none() =>
                {
                    return Err(Error::new(format!(
                        "{name} depends on {by} in a way that is not given yet"
                    )));
                }
                _ => continue,
            };
            let slope = Expr::from(&Atom::indexed(&slope, indices.to_vec()));
            terms.push(self.partial_derivative(&formula, symbol, 1)? * slope);
        }
        self.expanded(&Expr::sum(&terms))
    }

    pub fn derivative(&mut self, operand: &Node, variable: &Atom, order: usize) -> Result<Expr> {
        let mut formula = self
            .number(operand)
            .and_then(|written| self.expanded(&written))?;
        let has_symbols = !formula.is_constant();
        let integrals = antiderivatives(&formula).len();
        for step in 0..order {
            formula = self.total_derivative(&formula, variable)?;
            if step == 0 && has_symbols && formula.is_zero() && !operand.span.is_empty() {
                return Err(refusal(operand, "it is not known how this varies"));
            }
        }
        // An integral over another variable has been taken for a constant.
        if antiderivatives(&formula).len() < integrals {
            return Err(unknown_constant());
        }
        self.with_integrands(&formula, variable)
    }

    /// The derivative of an indefinite integral is its integrand. One that is left has no value.
    fn with_integrands(&mut self, formula: &Expr, variable: &Atom) -> Result<Expr> {
        let mut bindings = Bindings::new();
        for symbol in antiderivatives(formula) {
            let value = symbol.as_applied().filter(|value| value.order == 1);
            let value = value.ok_or_else(unknown_constant)?;
            let place = value.indices[0].as_integer();
            let found = place.and_then(|place| self.integrands.get(usize::try_from(place).ok()?));
            let (over, integrand) = found.ok_or_else(unknown_constant)?;
            let integrand = integrand.at(over, &(&value.arguments[0]).into())?;
            bindings.insert(
                symbol.clone(),
                self.substituted(&integrand, std::slice::from_ref(variable), 0)?,
            );
        }
        Ok(formula.substitute(&bindings)?)
    }

    /// `y''` and `(uv)'`.
    pub fn primed(&mut self, operand: &Node, order: usize) -> Result<Expr> {
        let names = operand.names();
        let by = match Head::of(operand) {
            Some(head) if !head.indices.is_empty() => {
                let member = self.written(operand)?;
                let formula = member
                    .as_symbol()
                    .and_then(|member| self.formula_of(member));
                return match formula {
                    Some((variable, ..)) => self.derivative(operand, &variable, order),
                    // `y''_i` is a symbol of its own.
                    None => {
                        let name = format!("{}{}", head.name, "'".repeat(order));
                        let indices = member
                            .as_symbol()
                            .and_then(family)
                            .map(|own| own.1.to_vec());
                        Ok((&Atom::indexed(&name, indices.unwrap_or_default())).into())
                    }
                };
            }
            Some(head) => self.usage.variable_of(head.name),
            None => {
                let varied = names.iter().find_map(|name| self.usage.variable_of(name));
                varied.or_else(|| ["x", "t"].into_iter().find(|name| names.contains(name)))
            }
        };
        let by =
            by.ok_or_else(|| Error::new("it is not known what the prime differentiates by"))?;
        self.derivative(operand, &Atom::symbol(by), order)
    }
}
