//! What reading Maple, Wolfram and SymPy text has in common: statements, names and calls.

use itertools::Itertools;

use super::precedence::{Builder, Part, Strength};
use super::{Result, Role, Roles, trees};
use crate::algebra::Signs;
use crate::limits;
use crate::number::{Rational, decimal};
use crate::syntax::{Argument, Kind, Node, Operator, Span, Step, SyntaxError, check_limit};

pub struct System {
    pub name: &'static str,
    /// The statements of a text that starts at this offset, or the position of an error.
    pub parse: fn(&str, usize) -> std::result::Result<Vec<Part>, usize>,
    pub operator: fn(&str) -> (Option<Operator>, Strength),
    pub number: fn(&str) -> std::result::Result<Rational, decimal::ParseError>,
    /// What a statement gives; `None` for a declaration.
    pub value: fn(&Node) -> Option<&Node>,
    /// The words for "no value".
    pub undefined: &'static [&'static str],
    /// Its functions that take the arguments of one of ours, as `theirs:ours` or one shared name.
    pub functions: &'static str,
    /// Named arguments that change no value.
    pub options: &'static [&'static str],
    /// Whether the first item of a list has the index 1.
    pub counts_from_one: bool,
    pub constant: fn(&str, Span) -> Result<Node>,
    /// Any other call that it has.
    pub call: Translation,
}

/// Of a callee with its arguments.
type Translation = fn(&Reader<'_>, &Node, &[&Node], Span) -> Result<Option<Node>>;

/// Defines `parse` for the `Grammar` and `Rule` of the module.
macro_rules! parse_by_grammar {
    ($($rule:ident => $piece:ident),*) => {
        fn parse(text: &str, offset: usize) -> std::result::Result<Vec<Part>, usize> {
            use pest::error::InputLocation;
            fn part(pair: pest::iterators::Pair<'_, Rule>, offset: usize) -> Option<Part> {
                let piece = match pair.as_rule() {
                    Rule::expression => Piece::Expression,
                    Rule::prefix => Piece::Prefix,
                    Rule::infix => Piece::Infix,
                    Rule::postfix => Piece::Postfix,
                    Rule::call => Piece::Call,
                    Rule::group => Piece::Group,
                    Rule::list => Piece::List,
                    Rule::number => Piece::Number,
                    Rule::name => Piece::Name,
                    Rule::text => Piece::Text,
                    $(Rule::$rule => Piece::$piece,)*
                    _ => return None,
                };
                let start = offset + pair.as_span().start();
                let span = Span::new(start, start + pair.as_str().trim_end().len());
                let inner = pair.into_inner().filter_map(|inner| part(inner, offset));
                Some(Part { piece, span, inner: inner.collect() })
            }
            let input = <Grammar as pest::Parser<_>>::parse(Rule::input, text).map_err(|error| {
                let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
                offset + at
            })?;
            let statements = input.flat_map(pest::iterators::Pair::into_inner);
            Ok(statements.filter_map(|statement| part(statement, offset)).collect())
        }
    };
}
pub(super) use parse_by_grammar;

/// The grammar recurses on brackets, so their depth is checked first.
fn check_nesting(source: &str, span: Span) -> Result<()> {
    let mut depth = 0u64;
    let mut lowest = 0;
    for (at, c) in span.of(source).char_indices() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1).max(lowest),
            // A closing bracket in a text or a comment closes nothing.
            '"' | '#' if depth > limits::NESTING.most / 2 => lowest = depth,
            _ => {}
        }
        let place = Span::new(span.start + at, span.start + at + 1);
        check_limit(limits::NESTING, depth, place)?;
    }
    Ok(())
}

pub fn read(system: &System, source: &str, span: Span, roles: Roles<'_>) -> Result<Node> {
    check_nesting(source, span)?;
    let statements = (system.parse)(span.of(source), span.start).map_err(|at| {
        let found = source[at..span.end].chars().next();
        let place = Span::new(at, at + found.map_or(0, char::len_utf8));
        let message = match found {
            Some(found) => format!("`{found}` cannot be read here as {}", system.name),
            None => format!("the {} text ends too soon", system.name),
        };
        SyntaxError::new(place, message)
    })?;
    for (first, second) in statements.iter().tuple_windows() {
        if !source[first.span.end..second.span.start].contains([';', ':', '\n']) {
            let message = format!("{} needs an operator before this", system.name);
            return Err(SyntaxError::new(second.span, message).help("write a product with `*`"));
        }
    }
    let mut builder = Builder {
        system,
        source,
        depth: 0,
    };
    let statements = statements.iter().map(|part| builder.expression(part));
    let statements: Vec<_> = statements.try_collect()?;
    match statements.iter().filter_map(system.value).collect_vec()[..] {
        [] => Err(SyntaxError::new(span, "there is no formula in this text")),
        [only] => Reader { system, roles }.node(only),
        [_, second, ..] => Err(SyntaxError::new(second.span, "this is a second formula")
            .help("read each with a `parse` of its own")),
    }
}

