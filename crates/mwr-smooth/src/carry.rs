//! Makes a mesh of a refinement: its normals, and all that the input carried.

use mwr_mesh::{
    Channel, Crease, Domain, Face, Field, FieldKind, Halfedge, INFINITELY_SHARP, Mesh, Polygons,
};
use nalgebra::{Matrix3, Point2, Vector4};

use crate::Error;
use crate::coarse::{Point, Vector, area_vector, face, unit};
use crate::infer::{Shape, Surface, TANGENT};
use crate::refine::Refinement;

const UNUSED: u32 = u32::MAX;

pub(crate) fn assemble(shape: &Shape, mut refinement: Refinement) -> Result<Mesh, Error> {
    let coarse = &shape.coarse.mesh;
    let (mut slots, mut parents) = (Vec::new(), Vec::new());
    refinement.for_each_triangle(|parent, triangle| {
        slots.extend(triangle);
        parents.push(parent.index() as u32);
    });
    let vertex_of =
        refinement.has_round_sheet().then(|| number_used_points(shape, &refinement, &slots));
    let carrier = Carrier { shape, refinement: &refinement, slots: &slots, vertex_of };
    let normals = carrier.normals(&parents)?;
    let uvs =
        coarse.uvs().map(|uvs| carrier.channel(uvs, |uv| uv.coords.as_slice(), Point2::from_slice));
    let colors =
        coarse.colors().map(|c| carrier.channel(c, Vector4::as_slice, Vector4::from_row_slice));
    let fields = coarse.fields().iter().filter(|field| field.domain() != Domain::Face);
    let fields = fields.map(|field| carrier.field(field)).collect::<Result<_, _>>()?;
    let creases = carrier.creases();

    let indices = slots.iter().map(|&slot| carrier.vertex(slot)).collect();
    let vertex_of = carrier.vertex_of;
    let points = used_rows(std::mem::take(&mut refinement.points), 1, vertex_of.as_deref());
    let faces = Polygons::uniform(points.len(), indices, 3)?;
    let mut mesh = Mesh::new(points, faces)?;
    mesh.set_normals(Some(normals))?;
    mesh.set_uvs(uvs.transpose()?)?;
    mesh.set_colors(colors.transpose()?)?;
    mesh.set_fields(fields)?;
    mesh.set_creases(creases)?;
    mesh.set_corners(coarse.corners().to_vec())?;
    mesh.inherit_from_faces(coarse, &parents)?;
    Ok(mesh)
}

/// The vertex of each point, or [`UNUSED`]. The input's vertices all stay.
fn number_used_points(shape: &Shape, refinement: &Refinement, slots: &[u32]) -> Vec<u32> {
    let mut numbers = vec![UNUSED; refinement.points.len()];
    numbers[..shape.coarse.mesh.points().len()].fill(0);
    slots.iter().for_each(|&slot| numbers[refinement.point_of[slot as usize] as usize] = 0);
    numbers.iter_mut().filter(|number| **number == 0).zip(0..).for_each(|(number, k)| *number = k);
    numbers
}

/// A table with a row for each point, cut down to those that are vertices.
fn used_rows<T>(mut values: Vec<T>, width: usize, vertex_of: Option<&[u32]>) -> Vec<T> {
    if let Some(vertex_of) = vertex_of {
        let mut is_used = (0..values.len()).map(|k| vertex_of[k / width] != UNUSED);
        values.retain(|_| is_used.next() == Some(true));
    }
    values
}

struct Carrier<'a> {
    shape: &'a Shape<'a>,
    refinement: &'a Refinement<'a>,
    /// The slot at each corner of the result.
    slots: &'a [u32],
    /// The vertex of each point, unless each is its own.
    vertex_of: Option<Vec<u32>>,
}

