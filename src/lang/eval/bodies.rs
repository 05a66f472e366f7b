//! Making a function from the right side of a definition.

use std::sync::Arc;

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::recurrence::{Subject, Unfolding};
use super::scope::{Local, Role};
use crate::algebra::Atom;
use crate::expr::{Guard, Proviso};
use crate::lang::error::{Error, Result};
use crate::lang::value::callable::{Body, Callable, Definition, Dependence, Recursion, Usage};
use crate::limits;
use crate::syntax::{Kind, Node};

impl Evaluator<'_> {
    /// What is assumed of a symbol does not bind a parameter that happens to have its name.
    pub(super) fn callable(
        &mut self,
        names: Vec<String>,
        body: &Node,
        own: Option<Unfolding>,
    ) -> Result<Arc<Callable>> {
        if let Some(repeated) = names.iter().duplicates().next() {
            return Err(Error::new(format!(
                "the parameter `{repeated}` is named twice"
            )));
        }
        let parameters = names.iter().map(|name| Atom::symbol(name)).collect_vec();
        let assumptions = self.assumptions.without(&parameters).transpose()?;
        let mut inner = self.nested(
            self.environment,
            self.source,
            assumptions.as_ref().unwrap_or(self.assumptions),
        );
        inner.parameters.clone_from(&parameters);
        inner.unfolding = own;
        for (name, parameter) in names.iter().zip(&parameters) {
            let role = if only_names_variable(name, body) {
                Role::VariableName
            } else {
                Role::Argument
            };
            inner.locals.push(Local {
                name: name.clone(),
                value: parameter.into(),
                guard: Guard::default(),
                role,
            });
        }
        let body = inner.body(body);
        // The formula's conditions stay with it. Those on other symbols than the parameters get a note now.
        let guard = match body {
            Ok(Body::Deferred(..)) => Guard::default(),
            _ => inner.guard.clone(),
        };
        let is_on_parameter = |proviso: &Proviso| {
            parameters
                .iter()
                .any(|parameter| proviso.condition.mentions(parameter))
        };
        inner.guard = guard.clone().take(|proviso| !is_on_parameter(proviso));
        self.absorb(inner);
        Ok(Arc::new(Callable {
            parameters,
            body: body?,
            guard: guard.told(),
        }))
    }

    /// Evaluates the right side with the parameters, which are the local names, free.
    fn body(&mut self, node: &Node) -> Result<Body> {
        let outcome = self.storable(node);
        let mut definition = self.definition(node);
        if let Some(own) = &definition.recursion
            && own.is_function
            && own.tested.is_empty()
        {
            let message = format!("`{}` calls itself, and nothing ends that", own.name);
            return Err(Error::new(message)
                .help("give the base case by `piecewise`, as in `f(n) = piecewise(n <= 0, 1, n*f(n - 1))`"));
        }
        // In `x - x[0]` the parameter is a number, and has nothing to do with the family.
        let own = definition.recursion.as_ref().map(|own| own.name.as_str());
        for (local, (parameter, usage)) in self
            .locals
            .iter()
            .zip(self.parameters.iter().zip(&mut definition.usages))
        {
            let is_absent = outcome
                .as_ref()
                .is_ok_and(|value| !value.mentions(parameter));
            usage.is_indexed =
                usage.is_indexed && is_absent || is_only_indexed(&local.name, node, own);
        }
        definition.takes_lists = definition.usages.iter().any(|usage| usage.is_indexed);
        // The argument of a family of functions, and a lone x, may be a variable that does not occur.
        if self.parameters == [Atom::x()]
            || self
                .unfolding
                .as_ref()
                .is_some_and(|own| !matches!(own.subject, Subject::NewFunction))
        {
            definition
                .usages
                .iter_mut()
                .for_each(|usage| usage.is_indexed = false);
        }
        let reason = match outcome {
            Ok(value)
                if definition.recursion.is_none()
                    && let Err(hidden) = self.refuse_any_hidden(&value, &self.parameters) =>
            {
                hidden
            }
            Ok(value) if value.is_substitutable() => {
                // A name that is defined by itself over and over must not keep all its past.
                let is_kept = limits::CALL_DEPTH.allows(definition.depth.defined)
                    || definition.recursion.is_some();
                return Ok(if is_kept {
                    Body::Defined(value, definition)
                } else {
                    Body::Formula(value)
                });
            }
            Ok(value) if value.is_callable() && self.means_value_at_parameter(node) => {
                let parameter = self.parameters[0].clone();
                return Ok(Body::Formula(self.in_variable(&value, &parameter)?));
            }
            Ok(value) => Error::new(format!("it gives {}", value.kind())),
            Err(error) if self.may_pass_at_call(&error, &definition) => error,
            Err(error) => return Err(error),
        };
        definition.takes_lists |= reason.wants_list;
        definition.depth.deferred += 1;
        limits::CALL_DEPTH.enforce(definition.depth.deferred);
        Ok(Body::Deferred(reason, definition))
    }

    /// `f(x) = S` and `f(x) = S - x` mean the value at x.
    fn means_value_at_parameter(&self, body: &Node) -> bool {
        matches!(&self.locals[..], [only] if only.name == "x" || !body.names().contains(&only.name.as_str()))
    }

    fn may_pass_at_call(&self, error: &Error, definition: &Definition) -> bool {
        // `x^n` cannot be integrated, but `x^2` can.
        let is_operand = |(position, usage): (usize, &Usage)| {
            usage.dependence > Dependence::None && !self.findings.variables.contains(&position)
        };
        self.parameters
            .iter()
            .any(|parameter| error.awaited.contains(parameter))
            || definition.recursion.is_some() && !error.awaited.is_empty()
            || error.is_refusal && definition.usages.iter().enumerate().any(is_operand)
    }

    fn definition(&self, node: &Node) -> Definition {
        let recursion = self.unfolding.as_ref().map(|own| Recursion {
            name: own.name.clone(),
            is_function: matches!(own.subject, Subject::NewFunction),
            tested: self.tested_parameters(node),
        });
        let mut names = self.environment.names_in(node);
        names.retain(|name| recursion.as_ref().is_none_or(|own| own.name != *name));
        let mut captured = self.environment.restricted(&names);
        // A parameter `x` hides the value, but leaves `x[i]` to a list of that name.
        captured
            .values
            .retain(|name, value| self.local(name).is_none() || value.ignoring_guard().has_items());
        let usage = |(position, (parameter, local)): (usize, (&Atom, &Local))| Usage {
            only_names_variable: local.role == Role::VariableName,
            is_captured: captured
                .definitions()
                .any(|value| value.varies_with(parameter)),
            ..self
                .findings
                .usages
                .get(&position)
                .copied()
                .unwrap_or_default()
        };
        let usages = self
            .parameters
            .iter()
            .zip(&self.locals)
            .enumerate()
            .map(usage)
            .collect();
        let mut depth = captured.depth();
        depth.defined += 1;
        Definition {
            node: node.clone(),
            source: self.source.clone(),
            captured: captured.into(),
            usages,
            takes_lists: false,
            depth,
            recursion,
        }
    }

    /// The positions of the parameters in the first condition of the first `piecewise`.
    fn tested_parameters(&self, body: &Node) -> Vec<usize> {
        let mut condition = None;
        body.walk(&mut |node| {
            if let Kind::Call(callee, arguments) = &node.kind
                && callee.as_name() == Some("piecewise")
            {
                condition = condition.or(arguments.first());
            }
        });
        let names = condition.map(|own| own.value.names()).unwrap_or_default();
        let is_tested = |local: &Local| names.contains(&local.name.as_str());
        self.locals.iter().positions(is_tested).collect()
    }
}

