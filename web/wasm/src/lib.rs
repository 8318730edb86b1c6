//! The playground's end of the core. It takes one request as JSON, and gives replies as it works.
//!
//! `web/src/protocol.ts` has the form of both.

mod buttons;
mod commands;
#[cfg(target_arch = "wasm32")]
mod exports;
mod flags;
mod opening;
mod page;

use pp2crn::Error;
use serde::Deserialize;
use serde_json::json;

use buttons::Button;
use flags::Flag;
use opening::Opened;
pub use page::{Page, Services};

#[derive(Deserialize)]
struct Request {
    #[serde(flatten)]
    task: Task,
    source: String,
    /// Of every field that is filled in.
    flags: Vec<Flag>,
}

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "lowercase")]
enum Task {
    List,
    Simulate,
    Prove,
    Analyze,
    Export { format: String },
    Steps { first: u64, most: usize },
}

/// Every mistake becomes a reply.
pub fn serve(request: &str, page: &Page) {
    if let Err(error) = try_to_serve(request, page) {
        page.tell_of_error(&error);
    }
}

fn try_to_serve(request: &str, page: &Page) -> Result<(), Error> {
    let request: Request = serde_json::from_str(request)
        .map_err(|cause| Error::new(format!("the text cannot be read: {cause}")))?;
    let flags = match request.task {
        Task::List => buttons::of_the_model(request.flags),
        Task::Simulate | Task::Steps { .. } => Button::Simulate.take(request.flags, page),
        Task::Prove => Button::Prove.take(request.flags, page),
        Task::Analyze => Button::Analyze.take(request.flags, page),
        Task::Export { .. } => Button::Download.take(request.flags, page),
    }?;
    let settings = flags::settings(&flags)?;
    let Opened { model, name, kind, noun } = opening::open(&request.source, &settings, page)?;
    page.reply("opened", json!({"kind": kind, "noun": noun, "flags": flags}));
    match request.task {
        Task::List => commands::list(&model, &settings, page),
        Task::Simulate => commands::simulate(&model, &name, settings, page),
        Task::Prove => commands::prove(&model, &settings, page),
        Task::Analyze => commands::analyze(&model, &name, &settings, page),
        Task::Export { format } => commands::export(&model, format.parse()?, &settings, page),
        Task::Steps { first, most } => commands::steps(&model, first, most, &settings, page),
    }
}
