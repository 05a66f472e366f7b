//! Which lines claim to follow from something, and which only state something.

use std::collections::BTreeSet;

use super::alarms::Examiner;
use super::history::Link;
use super::logic::Premises;
use super::prover::{Lines, Reading};
use super::text::{Head, is_calculus, leaves};
use crate::algebra::{Atom, Signs};
use crate::expr::Expr;
use crate::syntax::{Kind, Node};

/// With fewer numbers and symbols, a line is one edit from some other by chance.
pub const FEWEST_LEAVES: usize = 5;

/// What a line does, to judge by its form.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It gives a letter a meaning, or asks for the values that make it true.
    Statement,
    /// It is a link of a chain, plain arithmetic, or a derivative, integral, sum, limit or value
    /// that can be worked out.
    Calculation,
    /// It stands alone, and is an identity or restates earlier lines unless it is a new condition.
    Restatement,
}

/// Whether it is one symbol, one value of a function, or a derivative of one.
pub fn is_single(side: &Node) -> bool {
    let is_derivative = side
        .as_call()
        .is_some_and(|call| call.0 == "diff" && is_single(call.1[0]));
    Head::of_any(side).is_some() || is_derivative
}

/// Whether the side as a whole asks for a derivative, an integral, a sum, a limit or a function's value.
pub fn is_task(side: &Node) -> bool {
    matches!(side.kind, Kind::Primes(..))
        || Head::of_call(side).is_some()
        || side
            .as_call()
            .is_some_and(|(name, _)| is_calculus(name) || ["subs", "det"].contains(&name))
}

/// Whether `part` occurs in `whole`, as x does in the right side of `x = x + 1`.
pub fn occurs_in(part: &Node, whole: &Node) -> bool {
    let shape = part.shape();
    leaves(whole).into_iter().any(|leaf| leaf.shape() == shape)
}

/// Whether it turns one formula into another in the same letters.
pub fn is_rewriting(link: &Link, reading: &Reading) -> bool {
    reading.has_like_sides() && !link.sides().into_iter().any(is_single)
}

impl Reading {
    /// Whether both sides have the same letters, and some.
    pub fn has_like_sides(&self) -> bool {
        let [left, right] = self.sides.each_ref().map(Expr::symbols_at_any_depth);
        !left.is_empty() && left == right
    }
}

impl Examiner<'_> {
    /// Whether a line that is not proved looks like a step, and not like the first use of a letter.
    pub fn looks_like_step(&self) -> bool {
        let Self { link, reading, .. } = self;
        let is_in_known_letters = || self.prover.premises.new_symbols(link, reading).is_empty();
        match self.purpose {
            Purpose::Statement => false,
            Purpose::Calculation if link.is_chained => true,
            Purpose::Calculation => {
                !link.sides().into_iter().all(is_single)
                    && (reading.has_like_sides() || is_in_known_letters())
            }
            Purpose::Restatement => {
                leaves(&link.relation).len() >= FEWEST_LEAVES && is_in_known_letters()
            }
        }
    }
}

impl Premises {
    /// The symbols of the line whose letters no premise from an earlier formula has.
    pub fn new_symbols(&self, link: &Link, reading: &Reading) -> BTreeSet<Atom> {
        let mut symbols = reading.symbols();
        symbols.retain(|symbol| !self.has_letter_of(symbol, link.mark.formula));
        symbols
    }

    /// What the lines so far give for the left side, if that is `letter` or `f(x)`.
    fn earlier_statement(&self, link: &Link, reading: &Reading) -> Option<Expr> {
        let value = &reading.sides[0];
        if let Some(subject) = value.as_symbol() {
            return self.statement_of(subject).map(Expr::from);
        }
        let (head, _) = Head::of_heading(link.sides()[0])?;
        // `B_1(t) = …` is a calculation if only `B_i(t)` has been defined.
        let is_instance = head.indices.iter().any(|index| index.names().is_empty())
            && self.is_family(&reading.lines);
        let is_stated = head.primes == 0 || self.states_derivative(head, &reading.lines);
        (is_stated && !reading.lines.is_empty() && !is_instance).then(|| value.clone())
    }

