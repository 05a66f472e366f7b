//! Trees as piecewise functions of one variable.

mod branches;

pub use branches::Truth;

use std::cmp::Ordering;
use std::sync::Mutex;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, Signs, UniPoly};
use crate::expr::{Binder, Expr, Head};
use crate::number::Rational;
use crate::piecewise::{Cell, Partition, Piecewise, Window};
use crate::{effort, limits};

pub struct ToPiecewise<'a> {
    variable: &'a Atom,
    window: Window,
    region: &'a Region,
    /// Whether poles become breaks. Without that, each formula is undefined where its divisor is.
    marks_poles: bool,
    /// Finished piecewise nodes: a composition repeats the inner one in every branch.
    known: Mutex<FxHashMap<usize, (Expr, Piecewise)>>,
}

/// `floor(a x + b)` on a span at whose ends `a x + b` has these values.
fn staircase(linear: &UniPoly, [from, to]: [Scalar; 2]) -> Result<Partition<Option<Scalar>>> {
    let is_rising = from.compare(&to)?.is_lt();
    let [least, most] = if is_rising { [from, to] } else { [to, from] };
    let lowest = least.floor()?;
    // ceil(most) - 1, since the span is open.
    let highest = -(-most).floor()? - 1;
    let jumps = usize::try_from(&highest - &lowest).unwrap_or(usize::MAX);
    limits::CASES.enforce(jumps);

    let level = |step: usize| {
        let whole = if is_rising {
            &lowest + step
        } else {
            &highest - step
        };
        Scalar::from(Rational::from(whole))
    };
    // At a jump the floor has the higher of the two levels n, and x = (n - b)/a.
    let level_at = |jump: usize| level(if is_rising { jump + 1 } else { jump });
    let place = |jump: usize| (level_at(jump) - linear.coefficient(0)) / linear.leading();
    Ok(Partition::new(
        (0..jumps).map(place).collect(),
        |cell| match cell {
            Cell::Span(step) => Some(level(step)),
            Cell::Point(jump) => Some(level_at(jump)),
        },
    ))
}

impl<'a> ToPiecewise<'a> {
    /// Every span of the result is free of poles and other singular points.
    pub fn strict(variable: &'a Atom, region: &'a Region) -> Self {
        Self {
            variable,
            window: [None, None],
            region,
            marks_poles: true,
            known: Mutex::default(),
        }
    }

    pub fn lenient(variable: &'a Atom, region: &'a Region) -> Self {
        Self {
            marks_poles: false,
            ..Self::strict(variable, region)
        }
    }

    /// Undefined outside `window`; inside a bounded one, `floor` is resolved too.
    pub fn within(&self, window: Window) -> Self {
        Self {
            window,
            known: Mutex::default(),
            ..*self
        }
    }

    fn single(&self, formula: Result<Scalar>) -> Result<Piecewise> {
        let whole = Piecewise::on(&self.window, Scalar::ZERO, self.variable);
        let formula = Error::if_defined(formula)?;
        Ok(whole.with(
            whole
                .partition
                .map(|cell| cell.as_ref().and(formula.clone())),
        ))
    }

    fn is_single(&self, expr: &Expr) -> bool {
        let traits = expr.traits();
        !(traits.cases || traits.gaps || traits.floor || traits.poles && self.marks_poles)
            || !expr.depends_on(self.variable)
    }

    fn formula(&self, expr: &Expr) -> Result<Scalar> {
        let is_exact = self.marks_poles || expr.traits().piecewise;
        if expr.has_in_index(self.variable) {
            return Err(
                Error::unsupported("{} is an index here, so it cannot vary continuously")
                    .with([&self.variable.into()]),
            );
        }
        let formula = if is_exact {
            expr.value_in(self.region)
        } else {
            expr.formula()
        }?;
        if self.region.solved().is_empty() {
            Ok(formula)
        } else {
            self.region.resolve_beside(&formula, self.variable)
        }
    }

