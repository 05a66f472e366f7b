//! Arithmetic and comparison, which reach through lists, equations and functions.

use itertools::Itertools;

use super::evaluator::Evaluator;
use crate::algebra::{Atom, Function, Signs};
use crate::expr::{Expr, Head};
use crate::lang::error::{Error, Result, nearest};
use crate::lang::value::callable::Callable;
use crate::lang::value::{Collection, Value};
use crate::prove::Claim;
use crate::syntax::{Kind, Node, Operator, Step};

pub type Rule<'r> = &'r dyn Fn(&[Expr]) -> Result<Expr>;

impl Evaluator<'_> {
    /// Applies `rule` item by item to lists, side by side to equations, and pointwise to functions.
    pub fn lifted(&mut self, operands: &[Value], rule: Rule<'_>) -> Result<Value> {
        if let Ok(formulas) = operands
            .iter()
            .map(|operand| operand.as_formula().cloned())
            .collect::<Result<Vec<_>>>()
        {
            return rule(&formulas).map(Value::Formula);
        }
        if operands.iter().any(Value::is_matrix) {
            return self.entry_by_entry(operands, rule);
        }
        let mut collections = operands.iter().filter_map(|operand| match operand {
            Value::Items(shape @ (Collection::List | Collection::Tuple), items) => {
                Some((*shape, items.len()))
            }
            _ => None,
        });
        if let Some((shape, length)) = collections.next() {
            if let Some((_, other)) = collections.find(|other| other.1 != length) {
                return Err(Error::unequal_lengths(length, other));
            }
            let item = |k: usize| {
                operands
                    .iter()
                    .map(|operand| operand.item(k).clone())
                    .collect_vec()
            };
            return Ok(Value::items(
                shape,
                (0..length)
                    .map(|k| self.lifted(&item(k), rule))
                    .try_collect()?,
            ));
        }
        if operands.iter().any(Value::is_callable) {
            let x = Atom::x();
            let bodies: Vec<_> = operands
                .iter()
                .map(|operand| self.on_whole_line(operand, &x))
                .try_collect()?;
            return Ok(Callable::of(vec![x], self.lifted(&bodies, rule)?));
        }
        let sides = operands.iter().map(|operand| match operand {
            Value::Condition(condition) => condition
                .as_equation()
                .map(<[&Expr; 2]>::from)
                .ok_or_else(|| operand.mismatch("a formula or an equation")),
            _ => operand.as_formula().map(|formula| [formula; 2]),
        });
        let sides: Vec<_> = sides.try_collect()?;
        let side = |k: usize| rule(&sides.iter().map(|sides| sides[k].clone()).collect_vec());
        Ok(Expr::equation(side(0)?, side(1)?).into())
    }

    pub fn negate(&mut self, value: Value) -> Result<Value> {
        match value {
            Value::Formula(expr) => Ok(Value::Formula(-expr)),
            Value::Infinity { is_negative } => Ok(Value::Infinity {
                is_negative: !is_negative,
            }),
            _ => self.lifted(&[value], &|operands| Ok(-&operands[0])),
        }
    }

    pub fn elementary(&mut self, function: Function, arguments: Vec<Value>) -> Result<Value> {
        if function != Function::Abs && arguments.iter().any(Value::is_matrix) {
            return Err(Error::new(format!(
                "`{}` does not take a matrix",
                function.name()
            )));
        }
        self.lifted(&arguments, &|operands| {
            Ok(Expr::call(function, operands.to_vec())?)
        })
    }

    pub fn power(&mut self, base: &Node, exponent: &Node) -> Result<Value> {
        let span = base.span.to(exponent.span);
        let raise = |this: &mut Self, base: Value| {
            this.note_rows(std::slice::from_ref(&base), span);
            let exponent = this.operand(exponent)?;
            if base.is_matrix() || exponent.is_matrix() {
                return this.matrix_power(&base, &exponent);
            }
            this.lifted(&[base, exponent], &|operands| {
                Ok(operands[0].pow(&operands[1])?)
            })
        };
        // In `f(x)(x - 1)^2` the power binds to the bracket alone.
        if let Some((factor, bracket)) = self.as_product(base)? {
            let power = raise(self, bracket)?;
            return self.multiply(&[factor, power]);
        }
        let base = self.value(base)?;
        raise(self, base)
    }

    /// A divisor or an exponent, which must not be an implicit product in the shape of a call.
    fn operand(&mut self, node: &Node) -> Result<Value> {
        let base = if let Kind::Power(parts) = &node.kind {
            &parts[0]
        } else {
            node
        };
        if self.as_product(base)?.is_some() {
            return Err(Error::new("this can be read in two ways")
                .help("write the product with `*`, and bracket it if it belongs together")
                .at(node.span));
        }
        self.value(node)
    }

    pub fn sequence(&mut self, first: &Node, steps: &[Step]) -> Result<Value> {
        let nodes = || std::iter::once(first).chain(steps.iter().map(|step| &step.operand));
        match steps[0].operator {
            Operator::Or => self.disjunction(&nodes().collect_vec()),
            Operator::And => self.conjunction(&nodes().collect_vec()),
            Operator::Relation(_) => {
                let signs = steps.iter().filter_map(|step| {
                    if let Operator::Relation(signs) = step.operator {
                        Some(signs)
                    } else {
                        None
                    }
                });
                let operands: Vec<_> = nodes().map(|node| self.value(node)).try_collect()?;
                self.compare(&operands, &signs.collect_vec())
                    .map(Value::Condition)
            }
            Operator::Range if steps.len() > 1 => Err(Error::new("a range has two ends")
                .help("for other steps, scale a range: `(0..10)/2`")),
            Operator::Range => {
                let low = self.value(first)?;
                let high = self.value(&steps[0].operand)?;
                Ok(Value::list(self.range(&low, &high)?))
            }
            Operator::Plus | Operator::Minus => {
                let mut terms = vec![self.value(first)?];
                for step in steps {
                    let term = self.value(&step.operand)?;
                    terms.push(if step.operator == Operator::Minus {
                        self.negate(term)
                            .map_err(|error| error.at(step.operand.span))?
                    } else {
                        term
                    });
                }
                let last = &steps[steps.len() - 1].operand;
                self.note_curve_and_point(&terms, first.span.to(last.span));
                self.lifted(&terms, &|terms| Ok(Expr::sum(terms)))
            }
            _ => self.product(first, steps),
        }
    }

    /// An alternative counts only where the earlier ones are false, and so do its conditions.
    fn disjunction(&mut self, nodes: &[&Node]) -> Result<Value> {
        let mut alternatives = Vec::new();
        for node in nodes {
            let (alternative, guard) = self
                .with_new_guard(|evaluator| evaluator.condition(node))?
                .into_parts();
            self.guard.extend(guard.except_where(&alternatives));
            alternatives.push(alternative);
        }
        Ok(Expr::any(alternatives).into())
    }

    fn conjunction(&mut self, nodes: &[&Node]) -> Result<Value> {
        let claims: Vec<_> = nodes.iter().map(|node| self.claim(node)).try_collect()?;
        let conditions = claims.iter().map(|claim| {
            if let Claim::Condition(condition) = claim {
                Some(condition.clone())
            } else {
                None
            }
        });
        Ok(conditions.collect::<Option<_>>().map_or_else(
            || Value::Claim(Claim::All(claims.iter().flat_map(Claim::parts).collect())),
            |all| Expr::all(all).into(),
        ))
    }

    /// A condition, a claim, or a list of them.
    pub fn claim(&mut self, node: &Node) -> Result<Claim> {
        fn claim_of(value: &Value) -> Option<Claim> {
            match value {
                Value::Condition(condition) => Some(Claim::Condition(condition.clone())),
                Value::Claim(claim) => Some(claim.clone()),
                _ => value
                    .members()
                    .filter(|items| !items.is_empty())?
                    .iter()
                    .map(claim_of)
                    .collect::<Option<_>>()
                    .map(Claim::All),
            }
        }
        let value = self.value(node)?;
        claim_of(&value).ok_or_else(|| {
            Error::new(format!(
                "a condition is needed here, and this is {}",
                value.kind()
            ))
            .help("compare with `==`, `<` or `<=`")
            .at(node.span)
        })
    }

    fn product(&mut self, first: &Node, steps: &[Step]) -> Result<Value> {
        let mut factors = vec![self.value(first)?];
        let mut previous = first;
        for step in steps {
            let node = &step.operand;
            if step.operator == Operator::Beside {
                self.refuse_missing_brackets(previous, node, std::ptr::eq(previous, first))?;
            }
            previous = node;
            let factor =
                match (step.operator, &node.kind) {
                    (Operator::Over, _) => {
                        let divisor = self.operand(node)?;
                        if divisor.is_matrix() {
                            return Err(Error::new("there is no division by a matrix")
                                .help("multiply by its inverse `A^-1`, or write `solve(A, b)`")
                                .at(node.span));
                        }
                        let inverse = self.lifted(&[divisor], &|operands| {
                            Ok(operands[0].pow(&Expr::from(-1))?)
                        });
                        let inverse = inverse.map_err(|error| error.at(node.span))?;
                        // A division by a list is item by item, even of a row.
                        if inverse.has_members() && factors.iter().any(Value::is_matrix) {
                            factors = vec![self.multiply(&factors)?];
                        }
                        inverse
                    }
                    // `(S - T)(1)` is a call.
                    (Operator::Beside, Kind::Group(_) | Kind::Tuple(_))
                        if factors.last().is_some_and(Value::is_callable) =>
                    {
                        let arguments = node
                            .children()
                            .into_iter()
                            .map(|argument| self.value(argument))
                            .try_collect()?;
                        let function = factors.remove(factors.len() - 1);
                        self.apply(&function, arguments)?
                    }
                    (Operator::Beside, _) if factors.last().is_some_and(Value::is_callable) => {
                        return Err(Error::new("a function stands beside a value")
                        .help("call it as `f(x)`, with any power after the brackets, or write `*`")
                        .at(node.span));
                    }
                    _ => self.value(node)?,
                };
            factors.push(factor);
        }
        if factors.len() == 1 {
            Ok(factors.swap_remove(0))
        } else {
            let span = first.span.to(previous.span);
            self.note_rows(&factors, span);
            self.note_curve_and_point(&factors, span);
            self.multiply(&factors)
        }
    }

    /// `sin x`, `sin^2(x)` and `chek a == b` would otherwise be products of symbols.
    fn refuse_missing_brackets(&self, left: &Node, right: &Node, is_first: bool) -> Result<()> {
        let base = match &left.kind {
            Kind::Power(parts) => &parts[0],
            Kind::Negate(inner) => inner,
            _ => left,
        };
        let Some(name) = base.as_name().filter(|name| self.lookup(name).is_none()) else {
            return Ok(());
        };
        if self.library.find(name).is_some() {
            let argument = self
                .text(right.span)
                .trim_start_matches('(')
                .trim_end_matches(')');
            let power = if matches!(left.kind, Kind::Power(_)) {
                &self.text(left.span)[name.len()..]
            } else {
                ""
            };
            return Err(
                Error::new(format!("`{name}` needs brackets around its argument"))
                    .help(format!("write `{name}({argument}){power}`"))
                    .at(left.span.to(right.span)),
            );
        }
        match nearest(name, ["check", "refute", "assume"]).filter(|_| is_first) {
            Some(word) => Err(Error::new(format!("`{name}` is not a statement"))
                .help(format!("did you mean `{word}`?"))
                .at(left.span)),
            None => Ok(()),
        }
    }

    fn compare(&mut self, operands: &[Value], signs: &[Signs]) -> Result<Expr> {
        // Their formulas are compared, in which all parameters but one stay as they were named.
        let mut parameters = operands.iter().filter_map(|operand| match operand {
            Value::Function(own) if own.parameters.len() > 1 => Some(&own.parameters),
            _ => None,
        });
        if !parameters.all_equal() {
            return Err(Error::new("these functions have different parameters")
                .help("compare their values, as in `f(x, a) == g(x, a)`"));
        }
        let operands: Vec<_> = operands
            .iter()
            .map(|operand| self.in_variable(operand, &Atom::x()))
            .try_collect()?;
        if let Ok(formulas) = operands
            .iter()
            .map(|operand| operand.as_formula().cloned())
            .collect::<Result<_>>()
        {
            return Ok(Expr::raw(Head::Chain(signs.to_vec()), formulas));
        }
        let links = operands
            .iter()
            .tuple_windows()
            .zip(signs)
            .map(|((left, right), &signs)| self.compare_pair(left, signs, right));
        Ok(Expr::all(links.try_collect()?))
    }

    /// Lists are equal item by item.
    fn compare_pair(&mut self, left: &Value, signs: Signs, right: &Value) -> Result<Expr> {
        let level = |value: &Value| match value {
            Value::Infinity { is_negative } => Some(if *is_negative { -1 } else { 1 }),
            Value::Formula(expr) if !expr.may_be_undefined() => Some(0),
            _ => None,
        };
        let equal = match (left, right) {
            (Value::Formula(a), Value::Formula(b)) => {
                return Ok(Expr::relation(a.clone(), signs, b.clone()));
            }
            _ if level(left).zip(level(right)).is_some() => {
                return Ok(signs.contains(level(left).cmp(&level(right))).into());
            }
            _ if signs != Signs::ZERO && signs != Signs::NON_ZERO => {
                return Err(Error::new(format!(
                    "{} and {} have no order",
                    left.kind(),
                    right.kind()
                ))
                .help("compare single items, or `min(list)` and `max(list)`"));
            }
            (Value::Items(a, _), Value::Items(b, _))
                if (*a == Collection::Interval) != (*b == Collection::Interval) =>
            {
                false.into()
            }
            (Value::Items(_, a), Value::Items(_, b))
                if a.len() != b.len() || a.differs_at_ends(b) =>
            {
                false.into()
            }
            (Value::Items(_, a), Value::Items(_, b)) => Expr::all(
                a.iter()
                    .zip(b.iter())
                    .map(|(a, b)| self.compare(&[a.clone(), b.clone()], &[Signs::ZERO]))
                    .try_collect()?,
            ),
            (Value::Items(Collection::Interval, _), Value::Formula(_))
            | (Value::Formula(_), Value::Items(Collection::Interval, _)) => false.into(),
            (Value::Text(a), Value::Text(b)) => (a == b).into(),
            (Value::Condition(a), Value::Condition(b)) => {
                match a.as_equation().zip(b.as_equation()) {
                    Some(((a, b), (c, d))) => Expr::all(vec![
                        Expr::equation(a.clone(), c.clone()),
                        Expr::equation(b.clone(), d.clone()),
                    ]),
                    None => {
                        return Err(Error::new("only equations can be compared with each other"));
                    }
                }
            }
            _ => {
                return Err(Error::new(format!(
                    "{} cannot be compared with {}",
                    left.kind(),
                    right.kind()
                )));
            }
        };
        Ok(if signs == Signs::ZERO {
            equal
        } else {
            equal.negated()
        })
    }
}
