//! `equivalent(eq1, eq2)`: one equation is the other times a factor that is never zero.

use itertools::Itertools;

use super::{Assumptions, Domain, Evidence, Outcome, search};
use crate::algebra::{Atom, Error, Poly, Region, Result, Scalar, Signs, Substitution, UniPoly};
use crate::expr::{Bindings, Expr, Head};

struct Pair<'a> {
    equations: &'a [Expr; 2],
    gaps: [Expr; 2],
    divisors: Vec<Poly>,
    assumptions: &'a Assumptions,
}

impl Pair<'_> {
    fn gap_in(&self, which: usize, region: &Region) -> Result<Scalar> {
        let value = self.gaps[which].value_in(region)?;
        region.resolve(&value).ok_or_else(Error::division_by_zero)
    }

    /// A polynomial that is zero wherever both equations are defined and the factor is zero or infinite.
    fn singularities(&self, factor: &Scalar, region: &Region) -> Scalar {
        let resolved = |divisor: &Poly| Some(region.resolve(&divisor.clone().into())?.numerator());
        let non_zero = self.divisors.iter().filter_map(resolved).collect_vec();
        let above = factor.numerator().without_factors_of(&non_zero);
        let below = factor.denominator().without_factors_of(&non_zero);
        Scalar::from(if above.is_number() {
            below
        } else {
            above * below
        })
    }

    fn decide_in(&self, region: &Region) -> Result<Outcome> {
        let first = self.gap_in(0, region)?;
        let second = self.gap_in(1, region)?;
        let (tested, signs, factor) =
            match (first.is_identically_zero(), second.is_identically_zero()) {
                (true, true) => return Ok(Outcome::proved(Domain::Shared)),
                (true, false) => (second, Signs::ZERO, Scalar::ZERO),
                (false, true) => (first, Signs::ZERO, Scalar::ZERO),
                (false, false) => {
                    let factor = first / second;
                    (self.singularities(&factor, region), Signs::NON_ZERO, factor)
                }
            };
        if tested.as_number().is_some() && signs == Signs::NON_ZERO {
            return Ok(Outcome::proved(Domain::Shared));
        }
        // Adding this to a claim confines it to where both equations are defined.
        let nothing = Expr::raw(Head::Product, [&[0.into()], &self.gaps[..]].concat());
        let confined = Expr::raw(Head::Sum, vec![nothing, (&tested).into()]);
        let claim = Expr::relation(confined, signs, 0.into());
        let assumptions = self.assumptions.narrowed(region);
        let failure = match search::decide(&claim, &assumptions)? {
            Outcome::Fails(failure) => failure,
            Outcome::Proved(_) => return Ok(Outcome::proved(Domain::Shared)),
            undecided => return Ok(undecided),
        };
        let premises = self.assumptions.about(&mut factor.symbols());
        let has_equations = premises.conditions().iter().any(|premise| {
            matches!(premise.as_relation(), Ok(Some((gap, Signs::ZERO))) if region.resolve(&gap).is_some_and(|gap| !gap.is_zero()))
        });
        // Values at which just one equation is true show it best.
        let both = Expr::all(self.equations.to_vec());
        let telling = Expr::any(vec![claim, both.clone()]);
        let failure = match search::decide(&telling, &assumptions) {
            Ok(Outcome::Fails(better)) => better,
            // Any factor serves between two identities, which the region may not show as such.
            _ if matches!(search::proves(&both, &assumptions), Ok(true)) => {
                return Ok(Outcome::proved(Domain::Shared));
            }
            // Lowest terms do not see that (sqrt(x) - 1)/(x - 1) is never zero, nor that
            // (a x - 1)/(x - b) is a where a b = 1.
            _ if (!factor.calls().is_empty() || has_equations)
                && is_zero_over_zero(&factor, &failure.values) =>
            {
                let message = "cannot tell whether the factor {} between the equations can vanish";
                return Ok(Outcome::Undecided(
                    Error::unsupported(message).with([&factor]),
                ));
            }
            _ => failure,
        };
        let evidence = Evidence::Factor(self.equations.clone(), (&factor).into());
        Ok(Outcome::fails(failure.values, evidence))
    }
}

pub fn decide(equations: &[Expr; 2], assumptions: &Assumptions) -> Result<Outcome> {
    let assumptions = &*assumptions.around(|| Expr::all(equations.to_vec()).symbols())?;
    let gaps = equations.each_ref().map(gap);
    let pair = Pair {
        equations,
        divisors: gaps.iter().flat_map(Expr::divisors).collect(),
        gaps,
        assumptions,
    };
    let cases = assumptions.base.by_cases(|region| pair.decide_in(region));
    let verdicts = match cases {
        Ok(cases) => cases.into_iter().filter_map(|case| case.value),
        Err(reason) => return Ok(Outcome::Undecided(reason)),
    };
    let worst = verdicts.rev().max_by_key(|verdict| match verdict {
        Outcome::Proved(_) => 0,
        Outcome::Undecided(_) => 1,
        Outcome::Fails(_) => 2,
    });
    worst.ok_or_else(|| Error::undefined("the two equations have no common domain"))
}

/// A cheap screen. With numbers for all symbols but one, equivalent equations share their root;
/// false if that fails for each of a few symbols.
pub fn may_hold(equations: &[Expr; 2], assumptions: &Assumptions) -> bool {
    const TRIES: usize = 3;
    let gaps = equations.each_ref().map(gap);
    let symbols = Expr::all(equations.to_vec()).symbols();
    if !assumptions.region.solved().is_empty() || gaps.iter().any(|gap| gap.traits().cases) {
        return true;
    }
    let shares_root = |free: &Atom| {
        let numbers = (1i64..).map(|k| Expr::from(7 + 3 * k * k));
        let mut values: Bindings = symbols.iter().cloned().zip(numbers).collect();
        values.insert(free.clone(), free.into());
        let line = |k: usize| gaps[k].substitute(&values).ok()?.formula().ok();
        let first = UniPoly::of(&line(0)?.numerator().into(), free)?;
        let root = (first.degree() == 1).then(|| -first.coefficient(0) / first.leading())?;
        let there = line(1)?.at(free, &root).ok()?;
        there.is_constant().then(|| there.is_identically_zero())
    };
    let likeliest = symbols
        .iter()
        .sorted_by_key(|symbol| assumptions.speak_of(symbol));
    let mut outcomes = likeliest.filter_map(shares_root).take(TRIES).peekable();
    outcomes.peek().is_none() || outcomes.any(|is_shared| is_shared)
}

fn gap(equation: &Expr) -> Expr {
    let sides = equation.operands();
    Expr::sum_as_written(vec![sides[0].clone(), -&sides[1]])
}

fn is_zero_over_zero(factor: &Scalar, values: &Substitution) -> bool {
    let is_zero = |poly: Poly| {
        Scalar::from(poly)
            .substitute(values)
            .is_ok_and(|value| value.is_identically_zero())
    };
    is_zero(factor.numerator()) && is_zero(factor.denominator())
}
