//! Running a statement again, with special numbers put in for its symbols before anything is worked out.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::evaluator::Evaluator;
use crate::algebra::{Atom, Substitution};
use crate::effort;
use crate::expr::{Bindings, Expr, Guarded};
use crate::lang::error::{Error, ErrorKind, Result};
use crate::lang::value::Value;
use crate::limits;
use crate::print;
use crate::prove::{Assumptions, Gate, placed_bindings};
use crate::syntax::{Kind, Node, Span};

/// What the parts of a statement gave in the audit's earlier runs. `P[k]''` need not be worked out
/// again while k has the same number, nor `moments(S)` at all.
#[derive(Clone, Default)]
pub struct Replays(Arc<Mutex<Vec<Replay>>>);

struct Replay {
    /// The address and the span of the node. Nodes that are made from LaTeX may share a span.
    place: (usize, Span),
    /// The symbols whose numbers were looked for.
    consulted: BTreeSet<Atom>,
    numbers: Bindings,
    value: Guarded<Value>,
}

impl Replay {
    /// Whether other numbers give the same value. One for `u[1]` also reaches `u[i]` in a sum.
    fn fits(&self, numbers: &Bindings) -> bool {
        let is_consulted = |(symbol, _): &(&Atom, &Expr)| {
            let mut consulted = self.consulted.iter();
            consulted.any(|own| own == *symbol || own.is_in_family_of(symbol))
        };
        self.numbers
            .iter()
            .filter(is_consulted)
            .eq(numbers.iter().filter(is_consulted))
    }
}

