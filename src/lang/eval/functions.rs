//! Calling and differentiating the user's functions.

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::scope::{Local, Role};
use crate::algebra::{Atom, Region};
use crate::expr::Expr;
use crate::lang::error::{Error, Result, nearest};
use crate::lang::value::callable::Callable;
use crate::lang::value::{Collection, Value};
use crate::print;
use crate::spline::Spline;
use crate::syntax::{Argument, Kind, Node, Span};
use crate::univariate::{Univariate, pending_derivative};

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The error for a wrong number of arguments.
pub fn wrong_count(callee: &str, takes: &str, given: usize) -> Error {
    let given = if given == 1 {
        "is 1".to_owned()
    } else {
        format!("are {given}")
    };
    Error::new(format!("{callee} takes {takes}, and there {given}"))
}

/// The advice, if reading commas between digits as decimal marks leaves at most `most` arguments.
pub fn decimal_comma_advice(
    arguments: &[&Node],
    most: usize,
    source: &str,
) -> Option<&'static str> {
    let is_squeezed = |(left, right): &(&&Node, &&Node)| {
        let is_digit = |c: char| c.is_ascii_digit();
        left.span.end + 1 == right.span.start
            && left.span.of(source).ends_with(is_digit)
            && right.span.of(source).starts_with(is_digit)
    };
    let squeezed = arguments.iter().tuple_windows().filter(is_squeezed).count();
    (squeezed > 0 && arguments.len() - squeezed <= most)
        .then_some("write decimals with a point, as in `0.5`")
}

