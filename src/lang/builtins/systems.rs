//! `solve` for a system of equations.

use itertools::Itertools;

use super::roots::as_difference;
use crate::algebra::linear::Reduced;
use crate::algebra::{self, Atom, Region, Scalar, Signs, UniPoly, systems};
use crate::effort;
use crate::expr::{Bindings, Expr, Head};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::value::Value;
use crate::print::brief_formula;
use crate::prove::Claim;

/// Steps spent on whether a solution meets one assumption.
const NOTE_BUDGET: u64 = 100_000;

#[derive(Default)]
struct System {
    /// Each must vanish.
    differences: Vec<Expr>,
    /// Conditions that choose among the solutions.
    filters: Vec<Expr>,
}

impl System {
    fn add(&mut self, call: &Call<'_, '_>, value: &Value) -> Result<()> {
        match value {
            Value::Claim(claim) => {
                for part in claim.parts() {
                    self.add_claim(call, &part)?;
                }
            }
            Value::Condition(condition) => {
                for part in Claim::Condition(condition.clone()).parts() {
                    self.add_claim(call, &part)?;
                }
            }
            _ if let Some(members) = value.members() => {
                members
                    .iter()
                    .try_for_each(|member| self.add(call, member))?;
            }
            _ => self.differences.push(value.as_formula()?.clone()),
        }
        Ok(())
    }

    fn add_claim(&mut self, call: &Call<'_, '_>, claim: &Claim) -> Result<()> {
        match claim {
            Claim::Condition(equation) if equation.as_equation().is_some() => {
                self.add(call, &as_difference(&equation.clone().into())?)?;
            }
            Claim::Condition(condition) => self.filters.push(condition.clone()),
            Claim::Smooth(function, order) => {
                let region = call.region();
                let gaps = function.function(region)?.mismatches(*order, region)?;
                self.differences.extend(gaps.iter().map(Expr::from));
            }
            _ => return Err(Error::new("`equivalent` is no equation to solve")),
        }
        Ok(())
    }

    /// Whether the system, as it was written, is defined and its conditions are met at the values.
    fn admits(
        &self,
        call: &mut Call<'_, '_>,
        unknowns: &[Atom],
        values: &[Scalar],
        region: &Region,
    ) -> Result<bool> {
        let bindings = bindings(unknowns, values);
        // Lowest terms may have hidden a pole that the solution falls on.
        for difference in self
            .differences
            .iter()
            .filter(|difference| difference.may_be_undefined())
        {
            let there = match difference.substitute(&bindings) {
                Err(error) if error.is_undefined() => return Ok(false),
                there => there.map(|there| there.divisors()).unwrap_or_default(),
            };
            let mut needs: Vec<(Scalar, Signs)> = there
                .into_iter()
                .map(|divisor| (divisor.into(), Signs::NON_ZERO))
                .collect_vec();
            let has_unknown = |node: &Expr| unknowns.iter().any(|own| node.depends_on(own));
            for condition in difference.gap_conditions(has_unknown) {
                needs.extend(condition.substitute(&bindings)?.as_relation()?);
            }
            for (value, signs) in needs {
                let has_free_unknown = unknowns.iter().any(|unknown| value.depends_on(unknown));
                if !has_free_unknown && !region.allows([(value, signs)])? {
                    return Ok(false);
                }
            }
        }
        let conditions = Expr::all(self.filters.clone()).substitute(&bindings);
        let truth = conditions.and_then(|conditions| conditions.truth(region));
        let found = unknowns
            .iter()
            .zip(values.iter().map(Expr::from))
            .collect_vec();
        Ok(algebra::Error::if_defined(truth)? == Some(true) && call.evaluator.admits(&found))
    }
}

fn bindings(unknowns: &[Atom], values: &[Scalar]) -> Bindings {
    let values = values.iter().map(Expr::from);
    unknowns.iter().cloned().zip(values).collect()
}

/// As equations, with a note if it goes against an assumption.
fn solution(call: &mut Call<'_, '_>, unknowns: &[Atom], values: &[Scalar]) -> Value {
    let bindings = bindings(unknowns, values);
    let region = call.region();
    let is_broken = |assumed: &&Expr| {
        let truth = || assumed.substitute(&bindings)?.truth(region);
        unknowns.iter().any(|unknown| assumed.depends_on(unknown))
            && matches!(effort::within(NOTE_BUDGET, truth), Ok(Ok(false)))
    };
    let assumptions = call.evaluator.assumptions;
    if let Some(assumed) = assumptions.conditions().iter().find(is_broken) {
        let assumed = brief_formula(assumed);
        call.note(format!(
            "`solve` does not use the assumption {assumed}; put it among the equations to choose solutions"
        ));
    }
    let equation =
        |(unknown, value): (&Atom, &Scalar)| Expr::equation(unknown.into(), value.into());
    Value::list(unknowns.iter().zip(values).map(equation))
}

