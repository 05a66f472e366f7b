//! The real solutions of rational equations that have finitely many.

use itertools::Itertools;

use crate::algebra::poly::groebner::Basis;
use crate::algebra::{Atom, Error, Poly, Region, Result, Scalar};

/// Values of the unknowns at which all `gaps` vanish and no divisor does, ascending. With other
/// symbols they are those for general values of these, and in no order unless `is_ordered`.
pub fn solve(
    gaps: &[Scalar],
    divisors: &[Poly],
    unknowns: &[Atom],
    is_ordered: bool,
    region: &Region,
) -> Result<Vec<Vec<Scalar>>> {
    let hides_unknown = |atom: &&Atom| {
        !unknowns.contains(atom) && unknowns.iter().any(|unknown| atom.mentions(unknown))
    };
    if let Some(atom) = gaps.iter().flat_map(Scalar::atoms).find(hides_unknown) {
        let message = "a system must be polynomial or rational in its unknowns, and this has {}";
        return Err(Error::unsupported(message).with([&atom.into()]));
    }
    let mut equations = gaps.iter().map(Scalar::numerator).collect_vec();
    let mut all = unknowns.to_vec();
    let moving = divisors.iter().filter(|divisor| {
        let has_unknown = divisor.atoms().iter().any(|atom| unknowns.contains(atom));
        has_unknown && !divisor.atoms().iter().any(|atom| hides_unknown(&atom))
    });
    if let Some(product) = moving.cloned().reduce(|a, b| a * b) {
        // The product has an inverse just where no divisor vanishes.
        let inverse = Atom::fresh("inverse");
        equations.push(product * Poly::from(&inverse) - Poly::one());
        all.push(inverse);
    }
    let mut solutions = unknown_by_unknown(&equations, &all, is_ordered, region)?;
    for solution in &mut solutions {
        solution.truncate(unknowns.len());
    }
    Ok(solutions)
}

fn unknown_by_unknown(
    equations: &[Poly],
    unknowns: &[Atom],
    is_ordered: bool,
    region: &Region,
) -> Result<Vec<Vec<Scalar>>> {
    let basis = Basis::new(equations, unknowns, region)?;
    if !basis.is_finite() {
        return Err(Error::unsupported(
            "these equations leave an unknown free, at least among the complex numbers; \
            add an equation, or solve for fewer unknowns",
        ));
    }
    let eliminant = basis.eliminant()?;
    let roots = match eliminant.roots_between(None, None, region) {
        Err(error) if error.needs_values() => eliminant.general_roots(is_ordered, region)?,
        roots => roots?.into_iter().map(|root| root.value).collect(),
    };
    let mut solutions = Vec::new();
    for value in roots {
        if unknowns.len() == 1 {
            solutions.push(vec![value]);
            continue;
        }
        let at_root = |equation: &Poly| Scalar::from(equation.clone()).at(&unknowns[0], &value);
        let rest: Vec<_> = equations.iter().map(at_root).try_collect()?;
        let rest = rest.iter().filter(|gap| !gap.is_settled_zero());
        let rest = rest.map(Scalar::numerator).collect_vec();
        for later in unknown_by_unknown(&rest, &unknowns[1..], is_ordered, region)? {
            solutions.push([vec![value.clone()], later].concat());
        }
    }
    Ok(solutions)
}
