//! The command's arguments.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, CommandFactory, Parser, ValueEnum, ValueHint};
use clap_complete::Shell;
use itertools::Itertools;

use crate::print::Format;

const EXAMPLES: &str = r#"Examples:
  batten                                  start the REPL; type `help` there
  batten problem.batten                   run a script
  batten -e 'dolya(spline([0, 1, 2], [1, 3, 2]))'
  batten -e 'spline([0, 1, 2], [1, 3, 2])' --format maple
  batten -e 'check smooth(abs(x)^3, 2)'
  batten --verify notes.tex               find the line that does not follow
  batten -e 'help spline'

Exit status: 0 if all is well, 1 if a check failed or was undecided or a line is
wrong or suspect, 2 after an error."#;

/// Exact splines: formulas, proofs of smoothness, intersections and export.
#[derive(Parser)]
#[command(name = "batten", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// Scripts to run; `-` is standard input. With none, the REPL starts or standard input is run
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Run this code; may be repeated, and runs in order with the files
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "CODE",
        allow_hyphen_values = true
    )]
    code: Vec<String>,

    /// Proofread the mathematics in each FILE, which is LaTeX, Markdown, a notebook, reStructuredText, HTML or text
    #[arg(long, conflicts_with_all = ["code", "interactive"])]
    pub verify: bool,

    /// With --verify, print only the wrong and suspect lines and the summary
    #[arg(long, requires = "verify")]
    pub alarms: bool,

    /// Show results without running them again with special numbers
    #[arg(long, conflicts_with = "verify")]
    pub no_audit: bool,

    /// Stay in the REPL afterwards
    #[arg(short, long)]
    pub interactive: bool,

    /// How results are written [default: pretty on a terminal, else text]
    #[arg(long, value_parser = PossibleValuesParser::new(Format::ALL.map(Format::name)).try_map(|word| word.parse::<Format>()))]
    pub format: Option<Format>,

    /// Break long results at this many columns
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..).map(|columns| columns as usize))]
    pub width: Option<usize>,

    /// When to use colour; `auto` also respects NO_COLOR
    #[arg(long, value_name = "WHEN", value_enum, default_value_t)]
    pub color: Colour,

    /// Print a completion script for this shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<Shell>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Colour {
    #[default]
    Auto,
    Always,
    Never,
}

impl Colour {
    pub fn applies(self, is_terminal: bool) -> bool {
        let is_refused = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || super::console::is_dumb()
        };
        match self {
            Self::Auto => is_terminal && !is_refused(),
            Self::Always => true,
            Self::Never => false,
        }
    }
}

pub enum Input<'a> {
    File(&'a Path),
    Code(&'a str),
}

impl Arguments {
    /// Files and code in the order in which they were given.
    pub fn inputs(&self, matches: &ArgMatches) -> Vec<Input<'_>> {
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let files = places("files").zip(self.files.iter().map(|path| Input::File(path)));
        let code = places("code").zip(self.code.iter().map(|code| Input::Code(code)));
        files
            .merge_by(code, |a, b| a.0 < b.0)
            .map(|(_, input)| input)
            .collect()
    }
}

pub fn write_completions(shell: Shell, out: &mut dyn Write) -> io::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "batten", &mut script);
    out.write_all(&script).and_then(|()| out.flush())
}
