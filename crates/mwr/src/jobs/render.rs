//! `mwr render`.

mod inspect;
mod materials;
mod scene;

use std::fmt;

use mwr_io::Content;
use mwr_render::{Coloring, Image, Options};
use mwr_subdiv::Scheme;

pub use self::inspect::Inspection;
use super::note::count;
use super::{CageOptions, Error, Monitor, Note};

/// The options of [`render`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The size and the camera. Without a number of columns, up to three subjects make a row, and
    /// more a square.
    pub picture: Options,
    /// Draw as SVG, which holds only curves and points.
    pub svg: bool,
    /// How to colour surfaces.
    pub coloring: Coloring,
    /// What to show of a mesh, in place of `coloring`.
    pub inspection: Option<Inspection>,
    /// Show the controls and their normals. A mesh is then a cage, drawn over its surface.
    pub controls: bool,
    /// Show the curvature comb of curves, which `controls` does too in SVG.
    pub comb: bool,
    /// Shade each face of a mesh flat, and draw its edges.
    pub edges: bool,
    /// What shapes a cage's surface.
    pub cage: CageOptions,
    /// Hears of progress, and can cancel.
    pub monitor: Monitor,
}

impl RenderOptions {
    setters! {
        picture: Options,
        svg: bool,
        coloring: Coloring,
        inspection: impl Into<Option<Inspection>>,
        controls: bool,
        comb: bool,
        edges: bool,
        cage: CageOptions,
        monitor: Monitor,
    }
}

/// The result of [`render`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// The picture.
    pub picture: Picture,
    /// What each subject was drawn as.
    pub subjects: Vec<Subject>,
    /// What was mended, and which options had no effect.
    pub notes: Vec<Note>,
}

/// A finished picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Picture {
    /// Pixels.
    Image(Image),
    /// The text of an SVG file.
    Svg(String),
}

/// What a file's contents were drawn as. It displays as a few words.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Subject {
    /// A mesh of this many faces.
    Mesh(usize),
    /// A cage of this many faces, over its surface by this scheme.
    Cage(usize, Scheme),
    /// A model of this many shapes.
    Model(usize),
    /// This many points.
    Points(usize),
}

/// Draws subjects side by side at one scale, each with its caption, which may be empty.
///
/// No file is opened, so [embed](mwr_io::mesh::Asset::embed_materials) a mesh's materials first.
pub fn render(
    subjects: Vec<(String, Content)>,
    options: &RenderOptions,
) -> Result<Rendered, Error> {
    let total = subjects.len();
    let (mut scenes, mut drawn, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (caption, content)) in subjects.into_iter().enumerate() {
        options.monitor.tell("preparing", 0.4 * index as f64 / total as f64)?;
        let (scene, subject) = scene::of(content, index, options, &mut notes)
            .map_err(|cause| Error::Subject { index, cause: cause.into() })?;
        let coloring = match options.inspection {
            Some(Inspection::Distance(_)) => Coloring::Distance,
            Some(_) => Coloring::Shaded,
            None => options.coloring,
        };
        scenes.push(scene.coloring(coloring).caption(caption));
        drawn.push(subject);
    }

    options.monitor.tell("drawing", 0.4)?;
    let columns = if total > 3 { (total - 1).isqrt() + 1 } else { total.max(1) };
    let layout = options.picture.clone().columns(options.picture.columns.unwrap_or(columns));
    let picture = if options.svg {
        Picture::Svg(mwr_render::svg(&scenes, &layout)?)
    } else {
        let image = mwr_render::render(&scenes, &layout)?;
        if image.pixels().iter().all(|&pixel| pixel == [255; 3]) {
            notes.push(RenderNote::Blank.into());
        }
        Picture::Image(image)
    };
    Ok(Rendered { picture, subjects: drawn, notes })
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match *self {
            Self::Mesh(faces) => count(faces, "face", "faces"),
            Self::Cage(faces, scheme) => {
                format!("a cage of {} over its {scheme} surface", count(faces, "face", "faces"))
            }
            Self::Model(shapes) => count(shapes, "shape", "shapes"),
            Self::Points(points) => count(points, "point", "points"),
        })
    }
}

/// Why a subject cannot be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Undrawable {
    /// It has no vertices or shapes.
    #[error("it holds nothing to draw")]
    Empty,
    /// No face has any area, and edges were not asked for.
    #[error("no face has any area")]
    NoArea,
    /// All of a model's controls are at one point.
    #[error("all the controls are at one point")]
    OnePoint,
    /// An [`Inspection`] was asked for, and it is not a mesh.
    #[error("features, folds and distances are shown on a mesh with faces")]
    NoMesh,
    /// It has a surface, and the picture is SVG.
    #[error("it holds a surface, and SVG only curves and points")]
    SurfaceInSvg,
}

/// What a picture shows, or may lack.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum RenderNote {
    /// An option has nothing to work on in a subject.
    #[non_exhaustive]
    Idle {
        /// Which subject.
        index: usize,
        /// The field of [`RenderOptions`].
        option: &'static str,
        /// What the subject would have to have.
        needs: &'static str,
    },
    /// A texture could not be decoded, for this reason, and is left out.
    Texture(String),
    /// A mesh has this many folded edges.
    Folds(usize),
    /// Nothing shows.
    Blank,
}

impl RenderNote {
    pub(super) fn is_warning(&self) -> bool {
        !matches!(self, Self::Folds(_))
    }
}

impl fmt::Display for RenderNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Idle { index, option, needs } => {
                write!(f, "`{option}` has no effect: subject {index} has no {needs}")
            }
            Self::Texture(cause) => write!(f, "a texture is left out: {cause}"),
            Self::Folds(edges) => {
                write!(f, "found {}", count(*edges, "folded edge", "folded edges"))
            }
            Self::Blank => {
                f.write_str("the picture is blank: the surfaces have no area from this view")
            }
        }
    }
}
