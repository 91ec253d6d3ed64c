//! A design with its history, selection and preview.

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::{Result, ensure};
use mwr::weight::Control;

use crate::history::History;
use crate::{Design, Detail, Handle, Job, Message, Net, Preview, Severity, Splines};

/// A shape that strays this many times its size, with a weight that is not positive definite, is so
/// near a pole that it cannot be shown. The library refuses only the poles themselves.
const POLE: f64 = 1e3;

/// All that is known of one open file.
///
/// A change is taken only once its shape has been computed. One that fails leaves a message, and
/// the document as it was.
#[derive(Debug)]
pub struct Document {
    /// The name of its file, without the extension.
    pub name: String,
    /// Whether `z` is up, and not `y`.
    pub is_z_up: bool,
    /// What the user has yet to dismiss.
    pub messages: Vec<Message>,
    history: History<Version>,
    selection: BTreeSet<usize>,
    handles: Vec<Handle>,
    net: Net,
    detail: Detail,
    preview: Preview,
    comparison: Preview,
}

#[derive(Clone, Debug)]
struct Version {
    design: Arc<Design>,
    /// What a job made it from.
    before: Option<Arc<Design>>,
}

impl Document {
    /// A document with no history.
    pub fn new(name: &str, design: Design, messages: Vec<Message>) -> Result<Self> {
        let mut document = Self {
            name: name.into(),
            is_z_up: false,
            messages,
            history: History::new(Version { design: design.into(), before: None }),
            selection: BTreeSet::new(),
            handles: Vec::new(),
            net: Net::default(),
            detail: Detail::default(),
            preview: Preview::default(),
            comparison: Preview::default(),
        };
        document.show(&document.history.present().clone(), false)?;
        Ok(document)
    }

    /// A document to draw plane curves in.
    pub fn empty() -> Result<Self> {
        Self::new("curve", Design::Splines(Splines::default()), Vec::new())
    }

    /// The present design.
    pub fn design(&self) -> &Design {
        &self.history.present().design
    }

    /// A handle for each of its controls.
    pub fn handles(&self) -> &[Handle] {
        &self.handles
    }

    /// The first control whose weight is not positive definite. With none, no blend is singular.
    pub fn indefinite_control(&self) -> Option<usize> {
        indefinite(&self.handles)
    }

    /// How they are joined.
    pub fn net(&self) -> &Net {
        &self.net
    }

    /// Its shape.
    pub fn preview(&self) -> &Preview {
        &self.preview
    }

    /// What it is compared with, if the [`Detail`] asks: see [`has_before`](Self::has_before).
    pub fn comparison(&self) -> &Preview {
        &self.comparison
    }

    /// Whether a job has just made the design. It is then compared with the job's input, and
    /// otherwise with the classical shape of its controls.
    pub fn has_before(&self) -> bool {
        self.history.present().before.is_some()
    }

    /// Chooses what the previews hold, and returns whether they can.
    pub fn set_detail(&mut self, detail: Detail) -> bool {
        let old = std::mem::replace(&mut self.detail, detail);
        let can = old == detail || self.refresh();
        if !can {
            self.detail = old;
        }
        can
    }

    /// The indices of the selected controls.
    pub fn selection(&self) -> &BTreeSet<usize> {
        &self.selection
    }

    /// Selects these controls and no others.
    pub fn select(&mut self, controls: impl IntoIterator<Item = usize>) {
        self.selection = controls.into_iter().filter(|&k| k < self.handles.len()).collect();
    }

    /// Adds controls to the selection, or takes them out if all of them are in it.
    pub fn toggle(&mut self, controls: &[usize]) {
        let controls = BTreeSet::from_iter(controls.iter().copied());
        let old = &self.selection;
        self.select(if controls.is_subset(old) { old - &controls } else { old | &controls });
    }

    /// Changes each selected control, given its index and handle. See [`apply`](Self::apply).
    pub fn edit(
        &mut self,
        label: &'static str,
        change: impl Fn(usize, &Handle) -> Result<Control<3>>,
    ) {
        let changes = self.selection.iter().map(|&k| Ok((k, change(k, &self.handles[k])?)));
        let changes: Result<Vec<_>> = changes.collect();
        self.apply(label, changes.and_then(|changes| self.design().with_controls(&changes)));
    }