    pub fn function(&self, expr: &Expr) -> Result<Piecewise> {
        if expr.is_pending() {
            return self.function(&expr.exact()?);
        }
        if self.is_single(expr) {
            return self.single(self.formula(expr));
        }
        let region = self.region;
        match (expr.head(), expr.operands()) {
            (Head::Sum, _) => self.fold(expr, |a, b| a + b),
            (Head::Product, _) => self.fold(expr, |a, b| a * b),
            (Head::Piecewise, _) => self.choose(expr),
            (Head::Power, [base, exponent]) => self.power(base, exponent),
            (Head::Atom(_) | Head::Call(Function::Sum | Function::Product), _) => self.opaque(expr),
            (Head::Call(function), [inner]) => self.call(*function, &self.function(inner)?),
            (Head::Call(function), arguments) => {
                let parts = arguments
                    .iter()
                    .map(|argument| self.function(argument))
                    .try_collect()?;
                let joined = effort::fold_balanced(parts, |a, b| match function {
                    Function::Min | Function::Max => {
                        let wanted = if *function == Function::Max {
                            Ordering::Greater
                        } else {
                            Ordering::Less
                        };
                        let excess = |gap: &Scalar, sign| {
                            Ok(if sign == wanted {
                                gap.clone()
                            } else {
                                Scalar::ZERO
                            })
                        };
                        let gain = a
                            .combine(&b, region, |a, b| Ok(a - b))?
                            .by_sign(region, excess)?;
                        Ok(b.combine(&gain, region, |b, gain| Ok(b + gain))?
                            .simplified(region))
                    }
                    _ => a.combine(&b, region, |a, b| function.apply(&[a.clone(), b.clone()])),
                });
                Ok(joined?.expect("a call has arguments"))
            }
            _ => Err(Error::invalid("a condition is not a number")),
        }
    }

