//! Looking for the one slip that would make a failed identity true.
//!
//! Each edit of the claim, and then of the definitions that it names, is screened at the values
//! that refuted the original and offered only once it is proved.

use std::collections::HashMap;

use itertools::Itertools;

use super::builtins::LIBRARY;
use super::diagnostic::{Diagnostic, Origin, Severity};
use super::eval::evaluator::{Evaluator, Memo};
use crate::expr::{Guarded, Proviso};

use super::value::Value;
use super::value::environment::Environment;
use crate::algebra::Substitution;
use crate::effort;
use crate::prove::{Claim, Definitions, Gate, Verdict};
use crate::syntax::change::Spelling;
use crate::syntax::edits::{self, Edit, Nearby};
use crate::syntax::{Kind, Node, Span, Statement};

/// Steps for the whole search and for one edit.
const BUDGET: u64 = 6_000_000;
const EDIT_BUDGET: u64 = 1_500_000;
const LONGEST_TEXT: usize = 4000;
const MOST_OFFERS: usize = 3;

struct Search<'a> {
    origin: &'a Origin,
    claim: &'a Node,
    values: &'a Substitution,
    environment: &'a Environment,
    memo: HashMap<String, Guarded<Value>>,
    offers: Vec<Vec<Diagnostic>>,
}

fn parse(origin: &Origin, environment: &Environment) -> Option<Statement> {
    (origin.span.end - origin.span.start <= LONGEST_TEXT)
        .then(|| environment.parse(&origin.source.text, origin.span).ok())?
}

/// A definition that the claim names.
struct Named<'a> {
    origin: &'a Origin,
    target: Node,
    value: Node,
}

/// An edit that turns one side into the other proves nothing.
fn is_trivial(claim: &Node) -> bool {
    claim.is_relation() && claim.children().into_iter().map(Node::shape).all_equal()
}

/// The messages that offer an edit.
fn offer(edit: &Edit<'_>, text: &Origin) -> Vec<Diagnostic> {
    let messages = edit.changes.iter().enumerate().map(|(place, change)| {
        let old = text.source.flattened(change.span);
        let before = Span::new(text.span.start, change.span.start).of(&text.source.text);
        let dollars = before.replace("$$", "$").matches('$').count();
        let spelling = if dollars % 2 == 1 {
            Spelling::Latex
        } else {
            Spelling::Script
        };
        let new = change
            .replacement(&text.source.text, spelling)
            .split_whitespace()
            .join(" ");
        let lead = if place == 0 {
            "would hold if"
        } else {
            "and also"
        };
        Diagnostic::new(Severity::Help, format!("{lead} this `{old}` were `{new}`"))
            .at(&text.source, change.span)
    });
    messages.collect()
}

