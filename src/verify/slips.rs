//! Looking for the one edit after which a line would be proved.
//!
//! Each edit is screened at a random solution of the premises, and only a proved one is offered.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::logic::{Reach, names};
use super::prover::{Grounds, Prover, Reading, parts};
use super::screen::Screen;
use super::text::leaves;
use crate::algebra::{Atom, Scalar};
use crate::effort;
use crate::expr::Expr;
use crate::prove::{Derivation, Deriver};
use crate::syntax::change::{Operation, Spelling};
use crate::syntax::edits::{self, Edit, Slip};
use crate::syntax::{Node, Span};

/// Steps for all the edits at one reach, and for one of them.
const BUDGET: u64 = 2_000_000;
const EDIT_BUDGET: u64 = 500_000;
/// With sums, each edit is costly and few can be proved.
const BUDGET_WITH_SUMS: u64 = 100_000;
const MOST_LEAVES: usize = 400;

pub struct Correction {
    pub relation: Node,
    /// Each place with its new text.
    pub changes: Vec<(Span, String)>,
    pub grounds: Grounds,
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
        .all(|side| is_plain(side) && !side.traits().gaps && !side.traits().binders)
}

pub struct Search<'a> {
    pub prover: Prover<'a>,
    pub relation: &'a Node,
    pub reading: &'a Reading,
    pub text: &'a str,
    /// In a chain, the side that is edited last.
    pub trusted: Option<Span>,
    /// Whether a slip of this kind is worth trying.
    pub is_tried: &'a dyn Fn(&Edit<'_>) -> bool,
    /// Whether the corrected line is more likely meant than the written one.
    pub is_credible: &'a dyn Fn(&Node, &Grounds) -> bool,
}

impl Search<'_> {
    pub fn run(&self) -> Option<Correction> {
        if leaves(self.relation).len() > MOST_LEAVES {
            return None;
        }
        let budget = if self.reading.has_sums() {
            BUDGET_WITH_SUMS
        } else {
            BUDGET
        };
        let mut tried = None;
        for reach in [Reach::Nothing, Reach::Definitions, Reach::Near, Reach::Far] {
            let search = || {
                let deriver = self.prover.deriver(self.reading, BTreeSet::new(), reach);
                let lines = deriver.premises().iter().map(|own| own.line).collect_vec();
                let is_new = tried.replace(lines.clone()) != Some(lines);
                is_new.then(|| self.among(deriver))?
            };
            if let Ok(Some(correction)) = effort::within(budget, search) {
                return Some(correction);
            }
        }
        None
    }

    fn among(&self, deriver: Deriver) -> Option<Correction> {
        let nearby = names(&deriver);
        let is_quick = is_rational(self.reading) && !deriver.has_unsolved();
        let mut screen = Screen::new(self.relation, self.prover, deriver);
        let mut edits = edits::of(self.relation, self.text, &nearby);
        let is_trusted = |edit: &Edit<'_>| {
            self.trusted
                .is_some_and(|side| side.contains(edit.changes[0].span))
        };
        // A sign that is there is more likely wrong than one that is missing.
        let adds_sign = |edit: &Edit<'_>| matches!(edit.changes[0].operation, Operation::Negate);
        edits.sort_by_key(|edit| (is_trusted(edit), edit.slip, adds_sign(edit)));
        for edit in edits.iter().filter(|edit| (self.is_tried)(edit)) {
            // Without the screen each edit needs a full reading, and pairs of signs are too many.
            if is_quick && !screen.passes(self.relation, edit)
                || !is_quick && edit.slip == Slip::TwoSigns
            {
                continue;
            }
            let relation = edit.applied(self.relation);
            let proved = effort::within(EDIT_BUDGET, || self.proved(&relation, &mut screen));
            if let Ok(Some(grounds)) = proved {
                let changes = edit
                    .changes
                    .iter()
                    .map(|change| (change.span, change.replacement(self.text, Spelling::Latex)));
                return Some(Correction {
                    changes: changes.collect(),
                    relation,
                    grounds,
                });
            }
        }
        None
    }

    fn proved(&self, relation: &Node, screen: &mut Screen<'_>) -> Option<Grounds> {
        let reading = self.prover.read(relation).ok()?;
        let by_premises = |deriver: &mut Deriver, gap: &Scalar| {
            let derivation = deriver.proof(gap, &reading.divisors());
            reading.on(&derivation.or_else(|| self.prover.premises.substituted(gap, true))?)
        };
        let grounds = match &reading.gap {
            Some(gap) if gap.is_zero() => reading.on(&Derivation::of(gap)),
            Some(gap) if !screen.deriver.premises().is_empty() => {
                by_premises(&mut screen.deriver, gap)
            }
            _ if reading.agrees_at_a_point() == Some(true) => self.prover.by_itself(&reading),
            _ => None,
        }?;
        // An edit that cancels terms, or turns one side into the other, mends nothing.
        let is_trivial = parts(relation)
            .0
            .map(|side| side.ungrouped().shape())
            .into_iter()
            .all_equal();
        let is_degenerate = is_trivial || screen.zeros(relation) > screen.zeros(self.relation);
        (!is_degenerate && (self.is_credible)(relation, &grounds)).then_some(grounds)
    }
}
