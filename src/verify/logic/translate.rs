//! From a document's syntax trees to formulas, with its functions put in.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::one_sided::as_one_sided;
use super::premises::{Function as Definition, Premises, family};
use crate::algebra::{Applied, Atom, Function, Region, Scalar, linear};
use crate::effort;
use crate::expr::{Bindings, Expr, Head as Operation};
use crate::lang::Error;
use crate::lang::builtins::LIBRARY;
use crate::syntax::{Kind, Node, Operator, Step};
use crate::verify::text::{Head, Usage, is_transposition};

pub type Result<T> = std::result::Result<T, Error>;

/// Of functions and abbreviations that are defined by others.
pub const DEEPEST_DEFINITION: usize = 12;

pub struct Translator<'a> {
    pub premises: &'a Premises,
    pub usage: &'a Usage,
    /// The lines whose definitions have been used.
    pub cited: BTreeSet<usize>,
    /// What the sums need of their bounds.
    pub conditions: Vec<Expr>,
    /// Of the indefinite integrals so far, each with its variable. Its place is the integral's index.
    pub integrands: Vec<(Atom, Expr)>,
    /// The indices of the sums around the place.
    pub bound: Vec<Atom>,
    /// The names in the line, which tell the piece that it is about.
    mentioned: BTreeSet<Atom>,
    depth: usize,
}

pub fn refusal(node: &Node, message: impl Into<String>) -> Error {
    Error::new(message).at(node.span)
}

