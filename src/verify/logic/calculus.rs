//! A document's integrals, sums and limits.

use itertools::Itertools;

use super::translate::{Result, Translator, refusal};
use super::variation::ANTIDERIVATIVE;
use crate::algebra::{self, Applied, Atom, Function, Region, Scalar, Signs};
use crate::expr::{Approach, Binder, Expr, Printable};
use crate::lang::Error;
use crate::piecewise::Side;
use crate::prove::Assumptions;
use crate::syntax::{Kind, Node};

const HIGHEST_ORDER: i64 = 20;

fn variable(node: &Node) -> Result<Atom> {
    let name = node.as_name().filter(|name| *name != "pi");
    name.map(Atom::symbol)
        .ok_or_else(|| refusal(node, "a variable is needed here"))
}

fn infinite_side(node: &Node) -> Option<Side> {
    match &node.kind {
        Kind::Negate(inner) if inner.as_name() == Some("infinity") => Some(Side::Left),
        _ => (node.as_name() == Some("infinity")).then_some(Side::Right),
    }
}

/// The same for all integrands that nest integrals equally deep.
fn unused_symbol(integrand: &Expr) -> Atom {
    let mut symbol = Atom::auxiliary();
    let mut depth = 0;
    while integrand.mentions(&symbol) {
        depth += 1;
        symbol = Atom::fresh(&format!("u{depth}"));
    }
    symbol
}

