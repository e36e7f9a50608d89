//! One Web Worker: started on demand, and terminated when dropped.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use js_sys::Array;
use rv_evidence::study::work::Reply;
use rv_evidence::study::{Job, Program};
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker, WorkerOptions, WorkerType};

use super::BUILD;
use crate::browser::describe;

const UNLOADED: &str = "its files did not load. Check the connection, and reload the page";
const OUTDATED: &str = "it comes from another version of this site. Reload the page";

thread_local!(static HAS_FETCHED_WORKER: Cell<bool> = const { Cell::new(false) });

/// The program to use where this one is needed: the starter is not worth fetching once the whole worker is here.
pub fn at_hand(needed: Program) -> Program {
    if needed == Program::Starter && HAS_FETCHED_WORKER.get() { Program::Worker } else { needed }
}

pub struct Bridge {
    program: Program,
    worker: Worker,
    ready: Rc<Cell<bool>>,
    unsent: Rc<RefCell<Option<Array>>>,
    _listener: Closure<dyn Fn(Event)>,
}

impl Bridge {
    /// Every failure reaches `on_reply` as `Reply::Crashed`, after which the bridge is of no use.
    pub fn start(program: Program, on_reply: impl Fn(Reply) + 'static) -> Result<Self, String> {
        HAS_FETCHED_WORKER.set(HAS_FETCHED_WORKER.get() || program == Program::Worker);
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        let loader = format!("./{}_loader.js", program.name());
        let worker = Worker::new_with_options(&loader, &options).map_err(|error| describe(&error))?;
        let (ready, unsent) = (Rc::new(Cell::new(false)), Rc::new(RefCell::new(None::<Array>)));
        let shared = (worker.clone(), ready.clone(), unsent.clone());
        let listener = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            let (worker, ready, unsent) = &shared;
            event.prevent_default();
            let text = event.dyn_ref::<MessageEvent>().and_then(|message| message.data().as_string());
            match text.map(|text| serde_json::from_str(&text)) {
                Some(Ok(Reply::Ready { build })) if build == BUILD => {
                    ready.set(true);
                    unsent.take().map(|message| worker.post_message(&message));
                }
                Some(Ok(Reply::Ready { .. })) => on_reply(Reply::Crashed(OUTDATED.into())),
                Some(Ok(reply)) => on_reply(reply),
                // Progress that holds no finite estimate yet does not parse, and is no loss.
                Some(Err(_)) if ready.get() => {}
                None if ready.get() => on_reply(Reply::Crashed("it probably ran out of memory".into())),
                _ => on_reply(Reply::Crashed(UNLOADED.into())),
            }
        });
        worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
        Ok(Self { program, worker, ready, unsent, _listener: listener })
    }

    pub fn can_run(&self, job: &Job) -> bool {
        self.program == Program::Worker || self.program == job.program()
    }

    /// Wait for `Reply::Done` before sending more.
    pub fn send(&self, kind: &str, body: &str) {
        let message = Array::of2(&kind.into(), &body.into());
        if self.ready.get() {
            _ = self.worker.post_message(&message);
        } else {
            self.unsent.replace(Some(message));
        }
    }

    pub fn is_ready(&self) -> bool {
        self.ready.get()
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

pub fn failure(cause: &str) -> String {
    format!("The worker that computes this stopped: {cause}.")
}
