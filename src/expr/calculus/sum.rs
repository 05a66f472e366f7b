//! Closed forms of sums and products: polynomial, geometric and telescoping. They are valid for
//! whole bounds with `high >= low - 1`.

use std::cmp::Ordering;

use crate::algebra::summation::{Geometric, Part, by_kernel};
use crate::algebra::{Atom, Error, Function, Limit, Region, Result, Scalar, Signs, UniPoly};
use crate::effort;
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Binder, Expr, Guard, Guarded, Head, Indices, Reason};
use crate::number::Rational;

struct Range<'a> {
    index: &'a Atom,
    low: Scalar,
    high: Scalar,
    region: &'a Region,
}

fn no_closed_form() -> Error {
    Error::unsupported("no closed form is found for this sum")
}

impl<'a> Binder<'a> {
    fn range(self, region: &'a Region) -> Result<Range<'a>> {
        Ok(Range {
            index: self.index,
            low: self.low.formula()?,
            high: self.high.formula()?,
            region,
        })
    }

    /// A divisor of the term that is zero at a fixed index, which the range may include.
    pub fn vanishing_divisor(self, region: &'a Region) -> Option<Scalar> {
        let is_linear = |factor: &Scalar| {
            UniPoly::of(factor, self.index).is_some_and(|poly| poly.degree() == 1)
        };
        let divisors = self.range(region).ok()?.doubtful_divisors(self.term);
        divisors.into_iter().find(is_linear)
    }

    /// The closed form with the conditions on its bounds; `None` if none is found.
    pub fn closed_form(self, region: &'a Region) -> Option<Guarded<Expr>> {
        let find = || {
            let range = self.range(region)?;
            let count = &range.high - &range.low + Scalar::ONE;
            if region.has_signs(&count, Signs::NEGATIVE) {
                let mut guard = Guard::default();
                guard.require(
                    Expr::from_sign(&count, Signs::NON_POSITIVE),
                    &Reason::SumRange,
                );
                let neutral = i64::from(self.function == Function::Product);
                return Ok(Guarded::new(neutral.into(), guard));
            }
            let term = range.defined(self.term)?;
            let closed = match self.function {
                Function::Sum => range.sum(&term),
                _ => range.product(&term),
            };
            let mut guard = Guard::of_range(&range.low, &range.high);
            let indices = Indices {
                index: self.index,
                low: &range.low,
                high: Some(&range.high),
            };
            guard.extend(indices.defining(self.term, region));
            Ok::<_, Error>(Guarded::new(closed?, guard))
        };
        effort::attempt(find).ok()?.ok()
    }
}

impl Expr {
    /// The formula with each outermost sum and product in closed form, if it has one.
    pub fn with_closed_forms(&self, region: &Region) -> Result<Guarded<Self>> {
        if let Some(binder) = self.as_binder() {
            return Ok(binder
                .closed_form(region)
                .unwrap_or_else(|| self.clone().into()));
        }
        let mut guard = Guard::default();
        let closed = match self.traits().binders {
            true => self
                .rebuild(&mut |operand| Ok(operand.with_closed_forms(region)?.open(&mut guard)))?,
            false => self.clone(),
        };
        Ok(Guarded::new(closed, guard))
    }

    /// The sum from `low` to infinity.
    pub fn infinite_sum(&self, index: &Atom, low: &Scalar, region: &Region) -> Result<Self> {
        let last = Atom::fresh("last");
        let range = Range {
            index,
            low: low.clone(),
            high: (&last).into(),
            region,
        };
        self.require_terms(index, low, region)?;
        let (polynomial, parts) = range.defined(self)?.summands(index)?;
        let mut partial = polynomial.sum_between(low, &range.high);
        for (kernel, parts) in by_kernel(parts) {
            let Some(geometric) = Geometric::of(&kernel, index, region) else {
                partial = partial + range.telescoped(&parts)?;
                continue;
            };
            if !region.test(&(Scalar::ONE - geometric.ratio.pow(2)), Signs::POSITIVE)? {
                let message = "a geometric sum converges only for a ratio between -1 and 1, not {}";
                return Err(Error::undefined(message).with([&geometric.ratio]));
            }
            for part in parts {
                partial =
                    partial + part.weight * geometric.tail(&(low + Scalar::from(part.shift)))?;
            }
        }
        let near_zero = partial.at(&last, &range.high.recip())?;
        match near_zero.limit_beside(&last, &Scalar::ZERO, Ordering::Greater, region) {
            Ok(Limit::Finite(value)) => Ok((&value).into()),
            Ok(Limit::Infinite(_)) => Err(Error::undefined("the sum diverges")),
            Err(error) if error.is_open() => Err(error),
            Err(_) => Err(no_closed_form()),
        }
    }

