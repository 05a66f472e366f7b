//! What `assume` has stated.

use std::borrow::Cow;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::premises::Premises;
use super::universal::{Universal, bearing_on};
use super::values::bindings;
use super::{Claim, Definitions, search};
use crate::algebra::{
    Atom, Error, Law, Pattern, Region, Result, Scalar, Signs, Substitution, UniPoly,
};
use crate::effort;
use crate::expr::convert::to_piecewise::{ToPiecewise, Truth};
use crate::expr::{Bindings, Expr, Guard, Guarded, Reason};

/// Steps for showing that the assumptions imply one condition.
const IMPLICATION_BUDGET: u64 = 200_000;

#[derive(Clone, Default)]
pub struct Assumptions {
    /// What the plain relations among the conditions say. It may be larger than they allow.
    pub region: Region,
    /// The same without the curves in one symbol, which the prover cuts at their roots.
    pub base: Region,
    conditions: Vec<Expr>,
    /// Formulas that take only whole values.
    whole: Vec<Expr>,
    universals: Vec<Universal>,
    /// What the universals say of the members in one claim.
    instances: Vec<Expr>,
    /// The provisos of the values in some conditions, with the symbols of those conditions. A claim
    /// that uses them inherits the provisos.
    guards: Vec<(BTreeSet<Atom>, Guard)>,
    /// The provisos on the indices of a `for all`, which a claim inherits at its own members.
    index_guards: Vec<(Pattern, Guard)>,
}

fn impossible() -> Error {
    Error::invalid("this assumption is false, or contradicts the earlier ones")
}

fn parts(condition: &Expr) -> impl Iterator<Item = Expr> + use<> {
    let parts = Claim::Condition(condition.clone()).parts().into_iter();
    parts.filter_map(|part| match part {
        Claim::Condition(part) => Some(part),
        _ => None,
    })
}

fn as_law(universal: &Universal) -> Option<Law> {
    let (value, signs) = universal.condition.as_relation().ok()??;
    Some(Law {
        pattern: universal.pattern.clone(),
        value,
        signs,
    })
}

impl Assumptions {
    /// Those without `for all`.
    pub fn conditions(&self) -> &[Expr] {
        &self.conditions
    }

    pub fn universals(&self) -> &[Universal] {
        &self.universals
    }

    pub fn count(&self) -> usize {
        self.conditions.len() + self.universals.len()
    }

    /// Refuses a condition that cannot hold, since anything would follow from it.
    pub fn with(&self, condition: &Expr) -> Result<Self> {
        self.with_all(&[], condition)
    }

    /// The same for a condition that holds for all values of `indices`.
    pub fn with_all(&self, indices: &[Atom], condition: &Expr) -> Result<Self> {
        let mut extended = self.clone();
        for part in parts(condition) {
            let running = indices.iter().filter(|index| part.mentions(index));
            let running = running.cloned().collect_vec();
            if !running.is_empty() {
                extended.add_universal(Universal::new(running, part)?)?;
            } else if !extended.conditions.contains(&part) {
                extended.refuse_if_false(&part)?;
                extended.narrow(&part)?;
                extended.conditions.push(part);
            }
        }
        Ok(extended)
    }

    /// [`at`](Self::at), for values that are known to meet the conditions.
    pub(super) fn at_admitted(&self, values: &Substitution) -> Result<Self> {
        let mut there = self.clone();
        for (symbol, value) in values {
            let equation = Expr::equation(symbol.into(), value.into());
            there.narrow(&equation)?;
            there.conditions.push(equation);
        }
        Ok(there)
    }

    fn refuse_if_false(&self, condition: &Expr) -> Result<()> {
        match search::proves(&condition.negated(), self)? {
            true => Err(impossible()),
            false => Ok(()),
        }
    }

