//! A line on the terminal that shows that a long statement is still being worked on.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const FRAMES: [char; 8] = ['⠋', '⠙', '⠸', '⢰', '⣠', '⣄', '⡆', '⠇'];
const ERASE_LINE: &str = "\r\x1b[K";

#[derive(Default)]
struct State {
    busy_since: Option<Instant>,
    percent: Option<usize>,
    is_shown: bool,
}

#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<State>>);

impl Progress {
    pub fn start() -> Self {
        let progress = Self::default();
        let watcher = progress.clone();
        // Without a thread there is only no such line.
        let _ = std::thread::Builder::new().spawn(move || {
            for frame in FRAMES.iter().cycle() {
                std::thread::sleep(TICK);
                let mut state = watcher.state();
                if let Some(elapsed) = state
                    .busy_since
                    .map(|since| since.elapsed())
                    .filter(|elapsed| *elapsed > PATIENCE)
                {
                    let done = state.percent.map(|percent| format!(", {percent}% done"));
                    state.is_shown = write!(
                        io::stderr(),
                        "{ERASE_LINE}{frame} working, {} s{} (Ctrl-C stops it) ",
                        elapsed.as_secs(),
                        done.unwrap_or_default()
                    )
                    .is_ok();
                }
            }
        });
        progress
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn restart(&self) {
        self.state().busy_since = Some(Instant::now());
    }

    /// The clock starts again if results have been written meanwhile.
    pub fn advance(&self, percent: usize) {
        let mut state = self.state();
        state.percent = Some(percent);
        state.busy_since.get_or_insert_with(Instant::now);
    }

    /// Runs `write` with the line off the screen.
    pub fn around(&self, write: impl FnOnce()) {
        let mut state = self.state();
        if std::mem::take(&mut state.is_shown) {
            let _ = write!(io::stderr(), "{ERASE_LINE}");
        }
        write();
    }

    /// Takes the line off the screen until the next statement.
    pub fn hide(&self) {
        self.state().busy_since = None;
        self.around(|| ());
    }
}
