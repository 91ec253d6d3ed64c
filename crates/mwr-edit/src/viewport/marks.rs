//! What is drawn flat, over the surfaces: curves, combs, points and handles.

use eframe::egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Ui, Vec2};
use mwr_document::{Design, Document, Layout, Preview, Pull, Target};

use super::Pane;
use crate::theme;

/// The most loose points that are drawn. A larger cloud is thinned evenly.
const DOTS: usize = 30_000;

/// No tooth of a comb is longer than this many pixels, though curvature has no bound at a cusp.
const LONGEST_TOOTH: f32 = 400.0;

/// A preview's curves with their combs, and its loose points.
pub(super) fn curves(ui: &Ui, pane: Pane, preview: &Preview, color: Color32, comb_scale: f64) {
    let painter = ui.painter_at(pane.rect);
    for comb in preview.combs() {
        let (stroke, mut tips) = (Stroke::new(1.0, color.gamma_multiply(0.4)), Vec::new());
        for &(point, curvature) in comb {
            let root = pane.project(point);
            let tooth = pane.project(point - curvature * comb_scale) - root;
            let tip = root + tooth * (LONGEST_TOOTH / tooth.length()).min(1.0);
            painter.line_segment([root, tip], stroke);
            tips.push(tip);
        }
        polyline(&painter, tips, stroke);
    }
    for line in preview.lines() {
        polyline(
            &painter,
            line.iter().map(|&point| pane.project(point)).collect(),
            Stroke::new(2.4, color),
        );
    }
    let size = Vec2::splat(if preview.dots.len() > DOTS / 10 { 2.0 } else { 4.0 });
    for &dot in preview.dots.iter().step_by(preview.dots.len() / DOTS + 1) {
        painter.rect_filled(Rect::from_center_size(pane.project(dot), size), 0, color);
    }
}

/// The net, the creases, and each control's point and arrow.
pub(super) fn handles(
    ui: &Ui,
    pane: Pane,
    layout: &Layout,
    document: &Document,
    hovered: Option<Target>,
) {
    let (painter, spots) = (ui.painter_at(pane.rect), &layout.spots);
    let is_selected = |k: usize| document.selection().contains(&k);
    let (creases, corners) = match document.design() {
        Design::Cage(cage) => (cage.creases(), cage.corners()),
        _ => Default::default(),
    };
    // The more controls there are, the finer they are drawn.
    let boldness = (60.0 / spots.len() as f32).powf(0.25).clamp(0.4, 1.0);
    let faded = |color: Color32, is_far: bool| color.gamma_multiply(if is_far { 0.4 } else { 1.0 });
    for &[a, b] in &layout.edges {
        let (ends, is_far) =
            ([a, b].map(|k| pane.place(spots[k].at)), spots[a].is_far || spots[b].is_far);
        if is_selected(a) && is_selected(b) || hovered == Some(Target::Edge([a, b])) {
            painter.line_segment(ends, (5.0 * boldness, faded(theme::SELECTED, is_far)));
        }
        let stroke = match creases.get(&[a.min(b), a.max(b)]).filter(|&&sharpness| sharpness > 0.0)
        {
            Some(&sharpness) => (1.4 + 0.12 * sharpness as f32, faded(theme::CREASE, is_far)),
            None => (1.0, faded(theme::INK.gamma_multiply(0.55 * boldness), is_far)),
        };
        painter.line_segment(ends, stroke);
    }
    let in_sight = spots
        .iter()
        .enumerate()
        .filter(|(_, spot)| spot.is_shown && pane.rect.expand(300.0).contains(pane.place(spot.at)));
    for (k, spot) in in_sight.clone().filter(|(_, spot)| spot.has_arrow) {
        let (ends, color) = (
            [spot.at, spot.tip].map(|pixel| pane.place(pixel)),
            color(&document.handles()[k].pull),
        );
        let is_hovered = hovered == Some(Target::Arrow(k));
        let boldness = if is_hovered { 1.4 } else { boldness.max(0.7) };
        if is_hovered || is_selected(k) {
            arrow(&painter, ends, boldness, 1.5, faded(theme::SELECTED, spot.is_far));
        }
        arrow(&painter, ends, boldness, 0.0, faded(color, spot.is_far));
    }
    for (k, spot) in in_sight {
        let radius = if hovered == Some(Target::Point(k)) {
            6.5
        } else {
            4.0 * boldness.powf(1.6) + 1.5 * f32::from(is_selected(k))
        };
        let rim = if corners.get(&k).is_some_and(|&sharpness| sharpness > 0.0) {
            (2.5, theme::CREASE)
        } else {
            (1.2 * boldness * boldness, theme::INK)
        };
        // Crowded rings would blot out the shape, where plain dots do not.
        let plain = if boldness > 0.6 { Color32::WHITE } else { theme::PALE };
        let fill = if is_selected(k) { theme::SELECTED } else { plain };
        painter.circle(
            pane.place(spot.at),
            radius,
            faded(fill, spot.is_far),
            (rim.0, faded(rim.1, spot.is_far)),
        );
    }
}

fn color(pull: &Pull) -> Color32 {
    match pull.mu {
        0.0 => theme::PALE,
        _ if pull.is_tangent => theme::TANGENT,
        ..0.0 => theme::NEGATIVE,
        _ => theme::NORMAL,
    }
}

/// `halo` widens it on every side.
fn arrow(painter: &Painter, [from, to]: [Pos2; 2], boldness: f32, halo: f32, color: Color32) {
    let head = (to - from).normalized() * 6.0 * boldness;
    let (neck, wing) = (to - head, 0.8 * head.rot90());
    painter.line_segment([from, neck], (2.0 * (boldness + halo), color));
    painter.add(Shape::convex_polygon(
        vec![to + head, neck - wing, neck + wing],
        color,
        (2.0 * halo, color),
    ));
}

/// Points within a pixel of the last are left out: they would only make spikes at the joins.
fn polyline(painter: &Painter, mut places: Vec<Pos2>, stroke: Stroke) {
    let last = places.last().copied();
    places.dedup_by(|next, kept| next.distance_sq(*kept) < 1.0);
    if let (Some(last), [_, .., end]) = (last, &mut places[..]) {
        *end = last;
    }
    painter.line(places, stroke);
}
