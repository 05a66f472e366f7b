//! What goes before a result: the names of its symbols, declarations, and advice.

use std::io::{self, Write};

use itertools::Itertools;
use pretty::Arena;

use super::Output;
use crate::algebra::Atom;
use crate::expr::{Expr, Printable};
use crate::print::dialect::Symbols;
use crate::print::dialects::{self, latex};
use crate::print::names::Names;
use crate::print::printer::Printer;
use crate::print::target::{self, Assumed, Export};
use crate::print::unknowns::Unknowns;
use crate::print::{formula, proved};

impl Output {
    /// Writes a line of preamble, unless it is in force already.
    pub(super) fn declare(&mut self, line: &str, out: &mut dyn Write) -> io::Result<()> {
        let subject = line
            .split_once(" = ")
            .map_or(line, |assignment| assignment.0);
        let before = self.declared.insert(subject.to_owned(), line.to_owned());
        if before.as_deref() == Some(line) {
            Ok(())
        } else {
            writeln!(out, "{line}")
        }
    }

    /// Chooses the target's names for the symbols that are new.
    fn admit(&mut self, unknowns: &Unknowns) {
        let symbols = &unknowns.symbols;
        let dialect = self.dialect();
        let names = self.names.entry(self.format).or_default();
        let new = match &dialect.symbols {
            Symbols::Own => Vec::new(),
            Symbols::Latex => names.admit_typeset(symbols.iter().cloned(), dialect),
            Symbols::Mapped(naming) => names.admit(symbols.iter().cloned(), naming),
        };
        let mut families = Vec::new();
        if let Symbols::Mapped(naming) = &dialect.symbols {
            families.extend(unknowns.families.iter().filter_map(|name| {
                let spelled = names.admit_family(name, naming)?;
                Some((format!("{name}[…]"), format!("{spelled}[…]")))
            }));
        }
        let renamed = new
            .iter()
            .map(|symbol| (formula(&symbol.into()), names.spelled(symbol, dialect)))
            .chain(families)
            .filter(|(own, spelled)| own != spelled)
            .map(|(own, spelled)| format!("{own} as {spelled}"))
            .join(", ");
        if !renamed.is_empty() {
            self.note_spelling(&renamed);
        }
    }

    pub(super) fn note_spelling(&mut self, changes: &str) {
        let format = self.format.name();
        self.notes.push(format!("{format} output spells {changes}"));
    }

    /// Chooses the target's names, and declares what it must know before `object`.
    pub(super) fn prepare(
        &mut self,
        object: &Printable,
        parameters: &[Atom],
        is_loaded: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if matches!(self.dialect().symbols, Symbols::Own) {
            return Ok(());
        }
        let known = self.names.entry(self.format).or_default();
        let is_family = |name: &str| known.family(name).is_some();
        let mut unknowns = Unknowns::of(object, is_family);
        unknowns.symbols.extend(parameters.iter().cloned());
        let Some(target) = &dialects::of(self.format).target else {
            self.admit(&unknowns);
            return if self.is_document() {
                self.declare(latex::PREAMBLE, out)
            } else {
                Ok(())
            };
        };
        let assumptions = self.assumptions.clone();
        let mut symbols = unknowns.symbols.clone();
        let conditions = target::conditions_at(&assumptions, &symbols);
        let conditions = target::relevant(&conditions, &mut symbols, parameters);
        symbols
            .iter()
            .for_each(|symbol| unknowns.add(symbol, &is_family));
        self.admit(&unknowns);
        let names = &self.names[&self.format];
        let mut assumed = Vec::new();
        let mut whole = Vec::new();
        for condition in conditions {
            match condition.as_whole().and_then(Expr::as_symbol) {
                Some(symbol) => whole.extend(names.of(symbol)),
                None => assumed.push(self.assumed(condition, names)),
            }
        }
        let region = &assumptions.region;
        let export = Export {
            object,
            unknowns: &unknowns,
            names,
            assumed,
            whole,
            region,
            is_loaded,
        };
        let mut setup = (target.setup)(&export);
        let mut advice = (target.advice)(&export);
        if object.formulas().into_iter().any(Expr::has_proved) {
            advice.push(proved::rounding_note(self.format.name()));
        }
        let mut universals = assumptions.universals().iter();
        if universals.any(|all| symbols.iter().any(|symbol| all.covers(symbol))) {
            advice.push(format!(
                "{} is told what `for all` says only of the members that occur here",
                target.name
            ));
        }
        advice.retain(|note| self.told.insert(note.clone()));
        self.notes.extend(advice);
        if is_loaded {
            return setup.iter().try_for_each(|line| self.declare(line, out));
        }
        setup.retain(|line| self.told.insert(line.clone()));
        if !setup.is_empty() {
            self.notes.push(format!(
                "in {}, first run: {}",
                target.name,
                setup.join(target.separator)
            ));
        }
        Ok(())
    }

    fn assumed(&self, condition: &Expr, names: &Names) -> Assumed {
        let arena = Arena::new();
        let printer = Printer::new(&arena, self.dialect(), names);
        Assumed {
            condition: condition.clone(),
            text: printer.to_string(printer.condition(condition)),
        }
    }
}
