//! The lines that later ones may be derived from.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use itertools::Itertools;

use super::instances::{long_factors, telling_factor};
use super::matrices::Grid;
use super::premise::{Equation, Function, Generality, Mark, family};
use super::translate::Translator;
use crate::algebra::{Atom, Scalar};
use crate::expr::Expr;
use crate::prove::Derivation;
use crate::verify::text::{Head, Usage};

/// Older ones are forgotten, so that time is linear in the document's length.
const MOST_EQUATIONS: usize = 100;
const MOST_FUNCTIONS: usize = 100;
const MOST_INEQUALITIES: usize = 12;

#[derive(Default, Clone)]
pub struct Premises {
    /// Oldest first, like the others.
    pub equations: Vec<Rc<Equation>>,
    pub functions: Vec<Rc<Function>>,
    pub inequalities: Vec<(Mark, Expr)>,
    /// By the shape of the name.
    pub matrices: BTreeMap<String, (Mark, Rc<Grid>)>,
}

fn keep_last<T>(items: &mut Vec<T>, most: usize) {
    items.drain(..items.len().saturating_sub(most));
}

impl Premises {
    pub fn add_equation(&mut self, equation: Equation) {
        // A derived product adds nothing, and its other factors could be taken for the reason.
        let is_product =
            || equation.explicit.is_none() && long_factors(&equation.gap.numerator()).len() > 1;
        if !equation.gap.is_constant() && (equation.is_given() || !is_product()) {
            self.equations.push(equation.into());
            keep_last(&mut self.equations, MOST_EQUATIONS);
        }
    }

    pub fn add_matrix(&mut self, name: String, mark: Mark, grid: Grid) {
        self.matrices.insert(name, (mark, grid.into()));
        let oldest = self.matrices.values().map(|own| own.0.id).min();
        if self.matrices.len() > MOST_FUNCTIONS {
            self.matrices.retain(|_, own| Some(own.0.id) != oldest);
        }
    }

    pub fn add_inequality(&mut self, mark: Mark, condition: Expr) {
        self.inequalities.push((mark, condition));
        keep_last(&mut self.inequalities, MOST_INEQUALITIES);
    }

    /// What was said of the function before it had a formula is now said of the formula.
    pub fn add_function(&mut self, function: Function, usage: &Usage) {
        let name = function.applied().name.to_owned();
        let id = function.mark.id;
        let parameters = function
            .applied()
            .arguments
            .iter()
            .flat_map(Scalar::symbols)
            .collect();
        self.functions.push(function.into());
        keep_last(&mut self.functions, MOST_FUNCTIONS);
        for place in 0..self.equations.len() {
            let old = self.equations[place].clone();
            if !old
                .symbols
                .iter()
                .filter_map(Atom::as_applied)
                .any(|value| value.name == name)
            {
                continue;
            }
            let mut translator = Translator::new(self, usage);
            let written = Expr::from(&old.gap);
            translator.mention(&written);
            let Ok(Ok(gap)) = translator.expanded(&written).map(|gap| gap.formula()) else {
                continue;
            };
            if translator.cited.contains(&id) {
                self.equations[place] = Rc::new(Equation {
                    factor: telling_factor(&gap),
                    symbols: gap.symbols(),
                    generality: old.generality,
                    gap,
                    explicit: None,
                    running: old.running.clone(),
                    divisors: old.divisors.clone(),
                    sources: old.sources.clone(),
                    definitions: old
                        .definitions
                        .iter()
                        .copied()
                        .chain(translator.cited)
                        .collect(),
                    mark: old.mark,
                });
            }
        }
        // An identity in x that the formula does not meet was said of another function.
        self.equations.retain(|equation| {
            !equation.definitions.contains(&id) || !equation.symbols.is_subset(&parameters)
        });
    }

    /// The equations among these lines.
    pub fn cited(&self, lines: &BTreeSet<usize>) -> impl Iterator<Item = &Equation> {
        let equations = self.equations.iter().map(|own| &**own);
        equations.filter(|own| lines.contains(&own.mark.id))
    }

    /// The newest line that gives a value to the symbol.
    pub fn value_of(&self, atom: &Atom) -> Option<(&Equation, Scalar)> {
        let mut equations = self.equations.iter().rev();
        equations.find_map(|equation| Some((&**equation, equation.value_of(atom)?)))
    }

    /// A value with the explicit values of its symbols put in; if `only_numbers`, only constant ones.
    pub fn substituted(&self, value: &Scalar, only_numbers: bool) -> Option<Derivation> {
        Derivation::of(value).substituted(|symbol| {
            let (equation, value) = self.value_of(symbol)?;
            (!only_numbers || value.is_constant()).then_some((equation.mark.id, value))
        })
    }

    /// Forgets these lines, and what was derived from them.
    pub fn retire(&mut self, lines: impl IntoIterator<Item = usize>) {
        let mut lines: BTreeSet<_> = lines.into_iter().collect();
        self.equations.retain(|equation| {
            if equation.sources.iter().any(|source| lines.contains(source)) {
                lines.insert(equation.mark.id);
            }
            !lines.contains(&equation.mark.id)
        });
        self.functions
            .retain(|function| !lines.contains(&function.mark.id));
    }

