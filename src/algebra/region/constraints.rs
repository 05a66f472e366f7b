//! A region: the constraints and solved equations that say what is known about the symbols.

use std::collections::BTreeSet;

use super::assumed::Lookups;
use super::inequalities::{self, Inequality};
use super::sign_rules::is_linear;
use super::zero::General;
use crate::algebra::{Atom, Error, Law, Poly, Result, Scalar, Signs, Substitution, UniPoly};
use crate::effort::{self, Stop};

/// A set of values of the symbols. Equations are used up by solving them, so linear constraints
/// leave a set with an interior, on which only the zero polynomial vanishes.
#[derive(Debug, Clone, Default)]
pub struct Region {
    /// Each value has the leading coefficient 1.
    pub constraints: Vec<(Scalar, Signs)>,
    pub(super) inequalities: Vec<Inequality>,
    pub(super) solved: Substitution,
    /// Symbols that take only whole values.
    pub whole: BTreeSet<Atom>,
    /// What holds for all members of families.
    pub laws: Vec<Law>,
    /// Whether a zero on a bounded span may be a number without a closed form.
    pub allows_enclosures: bool,
    /// `Some` if the region is for general values of the symbols.
    pub(super) general: Option<General>,
    /// `Some` while the relations that some work uses are noted.
    pub(super) lookups: Option<Lookups>,
}

/// The same relation, for a multiple of the value with the leading coefficient 1.
pub(super) fn normalized(value: &Scalar, signs: Signs) -> (Scalar, Signs) {
    let leading = value.numerator().leading();
    (
        value / Scalar::from(leading.clone()),
        signs * leading.sign().into(),
    )
}

/// A value that may well be defined must not pass for undefined: its case would be dropped.
fn if_defined(value: Result<Scalar>) -> Option<Scalar> {
    Error::if_defined(value).unwrap_or_else(|_| effort::stop(Stop::Unsettled))
}

impl Region {
    /// The value with solved symbols replaced and whole ones used; `None` if that makes it undefined.
    pub fn resolve(&self, value: &Scalar) -> Option<Scalar> {
        let replaced = self.with_solutions(value)?;
        let resolved = if_defined(self.by_whole_numbers(&replaced))?;
        if self.lookups.is_some() && resolved != *value {
            self.note_rewriting(value);
            if resolved != replaced {
                self.note_rewriting(&replaced);
            }
        }
        Some(resolved)
    }

    fn with_solutions(&self, value: &Scalar) -> Option<Scalar> {
        if self.solved.is_empty() {
            return Some(value.clone());
        }
        let resolved = if_defined(value.substitute(&self.solved))?;
        // Replacing an index can give a member of the family that is solved for too.
        let is_solved = |symbol: &Atom| self.solved.contains_key(symbol);
        if resolved.symbols().iter().any(is_solved) {
            if_defined(resolved.substitute(&self.solved))
        } else {
            Some(resolved)
        }
    }

    /// The formula with the solved symbols replaced that have nothing to do with `variable`.
    pub fn resolve_beside(&self, formula: &Scalar, variable: &Atom) -> Result<Scalar> {
        let apart = self
            .solved
            .iter()
            .filter(|(symbol, value)| *symbol != variable && !value.depends_on(variable));
        for (symbol, _) in apart.clone().filter(|(symbol, _)| formula.mentions(symbol)) {
            self.note_rewriting(&symbol.into());
        }
        // The variable `u[j]` stays itself where j is known.
        let itself = (variable.clone(), variable.into());
        let solutions = apart.map(|(symbol, value)| (symbol.clone(), value.clone()));
        formula.substitute(&solutions.chain([itself]).collect())
    }

    /// Whether the two are provably equal throughout the region.
    pub fn equal(&self, left: &Scalar, right: &Scalar) -> bool {
        left.equals(right)
            || !self.solved.is_empty()
                && self
                    .resolve(&(left - right))
                    .is_some_and(|gap| gap.is_identically_zero())
    }

