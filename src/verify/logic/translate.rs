//! From a document's syntax trees to formulas, with its functions put in.
//!
//! A tree is lowered to the language: each part whose meaning is the document's own, such as a value
//! of the author's function or a total derivative, is worked out here and named. The language's
//! evaluator does the rest, and so gives the same values and conditions as in a script.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::one_sided::as_one_sided;
use super::premise::{Function as Definition, family};
use super::premises::Premises;
use crate::algebra::{Applied, Atom, Region, Scalar};
use crate::effort;
use crate::expr::{Bindings, Expr, Guard, Guarded, Reason};
use crate::lang::builtins::LIBRARY;
use crate::lang::{Error, Parts, Value};
use crate::prove::Assumptions;
use crate::syntax::{Kind, Node, Operator, Step};
use crate::verify::text::{Head, Usage, is_transposition};

pub type Result<T> = std::result::Result<T, Error>;

/// Of functions and abbreviations that are defined by others.
pub const DEEPEST_DEFINITION: usize = 12;
/// What starting the evaluator costs, and what a call of calculus does, beyond the arithmetic that is counted.
const EVALUATION_STEPS: usize = 150;
pub const CALCULUS_STEPS: usize = 3000;

pub struct Translator<'a> {
    pub premises: &'a Premises,
    pub usage: &'a Usage,
    /// The lines whose definitions have been used.
    pub cited: BTreeSet<usize>,
    /// The conditions of the formulas so far.
    pub guard: Guard,
    /// Whether closed forms are held against special numbers.
    pub is_audited: bool,
    /// Of the indefinite integrals so far, each with its variable. Its place is the integral's index.
    pub integrands: Vec<(Atom, Expr)>,
    /// The names in the line, which tell the piece that it is about.
    mentioned: BTreeSet<Atom>,
    depth: usize,
}

pub fn refusal(node: &Node, message: impl Into<String>) -> Error {
    Error::new(message).at(node.span)
}

/// A word such as `\operatorname{tr}` that the next factor follows without a sign.
fn as_operator_word<'n>((factor, next): (&'n Node, &Step)) -> Option<&'n Node> {
    let is_word =
        |name: &str| name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
    let name = factor.as_name().filter(|name| *name != "pi")?;
    (is_word(name)
        && next.operator == Operator::Times
        && next.span.is_empty()
        && !factor.span.is_empty())
    .then_some(factor)
}

impl<'a> Translator<'a> {
    pub fn new(premises: &'a Premises, usage: &'a Usage) -> Self {
        Self {
            premises,
            usage,
            cited: BTreeSet::new(),
            guard: Guard::default(),
            is_audited: false,
            integrands: Vec::new(),
            mentioned: BTreeSet::new(),
            depth: 0,
        }
    }

    /// For the parts of this relation.
    pub fn of_line(line: &Node, premises: &'a Premises, usage: &'a Usage) -> Self {
        let mentioned = line
            .names()
            .into_iter()
            .unique()
            .map(Atom::symbol)
            .collect();
        Self {
            mentioned,
            ..Self::new(premises, usage)
        }
    }

    pub fn mention(&mut self, formula: &Expr) {
        let symbols = formula.symbols();
        let indices = symbols.iter().filter_map(family).flat_map(|own| own.1);
        self.mentioned.extend(indices.flat_map(Scalar::symbols));
    }

    /// The formula, with the definitions of functions put in.
    pub fn value(&mut self, node: &Node) -> Result<Expr> {
        let written = self.written(node)?;
        self.expanded(&written).map_err(|error| error.at(node.span))
    }

    pub fn scalar(&mut self, node: &Node) -> Result<Scalar> {
        self.value(node)?
            .formula()
            .map_err(|error| Error::from(error).at(node.span))
    }

    /// The formula, in which the author's functions are still unknown.
    pub fn written(&mut self, node: &Node) -> Result<Expr> {
        let mut parts = Parts::default();
        let lowered = self.lowered(node, &mut parts)?;
        self.evaluate(&lowered, &parts, &Assumptions::default())
    }

    /// The value of a tree in the language. Its conditions are added to the guard.
    pub fn evaluate(
        &mut self,
        node: &Node,
        parts: &Parts,
        assumptions: &Assumptions,
    ) -> Result<Expr> {
        effort::spend(EVALUATION_STEPS);
        let value = parts.evaluate(node, assumptions, self.is_audited)?;
        match value.open(&mut self.guard) {
            Value::Formula(expr) | Value::Condition(expr) => Ok(expr),
            Value::Infinity { .. } => Err(refusal(node, "the limit is infinite")),
            _ => Err(refusal(node, "this is not a number")),
        }
    }

