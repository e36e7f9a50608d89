//! Any link gives a message, or a study that survives being copied.
#![no_main]

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use rv_evidence::study::link::{decode, encode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The checksum would turn away nearly every change to packed data, so the input is also tried as their contents.
    let rows = BASE64_URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(bytes, 0));
    for text in [String::from_utf8_lossy(bytes).into(), format!("#data=upload&rows={rows}")] {
        if let Ok(link) = decode(&text)
            && link.study.plan_without_challenge().is_ok()
        {
            assert_eq!(decode(&encode(&link)), Ok(link));
        }
    }
});
