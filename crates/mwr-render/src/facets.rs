//! A mesh made ready to draw: triangles in pixels, with a normal and a colour at each corner.

use nalgebra::{Point2, Point3, Vector3};

use crate::camera::{Camera, Spot};
use crate::material::{Coat, Patch};
use crate::shade::linear;
use crate::{Error, Material, Mesh, Style};

/// The cosine of the angle between faces above which their edge is shaded sharp.
const SHARP: f32 = 0.819;
/// The cosine of half that angle. Where all faces are this close to their mean, none is sharp.
const NEARLY_SHARP: f32 = 0.954;
/// A sharp vertex of more faces than this is shaded flat, which keeps the time linear.
const CROWDED: usize = 64;

pub(crate) struct Facets<'a> {
    spots: Vec<Spot>,
    /// The corners of each triangle, which index `vertices`, `normals` and the colours' indices.
    /// A mesh of triangles needs none.
    triangles: Option<Vec<[u32; 3]>>,
    pub(crate) has_own_colors: bool,
    vertices: &'a [u32],
    normals: Vec<Vector3<f32>>,
    tint: Tint<'a>,
    pub(crate) coat: Option<Coat<'a>>,
    /// The texture coordinates, and the index of each corner's.
    uvs: Option<(&'a [Point2<f64>], &'a [u32])>,
}

enum Tint<'a> {
    Plain(Vector3<f32>),
    Indexed(Vec<Vector3<f32>>, &'a [u32]),
}

impl<'a> Facets<'a> {
    /// `positions` on a colour scale, one for each vertex, take the place of the mesh's colours.
    pub(crate) fn new(
        mesh: &'a Mesh,
        style: &Style,
        materials: &'a [Option<Material>],
        positions: Option<Vec<f32>>,
        camera: &Camera,
    ) -> Result<Self, Error> {
        let vertices = mesh.faces().indices();
        let spots: Vec<_> = mesh.points().iter().map(|point| camera.project(point)).collect();
        let areas = face_areas(mesh, camera);
        let (own, white) =
            (style.color.map(|c| linear(f32::from(c) / 255.0)).into(), Vector3::repeat(1.0));
        let coat = Coat::new(mesh, materials, if mesh.colors().is_some() { white } else { own });
        let tint = match (positions, mesh.colors()) {
            (Some(positions), _) => {
                Tint::Indexed(positions.into_iter().map(Vector3::repeat).collect(), vertices)
            }
            (None, Some(colors)) => {
                let values = colors.values().iter().map(|c| c.xyz().map(|c| linear(c as f32)));
                Tint::Indexed(values.collect(), colors.corner_indices(mesh.faces()))
            }
            (None, None) => Tint::Plain(if coat.is_some() { white } else { own }),
        };
        let normals = corner_normals(mesh, &areas, style.faceted, camera);
        Ok(Self {
            triangles: (vertices.len() > 3 * mesh.faces().len())
                .then(|| triangles(mesh))
                .transpose()?,
            has_own_colors: mesh.colors().is_some() || coat.is_some(),
            coat,
            uvs: mesh.uvs().map(|uvs| (uvs.values(), uvs.corner_indices(mesh.faces()))),
            spots,
            vertices,
            normals,
            tint,
        })
    }

    /// The number of triangles.
    pub(crate) fn len(&self) -> usize {
        self.triangles.as_ref().map_or(self.vertices.len() / 3, Vec::len)
    }

    #[inline]
    pub(crate) fn corners(&self, triangle: usize) -> [Spot; 3] {
        self.at_corners(triangle, |corner| self.spots[self.vertices[corner] as usize])
    }

    /// The normals at a triangle's corners, on the side that the viewer sees.
    #[inline]
    pub(crate) fn normals(&self, triangle: usize) -> [Vector3<f32>; 3] {
        let normals = self.at_corners(triangle, |corner| self.normals[corner]);
        // On the outline a face is edge on and its winding on screen is noise, so the normals are
        // turned over only if they clearly point away.
        let is_back = || {
            let [a, b, c] = self.corners(triangle);
            (b - a).xy().perp(&(c - a).xy()) >= 0.0
        };
        let away = normals[0].z + normals[1].z + normals[2].z < 0.0;
        if away && is_back() { normals.map(|normal| -normal) } else { normals }
    }

    /// The colours at a triangle's corners, in linear light, or their positions on a scale.
    #[inline]
    pub(crate) fn tints(&self, triangle: usize) -> [Vector3<f32>; 3] {
        match &self.tint {
            Tint::Plain(color) => [*color; 3],
            Tint::Indexed(values, indices) => {
                self.at_corners(triangle, |corner| values[indices[corner] as usize])
            }
        }
    }

