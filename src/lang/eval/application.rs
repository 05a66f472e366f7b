//! The value of a user's function at its arguments.

use std::sync::Arc;

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::functions::{counted, wrong_count};
use super::recurrence::Unfolding;
use super::scope::{Local, Role};
use crate::algebra::Atom;
use crate::expr::{Bindings, Expr};
use crate::lang::error::{Error, Result};
use crate::lang::value::callable::{Body, Callable, Definition, Dependence, Usage};
use crate::lang::value::{Collection, Value};
use crate::print;

/// In scopes nested deeper, a formula's shape is not worth evaluating a definition again. A chain
/// such as `T9(x) = expand(2x*T8(x) - T7(x))` would take exponential time.
const DEEPEST_RESHAPING: usize = 4;

/// One parameter of a call.
struct Passed<'a> {
    parameter: &'a Atom,
    usage: Usage,
    argument: &'a Value,
    /// Whether it stays a symbol in the definition, and is replaced in the result.
    stays_free: bool,
}

fn passed<'a>(
    callable: &'a Callable,
    definition: &Definition,
    arguments: &'a [Value],
) -> Vec<Passed<'a>> {
    let formula = callable.formula().ok().map(|(_, body)| body);
    let describe = |(parameter, &usage, argument): (&'a Atom, &Usage, &'a Value)| {
        // `f(t) = g(t)/maximum(g(t))` is a function of t, and `R(g) = roots(g - 1)` takes one.
        let stays_free = usage.is_implied_variable
            && argument.as_formula().is_ok_and(|argument| {
                argument.is_constant() || formula.is_some_and(|formula| formula.mentions(parameter))
            });
        // A symbol that another argument has too says what to vary in that one.
        let is_shared =
            |symbol: &Atom| arguments.iter().filter(|own| own.mentions(symbol)).count() > 1;
        let is_point = |argument: &Expr| !argument.as_symbol().is_some_and(is_shared);
        let stays_free = stays_free || usage.is_varied && argument.as_formula().is_ok_and(is_point);
        Passed {
            parameter,
            usage,
            argument,
            stays_free,
        }
    };
    itertools::izip!(&callable.parameters, &definition.usages, arguments)
        .map(describe)
        .collect()
}

