//! `smooth(F, k)`: differentiating the given function and comparing both sides of every break.

use std::ops::Bound;

use itertools::Itertools;

use super::search::{self, Search};
use super::values::bindings;
use super::{Assumptions, Domain, Evidence, Outcome};
use crate::algebra::{Error, Region, Result, Scalar, Substitution};
use crate::effort;
use crate::estimate::{self, Joints};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Expr, Head};
use crate::forms::Form;
use crate::piecewise::{Kink, Piecewise};
use crate::univariate::Univariate;

const SAMPLES: usize = 16;
const MANY_TERMS: usize = 100;

/// A function on the part of the line where a condition on its variable is met.
struct Restricted {
    function: Piecewise,
    /// The breaks at which the condition is not met, and which are therefore no kinks.
    excluded: Vec<Scalar>,
}

impl Restricted {
    fn new(univariate: &Univariate, range: &Expr, region: &Region) -> Result<Self> {
        let function = univariate.function(region)?;
        let is_met = ToPiecewise::strict(&function.variable, region)
            .truth(range)?
            .map(|truth| *truth == Some(true));
        let excluded = is_met
            .points()
            .filter(|&(cell, _)| !is_met[cell])
            .map(|(_, point)| point.clone());
        let cells = function.partition.zip(&is_met, region)?;
        let function =
            function.with(cells.map(|(formula, is_met)| formula.clone().filter(|_| *is_met)));
        Ok(Self {
            function,
            excluded: excluded.collect(),
        })
    }
}

/// One question of smoothness.
struct Inquiry<'a> {
    univariate: &'a Univariate,
    order: usize,
    /// What is assumed about the variable.
    range: Expr,
    assumptions: &'a Assumptions,
}

/// Term by term, the order of symbolic knots does not matter, and the pieces of a long sum are never
/// held all at once.
fn has_smooth_terms(univariate: &Univariate, order: usize, assumptions: &Assumptions) -> bool {
    let Univariate::Formula(sum, variable) = univariate else {
        return false;
    };
    let is_long = sum.operands().len() > MANY_TERMS;
    let is_smooth = |term: &Expr| {
        let term = Univariate::Formula(term.clone(), variable.clone());
        matches!(decide(&term, order, assumptions), Ok(Outcome::Proved(_)))
    };
    let all_smooth = |terms: &[Expr]| {
        let verdicts = effort::map(terms, terms.len() == MANY_TERMS, is_smooth);
        !verdicts.contains(&false)
    };
    let run = if is_long { MANY_TERMS } else { 1 };
    *sum.head() == Head::Sum
        && !sum.may_be_undefined()
        && (is_long || !univariate.parameters().is_empty())
        && sum.operands().chunks(run).all(all_smooth)
}

/// A function of large splines, exactly and only around its leftmost kink of the lowest order.
fn around_first_kink(
    univariate: &Univariate,
    joints: &Joints,
    order: usize,
) -> Result<Option<Univariate>> {
    let (Some([low, high]), Some(formula)) = (
        joints.around_first_jump(order)?,
        univariate.pending_formula(),
    ) else {
        return Ok(None);
    };
    let variable = univariate.variable();
    let range = Expr::in_range(
        &(&variable).into(),
        Bound::Included(&low),
        Bound::Included(&high),
    );
    let near = estimate::exact_on(&formula, &variable, &[Some(low), Some(high)])?;
    let restricted = Expr::raw(Head::Piecewise, vec![range, near]);
    Ok(Some(Univariate::Formula(restricted, variable)))
}

pub fn decide(univariate: &Univariate, order: usize, assumptions: &Assumptions) -> Result<Outcome> {
    if let Some(joints) = univariate.joints() {
        if joints.is_built_smooth(order) {
            return Ok(Outcome::proved(Domain::Shared));
        }
        if let Some(kinked) = around_first_kink(univariate, &joints, order)?
            && let failure @ Outcome::Fails(_) = decide(&kinked, order, assumptions)?
        {
            return Ok(failure);
        }
    }
    let univariate = &univariate.exact()?;
    if has_smooth_terms(univariate, order, assumptions) {
        return Ok(Outcome::proved(Domain::Shared));
    }
    // Smooth on a wider range is smooth, and most claims need no more than that.
    let variable = univariate.variable();
    let own = assumptions.only_about(&variable);
    let all = assumptions
        .conditions()
        .iter()
        .filter(|condition| condition.depends_on(&variable))
        .cloned()
        .collect_vec();
    let is_tied = all.len() > own.len();
    // What `for all` or an index says of the variable is in neither range.
    let is_index = |condition: &Expr| condition.has_in_index(&variable);
    let is_hidden = assumptions.conditions().iter().any(is_index)
        || (assumptions.universals().iter()).any(|all| all.speaks_of(&variable));
    let verdict = Inquiry {
        univariate,
        order,
        range: Expr::all(own),
        assumptions,
    }
    .decide(!is_tied && !is_hidden)?;
    if !is_tied || matches!(verdict, Outcome::Proved(_)) {
        return Ok(verdict);
    }
    let others = assumptions.without(&[variable]).transpose()?;
    Inquiry {
        univariate,
        order,
        range: Expr::all(all),
        assumptions: others.as_ref().unwrap_or(assumptions),
    }
    .decide(!is_hidden)
}

