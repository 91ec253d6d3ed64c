//! The editor in a window: files are on the disk, and a job has a thread.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

use eframe::egui::{Align2, Context, ViewportBuilder, ViewportCommand};
use egui_file_dialog::{DialogMode, DialogState, FileDialog};
use mwr_document::{Message, Parcel, Reply, Request, Result, Source};

use super::{Event, Inbox};
use crate::app::App;

const USAGE: &str = "Shape a surface by dragging its normals.\n\nUsage: mwr-edit [FILE]";

pub struct Host {
    inbox: Inbox,
    dialog: FileDialog,
    /// The running job's way to the inbox, which cancelling takes away.
    job: Arc<Mutex<Option<Inbox>>>,
    title: String,
}

pub fn run() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    let file = match &arguments[..] {
        [flag] if flag == "--help" || flag == "-h" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        [] | [_] => arguments.first().map(|path| Source::Path(path.into())),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    let viewport = ViewportBuilder::default()
        .with_inner_size([1200.0, 760.0])
        .with_min_inner_size([360.0, 420.0]);
    let options = eframe::NativeOptions {
        viewport,
        depth_buffer: 24,
        multisampling: 4,
        ..Default::default()
    };
    let create = |creation: &eframe::CreationContext| {
        let (inbox, events) = Inbox::new(&creation.egui_ctx);
        inbox.post(Event::Files(file.into_iter().collect()));
        let dialog = FileDialog::new().anchor(Align2::CENTER_CENTER, [0.0; 2]);
        let host = Host { inbox, dialog, job: Arc::default(), title: String::new() };
        Ok(Box::new(App::new(creation, host, events)?) as _)
    };
    let ended = eframe::run_native("mwr-edit", options, Box::new(create));
    ended
        .inspect_err(|error| eprintln!("error: cannot open a window: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

impl Host {
    /// Whether the user chooses where a file goes.
    pub const HAS_PATHS: bool = true;

    pub fn ask_for_files(&mut self) {
        self.dialog.pick_file();
    }

    pub fn ask_for_destination(&mut self, name: &str) {
        self.dialog.config_mut().default_file_name = name.into();
        self.dialog.save_file();
    }

    /// Whether a question to the user covers the editor.
    pub fn is_asking(&self) -> bool {
        *self.dialog.state() == DialogState::Open
    }

    pub fn write(&self, parcel: Parcel, path: &Path) -> Result<Vec<Message>> {
        parcel.write(path)
    }

    pub fn start(&mut self, request: Request) -> Result<()> {
        self.job = Arc::new(Mutex::new(Some(self.inbox.clone())));
        let job = self.job.clone();
        let post = move |event| match &*job.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(inbox) => {
                inbox.post(event);
                ControlFlow::Continue(())
            }
            None => ControlFlow::Break(()),
        };
        let tell = post.clone();
        let work =
            move || request.run(move |stage, done| tell(Event::Progress(stage.into(), done)));
        std::thread::Builder::new().spawn(move || {
            let reply = catch_unwind(AssertUnwindSafe(work));
            post(Event::Reply(reply.unwrap_or_else(|_| Reply::failure("the job crashed"))))
        })?;
        Ok(())
    }

    pub fn cancel(&mut self) {
        self.job.lock().unwrap_or_else(PoisonError::into_inner).take();
    }

    /// Does the host's part of a frame.
    pub fn update(&mut self, context: &Context, title: String, _is_saved: bool) {
        if self.title != title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        let dropped = context.input(|input| input.raw.dropped_files.clone());
        if !dropped.is_empty() {
            let paths = dropped.into_iter().filter_map(|file| file.path);
            self.inbox.post(Event::Files(paths.map(Source::Path).collect()));
        }
        self.dialog.update(context);
        if let Some(path) = self.dialog.take_picked() {
            self.inbox.post(match self.dialog.mode() {
                DialogMode::SaveFile => Event::Destination(path),
                _ => Event::Files(vec![Source::Path(path)]),
            });
        }
    }
}
