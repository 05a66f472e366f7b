//! The arguments of a call to a built-in function, evaluated as it asks for them.

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::functions::wrong_count;
use super::library::Builtin;
use crate::algebra::{Atom, Region, Scalar};
use crate::expr::Expr;
use crate::lang::diagnostic::Severity;
use crate::lang::error::{Error, Result, nearest};
use crate::lang::value::Value;
use crate::lang::value::callable::Dependence;
use crate::syntax::{Argument, Node, Span};

pub struct Call<'c, 'a> {
    pub evaluator: &'c mut Evaluator<'a>,
    pub builtin: &'static Builtin,
    /// That of the assumptions, for general values of the symbols.
    pub region: &'c Region,
    pub span: Span,
    pub arguments: Vec<&'c Node>,
    /// Each `name = value`.
    pub options: Vec<(&'c Node, &'c Node)>,
    /// That of the built-ins around this one.
    pub outer_dependence: Dependence,
}

impl<'c, 'a> Call<'c, 'a> {
    pub fn new(
        evaluator: &'c mut Evaluator<'a>,
        builtin: &'static Builtin,
        region: &'c Region,
        arguments: &'c [Argument],
        span: Span,
    ) -> Self {
        let options = arguments
            .iter()
            .filter_map(|argument| Some((argument.name.as_ref()?, &argument.value)))
            .collect_vec();
        let arguments = arguments
            .iter()
            .filter(|argument| argument.name.is_none())
            .map(|argument| &argument.value)
            .collect_vec();
        Self {
            outer_dependence: evaluator.dependence,
            evaluator,
            builtin,
            region,
            span,
            arguments,
            options,
        }
    }

    fn run(&mut self) -> Result<Value> {
        self.check_options()?;
        self.check_count()?;
        let library = self.evaluator.library;
        self.evaluator.dependence = self.outer_dependence.max(library.dependence(self.builtin));
        let takes_pending = library.takes_pending(self.builtin);
        let defers = std::mem::replace(&mut self.evaluator.defers, takes_pending);
        let outcome = (self.builtin.run)(self);
        self.evaluator.defers = defers;
        self.evaluator.dependence = self.outer_dependence;
        outcome
    }

    fn check_options(&self) -> Result<()> {
        let builtin = self.builtin;
        if builtin.options == Builtin::ANY_OPTION {
            return Ok(());
        }
        for (place, (option, _)) in self.options.iter().enumerate() {
            let word = option.as_name().unwrap_or_default();
            if self.options[..place]
                .iter()
                .any(|earlier| earlier.0.as_name() == Some(word))
            {
                return Err(
                    Error::new(format!("the option `{word}` is given twice")).at(option.span)
                );
            }
            if builtin.options.contains(&word) {
                continue;
            }
            let name = builtin.name();
            let equation = "write `==` for an equation";
            let error = Error::new(format!("`{name}` has no option `{word}`"));
            let error = match nearest(word, builtin.options.iter().copied()) {
                _ if word.is_empty() => Error::new("a single `=` sets an option").help(equation),
                Some(similar) => error.help(format!("did you mean `{similar}`?")),
                None if !builtin.options.is_empty() => error.help(format!(
                    "its options are `{}`",
                    builtin.options.join("`, `")
                )),
                None if ["equation", "condition"]
                    .iter()
                    .any(|kind| builtin.signature.contains(kind)) =>
                {
                    error.help(equation)
                }
                None => error.help(format!("write `{}`", builtin.signature)),
            };
            return Err(error.at(option.span));
        }
        Ok(())
    }

    fn check_count(&self) -> Result<()> {
        let builtin = self.builtin;
        let least = *builtin.arity.start();
        let most = *builtin.arity.end();
        let given = self.arguments.len();
        let takes = match most {
            _ if builtin.arity.contains(&given) => return Ok(()),
            1 => "1 argument".to_owned(),
            usize::MAX => format!("{least} or more arguments"),
            _ if least == most => format!("{least} arguments"),
            _ => format!("{least} to {most} arguments"),
        };
        let advice = self
            .advice_on_extra_arguments()
            .unwrap_or_else(|| format!("write `{}`", builtin.signature));
        Err(wrong_count(&format!("`{}`", builtin.name()), &takes, given).help(advice))
    }