/// Whether a parameter occurs, and only where a call has its variable: as the second argument.
fn only_names_variable(name: &str, body: &Node) -> bool {
    let mut as_variable = 0;
    body.walk(&mut |node| {
        if let Kind::Call(_, arguments) = &node.kind {
            as_variable += usize::from(
                arguments
                    .get(1)
                    .is_some_and(|second| second.value.as_name() == Some(name)),
            );
        }
    });
    as_variable > 0 && as_variable == body.names().iter().filter(|own| **own == name).count()
}

/// Whether a parameter is indexed, and otherwise only counted by `len` or passed on to the function's `own` name.
fn is_only_indexed(name: &str, body: &Node, own: Option<&str>) -> bool {
    let count = |names: Vec<&str>| names.into_iter().filter(|other| *other == name).count();
    let mut passed = Vec::new();
    body.walk(&mut |node| {
        if let Kind::Call(callee, arguments) = &node.kind
            && callee
                .as_name()
                .is_some_and(|callee| callee == "len" || Some(callee) == own)
        {
            passed.extend(
                arguments
                    .iter()
                    .filter_map(|argument| argument.value.as_name()),
            );
        }
    });
    let indexed = count(body.indexed_names());
    indexed > 0 && indexed + count(passed) == count(body.names())
}
