//! Spelling symbols in a target that reserves or cannot read some names.

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;

use super::dialect::{Dialect, Naming};
use super::letters::{ascii, latex_parts};
use crate::algebra::{Atom, AtomKind};
use crate::expr::Printable;

/// The spellings chosen so far. They last for a whole script, so its results agree.
#[derive(Clone, Default)]
pub struct Names {
    symbols: BTreeMap<Atom, String>,
    functions: BTreeMap<String, String>,
    /// Those whose members keep their indices.
    families: BTreeMap<String, String>,
    taken: HashSet<String>,
}

/// An indexed symbol becomes one word, so that `x[i - 1]` stays apart from `x`: `x_im1`.
fn flattened(symbol: &Atom, joiner: &str) -> String {
    let AtomKind::Symbol { name, indices } = symbol.kind() else {
        return String::new();
    };
    let indices = indices.iter().map(|index| {
        super::formula(&index.into())
            .replace('-', "m")
            .replace('+', "p")
            .replace('/', "o")
    });
    let parts = std::iter::once(name.to_string())
        .chain(indices)
        .map(|part| ascii(&part));
    let spelled = parts.into_iter().join("_").replace('_', joiner);
    if spelled.starts_with(|c: char| !c.is_ascii_digit()) {
        spelled
    } else {
        format!("v{spelled}")
    }
}

impl Names {
    pub fn of(&self, symbol: &Atom) -> Option<&str> {
        self.symbols.get(symbol).map(String::as_str)
    }

    pub fn family(&self, name: &str) -> Option<&str> {
        self.families.get(name).map(String::as_str)
    }

    /// Chooses a spelling for a family that has none yet, and returns it if it is another name.
    pub fn admit_family(&mut self, name: &str, naming: &Naming) -> Option<String> {
        if self.families.contains_key(name) {
            return None;
        }
        let plain = flattened(&Atom::symbol(name), naming.joiner);
        let spelled = self.claim(plain, naming.is_reserved, naming);
        self.families.insert(name.to_owned(), spelled.clone());
        (spelled != name).then_some(spelled)
    }

    fn claim(
        &mut self,
        mut name: String,
        is_reserved: fn(&str) -> bool,
        naming: &Naming,
    ) -> String {
        while is_reserved(&name) || self.taken.contains(&name) {
            name = (naming.disguise)(&name);
        }
        self.taken.insert(name.clone());
        name
    }

    /// Chooses a spelling for each symbol that has none yet, and returns those symbols.
    pub fn admit(&mut self, symbols: impl IntoIterator<Item = Atom>, naming: &Naming) -> Vec<Atom> {
        let new = symbols
            .into_iter()
            .filter(|symbol| !self.symbols.contains_key(symbol));
        // Names that need no change get first pick.
        let keeps_its_name = |symbol: &Atom| {
            let spelled = flattened(symbol, naming.joiner);
            spelled == super::formula(&symbol.into()) && !(naming.is_reserved)(&spelled)
        };
        let new = new
            .sorted_by_cached_key(|symbol| !keeps_its_name(symbol))
            .collect_vec();
        for symbol in &new {
            let spelled = self.claim(flattened(symbol, naming.joiner), naming.is_reserved, naming);
            self.symbols.insert(symbol.clone(), spelled);
        }
        new
    }

    /// Puts an accent on each new symbol that LaTeX would set like an earlier one, as it would `h1`
    /// and `h_1`, and returns those symbols.
    pub fn admit_typeset(
        &mut self,
        symbols: impl IntoIterator<Item = Atom>,
        dialect: &Dialect,
    ) -> Vec<Atom> {
        let new = symbols
            .into_iter()
            .filter(|symbol| !self.symbols.contains_key(symbol));
        let mut accented = Vec::new();
        for symbol in new.sorted_by_cached_key(|symbol| !super::formula(&symbol.into()).is_ascii())
        {
            let AtomKind::Symbol { name, .. } = symbol.kind() else {
                continue;
            };
            let mut letters = latex_parts(&name.text).0;
            let mut accents = 0;
            loop {
                self.symbols.insert(symbol.clone(), letters.clone());
                if self.taken.insert(self.spelled(&symbol, dialect)) {
                    break;
                }
                (letters, accents) = (format!("\\hat{{{letters}}}"), accents + 1);
            }
            accented.extend((accents > 0).then_some(symbol));
        }
        accented
    }

    /// The symbol as the target sees it.
    pub fn spelled(&self, symbol: &Atom, dialect: &Dialect) -> String {
        super::printer::line(dialect, self, &Printable::Formula(symbol.into()), false)
    }

    /// The spelling of what the script calls `source`, which is `name` if that is free.
    pub fn function(&mut self, source: &str, name: &str, naming: &Naming) -> String {
        if !self.functions.contains_key(source) {
            let spelled = self.claim(
                flattened(&Atom::symbol(name), naming.joiner),
                naming.is_reserved_function,
                naming,
            );
            self.functions.insert(source.to_owned(), spelled);
        }
        self.functions[source].clone()
    }
}