    /// The place and the generality of each premise that is not from a comment.
    fn undeclared(&self) -> impl Iterator<Item = (Mark, Generality)> {
        let equations = self
            .equations
            .iter()
            .map(|equation| (equation.mark, equation.generality));
        let functions = self
            .functions
            .iter()
            .map(|function| (function.mark, function.generality));
        let inequalities = self
            .inequalities
            .iter()
            .map(|(mark, _)| (*mark, Generality::Values));
        let matrices = self
            .matrices
            .values()
            .map(|(mark, _)| (*mark, Generality::Particular));
        let all = equations
            .chain(functions)
            .chain(inequalities)
            .chain(matrices);
        all.filter(|(mark, _)| !mark.is_declared)
    }

    pub fn generality(&self, line: usize) -> Generality {
        let found = self.undeclared().find(|(mark, _)| mark.id == line);
        found.map_or(Generality::General, |(_, generality)| generality)
    }

    /// Forgets the premises whose time is over, except those from comments.
    pub fn expire(&mut self, is_over: impl Fn(Mark, Generality) -> bool) {
        let over = self
            .undeclared()
            .filter(|&(mark, generality)| is_over(mark, generality));
        let mut lines: BTreeSet<_> = over.map(|(mark, _)| mark.id).collect();
        // In `V = \pi r^2 h = 12\pi` the formula is about the same particular numbers as the value.
        let chains = self
            .cited(&lines)
            .map(|equation| equation.mark.chain)
            .collect_vec();
        let marks = self.undeclared().map(|(mark, _)| mark);
        lines.extend(
            marks
                .filter(|mark| chains.contains(&mark.chain))
                .map(|mark| mark.id),
        );
        self.inequalities
            .retain(|(mark, _)| !lines.contains(&mark.id));
        self.matrices
            .retain(|_, (mark, _)| !lines.contains(&mark.id));
        self.retire(lines);
    }

    /// Whether a premise from another formula than this one has the symbol's letter.
    pub fn has_letter_of(&self, symbol: &Atom, formula: usize) -> bool {
        let letter = |symbol| family(symbol).map(|(name, indices)| (name, indices.len()));
        let equations = self
            .equations
            .iter()
            .map(|equation| (equation.mark, &equation.symbols));
        let functions = self
            .functions
            .iter()
            .map(|function| (function.mark, &function.symbols));
        let earlier = equations
            .chain(functions)
            .filter(|(mark, _)| mark.formula != formula);
        earlier
            .flat_map(|(_, symbols)| symbols)
            .any(|other| letter(other) == letter(symbol))
    }

    /// What the newest line that reads `subject = …` has on its right.
    pub fn statement_of(&self, subject: &Atom) -> Option<&Scalar> {
        let mut statements = self
            .equations
            .iter()
            .filter_map(|equation| equation.explicit.as_ref());
        statements
            .rfind(|statement| statement.0 == *subject)
            .map(|statement| &statement.1)
    }

    /// Whether one of these lines gives this very derivative of a function that has no formula itself.
    pub fn states_derivative(&self, head: Head<'_>, lines: &BTreeSet<usize>) -> bool {
        let functions = self
            .functions
            .iter()
            .filter(|function| function.applied().name == head.name);
        let lowest = functions
            .min_by_key(|function| (function.applied().order, !lines.contains(&function.mark.id)));
        lowest.is_some_and(|lowest| {
            lowest.applied().order == head.primes && lines.contains(&lowest.mark.id)
        })
    }

    /// Whether the line gives a formula to this letter.
    pub fn defines(&self, line: usize, name: &str) -> bool {
        let equations = self.equations.iter().filter(|own| own.mark.id == line);
        let functions = self.functions.iter().filter(|own| own.mark.id == line);
        let subjects = equations.filter_map(|own| Some(&own.explicit.as_ref()?.0));
        let mut subjects = subjects.chain(functions.map(|own| &own.heading));
        subjects.any(|subject| family(subject).is_some_and(|own| own.0 == name))
    }

    /// Whether one of these lines defines a function on a part of the line only.
    pub fn has_piece(&self, lines: &BTreeSet<usize>) -> bool {
        let mut functions = self.functions.iter();
        functions.any(|function| lines.contains(&function.mark.id) && !function.guard.is_empty())
    }

    /// Whether one of these lines defines a whole family of functions.
    pub fn is_family(&self, lines: &BTreeSet<usize>) -> bool {
        let mut functions = self.functions.iter();
        functions.any(|function| lines.contains(&function.mark.id) && !function.running.is_empty())
    }

    /// For a letter that a line defines in a way that is not understood.
    pub fn forget(&mut self, name: &str, indices: usize, primes: usize) {
        let is_it =
            |atom: &Atom| family(atom).is_some_and(|own| own.0 == name && own.1.len() == indices);
        self.functions
            .retain(|function| !is_it(&function.heading) || function.applied().order < primes);
        self.equations.retain(|equation| {
            let is_about_it = equation
                .explicit
                .as_ref()
                .is_some_and(|(subject, _)| is_it(subject));
            !(primes == 0
                && is_about_it
                && (equation.is_value() || equation.is_given() && indices == 0))
        });
    }
}
