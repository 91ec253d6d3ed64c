//! What shapes a design besides its controls: a cage's creases, and a curve's degree.

use eframe::egui::{Button, DragValue, Grid, Slider, Ui};
use mwr::mesh::INFINITELY_SHARP;
use mwr_document::{Design, Document, Pen, Spline};

use super::{remark, section};

pub fn creases(ui: &mut Ui, document: &mut Document) {
    let (Design::Cage(cage), selection) = (document.design(), document.selection()) else { return };
    section(ui, "Creases");
    let Some(first) = selection.first() else {
        return remark(ui, "Click an edge to make it sharp. Shift adds more.");
    };
    let edge = cage.edges_within(selection).first().map(|edge| cage.creases().get(edge).copied());
    let corner = cage.corners().get(first).copied();
    let mut changed = None;
    Grid::new("creases").min_col_width(48.0).show(ui, |ui| {
        if let Some(value) = edge.and_then(|old| sharpness(ui, "Edges", old)) {
            changed = Some(("crease", cage.with_creases(selection, value)));
        }
        if let Some(value) = sharpness(ui, "Points", corner) {
            changed = Some(("make a corner", cage.with_corners(selection, value)));
        }
    });
    remark(ui, "The sharpness is how many levels it lasts. From 10 it never softens.");
    if let Some((label, cage)) = changed {
        document.apply(label, cage.map(Design::Cage));
    }
}

fn sharpness(ui: &mut Ui, name: &str, old: Option<f64>) -> Option<f64> {
    let old = old.unwrap_or(0.0);
    let (mut value, mut is_sharp) = (old, old > 0.0);
    if ui.checkbox(&mut is_sharp, name).changed() {
        value = if is_sharp { INFINITELY_SHARP } else { 0.0 };
    }
    ui.spacing_mut().slider_width = 118.0;
    let slider = Slider::new(&mut value, 0.0..=INFINITELY_SHARP).update_while_editing(false);
    ui.add(slider.clamping(eframe::egui::SliderClamping::Edits).max_decimals(2));
    ui.end_row();
    (value != old).then_some(value)
}

pub fn curves(ui: &mut Ui, document: &mut Document, pen: &mut Option<Pen>) {
    let Design::Splines(splines) = document.design() else { return };
    let (curve, fresh) = (splines.curve_of(document.selection()), Pen::new(document));
    if curve.is_some() || fresh.is_some() {
        section(ui, "Curve");
    }
    if let Some((index, old)) = curve {
        let Spline { mut degree, mut is_closed } = old;
        let is_removed = ui.horizontal(|ui| {
            ui.label("Degree");
            ui.add(
                DragValue::new(&mut degree)
                    .range(1..=mwr::curve::MAX_DEGREE)
                    .speed(0.05)
                    .update_while_editing(false),
            );
            ui.checkbox(&mut is_closed, "Closed");
            ui.button("Remove").on_hover_text("Remove the selected controls (Delete)").clicked()
        });
        remark(ui, "Each of these spaces the knots evenly.");
        if is_removed.inner {
            document.remove_selection();
        } else if old != (Spline { degree, is_closed }) {
            let splines = splines.with_spline(index, Spline { degree, is_closed });
            document.apply("rebuild the curve", splines.map(Design::Splines));
        }
    }
    match pen {
        Some(_) if ui.add(crate::theme::primary("Finish drawing")).clicked() => *pen = None,
        None if fresh.is_some() && ui.add(Button::new("Draw a curve")).clicked() => *pen = fresh,
        _ => {}
    }
}
