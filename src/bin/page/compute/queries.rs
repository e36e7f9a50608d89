//! One-off computations. Each program has one worker for them, so that they never wait behind a long job.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use futures::channel::oneshot;
use futures::future::{AbortHandle, abortable};
use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::study::work::Reply;
use rv_evidence::study::{Program, Query};

use super::bridge::{Bridge, at_hand, failure};
use crate::browser::after;

/// An abandoned query that ends within this spares starting a new worker.
const GRACE_SECONDS: f64 = 0.5;

type Answerer = oneshot::Sender<Result<String, String>>;

struct Queue {
    program: Program,
    bridge: Option<Bridge>,
    running: Option<Answerer>,
    waiting: VecDeque<(&'static str, String, Answerer)>,
}

thread_local!(static QUEUES: RefCell<BTreeMap<Program, Queue>> = RefCell::default());

fn with_queue(program: Program, work: impl FnOnce(&mut Queue)) {
    let empty = Queue { program, bridge: None, running: None, waiting: VecDeque::new() };
    QUEUES.with_borrow_mut(|queues| work(queues.entry(program).or_insert(empty)));
}

impl Queue {
    fn advance(&mut self) {
        self.waiting.retain(|(.., answerer)| !answerer.is_canceled());
        while self.running.is_none()
            && let Some((kind, body, answerer)) = self.waiting.pop_front()
        {
            let program = self.program;
            let listen = move |reply| with_queue(program, |queue| queue.receive(reply));
            match self.bridge.take().map_or_else(|| Bridge::start(program, listen), Ok) {
                Ok(bridge) => {
                    self.bridge.insert(bridge).send(kind, &body);
                    self.running = Some(answerer);
                }
                Err(cause) => _ = answerer.send(Err(failure(&cause))),
            }
        }
    }

    fn receive(&mut self, reply: Reply) {
        let answer = match reply {
            Reply::Done(answer) => Ok(answer),
            Reply::Crashed(cause) => {
                self.bridge = None;
                Err(failure(&cause))
            }
            _ => return,
        };
        self.running.take().map(|answerer| answerer.send(answer));
        self.advance();
    }

    fn cancel_abandoned(&mut self) {
        if self.running.take_if(|answerer| answerer.is_canceled()).is_some() {
            self.bridge = None;
            self.advance();
        }
    }
}

// Not generic, so that the download holds one copy.
async fn exchange(program: Program, kind: &'static str, body: String) -> Result<String, String> {
    let program = at_hand(program);
    let (answerer, answer) = oneshot::channel();
    with_queue(program, |queue| {
        queue.waiting.push_back((kind, body, answerer));
        queue.advance();
    });
    after(GRACE_SECONDS, move || with_queue(program, Queue::cancel_abandoned));
    answer.await.map_err(|_| failure("it was cancelled"))?
}

/// Runs a query in a worker. Dropping the future cancels it.
pub async fn ask<Asked: Query>(query: &Asked) -> Result<Asked::Answer, String> {
    let body = serde_json::to_string(query).map_err(|error| error.to_string())?;
    let text = exchange(query.program(), Asked::NAME, body).await?;
    serde_json::from_str(&text).map_err(|_| "The computation gave no finite numbers for these data.".into())
}

/// A query, and what came of it.
pub struct Answered<Asked: Query> {
    pub asked: Asked,
    pub answer: Result<Asked::Answer, String>,
}

/// Asks again whenever `query` changes. The last answer stays until the next one comes.
pub fn use_answer<Asked: Query + Clone + PartialEq + Send + Sync>(
    query: impl Fn() -> Option<Asked> + Send + Sync + 'static,
) -> ReadSignal<Option<Arc<Answered<Asked>>>> {
    let (latest, set_latest) = signal(None);
    let query = Memo::new(move |_| query());
    Effect::new(move || {
        let Some(asked) = query.get() else { return };
        let (asking, handle): (_, AbortHandle) = abortable(async move {
            let answer = ask(&asked).await;
            set_latest.set(Some(Arc::new(Answered { asked, answer })));
        });
        spawn_local(async move { _ = asking.await });
        on_cleanup(move || handle.abort());
    });
    latest
}
