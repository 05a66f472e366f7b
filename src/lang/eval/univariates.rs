//! Values and arguments as functions of one variable.

use itertools::Itertools;

use super::call::Call;
use super::evaluator::Evaluator;
use super::variables::is_numbers;
use crate::algebra::Atom;
use crate::expr::Expr;
use crate::lang::error::{Error, Result};
use crate::lang::value::callable::Usage;
use crate::lang::value::{Collection, Value};
use crate::univariate::Univariate;

/// A function of one variable, or several that go together as the coordinates of a curve do.
pub enum Univariates {
    One(Univariate),
    Several(Collection, Vec<Univariates>),
}

impl Univariates {
    pub fn map(&self, f: &mut dyn FnMut(&Univariate) -> Result<Value>) -> Result<Value> {
        match self {
            Self::One(univariate) => f(univariate),
            Self::Several(shape, parts) => Ok(Value::items(
                *shape,
                parts.iter().map(|part| part.map(f)).try_collect()?,
            )),
        }
    }

    pub fn flattened(&self) -> Vec<&Univariate> {
        match self {
            Self::One(univariate) => vec![univariate],
            Self::Several(_, parts) => parts.iter().flat_map(Self::flattened).collect(),
        }
    }
}

impl Call<'_, '_> {
    /// A function of one variable. The argument at `named`, if there is one, names the variable.
    pub fn univariates(&mut self, index: usize, named: usize) -> Result<Univariates> {
        let name = self.argument(named);
        let variable = name.map(|node| self.symbol(node)).transpose()?;
        let value = match name.filter(|node| node.as_name().map(Atom::symbol) == variable) {
            Some(name) => self.operand(index, &[name])?,
            None => self.evaluator.function(self.arguments[index])?,
        };
        self.univariates_of(&value, index, variable.as_ref())
    }

    /// [`univariates`](Self::univariates), given the value of the argument.
    pub fn univariates_of(
        &mut self,
        value: &Value,
        index: usize,
        variable: Option<&Atom>,
    ) -> Result<Univariates> {
        let node = self.arguments[index];
        if self.builtin.name() == "smooth"
            && value.members().is_some_and(|items| !items.is_empty())
            && is_numbers(value)
        {
            let error = Error::new("this is a list of numbers, not a function");
            return Err(error
                .help("give the function itself, as `S` and not `S(xs)`")
                .at(node.span));
        }
        let bare = value.as_formula().ok().and_then(Expr::as_symbol);
        // A bare parameter stands for a function that a later call will bring.
        if let Some(symbol) = bare.filter(|symbol| **symbol != Atom::x()) {
            self.evaluator.await_parameters(&[symbol.clone()].into())?;
        }
        let univariates = self
            .evaluator
            .univariates(value, variable)
            .map_err(|error| error.at(node.span))?;
        for univariate in univariates.flattened() {
            if let Univariate::Formula(expr, variable) = univariate {
                let formula = expr.clone().into();
                self.evaluator.refuse_hidden(&formula, variable)?;
                self.evaluator.require_domain(&formula, variable);
                match self.evaluator.library.keeps_variable(self.builtin) {
                    true => drop(self.evaluator.findings.varied.insert(variable.clone())),
                    false => self.evaluator.search_along(variable)?,
                }
            }
        }
        if bare.is_none() && !value.is_callable() {
            for univariate in univariates
                .flattened()
                .into_iter()
                .filter(|univariate| matches!(univariate, Univariate::Formula(..)))
            {
                let usage = Usage {
                    is_implied_variable: true,
                    ..Usage::default()
                };
                self.evaluator
                    .note_usage(&(&univariate.variable()).into(), usage);
            }
        }
        self.note_doubtful_univariates(node, value, &univariates, variable.is_some());
        Ok(univariates)
    }

    /// [`univariates`](Self::univariates), for a property that special values of other symbols change.
    pub fn settled_univariates(&mut self, named: usize) -> Result<Univariates> {
        let univariates = self.univariates(0, named)?;
        univariates
            .flattened()
            .into_iter()
            .try_for_each(|univariate| self.evaluator.await_parameters(&univariate.parameters()))?;
        Ok(univariates)
    }
}

impl Evaluator<'_> {
    pub fn univariates(&mut self, value: &Value, variable: Option<&Atom>) -> Result<Univariates> {
        let is_x = variable.is_none_or(|variable| *variable == Atom::x());
        Ok(match (value, variable) {
            (Value::Spline(spline), _) if is_x => {
                Univariates::One(Univariate::Spline(spline.clone()))
            }
            (Value::Curve(curve), _) if is_x => Univariates::Several(
                Collection::Tuple,
                curve
                    .coordinates()
                    .iter()
                    .map(|spline| Univariates::One(Univariate::Spline(spline.clone())))
                    .collect(),
            ),
            (Value::Function(callable), None) => match self.open_formula(callable)? {
                ([parameter], body) => self.univariates(body, Some(parameter))?,
                _ => {
                    return Err(Error::new("a function of one argument is needed here")
                        .help("name the variable as an extra last argument"));
                }
            },
            (_, Some(variable)) if value.is_callable() => {
                let body = self.on_whole_line(value, variable)?;
                self.univariates(&body, Some(variable))?
            }
            (Value::Items(shape @ (Collection::List | Collection::Tuple), items), _) => {
                Univariates::Several(
                    *shape,
                    items
                        .iter()
                        .map(|item| self.univariates(item, variable))
                        .try_collect()?,
                )
            }
            (Value::Formula(expr), Some(variable)) => {
                Univariates::One(Univariate::Formula(expr.clone(), variable.clone()))
            }
            (Value::Formula(expr), None) => Univariates::One(Univariate::of(expr.clone())?),
            _ => return Err(value.mismatch("a spline, a function or a formula")),
        })
    }
}