    /// The lines that gave a formula to the unknown, if this is a differential equation such as
    /// `y'' + y = 0`. Unless that formula solves it, it starts another problem.
    pub fn old_solution(&self, link: &Link, reading: &Reading) -> Lines {
        let mut differentiated = Vec::new();
        link.sides()[0].walk(&mut |node| match node.as_call() {
            Some(("diff", arguments)) => differentiated.extend(Head::of_any(arguments[0])),
            _ => differentiated.extend(Head::of(node).filter(|head| head.primes > 0)),
        });
        let mut letters = leaves(&link.relation);
        letters.retain(|leaf| Head::of(leaf).is_some() || Head::of_heading(leaf).is_some());
        let is_repeated = |head: &Head<'_>| {
            let heads = letters.iter().filter_map(|leaf| Head::of_any(leaf));
            heads.filter(|other| other.name == head.name).count() > 1
        };
        let is_alone = !link.is_chained && Head::of_call(link.sides()[0]).is_none();
        differentiated.retain(|head| is_alone && is_repeated(head));
        let mut lines = reading.lines.clone();
        lines.retain(|&line| {
            differentiated
                .iter()
                .any(|head| self.defines(line, head.name))
        });
        lines
    }

    pub fn purpose(&self, link: &Link, reading: &Reading) -> Purpose {
        let [left, right] = link.sides();
        let is_unknown = |place: usize| {
            is_single(link.sides()[place]) && reading.sides[place].as_symbol().is_some()
        };
        let [is_left_constant, is_right_constant] =
            reading.sides.each_ref().map(|side| side.is_constant());
        let is_arithmetic = is_left_constant && is_right_constant;
        if reading.signs != Signs::ZERO {
            return match is_arithmetic || link.is_chained && reading.has_like_sides() {
                true => Purpose::Calculation,
                false => Purpose::Statement,
            };
        }
        let is_assignment = is_single(left) && occurs_in(left, right);
        // `f(x) = -x, x < 0` is another piece of f.
        let is_piece = link.domain.is_some()
            && Head::of_heading(left).is_some()
            && !link.is_chained
            && self.has_piece(&reading.lines);
        let is_meeting = Head::of_heading(left).is_some() && Head::of_heading(right).is_some();
        // `f'(c) = 0` is a condition on c, even if f' is constant.
        let is_hypothesis = is_right_constant
            && !link.is_chained
            && Head::of_heading(left).is_none()
            && Head::of_call(left).is_some_and(|(_, arguments)| {
                arguments
                    .iter()
                    .any(|argument| argument.as_name().is_some_and(|name| name != "pi"))
            });
        let is_new_problem = !self.old_solution(link, reading).is_empty();
        if is_assignment || is_piece || is_meeting || is_hypothesis || is_new_problem {
            return Purpose::Statement;
        }
        // A letter that has a formula may be given its value, or that formula in another form.
        if let Some(earlier) = self.earlier_statement(link, reading) {
            let is_value = is_right_constant
                && Head::of(left).is_some()
                && leaves(right).iter().all(|leaf| Head::of(leaf).is_none());
            // `I = M R^2/2` and `I = 2M R^2/5` are about two bodies.
            let values = reading.sides[1].formula().ok().zip(earlier.formula().ok());
            let is_multiple =
                values.is_some_and(|(new, old)| !old.is_constant() && (new / old).is_constant());
            let is_other_form = link.is_display
                && !is_multiple
                && !is_right_constant
                && leaves(&link.relation).len() >= FEWEST_LEAVES;
            return match !earlier.is_constant() && (is_value || is_other_form) {
                true => Purpose::Restatement,
                false => Purpose::Statement,
            };
        }
        // `f'(x) = 0` asks for x.
        let is_solved_for = !is_left_constant && is_right_constant && !link.is_chained;
        let is_worked_out = |place: usize| is_task(link.sides()[place]) && !is_unknown(place);
        let is_link = link.is_chained && !is_unknown(0) && !is_unknown(1);
        match is_arithmetic || is_link || (is_worked_out(0) || is_worked_out(1)) && !is_solved_for {
            true => Purpose::Calculation,
            false => Purpose::Restatement,
        }
    }
}