    pub fn region(&self) -> &'c Region {
        self.region
    }

    pub fn note(&mut self, message: impl Into<String>) {
        self.evaluator.note(Severity::Note, self.span, message);
    }

    pub fn argument(&self, index: usize) -> Option<&'c Node> {
        self.arguments.get(index).copied()
    }

    pub fn option(&self, name: &str) -> Option<&'c Node> {
        self.options
            .iter()
            .find(|option| option.0.as_name() == Some(name))
            .map(|option| option.1)
    }

    /// Evaluates `node` and converts it, marking the node in any error.
    pub fn convert<T>(
        &mut self,
        node: &Node,
        convert: impl FnOnce(&mut Evaluator<'a>, Value) -> Result<T>,
    ) -> Result<T> {
        let value = self.evaluator.value(node)?;
        convert(self.evaluator, value).map_err(|error| error.at(node.span))
    }

    pub fn value(&mut self, index: usize) -> Result<Value> {
        self.evaluator.value(self.arguments[index])
    }

    /// The argument, with any spline or function in it written in `variable`.
    pub fn value_in(&mut self, index: usize, variable: &Atom) -> Result<Value> {
        let node = self.arguments[index];
        let value = self.evaluator.function(node)?;
        self.evaluator
            .written_in(&value, variable)
            .map_err(|error| error.at(node.span))
    }

    pub fn written(&mut self, index: usize) -> Result<Value> {
        self.convert(self.arguments[index], |evaluator, value| {
            evaluator.written(&value)
        })
    }

    pub fn formula(&mut self, node: &Node) -> Result<Expr> {
        self.convert(node, |_, value| value.as_formula().cloned())
    }

    pub fn scalar(&mut self, node: &Node) -> Result<Scalar> {
        self.convert(node, |evaluator, value| evaluator.scalar(&value))
    }

    /// A whole number from 0 up.
    pub fn count(&mut self, node: &Node) -> Result<usize> {
        self.convert(node, |evaluator, value| evaluator.count(&value))
    }

    pub fn text(&mut self, node: &Node) -> Result<String> {
        self.convert(node, |_, value| match value {
            Value::Text(text) => Ok(text.to_string()),
            _ => Err(value.mismatch("text in double quotes")),
        })
    }

    pub fn scalars(&mut self, node: &Node) -> Result<Vec<Scalar>> {
        self.convert(node, |evaluator, value| evaluator.scalars(&value))
    }

    /// One of the option words, which the user's definitions do not hide. Text is taken too.
    pub fn word<T: Copy>(&mut self, node: &Node, words: &[(&str, T)]) -> Result<T> {
        let find = |word: &str| {
            words
                .iter()
                .find(|choice| choice.0 == word)
                .map(|choice| choice.1)
        };
        if let Some(choice) = node.as_name().and_then(find) {
            return Ok(choice);
        }
        let word = match self.evaluator.value(node)? {
            Value::Text(text) => text.to_string(),
            Value::Formula(expr) | Value::Condition(expr) => crate::print::brief_formula(&expr),
            other => other.kind().to_owned(),
        };
        find(&word).ok_or_else(|| {
            let help = match nearest(&word, words.iter().map(|choice| choice.0)) {
                Some(similar) => format!("did you mean `{similar}`?"),
                None => format!(
                    "choose from {}",
                    words
                        .iter()
                        .map(|choice| format!("`{}`", choice.0))
                        .join(", ")
                ),
            };
            Error::new(format!("`{word}` is not one of the choices here"))
                .help(help)
                .at(node.span)
        })
    }

    /// Runs `work` on an argument, such as a bound, that could as well be substituted afterwards.
    pub fn pointwise<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let own = std::mem::replace(&mut self.evaluator.dependence, self.outer_dependence);
        let result = work(self);
        self.evaluator.dependence = own;
        result
    }

    /// Runs `work` in the evaluator's present region, and takes on its conditions as soon as it ends.
    pub fn generally<T>(&mut self, work: impl FnOnce(&mut Call<'_, '_>) -> T) -> T {
        let Self {
            builtin,
            span,
            outer_dependence,
            ..
        } = *self;
        let (arguments, options) = (self.arguments.clone(), self.options.clone());
        let reason = self.evaluator.library.reason(builtin);
        self.evaluator.generally(&reason, |evaluator, region| {
            work(&mut Call {
                evaluator,
                builtin,
                region,
                span,
                arguments,
                options,
                outer_dependence,
            })
        })
    }
}

impl Evaluator<'_> {
    /// Where an assumption has narrowed an argument to values that the call leaves, as `0 < t < 1`
    /// does in `subs(S(t), t = 2)`, the call is worked out anew without it.
    pub fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Value> {
        let guard = self.guard.clone();
        let refusal = match self.run_builtin(builtin, arguments, span) {
            Err(error) if !error.assumed.is_empty() => error,
            outcome => return outcome,
        };
        let symbols = refusal.assumed.iter().cloned().collect_vec();
        let Some(Ok(fewer)) = self.assumptions.without(&symbols) else {
            return Err(refusal);
        };
        let mut inner = self.nested(self.environment, self.source, &fewer);
        inner.locals.clone_from(&self.locals);
        inner.numbers.clone_from(&self.numbers);
        let value = inner
            .run_builtin(builtin, arguments, span)
            .or(Err(refusal))?;
        self.guard = guard;
        self.absorb(inner);
        Ok(value)
    }

    fn run_builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Value> {
        let library = self.library;
        let run = |evaluator: &mut Self, region: &Region| {
            Call::new(evaluator, builtin, region, arguments, span).run()
        };
        if library.is_elementary(builtin.name()) {
            return run(self, self.region());
        }
        self.findings.has_calculus |= library.is_calculus(builtin);
        let is_formal = library.is_formal(builtin, arguments.len());
        let numbers = is_formal.then(|| std::mem::take(&mut self.numbers));
        let outcome = self.generally(&library.reason(builtin), run);
        self.numbers.extend(numbers.into_iter().flatten());
        outcome
    }

    /// The value with a function written in its own parameters, and a spline in x.
    pub fn written(&mut self, value: &Value) -> Result<Value> {
        match value {
            Value::Function(callable) => Ok(self.open_formula(callable)?.1.clone()),
            _ => self.written_in(value, &Atom::x()),
        }
    }

    pub fn written_in(&mut self, value: &Value, variable: &Atom) -> Result<Value> {
        match value {
            Value::Items(_, items)
                if items.iter().any(|item| !matches!(item, Value::Formula(_))) =>
            {
                value.map_items(|item| self.written_in(item, variable))
            }
            _ => self.in_variable(value, variable),
        }
    }

    /// A whole number from 0 up.
    pub fn count(&mut self, value: &Value) -> Result<usize> {
        let number = self.integer(value)?;
        usize::try_from(number).map_err(|_| {
            Error::new(format!(
                "a whole number from 0 up is needed here, not {number}"
            ))
        })
    }

    pub fn scalars(&mut self, value: &Value) -> Result<Vec<Scalar>> {
        value
            .members()
            .ok_or_else(|| value.not_a_list("a list"))?
            .iter()
            .map(|item| self.scalar(item))
            .collect()
    }
}
