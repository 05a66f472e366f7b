//! One line that later ones may be derived from: an equation, or the formula of a function.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::instances::telling_factor;
use crate::algebra::{Applied, Atom, AtomKind, Name, Poly, Scalar, Substitution};
use crate::expr::{Bindings, Expr, Guard, Guarded};
use crate::lang::Error;
use crate::verify::text::Usage;

/// Where in the document a relation stands.
#[derive(Debug, Clone, Copy, Default)]
pub struct Mark {
    /// Its number among the relations.
    pub id: usize,
    pub chain: usize,
    pub formula: usize,
    /// The numbers of its innermost scope, and of its example or section.
    pub scope: usize,
    pub topic: usize,
    /// Whether it is from a comment, and so outlives its scope.
    pub is_declared: bool,
}

/// How much a premise says, and so how long it lasts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Generality {
    /// An inequality, or an equation about particular numbers.
    Values,
    /// A matrix, or a function without parameters, such as `f(x) = x^2`.
    Particular,
    General,
}

pub struct Equation {
    pub mark: Mark,
    /// The left side less the right one.
    pub gap: Scalar,
    /// Those of the gap.
    pub symbols: BTreeSet<Atom>,
    pub generality: Generality,
    /// `(a, e)`, if it reads `a = e`.
    pub explicit: Option<(Atom, Scalar)>,
    /// The factor of the gap that is taken to be the one that vanishes.
    pub factor: Option<Poly>,
    /// It holds for all values of these.
    pub running: Vec<Atom>,
    /// What it divides by, and so says not to be zero.
    pub divisors: Vec<Scalar>,
    /// The lines that it was derived from; none if it is given.
    pub sources: Vec<usize>,
    /// Definitions that came later, and have been put into it.
    pub definitions: Vec<usize>,
}

/// `f(x) = …`, `S_j''(x) = …`.
pub struct Function {
    pub mark: Mark,
    /// The left side, whose arguments are symbols.
    pub heading: Atom,
    pub body: Expr,
    /// Those of both sides.
    pub symbols: BTreeSet<Atom>,
    pub generality: Generality,
    /// The conditions of that formula.
    pub guard: Guard,
    pub running: Vec<Atom>,
    /// Indices on the right alone: `S(x) = a_i + …` is about the piece i.
    pub loose: Vec<Atom>,
}

pub fn name_and_indices(atom: &Atom) -> Option<(&Name, &[Scalar])> {
    match atom.kind() {
        AtomKind::Symbol { name, indices } => Some((name, indices)),
        _ => None,
    }
}

/// The name and the indices of a symbol, or of the function that it is a value of.
pub fn family(atom: &Atom) -> Option<(&str, &[Scalar])> {
    match atom.as_applied() {
        Some(value) => Some((value.name, value.indices)),
        None => Some((&atom.name()?.text, atom.parts())),
    }
}

/// The indices that a statement about these symbols is meant for all values of.
fn running(symbols: &BTreeSet<Atom>, usage: &Usage) -> Vec<Atom> {
    let families = symbols.iter().filter_map(family).collect_vec();
    let indices = families
        .iter()
        .flat_map(|(_, indices)| indices.iter().flat_map(Scalar::symbols));
    let runs = |index: &Atom| {
        let name = family(index).map_or("", |own| own.0);
        let has_it = |indices: &[Scalar]| indices.iter().any(|own| own.mentions(index));
        let (with, without): (Vec<_>, Vec<_>) =
            families.iter().copied().partition(|own| has_it(own.1));
        // `C`, `K_1` and `a_0` beside `x_i` are constants of the piece i.
        let is_local = |&(other, indices): &(&str, &[Scalar])| match indices {
            [] => matches!(other, "A" | "B" | "C" | "D" | "K"),
            _ => indices.iter().all(Scalar::is_constant) && with.iter().all(|own| own.0 != other),
        };
        with.iter().all(|own| usage.runs(name, own.0)) && !without.iter().any(is_local)
    };
    indices
        .collect::<BTreeSet<_>>()
        .into_iter()
        .filter(runs)
        .collect()
}

/// The values of the `running` indices at which `pattern` is `target`.
pub fn matching(pattern: &[Scalar], target: &[Scalar], running: &[Atom]) -> Option<Substitution> {
    let mut values = Substitution::new();
    for (own, wanted) in pattern.iter().zip(target) {
        if let Some(index) = running
            .iter()
            .find(|index| own.depends_on(index) && !values.contains_key(index))
        {
            let offset = own - Scalar::from(index);
            if !offset.depends_on(index) {
                values.insert(index.clone(), wanted - offset);
            }
        }
    }
    let fits =
        |(own, wanted): (&Scalar, &Scalar)| own.substitute(&values).is_ok_and(|own| own == *wanted);
    (pattern.len() == target.len() && pattern.iter().zip(target).all(fits)).then_some(values)
}

