//! A formula or a condition in large splines, cut where its `abs`, `max` or conditions switch.
//!
//! The first switch that would be evaluated depends on the sign of a formula without cases. The
//! line is cut at the zeros of that formula, and each sign leaves a simpler branch. This goes on
//! until no branch has a switch. A condition is then true or false on each part.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::line::Line;
use super::scan::Scan;
use super::signs::Sign;
use super::tails::Extent;
use crate::algebra::{Atom, Error, Function, Region, Result};
use crate::expr::{Expr, Head, Meaning};
use crate::number::Rational;
use crate::piecewise::Window;

/// Each switch costs a pass over the formula, so one with more is left to the exact methods.
const MOST_SWITCHES: usize = 256;
/// How often an endless range is widened to take in all the switches.
const WIDENINGS: usize = 8;

/// The place of a formula among the branches; `None` where there is no value.
pub type Branch = Option<usize>;

pub struct Branches {
    /// Of the whole formula. All lines here have its cells.
    pub scan: Arc<Scan>,
    pub line: Line<Branch>,
    pub formulas: IndexSet<Expr, FxBuildHasher>,
    /// Whether the line's first and last values go on for ever.
    pub endless: [bool; 2],
    /// The signs that were found. A formula that comes again has the very same zeros, so that they
    /// need not be compared.
    known: Vec<(Expr, Line<Sign>)>,
}

/// Why no branches were found.
pub enum Failure {
    /// Enclosures do not cover the formula.
    Uncovered,
    Error(Error),
}

pub type Attempt<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.is_lack_of_method() {
            true => Self::Uncovered,
            false => Self::Error(error),
        }
    }
}

/// `None` leaves the question to the exact methods.
pub fn outcome<T>(attempt: Attempt<T>) -> Option<Result<T>> {
    match attempt {
        Ok(value) => Some(Ok(value)),
        Err(Failure::Error(error)) => Some(Err(error)),
        Err(Failure::Uncovered) => None,
    }
}

/// The first node to be evaluated that depends on a sign.
pub fn first_switch(expr: &Expr) -> Option<&Expr> {
    let operands = expr.operands();
    let among = |count: usize| operands.iter().take(count).find_map(first_switch);
    match expr.head() {
        _ if expr.is_constant() => None,
        Head::Chain(_) | Head::Call(Function::Abs | Function::Sign) => among(2).or(Some(expr)),
        Head::Call(Function::Min | Function::Max) => among(operands.len()).or(Some(expr)),
        Head::Piecewise => among(1),
        _ => among(operands.len()),
    }
}

/// The formula whose sign decides a switch.
fn decider(switch: &Expr) -> Expr {
    match switch.operands() {
        [first, second, ..] => first - second,
        operands => operands[0].clone(),
    }
}

/// What is left of a switch where its decider has this sign.
fn decided(switch: &Expr, sign: Ordering) -> Result<Expr> {
    let operands = switch.operands();
    Ok(match switch.head() {
        Head::Chain(relations) => match relations[0].contains(sign) {
            true if relations.len() > 1 => {
                Expr::raw(Head::Chain(relations[1..].to_vec()), operands[1..].to_vec())
            }
            is_met => is_met.into(),
        },
        Head::Call(function @ (Function::Min | Function::Max)) => {
            let is_first = sign.is_ne() && sign.is_gt() == (*function == Function::Max);
            let winner = &operands[usize::from(!is_first)];
            let rest = std::iter::once(winner).chain(&operands[2..]);
            Expr::call(*function, rest.cloned().collect())?
        }
        Head::Call(Function::Abs) if sign.is_gt() => operands[0].clone(),
        Head::Call(Function::Abs) if sign.is_lt() => -&operands[0],
        _ => (sign as i64).into(),
    })
}

fn replaced(expr: &Expr, node: &Expr, value: &Expr) -> Result<Expr> {
    match expr {
        _ if expr == node => Ok(value.clone()),
        _ if expr.is_constant() => Ok(expr.clone()),
        _ => expr.rebuild(&mut |operand| replaced(operand, node, value)),
    }
}

