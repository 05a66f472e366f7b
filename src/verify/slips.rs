//! Looking for the one edit after which a line would be proved.
//!
//! Each edit is screened at a solution of the premises, and only a proved one is offered.

use std::collections::{BTreeSet, HashSet};
use std::ptr::from_ref;

use super::alarms::Examiner;
use super::corrections::{cancellations, changes};
use super::history::likeness;
use super::logic::{Equation, Reach, Sample, Translator, is_affine, names};
use super::prover::{Grounds, Lines, Reading, parts};
use super::screen::Screen;
use super::steps::{FEWEST_LEAVES, Purpose, is_single, occurs_in};
use super::text::{Head, leaves};
use crate::algebra::{Atom, Scalar};
use crate::effort;
use crate::expr::Expr;
use crate::prove::Deriver;
use crate::syntax::change::{Factor, Operation};
use crate::syntax::edits::{self, Edit, Slip};
use crate::syntax::{Kind, Node, Span};

/// Steps for all the edits at one reach, and for one of them.
const BUDGET: u64 = 2_000_000;
const EDIT_BUDGET: u64 = 500_000;
/// Where each edit has to be translated anew, fewer are tried.
const BUDGET_WITHOUT_SCREEN: u64 = 500_000;

/// Even a sign or a number fits a shorter line by chance.
const FEWEST_LEAVES_FOR_A_SIGN: usize = 3;
/// A shorter line that is one edit from an earlier one is rather its variant than its copy.
const FEWEST_LEAVES_FOR_A_COPY: usize = 16;
/// A shorter line restates only the lines just before it.
const FEWEST_LEAVES_FROM_AFAR: usize = 6;
const MOST_LEAVES: usize = 400;

pub struct Correction {
    pub relation: Node,
    /// Each place with its new text.
    pub changes: Vec<(Span, String)>,
    pub grounds: Grounds,
}

/// The parts of the relation that are inside a root, a sum, a derivative or the like.
fn inside_calls(relation: &Node) -> HashSet<*const Node> {
    let mut inside = HashSet::new();
    relation.walk(&mut |node| {
        if node.as_call().is_some() && Head::of_call(node).is_none()
            || inside.contains(&from_ref(node))
        {
            inside.extend(node.children().into_iter().map(from_ref));
        }
    });
    inside
}

/// Whether arithmetic on its symbols decides it: no root, no function, no sum.
fn is_rational(reading: &Reading) -> bool {
    let is_plain = |atom: &Atom| atom.is_symbol() || *atom == Atom::pi();
    let is_plain = |side: &Expr| {
        side.formula()
            .is_ok_and(|value| value.atoms().all(is_plain))
    };
    reading
        .sides
        .iter()
        .all(|side| is_plain(side) && !side.traits().gaps)
}

/// Whether it is of degree 1, with numbers as its coefficients.
fn is_linear(value: &Scalar) -> bool {
    value.is_polynomial() && is_affine(&value.numerator())
}

/// Whether it changes a lone 0 on the right, or makes a number 0. Either gives another problem.
fn is_about_zero(edit: &Edit<'_>, right: &Node) -> bool {
    let change = &edit.changes[0];
    let gives_zero =
        matches!(&change.operation, Operation::Replace(new) if matches!(**new, Factor::Number(0)));
    gives_zero && edit.slip == Slip::Number
        || std::ptr::eq(change.target, right) && right.as_integer() == Some(0)
}