/// A symbol, even if Batten has a constant of that name.
pub fn symbol(name: &str, span: Span) -> Node {
    match name {
        "pi" | "infinity" | "true" | "false" | "ans" => trees::name(&format!("{name}_"), span),
        _ => trees::name(name, span),
    }
}

pub fn unsupported(span: Span, what: &str) -> SyntaxError {
    SyntaxError::new(span, format!("Batten has no {what}"))
}

/// Translates a system's names to Batten's.
pub struct Reader<'a> {
    system: &'a System,
    roles: Roles<'a>,
}

impl Reader<'_> {
    pub fn node(&self, node: &Node) -> Result<Node> {
        match &node.kind {
            Kind::Name(name) if self.is_undefined(node) => Err(SyntaxError::new(
                node.span,
                format!("`{name}` is no value; it can only be a case of a piecewise function"),
            )),
            Kind::Name(name) => (self.system.constant)(name, node.span),
            Kind::Call(callee, arguments) => {
                let arguments = arguments.iter().map(|argument| &argument.value);
                let arguments = arguments.filter(|argument| !self.is_option(argument));
                self.call(callee, &arguments.collect_vec(), node.span)
            }
            Kind::Index(base, _) if self.system.counts_from_one && is_written_out(base) => {
                Err(unsupported(node.span, "lists that count from 1"))
            }
            // In Mathematica `a != b != c` also says `a != c`.
            Kind::Sequence(_, steps) if steps.len() > 1 && steps.iter().all(is_unequal) => {
                Err(unsupported(node.span, "chains of `!=` in this notation"))
            }
            _ => {
                let mut failure = None;
                let copy = node.map_children(&mut |child| {
                    self.node(child).unwrap_or_else(|error| {
                        failure.get_or_insert(error);
                        Node::number(0, child.span)
                    })
                });
                failure.map_or(Ok(copy), Err)
            }
        }
    }

    pub fn nodes<'n>(&self, nodes: impl IntoIterator<Item = &'n Node>) -> Result<Vec<Node>> {
        nodes.into_iter().map(|node| self.node(node)).collect()
    }

    /// A call of one of Batten's functions.
    pub fn ours(&self, function: &str, arguments: &[&Node], span: Span) -> Result<Node> {
        let mut arguments = self.nodes(arguments.iter().copied())?;
        // Ours would compare lists item by item.
        if matches!(function, "min" | "max") && arguments.iter().any(|own| own.items().is_some()) {
            let items = arguments.iter().flat_map(flattened).cloned().collect();
            arguments = vec![trees::unplaced(&Node::new(Kind::List(items), span), span)];
        }
        if let [only] = &arguments[..]
            && let Some(node) = trees::reciprocal_function(function, only.clone(), span)
        {
            return Ok(node);
        }
        Ok(trees::call(function, arguments, span))
    }

    /// The real root at a place from 1, where a double root takes two places.
    pub fn root(&self, polynomial: &Node, place: &Node, span: Span) -> Result<Node> {
        let mut root = self.ours("root", &[polynomial, place], span)?;
        if let Kind::Call(_, arguments) = &mut root.kind {
            arguments.push(Argument {
                name: Some(trees::name("repeated", span.opening())),
                value: trees::name("true", span.opening()),
            });
        }
        Ok(root)
    }

    pub fn joined(&self, operator: Operator, operands: &[&Node], span: Span) -> Result<Node> {
        let operands = self.nodes(operands.iter().copied())?;
        let node = trees::joined(operator, operands);
        let node = node.ok_or_else(|| SyntaxError::new(span, "this has no operands"))?;
        Ok(Node::new(node.kind, span))
    }

    pub fn is_function(&self, callee: &Node) -> bool {
        let role = match &callee.kind {
            Kind::Name(name) => (self.roles)(name, 0),
            Kind::Index(base, indices) => base
                .as_name()
                .map_or(Role::Unknown, |name| (self.roles)(name, indices.len())),
            _ => Role::Unknown,
        };
        role == Role::Function
    }

    /// The derivative of one of the user's functions, at a point.
    pub fn derivative(&self, f: &Node, order: &Node, at: &[&Node], span: Span) -> Result<Node> {
        let order = order.as_integer().and_then(|n| usize::try_from(n).ok());
        let order = order.ok_or_else(|| unsupported(span, "derivatives of this order"))?;
        let function = Node::new(Kind::Primes(self.node(f)?.into(), order), f.span);
        let arguments = self.nodes(at.iter().copied())?;
        Ok(trees::applied(function, arguments, span))
    }

    fn is_option(&self, argument: &Node) -> bool {
        let is_known = |name: &str| self.system.options.contains(&name);
        matches!(argument.as_call(), Some(("=", sides)) if sides[0].as_name().is_some_and(is_known))
    }

    fn is_undefined(&self, node: &Node) -> bool {
        let name = node.as_name();
        name.is_some_and(|name| self.system.undefined.contains(&name))
    }

    /// From conditions with their values. `otherwise` is a tree of the system's too.
    pub fn piecewise(&self, cases: &[[&Node; 2]], otherwise: &Node, span: Span) -> Result<Node> {
        let nowhere = span.opening();
        let mut operands = Vec::new();
        for [condition, value] in cases {
            operands.push(self.node(condition)?);
            operands.push(match self.is_undefined(value) {
                true => {
                    trees::quotient(Node::number(0, nowhere), Node::number(0, nowhere), nowhere)
                }
                false => self.node(value)?,
            });
        }
        if !self.is_undefined(otherwise) {
            operands.push(self.node(otherwise)?);
        }
        Ok(match <[Node; 1]>::try_from(operands) {
            Ok([only]) => only,
            Err(operands) => trees::call("piecewise", operands, span),
        })
    }

    /// `diff`, `integrate`, `sum` or `product`, over each variable with its order or bounds in turn.
    pub fn over_each(
        &self,
        function: &str,
        term: &Node,
        ranges: impl IntoIterator<Item = Vec<Node>>,
        span: Span,
    ) -> Result<Node> {
        let mut node = self.node(term)?;
        for (count, range) in ranges.into_iter().enumerate() {
            check_limit(limits::NESTING, count, span)?;
            let arguments = std::iter::once(node).chain(self.nodes(&range)?);
            node = trees::call(function, arguments.collect(), span.opening());
        }
        Ok(Node::new(node.kind, span))
    }

    fn call(&self, callee: &Node, arguments: &[&Node], span: Span) -> Result<Node> {
        if let Some(node) = (self.system.call)(self, callee, arguments, span)? {
            return Ok(node);
        }
        match (callee.as_name(), arguments) {
            (Some("And"), _) => return self.joined(Operator::And, arguments, span),
            (Some("Or"), _) => return self.joined(Operator::Or, arguments, span),
            (Some("Not"), [condition]) => {
                return Ok(Node::new(Kind::Not(self.node(condition)?.into()), span));
            }
            _ => {}
        }
        let pairs = self.system.functions.split_ascii_whitespace();
        let mut pairs = pairs.map(|pair| pair.split_once(':').unwrap_or((pair, pair)));
        if let Some((_, ours)) = pairs.find(|pair| Some(pair.0) == callee.as_name()) {
            return self.ours(ours, arguments, span);
        }
        if self.is_function(callee) {
            let arguments = self.nodes(arguments.iter().copied())?;
            return Ok(trees::applied(self.node(callee)?, arguments, span));
        }
        let system = self.system.name;
        Err(match callee.as_name() {
            Some(name) if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                let message =
                    format!("this use of `{name}` is not in the {system} that Batten reads");
                let help =
                    format!("if it is an unspecified function, first write `{name} = function()`");
                SyntaxError::new(callee.span, message).help(help)
            }
            _ => SyntaxError::new(
                span,
                format!("this is not in the {system} that Batten reads"),
            ),
        })
    }
}

