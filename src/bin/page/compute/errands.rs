//! One-off computations. They have a worker of their own, so that they never wait behind a long job.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use futures::channel::oneshot;
use futures::future::{AbortHandle, abortable};
use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::study::Query;
use rv_evidence::study::work::Reply;

use super::bridge::{Bridge, failure};
use crate::browser::after;

/// An abandoned errand that ends within this spares starting a new worker.
const GRACE_SECONDS: f64 = 0.5;

type Answerer = oneshot::Sender<Result<String, String>>;

#[derive(Default)]
struct Errands {
    bridge: Option<Bridge>,
    running: Option<Answerer>,
    waiting: VecDeque<(&'static str, String, Answerer)>,
}

thread_local!(static ERRANDS: RefCell<Errands> = RefCell::default());

impl Errands {
    fn advance(&mut self) {
        self.waiting.retain(|(.., answerer)| !answerer.is_canceled());
        while self.running.is_none()
            && let Some((kind, body, answerer)) = self.waiting.pop_front()
        {
            let listen = |reply| ERRANDS.with_borrow_mut(|errands| errands.receive(reply));
            match self.bridge.take().map_or_else(|| Bridge::start(listen), Ok) {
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

/// Runs an errand in a worker. Dropping the future cancels it.
pub async fn ask<Asked: Query>(errand: &Asked) -> Result<Asked::Answer, String> {
    let body = serde_json::to_string(errand).map_err(|error| error.to_string())?;
    let (answerer, answer) = oneshot::channel();
    ERRANDS.with_borrow_mut(|errands| {
        errands.waiting.push_back((Asked::NAME, body, answerer));
        errands.advance();
    });
    after(GRACE_SECONDS, || ERRANDS.with_borrow_mut(Errands::cancel_abandoned));
    let text = answer.await.map_err(|_| failure("it was cancelled"))??;
    serde_json::from_str(&text).map_err(|_| "The computation gave no finite numbers for these data.".into())
}

/// An errand, and what came of it.
pub struct Answered<Asked: Query> {
    pub asked: Asked,
    pub answer: Result<Asked::Answer, String>,
}

/// Asks again whenever `errand` changes. The last answer stays until the next one comes.
pub fn use_answer<Asked: Query + Clone + PartialEq + Send + Sync>(
    errand: impl Fn() -> Option<Asked> + Send + Sync + 'static,
) -> ReadSignal<Option<Arc<Answered<Asked>>>> {
    let (latest, set_latest) = signal(None);
    let errand = Memo::new(move |_| errand());
    Effect::new(move || {
        let Some(asked) = errand.get() else { return };
        let (asking, handle): (_, AbortHandle) = abortable(async move {
            let answer = ask(&asked).await;
            set_latest.set(Some(Arc::new(Answered { asked, answer })));
        });
        spawn_local(async move { _ = asking.await });
        on_cleanup(move || handle.abort());
    });
    latest
}
