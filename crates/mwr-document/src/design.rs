//! What is being edited.

mod cage;
mod meshes;
mod splines;

use anyhow::Result;
use mwr::nalgebra::Point3;
use mwr::weight::{Control, Weight};

pub use self::cage::Cage;
pub use self::meshes::Meshes;
pub use self::splines::{Spline, Splines};
use crate::{Handle, Net};

/// One state of a document. It never changes: an edit makes another.
#[derive(Clone, Debug)]
pub enum Design {
    /// Curves, patches and triangles.
    Splines(Splines),
    /// A cage with weights, which stands for its subdivision surface.
    Cage(Cage),
    /// Meshes or points that stand for themselves, and have no controls.
    Meshes(Meshes),
}

impl Design {
    /// The net, and a handle for each control.
    pub(crate) fn handles(&self) -> Result<(Net, Vec<Handle>)> {
        let (net, controls) = match self {
            Self::Splines(splines) => (Net::of_model(&splines.model)?, splines.controls()?),
            Self::Cage(cage) => (cage.net()?, cage.controls()?),
            Self::Meshes(_) => Default::default(),
        };
        let handle = |(k, control)| Handle::new(control, net.normals[k], net.is_planar[k]);
        let handles = controls.iter().enumerate().map(handle).collect();
        Ok((net, handles))
    }

    /// The design with some controls replaced. They come in the order of their indices.
    pub(crate) fn with_controls(&self, changes: &[(usize, Control<3>)]) -> Result<Self> {
        Ok(match self {
            Self::Splines(splines) => Self::Splines(splines.with_controls(changes)?),
            Self::Cage(cage) => Self::Cage(cage.with_controls(changes)),
            Self::Meshes(_) => self.clone(),
        })
    }

    /// The ordinary NURBS or the classical subdivision surface of the same points.
    pub(crate) fn classical(&self, handles: &[Handle]) -> Result<Self> {
        let plain = |(index, handle): (usize, &Handle)| {
            // A circle needs its ω, but classical subdivision has none.
            let omega = if matches!(self, Self::Cage(_)) { 1.0 } else { handle.pull.omega };
            Ok((index, handle.weighted(Weight::scalar(omega)?)?))
        };
        self.with_controls(&handles.iter().enumerate().map(plain).collect::<Result<Vec<_>>>()?)
    }

    /// The centre and the diagonal of the box around the controls or vertices. The diagonal is
    /// positive even for one point, or none.
    pub fn extent(&self) -> (Point3<f64>, f64) {
        let bounds = match self {
            Self::Splines(splines) => splines.model.bounds(),
            Self::Cage(cage) => cage.bounds(),
            Self::Meshes(meshes) => meshes.flat.mesh.bounds(),
        };
        let [low, high] = bounds.unwrap_or_default();
        let size = (high - low).iter().fold(0.0, |size: f64, &side| size.hypot(side));
        (low + (high - low) / 2.0, if size > 0.0 { size } else { 1.0 })
    }

    /// Whether it has only plane curves, so that there is no other side to see it from.
    pub fn is_planar(&self) -> bool {
        matches!(self, Self::Splines(splines) if splines.is_planar())
    }

    /// A few words on what it is.
    pub fn summary(&self) -> String {
        let counts = match self {
            Self::Splines(splines) => {
                let shapes = || splines.model.shapes.iter().map(|entry| &entry.shape);
                let of = |kind| shapes().filter(|shape| shape.kind() == kind).count();
                let controls = shapes().flat_map(|shape| shape.control_points()).count();
                let kinds = ["curve", "surface", "triangle"].map(|kind| (of(kind), kind));
                [&kinds[..], &[(controls, "control")]].concat()
            }
            Self::Cage(cage) => vec![(cage.face_count(), "face"), (cage.points.len(), "control")],
            Self::Meshes(meshes) => match meshes.face_count() {
                0 => vec![(meshes.flat.mesh.points().len(), "point")],
                faces => vec![(faces, "face")],
            },
        };
        let counts = counts.into_iter().filter(|&(number, _)| number > 0);
        let counts = Vec::from_iter(counts.map(|(number, noun)| count(number, noun))).join(", ");
        match self {
            Self::Cage(cage) => format!("{} cage: {counts}", cage.frame.scheme()),
            Self::Meshes(meshes) if meshes.face_count() > 0 => format!("Mesh: {counts}"),
            _ if counts.is_empty() => "Nothing yet".into(),
            _ => counts,
        }
    }
}

/// A number with a noun whose plural is regular.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
