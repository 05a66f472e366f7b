//! `--verify`: a line for each relation, the marked source of each alarm, and a count.

use std::collections::HashMap;
use std::fmt;
use std::io::{self, Write};

use itertools::Itertools;

use super::arguments::Input;
use super::console::Terminal;
use crate::document::{self, Files};
use crate::effort;
use crate::lang::{Console, Diagnostic, Halt, Interpreter, Severity};
use crate::print::Format;
use crate::verify::{Finding, Proofreading, Standing};

fn colour(standing: Standing) -> &'static str {
    match standing {
        Standing::Holds | Standing::Follows => "32",
        Standing::Wrong | Standing::Suspect => "1;31",
        Standing::Given => "36",
        Standing::Skipped => "2",
    }
}

fn write(finding: &Finding, interpreter: &Interpreter, out: &mut dyn Write) -> io::Result<()> {
    let word = finding.standing;
    match interpreter.output.format {
        Format::Json => writeln!(out, "{}", finding.to_json()),
        _ if interpreter.is_coloured => writeln!(
            out,
            "{}",
            finding.line(&format!("\x1b[{}m{word}\x1b[0m", colour(word)))
        ),
        _ => writeln!(out, "{finding}"),
    }
}

/// How many findings there are of each verdict.
#[derive(Default)]
struct Summary {
    counts: HashMap<Standing, usize>,
    unchecked_steps: usize,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |standing: &Standing| {
            let count = self.counts.get(standing)?;
            Some(match (standing, self.unchecked_steps) {
                (Standing::Given, 1) => {
                    format!("{count} given (1 is a step that could not be checked)")
                }
                (Standing::Given, steps @ 2..) => {
                    format!("{count} given ({steps} are steps that could not be checked)")
                }
                _ => format!("{count} {standing}"),
            })
        };
        let parts = Standing::ALL.iter().filter_map(part).format(", ");
        match self.counts.values().sum() {
            0usize => f.write_str("no relation was found; mathematics stands between `$`, `$$`, `\\[` and `\\]`, or in an environment"),
            1 => write!(f, "1 relation: {parts}"),
            total => write!(f, "{total} relations: {parts}"),
        }
    }
}

fn error(message: String) -> Halt {
    Halt::Error(Diagnostic::new(Severity::Error, message).into())
}

struct Run<'a> {
    interpreter: &'a mut Interpreter,
    terminal: &'a mut Terminal,
    shows_only_alarms: bool,
    summary: Summary,
}

impl Run<'_> {
    /// Prints each finding as soon as it is made.
    fn proofread(&mut self, input: &Input<'_>) -> Result<(), Halt> {
        let source = match input {
            Input::File(path) if *path != "-" => {
                document::open(path).map_err(|refusal| error(refusal.message.clone()))?
            }
            _ => super::open(input)?,
        };
        self.terminal.set_busy(true);
        let mut findings = Proofreading::of(&source, Files::InFolder)
            .map_err(|refusal| error(format!("{}: {}", source.name, refusal.message)))?;
        let total = findings.remaining();
        let mut alarms = Vec::new();
        while let Some(finding) = findings.next() {
            *self.summary.counts.entry(finding.standing).or_default() += 1;
            self.summary.unchecked_steps += usize::from(finding.is_unchecked_step);
            if finding.standing.is_alarm() {
                self.interpreter.has_failures = true;
                alarms.push(finding.to_diagnostic());
            }
            if finding.standing.is_alarm() || !self.shows_only_alarms {
                let out = self.terminal.out();
                write(&finding, self.interpreter, out)
                    .and_then(|()| out.flush())
                    .map_err(Halt::Output)?;
            }
            self.terminal
                .advance(100 - 100 * findings.remaining() / total);
        }
        // The alarms come last, where they stay on the screen.
        alarms.iter().for_each(|alarm| self.terminal.report(alarm));
        Ok(())
    }
}

pub fn run(
    inputs: &[Input<'_>],
    shows_only_alarms: bool,
    interpreter: &mut Interpreter,
    terminal: &mut Terminal,
) -> Result<(), Halt> {
    let format = interpreter.output.format;
    if !matches!(format, Format::Text | Format::Pretty | Format::Json) {
        return Err(error(format!(
            "`--verify` writes text or json, not {}",
            format.name()
        )));
    }
    let mut run = Run {
        interpreter,
        terminal,
        shows_only_alarms,
        summary: Summary::default(),
    };
    // A file that cannot be read does not keep the others from being read.
    let mut refusals = Vec::new();
    for input in inputs {
        let outcome = effort::on_deep_stack(|| effort::catch(|| run.proofread(input)));
        run.terminal.set_busy(false);
        match outcome.map_err(|stop| error(stop.to_string()))? {
            Err(Halt::Error(refusal)) => refusals.push(refusal),
            outcome => outcome?,
        }
    }
    if refusals.len() < inputs.len() {
        run.terminal.note(run.summary.to_string());
    }
    // The caller reports the last one.
    let last = refusals.pop();
    refusals
        .iter()
        .for_each(|refusal| run.terminal.report(refusal));
    last.map_or(Ok(()), |refusal| Err(Halt::Error(refusal)))
}
