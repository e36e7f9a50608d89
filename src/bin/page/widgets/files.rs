//! Getting the reader's files.

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::data::{InputFile, oversize_message};
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, FileList, HtmlInputElement};

use crate::browser::describe;

/// As separate stars, so many take hours. More are work for `rv-evidence survey`.
const MOST_FILES: usize = 1000;

pub type Loaded = Result<Vec<InputFile>, String>;

/// Refuses what is too large before any of it is loaded.
pub fn load_files(list: Option<FileList>, receive: Callback<(Loaded,)>) {
    let files: Vec<File> =
        list.iter().flat_map(|list| (0..list.length()).filter_map(|at| list.get(at))).collect();
    if !files.is_empty() {
        spawn_local(async move { _ = receive.try_run((contents(files).await,)) });
    }
}

async fn contents(files: Vec<File>) -> Loaded {
    if files.len() > MOST_FILES {
        return Err(format!("{} files were given; the page takes {MOST_FILES} at a time.", files.len()));
    }
    if let Some(refusal) = files.iter().find_map(|file| oversize_message(&file.name(), file.size() as u64)) {
        return Err(refusal);
    }
    let mut loaded = Vec::new();
    for file in files {
        let buffer = JsFuture::from(file.array_buffer()).await;
        let buffer = buffer.map_err(|error| format!("Cannot read {}: {}", file.name(), describe(&error)))?;
        loaded.push(InputFile::new(&file.name(), js_sys::Uint8Array::new(&buffer).to_vec()));
    }
    Ok(loaded)
}

#[component]
pub fn FilePicker(
    label: &'static str,
    #[prop(optional)] multiple: bool,
    #[prop(optional)] primary: bool,
    #[prop(into)] on_files: Callback<(Loaded,)>,
) -> impl IntoView {
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        load_files(input.files(), on_files);
        // So that the same file can be chosen again, after it was corrected.
        input.set_value("");
    };
    view! {
        <label class="button picker" class:primary=primary>
            {label}
            <input type="file" class="unseen" multiple=multiple on:change=change />
        </label>
    }
}
