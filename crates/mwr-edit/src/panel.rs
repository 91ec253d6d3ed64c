//! The panel beside the viewport: the selection's numbers, and what can be made of the design.

mod controls;
mod jobs;
mod structure;

use eframe::egui::{DragValue, Key, RichText, ScrollArea, Ui};
use mwr_document::{Design, Document, Settings};

use crate::app::Command;
use crate::theme;
use crate::viewport::Viewport;

pub fn show(
    ui: &mut Ui,
    document: &mut Document,
    viewport: &mut Viewport,
    settings: &mut Settings,
) -> Option<Command> {
    let fill = |ui: &mut Ui| {
        ui.heading(format!("{}{}", document.name, if document.is_saved() { "" } else { " •" }));
        ui.weak(document.design().summary());
        if let Some(control) = document.indefinite_control() {
            let doubt = format!(
                "The weight of control {control} is not positive definite, so the shape may have poles."
            );
            ui.colored_label(theme::WARNING, doubt);
        }
        if !document.handles().is_empty() {
            controls::show(ui, document);
        }
        match document.design() {
            Design::Cage(_) => structure::creases(ui, document),
            Design::Splines(_) => structure::curves(ui, document, &mut viewport.pen),
            Design::Meshes(_) => {}
        }
        jobs::show(ui, document, settings)
    };
    ScrollArea::vertical().auto_shrink(false).show(ui, fill).inner
}

fn section(ui: &mut Ui, title: &str) {
    ui.separator();
    ui.label(RichText::new(title).color(theme::ACCENT));
}

fn remark(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().weak());
}

/// A number to type or drag, at `speed` for each pixel. Returns it if it has changed.
fn number(ui: &mut Ui, value: f64, speed: f64) -> Option<f64> {
    // What is far less than a pixel's worth is the noise of rounding.
    let show = |x: f64| short(if x.abs() < 1e-4 * speed { 0.0 } else { x });
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
    // Passing through a field must not round its number.
    let parse = |text: &str| match !is_entered && text == show(value) {
        true => Some(value),
        false => text
            .trim()
            .replace(',', ".")
            .replace('−', "-")
            .parse()
            .ok()
            .filter(|x: &f64| x.is_finite()),
    };
    let mut edited = value;
    let field = DragValue::new(&mut edited).speed(speed).update_while_editing(false);
    ui.add_sized([60.0, 22.0], field.custom_formatter(|x, _| show(x)).custom_parser(parse));
    (edited != value).then_some(edited)
}

/// A number in four digits or so.
pub fn short(x: f64) -> String {
    match x.abs() {
        0.0 => "0".into(),
        size @ 1e-3..1e6 => {
            let decimals = (3.0 - size.log10().floor()).clamp(1.0, 4.0) as usize;
            format!("{x:.decimals$}").trim_end_matches('0').trim_end_matches('.').into()
        }
        _ => format!("{x:.1e}"),
    }
}
