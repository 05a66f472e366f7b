//! Evaluating a syntax tree. Evaluation changes nothing and writes nothing.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use itertools::Itertools;

use super::audit::Replays;
use super::library::Library;
use super::recurrence::{Unfolded, Unfolding};
use super::scope::{Local, Role};
use crate::algebra::{Atom, Function, Region, Scalar};
use crate::expr::{Bindings, Expr, Guard, Guarded};
use crate::lang::diagnostic::{Diagnostic, Severity, Source};
use crate::lang::error::{Error, Result};
use crate::lang::value::callable::{Dependence, Usage};
use crate::lang::value::environment::Environment;
use crate::lang::value::{Collection, Value};
use crate::prove::Assumptions;
use crate::syntax::{Kind, Node, Span};
use crate::{effort, limits};

const MOST_NOTES: usize = 20;

pub struct Evaluator<'a> {
    pub library: &'static Library,
    /// Inside a call, only the definitions that the function named, as they were.
    pub environment: &'a Environment,
    /// The present definitions, which say what a member such as `W[k]` is a member of.
    pub session: &'a Environment,
    pub source: &'a Arc<Source>,
    /// Those of the environment, but for the symbols that are bound here.
    pub assumptions: &'a Assumptions,
    /// Parameters, indices and variables; later ones hide earlier ones.
    pub locals: Vec<Local>,
    /// Those of the function being defined, which have no values yet.
    pub parameters: Vec<Atom>,
    /// That of the built-ins whose arguments are being evaluated.
    pub dependence: Dependence,
    /// Whether the value is to be decided. Members of recurrences then stay symbols, and roots ascend.
    pub is_claim: bool,
    /// Whether whoever asks for a value takes one with pending nodes.
    pub defers: bool,
    /// How many scopes enclose this one.
    pub depth: usize,
    /// The conditions of the value that is being worked out: those of its operands so far, and its own.
    pub guard: Guard,
    /// Whether results are held against special numbers before they are shown.
    pub is_audited: bool,
    /// The numbers that an audit puts in for free symbols.
    pub numbers: Bindings,
    /// `Some` in the outermost scope of an audit's run.
    pub replays: Option<Replays>,
    pub findings: Findings,
    pub memo: Option<Memo>,
    pub unfolding: Option<Unfolding>,
    pub unfolded: Unfolded,
}

/// Calls by their text, while many variants of one claim are evaluated.
#[derive(Default)]
pub struct Memo {
    pub values: HashMap<String, Guarded<Value>>,
    /// Where this variant differs from the text.
    pub edited: Vec<Span>,
}

impl Memo {
    fn covers(&self, call: Span) -> bool {
        let is_apart = |edit: &Span| edit.end < call.start || call.end < edit.start;
        !call.is_empty() && self.edited.iter().all(is_apart)
    }
}