/// The sign of `a/b`, if that is plainly a rational number.
fn ratio_sign(a: &Expr, b: &Expr) -> Option<Ordering> {
    let [a, b] = [a, b].map(|sum| sum.spread(&Head::Sum));
    let ratio = |term: &Expr| {
        let (coefficient, factors) = term.split_coefficient();
        let mut others = b.iter().map(Expr::split_coefficient);
        let (other, _) = others.find(|(own, rest)| *rest == factors && !own.is_zero())?;
        Some(coefficient / other)
    };
    let has_repeats = !a.iter().map(|term| term.split_coefficient().1).all_unique();
    let ratios = a.iter().map(ratio).all_equal_value().ok()?;
    ratios
        .filter(|_| a.len() == b.len() && !has_repeats)
        .map(|ratio| ratio.sign())
}

/// Whether it is a square root, or a power whose exponent is a fraction.
pub fn is_root(expr: &Expr) -> bool {
    match expr.head() {
        Head::Power => expr.operands()[1]
            .as_number()
            .is_some_and(|own| !own.is_integer()),
        head => *head == Head::Call(Function::Sqrt),
    }
}

fn times(a: Sign, b: Sign) -> Sign {
    Some((a? as i8 * b? as i8).cmp(&0))
}

impl Branches {
    /// Over the part of the domain inside `window`. Then `finish` may change the branches, which
    /// are cut again.
    pub fn new(
        expr: &Expr,
        variable: &Atom,
        window: &Window,
        finish: impl Fn(&Expr) -> Option<Expr>,
    ) -> Attempt<Self> {
        let mut switches = 0;
        expr.walk(&mut |node| {
            switches += usize::from(matches!(node.head(), Head::Chain(_) | Head::Call(_)));
            !node.is_constant()
        });
        if switches > MOST_SWITCHES {
            return Err(Failure::Uncovered);
        }
        let range = Extent::new(expr, variable, window).ok_or(Failure::Uncovered)?;
        let mut ends = range.ends.clone();
        // Most formulas have one decider, and are then scanned once.
        first_switch(expr).and_then(|switch| range.widen(&mut ends, &decider(switch), variable));
        for _ in 0..WIDENINGS {
            let scan = Scan::between(expr, variable, ends.clone(), &[]);
            let scan = Arc::new(scan.ok_or(Failure::Uncovered)?);
            let mut branches = Self {
                line: Line::constant(scan.cells(), Some(0)),
                formulas: std::iter::once(expr.clone()).collect(),
                scan,
                endless: range.endless,
                known: Vec::new(),
            };
            branches.cut()?;
            branches.change(&finish)?;
            branches.cut()?;
            let scanned = ends.clone();
            for (formula, _) in &branches.known {
                range
                    .widen(&mut ends, formula, variable)
                    .ok_or(Failure::Uncovered)?;
            }
            if ends == scanned {
                return Ok(branches);
            }
        }
        Err(Failure::Uncovered)
    }

    /// `None` if they cannot be found.
    pub fn of(expr: &Expr, variable: &Atom, window: &Window) -> Option<Self> {
        Self::new(expr, variable, window, |own| Some(own.clone())).ok()
    }

    /// The formulas that occur on the line, with their places.
    pub fn present(&self) -> impl Iterator<Item = (usize, &Expr)> {
        let mut is_seen = vec![false; self.formulas.len()];
        let places = self.line.values().iter().flatten();
        let places = places.filter(move |&&place| !std::mem::replace(&mut is_seen[place], true));
        places.map(|&place| (place, &self.formulas[place]))
    }

    fn change(&mut self, change: &impl Fn(&Expr) -> Option<Expr>) -> Attempt<()> {
        let mut changed = IndexSet::default();
        let mut places = vec![None; self.formulas.len()];
        for (place, formula) in self.present() {
            let formula = change(formula).ok_or(Failure::Uncovered)?;
            places[place] = Some(changed.insert_full(formula).0);
        }
        self.line = self.line.map(|branch| places[branch?]);
        self.formulas = changed;
        Ok(())
    }