impl Evaluator<'_> {
    /// A node where a function is expected, so that `sin` is the built-in one.
    pub fn function(&mut self, node: &Node) -> Result<Value> {
        let builtin = node
            .as_name()
            .filter(|name| self.lookup(name).is_none())
            .and_then(|name| self.library.unary(name));
        match builtin {
            Some(function) => Ok(Callable::of(
                vec![Atom::x()],
                Expr::call(function, vec![(&Atom::x()).into()])?.into(),
            )),
            None => self.value(node),
        }
    }

    /// After a built-in such as `dolya(S)`, a bracket more likely asks for a value than for a product.
    fn may_be_factor(&self, node: &Node) -> bool {
        let gives_number =
            |name: &str| self.lookup(name).is_some() || self.library.is_elementary(name);
        matches!(&node.kind, Kind::Call(callee, _) if callee.as_name().is_none_or(gives_number))
    }

    /// For `f(x)(x - 1)` where `f(x)` is no function: the two factors.
    pub fn as_product(&mut self, node: &Node) -> Result<Option<(Value, Value)>> {
        let Kind::Call(callee, arguments) = &node.kind else {
            return Ok(None);
        };
        let (
            [
                Argument {
                    name: None,
                    value: bracket,
                },
            ],
            true,
        ) = (&arguments[..], self.may_be_factor(callee))
        else {
            return Ok(None);
        };
        let factor = self.value(callee)?;
        if factor.is_callable() {
            Ok(None)
        } else {
            Ok(Some((factor, self.value(bracket)?)))
        }
    }

    /// In `integrate(spline(x, y)(x), x, 0, 2)` the first `x` can only be the list that the variable hides.
    pub fn call(&mut self, callee: &Node, arguments: &[Argument], span: Span) -> Result<Value> {
        let error = match self.call_as_written(callee, arguments, span) {
            Err(error) if error.wants_list => error,
            outcome => return outcome,
        };
        let hides_list = |local: &Local| {
            let mut outer = self
                .locals
                .iter()
                .rev()
                .filter(|own| own.name == local.name && own.role != Role::Variable);
            let hidden = outer
                .next()
                .map(|own| &own.value)
                .or_else(|| self.environment.get(&local.name));
            local.role == Role::Variable
                && error.awaited.contains(&Atom::symbol(&local.name))
                && hidden.is_some_and(Value::has_members)
        };
        let others = self
            .locals
            .iter()
            .filter(|local| !hides_list(local))
            .cloned()
            .collect_vec();
        if others.len() == self.locals.len() {
            return Err(error);
        }
        let locals = std::mem::replace(&mut self.locals, others);
        let outcome = self.call_as_written(callee, arguments, span);
        self.locals = locals;
        outcome
    }

    fn call_as_written(
        &mut self,
        callee: &Node,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Value> {
        let name = callee.as_name();
        if let Some(outcome) = name.and_then(|name| self.own_call(name, arguments)) {
            return outcome;
        }
        if let Some(builtin) = name
            .filter(|name| !self.lookup(name).is_some_and(Value::is_callable))
            .and_then(|name| self.library.find(name))
        {
            return self.call_builtin(builtin, arguments, span);
        }
        let mut function = self.value(callee)?;
        if let ([argument], false) = (arguments, self.may_be_factor(callee))
            && let Some(as_function) = self.formula_as_function(callee, &function)
        {
            self.note_call_of_formula(callee, &argument.value, &as_function, span);
            function = as_function;
        }
        let multiplies =
            !function.is_callable() && arguments.len() == 1 && self.may_be_factor(callee);
        if !function.is_callable() && !multiplies {
            return Err(self.not_a_function(callee, &function, span).at(callee.span));
        }
        if let Some(name) = arguments.iter().find_map(|argument| argument.name.as_ref()) {
            return Err(Error::new("only built-in functions take options")
                .help("give the values alone, in order")
                .at(name.span));
        }
        let values: Vec<_> = arguments
            .iter()
            .map(|argument| self.value(&argument.value))
            .try_collect()?;
        if multiplies {
            return self.multiply(&[vec![function], values].concat());
        }
        let takes = if let Value::Function(callable) = &function {
            callable.parameters.len()
        } else {
            1
        };
        if takes != values.len() {
            let shown = format!("`{}`", self.source.flattened(callee.span));
            let error = wrong_count(&shown, &counted(takes, "argument"), values.len());
            let nodes = arguments
                .iter()
                .map(|argument| &argument.value)
                .collect_vec();
            return Err(
                match decimal_comma_advice(&nodes, takes, &self.source.text)
                    .filter(|_| takes < nodes.len())
                {
                    Some(advice) => error.help(advice),
                    None => error,
                },
            );
        }
        self.apply(&function, values)
    }

    /// A formula in one symbol as a function of it. What a built-in gives is one of x in any case.
    pub fn formula_as_function(&mut self, node: &Node, value: &Value) -> Option<Value> {
        let expr = value.as_formula().ok()?;
        let symbols = expr.symbols();
        let is_result = matches!(node.kind, Kind::Call(..));
        let is_defined = node
            .as_name()
            .is_some_and(|name| self.local(name).is_none() && self.environment.get(name).is_some());
        let variable = match symbols.iter().exactly_one() {
            _ if is_result && let Some(variable) = self.vanished_variable(value) => variable,
            _ if is_result && (symbols.is_empty() || symbols.contains(&Atom::x())) => Atom::x(),
            Ok(only) if is_result || is_defined && only.as_member().is_none() => only.clone(),
            _ => return None,
        };
        let is_alias = expr.as_symbol().is_some() && variable != Atom::x();
        (!is_alias).then(|| self.function_of(variable, value))
    }

    /// A formula that has just been evaluated, as a function of one of its symbols.
    pub fn function_of(&mut self, variable: Atom, formula: &Value) -> Value {
        self.findings.varied.insert(variable.clone());
        self.keeping_its_provisos(Callable::of(vec![variable], formula.clone()))
    }

    /// The parameters of a function and its formula, whose conditions are taken on.
    pub fn open_formula<'f>(&mut self, callable: &'f Callable) -> Result<(&'f [Atom], &'f Value)> {
        self.guard.extend(callable.guard.clone());
        callable.formula()
    }

    /// `c(x + 1)` with `c = 2k` is more likely meant as a product.
    fn note_call_of_formula(
        &mut self,
        callee: &Node,
        argument: &Node,
        function: &Value,
        call: Span,
    ) {
        let Value::Function(callable) = function else {
            return;
        };
        let is_sum = matches!(argument.kind, Kind::Sequence(..));
        if is_sum
            && argument
                .names()
                .iter()
                .any(|name| self.lookup(name).is_none())
        {
            let shown = self.source.flattened(callee.span);
            let variable = print::formula(&(&callable.parameters[0]).into());
            let message = format!("this calls `{shown}` as a function of {variable}");
            self.advise(
                call,
                message,
                format!("write `{shown}*(...)` for a product"),
            );
        }
    }

    fn not_a_function(&self, callee: &Node, value: &Value, call: Span) -> Error {
        let shown = self.source.flattened(callee.span);
        let bracket = self.source.flattened(Span::new(callee.span.end, call.end));
        // The span of a formula in LaTeX takes in its dollar signs.
        let bracket = bracket.trim_end_matches('$');
        let shown = if shown.len() > 40 { "..." } else { &shown };
        let bracket = if bracket.len() > 40 { "(...)" } else { bracket };
        let own = self
            .environment
            .values
            .iter()
            .filter(|(_, value)| value.ignoring_guard().is_callable())
            .map(|(name, _)| name.as_str());
        let similar = callee.as_name().and_then(|name| {
            self.library
                .known_as(name)
                .or_else(|| nearest(name, self.library.all().map(|b| b.name()).chain(own)))
        });
        let product =
            (!bracket.contains(',')).then(|| format!("`{shown}*{bracket}` for a product"));
        let or_product = product
            .as_ref()
            .map_or(String::new(), |product| format!(", or write {product}"));
        let is_undefined = value
            .as_formula()
            .is_ok_and(|expr| expr.as_symbol().is_some());
        let help = match (value, similar, &product) {
            (Value::Items(..), ..) => format!("take an item with square brackets: `{shown}[0]`"),
            _ if is_undefined && matches!(shown, "print" | "Print" | "disp" | "display") => {
                "write the expression alone, and it prints".to_owned()
            }
            (_, Some(similar), _) if is_undefined => {
                format!(
                    "did you mean `{similar}`?{}",
                    or_product.replace(", or", " Or")
                )
            }
            _ if is_undefined => format!("define it first, as in `f(x) = ...`{or_product}"),
            (Value::Formula(expr), ..) if !expr.is_constant() => {
                format!("write `subs({shown}, x = ...)` for a value{or_product}")
            }
            (.., Some(product)) => format!("write {product}"),
            _ => "define a function as `f(x) = ...`".to_owned(),
        };
        let what = if is_undefined {
            "undefined"
        } else {
            value.kind()
        };
        Error::new(format!("`{shown}` is not a function: it is {what}")).help(help)
    }

    /// A list in place of a number gives the list of values.
    pub fn apply(&mut self, function: &Value, arguments: Vec<Value>) -> Result<Value> {
        match function {
            Value::Function(callable) => self.apply_to(callable, arguments),
            _ => self.under_assumptions(|evaluator, region| {
                evaluator.apply_in(region, function, arguments)
            }),
        }
    }

    fn apply_in(
        &mut self,
        region: &Region,
        function: &Value,
        arguments: Vec<Value>,
    ) -> Result<Value> {
        let defers = self.defers;
        let at = |spline: &Spline, point: &Expr| {
            let function = Univariate::Spline(spline.clone());
            Ok(if defers {
                function.pending_at(point, region)
            } else {
                function.at(point, region)
            }?)
        };
        match (function, &arguments[..]) {
            (Value::Spline(spline), [Value::Items(Collection::List, points)])
                if points
                    .iter()
                    .all(|point| matches!(point, Value::Formula(_))) =>
            {
                if !defers {
                    spline.source().prepare_exact();
                }
                let values = crate::effort::map(points, spline.piece_count() > 200, |point| {
                    at(spline, point.as_formula()?)
                });
                Ok(Value::list(values.into_iter().collect::<Result<Vec<_>>>()?))
            }
            (Value::Spline(spline), [_]) => self.lifted(&arguments, &|point| at(spline, &point[0])),
            (Value::Curve(_), [Value::Items(Collection::List, points)]) => Ok(Value::items(
                Collection::List,
                points
                    .iter()
                    .map(|point| self.apply(function, vec![point.clone()]))
                    .try_collect()?,
            )),
            (Value::Curve(curve), [point]) => Ok(Value::tuple(
                curve
                    .coordinates()
                    .iter()
                    .map(|spline| at(spline, point.as_formula()?))
                    .collect::<Result<Vec<_>>>()?,
            )),
            _ => Err(function.mismatch("a function of one argument")),
        }
    }

    /// A function as its formula in `variable`; any other value as it is.
    pub fn in_variable(&mut self, value: &Value, variable: &Atom) -> Result<Value> {
        match value {
            Value::Function(callable) => {
                let (parameters, body) = callable.formula()?;
                if parameters.len() > 1 && parameters.contains(variable)
                    || parameters == std::slice::from_ref(variable)
                {
                    return Ok(self.open_formula(callable)?.1.clone());
                }
                if body
                    .to_printable(self.region())?
                    .formulas()
                    .iter()
                    .any(|expr| expr.depends_on(variable))
                {
                    let name = print::formula(&variable.into());
                    return Err(Error::new(format!(
                        "`{name}` is a parameter of this function, not its variable"
                    ))
                    .help("call the function, as in `f(t)`"));
                }
            }
            Value::Spline(spline) => spline
                .require_free(variable)
                .map_err(|error| Error::from(error).help("call the spline, as in `S(x)`"))?,
            Value::Curve(curve) => curve
                .coordinates()
                .iter()
                .try_for_each(|spline| spline.require_free(variable))?,
            _ => return Ok(value.clone()),
        }
        self.apply(value, vec![variable.into()])
    }

    /// The same for all values of `variable`, so that no assumption about it chooses a piece of a spline.
    pub fn on_whole_line(&mut self, value: &Value, variable: &Atom) -> Result<Value> {
        if !matches!(value, Value::Spline(_) | Value::Curve(_))
            || !self.assumptions.speak_of(variable)
        {
            return self.in_variable(value, variable);
        }
        self.hiding(std::slice::from_ref(variable), |inner, _| {
            inner.in_variable(value, variable)
        })
    }

    pub fn differentiate(&mut self, function: &Value, order: usize) -> Result<Value> {
        match function {
            Value::Spline(spline) => Ok(Value::Spline(spline.derivative(order))),
            Value::Curve(curve) => Ok(Value::Curve(curve.derivative(order))),
            Value::Function(callable) => match self.open_formula(callable)? {
                ([variable], body) => {
                    let derivative = self.regular_derivative(body, variable, |_, region| {
                        body.map(&|expr| match expr.is_condition() {
                            true => Err(Error::new("a condition has no derivative")),
                            false => Ok(pending_derivative(expr, variable, order, region)?),
                        })
                    })?;
                    Ok(self.function_of(variable.clone(), &derivative))
                }
                _ => Err(Error::new("a prime needs a function of one argument")
                    .help("write `diff(f(x, a), x)`")),
            },
            _ => Err(Error::new(format!(
                "a prime needs a function or a spline, and this is {}",
                function.kind()
            ))
            .help("differentiate a formula with `diff(e, x)`")),
        }
    }
}
