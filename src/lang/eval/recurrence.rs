//! Families of functions, and definitions that name themselves.
//!
//! A recurrence unfolds where its indices are a known distance from a base case. Otherwise it takes
//! one step, and the members that it names stay symbols. In a claim it takes none.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::functions::{counted, wrong_count};
use super::indexing::by_cases;
use crate::algebra::{self, Applied, Atom, Scalar, Signs};
use crate::expr::{Expr, Guard, Guarded, Reason};
use crate::lang::error::{Error, Result};
use crate::lang::value::Value;
use crate::lang::value::callable::Callable;
use crate::lang::value::family::{Family, Rule};
use crate::syntax::Argument;
use crate::{effort, limits};

/// A member is kept as it was written up to this size, and else multiplied out if that is shorter.
const TIDY_SIZE: usize = 12;
const TIDY_BUDGET: u64 = 5_000_000;
/// Levels that a recurrence may take beyond twice the distance to its base cases.
const SPARE_LEVELS: u64 = 64;

/// The members that are worked out, by the address of their definition and their arguments.
pub type Unfolded = Rc<RefCell<BTreeMap<(usize, Vec<Scalar>), Guarded<Value>>>>;

#[derive(Clone)]
pub enum Subject {
    Family(Arc<Family>),
    Function(Arc<Callable>),
    /// A family that is just being defined, whose members have this many arguments.
    NewFamily(usize),
    /// The same for a function.
    NewFunction,
}

/// The definition whose right side is being evaluated, which its name means there.
#[derive(Clone)]
pub struct Unfolding {
    pub name: String,
    pub subject: Subject,
    /// How many more levels it may take.
    pub room: u64,
}

impl Unfolding {
    pub fn new(name: &str, subject: Subject) -> Self {
        Self {
            name: name.to_owned(),
            subject,
            room: limits::RECURRENCE.most,
        }
    }
}

/// A member that stays a symbol.
fn open_member(name: &str, indices: &[Scalar], arguments: &[Scalar]) -> Value {
    let applied = Applied {
        name,
        indices,
        order: 0,
        arguments,
        is_smooth: false,
    };
    match arguments.is_empty() {
        true => (&applied.function()).into(),
        false => (&applied.to_atom()).into(),
    }
}

/// What each base case demands of these indices, with the rule that gives its value.
pub(super) fn bases<'f>(family: &'f Family, key: &[Scalar]) -> Vec<(Vec<[Scalar; 2]>, Base<'f>)> {
    let cases = family.cases.values().filter_map(|rule| {
        let fit = rule.fit(key)?;
        Some((fit.demands, Base::Case(rule, fit.values)))
    });
    let members = family.members.iter();
    let members = members
        .filter(|(indices, _)| indices.len() == key.len() && !family.cases.contains_key(*indices));
    let members = members.map(|(indices, value)| {
        let demands = key.iter().zip(indices).map(|(a, b)| [a.clone(), b.clone()]);
        (demands.collect(), Base::Member(value))
    });
    let mut all = members.chain(cases).collect_vec();
    all.sort_by_key(|(demands, _)| std::cmp::Reverse(demands.len()));
    all
}

