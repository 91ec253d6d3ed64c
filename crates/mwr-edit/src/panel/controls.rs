//! The numbers of the selected controls.

use eframe::egui::{CollapsingHeader, Grid, Slider, SliderClamping, Ui};
use mwr::nalgebra::{Point3, Vector3};
use mwr::weight::{Form, Weight};
use mwr_document::{Document, Handle, Pull};

use super::{number, remark, section};

/// The fields show the first selected control, and change them all.
pub fn show(ui: &mut Ui, document: &mut Document) {
    let selected = Vec::from_iter(document.selection().iter().map(|&k| document.handles()[k]));
    let Some((&index, &lead)) = document.selection().first().zip(selected.first()) else {
        section(ui, "Controls");
        remark(ui, "Click a point or an arrow to type its numbers.");
        if ui.button("Select all").clicked() {
            document.select(0..document.handles().len());
        }
        return;
    };
    match selected.len() {
        1 => section(ui, &format!("Control {index}")),
        count => section(ui, &format!("{count} controls")),
    }
    Grid::new("controls").min_col_width(48.0).show(ui, |ui| {
        point(ui, document, &selected);
        pull(ui, document, &lead);
    });
    if selected.iter().any(|handle| handle.pull != lead.pull) {
        remark(ui, "Their weights differ. A number that you change is set for them all.");
    }
    if !lead.is_exact {
        remark(
            ui,
            "This weight is a general matrix. The arrow is the nearest normal, and replaces it when dragged.",
        );
    }
    ui.horizontal(|ui| {
        for (is_tangent, name, what) in
            [(false, "Normal", "plane across"), (true, "Tangent", "line along")]
        {
            let is_on = lead.is_exact && lead.pull.is_tangent == is_tangent;
            let tip = format!("Draw the shape towards the {what} the arrow");
            if ui.radio(is_on, name).on_hover_text(tip).clicked() {
                document.edit("change the weight", |_, h| {
                    h.weighted(Pull { is_tangent, ..h.pull }.weight()?)
                });
            }
        }
        let is_plain =
            selected.iter().all(|handle| matches!(handle.weight.form(), Form::Scalar { .. }));
        let clear = ui.add_enabled(!is_plain, eframe::egui::Button::new("Clear"));
        if clear.on_hover_text("Make it a classical control, with only ω").clicked() {
            document.edit("clear the weight", |_, h| h.weighted(Weight::scalar(h.pull.omega)?));
        }
    });
    CollapsingHeader::new("Weight matrix").show(ui, |ui| matrix(ui, document, &lead));
}

/// The middle of the selection, which moves as one.
fn point(ui: &mut Ui, document: &mut Document, selected: &[Handle]) {
    let points = selected.iter().map(|handle| handle.point);
    let [low, high] =
        points.fold([selected[0].point; 2], |[low, high], p| [low.inf(&p), high.sup(&p)]);
    let (middle, speed) = (low + (high - low) / 2.0, document.design().extent().1 / 500.0);
    ui.label("Point");
    if let Some((axis, value)) = vector(ui, middle.coords, &selected[0], speed) {
        document.edit("move", |_, handle| {
            let mut point: Point3<f64> = handle.point;
            point[axis] = point[axis] - middle[axis] + value;
            handle.moved(point)
        });
    }
    ui.end_row();
}

fn pull(ui: &mut Ui, document: &mut Document, lead: &Handle) {
    let Pull { mut direction, is_tangent, mu, omega } = lead.pull;
    ui.label(if is_tangent { "Tangent" } else { "Normal" });
    if let Some((axis, value)) = vector(ui, direction, lead, 0.01 * direction.amax()) {
        direction[axis] = value;
        document.edit("turn", |_, handle| handle.pulled(Pull { direction, ..handle.pull }));
    }
    ui.end_row();

    ui.label("μ").on_hover_text("How strongly the arrow pulls: above -1, and 0 for not at all");
    let from_length = |length| lead.pull.with_length(length).mu;
    if let Some(mu) = scalar(ui, mu, lead.pull.length(), [0.5, 4.5], from_length) {
        document.edit("change μ", |_, handle| handle.pulled(Pull { mu, ..handle.pull }));
    }
    ui.end_row();

    ui.label("ω").on_hover_text("How strongly the point pulls, as in an ordinary NURBS: above 0");
    if let Some(omega) = scalar(ui, omega, omega.log10(), [-2.0, 2.0], |x| 10f64.powf(x)) {
        document.edit("change ω", |_, handle| handle.pulled(Pull { omega, ..handle.pull }));
    }
    ui.end_row();
}

fn matrix(ui: &mut Ui, document: &mut Document, lead: &Handle) {
    let mut matrix = lead.weight.matrix();
    for row in 0..if lead.is_planar { 2 } else { 3 } {
        if let Some((column, value)) =
            vector(ui, matrix.row(row).transpose(), lead, 0.01 * matrix.amax())
        {
            matrix[(row, column)] = value;
            document
                .edit("change the matrix", |_, handle| handle.weighted(Weight::general(matrix)?));
        }
    }
}

/// A field for each coordinate that a handle has. Returns the one that has changed.
fn vector(ui: &mut Ui, value: Vector3<f64>, handle: &Handle, speed: f64) -> Option<(usize, f64)> {
    let axes = 0..if handle.is_planar { 2 } else { 3 };
    let fields = |ui: &mut Ui| {
        axes.fold(None, |changed, k| number(ui, value[k], speed).map(|x| (k, x)).or(changed))
    };
    ui.horizontal(fields).inner
}

/// A field, and a slider that stands at `place` on a scale of its own.
fn scalar(
    ui: &mut Ui,
    value: f64,
    mut place: f64,
    [low, high]: [f64; 2],
    at: impl Fn(f64) -> f64,
) -> Option<f64> {
    let fill = |ui: &mut Ui| {
        let typed = number(ui, value, 0.01 * value.abs().max(0.5));
        ui.spacing_mut().slider_width = 126.0;
        let slider =
            Slider::new(&mut place, low..=high).show_value(false).clamping(SliderClamping::Edits);
        typed.or(ui.add(slider.smart_aim(false).step_by(0.02)).changed().then(|| at(place)))
    };
    ui.horizontal(fill).inner
}
