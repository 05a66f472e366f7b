//! The one precedence-aware printer: trees to `pretty` documents, with minimal brackets.

use std::cell::Cell;

use itertools::Itertools;
use pretty::{Arena, DocAllocator, DocBuilder};

use super::dialect::{Chains, Dialect, Strength, Style, Template};
use super::names::Names;
use super::stream;
use crate::algebra::{Atom, AtomKind, Function, Poly, RealAlgebraic, Signs};
use crate::effort;
use crate::expr::{Expr, Head, Printable};
use crate::number::Rational;

/// An annotation stands for a large number whose digits are worked out while streaming.
pub type Doc<'a> = DocBuilder<'a, Arena<'a, Rational>, Rational>;
pub type Printed<'a> = (Doc<'a>, Strength);

const INDENT: isize = 2;
/// When eliding: the most items that are shown whole.
const MOST_ITEMS: usize = 40;

pub struct Printer<'a> {
    pub arena: &'a Arena<'a, Rational>,
    pub dialect: &'a Dialect,
    pub names: &'a Names,
    pub width: Option<usize>,
    pub elides: bool,
    pub has_elided: Cell<bool>,
    /// Inside a condition that the target will test, as opposed to an equation that it will keep.
    pub is_testing: Cell<bool>,
}

/// A value on one line.
pub fn line(dialect: &Dialect, names: &Names, object: &Printable, elides: bool) -> String {
    let arena = Arena::new();
    let printer = Printer {
        elides,
        ..Printer::new(&arena, dialect, names)
    };
    printer.to_string(printer.object(object))
}

impl<'a> Printer<'a> {
    pub fn new(arena: &'a Arena<'a, Rational>, dialect: &'a Dialect, names: &'a Names) -> Self {
        Self {
            arena,
            dialect,
            names,
            width: None,
            elides: false,
            has_elided: Cell::new(false),
            is_testing: Cell::new(false),
        }
    }

    pub fn write(&self, doc: Doc<'a>, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        stream::render(doc, self.width, self.dialect, out)
    }

    pub fn to_string(&self, doc: Doc<'a>) -> String {
        self.laid_out(doc, self.width)
    }

    pub fn laid_out(&self, doc: Doc<'a>, width: Option<usize>) -> String {
        let mut bytes = Vec::new();
        stream::render(doc, width, self.dialect, &mut bytes)
            .expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    pub fn text(&self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text)
    }

    /// Balanced, so that the depth of a document does not follow its length.
    pub fn concat(&self, docs: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        effort::reduce_balanced(docs.into_iter().collect(), DocBuilder::append)
            .unwrap_or_else(|| self.arena.nil())
    }

    /// Parts with a possible break between each two, taken only where the next does not fit.
    fn filled(&self, parts: Vec<Doc<'a>>) -> Doc<'a> {
        let mut parts = parts.into_iter();
        let first = parts.next();
        let spaced = |part: Doc<'a>| match self.width {
            Some(_) => self.arena.line().append(part).group(),
            None => self.text(" ").append(part),
        };
        self.concat(first.into_iter().chain(parts.map(spaced)))
    }

    /// Each separator is a template without operands, and goes before its item.
    pub fn joined(&self, items: impl IntoIterator<Item = (Template, Doc<'a>)>) -> Doc<'a> {
        let mut parts: Vec<Doc<'a>> = Vec::new();
        for (separator, item) in items {
            let last = parts
                .pop()
                .map(|last| last.append(separator.trim_end_matches('~')));
            match last {
                Some(last) if !separator.ends_with('~') => parts.push(last.append(item)),
                last => parts.extend(last.into_iter().chain([item])),
            }
        }
        self.filled(parts)
    }

    pub fn separated(&self, separator: Template, items: Vec<Doc<'a>>) -> Doc<'a> {
        self.joined(items.into_iter().map(|item| (separator, item)))
    }

    pub fn fill(&self, template: Template, operands: Vec<Doc<'a>>) -> Doc<'a> {
        self.fill_named(template, "", operands)
    }

    pub fn fill_named(
        &self,
        template: Template,
        name: &'static str,
        operands: Vec<Doc<'a>>,
    ) -> Doc<'a> {
        let parts = template.split('~').map(|part| {
            let mut pieces = part.split('$');
            let first = pieces.next().map(|text| self.text(text));
            let rest = pieces.map(|piece| {
                let operand = match piece.as_bytes()[0] {
                    b'*' => self.separated(",~", operands.clone()),
                    b'0' => self.text(name),
                    digit => operands[usize::from(digit - b'1')].clone(),
                };
                operand.append(&piece[1..])
            });
            self.concat(first.into_iter().chain(rest))
        });
        let doc = self.filled(parts.collect());
        if self.width.is_some() {
            doc.nest(INDENT)
        } else {
            doc
        }
    }

    /// The items to show: all of them, or when eliding, `None` in place of the middle ones.
    pub fn shown<'i, T>(&self, items: &'i [T]) -> Vec<Option<&'i T>> {
        if !self.elides || items.len() <= MOST_ITEMS {
            return items.iter().map(Some).collect();
        }
        self.has_elided.set(true);
        let head = &items[..MOST_ITEMS / 4];
        let tail = &items[items.len() - MOST_ITEMS / 8..];
        head.iter()
            .map(Some)
            .chain([None])
            .chain(tail.iter().map(Some))
            .collect()
    }

    pub fn gap<T>(&self, items: &[T]) -> Doc<'a> {
        self.text(format!(
            "… {} more …",
            items.len() - MOST_ITEMS / 4 - MOST_ITEMS / 8
        ))
    }

