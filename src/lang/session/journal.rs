//! The statements that the present state rests on, from which `save` writes a script.
//!
//! An entry is kept while it is an assumption, the present definition of something, the last
//! result, or needed by a kept entry. So running a definition again takes no more memory.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;

use crate::algebra::{Region, Scalar};
use crate::lang::diagnostic::Origin;
use crate::lang::error::Result;
use crate::lang::value::Value;
use crate::lang::value::environment::{Change, Environment};
use crate::print;
use crate::syntax::{Kind, Node, Span};

/// Entries are numbered in the order in which they ran.
type Number = u64;

/// Each call of `read`, with what it gave.
type Reads = Vec<(Span, Value)>;

#[derive(Clone)]
enum Deed {
    Statement(Origin, Reads),
    /// A result that was shown.
    Answer(Origin, Reads),
    /// A value that the program around the session gave to a name.
    Given(String, Value),
}

#[derive(Clone)]
struct Entry {
    deed: Deed,
    needs: Vec<Number>,
    /// How many entries and slots hold it.
    holders: usize,
}

/// A part of what a name means.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Value,
    Rule,
    Member(Vec<Scalar>),
    /// The statement that put a plain value in a function's place, after which the name can recur.
    EndOfFunction,
    /// The statement that removed earlier parts.
    Removal,
}

#[derive(Clone, Default)]
pub struct Journal {
    entries: BTreeMap<Number, Entry>,
    count: Number,
    slots: HashMap<String, BTreeMap<Slot, Number>>,
    assumptions: Vec<Number>,
    answer: Option<Number>,
}

/// The statement, with the points in place of each `read` that always gave the same.
fn self_contained(origin: &Origin, reads: &Reads) -> String {
    let Origin {
        source,
        span: whole,
    } = origin;
    let mut text = String::new();
    let mut from = whole.start;
    for calls in reads
        .iter()
        .sorted_by_key(|read| read.0.start)
        .collect_vec()
        .chunk_by(|a, b| a.0 == b.0)
    {
        let span = calls[0].0;
        let results = calls.iter().map(|call| {
            call.1
                .to_printable(&Region::default())
                .ok()
                .map(|o| print::text(&o))
        });
        if let Ok(Some(points)) = results.dedup().exactly_one()
            && from <= span.start
            && span.end <= whole.end
        {
            text.extend([&source.text[from..span.start], &points]);
            from = span.end;
        }
    }
    text + &source.text[from..whole.end]
}

/// A definition of `name` as this value. A spline is written as the function that it is.
fn defining(name: &str, value: &Value) -> Result<String> {
    let text = print::text(&value.to_printable(&Region::default())?);
    Ok(match value {
        Value::Function(callable) => {
            let parameters = callable
                .parameters
                .iter()
                .map(|parameter| print::formula(&parameter.into()))
                .join(", ");
            format!("{name}({parameters}) = {text}\n")
        }
        _ if value.is_callable() => format!("{name}(x) = {text}\n"),
        _ => format!("{name} = {text}\n"),
    })
}

impl Journal {
    /// The entries that give these names their meaning.
    fn definers(&self, names: &[String]) -> Vec<Number> {
        let mut definers = Vec::new();
        for name in names.iter().unique() {
            let slots = self.slots.get(name);
            definers.extend(slots.into_iter().flat_map(BTreeMap::values));
            if name == "ans" && !slots.is_some_and(|slots| slots.contains_key(&Slot::Value)) {
                definers.extend(self.answer);
            }
        }
        definers
    }

    /// The new entry is held once, by the caller.
    fn add(&mut self, deed: Deed, needs: Vec<Number>) -> Number {
        needs.iter().for_each(|&number| self.hold(number));
        self.count += 1;
        self.entries.insert(
            self.count,
            Entry {
                deed,
                needs,
                holders: 1,
            },
        );
        self.count
    }

    fn hold(&mut self, number: Number) {
        self.entries
            .entry(number)
            .and_modify(|entry| entry.holders += 1);
    }

    fn release(&mut self, mut pending: Vec<Number>) {
        while let Some(number) = pending.pop() {
            let Some(entry) = self.entries.get_mut(&number) else {
                continue;
            };
            entry.holders -= 1;
            if entry.holders == 0 {
                pending.append(&mut entry.needs);
                self.entries.remove(&number);
            }
        }
    }

    fn fill(&mut self, name: &str, slot: Slot, number: Number) {
        self.hold(number);
        let slots = self.slots.entry(name.to_owned()).or_default();
        let mut replaced = Vec::new();
        if slot == Slot::Removal {
            replaced.extend(std::mem::take(slots).into_values());
        }
        replaced.extend(slots.insert(slot, number));
        self.release(replaced);
    }

