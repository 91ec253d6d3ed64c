//! What differs between a window and a page: how files come and go, and where jobs run.

#[cfg_attr(target_arch = "wasm32", path = "host/page.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "host/window.rs")]
mod platform;

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};

use eframe::egui::Context;
use mwr_document::{Reply, Source};
pub use platform::*;

/// News from the host.
pub enum Event {
    /// Files were chosen or dropped together.
    Files(Vec<Source>),
    /// The user has said where to write.
    Destination(PathBuf),
    /// The job has come to this stage, and done this fraction.
    Progress(String, f64),
    /// It has ended.
    Reply(Reply),
}

/// The way to the editor from outside its frames.
#[derive(Clone)]
pub struct Inbox {
    events: Sender<Event>,
    context: Context,
}

impl Inbox {
    fn new(context: &Context) -> (Self, Receiver<Event>) {
        let (events, receiver) = channel();
        (Self { events, context: context.clone() }, receiver)
    }

    fn post(&self, event: Event) {
        // With no receiver the editor has closed, and nobody is left to tell.
        if self.events.send(event).is_ok() {
            self.context.request_repaint();
        }
    }
}
