//! Legal input that almost surely means something else. It keeps its meaning, and gets a note.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::evaluator::Evaluator;
use crate::algebra::AtomKind;
use crate::lang::value::{Collection, Value};
use crate::syntax::{self, Kind, Node, Operator, Span, Statement};

/// Letters that look like those of another alphabet, each with the one that it is taken for.
const LOOKALIKES: [(&str, &str); 3] = [
    ("асеорхуіјѕкАВСЕНКМОРТХУІ", "aceopxyijskABCEHKMOPTXYI"),
    ("οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "oABEZHIKMNOPTYX"),
    ("µ", "μ"),
];
/// Indices that run over a whole family in books.
const RUNNING_INDICES: [&str; 3] = ["i", "j", "k"];
/// Larger definitions are data, and are not searched for names.
const LONGEST_DEFINITION: usize = 2000;

fn appearance(name: &str) -> String {
    let pairs = || {
        LOOKALIKES
            .iter()
            .flat_map(|(from, to)| from.chars().zip(to.chars()))
    };
    name.chars()
        .map(|c| {
            pairs()
                .find(|pair| !c.is_ascii() && pair.0 == c)
                .map_or(c, |pair| pair.1)
        })
        .collect()
}

fn alphabet(name: &str) -> &'static str {
    match name.chars().find(|c| !c.is_ascii()) {
        None => "Latin letters",
        Some('\u{400}'..='\u{4FF}') => "a Cyrillic letter",
        Some('µ') => "the micro sign",
        Some(_) => "a Greek letter",
    }
}

/// `x_1`, `x_i` or `x₁` as the family and the index that it seems to name.
fn as_member(name: &str) -> Option<(&str, String)> {
    let is_subscript = |c: char| ('₀'..='₉').contains(&c);
    let family = name.trim_end_matches(is_subscript);
    if family.len() < name.len() {
        let digits = name[family.len()..]
            .chars()
            .filter_map(|c| char::from_digit(u32::from(c) - u32::from('₀'), 10));
        return Some((family, digits.collect()));
    }
    let (family, index) = name.rsplit_once('_')?;
    let is_index =
        index.len() == 1 || !index.is_empty() && index.bytes().all(|byte| byte.is_ascii_digit());
    (is_index && !family.is_empty()).then(|| (family, index.to_owned()))
}

/// The names in a statement, in the definitions that it names, and in the assumptions.
#[derive(Default)]
struct Vocabulary {
    plain: BTreeSet<String>,
    indexed: BTreeSet<String>,
}

impl Vocabulary {
    fn read(&mut self, node: &Node) {
        node.walk(&mut |part| match &part.kind {
            Kind::Name(name) if !self.plain.contains(name) => drop(self.plain.insert(name.clone())),
            Kind::Index(base, _) => self.indexed.extend(base.as_name().map(str::to_owned)),
            _ => {}
        });
    }
}

fn is_rows(value: &Value) -> bool {
    let is_row = |item: &Value| matches!(item, Value::Items(Collection::List, _));
    value.columns().is_none()
        && matches!(value, Value::Items(Collection::List, rows) if !rows.is_empty() && rows.iter().all(is_row))
}

/// A curve, or a function whose values are points.
fn is_path(value: &Value) -> bool {
    match value {
        Value::Curve(_) => true,
        Value::Function(function) => function.formula().is_ok_and(|(_, body)| is_point(body)),
        _ => false,
    }
}

fn is_point(value: &Value) -> bool {
    matches!(value, Value::Items(Collection::Tuple, _)) && !value.has_functions()
}

