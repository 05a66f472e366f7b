//! The variable that an argument names: bound, as in an integral, or free, as in a derivative.

use itertools::Itertools;

use super::call::Call;
use super::evaluator::Evaluator;
use super::scope::{Local, Renaming, Role};
use crate::algebra::{Atom, Clause};
use crate::expr::{Bindings, Expr, Guard, Reason};
use crate::lang::error::{Error, Result};
use crate::lang::value::Value;
use crate::lang::value::callable::{Dependence, Usage};
use crate::print;
use crate::syntax::Node;

/// What one name asks to vary.
pub struct Variable {
    pub symbol: Atom,
    /// If it is defined as a list of symbols, and so stands for those.
    pub members: Option<Vec<Atom>>,
}

impl Variable {
    pub fn symbols(&self) -> &[Atom] {
        self.members
            .as_deref()
            .unwrap_or(std::slice::from_ref(&self.symbol))
    }
}

/// A bound variable, and the local name under which the first argument sees it.
pub struct Bound<'t> {
    pub symbol: Atom,
    pub name: Option<&'t str>,
    pub renaming: &'t Renaming,
}

fn as_symbol(value: &Value) -> Option<Atom> {
    value.as_formula().ok()?.as_symbol().cloned()
}

pub fn as_symbols(value: &Value) -> Option<Vec<Atom>> {
    value
        .members()
        .filter(|items| !items.is_empty())?
        .iter()
        .map(as_symbol)
        .collect()
}

pub fn is_numbers(value: &Value) -> bool {
    match value.members() {
        Some(items) => items.iter().all(is_numbers),
        None => value.as_formula().is_ok_and(Expr::is_constant),
    }
}

/// The other free members of the family of `member`, each with the clause under which it is another.
pub fn namesakes(operand: &Value, member: &Atom) -> Vec<(Atom, Clause)> {
    let is_namesake =
        |other: &Atom| other != member && other.is_in_family_of(member) && operand.mentions(other);
    let others = operand.symbols().into_iter().filter(is_namesake);
    others
        .map(|other| (other.clone(), other.differing_from(member)))
        .collect()
}

pub fn one_symbol(first: &Atom, second: &Atom) -> Error {
    let [first, second] = [first, second].map(|symbol| print::brief_formula(&symbol.into()));
    Error::new(format!("{first} and {second} may be one symbol here"))
        .help("write it in one way, or give the indices numbers first")
}

impl Evaluator<'_> {
    /// The value of a parameter or an index of this name, at which a result in it is taken.
    fn point(&self, name: &str) -> Option<Expr> {
        let value = self.local(name)?.value.as_formula().ok()?;
        (value.as_symbol() != Some(&Atom::symbol(name))).then(|| value.clone())
    }

    /// Notes that a function varies a parameter of its caller, as `D(g) = diff(g, x)` does in `f(x) = D(x^3)`.
    fn note_outer_variable(&mut self, operand: &Value, variable: &Atom) {
        let local = variable.name().and_then(|name| self.local(&name.text));
        if self.parameters.contains(variable)
            && local.is_none_or(|local| local.role == Role::VariableName)
            && operand.mentions(variable)
        {
            let usage = Usage {
                is_varied: true,
                ..Usage::default()
            };
            self.note_usage(&variable.into(), usage);
        }
    }

    /// Whether a formula in this variable means the symbol by the name, in spite of its value.
    fn is_freed(&self, name: &str) -> bool {
        let has_formula = self
            .local(name)
            .is_some_and(|local| local.value.as_formula().is_ok());
        has_formula || self.lookup(name).is_some_and(is_numbers)
    }

    /// Whether the text names a definition that was made with the variable's value, if it had one.
    fn names_formula(&self, operand: &Node, variable: &str) -> bool {
        let is_formula = |name: &&str| {
            let definition = self
                .environment
                .get(name)
                .filter(|_| self.local(name).is_none());
            *name != variable && definition.is_some_and(|value| !value.is_callable())
        };
        operand.names().iter().any(is_formula)
    }
}

impl Call<'_, '_> {
    fn hiding(
        &mut self,
        symbols: &[Atom],
        work: impl FnOnce(&mut Call<'_, '_>, &Renaming) -> Result<Value>,
    ) -> Result<Value> {
        let Self {
            builtin,
            region,
            span,
            outer_dependence,
            ..
        } = *self;
        let arguments = self.arguments.clone();
        let options = self.options.clone();
        self.evaluator.hiding(symbols, |evaluator, renaming| {
            let mut call = Call {
                evaluator,
                builtin,
                region,
                span,
                arguments,
                options,
                outer_dependence,
            };
            call.generally(|call| work(call, renaming))
        })
    }

