//! Derivatives of trees.
//!
//! The usual rules keep a formula's shape, and apply wherever every part is differentiable on its
//! face. Where there may be a kink, the piecewise normal form finds out exactly.

use itertools::Itertools;

use crate::algebra::{Atom, Error, ErrorKind, Function, Region, Result, Scalar, Signs};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Binder, Expr, Head};
use crate::number::Rational;
use crate::piecewise::Piecewise;
use crate::{effort, limits};

/// Past this many nodes a derivative is compared with its normal form, which may be shorter.
const TIDY_SIZE: usize = 60;
const TIDY_BUDGET: u64 = 1_000_000;

struct Rules<'a> {
    variable: &'a Atom,
    /// Whether to differentiate through possible kinks, leaving the result undefined at them.
    allows_kinks: bool,
    /// Whether the variable is also sought among the members that a sum runs over.
    seeks_member: bool,
}

fn kink() -> Error {
    Error::unsupported("cannot differentiate this piecewise function exactly")
}

fn call(function: Function, argument: &Expr) -> Result<Expr> {
    Expr::call(function, vec![argument.clone()])
}

/// `u`, if this is `max(u, 0)` or `min(u, 0)`.
fn ramp_argument(expr: &Expr) -> Option<&Expr> {
    match (expr.head(), expr.operands()) {
        (Head::Call(Function::Min | Function::Max), [inner, zero] | [zero, inner])
            if zero.is_zero() =>
        {
            Some(inner)
        }
        _ => None,
    }
}

/// Whether some sum in `expr` runs over the family of which `variable` is a member.
fn hides_member(expr: &Expr, variable: &Atom) -> bool {
    expr.traits().binders && variable.is_in_any_of(&expr.bound_families())
}

