//! Square brackets: an item of a list, or a member of a family.

use std::sync::Arc;

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::scope::Role;
use crate::algebra::{Atom, Name, Scalar};
use crate::expr::{Expr, Guarded, Head, Reason};
use crate::lang::error::{Error, Result};
use crate::lang::value::callable::Usage;
use crate::lang::value::family::Family;
use crate::lang::value::{Collection, Items, Value};
use crate::syntax::Node;

/// Names of Mathematica functions, which are called with square brackets there.
const WOLFRAM_NAMES: [&str; 20] = [
    "Spline",
    "Interpolation",
    "Piecewise",
    "Sin",
    "Cos",
    "Tan",
    "Exp",
    "Log",
    "Sqrt",
    "Abs",
    "Solve",
    "Simplify",
    "Expand",
    "Factor",
    "Integrate",
    "Limit",
    "Plot",
    "Roots",
    "Min",
    "Max",
];

impl Evaluator<'_> {
    pub fn index(&mut self, base: &Node, indices: &[Node]) -> Result<Value> {
        let values: Vec<_> = indices
            .iter()
            .map(|index| self.value(index))
            .try_collect()?;
        let Some(name) = base.as_name() else {
            let list = self.guarded(base)?;
            let list = self.open_for_item(&list)?;
            return self
                .members(list, indices, &values)
                .map_err(|error| error.at(base.span));
        };
        // A parameter `x` leaves `x[i]` to the user's list or family of that name.
        let mut locals = self.locals.iter().rev().filter(|local| local.name == name);
        if let Some(local) = locals.find(|local| local.value.has_items()).cloned() {
            let list = self.open_for_item(&Guarded::new(local.value, local.guard))?;
            let member = self.members(list, indices, &values)?;
            self.depend_on(&member, self.dependence);
            return Ok(member);
        }
        if let Some(local) = self
            .local(name)
            .filter(|local| local.role == Role::FamilyName)
            .cloned()
            && let Some(symbol) = local.value.as_formula().ok().and_then(Expr::as_symbol)
            && let Some(passed) = symbol
                .name()
                .and_then(Name::as_user)
                .filter(|_| symbol.parts().is_empty())
        {
            self.note_indexed(&local.value);
            let family = self.session.families.get(passed);
            return self.named_members(passed, family, indices, values);
        }
        let family = self.own_family(name);
        let family = family.or_else(|| self.environment.families.get(name).cloned());
        let list = self
            .environment
            .stored(name)
            .filter(|list| list.ignoring_guard().has_items());
        if family.is_none()
            && list.is_none()
            && let Some(local) = self
                .local(name)
                .filter(|local| local.role != Role::Variable)
        {
            self.note_indexed(&local.value.clone());
        }
        if family.is_none() {
            if let Some(list) = list {
                let list = self.open_for_item(list)?;
                return self.members(list, indices, &values);
            }
            self.refuse_call(name, indices)?;
        }
        self.named_members(name, family.as_ref(), indices, values)
    }

    fn note_indexed(&mut self, value: &Value) {
        let usage = Usage {
            is_indexed: true,
            ..Usage::default()
        };
        self.note_usage(value, usage);
    }

    /// A list of which only an item is wanted. That item is right even where the list would be
    /// shorter, but another may then have its place, which a claim must say.
    fn open_for_item(&mut self, list: &Guarded<Value>) -> Result<Value> {
        let mut list = list.clone();
        let has_others = list
            .ignoring_guard()
            .members()
            .is_some_and(|items| items.len() > 1);
        let lengths = list
            .guard_mut()
            .take(|proviso| proviso.reason == Reason::ListLength);
        for proviso in lengths.into_iter().filter(|_| has_others) {
            self.guard.require(proviso.condition, &Reason::Form);
        }
        self.open(&list)
    }

    fn refuse_call(&self, name: &str, indices: &[Node]) -> Result<()> {
        if self.lookup(name).is_some_and(Value::is_callable) {
            return Err(Error::new(format!("`{name}` is a function, not a list"))
                .help(format!("call it with round brackets: `{name}(...)`")));
        }
        let ends_in_x = indices.last().and_then(Node::as_name) == Some("x");
        let is_like_wolfram = WOLFRAM_NAMES
            .iter()
            .any(|own| own.eq_ignore_ascii_case(name));
        let is_foreign_call = WOLFRAM_NAMES.contains(&name)
            || ends_in_x && (name == "D" && indices.len() == 2 || is_like_wolfram);
        if !is_foreign_call {
            return Ok(());
        }
        let own = self.library.known_as(name);
        let own = own.map_or_else(|| name.to_lowercase(), str::to_owned);
        Err(
            Error::new("square brackets make lists and indices, not calls")
                .help(format!("write `{own}(...)`")),
        )
    }

    /// A list among the indices gives the list of members.
    fn named_members(
        &mut self,
        name: &str,
        family: Option<&Arc<Family>>,
        nodes: &[Node],
        values: Vec<Value>,
    ) -> Result<Value> {
        let several = values
            .iter()
            .enumerate()
            .find_map(|(k, v)| Some((k, v.members()?)));
        if let Some((place, several)) = several {
            let members = several.iter().map(|index| {
                let mut values = values.clone();
                values[place] = index.clone();
                self.named_members(name, family, nodes, values)
            });
            return Ok(Value::items(Collection::List, members.try_collect()?));
        }
        let key = values.iter().zip(nodes).map(|(value, node)| {
            let help = format!(
                "call a function with round brackets, as in `{}(...)`",
                name.to_lowercase()
            );
            value
                .as_formula()
                .map_err(|error| error.help(help))
                .and_then(|_| self.scalar(value))
                .map_err(|error| error.at(node.span))
        });
        let mut key: Vec<Scalar> = key.try_collect()?;
        // A constant such as log(8)/log(2) may be the index of a member with a value of its own.
        let has_members = family.is_some_and(|family| !family.members.is_empty());
        for index in key
            .iter_mut()
            .filter(|index| has_members && index.is_constant())
        {
            *index = index.to_whole()?.unwrap_or(index.clone());
        }
        match family {
            None => Ok(self.free_symbol(Atom::indexed(name, key))),
            Some(family) if family.cases.contains_key(&key) && family.is_recurrence() => {
                self.by_scheme(name, family, &key)
            }
            Some(family) if let Some(member) = family.members.get(&key) => self.open(member),
            Some(family) if family.has_schemes() => self.by_scheme(name, family, &key),
            Some(family) => self.by_rule(name, family, key, values),
        }
    }

    pub(super) fn by_rule(
        &mut self,
        name: &str,
        family: &Family,
        key: Vec<Scalar>,
        values: Vec<Value>,
    ) -> Result<Value> {
        let may_equal = |own: &Vec<Scalar>| {
            let mut pairs = own.iter().zip(&key);
            own.len() == key.len() && pairs.all(|(a, b)| a == b || !(a - b).is_constant())
        };
        let members = family.members.iter();
        let exceptions = members.filter(|member| may_equal(member.0)).collect_vec();
        if !exceptions.is_empty() {
            self.await_parameters(&key.iter().flat_map(Scalar::symbols).collect())?;
        }
        let Some(rule) = &family.rule else {
            return Ok((&Atom::indexed(name, key)).into());
        };
        let general = self.apply_to(&rule.callable, values)?;
        // A symbolic index may be that of a member with a value of its own.
        let branches = exceptions.into_iter().map(|(own, member)| {
            let equation =
                |(index, own): (&Scalar, &Scalar)| Expr::equation(index.into(), own.into());
            Ok((
                Expr::all(key.iter().zip(own).map(equation).collect()),
                self.open(member)?,
            ))
        });
        by_cases(branches.collect::<Result<_>>()?, general)
    }

    fn members(&mut self, list: Value, nodes: &[Node], indices: &[Value]) -> Result<Value> {
        indices
            .iter()
            .zip(nodes)
            .try_fold(list, |list, (index, node)| {
                let Value::Items(_, items) = &list else {
                    return Err(list.not_a_list("a list"));
                };
                self.member(items, index)
                    .map_err(|error| error.at(node.span))
            })
    }

    fn member(&mut self, items: &Items, index: &Value) -> Result<Value> {
        if let Some(several) = index.members() {
            return Ok(Value::items(
                Collection::List,
                several
                    .iter()
                    .map(|index| self.member(items, index))
                    .try_collect()?,
            ));
        }
        let place = self.integer(index)?;
        usize::try_from(place)
            .ok()
            .and_then(|place| items.member(place))
            .ok_or_else(|| match items.len() {
                0 => Error::new("the list is empty"),
                length => Error::new(format!("there is no item {place}")).help(format!(
                    "the {length} items are numbered from 0 to {}",
                    length - 1
                )),
            })
    }
}

/// The value after the first true condition, else the general one.
pub fn by_cases(branches: Vec<(Expr, Value)>, general: Value) -> Result<Value> {
    if branches.is_empty() {
        return Ok(general);
    }
    let mut operands = Vec::new();
    for (condition, value) in branches {
        operands.extend([condition, value.as_formula()?.clone()]);
    }
    operands.push(general.as_formula()?.clone());
    Ok(Expr::raw(Head::Piecewise, operands).into())
}