impl Evaluator<'_> {
    pub fn apply_to(&mut self, callable: &Arc<Callable>, arguments: Vec<Value>) -> Result<Value> {
        let takes = callable.parameters.len();
        if takes != arguments.len() {
            let takes = counted(takes, "argument");
            return Err(wrong_count("this function", &takes, arguments.len()));
        }
        self.apply_callable(callable, arguments)
    }

    /// The right side of a definition that names itself.
    pub fn by_definition(
        &mut self,
        callable: &Callable,
        arguments: &[Value],
        own: Unfolding,
    ) -> Result<Value> {
        let fits = |_: &&Definition| arguments.len() == callable.parameters.len();
        let misfit = || Error::new(format!("`{}` has another number of arguments", own.name));
        let definition = callable.definition().filter(fits).ok_or_else(misfit)?;
        self.evaluate_definition(
            definition,
            &passed(callable, definition, arguments),
            Some(own),
        )
    }

    /// A list in place of a number gives the list of values.
    fn apply_callable(&mut self, callable: &Arc<Callable>, arguments: Vec<Value>) -> Result<Value> {
        let takes_lists = callable
            .definition()
            .is_some_and(|definition| definition.takes_lists);
        let lists = arguments
            .iter()
            .filter_map(Value::members)
            .filter(|_| !takes_lists);
        match lists.map(<[_]>::len).dedup().collect_vec()[..] {
            [] => match callable
                .recursion()
                .filter(|recursion| recursion.is_function)
            {
                Some(recursion) => self.recursive_call(&recursion.name, callable, arguments),
                None => self.apply_once(callable, &arguments),
            },
            [length] => {
                let item = |k: usize| {
                    arguments
                        .iter()
                        .map(|argument| argument.item(k).clone())
                        .collect()
                };
                let values = (0..length).map(|k| self.apply_callable(callable, item(k)));
                Ok(Value::items(Collection::List, values.try_collect()?))
            }
            [first, second, ..] => Err(Error::unequal_lengths(first, second)),
        }
    }

    fn apply_once(&mut self, callable: &Callable, arguments: &[Value]) -> Result<Value> {
        let (body, definition) = match &callable.body {
            Body::Formula(body) => {
                return self.substitute_arguments(callable, body, arguments);
            }
            Body::Deferred(_, definition) => {
                return self.evaluate_definition(
                    definition,
                    &passed(callable, definition, arguments),
                    None,
                );
            }
            Body::Defined(body, definition) => (body, definition),
        };
        let passed = passed(callable, definition, arguments);
        if passed
            .iter()
            .any(|passed| self.needs_definition(passed, body))
        {
            return self.evaluate_definition(definition, &passed, None);
        }
        for passed in passed.iter().filter(|passed| !passed.stays_free) {
            self.depend_on(passed.argument, passed.usage.dependence);
        }
        match self.substitute_arguments(callable, body, arguments) {
            // The formula for general values can have a pole at special ones, or not be valid there.
            Err(error)
                if !callable.guard.is_empty()
                    || error.undefined.is_some()
                        && passed
                            .iter()
                            .any(|p| p.usage.dependence >= Dependence::Shape) =>
            {
                self.evaluate_definition(definition, &passed, None)
                    .or(Err(error))
            }
            outcome => outcome,
        }
    }

    /// Whether substituting this argument into `body` may give something else than the definition.
    fn needs_definition(&self, passed: &Passed<'_>, body: &Value) -> bool {
        let Value::Formula(argument) = passed.argument else {
            let is_lifted =
                passed.argument.is_callable() || matches!(passed.argument, Value::Condition(_));
            let is_pointwise = is_lifted
                && passed.usage.dependence == Dependence::None
                && body.as_formula().is_ok();
            return !is_pointwise && !passed.usage.is_captured;
        };
        let is_assumed = || self.assumptions.speak_of(passed.parameter);
        if passed.stays_free || argument.as_symbol() == Some(passed.parameter) && !is_assumed() {
            return false;
        }
        match passed.usage.dependence {
            _ if passed.usage.is_indexed && argument.as_symbol().is_some() => true,
            Dependence::None => false,
            Dependence::Shape => !argument.is_constant() && self.depth < DEEPEST_RESHAPING,
            Dependence::Formulas => !argument.is_constant(),
            Dependence::Any => true,
        }
    }

    fn substitute_arguments(
        &mut self,
        callable: &Callable,
        body: &Value,
        arguments: &[Value],
    ) -> Result<Value> {
        let bind = |values: &[_]| -> Bindings {
            callable
                .parameters
                .iter()
                .cloned()
                .zip(values.iter().cloned())
                .collect()
        };
        if let Some(matrix) = arguments.iter().find(|argument| argument.is_matrix()) {
            return Err(matrix.mismatch("a number or formula"));
        }
        if !callable.guard.is_empty() {
            let in_x = |argument| {
                self.in_variable(argument, &Atom::x())?
                    .as_formula()
                    .cloned()
            };
            let values: Vec<_> = arguments.iter().map(in_x).try_collect()?;
            self.guard
                .extend(callable.guard.substitute(&bind(&values))?);
        }
        if let Value::Formula(formula) = body {
            return self.lifted(arguments, &|values| Ok(formula.evaluate(&bind(values))?));
        }
        let values: Vec<_> = arguments
            .iter()
            .map(|argument| argument.as_formula().cloned())
            .try_collect()?;
        let bindings = bind(&values);
        body.map(&|expr| Ok(expr.evaluate(&bindings)?))
    }

    fn evaluate_definition(
        &mut self,
        definition: &Definition,
        passed: &[Passed<'_>],
        unfolding: Option<Unfolding>,
    ) -> Result<Value> {
        // These parameters can also turn up in the result as symbols; results about splines are in x.
        let is_replaced = |passed: &&Passed<'_>| {
            let argument = passed.argument.as_formula();
            let may_turn_up =
                passed.stays_free || passed.usage.is_captured || *passed.parameter == Atom::x();
            may_turn_up
                && argument.is_ok_and(|argument| argument.as_symbol() != Some(passed.parameter))
        };
        let replaced = passed
            .iter()
            .filter(is_replaced)
            .map(|passed| passed.parameter.clone())
            .collect_vec();
        let arguments_guard = self.guard.clone();
        self.hiding(&replaced, |caller, renaming| {
            let mut inner =
                caller.nested(&definition.captured, &definition.source, caller.assumptions);
            inner.unfolding = unfolding;
            let mut bindings = Bindings::new();
            for passed in passed {
                let argument = caller.substituted(passed.argument, &renaming.inward)?;
                if replaced.contains(passed.parameter) {
                    bindings.insert(passed.parameter.clone(), argument.as_formula()?.clone());
                }
                inner.locals.push(Local {
                    name: print::formula(&passed.parameter.into()),
                    value: if passed.stays_free {
                        passed.parameter.into()
                    } else {
                        argument
                    },
                    guard: arguments_guard.substitute(&renaming.inward)?,
                    role: match passed.usage {
                        usage if usage.only_names_variable => Role::VariableName,
                        usage if usage.is_indexed => Role::FamilyName,
                        _ => Role::Argument,
                    },
                });
            }
            let outcome = inner.value(&definition.node).map_err(Error::unplaced);
            inner.findings.reads.clear();
            inner.guard = inner.guard.substitute(&bindings)?;
            caller.absorb(inner);
            let value = outcome?;
            for passed in passed
                .iter()
                .filter(is_replaced)
                .filter(|own| own.usage.is_captured)
            {
                caller.refuse_hidden(&value, passed.parameter)?;
            }
            caller.substituted(&value, &bindings)
        })
    }
}
