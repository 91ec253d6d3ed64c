//! The editor on a page: files are uploads and downloads, and a job has a web worker.
//!
//! The other half is in `web/page.js` and `web/worker.js`.

use std::ops::ControlFlow;
use std::path::Path;

use eframe::egui::{Context, FontData, FontDefinitions};
use mwr_document::{Message, Parcel, Reply, Request, Result, Source};
use wasm_bindgen::prelude::*;

use super::{Event, Inbox};
use crate::app::App;

#[wasm_bindgen]
extern "C" {
    /// What the page does for the editor.
    pub type Page;
    #[wasm_bindgen(method)]
    fn connect(page: &Page, port: Port);
    #[wasm_bindgen(method)]
    fn choose(page: &Page);
    #[wasm_bindgen(method)]
    fn download(page: &Page, name: &str, bytes: &[u8]);
    #[wasm_bindgen(method)]
    fn start(page: &Page, request: Vec<u8>);
    #[wasm_bindgen(method)]
    fn cancel(page: &Page);
    #[wasm_bindgen(method)]
    fn describe(page: &Page, title: &str, is_saved: bool);

    /// The worker's way to report.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(stage: &str, done: f64);

    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn log_error(text: &str);
}

pub struct Host {
    inbox: Inbox,
    page: Page,
}

/// What the editor does for the page.
#[wasm_bindgen]
pub struct Port {
    inbox: Inbox,
    files: Vec<Source>,
}

/// Starts the editor on a canvas.
#[wasm_bindgen]
pub async fn edit(canvas: web_sys::HtmlCanvasElement, page: Page) -> Result<(), JsValue> {
    let create = |creation: &eframe::CreationContext| {
        creation.egui_ctx.set_fonts(fonts());
        let (inbox, events) = Inbox::new(&creation.egui_ctx);
        page.connect(Port { inbox: inbox.clone(), files: Vec::new() });
        Ok(Box::new(App::new(creation, Host { inbox, page }, events)?) as _)
    };
    eframe::WebRunner::new().start(canvas, Default::default(), Box::new(create)).await
}

/// Only the toolkit's font for text. Its others would make the page much larger.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    let text = FontData::from_static(epaint_default_fonts::UBUNTU_LIGHT);
    fonts.font_data.insert("text".into(), text.into());
    fonts.families.values_mut().for_each(|family| family.push("text".into()));
    fonts
}

/// Runs a job, in the worker.
#[wasm_bindgen]
pub fn work(request: &[u8]) -> Result<Vec<u8>, JsError> {
    std::panic::set_hook(Box::new(|panic| log_error(&panic.to_string())));
    let reply = postcard::from_bytes::<Request>(request)?.run(|stage, done| {
        report_progress(stage, done);
        // The page cancels by ending the worker.
        ControlFlow::Continue(())
    });
    Ok(postcard::to_stdvec(&reply)?)
}

#[wasm_bindgen]
impl Port {
    /// Takes one of the files that are to be [opened](Self::open) together.
    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.files.push(Source::Bytes(name, bytes));
    }

    pub fn open(&mut self) {
        self.inbox.post(Event::Files(std::mem::take(&mut self.files)));
    }

    pub fn progress(&self, stage: String, done: f64) {
        self.inbox.post(Event::Progress(stage, done));
    }

    pub fn reply(&self, bytes: &[u8]) {
        match postcard::from_bytes(bytes) {
            Ok(reply) => self.inbox.post(Event::Reply(reply)),
            Err(error) => self.fail(&format!("the job's result is damaged: {error}")),
        }
    }

    /// Says why a job or an upload came to nothing.
    pub fn fail(&self, why: &str) {
        self.inbox.post(Event::Reply(Reply::failure(why)));
    }
}

impl Host {
    /// Whether the user chooses where a file goes.
    pub const HAS_PATHS: bool = false;

    pub fn ask_for_files(&mut self) {
        self.page.choose();
    }

    pub fn ask_for_destination(&mut self, name: &str) {
        self.inbox.post(Event::Destination(name.into()));
    }

    /// Whether a question to the user covers the editor.
    pub fn is_asking(&self) -> bool {
        false
    }

    pub fn write(&self, parcel: Parcel, path: &Path) -> Result<Vec<Message>> {
        let (bytes, messages) = parcel.encode(path)?;
        self.page.download(&path.to_string_lossy(), &bytes);
        Ok(messages)
    }

    pub fn start(&mut self, request: Request) -> Result<()> {
        self.page.start(postcard::to_stdvec(&request)?);
        Ok(())
    }

    pub fn cancel(&mut self) {
        self.page.cancel();
    }

    /// Does the host's part of a frame.
    pub fn update(&mut self, _: &Context, title: String, is_saved: bool) {
        self.page.describe(&title, is_saved);
    }
}