impl Rules<'_> {
    fn moves(&self, expr: &Expr) -> bool {
        expr.depends_on(self.variable) || self.seeks_member && hides_member(expr, self.variable)
    }

    /// A sum term by term, and a product as itself times the sum of `term'/term`.
    fn repeated(&self, whole: &Expr, binder: Binder<'_>) -> Result<Expr> {
        let refusal = || {
            Error::invalid("cannot differentiate this sum or product by {}")
                .with([&self.variable.into()])
        };
        if binder.low.mentions(self.variable) || binder.high.mentions(self.variable) {
            return Err(refusal());
        }
        let (term, index) = binder.apart_from(|index| self.variable.mentions(index))?;
        // The inner sums are searched for the variable once, and not again for each member of this one.
        let slope = |variable: &Atom| {
            let seeks_member = self.seeks_member && variable == self.variable;
            let slope = Rules {
                variable,
                seeks_member,
                ..*self
            }
            .of(&term)?;
            match binder.function {
                Function::Sum => Ok(slope),
                _ => slope.over(&term),
            }
        };
        let mut terms = vec![
            Binder {
                function: Function::Sum,
                term: &slope(self.variable)?,
                index: &index,
                ..binder
            }
            .to_expr()?,
        ];
        // c[i + 1] is the variable c[k] in the term with i = k - 1, if there is one.
        for member in term.symbols() {
            if !self.seeks_member
                || !member.mentions(&index)
                || !member.is_in_family_of(self.variable)
            {
                continue;
            }
            let ([own], [wanted]) = (member.parts(), self.variable.parts()) else {
                return Err(refusal());
            };
            let place = wanted - own + Scalar::from(&index);
            if place.mentions(&index) {
                return Err(refusal());
            }
            let has_fraction = !place.constant_term().is_integer();
            if has_fraction && place.is_constant() {
                continue;
            }
            let place = Expr::from(&place);
            let sides = vec![binder.low.clone(), place.clone(), binder.high.clone()];
            let is_inside = Expr::raw(Head::Chain(vec![Signs::NON_POSITIVE; 2]), sides);
            let is_whole = has_fraction.then(|| place.being_whole());
            let occurs = Expr::all([is_inside].into_iter().chain(is_whole).collect());
            let value = slope(&member)?.at(&index, &place)?;
            terms.push(Expr::raw(Head::Piecewise, vec![occurs, value, 0.into()]));
        }
        Ok(match binder.function {
            Function::Sum => Expr::sum(&terms),
            _ => whole * Expr::sum(&terms),
        })
    }

    fn of(&self, expr: &Expr) -> Result<Expr> {
        if !self.moves(expr) {
            return Ok(0.into());
        }
        if let Some(binder) = expr.as_binder() {
            return self.repeated(expr, binder);
        }
        match (expr.head(), expr.operands()) {
            (Head::Atom(atom), _) => match atom.as_applied().filter(|_| atom != self.variable) {
                Some(value) => {
                    let (outer, argument) = value.outer_derivative()?;
                    Ok(Expr::from(&outer) * self.of(&(&argument).into())?)
                }
                None => Ok(1.into()),
            },
            // The rule for a root divides by it, and would lose a stretch on which it is zero.
            (_, [radicand, ..])
                if !self.allows_kinks
                    && expr.is_root()
                    && radicand.traits().cases
                    && radicand.may_vanish_on_stretch() =>
            {
                Err(kink())
            }
            (Head::Sum, terms) => Ok(Expr::sum(
                &terms
                    .iter()
                    .map(|term| self.of(term))
                    .collect::<Result<Vec<_>>>()?,
            )),
            (Head::Product, factors) => self.product(factors),
            (Head::Power, [base, exponent]) => self.power(expr, base, exponent),
            (Head::Call(function), [inner]) => {
                Ok(self.outer(*function, expr, inner)? * self.of(inner)?)
            }
            (Head::Call(function @ (Function::Min | Function::Max)), [first, rest @ ..])
                if self.allows_kinks =>
            {
                let rest = Expr::call(*function, rest.to_vec())?;
                let wins = if *function == Function::Max {
                    Signs::POSITIVE
                } else {
                    Signs::NEGATIVE
                };
                let when = |signs| Expr::relation(first.clone(), signs, rest.clone());
                Ok(Expr::raw(
                    Head::Piecewise,
                    vec![when(wins), self.of(first)?, when(-wins), self.of(&rest)?],
                ))
            }
            _ => Err(kink()),
        }
    }

    fn product(&self, factors: &[Expr]) -> Result<Expr> {
        // u^j |u|^k is smooth as a pair: its derivative is (j + k) u^(j - 1) |u|^k u'.
        let partner = |factor: &Expr| {
            let (size, k) = factor.as_power();
            let inner = size.argument_of(Function::Abs).filter(|_| k > 0)?;
            // A factor that may be the |u| of one pair cannot be the u of another.
            if inner.argument_of(Function::Abs).is_some() {
                return None;
            }
            factors
                .iter()
                .position(|other| other.as_power().0 == inner && other.as_power().1 > 0)
        };
        let partners = factors.iter().map(partner).collect_vec();
        let mut terms = Vec::new();
        for (place, factor) in factors.iter().enumerate() {
            if partners[place].is_some() || !self.moves(factor) {
                continue;
            }
            let mut changed = factors.to_vec();
            let sizes = partners.iter().positions(|partner| *partner == Some(place));
            changed[place] = match (
                sizes.map(|k| factors[k].as_power().1).sum::<i64>(),
                factor.as_power(),
            ) {
                (0, _) => self.of(factor)?,
                (k, (inner, j)) => {
                    Expr::product(&[(j + k).into(), inner.pow(&(j - 1).into())?, self.of(inner)?])
                }
            };
            terms.push(Expr::product(&changed));
        }
        Ok(Expr::sum(&terms))
    }

    fn power(&self, whole: &Expr, base: &Expr, exponent: &Expr) -> Result<Expr> {
        if self.moves(exponent) {
            return Ok(whole * self.of(&(exponent * call(Function::Log, base)?))?);
        }
        let lowered = |by: i64| base.pow(&(exponent - Expr::from(by)));
        let is_smoothed = exponent.as_integer().is_some_and(|k| k >= 2);
        let factors = match (base.argument_of(Function::Abs), ramp_argument(base)) {
            (Some(inner), _) if is_smoothed => vec![inner.clone(), lowered(2)?, self.of(inner)?],
            (_, Some(inner)) if is_smoothed => vec![lowered(1)?, self.of(inner)?],
            _ => vec![lowered(1)?, self.of(base)?],
        };
        Ok(exponent * Expr::product(&factors))
    }

    fn outer(&self, function: Function, whole: &Expr, inner: &Expr) -> Result<Expr> {
        let one = Expr::from(1);
        let square = |value: &Expr| value.pow(&2.into());
        let flat_unless = |value: Expr| {
            Expr::raw(
                Head::Piecewise,
                vec![
                    Expr::relation(inner.clone(), Signs::NON_ZERO, value),
                    0.into(),
                ],
            )
        };
        match function {
            Function::Sqrt => one.over(&(Expr::from(2) * whole)),
            Function::Cbrt => one.over(&(Expr::from(3) * square(whole)?)),
            Function::Exp => Ok(whole.clone()),
            Function::Log => one.over(inner),
            Function::Sin => call(Function::Cos, inner),
            Function::Cos => Ok(-call(Function::Sin, inner)?),
            Function::Tan => Ok(one + square(whole)?),
            Function::Acos => Ok(-one.over(&call(Function::Sqrt, &(&one - square(inner)?))?)?),
            Function::Asin => one.over(&call(Function::Sqrt, &(&one - square(inner)?))?),
            Function::Atan => one.over(&(&one + square(inner)?)),
            Function::Sinh => call(Function::Cosh, inner),
            Function::Cosh => call(Function::Sinh, inner),
            Function::Tanh => Ok(one - square(whole)?),
            Function::Abs if self.allows_kinks => whole.over(inner),
            Function::Sign if self.allows_kinks => Ok(flat_unless(0.into())),
            Function::Floor if self.allows_kinks => Ok(flat_unless(whole.clone())),
            Function::Factorial => Err(Error::invalid("factorial has no derivative")),
            _ => Err(kink()),
        }
    }
}