impl Translator<'_> {
    /// If it fails for some values of the formula's symbols, the newest inequalities about them
    /// become conditions.
    fn assuming<T>(
        &mut self,
        formula: &Expr,
        work: impl Fn(&Region) -> algebra::Result<T>,
    ) -> Result<T> {
        let failure = match work(&Region::default()) {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        let symbols = formula.symbols();
        let mut assumed = Assumptions::default();
        for (_, condition) in self.premises.inequalities.iter().rev() {
            if condition.symbols().is_subset(&symbols)
                && let Ok(more) = assumed.with(condition)
            {
                assumed = more;
                if let Ok(value) = work(&assumed.region) {
                    self.conditions.extend_from_slice(assumed.conditions());
                    return Ok(value);
                }
            }
        }
        Err(failure.into())
    }

    fn integral(&mut self, operand: &Node, variable: &Atom, bounds: &[&Node]) -> Result<Expr> {
        let region = Region::default();
        let integrand = self.value(operand)?;
        let integrand = self.in_terms_of(&integrand, std::slice::from_ref(variable))?;
        if !integrand.is_constant() && !integrand.depends_on(variable) {
            return Err(refusal(operand, "it is not known how this varies"));
        }
        let [low, high] = bounds else {
            let unknown = Applied {
                name: ANTIDERIVATIVE,
                indices: &[self.integrands.len().into()],
                order: 0,
                arguments: &[variable.into()],
                is_smooth: true,
            };
            let unknown = unknown.to_atom();
            self.integrands.push((variable.clone(), integrand));
            return Ok((&unknown).into());
        };
        let low = self.value(low)?;
        if infinite_side(high) == Some(Side::Right) {
            return self.assuming(&integrand, |region| {
                integrand.integral_to_infinity(variable, &low, Side::Right, region)
            });
        }
        let high = self.value(high)?;
        let is_unknown =
            |symbol: &Atom| symbol.as_applied().is_some() && symbol.depends_on(variable);
        match integrand.integral(variable, &low, &high, &region) {
            // It is a number like any other, of which the line may say something.
            Err(_) if integrand.symbols().iter().any(is_unknown) => {
                let bound = integrand.at(variable, &(&unused_symbol(&integrand)).into())?;
                let unknown = Applied {
                    name: "∫",
                    indices: &[],
                    order: 0,
                    arguments: &[bound.formula()?, low.formula()?, high.formula()?],
                    is_smooth: false,
                };
                Ok((&unknown.to_atom()).into())
            }
            outcome => {
                let value = outcome?;
                for (symbol, special) in integrand.special_values(&value, &region) {
                    self.conditions.push(Expr::relation(
                        (&symbol).into(),
                        Signs::NON_ZERO,
                        (&special).into(),
                    ));
                }
                Ok(value)
            }
        }
    }

    fn repeated(
        &mut self,
        function: Function,
        [term, index, low, high]: [&Node; 4],
    ) -> Result<Expr> {
        let region = Region::default();
        let index = variable(index)?;
        self.bound.push(index.clone());
        let term = self
            .number(term)
            .and_then(|written| self.expanded(&written));
        self.bound.pop();
        let term = term?;
        let low = self.value(low)?;
        if infinite_side(high) == Some(Side::Right) && function == Function::Sum {
            return self.assuming(&term, |region| {
                term.infinite_sum(&index, &low.formula()?, region)
            });
        }
        let high = self.value(high)?;
        let binder = Binder {
            function,
            term: &term,
            index: &index,
            low: &low,
            high: &high,
        };
        let written = binder.to_expr()?;
        let is_inner = self
            .bound
            .iter()
            .any(|outer| low.mentions(outer) || high.mentions(outer));
        if written.as_binder().is_none() || is_inner {
            return Ok(written);
        }
        let least = Expr::from(&(low.formula()? - Scalar::ONE));
        self.conditions
            .push(Expr::relation(high.clone(), Signs::NON_NEGATIVE, least));
        let general = binder.closed_form(&region);
        if let Some(closed) = general.clone().filter(|closed| !closed.traits().piecewise) {
            return Ok(closed);
        }
        // A geometric sum has its closed form unless the ratio is 1.
        let others = term
            .symbols()
            .into_iter()
            .filter(|symbol| !symbol.mentions(&index));
        let Ok(ratio) = others.exactly_one() else {
            return Ok(general.unwrap_or(written));
        };
        let is_not_one = Expr::relation((&ratio).into(), Signs::NON_ZERO, 1.into());
        let closed = binder.closed_form(&Assumptions::default().with(&is_not_one)?.region);
        self.conditions
            .extend(closed.is_some().then_some(is_not_one));
        Ok(closed.unwrap_or(written))
    }

    fn limit(
        &mut self,
        operand: &Node,
        variable: &Atom,
        point: &Node,
        side: Option<&&Node>,
    ) -> Result<Expr> {
        let formula = self.value(operand)?;
        let formula = self.in_terms_of(&formula, std::slice::from_ref(variable))?;
        // Nothing says that the author's functions are continuous, or how a sequence ends.
        let is_unknown = |symbol: &Atom| symbol != variable && symbol.mentions(variable);
        if !formula.depends_on(variable) || formula.symbols().iter().any(is_unknown) {
            return Err(refusal(operand, "it is not known how this varies"));
        }
        let side = side.map(|side| {
            if side.as_name() == Some("left") {
                Side::Left
            } else {
                Side::Right
            }
        });
        let approach = match infinite_side(point) {
            Some(end) => Approach::Infinity(end),
            None => Approach::Point(self.value(point)?, side),
        };
        match self.assuming(&formula, |region| {
            formula.limit(variable, &approach, region)
        })? {
            Printable::Formula(value) => Ok(value),
            _ => Err(Error::new("the limit is infinite")),
        }
    }

    /// `None` for any other function.
    pub fn calculus(
        &mut self,
        node: &Node,
        name: &str,
        arguments: &[&Node],
    ) -> Result<Option<Expr>> {
        Ok(Some(match (name, arguments) {
            ("diff", [operand, by, order @ ..]) => {
                let order = order.first().map_or(Some(1), |order| order.as_integer());
                let order = order.filter(|order| (0..=HIGHEST_ORDER).contains(order));
                let order = order.ok_or_else(|| {
                    Error::new("the order of this derivative is not a small number")
                })?;
                self.derivative(operand, &variable(by)?, order as usize)?
            }
            ("integrate", [operand, over, bounds @ ..]) => {
                self.integral(operand, &variable(over)?, bounds)?
            }
            ("sum", &[term, index, low, high]) => {
                self.repeated(Function::Sum, [term, index, low, high])?
            }
            ("product", &[term, index, low, high]) => {
                self.repeated(Function::Product, [term, index, low, high])?
            }
            ("limit", [operand, by, point, side @ ..]) => {
                self.limit(operand, &variable(by)?, point, side.first())?
            }
            ("subs", [operand, point]) if let [_, _, by, _] = node.children()[..] => {
                let by = [variable(by)?];
                let formula = self.value(operand)?;
                let value = self
                    .in_terms_of(&formula, &by)?
                    .at(&by[0], &self.value(point)?)?;
                self.expanded(&value)?
            }
            _ => return Ok(None),
        }))
    }
}