pub(super) enum Base<'f> {
    Member(&'f Guarded<Value>),
    Case(&'f Rule, Vec<Scalar>),
}

/// How many levels it may take to reach a base case; `None` if that cannot be told.
pub(super) fn room_for(family: &Family, key: &[Scalar]) -> Option<u64> {
    if is_tested_at_numbers(&family.rule.as_ref()?.callable, key) {
        return Some(limits::RECURRENCE.most);
    }
    let distance = |demands: Vec<[Scalar; 2]>| -> Option<u64> {
        let gaps = demands.iter().map(|[a, b]| (a - b).as_integer());
        gaps.map(|gap| Some(gap?.unsigned_abs().min(limits::RECURRENCE.most)))
            .sum()
    };
    let bases = bases(family, key).into_iter();
    let farthest = bases.filter_map(|(demands, _)| distance(demands)).max()?;
    Some((2 * farthest + SPARE_LEVELS).min(limits::RECURRENCE.most))
}

/// Whether the condition that ends a recursion can be settled for these arguments.
pub(super) fn is_tested_at_numbers(callable: &Callable, arguments: &[Scalar]) -> bool {
    callable.recursion().is_some_and(|recursion| {
        let is_number = |&place: &usize| arguments.get(place).is_some_and(Scalar::is_constant);
        !recursion.tested.is_empty() && recursion.tested.iter().all(is_number)
    })
}

fn tidied(value: Value) -> Result<Value> {
    if !value.is_substitutable() {
        return Ok(value);
    }
    value.map(&|expr| {
        let is_plain = !expr.traits().cases && !expr.may_have_gaps() && !expr.is_condition();
        let normal = (is_plain && expr.size() > TIDY_SIZE)
            .then(|| effort::within(TIDY_BUDGET, || expr.formula()).ok()?.ok());
        let normal = normal.flatten().map(|normal| Expr::from(&normal));
        Ok(normal
            .filter(|normal| normal.size() < expr.size())
            .unwrap_or_else(|| expr.clone()))
    })
}

impl Evaluator<'_> {
    fn unfolding_of(&self, name: &str) -> Option<&Unfolding> {
        self.unfolding
            .as_ref()
            .filter(|unfolding| unfolding.name == name)
    }

    /// The family whose rule is being evaluated, if it has this name.
    pub fn own_family(&self, name: &str) -> Option<Arc<Family>> {
        match &self.unfolding_of(name)?.subject {
            Subject::Family(family) => Some(family.clone()),
            Subject::NewFamily(0) => Some(Arc::default()),
            Subject::NewFamily(arity) => Some(Arc::new(Family::unknown(name, *arity))),
            _ => None,
        }
    }

    /// The value of a call of the function whose definition is being evaluated.
    pub fn own_call(&mut self, name: &str, arguments: &[Argument]) -> Option<Result<Value>> {
        let function = match self
            .unfolding_of(name)
            .filter(|_| self.local(name).is_none())?
            .subject
            .clone()
        {
            Subject::Function(function) => Some(function),
            Subject::NewFunction => None,
            _ => return None,
        };
        let mut call = || {
            let values: Vec<_> = arguments
                .iter()
                .map(|argument| self.value(&argument.value))
                .try_collect()?;
            match &function {
                Some(function) => self.apply_to(function, values),
                None => Ok(open_member(name, &[], &self.scalars(&Value::list(values))?)),
            }
        };
        Some(call())
    }

    /// A member of a recurrence or of a family of functions.
    pub fn by_scheme(&mut self, name: &str, family: &Arc<Family>, key: &[Scalar]) -> Result<Value> {
        let Some(rule) = family.rule.iter().chain(family.cases.values()).next() else {
            return Ok(open_member(name, key, &[]));
        };
        let mut parameters = rule.parameters().1.to_vec();
        for place in 0..parameters.len() {
            // `P[0](t) = x*t` has a free x, beside `P[k](x) = ...`.
            let is_taken = |symbol: &Atom| {
                key.iter().any(|index| index.mentions(symbol)) || family.varies_with(symbol)
            };
            if is_taken(&parameters[place]) {
                parameters[place] =
                    Atom::fresh_index(|symbol| is_taken(symbol) || parameters.contains(symbol));
            }
        }
        let arguments = parameters.iter().map(Scalar::from).collect_vec();
        // What is assumed of a symbol does not bind a parameter.
        let assumptions = self.assumptions.without(&parameters).transpose()?;
        let assumptions = assumptions.as_ref().unwrap_or(self.assumptions);
        let mut inner = self.nested(self.environment, self.source, assumptions);
        let value = inner.member_at(name, family, key, &arguments);
        self.absorb(inner);
        let value = value?;
        if parameters.is_empty() {
            return Ok(value);
        }
        self.refuse_any_hidden(&value, &parameters)?;
        Ok(Callable::of(parameters, value))
    }

    pub(super) fn member_at(
        &mut self,
        name: &str,
        family: &Arc<Family>,
        key: &[Scalar],
        arguments: &[Scalar],
    ) -> Result<Value> {
        let current_room = self.unfolding_of(name).map(|unfolding| unfolding.room);
        let unfolding = |room: u64| Unfolding {
            name: name.to_owned(),
            subject: Subject::Family(family.clone()),
            room,
        };
        let room = room_for(family, key);
        let inner = unfolding(current_room.or(room).unwrap_or(SPARE_LEVELS));
        let mut exceptions = Vec::new();
        // These conditions keep the indices from the base cases that the assumptions rule out.
        let mut assumed = Guard::default();
        for (demands, base) in bases(family, key) {
            let mut gaps = demands.iter().map(|[a, b]| a - b);
            if let Some(gap) = gaps.find(|gap| self.region().has_signs(gap, Signs::NON_ZERO)) {
                if !gap.is_constant() {
                    assumed.require(demanded(&demands).negated(), &Reason::Assumed);
                }
                continue;
            }
            if demands.iter().all(|[a, b]| a == b) {
                self.guard.extend(assumed.told());
                let value = self.base_value(&base, arguments, &inner)?;
                // `C[n, 0]` may still be `C[20, 0]`, which can have another value.
                let mut branches = self.base_branches(exceptions, arguments, &inner)?;
                let is_same = |own: &Value| own.as_formula().ok() == value.as_formula().ok();
                while branches.pop_if(|(_, own)| is_same(own)).is_some() {}
                return by_cases(branches, value);
            }
            exceptions.push((demands, base));
        }
        let Some(rule) = family.rule.as_ref() else {
            if !exceptions.is_empty() {
                self.await_parameters(&key.iter().flat_map(Scalar::symbols).collect())?;
            }
            return Ok(open_member(name, key, arguments));
        };
        if key.len() != rule.pattern.len() {
            let takes = format!(
                "{} in its square brackets",
                counted(rule.pattern.len(), "item")
            );
            return Err(wrong_count(&format!("`{name}`"), &takes, key.len()));
        }
        let is_open = family.is_recurrence() && room.is_none();
        if is_open && current_room.is_some() {
            return Ok(open_member(name, key, arguments));
        }
        if is_open || !exceptions.is_empty() {
            self.await_parameters(&key.iter().flat_map(Scalar::symbols).collect())?;
        }
        let present = self.session.families.get(name);
        if is_open && !present.is_some_and(|present| Arc::ptr_eq(present, family)) {
            return Err(Error::superseded(name));
        }
        if is_open && self.is_claim {
            return Ok(open_member(name, key, arguments));
        }
        self.guard.extend(assumed.told());
        let values = key.iter().chain(arguments).map(Value::from).collect_vec();
        let general = match family.is_recurrence() {
            true => self.unfold(&rule.callable, values, inner.clone())?,
            false => self.apply_to(&rule.callable, values)?,
        };
        by_cases(self.base_branches(exceptions, arguments, &inner)?, general)
    }

    /// The condition and the value of each of these base cases.
    fn base_branches(
        &mut self,
        bases: Vec<(Vec<[Scalar; 2]>, Base<'_>)>,
        arguments: &[Scalar],
        unfolding: &Unfolding,
    ) -> Result<Vec<(Expr, Value)>> {
        let branch = |(demands, base): (Vec<_>, _)| {
            Ok((
                demanded(&demands),
                self.base_value(&base, arguments, unfolding)?,
            ))
        };
        bases.into_iter().map(branch).collect()
    }

    fn base_value(
        &mut self,
        base: &Base<'_>,
        arguments: &[Scalar],
        unfolding: &Unfolding,
    ) -> Result<Value> {
        match base {
            Base::Member(stored) => match self.open(stored)? {
                function if function.is_callable() && !arguments.is_empty() => {
                    self.apply(&function, arguments.iter().map(Value::from).collect())
                }
                value => Ok(value),
            },
            Base::Case(rule, indices) => {
                let values = indices
                    .iter()
                    .chain(&arguments[..rule.arity.min(arguments.len())]);
                let values = values.map(Value::from).collect();
                match rule.callable.recursion() {
                    Some(_) => self.unfold(&rule.callable, values, unfolding.clone()),
                    None => self.apply_to(&rule.callable, values),
                }
            }
        }
    }

    /// A call of a function that names itself.
    pub fn recursive_call(
        &mut self,
        name: &str,
        function: &Arc<Callable>,
        values: Vec<Value>,
    ) -> Result<Value> {
        let current_room = self.unfolding_of(name).map(|unfolding| unfolding.room);
        let arguments = self.scalars(&Value::list(values.clone())).ok();
        let open = arguments.filter(|arguments| !is_tested_at_numbers(function, arguments));
        if let Some(arguments) = open {
            if current_room.is_none() {
                self.await_parameters(&arguments.iter().flat_map(Scalar::symbols).collect())?;
                let present = self.session.get(name);
                if !matches!(present, Some(Value::Function(stored)) if Arc::ptr_eq(stored, function))
                {
                    return Err(Error::superseded(name));
                }
            }
            if current_room.is_some() || self.is_claim {
                return Ok(open_member(name, &[], &arguments));
            }
        }
        let unfolding = Unfolding {
            name: name.to_owned(),
            subject: Subject::Function(function.clone()),
            room: current_room.unwrap_or(limits::RECURRENCE.most),
        };
        self.unfold(function, values, unfolding)
    }

    /// Evaluates the right side, once for each set of arguments.
    fn unfold(
        &mut self,
        callable: &Arc<Callable>,
        values: Vec<Value>,
        outer: Unfolding,
    ) -> Result<Value> {
        let arguments = self.scalars(&Value::list(values.clone())).ok();
        let address = match &outer.subject {
            Subject::Family(family) => Arc::as_ptr(family) as usize,
            _ => 0,
        };
        let place =
            arguments.map(|arguments| (address ^ Arc::as_ptr(callable) as usize, arguments));
        let known = place
            .as_ref()
            .and_then(|place| self.unfolded.borrow().get(place).cloned());
        if let Some(value) = known {
            return self.open(&value);
        }
        let Some(room) = outer.room.checked_sub(1) else {
            let message = format!("`{}` does not reach a base case", outer.name);
            let most = limits::RECURRENCE.most;
            let help = format!("its steps must lead to one, and there may be {most} of them");
            return Err(Error::from(algebra::Error::undefined(message)).help(help));
        };
        let unfolding = Unfolding { room, ..outer };
        let value = self.with_new_guard(|evaluator| {
            tidied(evaluator.by_definition(callable, &values, unfolding)?)
        })?;
        self.unfolded
            .borrow_mut()
            .extend(place.map(|place| (place, value.clone())));
        self.open(&value)
    }
}

pub(super) fn demanded(demands: &[[Scalar; 2]]) -> Expr {
    let open = demands.iter().filter(|[a, b]| a != b);
    Expr::all(
        open.map(|[a, b]| Expr::equation(a.into(), b.into()))
            .collect(),
    )
}

impl Family {
    /// A family of functions of which nothing is known yet.
    fn unknown(name: &str, arity: usize) -> Self {
        let parameters = (0..arity).map(|k| Atom::fresh(&format!("x{k}"))).collect();
        let placeholder = Rule {
            pattern: Vec::new(),
            callable: Callable::plain(parameters, (&Atom::symbol(name)).into()),
            arity,
        };
        Self {
            cases: [(Vec::new(), Arc::new(placeholder))].into(),
            ..Self::default()
        }
    }
}