    /// Makes sure that `operand` shows all the ways in which it varies with `variable`, and takes on
    /// what it needs of its other symbols.
    pub fn take_variable(&mut self, operand: &Value, variable: &Atom) -> Result<()> {
        self.require_shown(operand, variable)?;
        self.evaluator.require_domain(operand, variable);
        if variable.as_member().is_none() {
            return Ok(());
        }
        // An equation on its index would make it another symbol, so the call is worked out without that.
        let solved = self.region.solved();
        if let Some((index, value)) = solved
            .iter()
            .find(|(own, _)| *own != variable && variable.mentions(own))
        {
            let mut guard = Guard::default();
            guard.require(Expr::equation(index.into(), value.into()), &Reason::Assumed);
            return guard
                .into_iter()
                .next()
                .map_or(Ok(()), |proviso| Err(proviso.into()));
        }
        // `diff` finds a member among those that a sum runs over.
        let is_sought = self.builtin.name() == "diff" && variable.as_applied().is_none();
        self.keep_apart(operand, variable, !is_sought)
    }

    /// Notes a variable. No member of the operand may vary with it through a definition.
    fn require_shown(&mut self, operand: &Value, variable: &Atom) -> Result<()> {
        self.evaluator.findings.varied.insert(variable.clone());
        self.evaluator.refuse_hidden(operand, variable)?;
        // After `u[0] = a`, the member `u[k]` varies with a for k = 0.
        let families = self.evaluator.environment.families.iter();
        for (name, family) in families.filter(|(_, family)| family.rule.is_none()) {
            for (indices, stored) in &family.members {
                let member = || Atom::indexed(name, indices.clone());
                if stored.ignoring_guard().mentions(variable) && member() != *variable {
                    self.keep_apart(operand, &member(), true)?;
                }
            }
        }
        Ok(())
    }

    /// Makes sure that `member` is no other one of the operand's, nor one `in_sums` if that is asked.
    fn keep_apart(&mut self, operand: &Value, member: &Atom, in_sums: bool) -> Result<()> {
        for (other, apart) in namesakes(operand, member) {
            if !self.region.allows(apart)? {
                return Err(one_symbol(member, &other));
            }
        }
        for formula in operand.formulas().into_iter().filter(|_| in_sums) {
            for (other, apart) in formula.bound_namesakes(member)? {
                let is_apart = self
                    .evaluator
                    .under_assumptions(|_, region| matches!(region.allows(apart), Ok(true)));
                if !is_apart {
                    return Err(one_symbol(member, &other).awaiting(formula.symbols()));
                }
            }
        }
        Ok(())
    }

    /// A symbol to vary. A name stands for itself even if the user has given it a value.
    pub fn symbol(&mut self, node: &Node) -> Result<Atom> {
        let value = self.pointwise(|call| call.evaluator.value(node))?;
        let is_constant =
            |name: &&str| matches!(*name, "pi" | "π") && self.evaluator.lookup(name).is_none();
        let named = node
            .as_name()
            .filter(|name| !is_constant(name))
            .map(Atom::symbol);
        as_symbol(&value).or(named).ok_or_else(|| {
            let error = Error::new(format!(
                "the name of a variable is needed here, and this is {}",
                value.kind()
            ));
            error
                .help(
                    "give the variable by itself, and any bounds after it: `integrate(e, x, 0, 1)`",
                )
                .at(node.span)
        })
    }

    /// An argument in which these names are variables, even if they are defined as numbers.
    pub fn operand(&mut self, index: usize, variables: &[&Node]) -> Result<Value> {
        let names = variables.iter().filter_map(|node| node.as_name());
        let freed = names
            .filter(|name| self.evaluator.is_freed(name))
            .map(Local::variable)
            .collect();
        let node = self.arguments[index];
        self.evaluator
            .with_locals(freed, |evaluator| evaluator.function(node))
    }