    /// An error if a term from `low` on is seen to lie in a gap, which the normal form may hide.
    /// The first such term is at `low`, at a break or just after one.
    fn require_terms(&self, index: &Atom, low: &Scalar, region: &Region) -> Result<()> {
        if !self.traits().gaps || !low.is_constant() {
            return Ok(());
        }
        let line = ToPiecewise::lenient(index, region).within([Some(low.clone()), None]);
        let Ok(Ok(function)) = effort::attempt(|| line.function(self)) else {
            return Ok(());
        };
        let places = std::iter::once(low).chain(function.partition.breaks());
        for place in places.filter(|place| place.is_constant()) {
            let before = Scalar::from(Rational::from(place.floor()?));
            for whole in [before.clone(), before + Scalar::ONE] {
                let cell = function.partition.locate(&whole, region);
                if cell.is_ok_and(|cell| function.formula(cell).is_none()) {
                    let message = "the term is undefined at {} = {}";
                    return Err(Error::undefined(message).with([&index.into(), &whole]));
                }
            }
        }
        Ok(())
    }
}

impl Range<'_> {
    /// The normal form of a term, unless that could hide an index in the range at which the term
    /// has no value, as it does for `k/k`.
    fn defined(&self, term: &Expr) -> Result<Scalar> {
        if let Some(factor) = self.doubtful_divisors(term).first() {
            return Err(Error::unsupported("{} may be zero in a term").with([factor]));
        }
        match self.doubtful_call(term) {
            Some(call) => Err(Error::unsupported("{} may be undefined in a term").with([&call])),
            None => term.formula(),
        }
    }

    /// The part of the region in which the index is whole and in the range; `None` if that is empty.
    fn inside(&self) -> Option<Region> {
        let index = Scalar::from(self.index);
        self.region
            .with_whole([self.index.clone()])?
            .with(&(&index - &self.low), Signs::NON_NEGATIVE)?
            .with(&(&self.high - &index), Signs::NON_NEGATIVE)
    }

    /// A call that has no symbol but the index, and may leave its domain in the range.
    fn doubtful_call(&self, term: &Expr) -> Option<Scalar> {
        let mut calls = Vec::new();
        term.walk(&mut |node| {
            let is_partial = matches!(node.head(), Head::Call(_)) || node.is_root();
            let is_entered = node.may_be_undefined() && node.as_binder().is_none();
            calls.extend((is_entered && is_partial && node.has_only(self.index)).then_some(node));
            is_entered
        });
        let inside = self.inside().filter(|_| !calls.is_empty())?;
        // Since pi is transcendental, no algebraic angle is a pole of tan.
        let is_algebraic = |angle: &Scalar| {
            angle
                .atoms()
                .all(|atom| atom == self.index || atom.as_algebraic().is_some())
        };
        let has_value = |call: &Expr| match call.argument_of(Function::Tan) {
            Some(angle) => angle
                .formula()
                .is_ok_and(|angle| is_algebraic(&angle) || inside.is_acute(&angle)),
            None => {
                let own = call.node_domain_conditions(&inside);
                own.iter()
                    .all(|condition| matches!(condition.truth(&inside), Ok(true)))
            }
        };
        calls
            .into_iter()
            .find(|call| !has_value(call))?
            .formula()
            .ok()
    }

    /// The factors of divisors that have no symbol but the index, and may be zero in the range.
    fn doubtful_divisors(&self, term: &Expr) -> Vec<Scalar> {
        let divisors = term.divisors().into_iter();
        let factors = divisors.flat_map(|divisor| divisor.factor().factors);
        let factors = factors.map(|factor| Scalar::from(factor.0));
        let may_vanish = |factor: &Scalar| {
            factor.symbols().iter().eq([self.index])
                && self
                    .inside()
                    .is_some_and(|inside| inside.with(factor, Signs::ZERO).is_some())
        };
        factors.filter(may_vanish).collect()
    }

