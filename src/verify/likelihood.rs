//! Which edits are worth trying on a line, and which corrections are believed. Many a new line is
//! one edit from a consequence of the old ones.

use itertools::Itertools;

use super::alarms::{Alarm, Examiner, is_single};
use super::logic::{Equation, is_affine};
use super::prover::{Grounds, Lines, Reading};
use super::slips::Search;
use super::text::{Head, leaves};
use crate::algebra::{Atom, Scalar};
use crate::expr::Expr;
use crate::syntax::edits::{Edit, Slip};
use crate::syntax::{Kind, Node};

/// With fewer numbers and symbols, some edit fits by chance.
pub const FEWEST_LEAVES: usize = 5;
pub const FEWEST_LEAVES_FOR_A_SIGN: usize = 3;
/// A shorter line that is one edit from an earlier one is rather its variant than its copy.
const FEWEST_LEAVES_FOR_A_COPY: usize = 16;
/// A shorter line is not held against the numbers of another section.
const FEWEST_LEAVES_FROM_AFAR: usize = 8;
const MOST_LINES: usize = 10;

/// Whether it is of degree 1, with numbers as its coefficients.
fn is_linear(gap: &Scalar) -> bool {
    gap.is_polynomial() && !gap.is_constant() && is_affine(&gap.numerator())
}

impl Examiner<'_> {
    fn is_new(&self, name: &str) -> bool {
        !self.history.introductions.contains_key(name)
    }

    /// Whether a side is a letter that no earlier line has.
    fn is_introduction(&self) -> bool {
        self.sides()
            .iter()
            .zip(&self.reading.sides)
            .any(|(side, value)| {
                let head = Head::of(side).or(Head::of_call(side).map(|call| call.0));
                value.as_symbol().is_some() && head.is_some_and(|head| self.is_new(head.name))
            })
    }

    /// Whether it reads `S'(x_i) = m_{i-1}`, where S has a formula.
    fn is_value_of_a_function(&self) -> bool {
        let [left, right] = self.sides();
        !self.reading.lines.is_empty()
            && Head::of_call(left).is_some()
            && matches!(right.kind, Kind::Index(..))
    }

    fn is_too_short(&self) -> bool {
        let own = leaves(&self.link.relation);
        let symbols = own
            .iter()
            .filter(|leaf| !matches!(leaf.kind, Kind::Number(_)));
        let is_telling = symbols.count() > 1 || !self.reading.lines.is_empty();
        let fewest = if is_telling {
            FEWEST_LEAVES_FOR_A_SIGN
        } else {
            FEWEST_LEAVES
        };
        own.len() < fewest
    }

    /// Whether it may be a row of a linear system, or an equation that is to be solved.
    fn is_problem(&self, grounds: &Grounds) -> bool {
        if self.link.is_chained
            || self.link.is_conclusion
            || !self.reading.gap.as_ref().is_some_and(is_linear)
        {
            return false;
        }
        let symbols = self.reading.symbols();
        if grounds.lines.is_empty() {
            let is_straight = |side: &Expr| {
                side.formula()
                    .is_ok_and(|own| own.is_constant() || is_linear(&own))
            };
            return self.reading.sides.iter().all(is_straight)
                && symbols.len() == 1
                && self.link.relation.names().iter().all_equal();
        }
        let cited = || self.prover.premises.cited(&grounds.lines);
        let is_beside =
            |own: &Equation| own.is_given() && own.mark.formula == self.link.mark.formula;
        let is_peer = |own: &Equation| {
            own.is_given() && own.is_particular() && own.gap.symbols().is_subset(&symbols)
        };
        let has_only_peers = cited().next().is_some() && cited().all(is_peer);
        cited().any(is_beside) || has_only_peers && symbols.len() > 1 && !is_single(self.sides()[0])
    }

    /// `A_3 = h/3` after `A_1 = h/3` is no slip for that, nor is a second `x = …` one for `3x = …`.
    fn changes_the_subject(&self, corrected: &Node) -> bool {
        let has_own_line = |side: &Expr| {
            let found = side
                .as_symbol()
                .and_then(|own| self.prover.premises.value_of(own));
            found.is_some_and(|found| found.0.running.is_empty())
        };
        let written = &self.reading.sides[0];
        let Ok(Reading {
            sides: [meant, _], ..
        }) = self.prover.read(corrected)
        else {
            return false;
        };
        written.as_symbol().is_some()
            && meant != *written
            && (has_own_line(written) || has_own_line(&meant))
    }

    fn is_credible(&self, corrected: &Node, grounds: &Grounds) -> bool {
        let size = leaves(&self.link.relation).len();
        let written = self.link.relation.names();
        let meant = corrected.names();
        let loses_new_name = written
            .iter()
            .any(|name| self.is_new(name) && !meant.contains(name));
        // After `h = 1`, a line without its `h_k` is the special case.
        let is_pinned = |name: &&str| {
            let found = self.prover.premises.value_of(&Atom::symbol(name));
            found.is_some_and(|found| found.1.is_constant())
        };
        let is_special_case = !self.link.is_chained
            && meant
                .iter()
                .filter(|name| !written.contains(name))
                .any(is_pinned);
        let mut cited = self.prover.premises.cited(&grounds.lines);
        let is_foreign =
            |own: &Equation| own.is_particular() && own.mark.section != self.link.mark.section;
        let is_far_fetched = grounds.lines.len() > MOST_LINES
            || size < FEWEST_LEAVES_FROM_AFAR && cited.any(is_foreign);
        let is_new_line = loses_new_name || is_special_case || self.is_problem(grounds);
        !(is_new_line || is_far_fetched || self.changes_the_subject(corrected))
    }

    /// A correction whose proof cites lines that are apt.
    pub fn edit(&self, is_apt: &dyn Fn(&Lines) -> bool) -> Option<Alarm> {
        let is_value = self.is_value_of_a_function();
        if self.is_introduction() || self.is_too_short() && !is_value {
            return None;
        }
        let [left, right] = self.sides();
        let is_long = leaves(&self.link.relation).len() >= FEWEST_LEAVES;
        // Another condition only makes the cases fewer, and a side that has been proved is right.
        let mut settled = Vec::from_iter(self.link.is_borne_out[0].then_some(left.span));
        for side in [left, right] {
            side.walk(&mut |node| settled.extend(node.is_relation().then_some(node.span)));
        }
        let is_tried = |edit: &Edit<'_>| {
            let place = edit.changes[0].span;
            let is_likely = match is_value {
                true => edit.slip <= Slip::Index && right.span.contains(place),
                false => is_long || edit.slip <= Slip::Number,
            };
            is_likely && !settled.iter().any(|own| own.contains(place))
        };
        let trusted = if self.link.is_borne_out == [false, true] {
            right
        } else {
            left
        };
        let search = Search {
            prover: self.prover,
            relation: &self.link.relation,
            reading: self.reading,
            text: self.text,
            trusted: self.link.is_chained.then_some(trusted.span),
            is_tried: &is_tried,
            is_credible: &|corrected, grounds| {
                self.is_credible(corrected, grounds) && is_apt(&grounds.lines)
            },
        };
        let may_be_copy = leaves(&self.link.relation).len() >= FEWEST_LEAVES_FOR_A_COPY;
        let correction = search
            .run()
            .filter(|own| may_be_copy || !self.history.has(&own.relation));
        correction.map(Alarm::Edit)
    }
}