    /// Whether the condition is met wherever the assumptions are. It is true only with proof.
    pub fn implies(&self, condition: &Expr) -> bool {
        // That `b == sin(a)/a` has a value says nothing against a = 0, if it stands for an integral.
        let mut provisos = self.guards.iter().flat_map(|(_, guard)| guard.provisos());
        let inherited = provisos.find(|proviso| proviso.condition == *condition);
        if inherited.is_some_and(|proviso| proviso.reason == Reason::Assumed) {
            return false;
        }
        let is_inherited = inherited.is_some();
        let prove = || match condition.truth(&self.region) {
            Ok(truth) => truth,
            Err(_) => !is_inherited && search::proves(condition, self).unwrap_or(false),
        };
        effort::within(IMPLICATION_BUDGET, prove) == Ok(true)
    }

    /// Those of the conditions that the assumptions do not imply.
    pub fn lacking(&self, conditions: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
        let conditions = conditions.into_iter().unique();
        conditions
            .filter(|condition| !self.implies(condition))
            .collect()
    }

    /// The assumptions with the conditions of a guard among them.
    pub fn with_met(&self, guard: &Guard) -> Result<Cow<'_, Self>> {
        let mut extended = Cow::Borrowed(self);
        for proviso in guard
            .provisos()
            .iter()
            .filter(|proviso| !proviso.restricts_search())
        {
            let excluded = |_| match &proviso.reason {
                Reason::Superseded(name) => Error::invalid(
                    "an assumption is about an earlier {}, which only `reset` forgets",
                )
                .with([&(&Atom::symbol(name)).into()]),
                _ => Error::invalid(
                    "the assumptions exclude the values for which a formula in this claim is valid",
                ),
            };
            extended = Cow::Owned(extended.with(&proviso.condition).map_err(excluded)?);
        }
        Ok(extended)
    }

    /// The same assumptions, among which these `conditions` are about values with this guard.
    /// The conditions hold for all `indices`, and were added to the `earlier` assumptions.
    pub fn resting_on(
        mut self,
        earlier: &Self,
        indices: &[Atom],
        conditions: &[Expr],
        mut guard: Guard,
    ) -> Self {
        // That `t > 1` implies `t >= 0` counts for nothing, if it stands for `abs(t) > 1` only there.
        guard.take(|proviso| {
            let is_met = || proviso.restricts_search() || earlier.implies(&proviso.condition);
            proviso.reason == Reason::Assumed && is_met()
        });
        let on_indices = guard.take(|proviso| !indices.is_empty() && proviso.restricts_search());
        if !on_indices.is_empty() {
            let symbols = conditions.iter().flat_map(Expr::symbols).collect();
            self.index_guards
                .push((Pattern::new(indices.to_vec(), symbols), on_indices));
        }
        if !guard.is_empty() {
            let symbols = conditions.iter().flat_map(Expr::symbols_at_any_depth);
            self.guards
                .push((symbols.chain(guard.symbols()).collect(), guard));
        }
        self
    }

    /// Voids the conditions on those members of a recurrence that are no longer the same.
    pub fn supersede(&mut self, name: &str, is_stale: impl Fn(&Atom) -> bool) {
        let groups = self.conditions.iter().map(Expr::symbols);
        for mut symbols in groups.filter(|symbols| symbols.iter().any(&is_stale)) {
            symbols.retain(&is_stale);
            let mut void = Guard::default();
            void.require(false.into(), &Reason::Superseded(name.into()));
            self.guards.push((symbols, void));
        }
    }

    /// The provisos of the assumptions that bear on a claim.
    pub(super) fn guard_about(
        &self,
        claim: &Guarded<Claim>,
        definitions: &dyn Definitions,
    ) -> Guard {
        let mut inherited = Guard::default();
        for (pattern, guard) in &self.index_guards {
            let places = pattern.places(&claim.ignoring_guard().outline().symbols());
            for (place, proviso) in places.iter().cartesian_product(guard.provisos()) {
                let there = proviso
                    .on_user_symbols()
                    .and_then(|condition| condition.substitute(&bindings(place)));
                // At a number the assumption itself says whether it applies.
                for condition in there
                    .into_iter()
                    .filter(|condition| !condition.is_constant())
                {
                    inherited.require(condition, &proviso.reason);
                }
            }
        }
        if self.guards.is_empty() {
            return inherited;
        }
        let outline = claim.ignoring_guard().outline();
        let mut symbols = outline.symbols_at_any_depth();
        symbols.extend(claim.guard().symbols());
        let guarded = self.guards.iter().flat_map(|(about, _)| about);
        symbols.extend(
            guarded
                .filter(|symbol| definitions.hides(&outline, symbol))
                .cloned(),
        );
        self.about(&mut symbols);
        let universals = bearing_on(&self.universals, &symbols);
        for all in universals {
            symbols.extend(all.pattern.members.iter().cloned().chain(all.parameters()));
        }
        let bearing = self
            .guards
            .iter()
            .filter(|(about, _)| !about.is_disjoint(&symbols));
        inherited.extend(bearing.flat_map(|(_, guard)| guard.clone()));
        inherited
    }

    /// What each `for all` needs of the indices at which it bears on a claim: that its formula has
    /// a value there, and that they are whole if it picks some of the members.
    pub(super) fn index_conditions(&self, claim: &Claim) -> Guard {
        let mut guard = Guard::default();
        if self.universals.is_empty() {
            return guard;
        }
        let outline = claim.outline();
        let mut symbols = outline.symbols();
        self.about(&mut symbols);
        let needs = self
            .universals
            .iter()
            .flat_map(|all| all.needs_at(&symbols));
        let own = outline.domain_conditions(&self.region);
        for condition in needs.filter(|need| !need.is_constant() && !own.contains(need)) {
            guard.require(condition, &Reason::Existence);
        }
        guard
    }

    fn add_universal(&mut self, universal: Universal) -> Result<()> {
        if self.universals.contains(&universal) {
            return Ok(());
        }
        let own = universal.condition.clone();
        self.region.laws.extend(as_law(&universal));
        self.base.laws.extend(as_law(&universal));
        self.universals.push(universal);
        // Where no values meet the instances, not even an identity has a domain.
        let anywhere = Expr::any(vec![own.clone(), own.negated()]);
        search::proves(&anywhere, self).map_err(|_| impossible())?;
        Ok(())
    }

    /// Takes the condition into the regions, as far as they can hold it.
    fn narrow(&mut self, condition: &Expr) -> Result<()> {
        let whole = condition.as_whole().and_then(|whole| whole.formula().ok());
        if let Some(symbol) = whole.and_then(|whole| whole.whole_symbol()) {
            for region in [&mut self.region, &mut self.base] {
                *region = region.with_whole([symbol.clone()]).ok_or_else(impossible)?;
            }
        }
        if let Some((gap, signs)) = condition.as_relation()? {
            self.restrict(&gap, signs).ok_or_else(impossible)?;
        }
        Ok(())
    }

    /// What the universals say of the members among `symbols`, and of those in the conditions.
    pub fn instances_at(&self, symbols: &BTreeSet<Atom>) -> Vec<Expr> {
        let mut met = symbols.clone();
        met.extend(self.conditions.iter().flat_map(Expr::symbols));
        // With `i == 2`, `x[i]` is `x[2]`.
        let mut indices = self.region.solved().clone();
        indices.retain(|symbol, _| symbol.as_member().is_none());
        let placed = |symbol: Atom| match symbol.substitute(&indices) {
            Ok(Some(member)) if symbol.as_member().is_some() => member.as_atom().cloned(),
            _ => Some(symbol),
        };
        let met: BTreeSet<_> = met.into_iter().filter_map(placed).collect();
        let laws = self.universals.iter().filter_map(as_law).collect_vec();
        let orders = self.region.distant_orders(&laws, &met).into_iter();
        let mut instances = orders
            .map(|(gap, signs)| Expr::relation((&gap).into(), signs, 0.into()))
            .collect_vec();
        instances.extend(Pattern::instantiate(
            &self.universals,
            met,
            |all| &all.pattern,
            Universal::instances,
            Expr::symbols,
        ));
        instances.into_iter().unique().collect()
    }

    /// The symbols in the indices of a chained family, if some of them differ by more than a number.
    pub fn unrelated_indices(&self, claim: &Expr) -> BTreeSet<Atom> {
        if self.universals.is_empty() {
            return BTreeSet::new();
        }
        let mut symbols = claim.symbols();
        self.about(&mut symbols);
        symbols.retain(|symbol| self.universals.iter().any(|all| all.chains(symbol)));
        let indices = symbols.iter().filter_map(Atom::as_member).flat_map(|m| m.1);
        let moving = |index: &Scalar| index - Scalar::from(index.constant_term());
        if indices.clone().map(moving).all_equal() {
            return BTreeSet::new();
        }
        indices.flat_map(Scalar::symbols).collect()
    }

    /// With the instances that bear on a claim about `symbols` in place of the regions' laws.
    pub fn around(&self, symbols: impl FnOnce() -> BTreeSet<Atom>) -> Result<Cow<'_, Self>> {
        if self.universals.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let mut local = Self {
            region: self.region.without_laws(),
            base: self.base.without_laws(),
            ..self.clone()
        };
        for instance in self.instances_at(&symbols()) {
            if !local.instances.contains(&instance) {
                local.narrow(&instance).map_err(|_| {
                    Error::invalid("the assumptions contradict each other at these indices")
                })?;
                local.instances.push(instance);
            }
        }
        Ok(Cow::Owned(local))
    }

    /// `None` if nothing is left of the regions.
    fn restrict(&mut self, gap: &Scalar, signs: Signs) -> Option<()> {
        if !is_curve_in_one_symbol(gap) {
            self.base = self.base.with(gap, signs)?;
            self.region = self.region.with(gap, signs)?;
        } else if signs == Signs::ZERO {
            self.region = self.region.with_equation(gap)?;
        }
        Some(())
    }

    /// Also that these formulas are whole: they are so in a counterexample, and a proof may use it.
    pub fn with_whole(&self, formulas: &[Expr]) -> Self {
        let symbols = formulas
            .iter()
            .filter_map(|formula| formula.formula().ok()?.whole_symbol())
            .collect_vec();
        // Nothing may follow from a contradiction, so an empty region is not taken.
        let tightened = |region: &Region| {
            region
                .with_whole(symbols.iter().cloned())
                .unwrap_or_else(|| region.clone())
        };
        Self {
            region: tightened(&self.region),
            base: tightened(&self.base),
            whole: [&self.whole, formulas].concat(),
            ..self.clone()
        }
    }

    pub fn speak_of(&self, symbol: &Atom) -> bool {
        let mut premises = self.conditions.iter().chain(&self.whole);
        premises.any(|premise| premise.mentions(symbol))
            || self.universals.iter().any(|all| all.speaks_of(symbol))
    }

    /// Without the conditions on these symbols; `None` if there are none.
    pub fn without(&self, symbols: &[Atom]) -> Option<Result<Self>> {
        let is_kept = |condition: &&Expr| !symbols.iter().any(|symbol| condition.mentions(symbol));
        let rebuilt = || {
            let whole = self.whole.iter().filter(is_kept).cloned().collect_vec();
            let mut rest = Self::default().with_whole(&whole);
            for condition in self.conditions.iter().filter(is_kept) {
                rest = rest.with(condition)?;
            }
            for universal in &self.universals {
                if !symbols.iter().any(|symbol| universal.speaks_of(symbol)) {
                    rest.add_universal(universal.clone())?;
                }
            }
            Ok(rest)
        };
        let has_any = symbols.iter().any(|symbol| self.speak_of(symbol));
        has_any.then(rebuilt)
    }

    /// With new names for some symbols; `None` if they speak of none of them.
    pub fn renamed(&self, names: &Bindings) -> Option<Result<Self>> {
        let rebuilt = || {
            let mut renamed = Self::default();
            for condition in &self.conditions {
                renamed = renamed.with(&condition.substitute(names)?)?;
            }
            // A family with a renamed member is no longer known throughout.
            for universal in &self.universals {
                if !names.keys().any(|symbol| universal.covers(symbol)) {
                    let indices = &universal.pattern.indices;
                    let mut free = names.clone();
                    free.retain(|symbol, _| !indices.contains(symbol));
                    renamed = renamed.with_all(indices, &universal.condition.substitute(&free)?)?;
                }
            }
            Ok(renamed)
        };
        let has_any = names.keys().any(|symbol| self.speak_of(symbol));
        has_any.then(rebuilt)
    }

    /// The same over one case of the base, which a counterexample must then lie in.
    pub fn narrowed(&self, case: &Region) -> Self {
        let mut conditions = self.conditions.clone();
        for (value, signs) in case.curved_constraints() {
            conditions.push(Expr::relation(value.into(), *signs, 0.into()));
        }
        Self {
            region: case.clone(),
            base: case.clone(),
            conditions,
            ..self.clone()
        }
    }

    /// What is assumed about `symbols`, directly or through others, which are added to them.
    pub fn about(&self, symbols: &mut BTreeSet<Atom>) -> Premises {
        let stated = self.conditions.iter().chain(&self.instances);
        Premises::about(symbols, stated.chain(&self.whole), &self.universals)
    }

    /// The conditions about `variable` alone.
    pub fn only_about(&self, variable: &Atom) -> Vec<Expr> {
        let is_own = |condition: &&Expr| condition.symbols().into_iter().eq([variable.clone()]);
        self.conditions.iter().filter(is_own).cloned().collect()
    }

    /// Where on the line the conditions about `variable` alone are met.
    pub fn on_line(&self, variable: &Atom) -> Result<Truth> {
        ToPiecewise::strict(variable, &Region::default())
            .truth(&Expr::all(self.only_about(variable)))
    }
}

