//! The picture of the design, and what the pointer does in it.

mod bar;
mod gpu;
mod marks;
mod notices;
mod pointer;

use eframe::egui::{Id, Pos2, Rect, Sense, Ui};
use mwr::nalgebra::{Point2, Vector2};
use mwr_document::{
    Camera, Design, Detail, Document, Error, Layout, Measure, Pen, Result, Show, Target, View,
};

use self::gpu::{Gpu, Layer};
use self::pointer::Gesture;
use crate::theme;

/// With more controls than this the arrows would hide the shape, so at first only selected ones have
/// them: where every μ is 0, as in a drawing, and otherwise.
const FEW_CONTROLS: [usize; 2] = [40, 300];

pub struct Viewport {
    /// The curve that clicks are drawing, if they are.
    pub pen: Option<Pen>,
    camera: Camera,
    look: Look,
    gpu: Gpu,
    gesture: Option<Gesture>,
    hovered: Option<Target>,
    /// Whether to point a newcomer to an arrow.
    invites: bool,
}

/// How the design is shown.
#[derive(Clone, Copy, Default)]
struct Look {
    shading: Shading,
    comparison: Comparison,
    comb: bool,
    controls: bool,
    show: Show,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Shading {
    #[default]
    Plain,
    Zebra,
    Curvature(Measure),
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Comparison {
    #[default]
    Off,
    Ghost,
    Beside,
}

/// A part of the screen, and the view that fills it.
#[derive(Clone, Copy)]
struct Pane {
    rect: Rect,
    view: View,
}

impl Viewport {
    pub fn new(creation: &eframe::CreationContext, document: &Document) -> Result<Self> {
        let gl = creation.gl.as_ref().ok_or_else(|| Error::msg("there is no OpenGL"))?;
        Ok(Self {
            pen: None,
            camera: Camera::framing(document),
            look: Look::of(document),
            gpu: Gpu::new(gl).map_err(Error::msg)?,
            gesture: None,
            hovered: None,
            invites: true,
        })
    }

    /// Starts afresh on another document. An empty one is there to be drawn in.
    pub fn reset(&mut self, document: &Document) {
        self.pen = Pen::new(document).filter(|_| document.handles().is_empty());
        (self.camera, self.look) = (Camera::framing(document), Look::of(document));
        (self.gesture, self.hovered, self.invites) = (None, None, false);
    }

    /// Shows what a job has made, beside what it made that of.
    pub fn show_result(&mut self, document: &Document) {
        let comparison = if document.has_before() { Comparison::Beside } else { Comparison::Off };
        self.look = Look { shading: self.look.shading, comparison, ..Look::of(document) };
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some()
    }

    /// One line on what the pointer can do where it is.
    pub fn hint(&self, ui: &mut Ui, document: &Document) {
        let background =
            if document.design().is_planar() { "pan" } else { "orbit, right-drag to pan" };
        let text = match self.hovered {
            _ if self.pen.is_some() => {
                "Click to add a point. Click the first to close the curve, or press Enter to leave it open."
            }
            Some(Target::Point(_)) => {
                "Drag to move the point. Click to select it, and Shift-click to add it."
            }
            Some(Target::Arrow(_)) => "Drag sideways to turn the arrow, or along it to change μ.",
            Some(Target::Edge(_)) => "Click to select the edge, and Shift-click to add it.",
            None if document.handles().is_empty() => {
                &format!("Drag to {background}, scroll to zoom. Drop a file to open it.")
            }
            None => &format!(
                "Drag a point or an arrow. Elsewhere, drag to {background}, scroll to zoom, Shift-drag to select."
            ),
        };
        ui.add(eframe::egui::Label::new(eframe::egui::RichText::new(text).weak()).truncate());
    }

    pub fn show(&mut self, ui: &mut Ui, document: &mut Document, has_keys: bool) {
        theme::bar()
            .fill(theme::PAPER)
            .show(ui, |ui| bar::show(ui, &mut self.look, &mut self.camera, document));
        // A job or an undo can change what kind of design there is.
        if document.design().is_planar() {
            (self.camera.angles, self.camera.is_z_up) = ([0.0; 2], false);
        } else {
            self.pen = None;
        }
        if !document.set_detail(self.look.detail(document)) {
            self.look = Look::of(document);
        }
        let (whole, detail) = (ui.available_rect_before_wrap(), self.look.detail(document));
        let is_beside = detail.comparison && self.look.comparison == Comparison::Beside;
        let (other, own) = match is_beside {
            true if whole.aspect_ratio() < 0.9 => whole.split_top_bottom_at_fraction(0.5),
            true => whole.split_left_right_at_fraction(0.5),
            false => (whole, whole),
        };

        let response = ui.interact(whole, Id::new("viewport"), Sense::click_and_drag());
        if has_keys {
            self.take_keys(ui, document);
        }
        self.take_pointer(&response, [own, other].map(|rect| self.pane(rect)), document);
        self.invites &= document.undo_and_redo() == [None; 2];

        let [own, other] = [own, other].map(|rect| self.pane(rect));
        let (preview, second, shading) =
            (document.preview(), document.comparison(), self.look.shading);
        // One scale serves both shapes, so that their colours can be compared.
        let layer =
            |preview, color, is_ghost| Layer::new(preview, document, color, shading, is_ghost);
        let mut layers = vec![layer(preview, theme::WEIGHTED, false)];
        if is_beside {
            self.gpu.paint(ui, other, vec![layer(second, theme::CLASSICAL, false)]);
            let names = if document.has_before() {
                ["Before", "After"]
            } else {
                ["Classical", "Matrix weighted"]
            };
            notices::captions(ui, [other.rect, own.rect], names);
        } else {
            layers.push(layer(second, theme::CLASSICAL, true));
        }
        self.gpu.paint(ui, own, layers);
        marks::curves(ui, other, second, theme::CLASSICAL, preview.comb_scale);
        marks::curves(ui, own, preview, theme::ACCENT, preview.comb_scale);
        if let Some(layout) = self.layout(own, document) {
            marks::handles(ui, own, &layout, document, self.hovered);
            self.annotate(ui, own, &layout, document);
        }
        if let Some(measure) = detail.curvature {
            notices::legend(ui, whole, measure, preview.range);
        }
        notices::messages(ui, whole, &mut document.messages);
    }

    fn pane(&self, rect: Rect) -> Pane {
        Pane { rect, view: self.camera.view(Vector2::new(rect.width(), rect.height()).cast()) }
    }

    fn layout(&self, pane: Pane, document: &Document) -> Option<Layout> {
        (self.look.controls || self.pen.is_some())
            .then(|| Layout::new(document, pane.view, self.look.show))
    }
}

impl Look {
    fn of(document: &Document) -> Self {
        let handles = document.handles();
        let few = FEW_CONTROLS[usize::from(handles.iter().any(|handle| handle.pull.mu != 0.0))];
        let show = Show { arrows: handles.len() <= few, far_side: false };
        Self { controls: true, show, ..Self::default() }
    }

    /// What this needs of a document, among what that has to give.
    fn detail(self, document: &Document) -> Detail {
        let [has_curves, has_surfaces] = kinds(document.design());
        Detail {
            curvature: match self.shading {
                Shading::Curvature(measure) if has_surfaces => Some(measure),
                _ => None,
            },
            comb: self.comb && has_curves,
            comparison: self.comparison != Comparison::Off
                && (document.has_before() || !document.handles().is_empty()),
        }
    }
}

/// Whether a design has curves, and whether it has surfaces.
fn kinds(design: &Design) -> [bool; 2] {
    match design {
        Design::Splines(splines) => splines.has_curves_and_surfaces(),
        Design::Cage(_) => [false, true],
        Design::Meshes(meshes) => [false, meshes.face_count() > 0],
    }
}

impl Pane {
    /// From the view's pixels to the screen's.
    fn place(&self, pixel: Point2<f64>) -> Pos2 {
        self.rect.min + [pixel.x as f32, pixel.y as f32].into()
    }

    /// From the screen's pixels to the view's.
    fn pixel(&self, place: Pos2) -> Point2<f64> {
        Point2::new(place.x - self.rect.min.x, place.y - self.rect.min.y).cast()
    }

    fn project(&self, point: mwr::nalgebra::Point3<f64>) -> Pos2 {
        self.place(self.view.project(point).xy())
    }
}