impl Carrier<'_> {
    fn vertex(&self, slot: u32) -> u32 {
        let point = self.refinement.point_of[slot as usize];
        self.vertex_of.as_ref().map_or(point, |vertex_of| vertex_of[point as usize])
    }

    fn at_corners(&self, rows: &[u32]) -> Vec<u32> {
        self.slots.iter().map(|&slot| rows[slot as usize]).collect()
    }

    /// Refines a table of `width` columns, with `indices` at the corners or a row for each vertex.
    fn table(
        &self,
        (given, width): (&[f64], usize),
        indices: Option<&[u32]>,
        kind: FieldKind,
    ) -> (Vec<f64>, Option<Vec<u32>>) {
        let coarse = self.shape.coarse;
        let corners = indices.unwrap_or(coarse.mesh.faces().indices());
        let mut values = given.to_vec();
        let rows = self.refinement.layout.rows(
            corners,
            (given.len() / width) as u32,
            &mut |slot, face, at| {
                let rows = corners.as_chunks::<3>().0[face.index()]
                    .map(|row| &given[row as usize * width..][..width]);
                if kind == FieldKind::Discrete {
                    return values.extend(rows[Vector::from(at).imax()]);
                }
                // Written about one corner, so that a constant stays exactly what it is.
                let [a, b, c] = rows;
                let start = values.len();
                values.extend(
                    (0..width).map(|k| a[k] + at[1] * (b[k] - a[k]) + at[2] * (c[k] - a[k])),
                );
                if kind == FieldKind::Displacement {
                    let corners = coarse.triangle(face);
                    let flat = corners[0]
                        + (corners[1] - corners[0]) * at[1]
                        + (corners[2] - corners[0]) * at[2];
                    let Some(inverse) = frame(corners).try_inverse() else { return };
                    let bulge = self.refinement.point(slot) - flat;
                    for (k, offset) in values[start..].chunks_exact_mut(3).enumerate() {
                        let moved = [0, 1, 2]
                            .map(|i| corners[i] + Vector::from_row_slice(&rows[i][3 * k..][..3]));
                        let change = frame(moved) * (inverse * bulge) - bulge;
                        offset.iter_mut().zip(&change).for_each(|(x, change)| *x += change);
                    }
                }
            },
        );
        match indices {
            Some(_) => (values, Some(self.at_corners(&rows))),
            None => (used_rows(values, width, self.vertex_of.as_deref()), None),
        }
    }

    fn channel<T>(
        &self,
        channel: &Channel<T>,
        numbers: fn(&T) -> &[f64],
        value: fn(&[f64]) -> T,
    ) -> Result<Channel<T>, Error> {
        let given: Vec<_> = channel.values().iter().flat_map(numbers).copied().collect();
        let width = size_of::<T>() / size_of::<f64>();
        let (values, indices) = self.table((&given, width), channel.indices(), FieldKind::Blended);
        let values = values.chunks_exact(width).map(value).collect();
        Ok(match indices {
            Some(indices) => Channel::per_corner(values, indices)?,
            None => Channel::per_vertex(values),
        })
    }

    fn field(&self, field: &Field) -> Result<Field, Error> {
        let (values, indices) =
            self.table((field.values(), field.width()), field.indices(), field.kind());
        Ok(field.with_rows(values, indices)?)
    }

    fn creases(&self) -> Vec<Crease> {
        let edges = self.shape.creases().map(|edge| self.shape.coarse.topology.halfedge(edge));
        let pieces = edges.flat_map(|side| self.refinement.layout.segments(side));
        let vertices = pieces.map(|piece| piece.map(|slot| self.vertex(slot)));
        vertices.map(|vertices| Crease { vertices, sharpness: INFINITELY_SHARP }).collect()
    }

    /// A true face has its exact normals, and a free-form one the mean of its triangles'.
    fn normals(&self, parents: &[u32]) -> Result<Channel<Vector>, Error> {
        let (shape, refinement) = (self.shape, self.refinement);
        let mut values = shape.sectors.normals.clone();
        // A corner has a normal of its own at an apex, and where a crease fades out.
        let corners =
            shape.coarse.topology.halfedges().zip(&shape.sectors.of).map(|(corner, &sector)| {
                let normal = shape.normal(corner);
                if (normal - values[sector as usize]).norm() <= TANGENT {
                    return sector;
                }
                values.push(normal);
                values.len() as u32 - 1
            });
        let corners: Vec<_> = corners.collect();
        let mut is_mean = vec![false; values.len()];
        let rows = refinement.layout.rows(&corners, values.len() as u32, &mut |slot, face, _| {
            is_mean.push(shape.surface[face] == Surface::Free);
            values.push(match shape.surface[face] {
                Surface::Free => Vector::zeros(),
                _ => shape.foot(face, &refinement.point(slot)).1,
            });
        });
        let indices = self.at_corners(&rows);
        let triangles = self.slots.as_chunks::<3>().0.iter().zip(indices.as_chunks::<3>().0);
        for ((slots, rows), &parent) in triangles.zip(parents) {
            if shape.surface[Face::new(parent as usize)] == Surface::Free {
                let area = area_vector(slots.map(|slot| refinement.point(slot)));
                rows.iter()
                    .filter(|&&row| is_mean[row as usize])
                    .for_each(|&row| values[row as usize] += area);
            }
        }
        values.iter_mut().for_each(|normal| *normal = unit(*normal));
        Ok(Channel::per_corner(values, indices)?)
    }
}

/// Two sides of a triangle and its normal, which is as long as they are. A triangle's bulge keeps
/// its coordinates in this frame when a morph target moves the corners.
fn frame([a, b, c]: [Point; 3]) -> Matrix3<f64> {
    let normal = (b - a).cross(&(c - a));
    Matrix3::from_columns(&[b - a, c - a, unit(normal) * normal.norm().sqrt()])
}

/// Whether two corners at one vertex, and their faces, carry the same values.
pub(crate) fn are_alike(mesh: &Mesh, corners: [Halfedge; 2]) -> bool {
    let faces = corners.map(|corner| face(corner).index());
    let rows = |indices: &[u32]| corners.map(|corner| indices[corner.index()] as usize);
    fn same<T: PartialEq>(values: &[T], [a, b]: [usize; 2]) -> bool {
        values[a] == values[b]
    }
    let same_field = |field: &Field| {
        let [a, b] =
            field.corner_indices(mesh.faces()).map_or(faces, rows).map(|row| field.row(row));
        a.iter().zip(b).all(|(a, b)| a.total_cmp(b).is_eq())
    };
    [mesh.objects(), mesh.groups(), mesh.materials()]
        .iter()
        .flatten()
        .all(|l| same(l.indices(), faces))
        && mesh.uvs().is_none_or(|c| same(c.values(), rows(c.corner_indices(mesh.faces()))))
        && mesh.colors().is_none_or(|c| same(c.values(), rows(c.corner_indices(mesh.faces()))))
        && mesh.fields().iter().all(same_field)
}
