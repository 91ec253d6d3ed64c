//! Carrying UVs, colours, fields, labels, holes and creases from a cage to its refinement.
//!
//! A channel with seams is a mesh of its own, with the cage's faces and a border along each seam.
//! It is subdivided as one, by the same steps as the cage, so its faces come in the same order.

mod charts;

use std::borrow::Cow;

use bytemuck::{Pod, cast_slice, cast_slice_mut, cast_vec};
use mwr_mesh::{Channel, Domain, Field, FieldKind, Mesh};
use mwr_weight::Weight;
use nalgebra::Point3;

use self::charts::Charts;
use crate::finish::{Finish, Projector};
use crate::lift::{Frame, with_width};
use crate::net::Features;
use crate::plan::Plan;
use crate::scheme::Split;
use crate::value::Value;
use crate::work::zeroed;
use crate::{Boundary, Cage, Error, Options, Scheme, UvRule};

/// The columns of a field that are refined at once. Colours have as many, so one kernel serves both.
const COLUMNS: usize = 4;

/// One subdivision of a cage.
pub(crate) struct Carrier<'a> {
    pub(crate) cage: &'a Cage,
    pub(crate) weights: &'a [Weight<3>],
    pub(crate) frame: Frame,
    pub(crate) plan: &'a Plan,
    pub(crate) options: &'a Options,
}

/// Rows of numbers: one for each vertex, or an index into them at each corner.
#[derive(Clone, Copy)]
struct Table<'a> {
    values: &'a [f64],
    width: usize,
    indices: Option<&'a [u32]>,
}

/// The values and indices of a refined [`Table`].
type Rows = (Vec<f64>, Option<Vec<u32>>);

impl Carrier<'_> {
    /// Gives the refined mesh all that the cage's has. `parents` may be empty unless the cage has
    /// something that [needs them](needs_parents).
    pub(crate) fn attributes(&self, mesh: &mut Mesh, parents: &[u32]) -> Result<(), Error> {
        let old = self.cage.mesh();
        let Features { creases, corners } = self.plan.features();
        mesh.set_creases(creases)?;
        mesh.set_corners(corners)?;
        mesh.set_uvs(self.channel(old.uvs(), FieldKind::Uv)?)?;
        mesh.set_colors(self.channel(old.colors(), FieldKind::Blended)?)?;

        for field in old.fields().iter().filter(|field| field.domain() != Domain::Face) {
            let table =
                Table { values: field.values(), width: field.width(), indices: field.indices() };
            let rows = match field.kind() {
                FieldKind::Discrete => Some(self.nearest(field, mesh, parents)?),
                kind => self.refine(table, kind)?,
            };
            if let Some((values, indices)) = rows {
                mesh.add_field(field.with_rows(values, indices)?)?;
            }
        }
        if old.has_face_data() {
            mesh.inherit_from_faces(old, parents)?;
        }

        // The tags now say what was done. The holes that `Boundary::None` made are marked already.
        let mut tags = old.tags();
        let keeps_corners = self.cage.boundary() == Boundary::Corner;
        let boundary = if keeps_corners { Boundary::Corner } else { Boundary::Edge };
        tags.boundary = tags.boundary.and(Some(boundary));
        tags.uv_rule = tags.uv_rule.and(Some(self.options.uv_rule));
        mesh.set_tags(tags);
        Ok(())
    }

    fn channel<T: Pod>(
        &self,
        channel: Option<&Channel<T>>,
        kind: FieldKind,
    ) -> Result<Option<Channel<T>>, Error> {
        let Some(channel) = channel else { return Ok(None) };
        let (values, width) = (cast_slice(channel.values()), size_of::<T>() / size_of::<f64>());
        Ok(match self.refine(Table { values, width, indices: channel.indices() }, kind)? {
            Some((values, Some(indices))) => Some(Channel::per_corner(cast_vec(values), indices)?),
            Some((values, None)) => Some(Channel::per_vertex(cast_vec(values))),
            None => None,
        })
    }

    /// `None` if the table has seams and the new faces straddle them.
    fn refine(&self, table: Table<'_>, kind: FieldKind) -> Result<Option<Rows>, Error> {
        let (net, charts) = (&self.cage.net, Charts::new(self.cage.topology(), table)?);
        let is_dual = net.split() == Split::Dual;
        if is_dual && charts.has_seams() && self.options.levels > 0 {
            return Ok(None);
        }
        let (is_uv, is_offset) = (kind == FieldKind::Uv, kind == FieldKind::Displacement);
        let rule = match net.rules.boundary {
            // Butterfly's negative masks would push values out of their range.
            _ if net.rules.scheme == Scheme::Butterfly && !is_offset => Some(UvRule::Linear),
            _ if is_uv && !is_dual => Some(self.options.uv_rule),
            _ if !charts.has_seams() => None,
            Boundary::Corner => Some(UvRule::Corners),
            _ => Some(UvRule::Smooth),
        };
        let plan = match rule {
            Some(rule) => Cow::Owned(charts.plan(self.plan, rule)?),
            None => Cow::Borrowed(self.plan),
        };
        let rows = Vec::from_iter(charts.rows.iter().map(|&row| table.row(row)));
        let values = match table.width {
            width if is_offset => {
                let weights = Vec::from_iter(charts.vertices().map(|vertex| self.weights[vertex]));
                with_width!(self.frame.width, offsets(self.frame, &plan, &rows, width, &weights))?
            }
            2 => cast_vec(columns::<2>(&plan, &rows, 0)?),
            COLUMNS => cast_vec(columns::<COLUMNS>(&plan, &rows, 0)?),
            width => by_columns(&plan, width, COLUMNS, &|first| {
                Ok(cast_vec(columns::<COLUMNS>(&plan, &rows, first)?))
            })?,
        };
        let indices = charts.has_seams().then(|| plan.faces()).transpose()?;
        Ok(Some((values, indices.map(|faces| faces.into_indices()))))
    }

    /// Each new corner copies the row of the nearest corner of its parent face. In a field of
    /// vertices, a vertex takes the nearest over all its faces, and those of the cage keep theirs.
    fn nearest(&self, field: &Field, mesh: &Mesh, parents: &[u32]) -> Result<Rows, Error> {
        let old = self.cage.mesh();
        let given = field.indices().unwrap_or(old.faces().indices());
        let nearest = |parent: u32, vertex: u32| {
            let candidates = old.faces().corners(parent as usize).map(|corner| {
                let point = old.points()[old.faces().indices()[corner] as usize];
                ((point - mesh.points()[vertex as usize]).norm_squared(), given[corner])
            });
            candidates
                .fold((f64::INFINITY, 0), |best, other| if other < best { other } else { best })
        };
        let corners = mesh.faces().iter().zip(parents).flat_map(|(face, &parent)| {
            face.iter().map(move |&vertex| (vertex as usize, nearest(parent, vertex)))
        });
        if field.domain() == Domain::Corner {
            return Ok((field.values().to_vec(), Some(corners.map(|(_, (_, row))| row).collect())));
        }
        let keeps_vertices = self.cage.net.split() != Split::Dual || self.options.levels == 0;
        let kept = if keeps_vertices { old.points().len() as u32 } else { 0 };
        let mut sources = Vec::from_iter((0..kept).map(|row| (f64::NEG_INFINITY, row)));
        sources.resize(mesh.points().len(), (f64::INFINITY, 0));
        for (vertex, source) in corners {
            sources[vertex] = if source < sources[vertex] { source } else { sources[vertex] };
        }
        let mut values = zeroed(sources.len().saturating_mul(field.width()))?;
        for (row, &(_, source)) in values.chunks_exact_mut(field.width()).zip(&sources) {
            row.copy_from_slice(field.row(source as usize));
        }
        Ok((values, None))
    }
}