    pub fn object(&self, object: &Printable) -> Doc<'a> {
        let dialect = self.dialect;
        let items = object.items();
        let collection = |template| {
            let docs = self
                .shown(items)
                .into_iter()
                .map(|item| item.map_or_else(|| self.gap(items), |item| self.object(item)));
            self.fill(template, docs.collect())
        };
        match object {
            Printable::Formula(expr) => self.expr(expr).0,
            Printable::List(_) if let Some(runs) = self.runs_of_numbers(items) => {
                self.fill(dialect.list, runs)
            }
            Printable::List(_) => collection(dialect.list),
            Printable::Tuple(_) => collection(dialect.tuple),
            Printable::Matrix(rows) if dialect.style == Style::Typeset => self.array(rows),
            Printable::Matrix(_) => collection(dialect.matrix),
            Printable::Interval { open, .. } => collection((dialect.interval)(*open)),
            Printable::Infinity { is_negative } => self
                .text(if *is_negative { dialect.minus } else { "" })
                .append(dialect.infinity),
            Printable::Text(text) => self.text((dialect.string)(text)),
            Printable::Worked(_) => self.fill(
                dialect.list,
                object
                    .formulas()
                    .into_iter()
                    .map(|line| self.expr(line).0)
                    .collect(),
            ),
        }
    }

    /// `pmatrix` takes only ten columns.
    fn array(&self, rows: &[Printable]) -> Doc<'a> {
        let row = |row: &Printable| {
            let cells = row.items().iter().map(|cell| self.object(cell));
            self.separated(" &~", cells.collect())
        };
        let columns = self.text("c".repeat(rows[0].items().len()));
        let rows = self.separated(" \\\\~", rows.iter().map(row).collect());
        let template = "\\left(\\begin{array}{$1}~$2~\\end{array}\\right)";
        self.fill(template, vec![columns, rows])
    }

    pub fn bracketed(&self, (doc, strength): Printed<'a>, least: Strength) -> Doc<'a> {
        if strength < least {
            self.fill(self.dialect.group, vec![doc])
        } else {
            doc
        }
    }

    pub fn operand(&self, expr: &Expr, least: Strength) -> Doc<'a> {
        self.bracketed(self.expr(expr), least)
    }

    pub fn testing<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = self.is_testing.replace(true);
        let printed = work();
        self.is_testing.set(outer);
        printed
    }

    pub fn expr(&self, expr: &Expr) -> Printed<'a> {
        effort::spend(1);
        let dialect = self.dialect;
        let operands = expr.operands();
        let parts = || operands.iter().map(|part| self.expr(part)).collect();
        match expr.head() {
            Head::Number(_) | Head::Decimal(_) | Head::Product | Head::Power => {
                match self.term(expr) {
                    (true, magnitude) => (
                        self.text(dialect.minus)
                            .append(self.bracketed(magnitude, Strength::Product)),
                        Strength::Sum,
                    ),
                    (false, magnitude) => magnitude,
                }
            }
            Head::Atom(atom) => self.atom(atom),
            Head::Sum => self.sum(operands),
            Head::Call(function) => self.call(*function, operands),
            Head::Piecewise => self.cases(expr),
            Head::Truth(value) => (
                self.text(dialect.truth[usize::from(*value)]),
                Strength::Atom,
            ),
            Head::Chain(_) | Head::And | Head::Or | Head::Not
                if !self.is_testing.get() && expr.links().count() != 1 =>
            {
                self.testing(|| self.expr(expr))
            }
            Head::Chain(_) => self.chain(expr),
            Head::And => self.connective(dialect.and, Strength::And, parts()),
            Head::Or => self.connective(dialect.or, Strength::Or, parts()),
            // Only a message can have one: a result is worked out before it is printed.
            Head::Pending(_) => (self.text("…"), Strength::Atom),
            Head::Not if dialect.not.ends_with("$1") => (
                self.fill(
                    dialect.not,
                    vec![self.operand(&operands[0], Strength::Relation)],
                ),
                Strength::Not,
            ),
            Head::Not => (
                self.fill(dialect.not, vec![self.expr(&operands[0]).0]),
                Strength::Atom,
            ),
        }
    }

    fn connective(
        &self,
        template: Template,
        strength: Strength,
        parts: Vec<Printed<'a>>,
    ) -> Printed<'a> {
        if template.contains('$') {
            return (
                self.fill(template, parts.into_iter().map(|part| part.0).collect()),
                Strength::Atom,
            );
        }
        (
            self.separated(
                template,
                parts
                    .into_iter()
                    .map(|part| self.bracketed(part, strength))
                    .collect(),
            ),
            strength,
        )
    }

    fn chain(&self, chain: &Expr) -> Printed<'a> {
        let relation = |signs: Signs| (self.dialect.relation)(signs, self.is_testing.get());
        let side = |side: &Expr| self.operand(side, Strength::Sum);
        if self.dialect.chains == Chains::Native {
            let rest = chain
                .links()
                .map(|(_, signs, right)| (relation(signs), side(right)));
            return (
                self.joined(std::iter::once(("", side(&chain.operands()[0]))).chain(rest)),
                Strength::Relation,
            );
        }
        let link = |(left, signs, right)| {
            self.connective(
                relation(signs),
                Strength::Relation,
                vec![(side(left), Strength::Atom), (side(right), Strength::Atom)],
            )
        };
        match chain.links().map(link).exactly_one() {
            Ok(only) => only,
            Err(links) => self.connective(self.dialect.and, Strength::And, links.collect()),
        }
    }

    fn call(&self, function: Function, arguments: &[Expr]) -> Printed<'a> {
        let (template, strength) = match (self.dialect.style, function) {
            (Style::Terminal, Function::Sqrt | Function::Cbrt) => {
                let sign = if function == Function::Sqrt {
                    "√"
                } else {
                    "∛"
                };
                let radicand = self.operand(&arguments[0], Strength::Atom);
                return (self.text(sign).append(radicand), Strength::Power);
            }
            _ => (self.dialect.function)(function),
        };
        // A typeset sum has no brackets of its own around its term.
        let is_open = function.is_repeated() && self.dialect.style == Style::Typeset;
        let operands = arguments.iter().enumerate().map(|(place, argument)| {
            let is_term = is_open && place == 0;
            self.operand(
                argument,
                if is_term {
                    Strength::Product
                } else {
                    Strength::Or
                },
            )
        });
        (
            self.fill_named(template, function.name(), operands.collect()),
            strength,
        )
    }

    pub fn atom(&self, atom: &Atom) -> Printed<'a> {
        match atom.kind() {
            AtomKind::Symbol { name, indices } => self.symbol(atom, &name.text, indices),
            AtomKind::Proved(number) => self.proved(atom, number),
            AtomKind::Algebraic { value, .. } => (self.root(value), Strength::Atom),
            _ => (self.text(self.dialect.pi), Strength::Atom),
        }
    }

    fn root(&self, value: &RealAlgebraic) -> Doc<'a> {
        let poly = Poly::univariate(
            &Atom::auxiliary(),
            value.coefficients().iter().cloned().map(Rational::from),
        );
        let mut operands = vec![
            Expr::from(&poly),
            (value.index() as i64).into(),
            (value.index() as i64 - 1).into(),
        ];
        if self.dialect.root.contains("$4") {
            operands.extend(<[Rational; 2]>::from(value.isolating_range()).map(Expr::from));
        }
        self.fill(
            self.dialect.root,
            operands
                .iter()
                .map(|operand| self.expr(operand).0)
                .collect(),
        )
    }
}
