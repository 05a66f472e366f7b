//! Going through a document, chain by chain and link by link.

use std::cell::LazyCell;
use std::collections::{HashMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::finding::{Citation, Finding};
use super::history::{Doubt, Earlier, Link, likeness};
use super::judge::{Judge, Outcome, Sense, bounded};
use super::logic::{Generality, Mark};
use super::neighbours::Previous;
use super::rounding;
use super::scopes::{Ended, Scopes};
use super::statements::{self, Comments, Instruction};
use super::text::{self, Chain, Entry, Head, Usage};
use super::wording::{self, Written};
use crate::document::{self, Boundary, Files, Page, Part};
use crate::effort;
use crate::lang::{Error, Source};
use crate::syntax::import::latex::{self, Token};
use crate::syntax::import::{Role, Roles, trees};
use crate::syntax::{Node, Operator, Span, Step};

/// Relations after which a premise that none of them has used is forgotten: a particular one, and any.
const PARTICULAR_DISUSE: usize = 30;
const LONGEST_DISUSE: usize = 100;

fn span_of(tokens: &[Token], otherwise: Span) -> Span {
    tokens
        .iter()
        .map(|token| token.span)
        .reduce(Span::to)
        .unwrap_or(otherwise)
}

/// Like `2x\,dx`.
fn is_differential(side: &[Token]) -> bool {
    matches!(side, [.., d, variable] if d.is("d") && variable.is_letter())
        && !side.iter().any(|token| token.is("\\int"))
}

fn sides(chain: &Chain, roles: Roles<'_>) -> Vec<Result<Node, Error>> {
    let side = |(place, tokens): (usize, &Vec<Token>)| {
        let sign = &chain.signs[place.saturating_sub(1)];
        if is_differential(tokens) {
            return Err(Error::new("this relates differentials").at(span_of(tokens, sign.span)));
        }
        Ok(latex::tree(tokens, sign.span, roles)?)
    };
    chain.sides.iter().enumerate().map(side).collect()
}

/// The sides that can be read while nothing is known of their letters.
fn bare_sides(chain: &Chain) -> Vec<Node> {
    let sides = sides(chain, &|_, _| Role::Unknown);
    sides.into_iter().flatten().collect()
}

/// As they read with this use of their letters.
fn sides_and_domain(chain: &Chain, usage: &Usage) -> (Vec<Result<Node, Error>>, Option<Node>) {
    // A letter that is used in both ways, or a capital, is what this chain uses it for.
    let in_chain = LazyCell::new(|| {
        let mut usage = Usage::default();
        usage.observe(&bare_sides(chain));
        usage
    });
    let role = |name: &str, indices| {
        let role = usage.role(name, indices);
        let is_open =
            role == Role::Either || role == Role::Factor && name.starts_with(char::is_uppercase);
        match is_open.then(|| in_chain.role(name, indices)) {
            Some(own @ (Role::Function | Role::Factor)) => own,
            _ => role,
        }
    };
    let domain = latex::tree(&chain.piece.domain, Span::default(), &role).ok();
    let sides = sides(chain, &role);
    let sides = sides
        .into_iter()
        .map_ok(|side| usage.with_degrees(&side))
        .collect_vec();
    (sides, domain)
}

/// The place of the side that is compared with the one after this sign. In `a = 1 + \dots + n = b`
/// the middle cannot be read, and so it is a.
fn left_side(chain: &Chain, sides: &[Result<Node, Error>], sign: usize) -> usize {
    let is_equal = |start: &usize| chain.signs[*start].is("=");
    let mut starts = (0..=sign).rev().take_while(is_equal);
    let start = starts.find(|&start| sides[start].is_ok() && sides[sign + 1].is_ok());
    start.unwrap_or(sign)
}

/// How each example and section uses its letters, by its number.
fn usages(entries: &[(Rc<Page>, Entry)]) -> HashMap<usize, Rc<Usage>> {
    let mut document = Usage::default();
    let mut topics = HashMap::<_, Usage>::new();
    let mut scopes = Scopes::default();
    for (page, entry) in entries {
        effort::spend(1);
        scopes.pass(entry);
        let topic = topics.entry(scopes.topic()).or_default();
        match entry {
            Entry::Chain(chain) => {
                let sides = bare_sides(chain);
                topic.observe(&sides);
                topic.observe_implicit_function(&sides, page.text());
                document.observe(&sides);
            }
            Entry::Statement(comment) => {
                statements::observe(page.text(), *comment, topic);
                statements::observe(page.text(), *comment, &mut document);
            }
            _ => {}
        }
    }
    let document = Rc::new(document);
    let topics = topics.into_iter();
    topics
        .map(|(topic, usage)| (topic, usage.within(&document).into()))
        .collect()
}

/// The findings on a document, each made when it is asked for.
pub struct Proofreading {
    entries: std::vec::IntoIter<(Rc<Page>, Entry)>,
    usages: HashMap<usize, Rc<Usage>>,
    scopes: Scopes,
    judge: Judge,
    comments: Comments,
    /// Of the relation in hand.
    mark: Mark,
    /// One for each relation so far.
    citations: Vec<Citation>,
    /// Those that are made and not yet taken.
    findings: VecDeque<Finding>,
    /// The last chain's end that raised an alarm.
    last_alarm: Option<Previous>,
    /// Whether a comment asks to ignore the next formula, and the last formula that one did.
    ignores_next: bool,
    ignored: Option<usize>,
}

impl Iterator for Proofreading {
    type Item = Finding;

    fn next(&mut self) -> Option<Finding> {
        while self.findings.is_empty() {
            let (page, entry) = self.entries.next()?;
            effort::spend(1);
            self.enter(&entry);
            match entry {
                Entry::Chain(chain) => self.chain(&page, &chain),
                Entry::Statement(comment) => self.comment(&page, comment),
                Entry::Unreadable(span, error) => self.skip(&page, span, error),
                Entry::Boundary(_) => {}
            }
        }
        self.findings.pop_front()
    }
}

fn whole(span: Span) -> Written {
    Written {
        left: span,
        sign: span.opening(),
        right: span.opening(),
        symbol: String::new(),
    }
}

impl Proofreading {
    /// It is an error if the file is in a format that is not read.
    pub fn of(source: &Arc<Source>, files: Files) -> Result<Self, Error> {
        let entries = text::entries(document::read(source, files)?);
        Ok(Self {
            usages: usages(&entries),
            entries: entries.into_iter(),
            scopes: Scopes::default(),
            judge: Judge::default(),
            comments: Comments::default(),
            mark: Mark::default(),
            citations: Vec::new(),
            findings: VecDeque::new(),
            last_alarm: None,
            ignores_next: false,
            ignored: None,
        })
    }

    /// How many chains and other entries are still to be read.
    pub fn remaining(&self) -> usize {
        self.entries.len()
    }

    /// Moves to the entry's scope, and forgets the premises that do not reach it.
    fn enter(&mut self, entry: &Entry) {
        let was_in_example = self.scopes.is_in_example();
        for Ended { number, part } in self.scopes.pass(entry) {
            let most = match part {
                Part::Example | Part::Answer => Generality::General,
                Part::Item | Part::Theorem => Generality::Particular,
                Part::Plain | Part::Cell => Generality::Values,
            };
            self.judge
                .expire(|[mark, _], generality| mark.scope >= number && generality <= most);
        }
        // An example, a theorem and a section have numbers of their own.
        let starts_anew = !was_in_example
            && matches!(
                entry,
                Entry::Boundary(
                    Boundary::Title(_, Part::Plain | Part::Example | Part::Theorem)
                        | Boundary::Open(Part::Example | Part::Theorem)
                )
            );
        let now = self.citations.len();
        self.judge.expire(|[_, last_use], generality| {
            generality == Generality::Values && starts_anew
                || generality < Generality::General && last_use.id + PARTICULAR_DISUSE < now
                || last_use.id + LONGEST_DISUSE < now
        });
        self.mark.chain += 1;
        self.mark.scope = self.scopes.current();
        self.mark.topic = self.scopes.topic();
        self.judge.usage = self.usages[&self.mark.topic].clone();
    }

    /// Gives the next relation its number.
    fn open(&mut self, relation: Option<&Node>, text: &str) {
        self.mark.id = self.citations.len();
        self.judge.history.push(Earlier {
            last_use: self.mark,
            is_contradicted: false,
            roughness: relation.map_or(0.into(), |relation| rounding::roughness(relation, text)),
            likeness: relation.map(likeness).unwrap_or_default(),
        });
    }

    fn close(&mut self, page: &Page, written: &Written, outcome: &Outcome) {
        let history = &mut self.judge.history;
        match outcome {
            Outcome::Proved(grounds, _) => {
                for &line in &grounds.lines {
                    history[line].last_use = self.mark;
                    history[line].is_contradicted = false;
                }
            }
            Outcome::Value(_, _, lines) => {
                lines
                    .iter()
                    .for_each(|&line| history[line].is_contradicted = true);
            }
            _ => {}
        }
        let finding = wording::finding(outcome, written, page, &self.citations);
        self.citations.push(Citation {
            place: page.place(written.sign),
            formula: finding
                .correction
                .clone()
                .unwrap_or_else(|| finding.formula.clone()),
        });
        self.findings.push_back(finding);
    }

    fn skip(&mut self, page: &Page, span: Span, error: Error) {
        self.open(None, page.text());
        self.close(page, &whole(span), &Outcome::Skipped(error));
    }

    fn link(&self, relation: Node) -> Link {
        Link {
            relation,
            mark: self.mark,
            domain: None,
            doubt: None,
            is_approximate: false,
            is_display: true,
            is_chained: false,
            is_antiderivative: false,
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
                    continue;
                }
                Instruction::Ignore => {
                    self.ignores_next = true;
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
        if std::mem::take(&mut self.ignores_next) {
            self.ignored = Some(chain.formula);
        }
        let (sides, domain) = sides_and_domain(chain, &self.judge.usage);
        // A later display may go on from the side that an alarm was about.
        let is_continued = |own: &mut Previous| {
            let right = own.link.sides()[1];
            sides[0]
                .as_ref()
                .is_ok_and(|left| left.span == right.span && left.shape() == right.shape())
        };
        let is_antiderivative = chain.sides.iter().flatten().any(|token| token.is("\\int"));
        let mut previous = self.last_alarm.take_if(is_continued);
        for (place, sign) in chain.signs.iter().enumerate() {
            let start = left_side(chain, &sides, place);
            let written = Written {
                left: span_of(&chain.sides[start], sign.span.opening()),
                sign: sign.span,
                right: span_of(&chain.sides[place + 1], sign.span.opening()),
                symbol: sign.text.clone(),
            };
            let is_last = place + 1 == chain.signs.len();
            let relation = match (&sides[start], &sides[place + 1]) {
                _ if is_last && chain.piece.is_list => Err(Error::new("several values follow")),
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
            let doubt = match () {
                _ if self.ignored == Some(chain.formula) => Some(Doubt::Silenced),
                _ if chain.piece.is_doubtful && (is_last || place == 0) || sign.is("\\equiv") => {
                    Some(Doubt::Meaning)
                }
                _ => chain.piece.had_dots.then_some(Doubt::Dots),
            };
            let link = relation.map(|relation| Link {
                domain: domain.clone(),
                doubt,
                is_approximate: sign.is("\\approx"),
                is_display: chain.is_display,
                is_chained: chain.signs.len() > 1,
                is_antiderivative,
                is_conclusion: chain.piece.is_conclusion,
                is_borne_out: [
                    previous.as_ref().is_some_and(|own| {
                        matches!(
                            own.outcome,
                            Outcome::Proved(_, Sense::AsWritten | Sense::UpToConstant)
                        )
                    }),
                    self.judge.holds_next(&sides[place + 1..]),
                ],
                ..self.link(relation)
            });
            let outcome = link.clone().and_then(|link| {
                bounded(|| {
                    let outcome = self.judge.judge_after(&link, previous.as_ref(), text)?;
                    let later = self.entries.as_slice().iter();
                    let later = later.filter_map(|(_, entry)| entry.as_chain());
                    self.judge
                        .unless_solved(&link, outcome, later.map(bare_sides))
                })
            });
            let outcome = outcome.unwrap_or_else(Outcome::Skipped);
            if let (Outcome::Skipped(_), Ok(left), 0) = (&outcome, &sides[place], place)
                && sign.is("=")
                && let Some(head) = Head::of(left).or(Head::of_heading(left).map(|own| own.0))
            {
                self.judge
                    .premises
                    .forget(head.name, head.indices.len(), head.primes);
            }
            self.close(page, &written, &outcome);
            previous = link.ok().map(|link| Previous { link, outcome });
        }
        if let Some(alarm) = previous.filter(|own| own.outcome.is_alarm()) {
            self.last_alarm = Some(alarm);
        }
    }
}
