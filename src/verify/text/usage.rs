//! What a document's letters are, to judge by how one example or section uses them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::head::{Head, Letter, is_transposition, plain_names};
use crate::syntax::import::{Role, trees};
use crate::syntax::{Kind, Node, Operator};

/// The letters that count, and so stand for any index.
pub const COUNTERS: [&str; 4] = ["i", "j", "k", "l"];

/// The letters that are functions if they stand nowhere but before a bracket.
const FUNCTIONS: [&str; 14] = [
    "g", "u", "F", "G", "H", "Γ", "Θ", "Φ", "Ψ", "Ω", "δ", "ζ", "φ", "ψ",
];

#[derive(Default)]
pub struct Usage {
    /// That of the whole document, for what this part does not show.
    document: Option<Rc<Usage>>,
    functions: BTreeSet<Letter>,
    factors: BTreeSet<Letter>,
    /// The parameters of functions, and what is differentiated by or integrated over.
    variables: BTreeSet<String>,
    /// For a letter that is differentiated, or is a function's name: by what.
    differentiated: BTreeMap<String, BTreeSet<String>>,
    /// For a letter that stands alone on a left side, the letters on the right.
    abbreviated: BTreeMap<String, BTreeSet<String>>,
    arrays: BTreeSet<String>,
    /// The letters that occur in an index or a bound, and the families that i, j, k or l runs over.
    indices: BTreeSet<String>,
    counted: BTreeSet<String>,
    has_exponentials: bool,
    /// The functions that stand alone on a left side, with a superscript and without.
    superscripted: BTreeSet<Letter>,
    defined: BTreeSet<Letter>,
}

impl Usage {
    pub fn within(self, document: &Rc<Self>) -> Self {
        Self {
            document: Some(document.clone()),
            ..self
        }
    }

    fn document(&self) -> &Self {
        self.document.as_deref().unwrap_or(self)
    }

    /// Takes in the sides of one chain, as they read with no roles known.
    pub fn observe(&mut self, sides: &[Node]) {
        for side in sides {
            if let Some((head, parameters)) = Head::of_heading(side) {
                // The `a` of `Q(x, a)` is rather a constant, unless something is differentiated by it.
                self.variables.insert(parameters[0].to_owned());
                if let ([parameter], []) = (&parameters[..], head.indices) {
                    self.differentiated
                        .entry(head.name.to_owned())
                        .or_default()
                        .insert((*parameter).to_owned());
                }
            }
            match (Head::of_call(side), &side.kind) {
                (Some((head, _)), _) => _ = self.functions.insert(head.letter()),
                (_, Kind::Name(_)) => continue,
                _ => {}
            }
            self.visit(side);
        }
        match sides
            .first()
            .map(|left| (Head::of_heading(left), superscript(left)))
        {
            Some((Some((head, _)), _)) => _ = self.defined.insert(head.letter()),
            Some((_, Some((head, above)))) if above.as_name().is_some() => {
                _ = self.superscripted.insert(head.letter())
            }
            _ => {}
        }
        if let [left, rest @ ..] = sides
            && let Some(head) = Head::of(left).filter(|head| head.indices.is_empty())
        {
            if rest.iter().any(|side| {
                side.ungrouped()
                    .as_call()
                    .is_some_and(|call| call.0 == "matrix")
            }) {
                self.arrays.insert(head.name.to_owned());
            }
            let names = rest.iter().flat_map(plain_names);
            self.abbreviated
                .entry(head.name.to_owned())
                .or_default()
                .extend(names);
        }
    }

