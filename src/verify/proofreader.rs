//! Going through a document, chain by chain and link by link.

use std::sync::Arc;

use itertools::Itertools;

use super::finding::{Citation, Finding};
use super::history::{Earlier, Link};
use super::judge::{Judge, Outcome};
use super::logic::Mark;
use super::prover::parts;
use super::rounding;
use super::statements::{self, Comments, Instruction};
use super::text::{self, Boundary, Chain, Entry, Files, Head, Page, Part, Usage};
use super::wording::{self, Written};
use crate::algebra::Signs;
use crate::lang::{Error, Source};
use crate::syntax::import::latex::{self, Token};
use crate::syntax::import::{Role, Roles, trees};
use crate::syntax::{Node, Operator, Span, Step};
use crate::{effort, limits};

fn span_of(tokens: &[Token], otherwise: Span) -> Span {
    tokens
        .iter()
        .map(|token| token.span)
        .reduce(Span::to)
        .unwrap_or(otherwise)
}

fn sides(chain: &Chain, roles: Roles<'_>) -> Vec<Result<Node, Error>> {
    let side = |(place, tokens): (usize, &Vec<Token>)| {
        let sign = &chain.signs[place.saturating_sub(1)];
        Ok(latex::tree(tokens, sign.span, roles)?)
    };
    chain.sides.iter().enumerate().map(side).collect()
}

/// Any work past the limit gives the reason for skipping the line.
fn bounded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    effort::within(limits::PROOFREADING.most, work).unwrap_or_else(|stop| match stop {
        effort::Stop::OutOfBudget => Err(Error::new(limits::PROOFREADING.to_string())),
        stop => Err(stop.into()),
    })
}

pub fn proofread(source: &Arc<Source>, files: Files) -> Result<Vec<Finding>, Error> {
    let entries = text::entries(text::read(source, files)?);
    let mut usage = Usage::default();
    for (page, entry) in &entries {
        match entry {
            Entry::Chain(chain) => {
                let sides = sides(chain, &|_, _| Role::Unknown);
                usage.observe(&sides.into_iter().flatten().collect_vec());
            }
            Entry::Statement(comment) => statements::observe(page.text(), *comment, &mut usage),
            _ => {}
        }
    }
    let mut proofreader = Proofreader {
        judge: Judge::new(usage),
        comments: Comments::default(),
        mark: Mark::default(),
        citations: Vec::new(),
        findings: Vec::new(),
        last_alarm: None,
    };
    for (page, entry) in entries {
        effort::spend(1);
        proofreader.mark.chain += 1;
        match entry {
            Entry::Chain(chain) => proofreader.chain(&page, &chain),
            Entry::Statement(comment) => proofreader.comment(&page, comment),
            Entry::Boundary(
                Boundary::Title(_, Part::Answer)
                | Boundary::Open(Part::Answer | Part::Item | Part::Cell | Part::Plain),
            ) => {}
            Entry::Boundary(Boundary::Title(_, part) | Boundary::Open(part)) => {
                proofreader.mark.section += 1;
                proofreader.mark.is_in_example = part == Part::Example;
                if part != Part::Plain {
                    proofreader.judge.leave_example();
                }
            }
            // Its solution may come next.
            Entry::Boundary(Boundary::Close) => proofreader.mark.is_in_example = false,
            Entry::Unreadable(span, error) => proofreader.skip(&page, span, error),
        }
    }
    Ok(proofreader.findings)
}

struct Proofreader {
    judge: Judge,
    comments: Comments,
    /// Of the relation in hand.
    mark: Mark,
    /// One for each relation so far.
    citations: Vec<Citation>,
    findings: Vec<Finding>,
    /// The last chain's end that raised an alarm.
    last_alarm: Option<Previous>,
}

/// What is known of the link before.
struct Previous {
    link: Link,
    outcome: Outcome,
}

fn whole(span: Span) -> Written {
    Written {
        left: span,
        sign: span.opening(),
        right: span.opening(),
        symbol: String::new(),
    }
}