    /// What `work` gives, with the conditions that it alone has needed.
    pub fn with_new_guard(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Guarded<Expr>> {
        let outer = std::mem::take(&mut self.guard);
        let outcome = work(self);
        let guard = std::mem::replace(&mut self.guard, outer);
        Ok(Guarded::new(outcome?, guard))
    }

    /// The tree with a name from `parts` in place of each part that the language would not understand.
    fn lowered(&mut self, node: &Node, parts: &mut Parts) -> Result<Node> {
        effort::spend(1);
        let special_part = self
            .special_part(node)
            .map_err(|error| error.at(node.span))?;
        if let Some(formula) = special_part {
            return Ok(parts.named(formula.into(), node.span));
        }
        self.require_numbers(node)?;
        let mut failure = None;
        let mut lower = |child: &Node| {
            // The rows of a determinant are the only lists here.
            let is_det = node.as_call().is_some_and(|call| call.0 == "det");
            let lowered = match child.items().filter(|_| is_det) {
                Some(_) => self.lowered_rows(child, parts),
                None => self.lowered(child, parts),
            };
            lowered.unwrap_or_else(|error| {
                failure.get_or_insert(error);
                child.clone()
            })
        };
        let lowered = node.map_children(&mut lower);
        failure.map_or(Ok(lowered), Err)
    }

    fn lowered_rows(&mut self, rows: &Node, parts: &mut Parts) -> Result<Node> {
        let Some(items) = rows.items() else {
            return self.lowered(rows, parts);
        };
        let items = items.iter().map(|item| self.lowered_rows(item, parts));
        Ok(Node::new(Kind::List(items.try_collect()?), rows.span))
    }

    /// The formula of a part whose meaning depends on the document; `None` for any other.
    fn special_part(&mut self, node: &Node) -> Result<Option<Expr>> {
        if let Some((head, arguments)) = Head::of_call(node) {
            return self.application(head, &arguments).map(Some);
        }
        match (&node.kind, node.as_call()) {
            (Kind::Primes(operand, order), _) => self.primed(operand, *order).map(Some),
            (_, Some((name, arguments))) => self.calculus(node, name, &arguments),
            _ => Ok(None),
        }
    }

    /// Refuses an operation that may be on vectors or matrices, or that a document means otherwise
    /// than a script does.
    fn require_numbers(&self, node: &Node) -> Result<()> {
        let commuting = |operands: Vec<&Node>| match operands
            .into_iter()
            .find(|operand| self.has_array(operand))
        {
            Some(operand) => Err(refusal(operand, "this may be a vector or a matrix")),
            None => Ok(()),
        };
        let reason = match (&node.kind, node.as_call()) {
            (Kind::Name(name), _) if name == "infinity" => "infinity is not a number",
            (Kind::Power(parts), _) if is_transposition(parts) => "this may be a transposed matrix",
            (Kind::Power(_) | Kind::Abs(_), _) => return commuting(node.children()),
            (Kind::Sequence(_, steps), _) => match steps[0].operator {
                Operator::Times | Operator::Over | Operator::Beside => {
                    if node
                        .children()
                        .into_iter()
                        .filter(|operand| self.has_array(operand))
                        .count()
                        > 1
                    {
                        return Err(refusal(
                            node,
                            "this may be a product of vectors or matrices",
                        ));
                    }
                    if let Some(word) = node
                        .children()
                        .into_iter()
                        .zip(steps)
                        .find_map(as_operator_word)
                    {
                        return Err(refusal(word, "this may be an operator and not a factor"));
                    }
                    let divisions = steps.iter().filter(|step| step.operator == Operator::Over);
                    return commuting(divisions.map(|step| &step.operand).collect());
                }
                Operator::Range => "this is not a number",
                _ => return Ok(()),
            },
            (_, Some(("min" | "max", arguments))) if arguments.len() == 1 => {
                "this is an extreme of a function"
            }
            (_, Some((name, arguments))) if LIBRARY.is_elementary(name) => {
                return commuting(arguments);
            }
            (_, Some(("piecewise", arguments))) if arguments.len() > 1 => return Ok(()),
            (_, Some(("det", _))) => return Ok(()),
            (_, Some((name, _))) => &format!("`{name}` is not understood here"),
            (Kind::Call(..), _) => "this call is not understood",
            (Kind::Index(base, _), _) if base.as_name().is_none() => "this is not a number",
            (Kind::List(_) | Kind::Tuple(_) | Kind::Text(_), _) => "this is not a number",
            _ => return Ok(()),
        };
        Err(refusal(node, reason))
    }

    pub fn scalars<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n Node>,
    ) -> Result<Vec<Scalar>> {
        nodes.into_iter().map(|node| self.scalar(node)).collect()
    }

    pub fn number(&mut self, node: &Node) -> Result<Expr> {
        let value = self.written(node)?;
        match value.is_condition() {
            true => Err(refusal(node, "a condition is not a number")),
            false => Ok(value),
        }
    }

