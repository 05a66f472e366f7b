//! Formulas at a few points, in floats.
//!
//! A sample decides nothing. It shows which proofs are not worth trying and which edits are, and it
//! withholds an alarm from a line that is true for some values.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::premises::Premises;
use crate::algebra::{Atom, Function, Scalar, Signs};
use crate::effort;
use crate::expr::{Bindings, Expr, Head};
use crate::number::Rational;

/// Where the first samples put all real letters. The others draw one of these for each letter.
const RANGES: [[f64; 2]; 5] = [
    [0.1, 0.9],
    [1.1, 3.0],
    [-0.9, -0.1],
    [-3.0, -1.1],
    [5.0, 9.0],
];
/// The last few samples have whole numbers for all letters.
const SAMPLES: u64 = 13;
const WHOLE_SAMPLES: u64 = 2;
/// The letters that stand for whole numbers by custom.
const WHOLE: [&str; 7] = ["i", "j", "k", "l", "m", "n", "N"];
/// Values are multiples of 1/GRID, and so are exact as floats and as rationals.
const GRID: f64 = 1_048_576.0;
/// Families that are given by each other would be followed for ever.
const DEEPEST_VALUE: usize = 5;
const DRAWING_STEPS: usize = 10;
const MOST_TERMS: f64 = 200.0;
/// The share of the largest term that rounding errors are taken to stay below.
const NOISE: f64 = 1e-9;

/// A value for every symbol. NaN stands for "undefined or not known".
pub struct Sample<'a> {
    seed: u64,
    /// If they are given, a symbol has the value that they state explicitly.
    premises: Option<&'a Premises>,
    values: RefCell<BTreeMap<Atom, f64>>,
    largest_term: Cell<f64>,
    depth: Cell<usize>,
}

