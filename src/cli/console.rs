//! Standard output and standard error.

use std::io::{self, BufWriter, IsTerminal, Write};

use super::arguments::Colour;
use super::progress::Progress;
use crate::lang::{Console, Diagnostic};

const BUFFER_BYTES: usize = 1 << 16;
const DEFAULT_WIDTH: usize = 80;

/// The columns of the terminal, if standard output is one.
pub fn width() -> Option<usize> {
    let size = io::stdout()
        .is_terminal()
        .then(|| terminal_size::terminal_size_of(io::stdout()))?;
    Some(size.map_or(DEFAULT_WIDTH, |(columns, _)| columns.0.into()))
}

/// Whether the terminal understands no escape codes.
pub fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// Takes the progress line off the screen before it writes there.
struct Stdout(Option<Progress>);

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.iter().for_each(Progress::hide);
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

pub struct Terminal {
    out: BufWriter<Stdout>,
    progress: Option<Progress>,
    colours_errors: bool,
}

impl Terminal {
    pub fn new(colour: Colour) -> Self {
        let is_terminal = io::stderr().is_terminal();
        let progress = (is_terminal && !is_dumb()).then(Progress::start);
        let shared_screen = progress.clone().filter(|_| io::stdout().is_terminal());
        Self {
            out: BufWriter::with_capacity(BUFFER_BYTES, Stdout(shared_screen)),
            progress,
            colours_errors: colour.applies(is_terminal),
        }
    }

    /// Says how much of a long job is done.
    pub fn advance(&self, percent: usize) {
        self.progress
            .iter()
            .for_each(|progress| progress.advance(percent));
    }

    pub fn report_interruption(&mut self) {
        // The terminal has echoed `^C`, perhaps in the middle of a line.
        let _ = self.out.flush().and_then(|()| writeln!(io::stderr()));
        self.note("interrupted; the definitions are kept".to_owned());
    }
}

impl Console for Terminal {
    fn out(&mut self) -> &mut dyn Write {
        &mut self.out
    }

    /// A failure to write results is reported by the next write, and one to write errors nowhere.
    fn report(&mut self, diagnostic: &Diagnostic) {
        let _ = self.out.flush();
        let width = terminal_size::terminal_size_of(io::stderr()).map(|size| size.0.0.into());
        let text = diagnostic.render_within(self.colours_errors, width);
        let write = || drop(io::stderr().write_all(text.as_bytes()));
        match &self.progress {
            Some(progress) => progress.around(write),
            None => write(),
        }
    }

    fn set_busy(&mut self, is_busy: bool) {
        self.progress.iter().for_each(|progress| {
            if is_busy {
                progress.restart()
            } else {
                progress.hide()
            }
        });
    }

    fn clear_screen(&mut self) {
        if io::stdout().is_terminal() && !is_dumb() {
            let _ = self.out.write_all(b"\x1b[H\x1b[2J");
        }
    }
}
