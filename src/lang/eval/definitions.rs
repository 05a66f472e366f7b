//! What a definition binds.

use std::sync::Arc;

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::functions::counted;
use super::recurrence::{Subject, Unfolding};
use super::variables::is_numbers;
use crate::algebra::{Applied, Atom, Scalar};
use crate::lang::error::{Error, Result};
use crate::lang::value::Value;
use crate::lang::value::callable::Callable;
use crate::lang::value::environment::Change;
use crate::lang::value::family::Rule;
use crate::syntax::{Argument, Kind, Node};

impl Evaluator<'_> {
    pub fn define(&mut self, target: &Node, body: &Node) -> Result<Vec<Change>> {
        self.defers = true;
        let not_a_target = || {
            Error::new("the left side of `=` must be a name, `f(x)`, `h[i]` or `[a, b]`")
                .help("write `==` for an equation, as in `solve(x^2 == 2, x)`")
                .at(target.span)
        };
        let names = |nodes: Vec<&Node>| {
            nodes
                .into_iter()
                .map(|node| node.as_name().map(str::to_owned))
                .collect::<Option<Vec<_>>>()
        };
        match &target.kind {
            Kind::Name(name) if self.is_unspecified(body) => {
                let function = unspecified(name, &[], Atom::x());
                Ok(vec![Change::Value(name.clone(), Value::Function(function))])
            }
            Kind::Name(_) | Kind::List(_) | Kind::Tuple(_) => {
                let value = self.storable(body)?;
                let mut changes = Vec::new();
                destructure(target, value, &mut changes)
                    .map_err(|error| error.unwrap_or_else(not_a_target))?;
                Ok(changes)
            }
            Kind::Call(callee, arguments)
                if arguments.iter().all(|argument| argument.name.is_none()) =>
            {
                let nodes = arguments.iter().map(|argument| &argument.value);
                let Some(parameters) = names(nodes.collect()) else {
                    let is_number = |own: &Argument| matches!(own.value.kind, Kind::Number(_));
                    return Err(match callee.as_name() {
                        Some(name) if arguments.iter().all(is_number) => {
                            not_a_target().help(format!(
                                "write `==` for an equation, and give a base case by `piecewise`, \
                            or as `{name}[0] = ...` in a family"
                            ))
                        }
                        _ => not_a_target(),
                    });
                };
                let change = match &callee.kind {
                    Kind::Name(name) => {
                        let own = self.recurring_function(name, &parameters, body);
                        let function = self.callable(parameters, body, own);
                        function
                            .map(|function| Change::Value(name.clone(), Value::Function(function)))
                    }
                    Kind::Index(base, indices) if !parameters.is_empty() => {
                        let name = base.as_name().ok_or_else(not_a_target)?;
                        self.rule(name, indices, parameters, body)
                    }
                    _ => Err(not_a_target()),
                };
                Ok(vec![change.map_err(|error| error.at(target.span))?])
            }
            Kind::Index(base, indices) => {
                let name = base.as_name().ok_or_else(not_a_target)?.to_owned();
                let parameters = names(indices.iter().collect());
                if self.is_unspecified(body)
                    || parameters.is_some_and(|own| own.iter().all_unique())
                {
                    let rule = self.rule(&name, indices, Vec::new(), body);
                    return Ok(vec![rule.map_err(|error| error.at(target.span))?]);
                }
                // `d[i, 0] = ...` is one member, and a base case for each i if d gets a recurrence.
                let is_free = |index: &Node| {
                    index
                        .as_name()
                        .is_some_and(|own| self.lookup(own).is_none())
                };
                let case = (indices.iter().any(is_free) && self.lookup(&name).is_none())
                    .then(|| self.rule(&name, indices, Vec::new(), body).ok())
                    .flatten();
                if let Some(case) = case {
                    let member = self.one_member(name, indices, body).ok();
                    return Ok(member.into_iter().chain([case]).collect());
                }
                Ok(vec![
                    self.one_member(name, indices, body)
                        .map_err(|error| error.at(target.span))?,
                ])
            }
            _ => Err(not_a_target()),
        }
    }

    fn one_member(&mut self, name: String, indices: &[Node], body: &Node) -> Result<Change> {
        let keys: Vec<_> = indices
            .iter()
            .map(|index| self.value(index))
            .try_collect()?;
        let value = self.storable(body)?;
        let is_item_of = |list: &Value| {
            let is_nested = list.depth() as usize >= keys.len() && keys.iter().all(is_numbers);
            keys.len() == 1 || list.is_matrix() || is_nested
        };
        let stored = self.environment.stored(&name);
        match stored.filter(|_| !self.environment.families.contains_key(&name)) {
            Some(stored)
                if let list @ Value::Items(..) = stored.ignoring_guard()
                    && is_item_of(list) =>
            {
                let list = self.open(stored)?;
                let list = self.with_item(&name, &list, &keys, value);
                Ok(Change::Value(
                    name,
                    list.map_err(|error| error.at(indices[0].span))?,
                ))
            }
            _ => {
                let keys = keys.iter().map(|key| self.scalar(key)).try_collect()?;
                Ok(Change::Member(name, keys, value))
            }
        }
    }

    fn with_item(
        &mut self,
        name: &str,
        list: &Value,
        keys: &[Value],
        value: Value,
    ) -> Result<Value> {
        let missing = || Error::new(format!("the list `{name}` has no such item"));
        let Some((key, deeper)) = keys.split_first() else {
            return Ok(value);
        };
        let Value::Items(shape, items) = list else {
            return Err(missing());
        };
        let mut items = items.to_vec();
        let place = usize::try_from(self.integer(key)?).ok();
        let item = place
            .and_then(|place| items.get_mut(place))
            .ok_or_else(missing)?;
        *item = self.with_item(name, item, deeper, value)?;
        let changed = Value::items(*shape, items);
        if list.is_matrix() {
            changed.to_matrix()
        } else {
            Ok(changed)
        }
    }

    /// Whether the right side is `function()`.
    fn is_unspecified(&self, body: &Node) -> bool {
        matches!(&body.kind, Kind::Call(callee, arguments)
            if arguments.is_empty() && callee.as_name() == Some("function") && self.lookup("function").is_none())
    }

    /// `name[indices] = body`, or with `arguments`, `name[indices](arguments) = body`.
    fn rule(
        &mut self,
        name: &str,
        indices: &[Node],
        arguments: Vec<String>,
        body: &Node,
    ) -> Result<Change> {
        let mut pattern = Vec::new();
        for index in indices {
            pattern.push(match index.as_name() {
                Some(parameter) => (&Atom::symbol(parameter)).into(),
                None => self.value(index).and_then(|value| self.scalar(&value))?,
            });
        }
        let free = indices
            .iter()
            .filter_map(Node::as_name)
            .unique()
            .map(str::to_owned);
        let mut parameters = free.collect_vec();
        let is_general = parameters.len() == indices.len();
        let (callable, arity) = if self.is_unspecified(body) {
            let is_taken =
                |symbol: &Atom| pattern.iter().any(|index: &Scalar| index.mentions(symbol));
            let variable = Some(Atom::x()).filter(|x| !is_taken(x));
            let variable = variable.unwrap_or_else(|| Atom::fresh_index(is_taken));
            let function = unspecified(name, &pattern, variable.clone());
            let mut parameters = parameters.iter().map(|own| Atom::symbol(own)).collect_vec();
            parameters.push(variable);
            (
                Callable::plain(parameters, function.formula()?.1.clone()),
                1,
            )
        } else {
            let arity = arguments.len();
            let own = self.recurring_family(name, indices, arity, body);
            parameters.extend(arguments);
            (self.callable(parameters, body, own)?, arity)
        };
        let rule = Arc::new(Rule {
            pattern,
            callable,
            arity,
        });
        let change = if is_general {
            Change::Rule
        } else {
            Change::Case
        };
        Ok(change(name.to_owned(), rule))
    }

    /// A name on the right side means an earlier definition, if there is one that is no recurrence.
    fn recurring_function(
        &self,
        name: &str,
        parameters: &[String],
        body: &Node,
    ) -> Option<Unfolding> {
        let is_free = match self.environment.get(name) {
            Some(Value::Function(earlier)) => earlier.recursion().is_some(),
            Some(earlier) => !earlier.is_callable(),
            None => self.library.find(name).is_none(),
        };
        let mut recurs = false;
        body.walk(&mut |node| {
            if let Kind::Call(callee, arguments) = &node.kind {
                let arguments = arguments.iter().map(|argument| argument.value.as_name());
                let is_same = arguments.eq(parameters.iter().map(|own| Some(own.as_str())));
                recurs |= callee.as_name() == Some(name) && !is_same;
            }
        });
        (is_free && recurs).then(|| Unfolding::new(name, Subject::NewFunction))
    }

    fn recurring_family(
        &self,
        name: &str,
        own: &[Node],
        arity: usize,
        body: &Node,
    ) -> Option<Unfolding> {
        let earlier = self
            .environment
            .families
            .get(name)
            .and_then(|family| family.rule.as_ref());
        let is_free = earlier.is_none_or(|rule| rule.callable.recursion().is_some())
            && !self.environment.get(name).is_some_and(Value::has_items);
        let mut recurs = false;
        body.walk(&mut |node| {
            if let Kind::Index(base, indices) = &node.kind {
                let is_same = indices
                    .iter()
                    .map(Node::as_name)
                    .eq(own.iter().map(Node::as_name));
                let moves = indices.iter().any(|index| !index.names().is_empty());
                let is_general = own.iter().all(|index| index.as_name().is_some());
                recurs |= base.as_name() == Some(name) && moves && !(is_same && is_general);
            }
        });
        (is_free && recurs).then(|| Unfolding::new(name, Subject::NewFamily(arity)))
    }

    pub(super) fn storable(&mut self, node: &Node) -> Result<Value> {
        match self.value(node)? {
            action @ Value::Action(_) => Err(action.mismatch("a value").at(node.span)),
            value => Ok(value),
        }
    }
}

