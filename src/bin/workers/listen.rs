//! What every Web Worker shares. It does one thing at a time and never listens meanwhile: the page cancels by terminating it.

use js_sys::Array;
use rv_evidence::study::Runner;
use rv_evidence::study::work::{Handler, Reply, serve};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn milliseconds() -> f64;
}

fn clock() -> f64 {
    milliseconds() / 1000.0
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send(reply: Reply) {
    if let Ok(text) = serde_json::to_string(&reply) {
        _ = scope().post_message(&text.into());
    }
}

pub fn listen(handlers: &'static [Handler]) {
    std::panic::set_hook(Box::new(|panic| send(Reply::Crashed(panic.to_string()))));
    let mut runner = Runner::new(clock);
    let listen = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let text = |index| event.data().unchecked_into::<Array>().get(index).as_string().unwrap_or_default();
        serve(handlers, &text(0), &text(1), &mut runner, send);
    });
    scope().set_onmessage(Some(&listen.into_js_value().into()));
    send(Reply::Ready { build: env!("RV_EVIDENCE_BUILD").into() });
}