    /// Removes the selected controls of curves. A cage's cannot be removed.
    pub fn remove_selection(&mut self) {
        if let Design::Splines(splines) = self.design()
            && !self.selection.is_empty()
        {
            self.apply("remove", splines.without(&self.selection).map(Design::Splines));
        }
    }

    /// Goes on to another design. Changes with one label are one step to undo until they are
    /// [committed](Self::commit), and are previewed in haste.
    pub fn apply(&mut self, label: &'static str, design: Result<Design>) {
        self.advance(label, design, None);
    }

    /// Goes on to what a job has made of the design, and returns whether it could be shown.
    pub fn apply_job(&mut self, job: &Job, design: Design, notes: Vec<Message>) -> bool {
        self.commit();
        // A new cage shows its input already, as its net.
        let before = (*job != Job::Cage).then(|| self.history.present().design.clone());
        let is_taken = self.advance(job.label(), Ok(design), before);
        if is_taken {
            self.messages = notes;
        }
        self.commit();
        is_taken
    }

    /// Ends a gesture.
    pub fn commit(&mut self) {
        if self.history.close() && matches!(self.design(), Design::Splines(_)) {
            self.refresh();
        }
    }

    /// Takes back what has not been committed.
    pub fn abandon(&mut self) {
        self.travel(History::abandon);
    }

    /// Goes back one step, if there is one.
    pub fn undo(&mut self) {
        self.travel(History::undo);
    }

    /// Goes forward one step, if there is one.
    pub fn redo(&mut self) {
        self.travel(History::redo);
    }

    /// The labels of the steps that would be undone and redone.
    pub fn undo_and_redo(&self) -> [Option<&'static str>; 2] {
        self.history.labels()
    }

    /// Whether the design is the one that was opened or last saved.
    pub fn is_saved(&self) -> bool {
        self.history.is_saved()
    }

    /// Records that the design has been saved.
    pub fn mark_saved(&mut self) {
        self.history.mark_saved();
    }

    /// Shows why something failed, in place of the other messages.
    pub fn refuse(&mut self, error: impl std::fmt::Display) {
        self.messages = vec![Message::error(error)];
    }

    fn advance(
        &mut self,
        label: &'static str,
        design: Result<Design>,
        before: Option<Arc<Design>>,
    ) -> bool {
        let version = design.map(|design| Version { design: design.into(), before });
        match version.and_then(|version| self.show(&version, true).map(|()| version)) {
            Ok(version) => {
                self.history.push(label, version);
                self.messages.retain(|message| message.severity == Severity::Warning);
                true
            }
            Err(error) => {
                self.refuse(error);
                self.refresh();
                false
            }
        }
    }

    fn travel(&mut self, step: fn(&mut History<Version>)) {
        step(&mut self.history);
        self.messages.clear();
        if !self.refresh() {
            // Every version was shown once, so only an extra such as curvature can have failed.
            self.detail = Detail::default();
            self.refresh();
        }
    }

    fn refresh(&mut self) -> bool {
        self.show(&self.history.present().clone(), false)
            .map_err(|error| self.refuse(error))
            .is_ok()
    }

    fn show(&mut self, Version { design, before }: &Version, is_hasty: bool) -> Result<()> {
        let (net, handles) = design.handles()?;
        self.preview.update(design, self.detail, is_hasty)?;
        if let Some(control) = indefinite(&handles) {
            let (centre, size) = design.extent();
            ensure!(
                self.preview.points().all(|point| (point - centre).norm() < POLE * size),
                "the weights blend to a singular matrix, where the shape runs off to infinity: \
                 control {control}'s is not positive definite"
            );
        }
        match before {
            Some(before) if self.detail.comparison => {
                self.comparison.update(before, self.detail, false)?
            }
            None if self.detail.comparison && !handles.is_empty() => {
                self.comparison.update(&design.classical(&handles)?, self.detail, is_hasty)?;
            }
            _ => self.comparison = Preview::default(),
        }
        if handles.len() != self.handles.len() {
            self.selection.clear();
        }
        (self.net, self.handles) = (net, handles);
        Ok(())
    }
}

fn indefinite(handles: &[Handle]) -> Option<usize> {
    handles.iter().position(|handle| !handle.weight.is_positive_definite())
}