/// A smooth function of `variable`, of which nothing else is known.
fn unspecified(name: &str, indices: &[Scalar], variable: Atom) -> Arc<Callable> {
    let value = Applied {
        name,
        indices,
        order: 0,
        arguments: &[(&variable).into()],
        is_smooth: true,
    };
    let value = (&value.to_atom()).into();
    Callable::plain(vec![variable], value)
}

/// `Err(None)` if the target is no pattern of names.
fn destructure(
    target: &Node,
    value: Value,
    changes: &mut Vec<Change>,
) -> std::result::Result<(), Option<Error>> {
    match (&target.kind, &value) {
        (Kind::Name(name), _) => changes.push(Change::Value(name.clone(), value)),
        (Kind::List(targets) | Kind::Tuple(targets), Value::Items(_, items))
            if targets.len() == items.len() =>
        {
            targets
                .iter()
                .zip(items.iter())
                .try_for_each(|(target, item)| destructure(target, item.clone(), changes))?;
        }
        (Kind::List(targets) | Kind::Tuple(targets), _) => {
            let found = if let Value::Items(_, items) = &value {
                counted(items.len(), "item")
            } else {
                value.kind().to_owned()
            };
            return Err(Some(
                Error::new(format!(
                    "{} cannot take {found}",
                    counted(targets.len(), "name")
                ))
                .at(target.span),
            ));
        }
        _ => return Err(None),
    }
    Ok(())
}
