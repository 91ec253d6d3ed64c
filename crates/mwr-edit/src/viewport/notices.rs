//! Words over the viewport: messages, captions and the legend.

use eframe::egui::{
    Align2, Area, Color32, FontId, Label, Mesh, Painter, Pos2, Rect, RichText, Ui, vec2,
};
use mwr_document::{Measure, Message, Severity};

use crate::panel::short;
use crate::theme;

/// A card in the corner, with the gravest message first, until it is dismissed.
pub(super) fn messages(ui: &Ui, viewport: Rect, messages: &mut Vec<Message>) {
    if messages.is_empty() {
        return;
    }
    messages.sort_by_key(|message| message.severity);
    let corner = viewport.left_bottom() + vec2(10.0, -10.0);
    let area =
        Area::new("messages".into()).pivot(Align2::LEFT_BOTTOM).fixed_pos(corner).fade_in(false);
    let fill = |ui: &mut Ui| {
        ui.set_max_width((viewport.width() - 76.0).clamp(100.0, 620.0));
        theme::scrolled(0.3 * viewport.height()).show(ui, |ui| {
            ui.vertical(|ui| {
                messages.iter().for_each(|message| drop(ui.add(Label::new(worded(message)).wrap())))
            });
        });
        if ui.small_button("×").on_hover_text("Dismiss").clicked() {
            messages.clear();
        }
    };
    area.show(ui.ctx(), |ui| theme::card().show(ui, |ui| ui.horizontal_top(fill)));
}

fn worded(Message { severity, text }: &Message) -> RichText {
    match severity {
        Severity::Error => RichText::new(format!("Error: {text}")).color(theme::ERROR),
        Severity::Warning => RichText::new(format!("Warning: {text}")).color(theme::WARNING),
        Severity::Note => {
            let (first, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
            RichText::new(first.to_uppercase() + rest)
        }
    }
}

/// A name at the top of each of two panes, and a line between them.
pub(super) fn captions(ui: &Ui, panes: [Rect; 2], names: [&str; 2]) {
    let between = panes[0].intersect(panes[1]);
    ui.painter().line_segment([between.min, between.max], (1.0, Color32::from_gray(215)));
    for (pane, name) in panes.into_iter().zip(names) {
        ui.painter().text(
            pane.left_top() + vec2(14.0, 8.0),
            Align2::LEFT_TOP,
            name,
            FontId::proportional(16.0),
            theme::INK,
        );
    }
}

/// The scale of curvature, upright at the right edge.
pub(super) fn legend(ui: &Ui, viewport: Rect, measure: Measure, [low, high]: [f64; 2]) {
    let height = (0.4 * viewport.height()).min(180.0);
    let bar = Rect::from_min_size(viewport.right_top() + vec2(-24.0, 56.0), vec2(12.0, height));
    let card = Rect::from_min_max(bar.min - vec2(52.0, 30.0), bar.max + vec2(6.0, 12.0));
    ui.painter().rect_filled(card, 5, theme::PAPER.gamma_multiply(0.85));
    let (mut mesh, steps) = (Mesh::default(), theme::RAMP.len() as u32 - 1);
    let write = |at: Pos2, text: &str| {
        ui.painter().text(at, Align2::RIGHT_CENTER, text, FontId::proportional(12.5), theme::INK)
    };
    for (k, color) in (0..).zip(theme::RAMP) {
        let part = k as f32 / steps as f32;
        let [left, right] = [0.0, 1.0].map(|x| bar.lerp_inside(vec2(x, 1.0 - part)));
        mesh.colored_vertex(left, color);
        mesh.colored_vertex(right, color);
        write(left - vec2(5.0, 0.0), &short(low + (high - low) * f64::from(part)));
    }
    (0..2 * steps).for_each(|k| mesh.add_triangle(k, k + 1, k + 2));
    ui.painter().add(mesh);
    write(
        bar.right_top() - vec2(0.0, 18.0),
        if measure == Measure::Mean { "Mean" } else { "Gaussian" },
    );
}

/// A few words beside a place, kept within the painter's bounds.
pub(super) fn tag(painter: &Painter, place: Pos2, text: &str) {
    let galley = painter.layout_no_wrap(text.into(), FontId::proportional(14.0), Color32::WHITE);
    let (padding, bounds) = (vec2(8.0, 5.0), painter.clip_rect().shrink(4.0));
    let size = galley.size() + 2.0 * padding;
    let corner = (place + vec2(14.0, -8.0 - size.y)).min(bounds.max - size).max(bounds.min);
    painter.rect_filled(Rect::from_min_size(corner, size), 5, theme::INK.gamma_multiply(0.9));
    painter.galley(corner + padding, galley, Color32::WHITE);
}