    /// Runs `work` on the first argument and variables that stay free in its result. Where one is a
    /// parameter or an index with a value, the result is then taken at that value.
    pub fn varying(
        &mut self,
        names: &[&Node],
        work: impl FnOnce(&mut Call<'_, '_>, Value, Vec<Variable>) -> Result<Value>,
    ) -> Result<Value> {
        let has_point = |name: &&str| self.evaluator.point(name).is_some();
        let hidden = names
            .iter()
            .filter_map(|node| node.as_name())
            .filter(has_point)
            .map(Atom::symbol)
            .collect_vec();
        self.hiding(&hidden, |call, renaming| {
            let operand = call.operand(0, names)?;
            let mut points = Bindings::new();
            let variables = names
                .iter()
                .map(|node| call.variable(node, &operand, renaming, &mut points));
            let variables: Vec<Variable> = variables.try_collect()?;
            for symbol in variables.iter().flat_map(Variable::symbols) {
                call.evaluator.note_outer_variable(&operand, symbol);
                if call.builtin.name() == "subs" {
                    call.require_shown(&operand, symbol)?;
                } else {
                    call.evaluator.require_unfixed(symbol)?;
                    call.take_variable(&operand, symbol)?;
                }
            }
            let result = call.generally(|call| work(call, operand, variables))?;
            call.evaluator.guard = call.evaluator.guard.substitute(&points)?;
            call.evaluator.substituted(&result, &points)
        })
    }

    fn variable(
        &mut self,
        node: &Node,
        operand: &Value,
        renaming: &Renaming,
        points: &mut Bindings,
    ) -> Result<Variable> {
        let meant = self.symbol(node)?;
        let Some((name, value)) = node
            .as_name()
            .and_then(|name| Some((name, self.evaluator.lookup(name)?.clone())))
        else {
            return Ok(Variable {
                symbol: meant,
                members: None,
            });
        };
        let own = Atom::symbol(name);
        let occurs = operand.has_functions() || operand.mentions(&own);
        if !occurs {
            // As in `D(g, v) = diff(g, v)`, the argument says what to vary.
            self.evaluator.depend_on(&value, Dependence::Formulas);
        } else if self.evaluator.local(name).is_some() {
            self.evaluator.note_variable(&own);
        }
        if renaming.inward.contains_key(&own) {
            let is_own = occurs || self.arguments[0].names().contains(&name);
            let symbol = if is_own {
                own
            } else {
                as_symbol(&value).unwrap_or_else(|| renaming.of(&own))
            };
            points.insert(symbol.clone(), value.as_formula()?.clone());
            return Ok(Variable {
                symbol,
                members: None,
            });
        }
        let members = as_symbols(&value).filter(|_| !occurs);
        if !occurs && members.is_none() && as_symbol(&value).is_none() {
            self.refuse_used_value(node, name, &value)?;
        }
        Ok(Variable {
            symbol: meant,
            members,
        })
    }

    /// For a variable that does not occur, perhaps because its value was put in instead.
    fn refuse_used_value(&mut self, node: &Node, name: &str, value: &Value) -> Result<()> {
        if is_numbers(value) && !self.evaluator.names_formula(self.arguments[0], name) {
            return Ok(());
        }
        let Value::Formula(value) = value else {
            self.warn_of_used_value(node, name);
            return Ok(());
        };
        let message = format!(
            "`{name}` has the value {}, so it is no variable here",
            print::brief_formula(value)
        );
        Err(Error::new(message)
            .help(format!(
                "use another name, or forget this one with `clear {name}`"
            ))
            .at(node.span))
    }

    fn warn_of_used_value(&mut self, node: &Node, name: &str) {
        let message = format!(
            "nothing here varies with `{name}`: the definitions before were made with its value"
        );
        let help =
            format!("define a function instead, as in `f({name}) = ...`, or `clear {name}` first");
        self.evaluator.advise(node.span, message, help);
    }

    /// The symbol that a name stands for, where it is only there to say what to vary.
    fn stand_in(&mut self, name: &str, takes_definitions: bool) -> Option<Atom> {
        let names = self.arguments[0].names();
        let value = self
            .evaluator
            .lookup(name)
            .filter(|_| !names.contains(&name))?
            .clone();
        let symbol = as_symbol(&value)?;
        let is_meant = match self.evaluator.local(name).map(|local| local.role) {
            None => takes_definitions,
            Some(Role::VariableName) => {
                self.evaluator.depend_on(&value, Dependence::Formulas);
                let brings = |name: &&str| match self.evaluator.local(name) {
                    Some(local) => local.value.mentions(&symbol),
                    None => Atom::symbol(name) == symbol,
                };
                names.iter().any(brings)
            }
            Some(_) => false,
        };
        is_meant.then_some(symbol)
    }