    /// With the degree of `B_i^n(t)` as a second index, if no `B_i(t)` is defined to be raised.
    pub fn with_degrees(&self, node: &Node) -> Node {
        let copy = node.map_children(&mut |child| self.with_degrees(child));
        let has_degree = |head: Head<'_>| {
            let document = self.document();
            document.superscripted.contains(&head.letter())
                && !document.defined.contains(&head.letter())
        };
        let (Some((head, degree)), Kind::Power(parts)) = (
            superscript(&copy).filter(|own| has_degree(own.0)),
            &copy.kind,
        ) else {
            return copy;
        };
        let indices = head.indices.iter().chain([degree]).cloned().collect();
        let callee = Node::new(
            Kind::Index(trees::name(head.name, node.span.opening()).into(), indices),
            node.span.opening(),
        );
        let arguments = parts[0].children()[1..].iter().copied().cloned().collect();
        trees::applied(callee, arguments, node.span)
    }

    /// In `\frac{d}{dx}(xy)`, unlike a partial derivative, y is a function of x.
    pub fn observe_implicit_function(&mut self, sides: &[Node], text: &str) {
        let mut is_implicit = false;
        for side in sides {
            side.walk(&mut |node| {
                if let Some(("diff", arguments)) = node.as_call() {
                    let is_partial = ["partial", "∂", "\\pd"]
                        .iter()
                        .any(|mark| node.span.of(text).contains(mark));
                    is_implicit |= !is_partial
                        && arguments[1].as_name() == Some("x")
                        && plain_names(arguments[0]).iter().any(|name| name == "y");
                }
            });
        }
        if is_implicit {
            self.differentiated
                .entry("y".to_owned())
                .or_default()
                .insert("x".to_owned());
        }
    }

    pub fn declare_function(&mut self, head: Head<'_>) {
        self.functions.insert(head.letter());
    }

    fn visit(&mut self, node: &Node) {
        if let Some((head, arguments)) = Head::of_call(node) {
            // `a(2)` may be a number put in for a factor.
            if head.primes > 0
                || arguments
                    .iter()
                    .any(|argument| argument.as_integer().is_none())
            {
                self.functions.insert(head.letter());
            }
            self.note_indices(head);
            return arguments
                .into_iter()
                .for_each(|argument| self.visit(argument));
        }
        if let Some(head) = Head::of(node) {
            match (head.primes, head.indices) {
                (0, _) => _ = self.factors.insert(head.letter()),
                (_, []) => _ = self.differentiated.entry(head.name.to_owned()).or_default(),
                _ => {}
            }
            return self.note_indices(head);
        }
        match (&node.kind, node.as_call()) {
            (_, Some((function, arguments))) => return self.visit_built_in(function, &arguments),
            (Kind::Power(parts), _) if is_transposition(parts) => {
                self.arrays.extend(plain_names(&parts[0]));
            }
            (Kind::Sequence(_, steps), _) => {
                // A letter before a bracket shows nothing.
                let is_open = |place: usize| {
                    steps.get(place).is_some_and(|next| {
                        let base = match &next.operand.kind {
                            Kind::Power(parts) => &parts[0],
                            _ => &next.operand,
                        };
                        next.operator == Operator::Times
                            && next.span.is_empty()
                            && matches!(base.kind, Kind::Group(_))
                    })
                };
                for (place, operand) in node.children().into_iter().enumerate() {
                    match Head::of(operand).filter(|_| is_open(place)) {
                        Some(head) => self.note_indices(head),
                        None => self.visit(operand),
                    }
                }
                return;
            }
            _ => {}
        }
        node.children()
            .into_iter()
            .for_each(|child| self.visit(child));
    }

    fn visit_built_in(&mut self, function: &str, arguments: &[&Node]) {
        match (function, arguments) {
            ("diff" | "integrate", [operand, variable, ..])
                if let Some(variable) = variable.as_name() =>
            {
                self.variables.insert(variable.to_owned());
                if let ("diff", Some(head)) = (function, Head::of(operand)) {
                    self.differentiated
                        .entry(head.name.to_owned())
                        .or_default()
                        .insert(variable.to_owned());
                    return;
                }
            }
            ("sum" | "product", [_, bounds @ ..]) => self
                .indices
                .extend(bounds.iter().copied().flat_map(plain_names)),
            ("transpose" | "det", [operand])
                if operand.items().is_none() && operand.as_call().is_none() =>
            {
                // The λ of `\det(A - λI)` is a number.
                let names = plain_names(operand).into_iter();
                self.arrays.extend(names.filter(|name| {
                    function != "det" || name.starts_with(|c: char| c.is_ascii_uppercase())
                }));
            }
            ("exp", [exponent]) => self.has_exponentials |= exponent.as_integer().is_none(),
            ("log" | "limit", _) => self.has_exponentials = true,
            _ => {}
        }
        arguments.iter().for_each(|argument| self.visit(argument));
    }

    fn note_indices(&mut self, head: Head<'_>) {
        for name in head.indices.iter().flat_map(plain_names) {
            if COUNTERS.contains(&&*name) {
                self.counted.insert(head.name.to_owned());
            }
            self.indices.insert(name);
        }
    }

    pub fn role(&self, name: &str, indices: usize) -> Role {
        let letter = (name.to_owned(), indices);
        match (
            self.functions.contains(&letter),
            self.factors.contains(&letter),
        ) {
            (true, true) if name != "f" => Role::Either,
            (true, _) => Role::Function,
            _ if (name, indices) == ("e", 0) => {
                if self.document().has_exponentials {
                    Role::Unknown
                } else {
                    Role::Factor
                }
            }
            (false, true) => Role::Factor,
            (false, false) if indices == 0 && FUNCTIONS.contains(&name) => Role::Function,
            (false, false) => self
                .document
                .as_ref()
                .map_or(Role::Unknown, |document| document.role(name, indices)),
        }
    }

    /// Whether the letter takes many values, so that `x = 1` holds only for the moment.
    pub fn varies(&self, name: &str) -> bool {
        self.variables.contains(name) || self.indices.contains(name)
    }

    /// Whether i is no index here, and so may be the imaginary unit.
    pub fn has_imaginary_unit(&self) -> bool {
        !self.indices.contains("i")
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.variables.contains(name)
    }

    /// Whether a premise with this index in this family is about every index. `M_n` is the last
    /// of the `M_i`, but `a_n` alone is any term of a sequence.
    pub fn runs(&self, index: &str, family: &str) -> bool {
        COUNTERS.contains(&index) || index == "n" && !self.document().counted.contains(family)
    }

    /// The one variable that a prime on this letter differentiates by.
    pub fn variable_of(&self, name: &str) -> Option<&str> {
        let known = self.differentiated.get(name)?;
        let written = self.abbreviated.get(name);
        let is_written = |variable: &&str| {
            *variable != name && written.is_some_and(|names| names.contains(*variable))
        };
        let in_document = || self.document.as_ref()?.variable_of(name);
        match known.len() {
            0 => ["x", "t"]
                .into_iter()
                .find(is_written)
                .or_else(in_document)
                .or(Some(if name == "x" || self.is_time_only() {
                    "t"
                } else {
                    "x"
                })),
            1 => known.first().map(String::as_str),
            _ => None,
        }
    }

    fn is_time_only(&self) -> bool {
        self.is_variable("t") && !self.is_variable("x")
            || self.differentiated.get("x").is_some_and(BTreeSet::is_empty)
    }

    /// Whether the letter is differentiated by this variable somewhere.
    pub fn depends(&self, name: &str, variable: &str) -> bool {
        let name = name.trim_end_matches('\'');
        self.variable_of(name) == Some(variable)
            || self
                .differentiated
                .get(name)
                .is_some_and(|known| known.contains(variable))
    }

    /// Whether some line gives the letter as a formula in this variable.
    pub fn abbreviates(&self, name: &str, variable: &str) -> bool {
        self.abbreviated
            .get(name)
            .is_some_and(|names| names.contains(variable))
    }

    /// Whether it may be a vector or a matrix, whose products do not commute.
    pub fn is_array(&self, name: &str) -> bool {
        let is_capital = name.len() == 1 && name.starts_with(|c: char| c.is_ascii_uppercase());
        let is_capital = is_capital && !self.document().indices.contains(name);
        name.contains("_vec")
            || self.arrays.contains(name)
            || is_capital && !self.document().arrays.is_empty()
    }
}

/// Of `B_i^n(t)`, but not of `B_i(t)^n`.
fn superscript(node: &Node) -> Option<(Head<'_>, &Node)> {
    let Kind::Power(parts) = &node.kind else {
        return None;
    };
    let (head, arguments) = Head::of_call(&parts[0])?;
    let is_before = parts[1].span.end <= arguments.first()?.span.start;
    (is_before && head.indices.len() == 1 && head.primes == 0).then_some((head, &parts[1]))
}