impl Proofreader {
    /// Gives the next relation its number.
    fn open(&mut self, relation: Option<&Node>, text: &str) {
        self.mark.id = self.citations.len();
        let roughness = relation.map_or(0.into(), |own| rounding::roughness(own, text));
        self.judge.history.relations.push(Earlier {
            mark: self.mark,
            last_use: self.mark,
            roughness,
        });
    }

    fn close(&mut self, page: &Page, written: &Written, outcome: &Outcome) {
        if let Outcome::Proved(grounds) = outcome {
            for &line in &grounds.lines {
                self.judge.history.relations[line].last_use = self.mark;
            }
        }
        let finding = wording::finding(outcome, written, page, &self.citations);
        self.citations.push(Citation {
            place: page.place(written.sign),
            formula: finding
                .correction
                .clone()
                .unwrap_or_else(|| finding.formula.clone()),
        });
        self.findings.push(finding);
    }

    fn skip(&mut self, page: &Page, span: Span, error: Error) {
        self.open(None, page.text());
        self.close(page, &whole(span), &Outcome::Skipped(error));
    }

    fn link(&self, relation: Node) -> Link {
        Link {
            relation,
            mark: self.mark,
            is_doubtful: false,
            is_approximate: false,
            is_chained: false,
            is_conclusion: false,
            is_borne_out: [false; 2],
        }
    }

    fn comment(&mut self, page: &Page, comment: Span) {
        let text = page.text();
        let instructions = match bounded(|| self.comments.read(text, comment)) {
            Ok(instructions) => instructions,
            Err(error) => return self.skip(page, comment, error),
        };
        for (span, instruction) in instructions {
            let (relations, is_claim) = match instruction {
                Instruction::Reset => {
                    self.judge.reset();
                    self.mark.section += 1;
                    continue;
                }
                Instruction::Premises(relations) => (relations, false),
                Instruction::Claims(relations) => (relations, true),
            };
            for relation in relations {
                self.open(Some(&relation), text);
                let mut link = self.link(trees::unplaced(&relation, span));
                link.mark.is_declared = !is_claim;
                let outcome = bounded(|| match is_claim {
                    true => self.judge.judge(&link, text),
                    false => self.judge.accept(&link, None).map(Outcome::Given),
                });
                self.judge.history.remember(&link);
                let own = if relation.span.is_empty() {
                    span
                } else {
                    relation.span
                };
                self.close(page, &whole(own), &outcome.unwrap_or_else(Outcome::Skipped));
            }
        }
    }

    fn chain(&mut self, page: &Page, chain: &Chain) {
        self.mark.formula = chain.formula;
        let text = page.text();
        let usage = &self.judge.usage;
        let sides = sides(chain, &|name, indices| usage.role(name, indices));
        let sides = sides
            .into_iter()
            .map_ok(|side| usage.with_degrees(&side))
            .collect_vec();
        // A later display may go on from the side that an alarm was about.
        let is_continued = |own: &mut Previous| {
            let right = own.link.sides()[1];
            sides[0]
                .as_ref()
                .is_ok_and(|left| left.span == right.span && left.shape() == right.shape())
        };
        let mut previous = self.last_alarm.take_if(is_continued);
        for (place, sign) in chain.signs.iter().enumerate() {
            let written = Written {
                left: span_of(&chain.sides[place], sign.span.opening()),
                sign: sign.span,
                right: span_of(&chain.sides[place + 1], sign.span.opening()),
                symbol: sign.text.clone(),
            };
            let is_last = place + 1 == chain.signs.len();
            let relation = match (&sides[place], &sides[place + 1]) {
                _ if is_last && chain.is_list => Err(Error::new("several values follow")),
                (Ok(left), Ok(right)) => {
                    let step = Step {
                        operator: Operator::Relation(sign.signs()),
                        span: sign.span,
                        operand: right.clone(),
                    };
                    Ok(trees::sequence(left.clone(), vec![step]))
                }
                (Err(error), _) | (_, Err(error)) => Err(error.clone()),
            };
            self.open(relation.as_ref().ok(), text);
            // The base of `\log` and the modulus of `\equiv` are in the prose.
            let has_log = chain.sides[place..=place + 1].iter().any(|side| {
                side.windows(2)
                    .any(|pair| pair[0].is("\\log") && !pair[1].is("_"))
            });
            let link = relation.map(|relation| Link {
                is_doubtful: chain.is_doubtful && (is_last || place == 0)
                    || has_log
                    || sign.is("\\equiv"),
                is_approximate: sign.is("\\approx"),
                is_chained: chain.signs.len() > 1,
                is_conclusion: chain.is_conclusion,
                is_borne_out: [
                    previous.as_ref().is_some_and(|own| {
                        matches!(own.outcome, Outcome::Proved(_) | Outcome::Antiderivative(_))
                    }),
                    self.holds_next(&sides[place + 1..]),
                ],
                ..self.link(relation)
            });
            let outcome = link
                .clone()
                .and_then(|link| bounded(|| self.judge_after(&link, previous.as_ref(), text)));
            let outcome = outcome.unwrap_or_else(Outcome::Skipped);
            if let (Outcome::Skipped(_), Ok(left), 0) = (&outcome, &sides[place], place)
                && let Some(head) = Head::of(left).or(Head::of_heading(left).map(|own| own.0))
            {
                self.judge
                    .premises
                    .forget(head.name, head.indices.len(), head.primes);
            }
            self.close(page, &written, &outcome);
            previous = link.ok().map(|link| Previous { link, outcome });
            if let Some(own) = &previous {
                self.judge.history.remember(&own.link);
            }
        }
        if let Some(alarm) = previous.filter(|own| own.outcome.is_alarm()) {
            self.last_alarm = Some(alarm);
        }
    }

