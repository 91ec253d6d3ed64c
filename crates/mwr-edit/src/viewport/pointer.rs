//! What the pointer and the keys do in the viewport.

use eframe::egui::{
    CursorIcon, Key, Modifiers, PointerButton, Pos2, Rect, Response, Stroke, StrokeKind, Ui, Vec2,
};
use mwr::nalgebra::Vector2;
use mwr_document::{Document, Drag, Grip, Layout, Target};

use super::{Pane, Viewport, notices};
use crate::panel::short;
use crate::theme;

/// The scrolling, in pixels, that magnifies by a factor of e.
const SCROLL: f64 = 400.0;

/// How many pixels a click may miss a drawn curve's first or last point by.
const SNAP: f32 = 10.0;

/// A drag that is under way.
pub(super) enum Gesture {
    Edit(Drag),
    /// A box, from this corner.
    Select(Pos2),
    Orbit,
    Pan,
}

impl Viewport {
    pub(super) fn take_keys(&mut self, ui: &Ui, document: &mut Document) {
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        let plain = |key| pressed(Modifiers::NONE, key);
        if plain(Key::Escape) {
            match (self.gesture.take(), self.pen.take()) {
                (None, None) => document.select([]),
                _ => document.abandon(),
            }
        }
        if self.is_dragging() {
            return;
        }
        if plain(Key::Enter) {
            self.pen = None;
        }
        if plain(Key::F) {
            self.camera.frame(document);
        }
        if pressed(Modifiers::COMMAND, Key::A) {
            document.select(0..document.handles().len());
        }
        if plain(Key::Delete) || plain(Key::Backspace) {
            document.remove_selection();
        }
    }

    /// `own` has the controls, and `other` whatever is shown beside them.
    pub(super) fn take_pointer(
        &mut self,
        response: &Response,
        [own, other]: [Pane; 2],
        document: &mut Document,
    ) {
        let Some(at) = response.interact_pointer_pos().or(response.hover_pos()) else {
            (self.gesture, self.hovered) = (None, None);
            return;
        };
        let (origin, is_adding) = response.ctx.input(|i| {
            (i.pointer.press_origin().unwrap_or(at), i.modifiers.shift || i.modifiers.command)
        });
        let layout = self.layout(own, document).filter(|_| self.pen.is_none());
        let pick =
            |place| layout.as_ref().filter(|_| own.rect.contains(place))?.pick(own.pixel(place));
        if self.gesture.is_none() {
            self.hovered = pick(origin);
        }
        if response.drag_started() {
            self.gesture = Some(match (&layout, pick(origin)) {
                _ if !response.dragged_by(PointerButton::Primary) => Gesture::Pan,
                (Some(_), _) if is_adding => Gesture::Select(origin),
                // Edges are everywhere on a cage, and would leave nowhere to orbit by.
                (Some(layout), Some(target @ (Target::Point(_) | Target::Arrow(_)))) => {
                    Gesture::Edit(Drag::begin(
                        document,
                        layout,
                        target,
                        [origin, at].map(|p| own.pixel(p)),
                    ))
                }
                _ if document.design().is_planar() => Gesture::Pan,
                _ => Gesture::Orbit,
            });
        }
        let moved = response.ctx.input(|input| input.pointer.delta());
        match (&self.gesture, &layout) {
            (Some(Gesture::Edit(drag)), _) if response.drag_started() || moved != Vec2::ZERO => {
                drag.update(document, own.pixel(at))
            }
            (Some(Gesture::Select(corner)), Some(layout)) if response.drag_stopped() => {
                let boxed = layout.within([*corner, at].map(|place| own.pixel(place)));
                document.select(document.selection().clone().into_iter().chain(boxed));
            }
            (Some(Gesture::Orbit), _) => self.camera.orbit(pixels(moved)),
            (Some(Gesture::Pan), _) => self.camera.pan(&own.view, pixels(moved)),
            _ => {}
        }
        if !response.dragged() {
            self.gesture = None;
        }
        if response.clicked() && self.pen.is_some() {
            self.draw(own, at, document);
        } else if response.clicked() {
            let picked = pick(at).map(|target| target.controls(document)).unwrap_or_default();
            if is_adding { document.toggle(&picked) } else { document.select(picked) }
        }
        self.zoom(response, if own.rect.contains(at) { own } else { other }, at);
        response.ctx.set_cursor_icon(match (&self.gesture, self.hovered) {
            _ if self.pen.is_some() => CursorIcon::Crosshair,
            (Some(Gesture::Edit(_)), _) => CursorIcon::Grabbing,
            (None, Some(Target::Edge(_))) => CursorIcon::PointingHand,
            (None, Some(_)) => CursorIcon::Grab,
            _ => CursorIcon::Default,
        });
        if response.clicked() || response.drag_stopped() {
            // The panel was laid out before this, with the old selection.
            response.ctx.request_repaint();
        }
    }

