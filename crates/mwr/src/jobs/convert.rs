//! `mwr convert`.

use std::fmt;
use std::path::Path;

use mwr_convert::Patchwork;
use mwr_io::mesh::{self, Asset};
use mwr_io::points::Points;
use mwr_io::{Content, Product, cad};
use mwr_mesh::{Channel, Mesh};
use mwr_model::Model;

use super::{CageOptions, Error, Monitor, Note, SolidOptions, solid};

/// The options of [`convert`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// The tolerance and highest degree of NURBS.
    pub nurbs: cad::Options,
    /// What shapes a cage that becomes NURBS.
    pub cage: CageOptions,
    /// Hears of progress, and can cancel.
    pub monitor: Monitor,
}

impl ConvertOptions {
    setters!(nurbs: cad::Options, cage: CageOptions, monitor: Monitor);
}

/// The result of [`convert`]. A reference to it can be given to [`mwr_io::write`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// What is to be written.
    pub form: Form,
    /// How a model's shapes changed, if they were given scalar weights here. For a CAD format the
    /// writer does that, and reports it.
    pub conversion: Option<cad::Outcome>,
    /// What was mended, chosen and lost.
    pub notes: Vec<Note>,
}

/// What a [`convert`] job has made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Form {
    /// A mesh, or points as a mesh with no faces.
    Mesh(Box<Asset>),
    /// Curves and surfaces.
    Model(Model),
    /// A cage's surface.
    Patchwork(Box<Patchwork>),
}

/// Turns what one file holds into what another can hold. Only the extension of `name` is read.
///
/// | From | To a mesh format | To a CAD format | To a model file |
/// |---|---|---|---|
/// | A mesh | As it is | Its [`solid`] | The same patches |
/// | A model | As it is, for OBJ | As it is | With scalar weights |
/// | Points | A mesh with no faces | An error | An error |
pub fn convert(
    content: Content,
    name: impl AsRef<Path>,
    options: &ConvertOptions,
) -> Result<Converted, Error> {
    run(content, name.as_ref(), options)
}

fn run(content: Content, name: &Path, options: &ConvertOptions) -> Result<Converted, Error> {
    let holds_mesh = mesh::Format::from_path(name).is_some();
    let (mut notes, mut conversion) = (Vec::new(), None);
    let form = match content {
        Content::Model(model) if model.shapes.is_empty() => return Err(Error::NoShapes),
        Content::Model(model) if holds_mesh || cad::Format::from_path(name).is_some() => {
            Form::Model(model)
        }
        Content::Model(model) => {
            let converted = cad::to_scalar_weights(&model, &options.nurbs)?;
            conversion = Some(converted.outcome);
            Form::Model(converted.model)
        }
        Content::Mesh(asset) if holds_mesh => Form::Mesh(asset),
        Content::Points(points) if holds_mesh => Form::Mesh(cloud(points, &mut notes)?.into()),
        Content::Mesh(asset) if !asset.mesh.faces().is_empty() => {
            let ConvertOptions { nurbs, cage, monitor } = options.clone();
            let shaping = SolidOptions::default().cage(cage).monitor(monitor);
            let made =
                solid(*asset, &shaping.tolerance(nurbs.tolerance).max_degree(nurbs.max_degree))?;
            notes = made.notes;
            Form::Patchwork(made.patchwork.into())
        }
        Content::Mesh(_) | Content::Points(_) => return Err(Error::OnlyPoints),
    };
    Ok(Converted { form, conversion, notes })
}

fn cloud(table: Points, notes: &mut Vec<Note>) -> Result<Asset, Error> {
    notes.extend(table.tangents.map(|_| ConvertNote::LostTangents.into()));
    let mut mesh = Mesh::from_faces(table.points, [[0; 3]; 0])?;
    mesh.set_normals(table.normals.map(Channel::per_vertex))?;
    Ok(mesh.into())
}

impl<'a> From<&'a Converted> for Product<'a> {
    fn from(converted: &'a Converted) -> Self {
        match &converted.form {
            Form::Mesh(asset) => Self::Mesh(asset),
            Form::Model(model) => Self::Model(model),
            Form::Patchwork(patchwork) => Self::Patchwork(patchwork),
        }
    }
}

/// What a conversion left out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ConvertNote {
    /// Points had tangents, which a mesh cannot hold.
    LostTangents,
}

impl ConvertNote {
    pub(super) fn is_warning(&self) -> bool {
        true
    }
}

impl fmt::Display for ConvertNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LostTangents => "a mesh cannot hold tangents, so they are left out",
        })
    }
}