    /// Whether the first two of these sides are equal by themselves.
    fn holds_next(&self, sides: &[Result<Node, Error>]) -> bool {
        let [Ok(left), Ok(right), ..] = sides else {
            return false;
        };
        let relation = trees::relation(left.clone(), Signs::ZERO, right.clone(), left.span);
        let reading = bounded(|| self.judge.prover().read(&relation));
        reading.is_ok_and(|reading| reading.gap.is_some_and(|gap| gap.is_zero()))
    }

    /// One slip in a side breaks the links on both sides of it, and is one report.
    fn judge_after(
        &mut self,
        link: &Link,
        previous: Option<&Previous>,
        text: &str,
    ) -> Result<Outcome, Error> {
        let Some(previous) = previous else {
            return self.judge.judge(link, text);
        };
        let [before, _] = previous.link.sides();
        let is_equation = parts(&previous.link.relation).1 == Signs::ZERO;
        if previous.outcome.is_alarm() && is_equation {
            if let Some(grounds) = self.judge.proof(&link.relation) {
                return Ok(Outcome::Proved(grounds));
            }
            // The side before is the misprinted one as it should be.
            let is_in_left = match &previous.outcome {
                Outcome::Edit(own) => own
                    .changes
                    .iter()
                    .all(|change| before.span.contains(change.0)),
                _ => false,
            };
            if !is_in_left {
                let left = trees::unplaced(before, link.relation.span);
                let mended = link.with_sides([left, link.sides()[1].clone()]);
                return Ok(match self.judge.judge(&mended, text)? {
                    Outcome::Proved(mut grounds)
                    | Outcome::RoundedOff(mut grounds)
                    | Outcome::Carried(mut grounds) => {
                        grounds.lines.insert(previous.link.mark.id);
                        Outcome::Mended(grounds)
                    }
                    outcome => outcome,
                });
            }
        }
        let outcome = self.judge.judge(link, text)?;
        // The slip is in a side that has just been taken as given.
        if let (Outcome::Edit(correction), Outcome::Given(_)) = (&outcome, &previous.outcome)
            && let [middle, _] = parts(&correction.relation).0
            && middle.shape() != link.sides()[0].shape()
        {
            self.judge.premises.retire([previous.link.mark.id]);
            let mended = previous.link.with_sides([before.clone(), middle.clone()]);
            self.judge
                .premises
                .record(&mended, None, &self.judge.usage)?;
        }
        Ok(outcome)
    }
}
