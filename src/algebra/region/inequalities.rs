//! Systems of linear inequalities, decided and sampled by Fourier-Motzkin elimination.
//!
//! A monomial that is not a plain symbol counts as one more unknown. That can only add
//! solutions, so a system found empty is empty.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::algebra::{Atom, Function, Poly, Result, Scalar, Signs, Substitution};
use crate::number::Rational;
use crate::{effort, limits};

type Form = BTreeMap<Poly, Rational>;

/// `form + constant > 0`, or `>= 0`.
#[derive(Debug, Clone)]
pub struct Inequality {
    form: Form,
    constant: Scalar,
    is_strict: bool,
}

impl Inequality {
    /// What `poly` having one of `signs` implies.
    pub fn all_for(poly: &Poly, signs: Signs) -> Vec<Self> {
        let mut form = Form::new();
        let (mut constants, moving): (Vec<_>, Vec<_>) = poly
            .group_by(|atom| !atom.is_constant())
            .into_iter()
            .partition(|group| group.0.is_number());
        let mut constant = constants.pop().map_or(Scalar::ZERO, |group| group.1.into());
        let is_alone = moving.len() == 1;
        for (monomial, coefficient) in moving {
            // `pi x - 1` is as linear as `x - 1/pi`.
            let irrational =
                (is_alone && !coefficient.is_number()).then(|| Scalar::from(coefficient.clone()));
            if let Some((Ok(sign @ (Ordering::Less | Ordering::Greater)), value)) =
                irrational.map(|v| (v.sign(), v))
            {
                constant = constant / value * Scalar::from(sign as i64);
                form.insert(monomial, (sign as i64).into());
            } else {
                let factor = coefficient.leading();
                form.insert(monomial * coefficient.scaled(&factor.recip()), factor);
            }
        }
        let row = Self {
            form,
            constant,
            is_strict: signs & Signs::ZERO == Signs::NONE,
        };
        let sides = [(Signs::NON_NEGATIVE, 1), (Signs::NON_POSITIVE, -1)].into_iter();
        sides
            .filter(|side| signs.is_within(side.0))
            .map(|side| row.scaled(&side.1.into()))
            .collect()
    }

    pub fn unknowns(&self) -> impl Iterator<Item = &Poly> {
        self.form.keys()
    }

    /// Whether all unknowns are plain symbols.
    pub fn is_linear(&self) -> bool {
        self.unknowns().all(|unknown| as_symbol(unknown).is_some())
    }

