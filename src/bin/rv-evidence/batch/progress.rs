//! A bar with the time left on a terminal, and a line now and then in a log.

use std::io::{IsTerminal, stderr};
use std::sync::Mutex;
use std::time::Instant;

use rv_evidence::study::export::number::{capitalised, duration};

use crate::output::remark;

const BAR_WIDTH: usize = 30;
const SECONDS_BETWEEN_LOG_LINES: f64 = 30.0;

pub struct Progress {
    /// In the plural.
    noun: &'static str,
    total: usize,
    started: Instant,
    /// How many are done, and the seconds at the latest line of the log.
    state: Mutex<(usize, f64)>,
}

impl Progress {
    /// For `total` items to compute, beside `kept` from earlier runs.
    pub fn start(noun: &'static str, total: usize, kept: usize) -> Self {
        remark(&format!("{}: {total} to compute, {kept} kept from before.", capitalised(noun)));
        let progress = Self { noun, total, started: Instant::now(), state: Mutex::new((0, 0.0)) };
        overwrite(&progress.line(0, 0.0));
        progress
    }

    pub fn count_one(&self) {
        let Ok(mut state) = self.state.lock() else { return };
        let (done, logged_at) = &mut *state;
        *done += 1;
        let seconds = self.started.elapsed().as_secs_f64();
        overwrite(&self.line(*done, seconds));
        if !stderr().is_terminal() && seconds - *logged_at > SECONDS_BETWEEN_LOG_LINES {
            *logged_at = seconds;
            remark(&self.line(*done, seconds));
        }
    }

    fn line(&self, done: usize, seconds: f64) -> String {
        let bar = "#".repeat(BAR_WIDTH * done / self.total.max(done).max(1));
        let left = match done {
            0 => String::new(),
            _ => {
                format!(", {} left", duration(seconds / done as f64 * self.total.saturating_sub(done) as f64))
            }
        };
        format!("[{bar:BAR_WIDTH$}] {done} of {} {}{left}", self.total, self.noun)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        overwrite("");
    }
}

fn overwrite(line: &str) {
    if stderr().is_terminal() {
        eprint!("\r\x1b[K{line}");
    }
}