    /// For shifts of one kernel: the pairs `K(high + t)`, `K(low - 1 + t)` by which each part's
    /// range differs from that of the least shift.
    fn ends<'p, W>(&self, parts: &'p [Part<W>]) -> Result<Vec<(&'p W, [Scalar; 2])>> {
        let least = parts.iter().map(|part| part.shift).min().unwrap_or(0);
        let mut ends = Vec::new();
        for part in parts {
            for step in least + 1..=part.shift {
                let at = |end: &Scalar| part.kernel.at(self.index, &(end + Scalar::from(step)));
                ends.push((
                    &part.weight,
                    [at(&self.high)?, at(&(&self.low - Scalar::ONE))?],
                ));
            }
        }
        Ok(ends)
    }

    fn telescoped(&self, parts: &[Part<Scalar>]) -> Result<Scalar> {
        let total: Scalar = parts.iter().map(|part| part.weight.clone()).sum();
        if !total.is_identically_zero() {
            return Err(no_closed_form());
        }
        let ends = self.ends(parts)?.into_iter();
        Ok(ends
            .map(|(weight, [last, first])| weight * (last - first))
            .sum())
    }

    fn sum(&self, term: &Scalar) -> Result<Expr> {
        let (polynomial, parts) = term.summands(self.index)?;
        let mut plain = polynomial.sum_between(&self.low, &self.high);
        let mut by_cases = Vec::new();
        for (kernel, parts) in by_kernel(parts) {
            let geometric = Geometric::of(&kernel, self.index, self.region);
            let geometric = match (self.telescoped(&parts), geometric) {
                (Err(_), Some(geometric)) => geometric,
                (telescoped, _) => {
                    plain = plain + telescoped?;
                    continue;
                }
            };
            let total = |sum: fn(&Geometric, &Scalar, &Scalar) -> Result<Scalar>| {
                let of_part = |part: &Part<Scalar>| {
                    let [low, high] =
                        [&self.low, &self.high].map(|end| end + Scalar::from(part.shift));
                    Ok(&part.weight * sum(&geometric, &low, &high)?)
                };
                parts.iter().map(of_part).sum::<Result<Scalar>>()
            };
            match self
                .region
                .test(&(&geometric.ratio - Scalar::ONE), Signs::ZERO)
            {
                Ok(true) => plain = plain + total(Geometric::level_sum)?,
                Ok(false) => plain = plain + total(Geometric::sum)?,
                Err(_) => {
                    let is_level = Expr::equation((&geometric.ratio).into(), 1.into());
                    let level = Expr::from(&total(Geometric::level_sum)?);
                    let general = Expr::from(&total(Geometric::sum)?);
                    by_cases.push(Expr::raw(Head::Piecewise, vec![is_level, level, general]));
                }
            }
        }
        by_cases.insert(0, (&plain).into());
        Ok(Expr::sum_as_written(by_cases))
    }

    fn product(&self, term: &Scalar) -> Result<Expr> {
        let (fixed, parts) = term.multiplicands(self.index)?;
        let count = &self.high - &self.low + Scalar::ONE;
        let mut product = Function::Power.apply(&[fixed, count])?;
        for (kernel, parts) in by_kernel(parts) {
            for (&weight, [last, first]) in self.ends(&parts)? {
                product = product * (last * first.checked_recip()?).checked_pow(weight)?;
            }
            let surplus: i64 = parts.iter().map(|part| part.weight).sum();
            if surplus == 0 {
                continue;
            }
            // a (a + 1) ... b = b!/(a - 1)!, for a >= 1.
            let least = Scalar::from(parts.iter().map(|part| part.shift).min().unwrap_or(0));
            let before = &self.low + &least - Scalar::ONE;
            let is_natural = self.region.has_signs(&before, Signs::NON_NEGATIVE);
            if kernel != self.index.into() || !is_natural {
                return Err(no_closed_form());
            }
            let factorial = |n| Function::Factorial.apply(&[n]);
            let rising = factorial(&self.high + least)? / factorial(before)?;
            product = product * rising.checked_pow(surplus)?;
        }
        Ok((&product).into())
    }
}
