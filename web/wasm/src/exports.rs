//! All that passes between the module and its worker: a request in, texts out, and the time.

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
}

#[wasm_bindgen]
pub fn serve(request: &str) {
    std::panic::set_hook(Box::new(|cause| panic(&cause.to_string())));
    let services = Services {
        reply,
        now: || Duration::from_secs_f64(now() / 1e3),
        memory_in_use: || core::arch::wasm32::memory_size(0) as u64 * BYTES_PER_PAGE,
    };
    crate::serve(request, &Page::new(services));
}