impl Evaluator<'_> {
    /// Looks over a statement's expression, and the left side of a definition.
    pub fn note_slips(&mut self, node: &Node, target: Option<&Node>) {
        let declared = target.map(Node::names).unwrap_or_default();
        let mut names = Vec::new();
        node.walk(&mut |part| {
            names.extend(part.as_name().map(|name| (name, part.span)));
            self.note_euler(part, &declared);
            self.note_operators(part);
        });
        let vocabulary = self.vocabulary(node, target);
        for (name, span) in names.into_iter().unique_by(|found| found.0) {
            self.note_lookalike(name, span, &vocabulary);
            if !declared.contains(&name) && self.lookup(name).is_none() {
                self.note_subscript(name, span, &vocabulary);
            }
        }
        if let Some(target) = target {
            self.note_whole_family(target, node);
        }
    }

    fn vocabulary(&self, node: &Node, target: Option<&Node>) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        vocabulary.read(node);
        let named = vocabulary.plain.clone();
        target
            .into_iter()
            .for_each(|target| vocabulary.read(target));
        for name in &named {
            // The parameters of a function are its own affair.
            match (
                self.environment.get(name),
                self.environment.origins.get(name),
            ) {
                (Some(Value::Function(_)), _) => {}
                (_, Some(origin)) if origin.span.end - origin.span.start <= LONGEST_DEFINITION => {
                    if let Ok(Statement::Define { value, .. }) =
                        syntax::parse_statement(&origin.source.text, origin.span)
                    {
                        vocabulary.read(&value);
                    }
                }
                _ => {}
            }
        }
        for symbol in self
            .assumptions
            .conditions()
            .iter()
            .flat_map(|condition| condition.symbols())
        {
            let AtomKind::Symbol { name, indices } = symbol.kind() else {
                continue;
            };
            vocabulary.plain.insert(name.to_string());
            vocabulary
                .indexed
                .extend((!indices.is_empty()).then(|| name.to_string()));
        }
        vocabulary
    }

    fn note_lookalike(&mut self, name: &str, span: Span, vocabulary: &Vocabulary) {
        let is_defined = |name: &str| {
            self.lookup(name).is_some() || self.environment.families.contains_key(name)
        };
        if is_defined(name) {
            return;
        }
        let defined = self
            .environment
            .values
            .keys()
            .chain(self.environment.families.keys());
        let look = appearance(name);
        let looks_alike = |other: &&String| {
            !(name.is_ascii() && other.is_ascii()) && *other != name && appearance(other) == look
        };
        let Some(other) = vocabulary.plain.iter().chain(defined).find(looks_alike) else {
            return;
        };
        let (odd, usual) = if name.is_ascii() {
            (other.as_str(), name)
        } else {
            (name, other.as_str())
        };
        let message = format!(
            "`{odd}`, with {}, and `{usual}`, with {}, are two names",
            alphabet(odd),
            alphabet(usual)
        );
        self.advise(
            span,
            message,
            format!("write `{other}` here, or use one alphabet throughout"),
        );
    }

    fn note_subscript(&mut self, name: &str, span: Span, vocabulary: &Vocabulary) {
        let member = as_member(name).filter(|(family, _)| {
            let is_list = self.lookup(family).is_some_and(Value::has_members);
            is_list
                || vocabulary.indexed.contains(*family)
                || self.environment.families.contains_key(*family)
        });
        if let Some((family, index)) = member {
            let message = format!(
                "`{name}` is a symbol of its own, and has nothing to do with `{family}[{index}]`"
            );
            self.advise(span, message, format!("write `{family}[{index}]`"));
        }
    }

    /// `e^x` and `log(e)`.
    fn note_euler(&mut self, node: &Node, declared: &[&str]) {
        let (base, help) = match &node.kind {
            Kind::Power(parts) => {
                let exponent = if let Kind::Group(inner) = &parts[1].kind {
                    inner
                } else {
                    &parts[1]
                };
                let exponent = Some(self.source.flattened(exponent.span))
                    .filter(|text| text.is_ascii() && text.len() < 40);
                (
                    &parts[0],
                    format!("write `exp({})`", exponent.as_deref().unwrap_or("...")),
                )
            }
            Kind::Call(callee, arguments)
                if callee.as_name() == Some("log") && arguments.len() == 1 =>
            {
                (&arguments[0].value, "write `exp(1)`".to_owned())
            }
            _ => return,
        };
        let Some(name) = base
            .as_name()
            .filter(|name| matches!(*name, "e" | "е" | "ℯ" | "ⅇ"))
        else {
            return;
        };
        let symbol = crate::algebra::Atom::symbol(name);
        let is_assumed = self
            .assumptions
            .conditions()
            .iter()
            .any(|condition| condition.mentions(&symbol));
        if self.lookup(name).is_none() && !declared.contains(&name) && !is_assumed {
            self.advise(
                base.span,
                format!("`{name}` is an ordinary symbol, not Euler's number"),
                help,
            );
        }
    }

    /// `x_i+1` and `0..300/100`.
    fn note_operators(&mut self, node: &Node) {
        let Kind::Sequence(first, steps) = &node.kind else {
            return;
        };
        let mut left = &**first;
        for step in steps {
            match step.operator {
                Operator::Plus | Operator::Minus => {
                    self.note_shifted_subscript(left, step.span, &step.operand)
                }
                Operator::Range => self.note_scaled_end(left, &step.operand),
                Operator::Beside => self.note_quantifier(left, &step.operand),
                _ => {}
            }
            left = &step.operand;
        }
    }

    /// `h[i] > 0 forall i`, or `for all i` after a definition.
    fn note_quantifier(&mut self, left: &Node, right: &Node) {
        let (word, factor) = match (left.as_name(), right.as_name()) {
            (Some("for"), Some("all")) => ("for", left),
            (_, Some("forall")) => ("forall", right),
            _ => return,
        };
        if self.lookup(word).is_none() {
            let message = format!("`{word}` is a symbol here, and a factor of a product");
            let help = "write `assume h[i] > 0 for all i`; a definition needs no such words";
            self.advise(factor.span, message, help);
        }
    }

    fn note_shifted_subscript(&mut self, left: &Node, operator: Span, right: &Node) {
        let last = std::iter::successors(Some(left), |node| {
            node.children()
                .pop()
                .filter(|c| c.span.end == node.span.end)
        });
        let first = std::iter::successors(Some(right), |node| {
            node.children()
                .first()
                .copied()
                .filter(|c| c.span.start == node.span.start)
        });
        let (Some(name), Some(shift)) = (last.last(), first.last()) else {
            return;
        };
        let is_tight = name.span.end == operator.start && operator.end == shift.span.start;
        let is_step = matches!(&shift.kind, Kind::Number(number) if number.is_integer());
        let member = name
            .as_name()
            .filter(|name| is_tight && is_step && self.lookup(name).is_none())
            .and_then(as_member);
        if let Some((family, index)) =
            member.filter(|(_, index)| index.starts_with(char::is_alphabetic))
        {
            let sign = self.text(operator);
            let step = self.text(shift.span);
            let message = format!(
                "this is `{family}_{index}` {sign} {step}, and the {step} is no part of the index"
            );
            self.advise(
                name.span.to(shift.span),
                message,
                format!("write `{family}[{index} {sign} {step}]`"),
            );
        }
    }

    fn note_scaled_end(&mut self, low: &Node, high: &Node) {
        let Kind::Sequence(end, steps) = &high.kind else {
            return;
        };
        let scales = |step: &syntax::Step| match (&step.operand.kind, step.operator) {
            (Kind::Number(_), Operator::Over) => true,
            (Kind::Number(factor), Operator::Times) => !factor.is_integer(),
            _ => false,
        };
        if matches!(end.kind, Kind::Number(_)) && steps.iter().all(scales) {
            let range = self.source.flattened(low.span.to(end.span));
            let scale = self
                .source
                .flattened(Span::new(end.span.end, high.span.end));
            let message =
                format!("`{scale}` scales only the end of this range, whose step is still 1");
            self.advise(
                low.span.to(high.span),
                message,
                format!("write `({range}){scale}`"),
            );
        }
    }

    /// `γ[n] = 0`
    fn note_whole_family(&mut self, target: &Node, body: &Node) {
        let Kind::Index(base, indices) = &target.kind else {
            return;
        };
        let (Some(family), [index]) = (base.as_name(), &indices[..]) else {
            return;
        };
        let Some(index) = index.as_name() else { return };
        let has_members = self
            .environment
            .families
            .get(family)
            .is_some_and(|own| !own.members.is_empty());
        let has_value = self
            .lookup(index)
            .is_some_and(|value| value.as_formula().is_ok_and(|v| v.is_constant()));
        let is_running = RUNNING_INDICES.contains(&index);
        let is_unused = !body.names().contains(&index);
        if is_unused && (has_members || has_value || !is_running) || has_value && !is_running {
            let message =
                format!("this defines every member of `{family}`: `{index}` stands for any index");
            let help = format!("for the one member, write `{family}[({index})] = ...`");
            self.advise(target.span, message, help);
        }
    }

    /// `C + (1, 0)`
    pub fn note_curve_and_point(&mut self, operands: &[Value], span: Span) {
        if operands.iter().any(is_path) && operands.iter().any(is_point) {
            self.advise(
                span,
                "this gives one curve for each coordinate of the point",
                "to move or stretch a curve, call it: `D(t) = C(t) + (1, 0)`",
            );
        }
    }

    /// For a product, or a power if there is one factor.
    pub fn note_rows(&mut self, factors: &[Value], span: Span) {
        let lists = factors.iter().filter(|factor| factor.has_members()).count();
        if factors.iter().any(is_rows)
            && !factors.iter().any(Value::is_matrix)
            && (factors.len() == 1 || lists > 1)
        {
            let message = "this works item by item: a list of rows is not a matrix";
            self.advise(
                span,
                message,
                "write `matrix(rows)` for the matrix product and power",
            );
        }
    }
}