    /// A sum with symbolic bounds, or a value of a function without a formula. No cell can mark
    /// where one is singular.
    fn opaque(&self, expr: &Expr) -> Result<Piecewise> {
        let formula = self.formula(expr)?;
        let is_polynomial = |binder: Binder<'_>| {
            let term = binder.term.formula();
            term.is_ok_and(|term| UniPoly::of(&term, self.variable).is_some())
        };
        if self.marks_poles && !expr.as_binder().is_some_and(is_polynomial) {
            return Err(Error::unsupported("cannot find where {} is smooth").with([&formula]));
        }
        self.single(Ok(formula))
    }

    /// [`function`](Self::function), on the window that the floor-free parts of `expr` allow.
    pub fn bounded_function(&self, expr: &Expr) -> Result<Piecewise> {
        self.within(self.window_of(expr)?).function(expr)
    }

    pub fn window_of(&self, expr: &Expr) -> Result<Window> {
        let mut parts = Vec::new();
        expr.walk(&mut |node| {
            let traits = node.traits();
            parts.extend((!traits.floor && traits.gaps && !node.is_condition()).then_some(node));
            traits.floor && matches!(node.head(), Head::Sum | Head::Product | Head::Chain(_))
        });
        if !expr.traits().floor {
            return Ok(self.window.clone());
        }
        parts
            .into_iter()
            .try_fold(self.window.clone(), |window, part| {
                Ok(self
                    .within(window.clone())
                    .function(part)?
                    .extent()
                    .unwrap_or(window))
            })
    }

    fn fold(&self, expr: &Expr, rule: fn(&Scalar, &Scalar) -> Scalar) -> Result<Piecewise> {
        let (single, others): (Vec<_>, Vec<_>) = expr
            .operands()
            .iter()
            .cloned()
            .partition(|o| self.is_single(o));
        let join = |parts: Vec<Piecewise>| {
            let joined = effort::fold_balanced(parts, |a, b| {
                a.combine(&b, self.region, |a, b| Ok(rule(a, b)))
            });
            Ok(joined?.expect("the node has operands"))
        };
        // Many operands are joined in runs as they are converted, so they are never all held.
        let is_long = others.len() > 100;
        let runs = others.chunks(if is_long { 64 } else { 1 }).collect_vec();
        let of_run = |run: &&[Expr]| join(run.iter().map(|own| self.function(own)).try_collect()?);
        let mut parts: Vec<_> = effort::map(&runs, is_long, of_run)
            .into_iter()
            .try_collect()?;
        if !single.is_empty() {
            parts.insert(
                0,
                self.single(self.formula(&Expr::raw(expr.head().clone(), single)))?,
            );
        }
        join(parts)
    }

    /// `function` where `test` of it has one of the `allowed` signs, cut at the zeros of `test`.
    fn guarded(&self, function: &Piecewise, test: &Piecewise, allowed: Signs) -> Result<Piecewise> {
        let both = function
            .partition
            .zip(&test.signs(self.region)?, self.region)?;
        let is_allowed = |sign: &Option<(Scalar, Ordering)>| {
            sign.as_ref().is_some_and(|sign| allowed.contains(sign.1))
        };
        Ok(function.with(both.map(|(formula, sign)| formula.clone().filter(|_| is_allowed(sign)))))
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> Result<Piecewise> {
        let mut function = self.function(base)?;
        let allowed = match exponent.as_number() {
            // It is positive wherever it has a value.
            Some(_) if *base.head() == Head::Call(Function::Factorial) => None,
            Some(number) if number.is_integer() => {
                (number.is_negative() && self.marks_poles).then_some(Signs::NON_ZERO)
            }
            Some(number) => Some(if number.is_negative() {
                Signs::POSITIVE
            } else {
                Signs::NON_NEGATIVE
            }),
            None if !self.marks_poles => None,
            None if function
                .signs(self.region)?
                .values()
                .iter()
                .flatten()
                .all(|cell| self.allows_base(cell.1, exponent)) =>
            {
                // Unless the exponent is whole, a zero of the base may be a kink, as in `(x^2)^a`.
                let is_whole = exponent
                    .formula()
                    .is_ok_and(|value| self.region.is_whole(&value));
                (!is_whole).then_some(Signs::ANY)
            }
            None => {
                return Err(Error::unsupported(
                    "a symbolic power needs a base that stays positive, or an exponent that is assumed not to be negative",
                ));
            }
        };
        if let Some(allowed) = allowed {
            function = self.guarded(&function, &function, allowed)?;
        } else if exponent.as_number().is_some_and(Rational::is_negative) {
            function.close_stretches_of_zeros(self.region);
        }
        function.combine(&self.function(exponent)?, self.region, |a, b| {
            Function::Power.apply(&[a.clone(), b.clone()])
        })
    }

    /// Whether a base of this sign is sure to have the symbolic power.
    fn allows_base(&self, sign: Ordering, exponent: &Expr) -> bool {
        let fixed = exponent
            .formula()
            .ok()
            .filter(|_| !exponent.depends_on(self.variable));
        let natural = fixed.filter(|own| self.region.has_signs(own, Signs::NON_NEGATIVE));
        match sign {
            Ordering::Greater => true,
            Ordering::Equal => natural.is_some() || self.region.allows_enclosures,
            Ordering::Less => natural.is_some_and(|own| self.region.is_whole(&own)),
        }
    }

    fn call(&self, function: Function, inner: &Piecewise) -> Result<Piecewise> {
        let apply = |function: Function, inner: &Piecewise| {
            inner.map(|u| function.apply(std::slice::from_ref(u)))
        };
        let allowed = match function {
            Function::Abs => {
                return inner.by_sign(self.region, |u, sign| {
                    Ok(if sign.is_lt() { -u } else { u.clone() })
                });
            }
            Function::Sign => {
                return inner.by_sign(self.region, |_, sign| Ok((sign as i64).into()));
            }
            Function::Floor => return self.floor(inner),
            Function::Sqrt => self.guarded(inner, inner, Signs::NON_NEGATIVE)?,
            Function::Log => self.guarded(inner, inner, Signs::POSITIVE)?,
            Function::Acos | Function::Asin => self.guarded(
                inner,
                &inner.map(|u| Ok(Scalar::ONE - u.pow(2)))?,
                Signs::NON_NEGATIVE,
            )?,
            Function::Cbrt if self.marks_poles => self.guarded(inner, inner, Signs::ANY)?,
            Function::Tan if self.marks_poles => {
                self.guarded(inner, &apply(Function::Cos, inner)?, Signs::NON_ZERO)?
            }
            _ => inner.clone(),
        };
        apply(function, &allowed)
    }

    /// Constant between the integer crossings on a bounded linear span; opaque elsewhere.
    fn floor(&self, inner: &Piecewise) -> Result<Piecewise> {
        let partition = inner.partition.refine(|cell, formula| {
            let argument = match inner.partition.point(cell) {
                Some(point) => inner.value_in(cell, point)?,
                None => formula.clone(),
            };
            let Some(argument) = argument else {
                return Ok(Partition::whole(None));
            };
            let linear = UniPoly::of(&argument, self.variable).filter(|poly| poly.degree() == 1);
            if let (Some(linear), [Some(low), Some(high)]) = (linear, inner.partition.ends(cell)) {
                let values = [linear.value(low), linear.value(high)];
                if values.iter().all(Scalar::is_constant) {
                    return staircase(&linear, values);
                }
            }
            Ok(Partition::whole(Some(Function::Floor.apply(&[argument])?)))
        })?;
        Ok(inner.with(partition))
    }
}