impl Examiner<'_> {
    /// Whether it reads like `3x + 1 = 2x + 4`, which asks for x.
    fn is_linear_equation(&self) -> bool {
        let is_straight = |side: &Expr| side.formula().is_ok_and(|side| is_linear(&side));
        self.purpose == Purpose::Restatement
            && !self.link.is_conclusion
            && self.reading.sides.iter().all(is_straight)
    }

    /// Whether the line is a problem of its own, and so is not held against these lines: a linear
    /// equation in one letter by itself, or a row of a system beside the other rows.
    fn is_problem(&self, lines: &Lines) -> bool {
        let symbols = self.reading.symbols();
        let cited = || self.prover.premises.cited(lines);
        let is_beside =
            |row: &Equation| row.is_given() && row.mark.formula == self.link.mark.formula;
        let is_peer = |row: &Equation| {
            row.is_given() && row.is_particular() && row.symbols.is_subset(&symbols)
        };
        let is_row = cited().any(is_beside)
            || cited().all(is_peer) && symbols.len() > 1 && !is_single(self.link.sides()[0]);
        self.is_linear_equation()
            && if lines.is_empty() {
                symbols.len() == 1
            } else {
                is_row
            }
    }

    /// Whether a correction may rest on these lines. From afar only a formula counts, for a letter or
    /// for every index, and only against a line that is too long to fit it by chance.
    fn are_within_reach(&self, lines: &Lines) -> bool {
        let is_long = leaves(&self.link.relation).len() >= FEWEST_LEAVES_FROM_AFAR;
        let counts = |equation: &Equation| {
            let is_formula = equation.explicit.is_some() || !equation.running.is_empty();
            is_formula || self.is_near(equation.mark.id)
        };
        self.are_at_hand(lines)
            && (is_long || self.is_any_near(lines) || lines.is_subset(&self.reading.lines))
            && self.prover.premises.cited(lines).all(counts)
    }

    /// Whether the correction takes away a letter that the line is there to bring in, or puts in one
    /// that has a number: after `h = 1`, a line without its `h_k` is the special case.
    fn changes_letters(&self, meant: &Reading, lines: &Lines) -> bool {
        let premises = self.prover.premises;
        let [written, symbols] = [self.reading, meant].map(Reading::symbols);
        let has_number = |symbol: &Atom| {
            let found = premises
                .value_of(symbol)
                .or_else(|| premises.value_of(&Atom::symbol(&symbol.name()?.text)));
            found.is_some_and(|(_, value)| value.is_constant())
        };
        // In an identity, a letter may be a slip for another letter of its side.
        let is_narrowed = |(meant, written): (&Expr, &Expr)| {
            meant == written
                || !meant.is_constant() && meant.symbols().is_subset(&written.symbols())
        };
        let keeps_letters = match lines.is_empty() {
            true => {
                written.is_subset(&symbols)
                    || meant.sides.iter().zip(&self.reading.sides).all(is_narrowed)
            }
            false => premises
                .new_symbols(self.link, self.reading)
                .is_subset(&symbols),
        };
        !keeps_letters || symbols.difference(&written).any(has_number)
    }

    /// Whether the corrected line is more likely meant than the written one. Many a new line is one
    /// edit from a consequence of the old ones.
    fn is_credible(&self, corrected: &Node, meant: &Reading, lines: &Lines) -> bool {
        let is_copy = |&line: &usize| self.history[line].likeness == likeness(corrected);
        let is_variant =
            leaves(corrected).len() < FEWEST_LEAVES_FOR_A_COPY && lines.iter().any(is_copy);
        self.are_within_reach(lines)
            && !(is_variant || self.is_problem(lines) || self.changes_letters(meant, lines))
    }

    /// The places that are not edited: conditions, since another only makes the cases fewer, and a
    /// side that has been proved.
    fn settled_places(&self) -> Vec<Span> {
        let sides = self.link.sides();
        let mut settled = Vec::from_iter(self.link.is_borne_out[0].then_some(sides[0].span));
        for side in sides {
            side.walk(&mut |node| settled.extend(node.is_relation().then_some(node.span)));
        }
        settled
    }

    /// The edits that are worth trying, the likeliest first.
    fn likely<'e>(&self, mut edits: Vec<Edit<'e>>) -> Vec<Edit<'e>> {
        let [left, right] = self.link.sides();
        let size = leaves(&self.link.relation).len();
        // `S'(x_i) = m_{i-1}` is short, but says much.
        let is_value = !self.reading.lines.is_empty()
            && Head::of_call(left).is_some()
            && matches!(right.kind, Kind::Index(..));
        let is_named = Head::of_any(left).is_some();
        let is_answer = self.is_worked_out();
        let settled = self.settled_places();
        edits.retain(|edit| {
            let place = edit.changes[0].span;
            let is_likely = match size {
                _ if is_about_zero(edit, right) => false,
                _ if is_value => edit.slip <= Slip::Index && right.span.contains(place),
                // A lone letter on the left is what the line is about.
                _ if is_named && left.span.contains(place) => {
                    matches!(edit.slip, Slip::Index | Slip::Number) && size >= FEWEST_LEAVES
                }
                FEWEST_LEAVES.. => true,
                _ if is_answer => right.span.contains(place),
                _ => size >= FEWEST_LEAVES_FOR_A_SIGN && edit.slip <= Slip::Number,
            };
            is_likely && !settled.iter().any(|settled| settled.contains(place))
        });
        let trusted = match self.link.is_borne_out {
            [false, true] => right,
            _ => left,
        };
        edits.sort_by_key(|edit| {
            let change = &edit.changes[0];
            let is_trusted = self.link.is_chained && trusted.span.contains(change.span);
            // A sign that is there is more likely wrong than one that is missing.
            let adds_sign = matches!(change.operation, Operation::Negate);
            // `-\sin x` comes before `\sin -x`.
            (
                is_trusted,
                edit.slip,
                adds_sign.then_some(change.span.start),
            )
        });
        edits
    }

    /// The second kind of alarm: an edit after which the line is proved, from the least of these reaches.
    pub fn edit(&self, reaches: &[Reach]) -> Option<Correction> {
        let is_new = |side: &Expr| {
            let symbol = side.as_symbol();
            symbol.is_some_and(|symbol| !self.prover.premises.has_letter_of(symbol, usize::MAX))
        };
        let is_introduction = |place: usize| {
            is_single(self.link.sides()[place]) && is_new(&self.reading.sides[place])
        };
        if leaves(&self.link.relation).len() > MOST_LEAVES || (0..2).any(is_introduction) {
            return None;
        }
        let is_rational = is_rational(self.reading) && inside_calls(&self.link.relation).is_empty();
        let budget = if is_rational {
            BUDGET
        } else {
            BUDGET_WITHOUT_SCREEN
        };
        self.prover
            .derivers(self.reading, &BTreeSet::new(), reaches)
            .find_map(|(reach, deriver)| {
                effort::within(budget, || self.search(deriver, reach, is_rational)).ok()?
            })
    }

    fn search(&self, mut deriver: Deriver, reach: Reach, is_rational: bool) -> Option<Correction> {
        let relation = &self.link.relation;
        let nearby = names(&deriver);
        // Premises that the line agrees with have nothing to correct.
        if (self.reading.gap.as_ref()).is_some_and(|gap| deriver.residue(gap) == Some(0)) {
            return None;
        }
        let has_unsolved = reach == Reach::Near && deriver.has_unsolved();
        let mut screen = Screen::new(relation, self.prover, deriver);
        let premises = (reach != Reach::Nothing).then_some(self.prover.premises);
        let sides = self.reading.sides.each_ref();
        let sample = Sample::all(premises).find(|sample| {
            sample
                .compare(sides, 0.0)
                .is_some_and(|order| order.is_ne())
        });
        // To the screen, each edit inside a root or a sum gives a new unknown at a high cost.
        let inside_calls = inside_calls(relation);
        let edits = self.likely(edits::of(relation, self.text, &nearby));
        edits.iter().find_map(|edit| {
            let is_single_change = edit.slip != Slip::TwoSigns;
            let is_in_call = inside_calls.contains(&from_ref(edit.changes[0].target));
            let passes = match &sample {
                _ if has_unsolved && is_rational && is_single_change => true,
                Some(sample) if !is_rational && reach <= Reach::Definitions => {
                    is_single_change && self.agrees(edit, sample)
                }
                _ => !is_in_call && screen.passes(relation, edit),
            };
            let corrected = passes.then(|| edit.applied(relation))?;
            let proved = effort::within(EDIT_BUDGET, || self.proved(&corrected, &mut screen));
            let grounds = proved.ok()??;
            // With numbers for the letters, some other letter or factor always fits.
            if edit.slip > Slip::Index
                && self
                    .prover
                    .premises
                    .cited(&grounds.lines)
                    .any(Equation::is_particular)
            {
                return None;
            }
            Some(Correction {
                changes: changes(edit, relation, self.text),
                relation: corrected,
                grounds,
            })
        })
    }

    /// Whether the sides agree at the sample once the edit is made.
    fn agrees(&self, edit: &Edit<'_>, sample: &Sample<'_>) -> bool {
        let Examiner { link, prover, .. } = self;
        let mut place = 1;
        link.sides()[0]
            .walk(&mut |node| place -= usize::from(std::ptr::eq(node, edit.changes[0].target)));
        let mut translator = Translator::of_line(&link.relation, prover.premises, prover.usage);
        let edited = effort::attempt(|| translator.value(&edit.applied(link.sides()[place])));
        let Ok(Ok(edited)) = edited else {
            return false;
        };
        let order = sample.compare([&edited, &self.reading.sides[1 - place]], 0.0);
        order.is_some_and(|order| order.is_eq())
    }

    fn proved(&self, corrected: &Node, screen: &mut Screen<'_>) -> Option<Grounds> {
        let written = &self.link.relation;
        // An edit that cancels terms or factors, or turns one side into the other, mends nothing.
        let [left, right] = parts(corrected).0.map(|side| side.ungrouped().shape());
        let [subject, value] = parts(corrected).0;
        let is_circular = is_single(subject) && occurs_in(subject, value);
        if left == right || is_circular || cancellations(corrected) > cancellations(written) {
            return None;
        }
        let reading = self.prover.read(corrected).ok()?;
        let by_premises = |deriver: &mut Deriver| {
            let gap = reading
                .gap
                .as_ref()
                .filter(|_| !deriver.premises().is_empty())?;
            let derivation = deriver.proof(gap, &reading.divisors());
            reading.on(&derivation.or_else(|| self.prover.premises.substituted(gap, false))?)
        };
        let grounds = self.prover.by_itself(&reading);
        let grounds = grounds.or_else(|| by_premises(&mut screen.deriver))?;
        let is_degenerate = screen.zeros(corrected) > screen.zeros(written);
        (!is_degenerate && self.is_credible(corrected, &reading, &grounds.lines)).then_some(grounds)
    }
}