/// The items of a list or tuple such as `(x, 0, 1)`, or else the node alone.
pub fn spread(node: &Node) -> Vec<Node> {
    match (node.items(), node.as_call()) {
        (Some(items), _) => items.to_vec(),
        (_, Some(("Tuple", items))) => items.into_iter().cloned().collect(),
        _ => vec![node.clone()],
    }
}

/// Whether it is a list or a call that gives one, and no family of symbols.
fn is_written_out(node: &Node) -> bool {
    matches!(
        node.ungrouped().kind,
        Kind::List(_) | Kind::Tuple(_) | Kind::Call(..)
    )
}

fn is_unequal(step: &Step) -> bool {
    step.operator == Operator::Relation(Signs::NON_ZERO)
}

fn flattened(node: &Node) -> Vec<&Node> {
    match node.items() {
        Some(items) => items.iter().flat_map(flattened).collect(),
        None => vec![node],
    }
}

/// In Maple and SymPy a sum from 5 to 1 is minus that from 2 to 4, and in Batten it is empty.
pub fn forwards(range: Vec<Node>) -> Result<Vec<Node>> {
    if let [_, low, high] = &range[..]
        && let Some((first, last)) = low.as_integer().zip(high.as_integer())
        && last.saturating_add(1) < first
    {
        return Err(unsupported(
            low.span.to(high.span),
            "ranges that run backwards",
        ));
    }
    Ok(range)
}