/// Whether [`Carrier::attributes`] needs the parent of each new face.
pub(crate) fn needs_parents(mesh: &Mesh) -> bool {
    mesh.has_face_data() || mesh.fields().iter().any(|field| field.kind() == FieldKind::Discrete)
}

impl<'a> Table<'a> {
    fn row(&self, row: u32) -> &'a [f64] {
        &self.values[row as usize * self.width..][..self.width]
    }
}

/// Refines `N` columns from the `first`. Those past the last are zero.
fn columns<const N: usize>(
    plan: &Plan,
    rows: &[&[f64]],
    first: usize,
) -> Result<Vec<Value<N>>, Error> {
    let value = |row: &&[f64]| Value(std::array::from_fn(|k| *row.get(first + k).unwrap_or(&0.0)));
    Ok(plan.finished(plan.refine(&Vec::from_iter(rows.iter().map(value)))?))
}

/// Refines offsets of the points. A point is linear in the cage's points for fixed weights, so
/// an offset is refined as a point is, about the origin zero.
fn offsets<const N: usize>(
    frame: Frame,
    plan: &Plan,
    rows: &[&[f64]],
    width: usize,
    weights: &[Weight<3>],
) -> Result<Vec<f64>, Error> {
    let frame = frame.about(Point3::origin());
    by_columns(plan, width, 3, &|first| {
        let points = Vec::from_iter(rows.iter().map(|row| Point3::from_slice(&row[first..][..3])));
        let values = plan.finished(plan.refine(&frame.lift::<N>(&points, weights)?)?);
        let mut offsets = zeroed(3 * values.len())?;
        Projector::<f64>::new(frame).finish_all(&values, cast_slice_mut(&mut offsets));
        Ok(offsets)
    })
}

/// A refined table of some width, from `refine`, which gives `count` columns from any first one.
fn by_columns(
    plan: &Plan,
    width: usize,
    count: usize,
    refine: &dyn Fn(usize) -> Result<Vec<f64>, Error>,
) -> Result<Vec<f64>, Error> {
    let mut table = zeroed(plan.vertex_count().saturating_mul(width))?;
    for first in (0..width).step_by(count) {
        for (row, part) in table.chunks_exact_mut(width).zip(refine(first)?.chunks_exact(count)) {
            row[first..].iter_mut().zip(part).for_each(|(number, &refined)| *number = refined);
        }
    }
    Ok(table)
}