impl Replays {
    fn all(&self) -> MutexGuard<'_, Vec<Replay>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Evaluator<'_> {
    /// The value of a node before it gets the audit's numbers, from an earlier run if one fits.
    pub(super) fn dispatch_or_recall(&mut self, node: &Node) -> Result<Value> {
        let is_costly = matches!(
            node.kind,
            Kind::Call(..) | Kind::Index(..) | Kind::Primes(..)
        );
        let is_recalled = is_costly && !self.numbers.is_empty() && self.locals.is_empty();
        let Some(replays) = self.replays.clone().filter(|_| is_recalled) else {
            return self.dispatch(node);
        };
        let place = (std::ptr::from_ref(node).addr(), node.span);
        let fits = |replay: &&Replay| replay.place == place && replay.fits(&self.numbers);
        let known = |replay: &Replay| (replay.consulted.clone(), replay.value.clone());
        let earlier = replays.all().iter().find(fits).map(known);
        if let Some((mut consulted, value)) = earlier {
            self.findings.consulted.append(&mut consulted);
            return Ok(value.open(&mut self.guard));
        }
        let mut outer = std::mem::take(&mut self.findings.consulted);
        let outcome = self.dispatch(node);
        let consulted = self.findings.consulted.clone();
        self.findings.consulted.append(&mut outer);
        let value = outcome?;
        replays.all().push(Replay {
            place,
            consulted,
            numbers: self.numbers.clone(),
            value: Guarded::new(value.clone(), self.guard.clone()),
        });
        Ok(value)
    }

    /// The value of a name, a member or a call, with the audit's numbers for its symbols.
    pub(super) fn with_numbers(&mut self, node: &Node, value: Value) -> Result<Value> {
        let brings_symbols = matches!(node.kind, Kind::Name(_) | Kind::Index(..) | Kind::Call(..));
        // A function keeps its definition, and its values get the numbers.
        if self.numbers.is_empty() || !brings_symbols || matches!(value, Value::Function(_)) {
            return Ok(value);
        }
        self.findings.consulted.extend(value.symbols());
        self.findings.consulted.extend(self.guard.symbols());
        self.guard = self.guard.substitute(&self.numbers)?;
        self.substituted(&value, &self.numbers.clone())
    }

    /// The symbols of the text just evaluated that may be given numbers: those that it writes or
    /// that its names bring, unless something has taken them for its variable.
    pub(super) fn parameters_of(&self, node: &Node) -> BTreeSet<Atom> {
        let mut symbols = self.findings.symbols.clone();
        for stored in node
            .names()
            .into_iter()
            .filter_map(|name| self.environment.stored(name))
        {
            symbols.extend(stored.ignoring_guard().symbols());
        }
        let varied = &self.findings.varied;
        let is_tied = |symbol: &Atom, variable: &Atom| {
            symbol.mentions(variable)
                || variable.mentions(symbol)
                || symbol.is_in_family_of(variable)
        };
        symbols.retain(|symbol| {
            symbol.name().is_some_and(|name| name.as_user().is_some())
                && !self.is_member_of_recurrence(symbol)
                && !varied
                    .iter()
                    .chain([&Atom::x()])
                    .any(|variable| is_tied(symbol, variable))
        });
        symbols
    }

    /// A scope in which to evaluate the same text again. Its notes are not passed on.
    pub(super) fn again<'b>(
        &'b self,
        assumptions: &'b Assumptions,
        numbers: &Substitution,
        replays: &Replays,
    ) -> Evaluator<'b> {
        let mut again = self.nested(self.environment, self.source, assumptions);
        again.numbers = placed_bindings(numbers);
        again.unfolded = Default::default();
        again.replays = Some(replays.clone());
        again
    }

    /// What is done with the value of a whole statement before it is shown or stored.
    pub fn conclude(&mut self, node: &Node, value: &Value) -> Result<()> {
        self.audit(node, value)?;
        self.note_conditions(node.span)
    }

    /// Refuses the `value` of `node` if it has a closed form that special numbers contradict.
    pub fn audit(&self, node: &Node, value: &Value) -> Result<()> {
        if !self.is_audited || !self.findings.has_calculus || value.is_pending() {
            return Ok(());
        }
        let audit = || effort::roughly(|| self.contradiction(node, value));
        let Ok(Some(values)) = effort::within(limits::AUDIT_STEPS, audit) else {
            return Ok(());
        };
        let message = format!(
            "the closed form that was found is withheld: it is wrong at {}",
            print::assignments(&values)
        );
        Err(Error::new(message)
            .of_kind(ErrorKind::Unsupported)
            .help("put the values in first")
            .at(node.span))
    }

    /// Values that meet the assumptions, and give another result before the work than after it.
    fn contradiction(&self, node: &Node, value: &Value) -> Option<Substitution> {
        let parameters = Some(self.parameters_of(node)).filter(|symbols| !symbols.is_empty())?;
        let general = Guarded::new(value.clone(), self.guard.clone());
        let mut symbols = value.symbols();
        symbols.retain(|symbol| !self.is_member_of_recurrence(symbol));
        symbols.extend(parameters.iter().cloned());
        let replays = Replays::default();
        self.assumptions.special_values(symbols).find(|values| {
            let differ = || {
                let bindings = placed_bindings(values);
                let after = numbers_in(&general, &bindings)?;
                let mut numbers = values.clone();
                numbers.retain(|symbol, _| parameters.contains(symbol));
                let before = numbers_in(
                    &self
                        .again(self.assumptions, &numbers, &replays)
                        .guarded(node)
                        .ok()?,
                    &bindings,
                )?;
                let differs =
                    |(a, b): (&Expr, &Expr)| (a - b).sign().is_ok_and(|sign| sign.is_ne());
                Some(before.len() == after.len() && before.iter().zip(&after).any(differs))
            };
            let gate = Gate {
                definitions: self,
                ..Gate::default()
            };
            differ() == Some(true) && gate.admits(values, self.assumptions)
        })
    }
}

/// The numbers in a value at these bindings; `None` unless it is valid there and has only numbers.
fn numbers_in(value: &Guarded<Value>, bindings: &Bindings) -> Option<Vec<Expr>> {
    fn collect(value: &Value, bindings: &Bindings, numbers: &mut Vec<Expr>) -> Option<()> {
        if let Some(items) = value.rows() {
            return items
                .iter()
                .try_for_each(|item| collect(item, bindings, numbers));
        }
        let number = value.as_formula().ok()?.substitute(bindings).ok()?;
        number.is_constant().then(|| numbers.push(number))
    }
    value
        .guard()
        .substitute(bindings)
        .ok()
        .filter(|left| left.is_empty())?;
    let mut numbers = Vec::new();
    collect(value.ignoring_guard(), bindings, &mut numbers).map(|()| numbers)
}