impl Equation {
    pub fn new(
        mark: Mark,
        sides: &[Expr; 2],
        sources: Vec<usize>,
        usage: &Usage,
    ) -> Result<Self, Error> {
        let [left, right] = [sides[0].formula()?, sides[1].formula()?];
        let solved = |own: &Scalar, other: &Scalar| {
            let atom = own
                .as_atom()
                .filter(|atom| atom.is_symbol() && !other.symbols().contains(atom))?;
            Some((atom.clone(), other.clone()))
        };
        let explicit = solved(&left, &right).or_else(|| solved(&right, &left));
        let gap = &left - &right;
        let symbols = gap.symbols();
        let mut running = running(&symbols, usage);
        // `h = x_{i+1} - x_i` is about one step.
        if let Some(subject) = left.as_atom().filter(|atom| atom.is_symbol()) {
            running.retain(|index| subject.mentions(index));
        }
        let is_value = explicit
            .as_ref()
            .is_some_and(|(_, value)| value.is_constant());
        // `l_i(x_k) = 0` and `a_{ij} = 0` are said of some pairs of indices only.
        if is_value && running.len() > 1 {
            running.clear();
        }
        let has_number = !gap.constant_term().is_zero() || symbols.len() <= 2;
        let generality = match is_value || running.is_empty() && symbols.len() <= 4 && has_number {
            true => Generality::Values,
            false => Generality::General,
        };
        Ok(Self {
            mark,
            symbols,
            generality,
            factor: explicit.is_none().then(|| telling_factor(&gap)).flatten(),
            gap,
            explicit,
            running,
            divisors: sides
                .iter()
                .flat_map(Expr::divisors)
                .map(Scalar::from)
                .collect(),
            sources,
            definitions: Vec::new(),
        })
    }

    pub fn is_given(&self) -> bool {
        self.sources.is_empty()
    }

    /// Whether it gives a member of a family by others of it.
    pub fn is_recurrence(&self) -> bool {
        self.explicit.as_ref().is_some_and(|(subject, value)| {
            let name = |atom| family(atom).map(|own| own.0);
            value
                .symbols()
                .iter()
                .any(|own| family(own).map(|own| own.0) == name(subject))
        })
    }

    /// Whether it reads `a = 3`.
    pub fn is_value(&self) -> bool {
        self.explicit
            .as_ref()
            .is_some_and(|explicit| explicit.1.is_constant())
    }

    /// Whether it is about particular numbers, as an example is, and no general formula.
    pub fn is_particular(&self) -> bool {
        self.generality == Generality::Values
    }

    /// What it says that `atom` is, if it is explicit.
    pub fn value_of(&self, atom: &Atom) -> Option<Scalar> {
        let (subject, value) = self.explicit.as_ref()?;
        if subject == atom {
            return Some(value.clone());
        }
        let (name, indices) = name_and_indices(subject)?;
        let (other, wanted) = name_and_indices(atom)?;
        if name != other || self.running.is_empty() {
            return None;
        }
        let values = matching(indices, wanted, &self.running).filter(|_| !self.is_recurrence())?;
        value.substitute(&values).ok()
    }
}

impl Function {
    pub fn new(mark: Mark, heading: Atom, body: Guarded<Expr>, usage: &Usage) -> Self {
        let (body, guard) = body.into_parts();
        let mut symbols = body.symbols();
        symbols.insert(heading.clone());
        let indices = symbols
            .iter()
            .filter_map(family)
            .flat_map(|own| own.1)
            .flat_map(Scalar::symbols);
        let is_counter =
            |index: &Atom| family(index).is_some_and(|own| own.0 != "n" && usage.runs(own.0, ""));
        let loose = indices.filter(|index| !heading.mentions(index) && is_counter(index));
        let loose = loose.sorted().dedup().collect();
        let mut running = running(&symbols, usage);
        // The degree in `B_{i,n}(t)` runs with the index.
        if let Some((_, indices @ [_, _, ..])) = family(&heading).filter(|_| !running.is_empty()) {
            running.extend(indices.iter().filter_map(Scalar::as_atom).cloned());
        }
        running.retain(|index| heading.mentions(index) && body.mentions(index));
        let has_parameter = symbols.iter().any(|symbol| !heading.mentions(symbol));
        let generality = match has_parameter || !running.is_empty() {
            true => Generality::General,
            false => Generality::Particular,
        };
        Self {
            mark,
            heading,
            body,
            symbols,
            generality,
            guard,
            running,
            loose,
        }
    }

    pub fn applied(&self) -> Applied<'_> {
        self.heading.as_applied().expect("a heading is a call")
    }

    /// The values of its indices, if `value` is one of its values or derivatives.
    pub fn fit(&self, value: Applied<'_>) -> Option<Bindings> {
        let own = self.applied();
        let is_same = own.name == value.name && own.arguments.len() == value.arguments.len();
        let values = matching(own.indices, value.indices, &self.running).filter(|_| is_same)?;
        Some(
            values
                .iter()
                .map(|(index, value)| (index.clone(), value.into()))
                .collect(),
        )
    }
}