    pub fn partial_derivative(
        &mut self,
        formula: &Expr,
        variable: &Atom,
        order: usize,
    ) -> Result<Expr> {
        let (derivative, clauses) = Region::default()
            .for_general_values(|region| formula.derivative(variable, order, region));
        self.guard
            .extend(Guard::of_clauses(clauses, &Reason::GeneralValues));
        Ok(derivative?)
    }

    fn has_array(&self, node: &Node) -> bool {
        match Head::of_any(node) {
            Some(head) => {
                self.usage.is_array(head.name)
                    && (head.indices.is_empty() || head.name.contains("_vec"))
            }
            _ => node
                .children()
                .into_iter()
                .any(|child| self.has_array(child)),
        }
    }

    fn application(&mut self, head: Head<'_>, arguments: &[&Node]) -> Result<Expr> {
        if let [argument] = arguments
            && let Some((point, side)) = as_one_sided(argument)
        {
            return self.one_sided(head, &point, side);
        }
        if matches!(head.name, "O" | "o" | "O_cal" | "Θ" | "Ω") {
            return Err(Error::new("this is an order of magnitude"));
        }
        if arguments.is_empty() || head.primes > 0 && arguments.len() > 1 {
            return Err(Error::new("this call is not understood"));
        }
        let indices = self.scalars(head.indices)?;
        let arguments = self.scalars(arguments.iter().copied())?;
        let value = Applied {
            name: head.name,
            indices: &indices,
            order: head.primes,
            arguments: &arguments,
            is_smooth: true,
        };
        Ok((&value.to_atom()).into())
    }

    /// With each value of a function that has a formula worked out.
    pub fn expanded(&mut self, formula: &Expr) -> Result<Expr> {
        if let Some(value) = formula.as_symbol().and_then(Atom::as_applied) {
            if self.depth >= DEEPEST_DEFINITION {
                return Err(Error::new("its functions are defined by each other"));
            }
            self.depth += 1;
            let defined = self.by_definition(value);
            self.depth -= 1;
            return Ok(defined?.unwrap_or_else(|| formula.clone()));
        }
        if formula.is_constant() {
            return Ok(formula.clone());
        }
        let mut failure = None;
        let rebuilt = formula.rebuild(&mut |operand| {
            Ok(self.expanded(operand).unwrap_or_else(|error| {
                failure = Some(error);
                operand.clone()
            }))
        });
        failure.map_or(Ok(rebuilt?), Err)
    }

    /// The newest definition of this function or of a lower derivative, and the values of its indices.
    pub fn definition(&self, value: Applied<'_>) -> Option<(&'a Definition, Bindings)> {
        let mut definitions = self.premises.functions.iter().rev();
        let found = definitions.find_map(|own| {
            Some((
                &**own,
                own.fit(value)
                    .filter(|_| own.applied().order <= value.order)?,
            ))
        });
        found.filter(|(own, _)| own.loose.iter().all(|index| self.mentioned.contains(index)))
    }

    /// `y(0)` after `y = e^x`.
    fn by_letter(&mut self, value: Applied<'_>) -> Result<Option<Expr>> {
        let (Some((variable, formula, line)), [point]) =
            (self.formula_of(&value.function()), value.arguments)
        else {
            return Ok(None);
        };
        if formula
            .symbols()
            .iter()
            .any(|symbol| symbol.as_applied().is_some())
        {
            return Ok(None);
        }
        self.cited.insert(line);
        let formula = self.in_terms_of(&formula, std::slice::from_ref(&variable))?;
        let derivative = self.partial_derivative(&formula, &variable, value.order)?;
        Ok(Some(derivative.at(&variable, &point.into())?))
    }

    pub fn by_definition(&mut self, value: Applied<'_>) -> Result<Option<Expr>> {
        let Some((definition, indices)) = self.definition(value) else {
            return self.by_letter(value);
        };
        effort::spend(EVALUATION_STEPS);
        self.cited.insert(definition.mark.id);
        let heading = definition.applied();
        let parameters = heading
            .arguments
            .iter()
            .filter_map(Scalar::as_atom)
            .cloned()
            .collect_vec();
        let mut body = self.expanded(&definition.body)?;
        let order = value.order - heading.order;
        if order > 0 || heading.arguments != value.arguments {
            body = self.in_terms_of(&body, &parameters)?;
        }
        if order > 0 {
            body = self.partial_derivative(&body, &parameters[0], order)?;
        }
        let mut bindings = indices;
        bindings.extend(
            parameters
                .into_iter()
                .zip(value.arguments.iter().map(Expr::from)),
        );
        let guard = definition.guard.substitute(&bindings);
        self.guard
            .extend(guard.map_err(|broken| match broken.reason {
                Reason::Assumed => {
                    Error::new("this is outside the range that its formula is given for")
                }
                _ => broken.into(),
            })?);
        self.expanded(&body.substitute(&bindings)?).map(Some)
    }
}
