//! From the pointer's path to edits.

use mwr::nalgebra::{Matrix3, Point2, Rotation3, Vector2, Vector3};

use crate::{Document, Handle, Layout, Pull, Target, View};

/// The cosine of 30°. A drag that sets off nearer than this to an arrow's line runs along it.
const ALONG: f64 = 0.866;

/// An arrow that shows less than this fraction of its length points at the eye, and has no line.
const FORESHORTENED: f64 = 0.25;

/// A drag of the selected controls, led by the one under the pointer.
#[derive(Debug)]
pub struct Drag {
    /// What it changes, which is settled as it sets off.
    pub grip: Grip,
    /// The control under the pointer.
    pub lead: usize,
    start: Point2<f64>,
    view: View,
    arrow: f64,
    /// All the handles as they were.
    handles: Vec<Handle>,
}

/// What a [`Drag`] changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    /// The points, across the line of sight.
    Move,
    /// The arrows' directions.
    Turn,
    /// Their lengths, and so μ.
    Stretch,
}

impl Drag {
    /// Takes hold of a target, given where the pointer was pressed and where it has got to.
    ///
    /// A target that is not yet selected becomes the selection.
    pub fn begin(
        document: &mut Document,
        layout: &Layout,
        target: Target,
        [start, now]: [Point2<f64>; 2],
    ) -> Self {
        let held = target.controls(document);
        if !held.iter().all(|control| document.selection().contains(control)) {
            document.select(held);
        }
        let (view, handles) = (layout.view, document.handles().to_vec());
        let (grip, lead) = match target {
            Target::Point(lead) | Target::Edge([lead, _]) => (Grip::Move, lead),
            Target::Arrow(lead) => {
                let (line, path) = ((view.axes * handles[lead].pull.unit()).xy(), now - start);
                let is_along = line.dot(&path).abs() > ALONG * line.norm() * path.norm();
                (
                    if is_along && line.norm() > FORESHORTENED {
                        Grip::Stretch
                    } else {
                        Grip::Turn
                    },
                    lead,
                )
            }
        };
        Self { grip, lead, start, view, arrow: layout.arrow, handles }
    }

    /// Edits the document for the pointer's present place. [Commit](Document::commit) it at the end.
    pub fn update(&self, document: &mut Document, pointer: Point2<f64>) {
        let (path, old) = (pointer - self.start, &self.handles);
        match self.grip {
            Grip::Move => {
                let offset = self.view.offset(path);
                document.edit("move", |k, _| old[k].moved(old[k].point + offset));
            }
            Grip::Stretch => {
                let line = self.line().xy();
                let gain = path.dot(&line) / line.norm_squared() / self.arrow;
                document.edit("change μ", |k, _| {
                    old[k].pulled(old[k].pull.with_length(old[k].pull.length() + gain))
                });
            }
            Grip::Turn => {
                let turn = self.turn(path);
                document.edit("turn", |k, _| {
                    let pull = old[k].pull;
                    // With no μ, turning would do nothing to the shape.
                    let mu = if pull.mu == 0.0 { 1.0 } else { pull.mu };
                    old[k].pulled(Pull { direction: turn * pull.unit(), mu, ..pull })
                });
            }
        }
    }

    /// The lead's unit direction on the screen.
    fn line(&self) -> Vector3<f64> {
        self.view.axes * self.handles[self.lead].pull.unit()
    }

    /// The rotation that keeps the lead's tip under the pointer, on the sphere that it can reach.
    /// Beyond that sphere's outline the arrow points at the pointer.
    fn turn(&self, path: Vector2<f64>) -> Matrix3<f64> {
        let (lead, line) = (&self.handles[self.lead], self.line());
        let across = line.xy() + path / (self.arrow * lead.pull.length());
        let depth = (1.0 - across.norm_squared()).max(0.0).sqrt().copysign(line.z);
        let mut to = self.view.axes.tr_mul(&across.push(depth));
        if lead.is_planar {
            to.z = 0.0;
        }
        Rotation3::rotation_between(&lead.pull.unit(), &to).map_or(-Matrix3::identity(), Into::into)
    }
}
