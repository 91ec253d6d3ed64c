//! The buttons that run the program's jobs.

use eframe::egui::{Button, CollapsingHeader, DragValue, Slider, Ui};
use mwr_document::{Cage, Design, Document, Export, Job, Settings};

use super::{number, remark, section};
use crate::app::Command;
use crate::theme;

/// A job, its button, and what it is for.
type Offer = (Job, &'static str, &'static str);

const SMOOTH: Offer = (
    Job::Smooth,
    "Smooth",
    "For a faceted part: round where it was round, and sharp where it was sharp.",
);
const CAGE: Offer = (
    Job::Cage,
    "Edit as a cage",
    "Shape its subdivision surface, with a normal to drag at each vertex.",
);
const SUBDIVIDE: Offer =
    (Job::Subdivide, "Subdivide", "For a cage: its subdivision surface, as a fine mesh.");
const RECONSTRUCT: Offer =
    (Job::Reconstruct, "Reconstruct", "For a dense scan: a small cage that follows it.");
const FIT: Offer =
    (Job::Fit, "Fit", "A curve through points in order, or a surface through a grid of heights.");

pub fn show(ui: &mut Ui, document: &Document, settings: &mut Settings) -> Option<Command> {
    let design = document.design();
    let offers: &[Offer] = match design {
        Design::Splines(_) => return None,
        Design::Cage(_) => &[SUBDIVIDE, SMOOTH, RECONSTRUCT],
        Design::Meshes(meshes) => match meshes.face_count() {
            0 if meshes.is_table() => &[FIT],
            0 => return None,
            _ if meshes.resembles_a_cage() => &[CAGE, SUBDIVIDE, SMOOTH, RECONSTRUCT],
            1..=Cage::MAX_FACES => &[SMOOTH, SUBDIVIDE, RECONSTRUCT, CAGE],
            _ => &[SMOOTH, SUBDIVIDE, RECONSTRUCT],
        },
    };
    let mut chosen = None;
    if let Design::Cage(_) = design {
        // Its panel is full enough with its controls.
        section(ui, "As a mesh");
        ui.horizontal_wrapped(|ui| {
            for (job, name, purpose) in offers {
                if ui.button(*name).on_hover_text(*purpose).clicked() {
                    chosen = Some(Command::Run(job.clone()));
                }
            }
        });
    } else {
        let save = format!("Save as {}", Export::Save.extensions(design)[0].to_uppercase());
        let save = document.has_before().then_some((
            Command::save_as(design),
            &*save,
            "Export has the other formats.",
        ));
        let jobs =
            offers.iter().map(|(job, name, purpose)| (Command::Run(job.clone()), *name, *purpose));
        ui.separator();
        for (k, (command, name, purpose)) in save.into_iter().chain(jobs).enumerate() {
            let button = if k == 0 { theme::primary(name) } else { Button::new(name) };
            if ui.add_sized([ui.available_width(), 28.0], button).clicked() {
                chosen = Some(command);
            }
            remark(ui, purpose);
            ui.add_space(4.0);
        }
    }
    settings.levels = settings.levels.min(Settings::max_levels(design));
    CollapsingHeader::new("Options").show(ui, |ui| options(ui, design, settings, offers == [FIT]));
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