    /// Runs `work` with the variable that the second argument names bound: it captures nothing
    /// that was passed in, and neither assumptions nor definitions reach it.
    pub fn binding(
        &mut self,
        takes_definitions: bool,
        work: impl FnOnce(&mut Call<'_, '_>, &Bound<'_>) -> Result<Value>,
    ) -> Result<Value> {
        let node = self.arguments[1];
        // Outside, a proviso on the variable would be taken for one on the user's symbol of that name.
        let work = |call: &mut Call<'_, '_>, bound: &Bound<'_>| {
            let value = call.generally(|call| work(call, bound))?;
            let mut left = call
                .evaluator
                .guard
                .take(|proviso| proviso.condition.mentions(&bound.symbol))
                .into_iter();
            left.next().map_or(Ok(value), |proviso| Err(proviso.into()))
        };
        if let Some(symbol) = node
            .as_name()
            .and_then(|name| self.stand_in(name, takes_definitions))
        {
            // Here the symbol in the arguments is the very one that is meant.
            let locals = self.evaluator.locals.clone();
            let parameters = self.evaluator.parameters.clone();
            return self.hiding(std::slice::from_ref(&symbol), |call, renaming| {
                call.evaluator.locals = locals;
                call.evaluator.parameters = parameters;
                work(
                    call,
                    &Bound {
                        symbol: symbol.clone(),
                        name: None,
                        renaming,
                    },
                )
            });
        }
        let name = node
            .as_name()
            .filter(|name| self.evaluator.lookup(name).is_some() || !matches!(*name, "pi" | "π"));
        let symbol = name.map_or_else(|| self.symbol(node), |name| Ok(Atom::symbol(name)))?;
        self.hiding(std::slice::from_ref(&symbol), |call, renaming| {
            work(
                call,
                &Bound {
                    symbol: symbol.clone(),
                    name,
                    renaming,
                },
            )
        })
    }

    /// The first argument, as a formula in the bound variable.
    pub fn bound_operand(&mut self, bound: &Bound<'_>) -> Result<Value> {
        let locals = bound.name.map(Local::variable).into_iter().collect();
        let node = self.arguments[0];
        let value = self
            .evaluator
            .with_locals(locals, |evaluator| evaluator.function(node))?;
        let value = self
            .evaluator
            .written_in(&value, &bound.symbol)
            .map_err(|error| error.at(node.span))?;
        self.take_variable(&value, &bound.symbol)?;
        self.evaluator.note_outer_variable(&value, &bound.symbol);
        if !value.mentions(&bound.symbol) {
            match bound
                .name
                .filter(|_| self.is_passed_the_outer_symbol(bound))
            {
                Some(name) => self.warn_of_outer_symbol(name),
                None => self.explain_constant(&value, bound),
            }
        }
        Ok(value)
    }

    /// Whether the operand names a parameter whose value has a symbol of the bound one's name.
    fn is_passed_the_outer_symbol(&self, bound: &Bound<'_>) -> bool {
        let outer_symbol = bound.renaming.of(&bound.symbol);
        let names = self.arguments[0].names().into_iter();
        names
            .filter(|name| Some(*name) != bound.name)
            .filter_map(|name| self.evaluator.local(name))
            .any(|local| {
                local
                    .value
                    .as_formula()
                    .is_ok_and(|own| own.mentions(&outer_symbol))
            })
    }

    fn warn_of_outer_symbol(&mut self, name: &str) {
        let message = format!(
            "the `{name}` in the argument is not the one that is bound here, so it is a constant"
        );
        let help =
            format!("pass the variable too, as in `I(g, {name}) = integrate(g, {name}, 0, 1)`");
        self.evaluator.advise(self.arguments[1].span, message, help);
    }

    /// Says why an operand does not vary with the bound variable, where it looks as if it would.
    pub fn explain_constant(&mut self, operand: &Value, bound: &Bound<'_>) {
        let Some(name) = bound
            .name
            .filter(|name| !self.arguments[0].names().contains(name))
        else {
            return;
        };
        let is_defined =
            self.evaluator.local(name).is_none() && self.evaluator.lookup(name).is_some();
        if operand.mentions(&bound.renaming.of(&bound.symbol)) {
            self.warn_of_outer_symbol(name);
        } else if is_defined && self.evaluator.names_formula(self.arguments[0], name) {
            self.warn_of_used_value(self.arguments[1], name);
        }
    }
}