    /// Gives the entry what `changes` define, before they are applied to `environment`.
    fn assign(&mut self, number: Number, changes: &[Change], environment: &Environment) {
        for change in changes {
            let slot = match change {
                Change::Value(name, value) => {
                    if value.has_items() && environment.families.contains_key(name) {
                        self.fill(name, Slot::Removal, number);
                    }
                    if !value.is_callable() && environment.get(name).is_some_and(Value::is_callable)
                    {
                        self.fill(name, Slot::EndOfFunction, number);
                    }
                    Slot::Value
                }
                Change::Rule(..) => Slot::Rule,
                Change::Case(_, rule) => Slot::Member(rule.pattern.clone()),
                Change::Member(_, indices, _) => Slot::Member(indices.clone()),
            };
            self.fill(change.name(), slot, number);
        }
        self.release(vec![number]);
    }

    pub fn record_definition(
        &mut self,
        origin: &Origin,
        [target, value]: [&Node; 2],
        reads: Reads,
        changes: &[Change],
        environment: &Environment,
    ) {
        let mut names = environment.names_behind(value);
        let mut needs = Vec::new();
        let target = match &target.kind {
            Kind::Call(callee, _) => callee,
            _ => target,
        };
        // A recurrence does not rest on its own earlier self.
        names.retain(|name| !changes.iter().any(|change| change.recurs_as(name)));
        if let Kind::Index(base, indices) = &target.kind {
            names.extend(indices.iter().flat_map(|own| environment.names_in(own)));
            // Whether this sets an item or a member depends on the value of that name.
            let slots = base.as_name().and_then(|name| self.slots.get(name));
            needs.extend(
                [Slot::Value, Slot::Removal]
                    .iter()
                    .filter_map(|slot| slots?.get(slot)),
            );
        }
        needs.extend(self.definers(&names));
        let number = self.add(Deed::Statement(origin.clone(), reads), needs);
        self.assign(number, changes, environment);
    }

    pub fn record_given(&mut self, name: &str, value: &Value, environment: &Environment) {
        let number = self.add(Deed::Given(name.to_owned(), value.clone()), Vec::new());
        self.assign(
            number,
            &[Change::Value(name.to_owned(), value.clone())],
            environment,
        );
    }

    pub fn record_assumption(&mut self, origin: &Origin, names: &[String], reads: Reads) {
        let number = self.add(Deed::Statement(origin.clone(), reads), self.definers(names));
        self.assumptions.push(number);
    }

    pub fn record_answer(&mut self, origin: &Origin, names: &[String], reads: Reads) {
        let number = self.add(Deed::Answer(origin.clone(), reads), self.definers(names));
        let last = self.answer.replace(number);
        self.release(last.into_iter().collect());
    }

    /// It needs the definitions that it clears, or it would warn of them when it is loaded.
    pub fn record_clearing<'n>(
        &mut self,
        origin: &Origin,
        names: impl Iterator<Item = &'n str> + Clone,
    ) {
        let slots = names
            .clone()
            .filter_map(|name| self.slots.get(name))
            .flatten();
        let needs = slots
            .filter(|(slot, _)| **slot != Slot::Removal)
            .map(|(_, number)| *number)
            .collect();
        let number = self.add(Deed::Statement(origin.clone(), Vec::new()), needs);
        names.for_each(|name| self.fill(name, Slot::Removal, number));
        self.release(vec![number]);
    }

    /// In order. The last result is among them only if something rests on it.
    fn needed(&self) -> Vec<(Number, &Deed)> {
        let mut pending = self
            .slots
            .values()
            .flat_map(BTreeMap::values)
            .chain(&self.assumptions)
            .collect_vec();
        let mut needed = BTreeSet::new();
        while let Some(number) = pending.pop() {
            if needed.insert(number) {
                pending.extend(&self.entries[number].needs);
            }
        }
        needed
            .into_iter()
            .map(|number| (*number, &self.entries[number].deed))
            .collect()
    }

    /// Data that were read from files are written out, and results that were used as `ans` are kept.
    pub fn script(&self) -> Result<String> {
        // Given values come first, under names of their own, where no definition can change their symbols.
        let mut given = String::new();
        let mut statements = String::new();
        let mut temporaries = BTreeSet::new();
        // A result is defined, so that it prints nothing, unless the user has a definition of that name.
        let defines_answers = !self.slots.contains_key("ans");
        for (number, deed) in self.needed() {
            match deed {
                Deed::Statement(origin, reads) => statements += &self_contained(origin, reads),
                Deed::Answer(origin, reads) => {
                    if defines_answers {
                        statements += "ans = ";
                        temporaries.insert("ans".to_owned());
                    }
                    statements += &self_contained(origin, reads);
                }
                Deed::Given(name, value) => {
                    let temporary = format!("_given_{number}");
                    given += &defining(&temporary, value)?;
                    statements += &format!("{name} = {temporary}");
                    temporaries.insert(temporary);
                }
            }
            statements.push('\n');
        }
        if !temporaries.is_empty() {
            statements += &format!("clear {}\n", temporaries.iter().join(" "));
        }
        Ok(given + &statements)
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.entries.len()
    }
}
