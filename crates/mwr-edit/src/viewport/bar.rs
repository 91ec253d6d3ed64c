//! The choices of how to see the design.

use std::f64::consts::FRAC_PI_2;

use eframe::egui::{ComboBox, Ui};
use mwr_document::{Camera, Document, Measure};

use super::{Comparison, Look, Shading, kinds};

const SHADINGS: [(Shading, &str); 4] = [
    (Shading::Plain, "Shaded"),
    (Shading::Zebra, "Zebra stripes"),
    (Shading::Curvature(Measure::Mean), "Mean curvature"),
    (Shading::Curvature(Measure::Gaussian), "Gaussian curvature"),
];

const SIDES: [([f64; 2], &str); 4] = [
    (Camera::CORNER, "Corner"),
    ([0.0; 2], "Front"),
    ([FRAC_PI_2, 0.0], "Right"),
    ([0.0, FRAC_PI_2], "Top"),
];

pub(super) fn show(ui: &mut Ui, look: &mut Look, camera: &mut Camera, document: &Document) {
    let ([has_curves, has_surfaces], has_controls) =
        (kinds(document.design()), !document.handles().is_empty());
    ui.horizontal_wrapped(|ui| {
        if ui.button("Fit").on_hover_text("Show the whole shape (F)").clicked() {
            camera.frame(document);
        }
        if !document.design().is_planar() {
            ui.menu_button("View", |ui| sides(ui, camera, document));
        }
        if has_surfaces {
            let name =
                SHADINGS.iter().find(|entry| entry.0 == look.shading).map_or("", |entry| entry.1);
            ComboBox::from_id_salt("shading").selected_text(name).show_ui(ui, |ui| {
                SHADINGS.into_iter().for_each(|(shading, name)| {
                    drop(ui.selectable_value(&mut look.shading, shading, name))
                });
            });
        }
        if has_controls || document.has_before() {
            // These four stay on one line.
            if ui.available_size_before_wrap().x < 240.0 {
                ui.end_row()
            } else {
                ui.add_space(8.0)
            }
            ui.weak(if document.has_before() { "Before:" } else { "Classical:" });
            for (way, name) in [
                (Comparison::Off, "Off"),
                (Comparison::Ghost, "Ghost"),
                (Comparison::Beside, "Beside"),
            ] {
                ui.selectable_value(&mut look.comparison, way, name);
            }
            ui.add_space(8.0);
        }
        if has_curves {
            ui.checkbox(&mut look.comb, "Comb")
                .on_hover_text("Show the curvature along each curve");
        }
        if has_controls {
            ui.checkbox(&mut look.controls, "Controls");
            ui.checkbox(&mut look.show.arrows, "Arrows")
                .on_hover_text("On every control, and not only the selected ones");
        }
        if has_controls && has_surfaces {
            ui.checkbox(&mut look.show.far_side, "Far side")
                .on_hover_text("Show and select the controls behind the shape too");
        }
    });
}

fn sides(ui: &mut Ui, camera: &mut Camera, document: &Document) {
    let old = *camera;
    for (angles, name) in SIDES {
        ui.selectable_value(&mut camera.angles, angles, name);
    }
    ui.separator();
    ui.radio_value(&mut camera.is_z_up, false, "Y is up");
    ui.radio_value(&mut camera.is_z_up, true, "Z is up");
    if *camera != old {
        camera.frame(document);
    }
}