impl Expr {
    pub fn derivative(&self, variable: &Atom, order: usize, region: &Region) -> Result<Self> {
        limits::DEGREE.enforce(order);
        (0..order).try_fold(self.clone(), |expr, round| {
            // The derivative of a sum brings in members, which must be other ones than the variable.
            if round > 0 && hides_member(self, variable) {
                for other in expr.symbols().difference(&self.symbols()) {
                    let is_namesake = other != variable && other.is_in_family_of(variable);
                    if is_namesake && !region.allows(other.differing_from(variable))? {
                        let error = Error::unsupported("{} and {} are one symbol here");
                        return Err(error.with([&other.into(), &variable.into()]));
                    }
                }
            }
            expr.first_derivative(variable, region)
        })
    }

    fn first_derivative(&self, variable: &Atom, region: &Region) -> Result<Self> {
        let is_unsupported = |result: &Result<Self>| {
            matches!(
                result,
                Err(Error {
                    kind: ErrorKind::Unsupported | ErrorKind::Unordered,
                    ..
                })
            )
        };
        let rules = |allows_kinks| Rules {
            variable,
            allows_kinks,
            seeks_member: true,
        };
        // A normal form does not see the members inside a sum.
        if hides_member(self, variable) {
            return rules(true).of(self);
        }
        let by_rules = rules(false).of(self);
        if !is_unsupported(&by_rules) {
            return by_rules.map(|slope| self.with_singular_slopes(slope.tidied(), variable));
        }
        if let Some(periodic) = self.periodic_derivative(variable, region) {
            return periodic;
        }
        let exact = Self::by_cases(region, |region| {
            let function = ToPiecewise::lenient(variable, region).bounded_function(self)?;
            let derivative = function.derivative(region)?;
            for corner in function.doubtful_corners(&derivative)? {
                region.presume(corner);
            }
            self.in_own_style(derivative, region)
        });
        if is_unsupported(&exact) {
            rules(true).of(self).or(exact)
        } else {
            exact
        }
    }

    /// A function as this formula would write it: without `piecewise`, if it can and this does.
    pub fn in_own_style(&self, function: Piecewise, region: &Region) -> Result<Self> {
        if self.traits().piecewise {
            return Self::from_piecewise(&function, region);
        }
        let function = function.simplified(region);
        Self::single_formula(&function, region)
            .map_or_else(|| Self::from_piecewise(&function, region), Ok)
    }

