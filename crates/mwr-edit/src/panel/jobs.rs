//! The buttons that run the program's jobs.

use eframe::egui::{Button, CollapsingHeader, DragValue, Slider, Ui};
use mwr_document::{Cage, Design, Job, Settings};

use super::{number, remark, section};
use crate::app::Command;
use crate::theme;

const SMOOTH: (Job, &str, &str) = (
    Job::Smooth,
    "Smooth",
    "For a faceted part: round where it was round, and sharp where it was sharp.",
);
const SUBDIVIDE: (Job, &str, &str) =
    (Job::Subdivide, "Subdivide", "For a cage: its subdivision surface, as a fine mesh.");
const RECONSTRUCT: (Job, &str, &str) =
    (Job::Reconstruct, "Reconstruct", "For a dense scan: a small cage that follows it.");
const CAGE: (Job, &str, &str) = (Job::Cage, "Edit as a cage", "Give each vertex a normal to drag.");
const FIT: (Job, &str, &str) =
    (Job::Fit, "Fit", "A curve through points in order, or a surface through a grid of heights.");

pub fn show(ui: &mut Ui, design: &Design, settings: &mut Settings) -> Option<Command> {
    let (title, jobs) = match design {
        Design::Splines(_) => return None,
        Design::Cage(_) => ("Make a mesh", vec![SUBDIVIDE, SMOOTH, RECONSTRUCT]),
        Design::Meshes(meshes) => match meshes.face_count() {
            0 if meshes.is_table() => ("Points", vec![FIT]),
            0 => return None,
            1..=Cage::MAX_FACES => ("Make it smooth", vec![SMOOTH, SUBDIVIDE, RECONSTRUCT, CAGE]),
            _ => ("Make it smooth", vec![SMOOTH, SUBDIVIDE, RECONSTRUCT]),
        },
    };
    section(ui, title);
    let (is_cage, is_fit) = (matches!(design, Design::Cage(_)), jobs == [FIT]);
    let mut chosen = None;
    let mut offer = |ui: &mut Ui| {
        for (k, (job, name, purpose)) in jobs.iter().enumerate() {
            let button = if k == 0 && !is_cage { theme::primary(name) } else { Button::new(*name) };
            // A cage's panel is full enough with its controls.
            let pressed = match is_cage {
                true => ui.add(button).on_hover_text(*purpose),
                false => ui.add_sized([ui.available_width(), 28.0], button),
            };
            if !is_cage {
                remark(ui, purpose);
            }
            if pressed.clicked() {
                chosen = Some(Command::Run(job.clone()));
            }
        }
    };
    if is_cage {
        ui.horizontal_wrapped(offer);
    } else {
        offer(ui);
    }
    settings.levels = settings.levels.min(Settings::max_levels(design));
    CollapsingHeader::new("Options").show(ui, |ui| options(ui, design, settings, is_fit));
    chosen
}

fn options(ui: &mut Ui, design: &Design, settings: &mut Settings, is_fit: bool) {
    let start = 1e-3 * design.extent().1;
    let tip = "The distance to stay within, in the file's units. Subdividing does not use it.";
    optional(ui, "Tolerance", tip, &mut settings.tolerance, start, |ui, value| {
        *value = number(ui, *value, 0.01 * *value).filter(|&typed| typed > 0.0).unwrap_or(*value);
    });
    if is_fit {
        ui.checkbox(&mut settings.is_closed, "Closed");
        return;
    }
    let tip = "Keep a mesh's edges sharp where their faces differ by more than this";
    optional(ui, "Crease angle", tip, &mut settings.crease_angle, 30.0, |ui, value| {
        ui.add(DragValue::new(value).range(0.0..=180.0).suffix("°"));
    });
    ui.add(Slider::new(&mut settings.levels, 1..=Settings::max_levels(design)).text("Levels"));
}

/// A number that is chosen for the user until they tick its box.
fn optional(
    ui: &mut Ui,
    name: &str,
    tip: &str,
    value: &mut Option<f64>,
    start: f64,
    field: impl FnOnce(&mut Ui, &mut f64),
) {
    ui.horizontal(|ui| {
        let mut is_given = value.is_some();
        ui.checkbox(&mut is_given, name).on_hover_text(tip);
        *value = is_given.then(|| value.unwrap_or(start));
        match value {
            Some(value) => field(ui, value),
            None => drop(ui.weak("automatic")),
        }
    });
}