/// Such a condition is left to the case analysis, which cuts the line at its roots.
fn is_curve_in_one_symbol(gap: &Scalar) -> bool {
    let only = gap
        .atoms()
        .filter(|atom| !atom.is_constant())
        .dedup()
        .exactly_one()
        .ok();
    only.is_some_and(|atom| {
        atom.is_symbol() && UniPoly::of(gap, atom).is_none_or(|poly| poly.degree() > 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::Outcome;

    fn verdict(left: Expr, signs: Signs, right: Expr, whole: &Expr) -> Outcome {
        let assumptions = Assumptions::default().with_whole(std::slice::from_ref(whole));
        Claim::Condition(Expr::relation(left, signs, right))
            .decide(&assumptions)
            .unwrap()
    }

    #[test]
    fn whole_formulas_are_whole_in_proofs_and_counterexamples() {
        let n = Expr::from(&Atom::symbol("n"));
        let twice = &n + &n;
        assert!(matches!(
            verdict(&n * &n, Signs::NON_NEGATIVE, n.clone(), &n),
            Outcome::Proved(_)
        ));
        assert!(matches!(
            verdict(twice.clone(), Signs::NON_ZERO, 1.into(), &n),
            Outcome::Proved(_)
        ));
        assert!(matches!(
            verdict(&twice + &n, Signs::NON_ZERO, 1.into(), &twice),
            Outcome::Undecided(_)
        ));
        let Outcome::Fails(failure) = verdict(&n * &n, Signs::POSITIVE, n.clone(), &n) else {
            panic!("it is false at 0")
        };
        assert!(failure.values.values().all(Scalar::is_whole_number));
    }
}