    /// The rules divide by a root, and so lose the points where it vanishes but the slope exists.
    fn with_singular_slopes(&self, slope: Self, variable: &Atom) -> Self {
        let mut has_root = false;
        self.walk(&mut |node| {
            has_root |= node.is_root();
            node.may_be_undefined()
        });
        let lost = || -> Result<Vec<Self>> {
            let region = Region::default();
            let exact = ToPiecewise::strict(variable, &region)
                .function(self)?
                .derivative(&region)?;
            let points = exact
                .partition
                .points()
                .filter(|(_, point)| slope.at(variable, &(*point).into()).is_err());
            let branches = points.filter_map(|(cell, point)| {
                Some([
                    Self::equation(variable.into(), point.into()),
                    (&exact.value_in(cell, point).ok()??).into(),
                ])
            });
            Ok(branches.flatten().collect())
        };
        match (has_root && self.symbols().len() == 1).then(|| effort::within(TIDY_BUDGET, lost)) {
            Some(Ok(Ok(branches))) if !branches.is_empty() => {
                Self::raw(Head::Piecewise, [branches, vec![slope]].concat())
            }
            _ => slope,
        }
    }

    /// For a derivative with parameters: the conditions that keep off the multiple zeros of each
    /// radicand that it divides by. There a slope may exist that the usual rules do not give.
    pub fn off_singular_slopes(&self, variable: &Atom) -> Vec<Self> {
        let mut radicands = self.radicands_of_divisors();
        radicands.retain(|radicand| radicand.depends_on(variable) && self.symbols().len() > 1);
        let is_simple = |radicand: Scalar| {
            let slope = radicand.derivative(variable).ok()?;
            let ways = [radicand, slope].map(|value| Self::from_sign(&value, Signs::NON_ZERO));
            Some(Self::any(ways.into()))
        };
        radicands.into_iter().filter_map(is_simple).collect()
    }

    /// For a formula to be differentiated: the conditions that no product in it is zero, since the
    /// rule divides by each factor.
    pub fn off_zeros_of_products(&self, variable: &Atom) -> Vec<Self> {
        let is_not_zero = |product| Self::relation(product, Signs::NON_ZERO, 0.into());
        let products = self.moving_products(variable).into_iter();
        products.map(is_not_zero).collect()
    }

    /// The products whose factors vary and can be zero. One inside a sum is multiplied over that range.
    fn moving_products(&self, variable: &Atom) -> Vec<Self> {
        let rules = Rules {
            variable,
            allows_kinks: false,
            seeks_member: true,
        };
        let is_never_zero = |term: &Self| {
            term.formula()
                .is_ok_and(|value| Region::default().has_signs(&value, Signs::NON_ZERO))
        };
        let mut products = Vec::new();
        for binder in self.binders() {
            let moves = || binder.to_expr().is_ok_and(|whole| rules.moves(&whole));
            let factors = match binder.function {
                Function::Sum => binder.term.moving_products(variable),
                _ if moves() && !is_never_zero(binder.term) => vec![binder.term.clone()],
                _ => Vec::new(),
            };
            products.extend(factors.iter().flat_map(|term| {
                let function = Function::Product;
                Binder {
                    function,
                    term,
                    ..binder
                }
                .to_expr()
            }));
        }
        products
    }

    /// The radicand of each root that the formula divides by, outside branches and sums.
    pub fn radicands_of_divisors(&self) -> Vec<Scalar> {
        let mut radicands = Vec::new();
        self.walk(&mut |node| {
            if let (Head::Power, [base, exponent]) = (node.head(), node.operands())
                && exponent.as_number().is_some_and(Rational::is_negative)
            {
                let roots = base
                    .spread(&Head::Product)
                    .iter()
                    .map(|factor| factor.as_power().0);
                let roots = roots.chain([node]).filter(|root| root.is_root());
                radicands.extend(roots.flat_map(|root| root.operands()[0].formula()));
            }
            node.may_be_undefined() && *node.head() != Head::Piecewise && node.as_binder().is_none()
        });
        radicands
    }

    fn tidied(self) -> Self {
        if self.size() <= TIDY_SIZE
            || self.traits().cases
            || self.traits().binders
            || !self.flat_divisors().is_empty()
        {
            return self;
        }
        let normal = effort::within(TIDY_BUDGET, || {
            self.formula().map(|value| Self::from(&value))
        });
        normal
            .ok()
            .and_then(Result::ok)
            .filter(|normal| normal.size() < self.size())
            .unwrap_or(self)
    }
}