impl<'a> Translator<'a> {
    pub fn new(premises: &'a Premises, usage: &'a Usage) -> Self {
        Self {
            premises,
            usage,
            cited: BTreeSet::new(),
            conditions: Vec::new(),
            integrands: Vec::new(),
            bound: Vec::new(),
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
        effort::spend(1);
        self.dispatch(node).map_err(|error| error.at(node.span))
    }

    fn all(&mut self, nodes: &[&Node]) -> Result<Vec<Expr>> {
        nodes.iter().map(|node| self.written(node)).collect()
    }

    fn dispatch(&mut self, node: &Node) -> Result<Expr> {
        if let Some((head, arguments)) = Head::of_call(node) {
            return self.application(head, &arguments);
        }
        match &node.kind {
            Kind::Number(value) => Ok(value.clone().into()),
            Kind::Name(name) => match name.as_str() {
                "pi" => Ok((&Atom::pi()).into()),
                "infinity" => Err(Error::new("infinity is not a number")),
                "true" | "false" => Ok((name == "true").into()),
                _ => Ok((&Atom::symbol(name)).into()),
            },
            Kind::Index(base, indices) if let Some(name) = base.as_name() => {
                Ok((&Atom::indexed(name, self.scalars(indices)?)).into())
            }
            Kind::Primes(operand, order) => self.primed(operand, *order),
            Kind::Group(inner) => self.written(inner),
            Kind::Negate(inner) => Ok(-self.number(inner)?),
            Kind::Not(inner) => Ok(self.condition(inner)?.negated()),
            Kind::Abs(inner) => Ok(Expr::call(Function::Abs, vec![self.commuting(inner)?])?),
            Kind::Power(parts) if is_transposition(parts) => {
                Err(Error::new("this may be a transposed matrix"))
            }
            Kind::Power(parts) => {
                let base = self.commuting(&parts[0])?;
                Ok(base.pow(&self.commuting(&parts[1])?)?)
            }
            Kind::Sequence(first, steps) => self.sequence(node, first, steps),
            Kind::Call(..) => self.built_in(node),
            _ => Err(Error::new("this is not a number")),
        }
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

    fn condition(&mut self, node: &Node) -> Result<Expr> {
        let value = self.written(node)?;
        match value.is_condition() {
            true => Ok(value),
            false => Err(refusal(node, "this is not a condition")),
        }
    }

    fn has_array(&self, node: &Node) -> bool {
        match (Head::of(node), Head::of_call(node)) {
            (Some(head), _) | (_, Some((head, _))) => {
                self.usage.is_array(head.name)
                    && (head.indices.is_empty() || head.name.contains("_vec"))
            }
            _ => node
                .children()
                .into_iter()
                .any(|child| self.has_array(child)),
        }
    }

    /// A formula that has no vector or matrix in it.
    fn commuting(&mut self, node: &Node) -> Result<Expr> {
        match self.has_array(node) {
            true => Err(refusal(node, "this may be a vector or a matrix")),
            false => self.number(node),
        }
    }

    fn sequence(&mut self, node: &Node, first: &Node, steps: &[Step]) -> Result<Expr> {
        let operands = node.children();
        match steps[0].operator {
            Operator::Plus | Operator::Minus => {
                let mut terms = vec![self.number(first)?];
                for step in steps {
                    let term = self.number(&step.operand)?;
                    terms.push(if step.operator == Operator::Minus {
                        -term
                    } else {
                        term
                    });
                }
                Ok(Expr::sum(&terms))
            }
            Operator::Times | Operator::Over | Operator::Beside => {
                if operands
                    .iter()
                    .filter(|operand| self.has_array(operand))
                    .count()
                    > 1
                {
                    return Err(Error::new("this may be a product of vectors or matrices"));
                }
                let mut factors = vec![self.number(first)?];
                for step in steps {
                    factors.push(match step.operator {
                        Operator::Over => self.commuting(&step.operand)?.pow(&(-1).into())?,
                        _ => self.number(&step.operand)?,
                    });
                }
                Ok(Expr::product(&factors))
            }
            Operator::Relation(_) => {
                let signs = steps.iter().filter_map(|step| match step.operator {
                    Operator::Relation(signs) => Some(signs),
                    _ => None,
                });
                let sides = operands
                    .iter()
                    .map(|side| self.number(side))
                    .try_collect()?;
                Ok(Expr::raw(Operation::Chain(signs.collect()), sides))
            }
            Operator::And | Operator::Or => {
                let parts = operands
                    .iter()
                    .map(|part| self.condition(part))
                    .try_collect()?;
                Ok(if steps[0].operator == Operator::And {
                    Expr::all(parts)
                } else {
                    Expr::any(parts)
                })
            }
            _ => Err(Error::new("this is not a number")),
        }
    }

    fn application(&mut self, head: Head<'_>, arguments: &[&Node]) -> Result<Expr> {
        if let [argument] = arguments
            && let Some((point, side)) = as_one_sided(argument)
        {
            return self.one_sided(head, &point, side);
        }
        if matches!(head.name, "O" | "o" | "O_cal") {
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

    fn built_in(&mut self, node: &Node) -> Result<Expr> {
        let (name, arguments) = node
            .as_call()
            .ok_or_else(|| Error::new("this call is not understood"))?;
        if let Some(value) = self.calculus(node, name, &arguments)? {
            return Ok(value);
        }
        let takes_them = LIBRARY
            .find(name)
            .is_some_and(|builtin| builtin.arity.contains(&arguments.len()));
        match ((LIBRARY.elementary)(name), name, &arguments[..]) {
            (Some(Function::Min | Function::Max), _, [_]) => {
                Err(Error::new("this is an extreme of a function"))
            }
            (Some(function), ..) if takes_them => {
                let arguments = arguments.iter().map(|argument| self.commuting(argument));
                Ok(Expr::call(function, arguments.try_collect()?)?)
            }
            (_, "piecewise", _) => {
                let operands = self.all(&arguments)?;
                let is_misplaced = |(place, operand): (usize, &Expr)| {
                    operand.is_condition() != (place % 2 == 0 && place + 1 < operands.len())
                };
                if operands.iter().enumerate().any(is_misplaced) {
                    return Err(Error::new("these cases are not understood"));
                }
                Ok(Expr::piecewise(operands.len(), |k| {
                    Ok::<_, Error>(Ok(operands[k].clone()))
                })??)
            }
            (_, "det", [rows]) if let Some(rows) = rows.items() => {
                let row = |row: &Node| self.scalars(row.items().unwrap_or_default());
                let rows: Vec<_> = rows.iter().map(row).try_collect()?;
                match rows.iter().all(|row| row.len() == rows.len()) {
                    true => Ok((&linear::determinant(&rows)).into()),
                    false => Err(Error::new("this determinant is not square")),
                }
            }
            _ => Err(Error::new(format!("`{name}` is not understood here"))),
        }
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
        let derivative = formula.derivative(&variable, value.order, &Region::default())?;
        Ok(Some(derivative.at(&variable, &point.into())?))
    }

    pub fn by_definition(&mut self, value: Applied<'_>) -> Result<Option<Expr>> {
        let Some((definition, indices)) = self.definition(value) else {
            return self.by_letter(value);
        };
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
            body = body.derivative(&parameters[0], order, &Region::default())?;
        }
        let mut bindings = indices;
        bindings.extend(
            parameters
                .into_iter()
                .zip(value.arguments.iter().map(Expr::from)),
        );
        self.expanded(&body.substitute(&bindings)?).map(Some)
    }
}
