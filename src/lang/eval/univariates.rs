//! Values and arguments as functions of one variable.

use itertools::Itertools;

use super::call::Call;
use super::evaluator::Evaluator;
use super::variables::is_numbers;
use crate::algebra::{Atom, Scalar};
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

    /// Each function on the values for which its formula is valid.
    fn restricted(self, evaluator: &Evaluator<'_>) -> Result<Self> {
        Ok(match self {
            Self::One(whole) => Self::One(evaluator.restricted(&whole)?.unwrap_or(whole)),
            Self::Several(shape, parts) => {
                let parts = parts.into_iter().map(|part| part.restricted(evaluator));
                Self::Several(shape, parts.try_collect()?)
            }
        })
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
        let is_named = variable.is_some();
        for univariate in univariates.flattened() {
            if let Univariate::Formula(expr, variable) = univariate {
                if !is_named && self.evaluator.is_member_of_recurrence(variable) {
                    let error =
                        Error::new("a member of a recurrence has no formula at a general index");
                    let indices = variable.parts().iter().flat_map(Scalar::symbols);
                    return Err(error
                        .help("give the index a number first")
                        .awaiting(indices.collect())
                        .at(node.span));
                }
                self.take_variable(&expr.clone().into(), variable)?;
                match self.evaluator.library.keeps_variable(self.builtin) {
                    true => self.evaluator.require_unfixed(variable)?,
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
        self.note_doubtful_univariates(node, value, &univariates, is_named);
        match self.builtin.name() {
            // These do not test their answers against the values for which a formula is valid.
            "inflections" | "jumps" | "intersect" | "degree" => {
                univariates.restricted(self.evaluator)
            }
            _ => Ok(univariates),
        }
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
            (_, None) if let Some(variable) = self.vanished_variable(value) => {
                self.univariates(value, Some(&variable))?
            }
            (Value::Formula(expr), None) => Univariates::One(Univariate::of(expr.clone())?),
            _ => return Err(value.mismatch("a spline, a function or a formula")),
        })
    }
}
