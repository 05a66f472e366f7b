//! Whether a rounding is close enough to the exact formula.

use super::enclosure::{Encloser, Enclosure, Polynomial, combined};
use super::peak::{Peak, greatest_size, least_size};
use super::samples::{self, Sampler, digits_in};
use super::{Domain, SLACK_DIGITS, knots};
use crate::algebra::{Atom, Function, Region, Result, Scalar};
use crate::effort;
use crate::expr::{Expr, Head};
use crate::number::Rational;

/// How often the working precision is doubled before the function is taken for 0.
const MOST_DOUBLINGS: u32 = 5;
/// How often spans are halved before a near tie counts as a miss.
const MOST_HALVINGS: u32 = 12;
/// Added where the place of use is only guessed.
const SPARE_DIGITS: u32 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Within,
    /// About this many more digits are needed.
    Short(u32),
}

impl Fit {
    /// A miss whose size is unknown.
    const MISS: Self = Self::Short(4);

    fn of(error: &Rational, allowed: &Rational) -> Self {
        if error <= allowed {
            Self::Within
        } else if allowed.is_zero() {
            Self::MISS
        } else {
            Self::Short(digits_in(error.magnitude() - allowed.magnitude() + 1).max(1))
        }
    }

    pub fn missing_digits(self) -> u32 {
        match self {
            Self::Within => 0,
            Self::Short(digits) => digits,
        }
    }
}

pub struct Gauge<'a> {
    exact: &'a Expr,
    variable: &'a Atom,
    digits: u32,
    /// Only a piecewise polynomial has one. Any other formula is compared at sample points.
    proof: Option<Proof<'a>>,
}

/// 10^(2 - digits)
fn tolerance(digits: u32) -> Rational {
    Rational::from(10).pow(SLACK_DIGITS) / Rational::from(10).pow(digits)
}

/// The `floor` of a periodic spline occurs in its conditions too.
fn has_floor_of_no_period(expr: &Expr) -> bool {
    let mut tested = Vec::new();
    expr.walk(&mut |node| {
        if node.is_condition() {
            tested.extend(floors(node));
        }
        node.traits().floor
    });
    floors(expr).iter().any(|floor| !tested.contains(floor))
}

fn floors(expr: &Expr) -> Vec<&Expr> {
    let mut found = Vec::new();
    expr.walk(&mut |node| {
        if *node.head() == Head::Call(Function::Floor) && !node.is_constant() {
            found.push(node);
        }
        node.traits().floor
    });
    found
}

impl<'a> Gauge<'a> {
    pub fn new(exact: &'a Expr, variable: &'a Atom, digits: u32, domain: Option<&Domain>) -> Self {
        let proof = effort::attempt(|| Proof::new(exact, variable, digits, domain).ok())
            .ok()
            .flatten();
        Self {
            exact,
            variable,
            digits,
            proof,
        }
    }

    pub fn measure(&mut self, candidate: &Expr) -> Fit {
        if !candidate.is_rounded() {
            return Fit::Within;
        }
        let Some(proof) = &mut self.proof else {
            return self.sampled(candidate);
        };
        let proved = effort::attempt(|| proof.measure(candidate).ok());
        let fit = proved.ok().flatten().unwrap_or(Fit::MISS);
        // The proof takes each `floor` for 0, which covers only the repeats of a period.
        match fit == Fit::Within && has_floor_of_no_period(self.exact) {
            true => self.sampled(candidate),
            false => fit,
        }
    }

    /// Between the knots. Without any, where a polynomial in it is likely to be used.
    fn sampled(&self, candidate: &Expr) -> Fit {
        let knots = knots::written(self.exact, self.variable);
        if !knots.is_empty() {
            return self.at_points(candidate, &samples::between(&knots, samples::MANY_GAPS));
        }
        let groups = samples::where_sums_cancel(self.exact, self.variable);
        let fits = groups
            .iter()
            .map(|points| self.at_points(candidate, points));
        match fits.max() {
            Some(Fit::Short(digits)) => Fit::Short(digits + SPARE_DIGITS),
            _ => Fit::Within,
        }
    }

    fn at_points(&self, candidate: &Expr, points: &[Rational]) -> Fit {
        let sampler = Sampler::new(self.exact, self.variable, self.digits);
        let mut size = Rational::ZERO;
        let mut error = Rational::ZERO;
        for point in points {
            let Some(exact) = sampler.value(self.exact, point) else {
                continue;
            };
            let Some(rounded) = sampler.value(candidate, point) else {
                return Fit::MISS;
            };
            size = size.max(least_size(&exact));
            error = error.max(greatest_size(&exact.add(&rounded.neg())));
        }
        // The worst error may lie between the points.
        Fit::of(
            &(error * Rational::from(2)),
            &(size * tolerance(self.digits)),
        )
    }
}

/// The exact function on one range.
struct Reference {
    window: Domain,
    function: Enclosure,
    size: Peak,
}

