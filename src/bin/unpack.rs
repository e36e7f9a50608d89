//! Undoes the LZMA of `scripts/pack-page`. It is a module of its own, since it must run before the page does.

use std::io::{Cursor, Read};

use lzma_rust2::LzmaReader;
use wasm_bindgen::prelude::*;

/// In bytes. It takes some tens of milliseconds, so the browser can answer and compile between pieces.
const PIECE: usize = 1 << 19;

#[wasm_bindgen]
pub struct Unpacker(LzmaReader<Cursor<Vec<u8>>>);

#[wasm_bindgen]
impl Unpacker {
    /// `None` unless the bytes open as LZMA does.
    pub fn open(packed: Vec<u8>) -> Option<Self> {
        LzmaReader::new_mem_limit(Cursor::new(packed), u32::MAX, None).ok().map(Self)
    }

    /// Empty at the end, and `None` where the file is damaged.
    pub fn next_piece(&mut self) -> Option<Vec<u8>> {
        let mut piece = vec![0; PIECE];
        let length = self.0.read(&mut piece).ok()?;
        piece.truncate(length);
        Some(piece)
    }
}

fn main() {}