    /// Whether the two are provably the same function of `variable`, whatever is known about that.
    pub fn equal_beside(&self, left: &Scalar, right: &Scalar, variable: &Atom) -> bool {
        if left.equals(right) {
            return true;
        }
        if !self.has_equations() {
            return false;
        }
        let Ok(gap) = self.resolve_beside(&(left - right), variable) else {
            return false;
        };
        let groups = gap.numerator().group_by(|atom| atom.depends_on(variable));
        gap.is_identically_zero()
            || groups
                .into_iter()
                .all(|(_, coefficient)| self.vanishes(&coefficient.into()))
    }

    /// Whether the equations of the region, or its whole numbers, make `value` zero. It is quick and
    /// true only with proof, so `false` does not say that the value is not zero.
    pub fn vanishes(&self, value: &Scalar) -> bool {
        let is_zero = |value: Scalar| {
            value.is_identically_zero() || self.is_multiple_of_equation(&value.numerator())
        };
        let may_resolve = self.has_equations() || !self.whole.is_empty();
        value.is_identically_zero()
            || value.as_number().is_none()
                && may_resolve
                && self.resolve(value).is_some_and(is_zero)
    }

    fn has_equations(&self) -> bool {
        !self.solved.is_empty() || self.unsolved_equations().next().is_some()
    }

    fn unsolved_equations(&self) -> impl Iterator<Item = &Scalar> {
        self.constraints
            .iter()
            .filter(|constraint| constraint.1 == Signs::ZERO)
            .map(|constraint| &constraint.0)
    }

    pub fn is_multiple_of_equation(&self, poly: &Poly) -> bool {
        self.unsolved_equations()
            .find(|equation| poly.divide(&equation.numerator()).is_some())
            .inspect(|equation| self.note_sign(equation, Signs::ZERO))
            .is_some()
    }

    /// The constraints that [`sample`](Self::sample) does not look at.
    pub fn curved_constraints(&self) -> impl Iterator<Item = &(Scalar, Signs)> {
        self.constraints.iter().filter(|(value, signs)| {
            *signs == Signs::NON_ZERO || !value.is_polynomial() || !is_linear(&value.numerator())
        })
    }

    /// Whether some constraint or equation has the symbol in it.
    pub fn speaks_of(&self, symbol: &Atom) -> bool {
        let is_solved = self
            .solved
            .iter()
            .any(|(own, value)| own == symbol || value.depends_on(symbol));
        is_solved
            || self.laws.iter().any(|law| law.speaks_of(symbol))
            || self
                .constraints
                .iter()
                .any(|(value, _)| value.depends_on(symbol))
    }

    pub fn with_enclosures(&self) -> Self {
        Self {
            allows_enclosures: true,
            ..self.clone()
        }
    }

    pub fn is_everything(&self) -> bool {
        self.constraints.is_empty()
            && self.solved.is_empty()
            && self.whole.is_empty()
            && self.laws.is_empty()
    }

    pub fn solved(&self) -> &Substitution {
        &self.solved
    }

