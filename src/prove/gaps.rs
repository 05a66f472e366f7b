//! A claim along the line of its main variable: `left - right` of each comparison, cell by cell.

use super::{Assumptions, Domain};
use crate::algebra::{Atom, Error, Region, Result, Scalar, Signs};
use crate::expr::Expr;
use crate::expr::convert::to_piecewise::{ToPiecewise, Truth};
use crate::piecewise::{Cell, Partition, Piecewise};

pub struct Gaps<'a> {
    claim: &'a Expr,
    variable: Atom,
    /// The two sides of each comparison in the claim.
    links: Vec<[&'a Expr; 2]>,
    /// One for each link; `None` where a side is undefined.
    gaps: Partition<Vec<Option<Scalar>>>,
    pub domain: Domain,
}

/// The symbol on which the cases turn, unless an assumed equation ties it to the others.
fn free_variable(claim: &Expr, region: &Region) -> Option<Atom> {
    let traits = claim.traits();
    let has_cells = traits.cases || traits.gaps || traits.poles || traits.floor;
    let variable = claim.main_variable().filter(|_| has_cells)?;
    let is_tied = region
        .solved()
        .iter()
        .any(|(symbol, value)| *symbol == variable || value.depends_on(&variable));
    (!is_tied).then_some(variable)
}

/// The steps of a `floor` can be found only on a bounded window, which the assumptions may give.
fn converter<'v>(
    claim: &Expr,
    variable: &'v Atom,
    assumptions: &Assumptions,
    region: &'v Region,
) -> Option<ToPiecewise<'v>> {
    let converter = ToPiecewise::strict(variable, region);
    if !claim.traits().floor {
        return Some(converter);
    }
    let allowed = where_true(&assumptions.on_line(variable).ok()?, variable);
    let assumed = converter.within(allowed.extent()?);
    Some(assumed.within(assumed.window_of(claim).ok()?))
}

impl<'a> Gaps<'a> {
    /// `None` if the claim has no piecewise normal form. `is_alone` says that it has no other symbol.
    pub fn of(
        claim: &'a Expr,
        assumptions: &Assumptions,
        region: &Region,
        is_alone: bool,
    ) -> Option<Self> {
        let variable = free_variable(claim, region)?;
        let converter = converter(claim, &variable, assumptions, region)?;
        let mut links = Vec::new();
        claim.walk(&mut |node| {
            links.extend(node.links().map(|(left, _, right)| [left, right]));
            node.is_condition()
        });

        let mut gaps = Partition::whole(Vec::new());
        let mut domain = Domain::Shared;
        for [left, right] in &links {
            let left = converter.function(left).ok()?;
            let right = converter.function(right).ok()?;
            let mut gap = left.combine(&right, region, |a, b| Ok(a - b)).ok()?;
            if domain_condition(&left) != domain_condition(&right) {
                domain = match links.len() {
                    1 => Domain::Where(domain_condition(&gap)),
                    _ => Domain::WhereDefined,
                };
            }
            // With no other symbol, only the sign on each cell matters, and most cells keep one.
            if is_alone && let Ok(signs) = gap.by_sign(region, |_, sign| Ok((sign as i64).into())) {
                gap = signs.simplified(region);
            }
            let both = gaps.zip(&gap.partition, region).ok()?;
            gaps = both.map(|(earlier, gap)| [&earlier[..], std::slice::from_ref(gap)].concat());
        }
        Some(Self {
            claim,
            variable: variable.clone(),
            links,
            gaps,
            domain,
        })
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.gaps.iter().map(|(cell, _)| cell)
    }

    pub fn is_numeric(&self, cell: Cell) -> bool {
        self.gaps[cell]
            .iter()
            .flatten()
            .all(|gap| gap.as_number().is_some())
    }

    /// Of the claim, in a region that lies within the cell.
    pub fn truth(&self, cell: Cell, region: &Region) -> Result<bool> {
        self.claim.truth_by(&mut |left, signs, right| {
            let is_this =
                |link: &[&Expr; 2]| std::ptr::eq(link[0], left) && std::ptr::eq(link[1], right);
            let link = self.links.iter().position(is_this);
            let gap = link.and_then(|link| self.gaps[cell][link].as_ref());
            region.test(
                gap.ok_or_else(|| Error::undefined("outside the domain"))?,
                signs,
            )
        })
    }

    /// The part of `region` in which the variable lies in the cell; `None` if that is empty.
    pub fn region_of(&self, cell: Cell, region: &Region) -> Option<Region> {
        // Of x - start and of x - end.
        let signs = match cell {
            Cell::Point(_) => [Signs::ZERO, Signs::ZERO],
            Cell::Span(_) => [Signs::POSITIVE, Signs::NEGATIVE],
        };
        let mut part = region.clone();
        for (end, signs) in self.gaps.ends(cell).into_iter().zip(signs) {
            if let Some(end) = end {
                part = part.with(&(Scalar::from(&self.variable) - end), signs)?;
            }
        }
        Some(part)
    }
}

/// A function that is defined just where a condition is true.
pub fn where_true(truth: &Truth, variable: &Atom) -> Piecewise {
    let partition = truth.map(|truth| (*truth == Some(true)).then_some(Scalar::ZERO));
    Piecewise {
        variable: variable.clone(),
        partition,
    }
}

/// The domain of a function, as a condition on its variable.
pub fn domain_condition(function: &Piecewise) -> Expr {
    let x = Expr::from(&function.variable);
    let stretches = function.domain();
    let holes = function.partition.stretches(Option::is_none);
    let (points, gaps): (Vec<_>, Vec<_>) = holes.iter().partition(|hole| hole.is_point());
    let has_inner_gap = gaps.iter().any(|gap| !gap.ends().contains(&None));
    let ends = stretches.first().zip(stretches.last());
    let Some((first, last)) = ends.filter(|_| !has_inner_gap) else {
        let ranges = stretches
            .iter()
            .map(|run| Expr::in_range(&x, run.low, run.high));
        return Expr::any(ranges.collect());
    };
    let range = Some(Expr::in_range(&x, first.low, last.high)).filter(|range| !range.is_constant());
    let missing = points
        .iter()
        .map(|hole| Expr::in_range(&x, hole.low, hole.high).negated());
    Expr::all(range.into_iter().chain(missing).collect())
}
