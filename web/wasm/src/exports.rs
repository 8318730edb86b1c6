//! All that passes between the module and its worker: a request or a file in, texts out, and the time.

use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;

use crate::{Page, Services};

const BYTES_PER_PAGE: u64 = 1 << 16;

#[wasm_bindgen(raw_module = "../src/replies")]
extern "C" {
    /// In milliseconds.
    fn now() -> f64;
    fn reply(json: &str);
    fn panic(cause: &str);
    fn convert(encoding: &str, bytes: &[u8]) -> String;
}

#[wasm_bindgen]
pub fn serve(request: &str) {
    crate::serve(request, &new_page());
}

#[wasm_bindgen]
pub fn decode(name: &str, bytes: Vec<u8>) {
    crate::decode(name, bytes, convert, &new_page());
}

fn new_page() -> Page {
    std::panic::set_hook(Box::new(|cause| panic(&cause.to_string())));
    let services = Services {
        reply,
        now: || Duration::from_secs_f64(now() / 1e3),
        memory_in_use: || core::arch::wasm32::memory_size(0) as u64 * BYTES_PER_PAGE,
    };
    Page::new(services)
}