/// The indices of the sums that are being added up, the innermost last.
type Counters<'a> = &'a [(&'a Atom, f64)];

impl<'a> Sample<'a> {
    pub fn all(premises: Option<&'a Premises>) -> impl Iterator<Item = Self> {
        (0..SAMPLES).map(move |seed| Self {
            seed,
            premises,
            values: RefCell::default(),
            largest_term: Cell::new(0.0),
            depth: Cell::new(0),
        })
    }

    /// How the sides compare, if a relative `tolerance` counts as equal; `None` if one has no value.
    pub fn compare(&self, [left, right]: [&Expr; 2], tolerance: f64) -> Option<Ordering> {
        self.largest_term.set(0.0);
        let [left, right] = [left, right].map(|side| self.value(side, &[]));
        let scale = self.largest_term.get().max(left.abs()).max(right.abs());
        let gap = Some(left - right).filter(|gap| gap.is_finite())?;
        Some(match gap.abs() <= (NOISE + tolerance) * scale {
            true => Ordering::Equal,
            false => gap.total_cmp(&0.0),
        })
    }

    pub fn meets(&self, condition: &Expr) -> bool {
        self.value(condition, &[]) == 1.0
    }

    /// The formula with the sample's values put in exactly. The bounds of sums get theirs first, and
    /// then the members that this brings out.
    pub fn put_into(&self, formula: &Expr) -> Option<Expr> {
        let mut formula = formula.clone();
        for is_first in [true, false] {
            let exact = |symbol: Atom| {
                let value = (self.symbol(&symbol, &[]) * GRID) as i64;
                (symbol, Rational::ratio(value, GRID as i64).into())
            };
            let symbols = formula.symbols().into_iter();
            let symbols = symbols.filter(|symbol| !is_first || formula.has_in_index(symbol));
            let values: Bindings = symbols.map(exact).collect();
            formula = formula.substitute(&values).ok()?;
        }
        Some(formula)
    }

    fn scalar(&self, value: &Scalar, counters: Counters<'_>) -> f64 {
        // An index is seldom more than a number or a counter, which need no tree.
        match (
            value.as_number(),
            value.as_atom().filter(|atom| atom.is_symbol()),
        ) {
            (Some(number), _) => number.to_f64(),
            (_, Some(symbol)) => self.symbol(symbol, counters),
            _ => self.value(&value.into(), counters),
        }
    }

    fn symbol(&self, symbol: &Atom, counters: Counters<'_>) -> f64 {
        if let Some(counter) = counters.iter().rfind(|counter| counter.0 == symbol) {
            return counter.1;
        }
        let is_fixed = counters.iter().all(|counter| !symbol.mentions(counter.0));
        if let Some(&known) = self.values.borrow().get(symbol).filter(|_| is_fixed) {
            return known;
        }
        effort::spend(DRAWING_STEPS);
        let drawn = self.draw(symbol, counters);
        if !is_fixed {
            return drawn;
        }
        // Premises that give two symbols by each other end at the drawn value.
        self.values.borrow_mut().insert(symbol.clone(), drawn);
        let premises = self.premises.filter(|_| self.depth.get() < DEEPEST_VALUE);
        let stated = premises.and_then(|premises| premises.value_of(symbol));
        self.depth.update(|depth| depth + 1);
        let value = stated.map_or(drawn, |(_, formula)| self.scalar(&formula, &[]));
        self.depth.update(|depth| depth - 1);
        self.values.borrow_mut().insert(symbol.clone(), value);
        value
    }

    /// The same for members whose indices have the same values.
    fn draw(&self, symbol: &Atom, counters: Counters<'_>) -> f64 {
        let index = |index| (self.scalar(index, counters) * 1e6).round() as i64;
        let indices: Vec<_> = symbol.parts().iter().map(index).collect();
        let hash = FxBuildHasher.hash_one((self.seed, symbol.name(), &indices));
        let mut random = fastrand::Rng::with_seed(hash);
        let name = symbol.name().filter(|_| indices.is_empty());
        // Multiples modulo a prime give different counters different values.
        if let Some(place) =
            name.and_then(|name| WHOLE.iter().position(|letter| **letter == *name.text))
        {
            return (2 + (place as u64 * (1 + self.seed % 10) + self.seed) % 11) as f64;
        }
        if self.seed + WHOLE_SAMPLES >= SAMPLES {
            return random.u8(2..14).into();
        }
        let any_range = RANGES[random.usize(..RANGES.len())];
        let [low, high] = *RANGES.get(self.seed as usize).unwrap_or(&any_range);
        ((low + (high - low) * random.f64()) * GRID).round() / GRID
    }

    /// A condition is 1 or 0.
    fn value(&self, formula: &Expr, counters: Counters<'_>) -> f64 {
        effort::spend(1);
        let operands = formula.operands();
        let mut values = operands.iter().map(|operand| self.value(operand, counters));
        match formula.head() {
            Head::Number(number) => number.to_f64(),
            Head::Decimal(decimal) => decimal.value().to_f64(),
            Head::Atom(atom) if atom.is_symbol() => self.symbol(atom, counters),
            Head::Atom(atom) if *atom == Atom::pi() => std::f64::consts::PI,
            Head::Atom(_) | Head::Pending(_) => {
                let range = formula.is_constant().then(|| formula.enclosed(64));
                range
                    .flatten()
                    .map_or(f64::NAN, |range| range.low().to_f64())
            }
            Head::Sum => self.sum(values),
            Head::Product | Head::And => values.product(),
            Head::Power => elementary(Function::Power, &values.collect::<Vec<_>>()),
            Head::Call(function) if function.is_repeated() => {
                self.repeated(*function, operands, counters)
            }
            Head::Call(function) => elementary(*function, &values.collect::<Vec<_>>()),
            Head::Piecewise => {
                let (mut branches, otherwise) = formula.branches();
                let chosen = branches.find(|branch| self.value(branch.0, counters) == 1.0);
                let chosen = chosen.map(|branch| branch.1).or(otherwise);
                chosen.map_or(f64::NAN, |value| self.value(value, counters))
            }
            Head::Truth(truth) => f64::from(*truth),
            Head::Chain(_) => {
                let is_met = |(left, signs, right): (_, Signs, _)| {
                    let order = self
                        .value(left, counters)
                        .partial_cmp(&self.value(right, counters));
                    order.map_or(f64::NAN, |order| signs.contains(order).into())
                };
                formula.links().map(is_met).product()
            }
            Head::Or => values.any(|value| value == 1.0).into(),
            Head::Not => 1.0 - values.sum::<f64>(),
        }
    }

    /// Terms that cancel leave an error in proportion to their own size.
    fn sum(&self, terms: impl Iterator<Item = f64>) -> f64 {
        let note = |term: &f64| self.largest_term.update(|old| old.max(term.abs()));
        terms.inspect(note).sum()
    }

    fn repeated(&self, function: Function, operands: &[Expr], counters: Counters<'_>) -> f64 {
        let [term, index, low, high] = operands else {
            return f64::NAN;
        };
        let [low, high] = [low, high].map(|bound| self.value(bound, counters));
        let are_whole = low.fract() == 0.0 && high.fract() == 0.0;
        let is_short = are_whole && (-1.0..MOST_TERMS).contains(&(high - low));
        let Some(index) = index.as_symbol().filter(|_| is_short) else {
            return f64::NAN;
        };
        let terms = (low as i64..=high as i64)
            .map(|count| self.value(term, &[counters, &[(index, count as f64)]].concat()));
        match function {
            Function::Sum => self.sum(terms),
            _ => terms.product(),
        }
    }
}

/// C(n, k) = n (n - 1) … (n - k + 1)/k!.
fn binomial(n: f64, k: f64) -> f64 {
    match k.fract() == 0.0 && k < MOST_TERMS {
        true if k < 0.0 => 0.0,
        true => (0..k as u8)
            .map(f64::from)
            .map(|j| (n - j) / (j + 1.0))
            .product(),
        false => f64::NAN,
    }
}

fn elementary(function: Function, arguments: &[f64]) -> f64 {
    if arguments.iter().any(|argument| !argument.is_finite()) {
        return f64::NAN;
    }
    let all = arguments.iter().copied();
    match (function, arguments) {
        (Function::Min, _) => all.fold(f64::INFINITY, f64::min),
        (Function::Max, _) => all.fold(f64::NEG_INFINITY, f64::max),
        (Function::Power, &[base, exponent]) => base.powf(exponent),
        (Function::Binomial, &[n, k]) => binomial(n, k),
        (Function::Factorial, &[n]) if n.fract() == 0.0 && (0.0..MOST_TERMS).contains(&n) => {
            (1..=n as u8).map(f64::from).product()
        }
        (Function::Sign, [0.0]) => 0.0,
        (Function::Sign, [x]) => x.signum(),
        (Function::Sqrt, [x]) => x.sqrt(),
        (Function::Cbrt, [x]) => x.cbrt(),
        (Function::Exp, [x]) => x.exp(),
        (Function::Log, [x]) => x.ln(),
        (Function::Sin, [x]) => x.sin(),
        (Function::Cos, [x]) => x.cos(),
        (Function::Tan, [x]) => x.tan(),
        (Function::Asin, [x]) => x.asin(),
        (Function::Acos, [x]) => x.acos(),
        (Function::Atan, [x]) => x.atan(),
        (Function::Sinh, [x]) => x.sinh(),
        (Function::Cosh, [x]) => x.cosh(),
        (Function::Tanh, [x]) => x.tanh(),
        (Function::Abs, [x]) => x.abs(),
        (Function::Floor, [x]) => x.floor(),
        (Function::Ceil, [x]) => x.ceil(),
        (Function::Round, [x]) => x.round(),
        _ => f64::NAN,
    }
}