/// What evaluation yields beside the value.
#[derive(Default)]
pub struct Findings {
    pub notes: Vec<Diagnostic>,
    /// What each `read` gave, so that a saved script does not depend on the files.
    pub reads: Vec<(Span, Value)>,
    /// The free symbols that were written.
    pub symbols: BTreeSet<Atom>,
    /// The symbols that something took for its variable.
    pub varied: BTreeSet<Atom>,
    /// The symbols for which an audit has looked for numbers.
    pub consulted: BTreeSet<Atom>,
    /// Whether a limit, a series, a sum or an integral was worked out.
    pub has_calculus: bool,
    /// By the position of a parameter, what was done with it.
    pub usages: BTreeMap<usize, Usage>,
    /// The positions of the parameters that were named as a variable.
    pub variables: BTreeSet<usize>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        library: &'static Library,
        environment: &'a Environment,
        source: &'a Arc<Source>,
    ) -> Self {
        Self {
            library,
            environment,
            session: environment,
            source,
            assumptions: &environment.assumptions,
            locals: Vec::new(),
            parameters: Vec::new(),
            dependence: Dependence::None,
            is_claim: false,
            defers: false,
            depth: 0,
            guard: Guard::default(),
            is_audited: !environment.skips_audit,
            numbers: Bindings::new(),
            replays: None,
            findings: Findings::default(),
            memo: None,
            unfolding: None,
            unfolded: Unfolded::default(),
        }
    }

    /// For a scope inside this one, with no local names yet. [`absorb`](Self::absorb) takes its findings.
    pub fn nested<'b>(
        &self,
        environment: &'b Environment,
        source: &'b Arc<Source>,
        assumptions: &'b Assumptions,
    ) -> Evaluator<'b>
    where
        'a: 'b,
    {
        Evaluator {
            session: self.session,
            assumptions,
            parameters: self.parameters.clone(),
            dependence: self.dependence,
            is_claim: self.is_claim,
            is_audited: self.is_audited,
            defers: self.defers,
            depth: self.depth + 1,
            unfolding: self.unfolding.clone(),
            unfolded: self.unfolded.clone(),
            ..Evaluator::new(self.library, environment, source)
        }
    }

    /// Takes over the guard and the findings of a scope inside this one.
    pub fn absorb(&mut self, inner: Evaluator<'_>) {
        self.guard.extend(inner.guard);
        let mut inner = inner.findings;
        inner.notes.into_iter().for_each(|note| self.report(note));
        self.findings.reads.append(&mut inner.reads);
        self.findings.symbols.append(&mut inner.symbols);
        self.findings.varied.append(&mut inner.varied);
        self.findings.consulted.append(&mut inner.consulted);
        self.findings.has_calculus |= inner.has_calculus;
        self.findings.variables.append(&mut inner.variables);
        for (position, usage) in inner.usages {
            self.findings
                .usages
                .entry(position)
                .or_default()
                .merge(usage);
        }
    }

    pub fn region(&self) -> &'a Region {
        &self.assumptions.region
    }

    pub fn text(&self, span: Span) -> &'a str {
        span.of(&self.source.text)
    }

    fn report(&mut self, note: Diagnostic) {
        let notes = &mut self.findings.notes;

        if notes.len() < MOST_NOTES && notes.iter().all(|other| other.message != note.message) {
            notes.push(note);
        }
    }

    pub fn note(&mut self, severity: Severity, span: Span, message: impl Into<String>) {
        let note = Diagnostic::new(severity, message);
        self.report(if severity == Severity::Warning {
            note.at(self.source, span)
        } else {
            note
        });
    }

    /// A note that marks the place and says what to type instead.
    pub fn advise(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        let note = Diagnostic::new(Severity::Note, message).at(self.source, span);
        self.report(note.help(Some(help.into())));
    }

    pub fn lookup(&self, name: &str) -> Option<&Value> {
        self.local(name)
            .map(|local| &local.value)
            .or_else(|| self.environment.get(name))
    }

    /// Records a use of the parameters that occur in `value`.
    pub fn note_usage(&mut self, value: &Value, usage: Usage) {
        for position in self
            .parameters
            .iter()
            .positions(|parameter| value.mentions(parameter))
        {
            self.findings
                .usages
                .entry(position)
                .or_default()
                .merge(usage);
        }
    }

    pub fn depend_on(&mut self, value: &Value, dependence: Dependence) {
        if dependence > Dependence::None {
            self.note_usage(
                value,
                Usage {
                    dependence,
                    ..Usage::default()
                },
            );
        }
    }

    pub fn note_variable(&mut self, symbol: &Atom) {
        self.findings.variables.extend(
            self.parameters
                .iter()
                .position(|parameter| parameter == symbol),
        );
    }

    /// For a result that special values of `symbols` would change: if any is a parameter, the
    /// function being defined has to wait for its calls.
    pub fn await_parameters(&self, symbols: &BTreeSet<Atom>) -> Result<()> {
        let is_used = |parameter: &&Atom| {
            symbols
                .iter()
                .any(|symbol| Expr::from(symbol).mentions(parameter))
        };
        let awaited: BTreeSet<_> = self.parameters.iter().filter(is_used).cloned().collect();
        if awaited.is_empty() {
            Ok(())
        } else {
            Err(Error::new("its result depends on the exact arguments").awaiting(awaited))
        }
    }

    /// The value of an operand. Its conditions become those of whatever is made from it.
    pub fn value(&mut self, node: &Node) -> Result<Value> {
        let value = self.guarded(node)?;
        Ok(value.open(&mut self.guard))
    }

    /// The value with its own conditions.
    pub fn guarded(&mut self, node: &Node) -> Result<Guarded<Value>> {
        let defers = std::mem::replace(&mut self.defers, true);
        let outcome = self.with_new_guard(|evaluator| {
            let evaluate = || {
                let value = evaluator.dispatch_or_recall(node)?;
                let value = evaluator.with_numbers(node, value)?;
                let value = evaluator.keeping_its_provisos(value);
                if defers { Ok(value) } else { value.exact() }
            };
            effort::on_deep_stack(|| effort::attempt(evaluate))?
        });
        self.defers = defers;
        outcome.map_err(|error| error.at(node.span))
    }

    pub(super) fn dispatch(&mut self, node: &Node) -> Result<Value> {
        match &node.kind {
            Kind::Number(value) => Ok(Value::Formula(value.clone().into())),
            Kind::Text(text) => Ok(Value::Text(text.as_str().into())),
            Kind::Name(name) => self.name(name),
            Kind::Group(inner) => self.value(inner),
            Kind::Negate(inner) => {
                let value = self.value(inner)?;
                self.negate(value)
            }
            Kind::Not(inner) => Ok(self.condition(inner)?.negated().into()),
            Kind::Abs(inner) => {
                let value = self.value(inner)?;
                self.elementary(Function::Abs, vec![value])
            }
            Kind::Power(parts) => self.power(&parts[0], &parts[1]),
            Kind::Sequence(first, steps) => self.sequence(first, steps),
            Kind::Tuple(items) => self.collection(Collection::Tuple, items),
            Kind::List(items) => self.collection(Collection::List, items),
            Kind::Call(callee, arguments)
                if self
                    .memo
                    .as_ref()
                    .is_some_and(|memo| memo.covers(node.span))
                    && self.locals.is_empty() =>
            {
                let text = self.text(node.span);
                if let Some(value) = self.memo.as_ref().and_then(|memo| memo.values.get(text)) {
                    return self.open(&value.clone());
                }
                let value = self.call(callee, arguments, node.span)?;
                if let Some(memo) = &mut self.memo {
                    memo.values.insert(
                        text.to_owned(),
                        Guarded::new(value.clone(), self.guard.clone()),
                    );
                }
                Ok(value)
            }
            Kind::Call(callee, arguments) => self.call(callee, arguments, node.span),
            Kind::Index(base, indices) => self.index(base, indices),
            Kind::Primes(inner, order) => {
                let function = self.function(inner)?;
                let function = self
                    .formula_as_function(inner, &function)
                    .unwrap_or(function);
                self.differentiate(&function, *order)
            }
        }
    }

    fn name(&mut self, name: &str) -> Result<Value> {
        if let Some(local) = self.local(name).cloned() {
            if local.role != Role::Variable {
                self.depend_on(&local.value, self.dependence);
            }
            self.guard.extend(local.guard);
            return Ok(local.value);
        }
        if let Some(stored) = self.environment.stored(name) {
            return self.open(stored);
        }
        Ok(match name {
            "pi" | "π" => (&Atom::pi()).into(),
            "infinity" => Value::Infinity { is_negative: false },
            "true" | "false" => Value::Condition((name == "true").into()),
            _ => self.free_symbol(Atom::symbol(name)),
        })
    }

    /// A symbol that the text writes and nothing defines.
    pub fn free_symbol(&mut self, symbol: Atom) -> Value {
        let value = (&symbol).into();
        self.findings.symbols.insert(symbol);
        value
    }

    fn collection(&mut self, shape: Collection, items: &[Node]) -> Result<Value> {
        // `[0,5, 1,5]`: every other comma is squeezed between digits.
        let is_tight = |(a, b): (&Node, &Node)| {
            a.span.end + 1 == b.span.start && matches!(b.kind, Kind::Number(_))
        };
        if items.len() >= 4
            && items.len().is_multiple_of(2)
            && items
                .iter()
                .tuple_windows()
                .enumerate()
                .all(|(k, pair)| is_tight(pair) == (k % 2 == 0))
        {
            let message = format!(
                "these are {} items; if the commas mark decimals, write points instead, as in `0.5`",
                items.len()
            );
            self.note(Severity::Warning, items[0].span.to(items[1].span), message);
        }
        Ok(Value::items(
            shape,
            items.iter().map(|item| self.value(item)).try_collect()?,
        ))
    }

    pub fn condition(&mut self, node: &Node) -> Result<Expr> {
        match self.value(node)? {
            Value::Condition(condition) => Ok(condition),
            Value::Claim(_) => Err(
                Error::new("`smooth` and `equivalent` combine only with `and`")
                    .help("`refute` states the opposite of a claim")
                    .at(node.span),
            ),
            other => Err(Error::new(format!(
                "a condition such as `x < 1` is needed here, and this is {}",
                other.kind()
            ))
            .at(node.span)),
        }
    }

    /// One formula for all values that the assumptions allow. It may have a wider domain than `value`.
    pub fn scalar(&mut self, value: &Value) -> Result<Scalar> {
        let expr = value.as_formula()?;
        self.require_domain(value, &Atom::auxiliary());
        let assumed = |_| self.under_assumptions(|_, region| expr.value_in(region));
        Ok(expr.formula().or_else(assumed)?)
    }

    pub fn integer(&mut self, value: &Value) -> Result<i64> {
        let not_whole = || value.mismatch("a whole number");
        match self.scalar(value).map_err(|_| not_whole())? {
            Scalar::Number(number) if number.is_integer() => {
                Ok(number.to_i64().unwrap_or(if number.is_negative() {
                    -i64::MAX
                } else {
                    i64::MAX
                }))
            }
            constant if constant.is_constant() => Err(Error::new(format!(
                "a whole number is needed here, not {}",
                crate::print::brief_scalar(&constant)
            ))),
            _ => Err(not_whole()),
        }
    }

    pub fn range(&mut self, low: &Value, high: &Value) -> Result<std::ops::RangeInclusive<i64>> {
        let low = self.integer(low)?;
        let high = self.integer(high)?;
        limits::LIST_LENGTH.enforce((i128::from(high) - i128::from(low) + 1).max(0));
        if low.abs().max(high.abs()) == i64::MAX {
            return Err(Error::new("the ends of a range must be below 2^63 - 1")
                .help("add the offset afterwards, as in `a + (0..4)`"));
        }
        Ok(low..=high)
    }
}
