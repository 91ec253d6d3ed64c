//! What covers the editor until it is answered.

use eframe::egui::{Context, Grid, Label, Modal, ProgressBar, Ui};
use mwr_document::Document;

use crate::app::Running;
use crate::theme;

const HELP: [(&str, &str); 13] = [
    ("Drag a point", "Move it"),
    ("Drag an arrow sideways", "Turn the normal"),
    ("Drag it along itself", "Change μ"),
    ("Click a point or an edge", "Select it; with Shift, add it"),
    ("Shift and drag", "Select what is in a box"),
    ("Drag the background", "Orbit"),
    ("Drag with the right button", "Pan"),
    ("Scroll or pinch", "Zoom"),
    ("F", "Show the whole shape"),
    ("Ctrl+A", "Select all"),
    ("Delete", "Remove a curve's controls"),
    ("Esc", "Give up a drag, or select nothing"),
    ("Ctrl+Z, Ctrl+Y", "Undo and redo"),
];

/// What is to become of unsaved work.
#[derive(Clone, Copy)]
pub enum Answer {
    Save,
    Discard,
    Cancel,
}

pub fn unsaved(context: &Context, document: &Document) -> Option<Answer> {
    let (answer, is_dismissed) = modal(context, "Save your changes?", |ui| {
        ui.label(format!("The changes to “{}” will be lost unless you save them.", document.name));
        let buttons = |ui: &mut Ui| {
            [
                ui.add(theme::primary("Save")).clicked().then_some(Answer::Save),
                ui.button("Discard").clicked().then_some(Answer::Discard),
                ui.button("Cancel").clicked().then_some(Answer::Cancel),
            ]
        };
        ui.horizontal(buttons).inner.into_iter().flatten().next()
    });
    answer.or(is_dismissed.then_some(Answer::Cancel))
}

/// Returns whether the job is to be cancelled. A stray click beside the box does not do that.
pub fn progress(context: &Context, running: &Running) -> bool {
    let is_escaped = context.input(|input| input.key_pressed(eframe::egui::Key::Escape));
    let (is_pressed, _) = modal(context, &format!("Working: {}", running.job.label()), |ui| {
        ui.visuals_mut().extreme_bg_color = theme::CHROME;
        ui.add(ProgressBar::new(running.done as f32).show_percentage());
        ui.weak(format!("{}…", running.stage));
        ui.button("Cancel").clicked()
    });
    is_pressed || is_escaped
}

/// Returns whether the help has been closed.
pub fn help(context: &Context) -> bool {
    let (is_pressed, is_dismissed) = modal(context, "A normal is a handle", |ui| {
        theme::scrolled(context.content_rect().height() - 140.0).show(ui, |ui| {
            ui.label(
                "Each control has a point and a normal. The shape is drawn towards the plane across \
                 the normal, the more so the greater μ. With μ = 0 it is the classical shape, and ω \
                 is the ordinary weight of a NURBS.",
            );
            Grid::new("help").spacing([16.0, 2.0]).max_col_width(ui.available_width() / 2.0).show(ui, |ui| {
                for (gesture, effect) in HELP {
                    ui.add(Label::new(gesture).wrap());
                    ui.weak(effect);
                    ui.end_row();
                }
            });
            ui.label("Your files stay on this computer.");
        });
        ui.add(theme::primary("Close")).clicked()
    });
    is_pressed || is_dismissed
}

/// Returns what `fill` does, and whether the user pressed Escape or clicked elsewhere.
fn modal<T>(context: &Context, title: &str, fill: impl FnOnce(&mut Ui) -> T) -> (T, bool) {
    let modal = Modal::new(title.to_owned().into())
        .frame(theme::card().fill(theme::PAPER).inner_margin(16));
    let shown = modal.show(context, |ui| {
        ui.set_width((context.content_rect().width() - 60.0).min(420.0));
        ui.heading(title);
        fill(ui)
    });
    let is_dismissed = shown.should_close();
    (shown.inner, is_dismissed)
}