    /// Until no branch has a switch. Each step gives smaller formulas.
    fn cut(&mut self) -> Attempt<()> {
        loop {
            let open = |(place, formula): (usize, &Expr)| {
                Some((place, formula.clone(), first_switch(formula)?.clone()))
            };
            let Some((place, formula, switch)) = self.present().find_map(open) else {
                return Ok(());
            };
            let cells = self.line.cells_with(Some(place));
            let signs = self.signs(&decider(&switch), cells.ok_or(Failure::Uncovered)?)?;
            let mut outcomes = [None; 3];
            let all = [Ordering::Less, Ordering::Equal, Ordering::Greater].iter();
            for sign in all.filter(|&&sign| signs.values().contains(&Some(sign))) {
                let value = decided(&switch, *sign)?;
                let branch = replaced(&formula, &switch, &value).and_then(|branch| {
                    match branch.is_condition() && branch.is_constant() {
                        true => branch.truth(&Region::default()).map(Expr::from),
                        false => Ok(branch),
                    }
                });
                let branch = Error::if_defined(branch)?;
                outcomes[(*sign as i8 + 1) as usize] =
                    branch.map(|branch| self.formulas.insert_full(branch).0);
            }
            self.line = self
                .line
                .zip(&signs, |branch, sign| match branch == Some(place) {
                    true => outcomes[(sign?? as i8 + 1) as usize],
                    false => branch,
                })?;
        }
    }

    /// Of a formula without switches, on these cells at least. Factors are taken one by one, so
    /// that a square has no double roots and a divisor may vanish.
    fn signs(&mut self, formula: &Expr, cells: Range<usize>) -> Attempt<Line<Sign>> {
        let operands = formula.operands();
        match (formula.head(), formula.as_power()) {
            _ if formula.is_constant() => return Ok(Line::constant(cells, Some(formula.sign()?))),
            _ if let Some(Meaning::Rewritten(_)) = formula.meaning() => {
                return self.signs(&operands[0], cells);
            }
            (Head::Product, _) => {
                let mut line = Line::constant(cells.clone(), Some(Ordering::Greater));
                for factor in operands {
                    let signs = self.signs(factor, cells.clone())?;
                    line = line.zip(&signs, |own, other| times(own, other?))?;
                }
                return Ok(line);
            }
            (Head::Power, (base, exponent @ (..0 | 2..))) => {
                return Ok(self.signs(base, cells)?.map(|sign| match sign? {
                    Ordering::Equal if exponent < 0 => None,
                    _ if exponent % 2 == 0 => times(sign, sign),
                    sign => Some(sign),
                }));
            }
            _ if is_root(formula) => {
                let is_divisor = operands
                    .get(1)
                    .and_then(Expr::as_number)
                    .is_some_and(Rational::is_negative);
                let signs = self.signs(&operands[0], cells)?;
                if signs.values().contains(&Some(Ordering::Less)) {
                    return Err(Failure::Uncovered);
                }
                return Ok(signs.map(|sign| sign.filter(|sign| sign.is_gt() || !is_divisor)));
            }
            _ => {}
        }
        let mut known = self.known.iter().enumerate();
        let found = known.find_map(|(place, (own, _))| Some((place, ratio_sign(formula, own)?)));
        let (place, ratio) = match found {
            Some(found) => found,
            None => {
                let line = self.scanned(formula, cells.clone())?;
                self.known.push((formula.clone(), line));
                (self.known.len() - 1, Ordering::Greater)
            }
        };
        // Cells that are scanned again would give other names to the same zeros.
        let (own, line) = &self.known[place];
        let covered = line.cells();
        let mut line = line.clone();
        if cells.start < covered.start {
            let before = self.scanned(own, cells.start..covered.start)?;
            let rest = std::mem::replace(&mut line, before);
            line.append(rest);
        }
        if covered.end < cells.end {
            line.append(self.scanned(own, covered.end..cells.end)?);
        }
        let signs = line.map(|sign| times(sign, Some(ratio)));
        self.known[place].1 = line;
        Ok(signs)
    }

    fn scanned(&self, formula: &Expr, cells: Range<usize>) -> Attempt<Line<Sign>> {
        let scan = Arc::new(self.scan.of(formula).ok_or(Failure::Uncovered)?);
        Ok(scan.signs(cells).ok_or(Failure::Uncovered)??)
    }
}