/// The one solution of a linear system; else the list of solutions.
pub fn solve_system(call: &mut Call<'_, '_>, given: &Value, unknowns: &[Atom]) -> Result<Value> {
    let span = call.arguments[0].span;
    let mut system = System::default();
    system.add(call, given).map_err(|error| error.at(span))?;
    let gaps = system
        .differences
        .iter()
        .map(|difference| gap(call, difference, unknowns));
    let gaps: Vec<_> = gaps
        .collect::<Result<_>>()
        .map_err(|error| error.at(span))?;
    for unknown in unknowns {
        call.evaluator.search_along(unknown)?;
    }
    let divisors = system
        .differences
        .iter()
        .flat_map(Expr::divisors)
        .collect_vec();
    let region = &call.region().dividing_by(|| divisors.clone());
    let rows = gaps.iter().map(|gap| linear_row(gap, unknowns));
    if let Some(rows) = rows.collect::<Option<Vec<_>>>() {
        return Ok(match linear_solution(&rows, unknowns, region)? {
            Some(values) if system.admits(call, unknowns, &values, region)? => {
                solution(call, unknowns, &values)
            }
            _ => Value::list(Vec::<Value>::new()),
        });
    }
    let mut parameters = Expr::all(system.differences.clone()).symbols();
    parameters.retain(|symbol| !unknowns.contains(symbol));
    call.evaluator.await_parameters(&parameters)?;
    let found = systems::solve(&gaps, &divisors, unknowns, call.evaluator.is_claim, region);
    let mut solutions = Vec::new();
    for values in found.map_err(|error| Error::from(error).at(span))? {
        if system.admits(call, unknowns, &values, region)? {
            solutions.push(solution(call, unknowns, &values));
        }
    }

    Ok(Value::list(solutions))
}

/// A difference in normal form, under the assumptions.
fn gap(call: &mut Call<'_, '_>, difference: &Expr, unknowns: &[Atom]) -> Result<Scalar> {
    let region = call.region();
    let mut gap = call.evaluator.scalar(&difference.clone().into())?;
    if difference.traits().binders {
        let closed = super::sum::with_closed_forms(call, &(&gap).into())?;
        gap = call.evaluator.scalar(&closed)?;
    }
    // The assumptions may settle an abs in a coefficient, and so make it zero.
    let has_cases = |atom: &&Atom| atom.as_call().is_some_and(|call| call.0.has_cases());
    if gap.calls().iter().any(has_cases) && *difference.head() != Head::Piecewise {
        let assumed = call
            .evaluator
            .under_assumptions(|_, region| difference.value_in(region));
        gap = assumed.unwrap_or(gap);
    }
    if region.vanishes(&gap.denominator().into()) {
        return Err(algebra::Error::division_by_zero().into());
    }
    let is_on_unknown = |(symbol, value): (&Atom, &Scalar)| {
        unknowns
            .iter()
            .any(|own| own == symbol || value.depends_on(own))
    };
    if region.solved().iter().any(is_on_unknown) {
        return Ok(gap);
    }
    Ok(region
        .resolve(&gap)
        .ok_or_else(algebra::Error::division_by_zero)?)
}

/// The coefficients of the unknowns, and then the constant; `None` if it is not linear in them.
fn linear_row(gap: &Scalar, unknowns: &[Atom]) -> Option<Vec<Scalar>> {
    let is_free = |c: &Scalar| unknowns.iter().all(|other| !c.depends_on(other));
    let mut rest = gap.clone();
    let mut row = Vec::new();
    for unknown in unknowns {
        let linear = UniPoly::of(&rest, unknown).filter(|poly| poly.degree() <= 1)?;
        row.push(Some(linear.coefficient(1)).filter(is_free)?);
        rest = linear.coefficient(0);
    }
    row.push(rest);
    Some(row)
}

/// A free unknown equals itself; `None` if the system is inconsistent.
fn linear_solution(
    rows: &[Vec<Scalar>],
    unknowns: &[Atom],
    region: &Region,
) -> Result<Option<Vec<Scalar>>> {
    let reduced = Reduced::new(rows, unknowns.len(), region);
    if !region.are_zero(reduced.residuals().cloned())? {
        return Ok(None);
    }
    if region.is_zero(&reduced.scale)? {
        let error = algebra::Error::unsupported("the assumptions make the pivot {} zero");
        return Err(error.with([&reduced.scale]).into());
    }
    let free = unknowns.iter().map(Scalar::from).collect_vec();
    Ok(Some(reduced.general_solution(&free)))
}
