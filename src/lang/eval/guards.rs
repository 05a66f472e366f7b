//! How the conditions of operands become those of a result.
//!
//! Each node is evaluated with a guard of its own, which starts empty. Opening an operand moves the
//! operand's conditions there, and so does a computation for general values. The node's value then
//! leaves with all of them. So an operation need do nothing to pass conditions on. Only one that
//! replaces or binds a symbol has to treat the guard as it treats the value.

use std::sync::Arc;

use itertools::Itertools;

use super::evaluator::Evaluator;
use crate::algebra::{Atom, NameKind, Region};
use crate::expr::{Bindings, Expr, Guard, Guarded, Head, Proviso, Reason, fewest};
use crate::lang::error::Result;
use crate::lang::value::Value;
use crate::print;
use crate::prove::{Coverage, Sweep};
use crate::syntax::Span;
use crate::univariate::Univariate;

/// A note names no more conditions than this.
const MOST_NAMED: usize = 6;

impl Evaluator<'_> {
    /// The result of `work` with the conditions that it has needed. If it finds that there is no
    /// result, that finding has these conditions too, so they pass to the guard around.
    pub fn with_new_guard<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Guarded<T>> {
        let outer = std::mem::take(&mut self.guard);
        let outcome = work(self);
        let guard = std::mem::replace(&mut self.guard, outer);
        match outcome {
            Ok(value) => Ok(Guarded::new(value, guard)),
            Err(error) => {
                self.guard
                    .extend(guard.into_iter().filter(|_| error.undefined.is_some()));
                Err(error)
            }
        }
    }

    /// A stored value as an operand.
    pub fn open(&mut self, stored: &Guarded<Value>) -> Result<Value> {
        match stored.guard().broken() {
            Some(proviso) => Err(proviso.clone().into()),
            None => Ok(stored.clone().open(&mut self.guard)),
        }
    }

    /// Runs `work` for general values of the symbols, and takes on the conditions that it needs.
    pub fn generally<T>(
        &mut self,
        reason: &Reason,
        work: impl FnOnce(&mut Self, &Region) -> T,
    ) -> T {
        let (result, clauses) = self.under_assumptions(|evaluator, region| {
            region.for_general_values(|region| work(evaluator, region))
        });
        self.guard.extend(Guard::of_clauses(clauses, reason));
        result
    }

    /// Runs `work` in the region of the assumptions, and takes on those that it uses.
    pub fn under_assumptions<T>(&mut self, work: impl FnOnce(&mut Self, &Region) -> T) -> T {
        let (result, used) = self
            .region()
            .with_relations_used(|region| work(self, region));
        let clauses = used.into_iter().map(|relation| vec![relation]).collect();
        self.guard
            .extend(Guard::of_clauses(clauses, &Reason::Assumed).told());
        result
    }

    /// What `work` gives, with the `bindings` put into its value and into its conditions.
    pub fn substituting(
        &mut self,
        bindings: &Bindings,
        work: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let (value, guard) = self.with_new_guard(work)?.into_parts();
        let value = self.substituted(&value, bindings)?;
        self.guard.extend(guard.substitute(bindings)?);
        Ok(value)
    }

    /// If the value is a function, it takes the provisos on its parameters, which are for its calls to meet.
    pub fn keeping_its_provisos(&mut self, mut value: Value) -> Value {
        if let Value::Function(callable) = &mut value {
            let is_on_parameter = |proviso: &Proviso| {
                callable
                    .parameters
                    .iter()
                    .any(|parameter| proviso.condition.mentions(parameter))
            };
            let provisos = self.guard.take(is_on_parameter);
            if !provisos.is_empty() {
                Arc::make_mut(callable).guard.extend(provisos);
            }
        }
        value
    }

    /// Takes on what an operand needs of its other symbols to have a value at any `variable`.
    pub fn require_domain(&mut self, operand: &Value, variable: &Atom) {
        self.require_gaps_kept(operand, |node| !node.mentions(variable));
        for formula in whole_formulas(operand).filter(|_| self.is_claim) {
            for condition in formula.pole_conditions(variable) {
                self.guard.require(condition, &Reason::Pole);
            }
        }
    }

    /// Takes on what the chosen roots, logarithms and arcs of an operand need. They may cancel in the result.
    pub fn require_gaps_kept(&mut self, operand: &Value, is_chosen: impl Fn(&Expr) -> bool) {
        for formula in whole_formulas(operand) {
            for condition in formula.gap_conditions(&is_chosen) {
                self.guard.require(condition, &Reason::Gap);
            }
        }
    }

    /// The derivative of `operand` that `work` gives, with the conditions for its formula to be right.
    pub fn regular_derivative(
        &mut self,
        operand: &Value,
        variable: &Atom,
        work: impl FnOnce(&mut Self, &Region) -> Result<Value>,
    ) -> Result<Value> {
        self.refuse_hidden(operand, variable)?;
        self.require_unfixed(variable)?;
        let (derivative, mut guard) = self
            .with_new_guard(|evaluator| evaluator.generally(&Reason::GeneralValues, work))?
            .into_parts();
        // These say where a corner is taken to be one.
        let corners = guard.take(|proviso| {
            proviso.reason == Reason::GeneralValues && proviso.condition.mentions(variable)
        });
        self.guard.extend(guard);
        self.require_gaps_kept(operand, |node| !node.mentions(variable));
        let corners = corners.into_iter().map(|proviso| proviso.condition);
        let products = whole_formulas(operand).flat_map(|own| own.off_zeros_of_products(variable));
        let roots = whole_formulas(&derivative).flat_map(|own| own.off_singular_slopes(variable));
        for condition in corners.chain(products).chain(roots) {
            self.guard.require(condition, &Reason::Singular);
        }
        Ok(derivative)
    }

    /// Replaces the provisos on a bound variable by what they need of the other symbols.
    pub fn discharge(&mut self, sweep: &Sweep<'_>) -> std::result::Result<(), Proviso> {
        let mut guard = self.guard.clone();
        // Each term counts in a claim about a sum, and so does the form that special values give it.
        if self.is_claim && sweep.coverage == Coverage::Whole {
            let is_on_index = |proviso: &Proviso| {
                proviso.reason == Reason::Form && proviso.condition.mentions(sweep.variable)
            };
            for proviso in guard.take(is_on_index) {
                guard.require(proviso.condition, &Reason::GeneralValues);
            }
        }
        self.guard = sweep.discharge(guard, self.assumptions)?;
        Ok(())
    }

    /// For a search along `variable`, whose result no longer has that symbol. The provisos on it then
    /// say which values were searched, and no assumption about the user's symbol can meet them.
    pub fn search_along(&mut self, variable: &Atom) -> Result<()> {
        self.findings.varied.insert(variable.clone());
        self.guard
            .take(|proviso| proviso.is_tacit() && proviso.condition.mentions(variable));
        if self.guard.mentions(variable) {
            let bound = variable.of_kind(NameKind::Bound);
            self.guard = self
                .guard
                .substitute(&Bindings::from([(variable.clone(), (&bound).into())]))?;
        }
        Ok(())
    }

    /// The conditions that a [search along](Self::search_along) `variable` must keep to. It reads a
    /// formula for whole values between them too.
    pub fn range_of(&self, variable: &Atom) -> Result<Vec<Expr>> {
        let searched = variable.of_kind(NameKind::Bound);
        let restricts = |proviso: &&Proviso| {
            proviso.condition.mentions(&searched)
                && !proviso.condition.traits().floor
                && proviso.reason != Reason::ListLength
        };
        let provisos = self.guard.provisos().iter().filter(restricts);
        let named = |proviso: &Proviso| proviso.condition.at(&searched, &variable.into());
        Ok(provisos.map(named).try_collect()?)
    }

    /// The function on its [range](Self::range_of) alone; `None` if that is everything.
    pub fn restricted(&self, function: &Univariate) -> Result<Option<Univariate>> {
        let range = self.range_of(&function.variable())?;
        Ok(match function {
            Univariate::Formula(formula, variable) if !range.is_empty() => {
                let branch = vec![Expr::all(range), formula.clone()];
                Some(Univariate::Formula(
                    Expr::raw(Head::Piecewise, branch),
                    variable.clone(),
                ))
            }
            _ => None,
        })
    }

    /// Whether values that a search has found meet its provisos. What that asks of the other symbols
    /// becomes a condition of the result.
    pub fn admits(&mut self, found: &[(&Atom, Expr)]) -> bool {
        let bound =
            |(variable, value): &(&Atom, Expr)| (variable.of_kind(NameKind::Bound), value.clone());
        // To ask where a jump is zero is to ask for the very values at which it is not listed.
        self.guard
            .take(|proviso| proviso.restricts_search() && proviso.reason == Reason::ListLength);
        let searched = self.guard.clone().take(Proviso::restricts_search);
        let there = searched.substitute(&found.iter().map(bound).collect());
        there.map(|there| self.guard.extend(there)).is_ok()
    }

    /// The variable of a formula that an assumption on that one symbol has made constant.
    pub fn vanished_variable(&self, value: &Value) -> Option<Atom> {
        value
            .as_formula()
            .ok()
            .filter(|formula| formula.is_constant())?;
        let assumed = self
            .guard
            .clone()
            .take(|proviso| proviso.reason == Reason::Assumed && !proviso.restricts_search());
        assumed.symbols().into_iter().exactly_one().ok()
    }

    /// Refuses to vary a symbol whose assumed value has been put into the operand.
    pub fn require_unfixed(&self, variable: &Atom) -> Result<()> {
        let fixes = |proviso: &&Proviso| {
            proviso.reason == Reason::Assumed
                && proviso.condition.as_equation().is_some()
                && proviso.condition.mentions(variable)
        };
        self.guard
            .provisos()
            .iter()
            .find(fixes)
            .map_or(Ok(()), |proviso| Err(proviso.clone().into()))
    }

    /// Refuses a result whose conditions the assumptions exclude.
    pub fn require_possible(&self) -> Result<()> {
        let is_excluded =
            |proviso: &&Proviso| matches!(proviso.condition.truth(self.region()), Ok(false));
        match self.guard.provisos().iter().find(is_excluded) {
            Some(proviso) => Err(proviso.clone().into()),
            None => Ok(()),
        }
    }

    /// Says for which values a result that is shown or stored is valid.
    pub fn note_conditions(&mut self, span: Span) -> Result<()> {
        self.guard.take(Proviso::is_only_for_claims);
        self.require_possible()?;
        let is_untold = |proviso: &Proviso| !proviso.is_told && !proviso.is_tacit();
        let mut untold = self.guard.clone().take(is_untold);
        let mut lacking = |test: fn(&Proviso) -> bool| {
            let conditions = untold
                .take(test)
                .into_iter()
                .map(|proviso| proviso.condition);
            fewest(self.assumptions.lacking(conditions))
        };
        let searched = lacking(Proviso::restricts_search);
        let mut ranges = lacking(|proviso| proviso.reason == Reason::SumRange);
        let mut general = lacking(|_| true);
        general.retain(|condition| !ranges.contains(condition));
        ranges.retain(|condition| condition.as_whole().is_none());

        if !searched.is_empty() {
            let message = format!(
                "a formula here is valid only for {}, so no other values are looked at",
                named(&searched)
            );
            self.advise(
                span,
                message,
                "type the formula itself to look at all values",
            );
        }
        if !ranges.is_empty() {
            let condition = named(&ranges);
            let message =
                format!("the closed form of the sum is valid for whole bounds with {condition}");
            self.advise(span, message, format!("`assume {condition}` says so"));
        }
        if !general.is_empty() {
            let message = format!("this answer is valid for {}", named(&general));
            self.advise(
                span,
                message,
                "for other values, put them in first or `assume` them",
            );
        }
        Ok(())
    }
}

/// The formulas and equations in a value that have no value unless all their parts have one.
fn whole_formulas(value: &Value) -> impl Iterator<Item = &Expr> {
    let is_whole = |expr: &&Expr| !expr.is_condition() || expr.as_equation().is_some();
    let formulas = value.formulas().into_iter();
    formulas.filter(|expr| !expr.is_constant()).filter(is_whole)
}

fn named(conditions: &[Expr]) -> String {
    match conditions.split_at_checked(MOST_NAMED) {
        Some((first, rest @ [_, ..])) => {
            format!("{}, and {} more", print::conditions(first), rest.len())
        }
        _ => print::conditions(conditions),
    }
}
