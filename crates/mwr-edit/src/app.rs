//! The editor's state, and what each command does to it.

use std::mem::{Discriminant, discriminant};
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;

use eframe::egui::{CentralPanel, Context, Frame, SidePanel, TopBottomPanel, ViewportCommand};
use mwr_document::{Design, Document, EXAMPLES, Example, Export, Job, Message, Outcome, Parcel};
use mwr_document::{Reply, Request, Result, Settings, Severity, Source};

use crate::dialogs::{self, Answer};
use crate::host::{Event, Host};
use crate::viewport::Viewport;
use crate::{menu, panel, theme};

/// Below this width the panel goes under the viewport, and not beside it.
const NARROW: f32 = 640.0;

pub struct App {
    document: Document,
    viewport: Viewport,
    settings: Settings,
    host: Host,
    events: Receiver<Event>,
    /// Where the document was last saved, and as what: a mesh must not replace its cage.
    path: Option<(PathBuf, Discriminant<Design>)>,
    /// What the user was last asked to name a file for.
    export: Export,
    running: Option<Running>,
    /// What will replace the document, once it is saved or given up.
    next: Option<Next>,
    shows_help: bool,
}

/// What a menu, a button or a key asks for.
#[derive(Clone)]
pub enum Command {
    New,
    Open,
    Example(&'static Example),
    Save,
    /// Asks where to write a file with this extension.
    Export(Export, &'static str),
    Undo,
    Redo,
    Run(Job),
    Help,
}

/// A job under way.
pub struct Running {
    pub job: Job,
    pub stage: String,
    pub done: f64,
    /// The file that it is for, if it is not to change the document.
    path: Option<PathBuf>,
}

enum Next {
    Document(Box<Document>),
    Exit,
}

impl Command {
    /// Asks where to save a design, in the format that suits it best.
    pub fn save_as(design: &Design) -> Self {
        Self::Export(Export::Save, Export::Save.extensions(design)[0])
    }
}

impl App {
    pub fn new(
        creation: &eframe::CreationContext,
        host: Host,
        events: Receiver<Event>,
    ) -> Result<Self> {
        theme::apply(&creation.egui_ctx);
        let document = EXAMPLES[0].open()?;
        Ok(Self {
            viewport: Viewport::new(creation, &document)?,
            settings: Settings::new(document.design()),
            document,
            host,
            events,
            path: None,
            export: Export::Save,
            running: None,
            next: None,
            shows_help: false,
        })
    }

    fn hear(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Files(files) => {
                let Some(file) = Source::among(files) else { return Ok(()) };
                self.leave_for(file.open()?);
            }
            Event::Destination(path) => self.write(self.export, path)?,
            Event::Progress(stage, done) => {
                if let Some(running) = &mut self.running {
                    (running.stage, running.done) = (stage, done);
                }
            }
            Event::Reply(reply) => self.finish(reply)?,
        }
        Ok(())
    }

    fn obey(&mut self, command: Command) -> Result<()> {
        match command {
            Command::New => self.leave_for(Document::empty()?),
            Command::Open => self.host.ask_for_files(),
            Command::Example(example) => self.leave_for(example.open()?),
            Command::Save => {
                let design = self.document.design();
                match self.path.clone().filter(|(_, kind)| *kind == discriminant(design)) {
                    Some((path, _)) => self.write(Export::Save, path)?,
                    None => self.obey(Command::save_as(design))?,
                }
            }
            Command::Export(export, extension) => {
                self.export = export;
                self.host.ask_for_destination(&export.file_name(&self.document, extension));
            }
            Command::Undo => self.document.undo(),
            Command::Redo => self.document.redo(),
            Command::Run(job) => self.start(job, None)?,
            Command::Help => self.shows_help = true,
        }
        Ok(())
    }

    fn leave_for(&mut self, document: Document) {
        self.cancel();
        self.next = Some(Next::Document(document.into()));
    }

    fn write(&mut self, export: Export, path: PathBuf) -> Result<()> {
        if let Some(job) = export.job(self.document.design(), &path)? {
            return self.start(job, Some(path));
        }
        self.deliver(export.parcel(self.document.design())?, &path)?;
        if export == Export::Save {
            // A file that lacks something must be heard of before its document is gone.
            if self.document.messages.iter().any(|message| message.severity != Severity::Note) {
                self.next = None;
            }
            self.document.mark_saved();
            self.path = Host::HAS_PATHS.then(|| (path, discriminant(self.document.design())));
        }
        Ok(())
    }

    fn deliver(&mut self, parcel: Parcel, path: &Path) -> Result<()> {
        self.document.messages = self.host.write(parcel, path)?;
        self.document.messages.insert(0, Message::note(format_args!("wrote {}", path.display())));
        Ok(())
    }

    fn start(&mut self, job: Job, path: Option<PathBuf>) -> Result<()> {
        self.host.start(Request::new(job.clone(), self.document.design(), self.settings)?)?;
        self.running = Some(Running { job, stage: "starting".into(), done: 0.0, path });
        Ok(())
    }

    fn cancel(&mut self) {
        self.host.cancel();
        self.running = None;
    }

    fn finish(&mut self, reply: Reply) -> Result<()> {
        let running = self.running.take();
        match (running, reply.outcome(self.document.design())?) {
            (Some(Running { path: Some(path), .. }), (outcome, notes)) => {
                self.deliver(Parcel::of_outcome(outcome, notes)?, &path)?;
            }
            (Some(Running { job, .. }), (Outcome::Design(design), notes)) => {
                if self.document.apply_job(&job, design, notes) {
                    self.viewport.show_result(&self.document);
                    self.settings.levels = Settings::new(self.document.design()).levels;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Goes on to the next document or closes, unless that would lose work without the user's leave.
    fn guard(&mut self, context: &Context) -> Result<()> {
        if context.input(|input| input.viewport().close_requested()) && !self.document.is_saved() {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.cancel();
            self.next = Some(Next::Exit);
        }
        if self.next.is_none() || self.host.is_asking() {
            return Ok(());
        }
        if !self.document.is_saved() {
            match dialogs::unsaved(context, &self.document) {
                Some(Answer::Discard) => self.document.mark_saved(),
                Some(Answer::Save) => self.obey(Command::Save)?,
                Some(Answer::Cancel) => self.next = None,
                None => return Ok(()),
            }
            context.request_repaint();
            return Ok(());
        }
        match self.next.take() {
            Some(Next::Document(document)) => {
                (self.document, self.path) = (*document, None);
                self.settings = Settings::new(self.document.design());
                self.viewport.reset(&self.document);
            }
            _ => context.send_viewport_cmd(ViewportCommand::Close),
        }
        Ok(())
    }

    /// Lays out the bars, the panel and the viewport, and returns what was asked for.
    fn lay_out(&mut self, context: &Context) -> Option<Command> {
        let Self { document, viewport, settings, .. } = self;
        let is_free = !self.host.is_asking()
            && self.running.is_none()
            && self.next.is_none()
            && !self.shows_help;
        let has_keys = is_free && !context.wants_keyboard_input();
        let key = menu::shortcut(context).filter(|_| has_keys && !viewport.is_dragging());
        let bar = TopBottomPanel::top("bar").frame(theme::bar());
        let chosen = bar.show(context, |ui| menu::bar(ui, document, settings)).inner;
        TopBottomPanel::bottom("hint")
            .frame(theme::bar())
            .show(context, |ui| viewport.hint(ui, document));

        let screen = context.content_rect();
        let fill = |ui: &mut _| panel::show(ui, document, viewport, settings);
        let pressed = match screen.width() < NARROW {
            true => TopBottomPanel::bottom("panel")
                .frame(theme::panel())
                .exact_height(0.32 * screen.height())
                .show(context, fill),
            false => SidePanel::right("panel")
                .frame(theme::panel())
                .resizable(false)
                .exact_width(272.0)
                .show(context, fill),
        };
        CentralPanel::default().frame(Frame::NONE.fill(theme::PAPER)).show(context, |ui| {
            viewport.show(ui, document, has_keys);
        });
        key.or(chosen).or(pressed.inner)
    }
}

impl eframe::App for App {
    fn update(&mut self, context: &Context, _: &mut eframe::Frame) {
        let mut results = Vec::new();
        while let Ok(event) = self.events.try_recv() {
            results.push(self.hear(event));
        }
        results.push(self.guard(context));
        if let Some(command) = self.lay_out(context) {
            results.push(self.obey(command));
            context.request_repaint();
        }
        if let Some(error) = results.into_iter().find_map(Result::err) {
            self.document.refuse(error);
            self.next = None;
            context.request_repaint();
        }
        if self.running.as_ref().is_some_and(|running| dialogs::progress(context, running)) {
            self.cancel();
            self.document.messages = vec![Message::note("cancelled; nothing has changed")];
        }
        self.shows_help = self.shows_help && !dialogs::help(context);
        if !context.input(|input| input.pointer.any_down()) {
            self.document.commit();
        }
        let (name, is_saved) = (&self.document.name, self.document.is_saved());
        self.host.update(
            context,
            format!("{}{name} - mwr-edit", if is_saved { "" } else { "*" }),
            is_saved,
        );
    }
}