struct Proof<'a> {
    encloser: Encloser<'a>,
    tolerance: Rational,
    references: Vec<Reference>,
    spare_digits: u32,
}

fn cut(function: &Enclosure, window: &Domain) -> Result<Enclosure> {
    function.slice(window.each_ref().map(Some), &Region::default())
}

impl<'a> Proof<'a> {
    fn new(exact: &Expr, variable: &'a Atom, digits: u32, domain: Option<&Domain>) -> Result<Self> {
        let encloser = Encloser::new(variable, samples::precision_for(digits));
        let mut proof = Self {
            encloser,
            tolerance: tolerance(digits),
            references: Vec::new(),
            spare_digits: 0,
        };
        let mut function = proof.encloser.function(exact)?;
        let windows = match (function.breaks(), domain) {
            ([], Some(domain)) => vec![domain.clone()],
            ([], None) => {
                proof.spare_digits = SPARE_DIGITS;
                samples::likely_ranges(exact, variable)
                    .into_iter()
                    .map(|ends| ends.map(Scalar::from))
                    .collect()
            }
            _ => vec![window(&function, exact, variable, domain)?],
        };
        for doubling in 0..=MOST_DOUBLINGS {
            if doubling > 0 {
                proof.encloser.precision *= 2;
                function = proof.encloser.function(exact)?;
            }
            proof.references = windows
                .iter()
                .map(|window| proof.reference(&function, window))
                .collect::<Result<_>>()?;
            if proof
                .references
                .iter()
                .all(|reference| proof.is_sharp(&reference.size))
            {
                break;
            }
        }
        Ok(proof)
    }

    fn reference(&self, function: &Enclosure, window: &Domain) -> Result<Reference> {
        let function = cut(function, window)?;
        let mut size = Peak::of(&function, window, self.encloser.precision)?;
        // A function can vanish at every knot, and at every midpoint too.
        for _ in 0..2 {
            if !self.is_sharp(&size) {
                size.refine();
            }
        }
        Ok(Reference {
            window: window.clone(),
            function,
            size,
        })
    }

    /// Whether the working precision is far finer than the error that is allowed.
    fn is_sharp(&self, size: &Peak) -> bool {
        size.noise() * Rational::from(1 << 30) <= &size.reached * &self.tolerance
    }

    fn measure(&mut self, candidate: &Expr) -> Result<Fit> {
        let rounded = self.encloser.function(candidate)?;
        let mut worst = Fit::Within;
        for index in 0..self.references.len() {
            worst = worst.max(self.measure_on(index, &rounded)?);
        }
        Ok(if let Fit::Short(digits) = worst {
            Fit::Short(digits + self.spare_digits)
        } else {
            worst
        })
    }

    fn measure_on(&mut self, index: usize, rounded: &Enclosure) -> Result<Fit> {
        let Reference {
            window,
            function,
            size,
        } = &mut self.references[index];
        let pairs = function.zip(&cut(rounded, window)?, &Region::default())?;
        if size.reached.is_zero()
            || pairs
                .values()
                .iter()
                .any(|(exact, rounded)| exact.is_some() && rounded.is_none())
        {
            return Ok(Fit::MISS);
        }
        let mut error = Peak::of(
            &combined(&pairs, Polynomial::difference)?,
            window,
            self.encloser.precision,
        )?;
        for _ in 0..MOST_HALVINGS {
            let is_proved = error.bound() <= &size.reached * &self.tolerance;
            let is_refuted = error.reached > size.bound() * &self.tolerance;
            if is_proved || is_refuted {
                break;
            }
            error.refine();
            size.refine();
        }
        Ok(Fit::of(&error.bound(), &(&size.reached * &self.tolerance)))
    }
}

/// The spline's domain if the function goes on beyond it; else its knots and one step at each end.
fn window(
    function: &Enclosure,
    exact: &Expr,
    variable: &Atom,
    domain: Option<&Domain>,
) -> Result<Domain> {
    let breaks = function.breaks();
    let first = &breaks[0];
    let last = &breaks[breaks.len() - 1];
    if function.values()[0].is_none() && function.values()[function.values().len() - 1].is_none() {
        return Ok([first - Scalar::ONE, last + Scalar::ONE]);
    }
    if let Some(domain @ [low, high]) = domain
        && low.compare(first)?.is_lt()
        && high.compare(last)?.is_gt()
    {
        return Ok(domain.clone());
    }
    // A single formula has its first knot only in the powers of `x - knot`.
    let mut low = first.clone();
    if let Some(start) = knots::written(exact, variable).first()
        && *start < first.approximate()?
    {
        low = start.clone().into();
    }
    let [before, after] = match breaks {
        [_] if low == *first => [Scalar::ONE, Scalar::ONE],
        [_] => [first - &low, first - &low],
        _ => [&breaks[1] - first, last - &breaks[breaks.len() - 2]],
    };
    let beyond = first - before;
    Ok([
        if beyond.compare(&low)?.is_lt() {
            beyond
        } else {
            low
        },
        last + after,
    ])
}