    /// The part in which the symbols have these values; `None` if that is empty.
    pub fn pinned<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a Atom, &'a Scalar)>,
    ) -> Option<Self> {
        values
            .into_iter()
            .try_fold(self.clone(), |part, (symbol, value)| {
                part.with(&(Scalar::from(symbol) - value), Signs::ZERO)
            })
    }

    /// The part where `value` has one of `signs`; `None` if that is provably empty.
    pub fn with(&self, value: &Scalar, signs: Signs) -> Option<Self> {
        let value = self.resolve(value)?;
        let tightened = self.tightened(&value, signs);
        // A part that is empty in any case does not rest on the symbols' being whole.
        if tightened.is_some() && self.lookups.is_some() {
            if self.has_signs(&value, !signs) {
                return None;
            }
            self.note_rewriting(&value);
        }
        let (value, signs) = tightened.unwrap_or((value, signs));
        let possible = self.find_signs(&value);
        let wanted = signs & possible;
        self.note_sign(&value, possible | !signs);
        if wanted == Signs::NONE {
            return None;
        }
        if value.is_constant() || wanted == possible && wanted != Signs::ZERO {
            return Some(self.clone());
        }
        if wanted == Signs::ZERO
            && let Some((symbol, solution)) = self.solve_for_symbol(&value)
        {
            return self.with_solution(symbol, solution);
        }
        let mut region = self.clone();
        region.constraints.push(normalized(&value, wanted));
        if let Some(below) = (self.poly_signs(&value.denominator()) & Signs::NON_ZERO).single() {
            region.inequalities.extend(Inequality::all_for(
                &value.numerator(),
                wanted * below.into(),
            ));
        }
        Some(region)
    }

    /// The part where `value` is zero, with each factor that can vanish stated once.
    pub fn with_equation(&self, value: &Scalar) -> Option<Self> {
        let Ok(factored) = effort::attempt(|| value.numerator().factor()) else {
            return Some(self.clone());
        };
        let factors = factored
            .factors
            .into_iter()
            .map(|factor| Scalar::from(factor.0));
        self.with(
            &factors
                .filter(|factor| !self.has_signs(factor, Signs::NON_ZERO))
                .product(),
            Signs::ZERO,
        )
    }

    fn with_solution(&self, symbol: Atom, solution: Scalar) -> Option<Self> {
        let is_indexed = |atom: &Atom| atom.as_member().is_some();
        let is_plain = !is_indexed(&symbol);
        let step = Substitution::from([(symbol, solution)]);
        let moves = |atom: &Atom| is_indexed(atom) && matches!(atom.substitute(&step), Ok(Some(_)));
        // With `i = j`, `x[i]` becomes `x[j]`, so the equations for members must be solved afresh.
        let moves_members = is_plain
            && self
                .solved
                .iter()
                .any(|(earlier, value)| moves(earlier) || value.symbols().iter().any(moves));
        let mut solved = Substitution::new();
        let mut restated = Vec::new();
        for (earlier, value) in &self.solved {
            let value = if_defined(value.substitute(&step))?;
            if moves_members && is_indexed(earlier) {
                restated.push((Scalar::from(earlier) - value, Signs::ZERO));
            } else if !value.depends_on(earlier) {
                solved.insert(earlier.clone(), value);
            }
        }
        solved.extend(step);
        let start = Self {
            solved,
            whole: self.whole.clone(),
            laws: self.laws.clone(),
            general: self.general.clone(),
            lookups: self.lookups.clone(),
            ..Self::default()
        };
        restated
            .iter()
            .chain(&self.constraints)
            .try_fold(start, |region, (value, signs)| region.with(value, *signs))
    }

    /// Solves `value = 0` for a symbol in which it is linear with a non-zero coefficient.
    fn solve_for_symbol(&self, value: &Scalar) -> Option<(Atom, Scalar)> {
        let solutions = |value: Scalar| {
            value.symbols().into_iter().filter_map(move |symbol| {
                let linear = UniPoly::of(&value, &symbol).filter(|poly| poly.degree() == 1)?;
                let solution = -linear.coefficient(0) / linear.leading();
                // A symbol must not survive as an index of its own solution.
                let is_free = solution
                    .at(&symbol, &Scalar::from(&Atom::auxiliary()))
                    .is_ok_and(|s| s == solution);
                (is_free && self.has_signs(&linear.leading(), Signs::NON_ZERO))
                    .then_some((symbol, solution))
            })
        };
        // Solving for a whole symbol may forget that it is whole, so those come last.
        let best = |value: Scalar| match self.whole.is_empty() {
            true => solutions(value).next(),
            false => solutions(value).min_by_key(|(symbol, solution)| {
                self.whole
                    .contains(symbol)
                    .then(|| !self.is_whole(solution))
            }),
        };
        best(value.clone()).or_else(|| best(value.numerator().into()))
    }

    /// Values for `symbols` that meet the linear constraints; the others must be checked.
    pub fn sample(
        &self,
        symbols: &BTreeSet<Atom>,
        spread: i64,
        random: &mut fastrand::Rng,
    ) -> Option<Substitution> {
        let resolved: Vec<_> = symbols
            .iter()
            .map(|symbol| self.resolve(&symbol.into()))
            .collect::<Option<_>>()?;
        let free = resolved.iter().flat_map(Scalar::symbols).collect();
        let rows = self
            .inequalities
            .iter()
            .filter(|row| row.is_linear())
            .cloned()
            .collect();
        let values = inequalities::sample(rows, &free, &self.whole, spread, random).ok()??;
        symbols
            .iter()
            .zip(resolved)
            .map(|(symbol, value)| Some((symbol.clone(), value.substitute(&values).ok()?)))
            .collect()
    }
}
