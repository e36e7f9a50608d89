//! The Web Worker for the first screen, and for any study that needs no more. It is a part of `worker`.

mod listen;

use rv_evidence::study::work::{FitOf, Handler, STARTER_JOBS, handler};

static HANDLERS: &[Handler] = &[STARTER_JOBS, handler::<FitOf>()];

fn main() {
    listen::listen(HANDLERS);
}