impl Inquiry<'_> {
    /// A kink refutes the claim only if the range is all that is assumed about the variable.
    fn decide(&self, may_refute: bool) -> Result<Outcome> {
        let nowhere = || Error::undefined("the function is defined nowhere");
        let mut refutation = None;
        let cases = self.assumptions.base.by_cases(|region| {
            if refutation.is_some() {
                return Ok(false);
            }
            let restricted = Restricted::new(self.univariate, &self.range, region)?;
            if restricted.function.domain().is_empty() {
                return Err(nowhere());
            }
            let Some((kink, hint)) = self.find_kink(&restricted, region)? else {
                return Ok(true);
            };
            if may_refute {
                refutation = self.confirm(kink, &hint, region)?;
            }
            Ok(false)
        });
        if let Some((values, kink)) = refutation {
            return Ok(Outcome::fails(values, Evidence::Kink(kink)));
        }
        let outcomes = match cases {
            Ok(cases) => cases
                .into_iter()
                .filter_map(|case| case.value)
                .collect_vec(),
            Err(reason) => return Ok(Outcome::Undecided(reason)),
        };
        if outcomes.is_empty() {
            return Err(nowhere());
        }
        if outcomes.contains(&false) {
            let message = "there seems to be a kink, but no values were found that show it";
            return Ok(Outcome::Undecided(Error::unsupported(message)));
        }
        Ok(Outcome::proved(Domain::Shared))
    }

    /// A kink in this case, with values at which its two sides differ.
    fn find_kink(
        &self,
        restricted: &Restricted,
        region: &Region,
    ) -> Result<Option<(Kink, Substitution)>> {
        let mut hint = Substitution::new();
        let are_equal = |left: &Scalar, right: &Scalar| {
            if region.equal(left, right) {
                return Ok(true);
            }
            match search::decide(
                &Expr::equation(left.into(), right.into()),
                &self.assumptions.narrowed(region),
            )? {
                Outcome::Proved(_) => Ok(true),
                Outcome::Fails(failure) => {
                    hint = failure.values;
                    Ok(false)
                }
                Outcome::Undecided(reason) => Err(reason),
            }
        };
        let kink = restricted.function.first_kink(
            Some(self.order),
            &restricted.excluded,
            region,
            are_equal,
        )?;
        Ok(kink.map(|kink| (kink, hint)))
    }

    /// Numbers for the parameters at which the function really has a kink of at most this order.
    fn confirm(
        &self,
        kink: Kink,
        hint: &Substitution,
        region: &Region,
    ) -> Result<Option<(Substitution, Kink)>> {
        let variable = self.univariate.variable();
        let mut parameters = self.univariate.parameters();
        parameters.extend(self.range.symbols());
        parameters.remove(&variable);
        if parameters.is_empty() {
            return Ok(Some((Substitution::new(), kink)));
        }
        let expr = match self.univariate {
            Univariate::Spline(_) => self.univariate.write(Form::Powers, region)?,
            Univariate::Formula(expr, _) => expr.clone(),
        };
        let hinted = region.pinned(hint);
        let mut search = Search::new(&expr, parameters, self.assumptions);
        for region in hinted.iter().chain([region]) {
            for mut values in search.admissible(region, SAMPLES) {
                values.remove(&variable);
                if let Ok(Some(found)) = self.kink_at(&expr, &values, kink.order) {
                    return Ok(Some((values, found)));
                }
            }
        }
        Ok(None)
    }

    fn kink_at(&self, expr: &Expr, values: &Substitution, order: usize) -> Result<Option<Kink>> {
        let bindings = bindings(values);
        let univariate =
            Univariate::Formula(expr.substitute(&bindings)?, self.univariate.variable());
        let region = Region::default();
        let Restricted { function, excluded } =
            Restricted::new(&univariate, &self.range.substitute(&bindings)?, &region)?;
        function.first_kink(Some(order), &excluded, &region, |a, b| {
            Ok(a.compare(b)?.is_eq())
        })
    }
}