impl Search<'_> {
    /// The claim after `edit`, or else in the `changed` environment.
    fn evaluate(
        &mut self,
        edit: Option<&Edit<'_>>,
        changed: Option<&Environment>,
    ) -> Option<Claim> {
        let edited = edit.map(|edit| edit.applied(self.claim));
        let node = edited.as_ref().unwrap_or(self.claim);
        let memo = changed.is_none().then(|| Memo {
            values: std::mem::take(&mut self.memo),
            edited: edit
                .iter()
                .flat_map(|edit| &edit.changes)
                .map(|own| own.span)
                .collect(),
        });
        let mut evaluator = Evaluator {
            memo,
            is_audited: false,
            ..Evaluator::new(
                &LIBRARY,
                changed.unwrap_or(self.environment),
                &self.origin.source,
            )
        };
        let outcome = evaluator
            .guarded_claim(node)
            .ok()
            .filter(|_| !is_trivial(node));
        // An edit must not need a condition that the claim did not.
        let is_met = |proviso: &Proviso| evaluator.assumptions.implies(&proviso.condition);
        let outcome = outcome.filter(|claim| claim.guard().provisos().iter().all(is_met));
        let outcome = outcome.map(|claim| claim.ignoring_guard().clone());
        self.memo
            .extend(evaluator.memo.into_iter().flat_map(|memo| memo.values));
        outcome
    }

    fn is_proved(&self, claim: Option<Claim>, environment: &Environment) -> bool {
        let assumptions = &environment.assumptions;
        let mut evaluator = Evaluator::new(&LIBRARY, environment, &self.origin.source);
        evaluator.is_claim = true;
        let Some(claim) = claim else {
            return false;
        };
        let definitions: &dyn Definitions = &evaluator;
        let has_members = !definitions.open_members(&claim.outline()).is_empty();
        let screened = match has_members {
            true => definitions.unfolded_at(&claim, self.values),
            false => Ok(claim.clone()),
        };
        if !screened.is_ok_and(|screened| screened.survives(self.values, assumptions)) {
            return false;
        }
        // A proof about a recurrence always has conditions: its indices are whole, and start somewhere.
        let gate = Gate {
            definitions,
            statement: None,
            is_audited: false,
        };
        let verdict = gate.decide(&claim.into(), assumptions);
        matches!(verdict, Ok(Verdict::Holds(proof)) if has_members || proof.conditions().is_empty())
    }

    /// The environment with this definition made again, with another right side.
    fn redefined(&self, definition: &Named<'_>, value: &Node) -> Option<Environment> {
        let mut evaluator = Evaluator::new(&LIBRARY, self.environment, &definition.origin.source);
        let changes = evaluator.define(&definition.target, value).ok()?;
        effort::spend(self.environment.values.len());
        let mut environment = self.environment.clone();
        changes
            .into_iter()
            .for_each(|change| environment.apply(change, &evaluator.guard));
        Some(environment)
    }

    /// Offers the edits of the likeliest kind that mend the claim.
    fn try_edits(
        &mut self,
        text: &Origin,
        edits: Vec<Edit<'_>>,
        mends: impl Fn(&mut Self, &Edit<'_>) -> bool,
    ) {
        let mut found = None;
        for edit in edits {
            if self.offers.len() >= MOST_OFFERS || found.is_some_and(|slip| slip != edit.slip) {
                return;
            }
            if effort::within(EDIT_BUDGET, || mends(self, &edit)) == Ok(true) {
                found = Some(edit.slip);
                self.offers.push(offer(&edit, text));
            }
        }
    }

    fn run(&mut self) {
        let environment = self.environment;
        let names = self.claim.names().into_iter().rev().unique();
        let origins = names.filter_map(|name| environment.origins.get(name));
        let definitions = origins.filter_map(|origin| match parse(origin, environment)? {
            Statement::Define { target, value } => Some(Named {
                origin,
                target,
                value,
            }),
            _ => None,
        });
        let definitions = definitions.collect_vec();

        // A factor that was left out may be named only in a definition.
        let mut nearby = Nearby::default();
        for definition in &definitions {
            definition.value.walk(&mut |node| {
                if let Kind::Index(base, _) = &node.kind {
                    nearby.families.extend(base.as_name().map(str::to_owned));
                }
            });
        }
        let edits = edits::of(self.claim, &self.origin.source.text, &nearby);
        self.try_edits(self.origin, edits, |search, edit| {
            let claim = search.evaluate(Some(edit), None);
            search.is_proved(claim, environment)
        });

        for definition in &definitions {
            if !self.offers.is_empty() {
                return;
            }
            // The definition must still mean what it did, or an edit of it says nothing.
            let same = self.redefined(definition, &definition.value);
            let again = same.and_then(|same| self.evaluate(None, Some(&same)));
            let both = again.zip(self.evaluate(None, None));
            if !both.is_some_and(|(again, original)| again.is_written_like(&original)) {
                continue;
            }
            let nothing = Nearby::default();
            let edits = edits::of(&definition.value, &definition.origin.source.text, &nothing);
            self.try_edits(definition.origin, edits, |search, edit| {
                let changed = search.redefined(definition, &edit.applied(&definition.value));
                changed.is_some_and(|changed| {
                    let claim = search.evaluate(None, Some(&changed));
                    search.is_proved(claim, &changed)
                })
            });
        }
    }
}

/// Notes that mark each edit found, or say that the search was cut short.
pub fn search(
    claim: &Node,
    origin: &Origin,
    values: &Substitution,
    environment: &Environment,
) -> Vec<Diagnostic> {
    let cut_short = || {
        let message = "the search for a single misprint was cut short: the claim is too large to try every edit";
        vec![Diagnostic::new(Severity::Note, message)]
    };
    if claim.span.end - claim.span.start > LONGEST_TEXT {
        return cut_short();
    }
    let mut search = Search {
        origin,
        claim,
        values,
        environment,
        memo: HashMap::new(),
        offers: Vec::new(),
    };
    let is_complete = effort::within(BUDGET, || search.run()).is_ok();
    if search.offers.is_empty() && !is_complete {
        return cut_short();
    }
    search.offers.concat()
}