    fn scaled(&self, factor: &Rational) -> Self {
        let form = self
            .form
            .iter()
            .map(|(unknown, c)| (unknown.clone(), c * factor))
            .collect();
        Self {
            form,
            constant: &self.constant * Scalar::from(factor.clone()),
            is_strict: self.is_strict,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        effort::spend(8 * (self.form.len() + other.form.len()));
        let mut form = self.form.clone();
        for (unknown, c) in &other.form {
            let slot = form.entry(unknown.clone()).or_insert(Rational::ZERO);
            *slot = &*slot + c;
        }
        form.retain(|_, c| !c.is_zero());
        Self {
            form,
            constant: &self.constant + &other.constant,
            is_strict: self.is_strict || other.is_strict,
        }
    }
}

fn as_symbol(unknown: &Poly) -> Option<&Atom> {
    unknown
        .atoms()
        .first()
        .filter(|atom| atom.is_symbol() && *unknown == Poly::from(*atom))
}

/// One unknown and the rows that bound it, scaled to coefficient 1 or -1.
struct Stage {
    unknown: Poly,
    lower: Vec<Inequality>,
    upper: Vec<Inequality>,
}

/// Keeps the strongest of parallel rows; `None` if a row without unknowns is false.
fn strongest(rows: Vec<Inequality>) -> Option<Vec<Inequality>> {
    let mut kept = BTreeMap::<Form, Inequality>::new();
    for row in rows {
        let Some(first) = row.form.values().next() else {
            match row.constant.sign() {
                Ok(sign) if sign.is_lt() || sign.is_eq() && row.is_strict => return None,
                _ => continue,
            }
        };
        let row = row.scaled(&first.abs().recip());
        let is_stronger = |old: &Inequality| {
            row.constant
                .compare(&old.constant)
                .is_ok_and(|order| order.is_lt() || order.is_eq() && row.is_strict)
        };
        if kept.get(&row.form).is_none_or(is_stronger) {
            kept.insert(row.form.clone(), row);
        }
    }
    Some(kept.into_values().collect())
}

/// `None` if the system has no solution.
fn eliminate(mut rows: Vec<Inequality>) -> Option<Vec<Stage>> {
    let mut stages = Vec::new();
    loop {
        rows = strongest(rows)?;
        let Some((unknown, [below, above])) = bound_counts(&rows)
            .into_iter()
            .rev()
            .min_by_key(|(_, n)| n[0] * n[1])
        else {
            return Some(stages);
        };
        limits::CASES.enforce(below * above);
        let mut stage = Stage {
            unknown: unknown.clone(),
            lower: Vec::new(),
            upper: Vec::new(),
        };
        rows.retain(|row| {
            let Some(c) = row.form.get(&stage.unknown) else {
                return true;
            };
            let bound = row.scaled(&c.abs().recip());
            match c.is_negative() {
                true => stage.upper.push(bound),
                false => stage.lower.push(bound),
            }
            false
        });
        rows.extend(
            stage
                .lower
                .iter()
                .cartesian_product(&stage.upper)
                .map(|(a, b)| a.plus(b)),
        );
        stages.push(stage);
    }
}

/// How many rows bound each unknown from below and from above.
fn bound_counts(rows: &[Inequality]) -> BTreeMap<&Poly, [usize; 2]> {
    effort::spend(rows.iter().map(|row| 4 * row.form.len()).sum());
    let mut counts = BTreeMap::<&Poly, [usize; 2]>::new();
    for (unknown, c) in rows.iter().flat_map(|row| &row.form) {
        counts.entry(unknown).or_default()[usize::from(c.is_negative())] += 1;
    }
    counts
}

pub fn is_solvable(rows: Vec<Inequality>) -> bool {
    // An unknown bounded on one side only can meet all its rows, whatever the others are.
    let counts = bound_counts(&rows);
    let binding = rows
        .iter()
        .filter(|row| row.form.keys().all(|unknown| !counts[unknown].contains(&0)));
    eliminate(binding.cloned().collect()).is_some()
}

/// A solution of linear `rows` that also gives values to `symbols`, with integers up to about
/// `spread` where they fit.
pub fn sample(
    rows: Vec<Inequality>,
    symbols: &BTreeSet<Atom>,
    whole: &BTreeSet<Atom>,
    spread: i64,
    random: &mut fastrand::Rng,
) -> Result<Option<Substitution>> {
    let Some(stages) = eliminate(rows.clone()) else {
        return Ok(None);
    };
    let mut values = Substitution::new();
    let unknowns = rows
        .iter()
        .flat_map(Inequality::unknowns)
        .filter_map(as_symbol);
    let mut choose = |symbol: &Atom, low: Option<Scalar>, high: Option<Scalar>| {
        if whole.contains(symbol)
            && let Some(value) = choose_whole(low.as_ref(), high.as_ref(), spread, random)?
        {
            return Ok(value);
        }
        choose(low, high, spread, random)
    };
    for symbol in symbols.iter().chain(unknowns) {
        values.insert(symbol.clone(), choose(symbol, None, None)?);
    }
    for stage in stages.iter().rev() {
        let Some(symbol) = as_symbol(&stage.unknown) else {
            continue;
        };
        // The least value that the rest of any row takes.
        let slack = |rows: &[Inequality]| -> Result<Option<Scalar>> {
            let rest = |row: &Inequality| {
                let others = row
                    .form
                    .iter()
                    .filter_map(|(u, c)| Some((as_symbol(u).filter(|s| *s != symbol)?, c)));
                others
                    .map(|(s, c)| &values[s] * Scalar::from(c.clone()))
                    .sum::<Scalar>()
                    + &row.constant
            };
            let rests = rows.iter().map(rest).collect_vec();
            (!rests.is_empty())
                .then(|| Function::Min.apply(&rests))
                .transpose()
        };
        let value = choose(
            symbol,
            slack(&stage.lower)?.map(|rest| -rest),
            slack(&stage.upper)?,
        )?;
        values.insert(symbol.clone(), value);
    }
    Ok(Some(values))
}

/// A random whole number from `low` to `high`, if there is one.
fn choose_whole(
    low: Option<&Scalar>,
    high: Option<&Scalar>,
    spread: i64,
    random: &mut fastrand::Rng,
) -> Result<Option<Scalar>> {
    let least = low
        .map(|low| (-low).floor())
        .transpose()?
        .map(|floor| -floor);
    let most = high.map(Scalar::floor).transpose()?;
    let step = random.i64(0..spread);
    let value = match (least, most) {
        (None, None) => random.i64(-spread / 2..=spread).into(),
        (Some(least), None) => least + step,
        (None, Some(most)) => most - step,
        (Some(least), Some(most)) if least > most => return Ok(None),
        (Some(least), Some(most)) => &least + step % (most - &least + 1),
    };
    Ok(Some(Rational::from(value).into()))
}

/// A short random number strictly between the bounds, or their common value.
fn choose(
    low: Option<Scalar>,
    high: Option<Scalar>,
    spread: i64,
    random: &mut fastrand::Rng,
) -> Result<Scalar> {
    let step = Rational::from(random.i64(0..spread));
    let unit = Rational::ratio(1, random.i64(1..=1 + spread / 8));
    Ok(Scalar::from(match (&low, &high) {
        (None, None) => Rational::from(random.i64(-spread / 2..=spread)) * unit,
        (Some(low), None) => Rational::from(low.floor()? + 1) + step * unit,
        (None, Some(high)) => -(Rational::from((-high).floor()? + 1) + step * unit),
        (Some(low), Some(high)) if low.compare(high)?.is_ge() => return Ok(low.clone()),
        (Some(low), Some(high)) => {
            let cut = |k: Rational| low + (high - low) * Scalar::from(k / Rational::from(spread));
            Scalar::rational_between(Some(&cut(step.clone())), Some(&cut(step + Rational::ONE)))?
        }
    }))
}