    fn zoom(&mut self, response: &Response, pane: Pane, at: Pos2) {
        let (scroll, pinch, touch) =
            response.ctx.input(|i| (i.smooth_scroll_delta.y, i.zoom_delta(), i.multi_touch()));
        if let Some(touch) = touch {
            self.gesture = None;
            self.camera.pan(&pane.view, pixels(touch.translation_delta));
        }
        // A drag has its view from the start, and would part from the pointer.
        if !matches!(self.gesture, Some(Gesture::Edit(_))) {
            let factor = (f64::from(scroll) / SCROLL).exp() * f64::from(pinch);
            self.camera.zoom(&pane.view, factor, pane.pixel(at));
        }
    }

    /// A click with the pen. On the first point it closes the curve, and on the last it ends it.
    fn draw(&mut self, pane: Pane, at: Pos2, document: &mut Document) {
        let Some(mut pen) = self.pen.take() else { return };
        let places = drawn(pane, &pen, document);
        let is_on = |place: Option<&Pos2>| place.is_some_and(|place| place.distance(at) < SNAP);
        if places.len() > 2 && is_on(places.first()) {
            pen.close(document);
        } else if !is_on(places.last()) {
            pen.add(document, pane.view.unproject(pane.pixel(at)).xy());
            self.pen = Some(pen);
        } else if places.len() == 1 {
            self.pen = Some(pen);
        }
    }

    /// Shows what the pointer is doing, or could do.
    pub(super) fn annotate(&self, ui: &Ui, pane: Pane, layout: &Layout, document: &Document) {
        let (painter, pointer) = (ui.painter_at(pane.rect), ui.ctx().pointer_latest_pos());
        match (&self.gesture, &self.pen) {
            (Some(Gesture::Edit(drag)), _) if drag.grip != Grip::Move => {
                let Some((spot, handle)) =
                    layout.spots.get(drag.lead).zip(document.handles().get(drag.lead))
                else {
                    return;
                };
                let verb = if drag.grip == Grip::Turn { "turning, " } else { "" };
                notices::tag(
                    &painter,
                    pane.place(spot.tip),
                    &format!("{verb}μ = {}", short(handle.pull.mu)),
                );
            }
            (Some(Gesture::Select(corner)), _) => {
                let (rect, edge) = (
                    Rect::from_two_pos(*corner, pointer.unwrap_or(*corner)),
                    Stroke::new(1.0, theme::ACCENT),
                );
                painter.rect(rect, 0, theme::ACCENT.gamma_multiply(0.1), edge, StrokeKind::Inside);
            }
            (_, Some(pen)) => match drawn(pane, pen, document)[..] {
                [] => notices::tag(
                    &painter,
                    pane.rect.center() - Vec2::X * 130.0,
                    "Click anywhere to place the first point",
                ),
                ref places @ [first, ..] => {
                    painter.circle(first, 6.0, theme::PAPER, Stroke::new(2.0, theme::ACCENT));
                    painter.line(
                        places.last().copied().into_iter().chain(pointer).collect(),
                        Stroke::new(1.0, theme::PALE),
                    );
                }
            },
            (None, _) if self.invites => {
                let tips = layout
                    .spots
                    .iter()
                    .filter(|spot| spot.has_arrow)
                    .map(|spot| pane.place(spot.tip));
                if let Some(tip) =
                    tips.max_by(|a, b| (0.3 * a.x - a.y).total_cmp(&(0.3 * b.x - b.y)))
                {
                    notices::tag(
                        &painter,
                        tip,
                        "Drag an arrow: sideways to\nturn it, or along it for μ",
                    );
                }
            }
            _ => {}
        }
    }
}

fn drawn(pane: Pane, pen: &mwr_document::Pen, document: &Document) -> Vec<Pos2> {
    pen.points(document).iter().map(|point| pane.project(point.coords.push(0.0).into())).collect()
}

fn pixels(by: Vec2) -> Vector2<f64> {
    Vector2::new(by.x, by.y).cast()
}