    /// A triangle's material, if the mesh has any, where a pixel has `density` samples.
    #[inline]
    pub(crate) fn patch(&self, triangle: usize, density: f32) -> Option<Patch<'a>> {
        let coat = self.coat.as_ref()?;
        let uvs = self.uvs.map(|(values, indices)| {
            self.at_corners(triangle, |corner| values[indices[corner] as usize].coords.cast())
        });
        let [a, b, c] = self.corners(triangle);
        Some(coat.patch(triangle, uvs, density * (b - a).xy().perp(&(c - a).xy()).abs() / 2.0))
    }

    #[inline(always)]
    fn at_corners<T>(&self, triangle: usize, value: impl Fn(usize) -> T) -> [T; 3] {
        let first = 3 * triangle as u32;
        let [a, b, c] =
            self.triangles.as_ref().map_or([first, first + 1, first + 2], |all| all[triangle]);
        [value(a as usize), value(b as usize), value(c as usize)]
    }
}

/// The normal of each face times twice its area, for points scaled to the unit cube.
#[inline]
fn area_vector(points: &[Point3<f64>], face: &[u32], scale: f64) -> Vector3<f64> {
    let spoke = |k: usize| (points[face[k] as usize] - points[face[0] as usize]) * scale;
    (2..face.len()).map(|k| spoke(k - 1).cross(&spoke(k))).sum()
}

/// Each face's unit normal in the picture's axes, and its area.
fn face_areas(mesh: &Mesh, camera: &Camera) -> Vec<(Vector3<f32>, f32)> {
    let scale = camera.radius().recip();
    let areas = mesh.faces().iter().map(|face| area_vector(mesh.points(), face, scale));
    let split = |area: Vector3<f64>| {
        let size = area.norm();
        (camera.turn_unit(&(area * if size > 0.0 { size.recip() } else { 0.0 })), size as f32)
    };
    areas.map(split).collect()
}

fn corner_normals(
    mesh: &Mesh,
    areas: &[(Vector3<f32>, f32)],
    faceted: bool,
    camera: &Camera,
) -> Vec<Vector3<f32>> {
    let faces = mesh.faces();
    let corners = || {
        let faces = faces.iter().enumerate();
        faces.flat_map(|(face, vertices)| vertices.iter().map(move |&v| (face, v as usize)))
    };
    if faceted {
        return corners().map(|(face, _)| areas[face].0).collect();
    }
    if let Some(stored) = mesh.normals() {
        let turned: Vec<_> = stored.values().iter().map(|normal| camera.turn(normal)).collect();
        let normal = |((face, _), &index): ((usize, usize), &u32)| {
            let (flat, stored) = (areas[face].0, turned[index as usize]);
            if stored == Vector3::zeros() { flat } else { stored * stored.dot(&flat).signum() }
        };
        return corners().zip(stored.corner_indices(faces)).map(normal).collect();
    }

    let unit = |sum: Vector3<f32>| sum.try_normalize(0.0).unwrap_or_default();
    let mut smooth = vec![Vector3::zeros(); mesh.points().len()];
    corners().for_each(|(face, vertex)| smooth[vertex] += areas[face].0 * areas[face].1);
    smooth.iter_mut().for_each(|sum| *sum = unit(*sum));
    let mut sharp = vec![false; smooth.len()];
    corners().for_each(|(face, v)| sharp[v] |= areas[face].0.dot(&smooth[v]) < NEARLY_SHARP);

    let mut normals = Vec::with_capacity(faces.indices().len());
    let mut fans = Vec::new();
    corners().for_each(|(face, vertex)| {
        if sharp[vertex] {
            fans.push([vertex, face, normals.len()].map(|index| index as u32));
        }
        normals.push(if sharp[vertex] { areas[face].0 } else { smooth[vertex] });
    });
    fans.sort_unstable();
    for fan in fans.chunk_by(|a, b| a[0] == b[0]).filter(|fan| fan.len() <= CROWDED) {
        for &[_, face, corner] in fan {
            let around = fan.iter().map(|&[_, other, _]| areas[other as usize]);
            let alike = around.filter(|(normal, _)| normal.dot(&areas[face as usize].0) > SHARP);
            normals[corner as usize] = unit(alike.map(|(normal, area)| normal * area).sum());
        }
    }
    normals
}

/// Convex faces become fans, which is many times faster than [`Mesh::triangulated`].
fn triangles(mesh: &Mesh) -> Result<Vec<[u32; 3]>, Error> {
    let faces = mesh.faces();
    let mut triangles = Vec::with_capacity(faces.indices().len() - 2 * faces.len());
    for (index, face) in faces.iter().enumerate() {
        let (start, size) = (faces.corners(index).start as u32, face.len() as u32);
        if size == 3 || is_fan(mesh.points(), face) {
            triangles.extend((2..size).map(|k| [start, start + k - 1, start + k]));
        } else {
            let points = face.iter().map(|&vertex| mesh.points()[vertex as usize]).collect();
            let cut = Mesh::from_faces(points, [Vec::from_iter(0..size)])?.triangulated()?;
            triangles.extend(cut.faces().iter().map(|ear| [0, 1, 2].map(|k| start + ear[k])));
        }
    }
    Ok(triangles)
}

/// Whether the triangles about a face's first corner all face the same way.
fn is_fan(points: &[Point3<f64>], face: &[u32]) -> bool {
    let whole = area_vector(points, face, 1.0);
    let part = |pair: &[u32]| area_vector(points, &[face[0], pair[0], pair[1]], 1.0);
    !face[1..].windows(2).any(|pair| part(pair).dot(&whole) < 0.0)
}
