//! Turns the bytes of a file into the editor's text.

use pp2crn::{Host, Source};
use serde_json::json;

use crate::Page;

/// The core picks the encoding. The browser converts, since the tables would add 110 kB to the page.
pub fn decode(name: &str, bytes: Vec<u8>, convert: fn(&str, &[u8]) -> String, page: &Page) {
    match Source::decode_with(name, bytes, convert) {
        Ok(source) => {
            if let Some(warning) = source.encoding_warning() {
                page.warn(&warning);
            }
            page.reply("decoded", json!({"text": source.text()}));
        }
        Err(error) => page.tell_of_error(&error),
    }
}
