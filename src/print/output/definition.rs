//! A function, a family or a value under its name.

use std::io::{self, Write};

use itertools::Itertools;

use super::Output;
use crate::algebra::Atom;
use crate::expr::Printable;
use crate::print::adapt::adapted;
use crate::print::dialect::Symbols;
use crate::print::dialects::sympy;
use crate::print::{Format, json};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Defined {
    Function,
    /// A function of its indices.
    Family,
    Value,
}

pub struct Definition {
    pub kind: Defined,
    /// As the script has it: `S'` where the name is `dS`.
    pub source: String,
    pub name: String,
    pub parameters: Vec<Atom>,
    pub body: Printable,
}

impl Output {
    /// A function that can be called in the target, or a value under its name.
    pub fn definition(&mut self, definition: &Definition, out: &mut dyn Write) -> io::Result<()> {
        self.require_room(&definition.body);
        if self.format == Format::Json {
            return self.json(json::definition(definition), out);
        }
        let body = adapted(&definition.body, self.dialect());
        self.prepare(&body, &definition.parameters, true, out)?;
        let name = match &self.dialect().symbols {
            Symbols::Mapped(naming) => self.names.entry(self.format).or_default().function(
                &definition.source,
                &definition.name,
                naming,
            ),
            _ => definition.name.clone(),
        };
        if name != definition.name {
            self.note_spelling(&format!("{} as {name}", definition.source));
        }
        self.with_printer(|printer| {
            let name = if self.format == Format::Latex {
                printer.atom(&Atom::symbol(&name)).0
            } else {
                printer.text(name)
            };
            let dialect = printer.dialect;
            let marked = |parameter| printer.atom(parameter).0.append(dialect.parameter_mark);
            let parameters = definition.parameters.iter().map(marked).collect_vec();
            let parameters = printer.fill((dialect.parameters)(parameters.len()), parameters);
            let template = match (definition.kind, &dialect.target) {
                (Defined::Value, Some(target)) => target.assignment,
                (Defined::Family, None) if self.format != Format::Latex => "$1[$2] =~$3",
                _ => dialect.definition,
            };
            let define =
                |body| printer.fill(template, vec![name.clone(), parameters.clone(), body]);
            match self.format {
                Format::Pretty => {
                    let lead = if definition.kind == Defined::Family {
                        "$1[$2] = "
                    } else {
                        "$1($2) = "
                    };
                    let lead = printer.to_string(printer.fill(lead, vec![name, parameters]));
                    writeln!(out, "{}", printer.for_terminal(&lead, &body))
                }
                Format::Sympy if definition.kind != Defined::Value => {
                    printer.write(define(sympy::lambda_body(printer, &body)), out)?;
                    writeln!(out)
                }
                _ if self.is_document() => {
                    let lead = printer.fill("$1\\left($2\\right) =", vec![name, parameters]);
                    printer
                        .paragraphs(Some(lead), &body)
                        .into_iter()
                        .try_for_each(|doc| self.statement(printer, doc, true, out))
                }
                _ => self.statement(printer, define(printer.object(&body)), true, out),
            }
        })
    }
}
