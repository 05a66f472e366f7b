//! `--verify`: a line for each relation, the marked source of each alarm, and a count.

use std::io::{self, Write};

use itertools::Itertools;

use super::arguments::Input;
use super::console::Terminal;
use crate::effort;
use crate::lang::{Console, Diagnostic, Halt, Interpreter, Severity};
use crate::print::Format;
use crate::verify::{self, Files, Finding, Standing};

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

fn count(standings: &[Standing]) -> String {
    let counts = standings.iter().counts();
    let present = Standing::ALL
        .iter()
        .filter_map(|word| Some(format!("{} {word}", counts.get(word)?)));
    match standings.len() {
        0 => "no relation was found; mathematics stands between `$`, `$$`, `\\[` and `\\]`, or in an environment".to_owned(),
        1 => format!("1 relation: {}", present.format(", ")),
        total => format!("{total} relations: {}", present.format(", ")),
    }
}

pub fn run(
    inputs: &[Input<'_>],
    interpreter: &mut Interpreter,
    terminal: &mut Terminal,
) -> Result<(), Halt> {
    let error = |message: String| Halt::Error(Diagnostic::new(Severity::Error, message).into());
    let format = interpreter.output.format;
    if !matches!(format, Format::Text | Format::Pretty | Format::Json) {
        return Err(error(format!(
            "`--verify` writes text or json, not {}",
            format.name()
        )));
    }
    let sources: Vec<_> = inputs.iter().map(super::open).try_collect()?;
    let mut standings = Vec::new();
    for source in &sources {
        terminal.set_busy(true);
        let findings =
            effort::on_deep_stack(|| effort::catch(|| verify::proofread(source, Files::InFolder)));
        terminal.set_busy(false);
        let findings = findings.map_err(|stop| error(stop.to_string()))?;
        let findings = findings.map_err(|refusal| error(refusal.message.clone()))?;
        interpreter.has_failures |= findings.iter().any(|finding| finding.standing.is_alarm());
        for finding in &findings {
            write(finding, interpreter, terminal.out()).map_err(Halt::Output)?;
        }
        // The alarms come last, where they stay on the screen.
        for finding in findings
            .iter()
            .filter(|finding| finding.standing.is_alarm())
        {
            terminal.report(&finding.to_diagnostic());
        }
        standings.extend(findings.iter().map(|finding| finding.standing));
    }
    terminal.out().flush().map_err(Halt::Output)?;
    terminal.note(count(&standings));
    Ok(())
}
