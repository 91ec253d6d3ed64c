//! Points, faces and the attributes that travel with them.

#[cfg(feature = "serde")]
mod serialize;
mod smoothing;
mod transform;

use bytemuck::cast_slice;
use nalgebra::{Point2, Point3, Vector3, Vector4};

use crate::error::{check_count, check_finite, check_indices};
use crate::{Channel, Corner, Crease, Error, Field, Labels, Polygons, Tags};

/// Finite points joined by polygons, with optional attributes that always fit them.
///
/// A mesh may have no faces, unused points, or any connectivity at all: see
/// [`repair`](Self::repair). Each setter checks its argument and, on an error, changes nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    points: Vec<Point3<f64>>,
    faces: Polygons,
    normals: Option<Channel<Vector3<f64>>>,
    uvs: Option<Channel<Point2<f64>>>,
    colors: Option<Channel<Vector4<f64>>>,
    objects: Option<Labels>,
    groups: Option<Labels>,
    materials: Option<Labels>,
    smoothing_groups: Option<Vec<u32>>,
    fields: Vec<Field>,
    creases: Vec<Crease>,
    corners: Vec<Corner>,
    holes: Vec<u32>,
    tags: Tags,
}

impl Mesh {
    /// A mesh with no attributes. There must be one point for each vertex of `faces`.
    pub fn new(points: Vec<Point3<f64>>, faces: Polygons) -> Result<Self, Error> {
        check_points(&points, &faces)?;
        Self::new_unchecked(points, faces)
    }

    /// As [`new`](Self::new), for a kernel that has checked the coordinates while they were in cache.
    #[doc(hidden)]
    pub fn new_unchecked(points: Vec<Point3<f64>>, faces: Polygons) -> Result<Self, Error> {
        check_count("points", faces.vertex_count(), points.len())?;
        Ok(Self {
            points,
            faces,
            normals: None,
            uvs: None,
            colors: None,
            objects: None,
            groups: None,
            materials: None,
            smoothing_groups: None,
            fields: Vec::new(),
            creases: Vec::new(),
            corners: Vec::new(),
            holes: Vec::new(),
            tags: Tags::default(),
        })
    }

    /// A mesh from one list of zero-based indices for each face.
    pub fn from_faces<F: AsRef<[u32]>>(
        points: Vec<Point3<f64>>,
        faces: impl IntoIterator<Item = F>,
    ) -> Result<Self, Error> {
        let faces = Polygons::new(points.len(), faces)?;
        Self::new(points, faces)
    }

    /// The position of each vertex.
    #[inline]
    pub fn points(&self) -> &[Point3<f64>] {
        &self.points
    }

    /// The faces, wound anticlockwise as seen from outside.
    #[inline]
    pub fn faces(&self) -> &Polygons {
        &self.faces
    }

    /// The stored normals. They may have any length; zero means unknown.
    pub fn normals(&self) -> Option<&Channel<Vector3<f64>>> {
        self.normals.as_ref()
    }

    /// The texture coordinates, with `v` upwards.
    pub fn uvs(&self) -> Option<&Channel<Point2<f64>>> {
        self.uvs.as_ref()
    }

    /// The colours: sRGB red, green and blue, then opacity, each from 0 to 1.
    pub fn colors(&self) -> Option<&Channel<Vector4<f64>>> {
        self.colors.as_ref()
    }

    /// The object that each face belongs to.
    pub fn objects(&self) -> Option<&Labels> {
        self.objects.as_ref()
    }

    /// The group that each face belongs to.
    pub fn groups(&self) -> Option<&Labels> {
        self.groups.as_ref()
    }

    /// The material of each face.
    pub fn materials(&self) -> Option<&Labels> {
        self.materials.as_ref()
    }

    /// The smoothing group of each face, as in OBJ: shading is smooth between faces of one group,
    /// and a face of group 0 is flat.
    pub fn smoothing_groups(&self) -> Option<&[u32]> {
        self.smoothing_groups.as_deref()
    }

    /// The named fields: further UV sets, tangents, skin weights, morph targets and measurements.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The first field of a name.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name() == name)
    }

    /// The sharp edges.
    pub fn creases(&self) -> &[Crease] {
        &self.creases
    }

    /// The sharp vertices.
    pub fn corners(&self) -> &[Corner] {
        &self.corners
    }

    /// The faces that shape a subdivision surface but are no part of it, in ascending order.
    pub fn holes(&self) -> &[u32] {
        &self.holes
    }

    /// The subdivision rules that the mesh asks for.
    pub fn tags(&self) -> Tags {
        self.tags
    }

    /// The points and faces, without the attributes.
    pub fn into_parts(self) -> (Vec<Point3<f64>>, Polygons) {
        (self.points, self.faces)
    }

    /// Moves the normals out, without a copy.
    pub fn take_normals(&mut self) -> Option<Channel<Vector3<f64>>> {
        self.normals.take()
    }

    /// Moves the texture coordinates out, without a copy.
    pub fn take_uvs(&mut self) -> Option<Channel<Point2<f64>>> {
        self.uvs.take()
    }

    /// Moves the colours out, without a copy.
    pub fn take_colors(&mut self) -> Option<Channel<Vector4<f64>>> {
        self.colors.take()
    }

    /// Moves the vertices. Stored normals stay as they are.
    pub fn set_points(&mut self, points: Vec<Point3<f64>>) -> Result<(), Error> {
        check_points(&points, &self.faces)?;
        self.points = points;
        Ok(())
    }

    /// Gives the corners other vertices.
    pub(crate) fn set_indices(&mut self, indices: Vec<u32>) -> Result<(), Error> {
        self.faces = self.faces.with_indices(self.points.len(), indices)?;
        Ok(())
    }

    /// Replaces or removes the normals.
    pub fn set_normals(&mut self, normals: Option<Channel<Vector3<f64>>>) -> Result<(), Error> {
        self.normals = self.checked_channel(normals, ["normal", "normals"])?;
        Ok(())
    }

    /// Replaces or removes the texture coordinates.
    pub fn set_uvs(&mut self, uvs: Option<Channel<Point2<f64>>>) -> Result<(), Error> {
        self.uvs = self.checked_channel(uvs, ["texture coordinate", "texture coordinates"])?;
        Ok(())
    }

    /// Replaces or removes the colours.
    pub fn set_colors(&mut self, colors: Option<Channel<Vector4<f64>>>) -> Result<(), Error> {
        self.colors = self.checked_channel(colors, ["colour", "colours"])?;
        Ok(())
    }

    /// Replaces or removes the objects.
    pub fn set_objects(&mut self, objects: Option<Labels>) -> Result<(), Error> {
        self.objects = self.checked_labels(objects)?;
        Ok(())
    }

    /// Replaces or removes the groups.
    pub fn set_groups(&mut self, groups: Option<Labels>) -> Result<(), Error> {
        self.groups = self.checked_labels(groups)?;
        Ok(())
    }

    /// Replaces or removes the materials.
    pub fn set_materials(&mut self, materials: Option<Labels>) -> Result<(), Error> {
        self.materials = self.checked_labels(materials)?;
        Ok(())
    }

    /// Replaces or removes the smoothing groups.
    pub fn set_smoothing_groups(&mut self, groups: Option<Vec<u32>>) -> Result<(), Error> {
        if let Some(groups) = &groups {
            check_count("smoothing groups", self.faces.len(), groups.len())?;
        }
        self.smoothing_groups = groups;
        Ok(())
    }

    /// Replaces all the fields.
    pub fn set_fields(&mut self, fields: Vec<Field>) -> Result<(), Error> {
        fields.iter().try_for_each(|field| field.check_fit(&self.faces))?;
        self.fields = fields;
        Ok(())
    }

    /// Adds a field after the others.
    pub fn add_field(&mut self, field: Field) -> Result<(), Error> {
        field.check_fit(&self.faces)?;
        self.fields.push(field);
        Ok(())
    }

    /// Replaces the sharp edges. Where an edge is listed twice, the later entry counts.
    pub fn set_creases(&mut self, creases: Vec<Crease>) -> Result<(), Error> {
        for (element, crease) in creases.iter().enumerate() {
            for vertex in crease.vertices {
                self.check_sharp("crease", element, vertex, crease.sharpness)?;
            }
        }
        self.creases = creases;
        Ok(())
    }

    /// Replaces the sharp vertices. Where a vertex is listed twice, the later entry counts.
    pub fn set_corners(&mut self, corners: Vec<Corner>) -> Result<(), Error> {
        for (element, corner) in corners.iter().enumerate() {
            self.check_sharp("corner", element, corner.vertex, corner.sharpness)?;
        }
        self.corners = corners;
        Ok(())
    }

    /// Replaces the [holes](Self::holes), which may come in any order.
    pub fn set_holes(&mut self, mut holes: Vec<u32>) -> Result<(), Error> {
        check_indices("hole", &holes, self.faces.len(), |hole| hole)?;
        holes.sort_unstable();
        holes.dedup();
        self.holes = holes;
        Ok(())
    }

    /// Replaces the subdivision rules.
    pub fn set_tags(&mut self, tags: Tags) {
        self.tags = tags;
    }

    fn checked_channel<T: bytemuck::Pod>(
        &self,
        channel: Option<Channel<T>>,
        [one, many]: [&'static str; 2],
    ) -> Result<Option<Channel<T>>, Error> {
        if let Some(channel) = &channel {
            channel.check_fit(many, &self.faces)?;
            check_finite(one, cast_slice(channel.values()), size_of::<T>() / size_of::<f64>())?;
        }
        Ok(channel)
    }

    fn checked_labels(&self, labels: Option<Labels>) -> Result<Option<Labels>, Error> {
        if let Some(labels) = &labels {
            check_count("labels", self.faces.len(), labels.indices().len())?;
        }
        Ok(labels)
    }

    fn check_sharp(
        &self,
        what: &'static str,
        element: usize,
        vertex: u32,
        sharpness: f64,
    ) -> Result<(), Error> {
        let count = self.points.len();
        if vertex as usize >= count {
            return Err(Error::Index { what, element, index: vertex, count });
        }
        if sharpness >= 0.0 { Ok(()) } else { Err(Error::Sharpness { vertex, sharpness }) }
    }
}

fn check_points(points: &[Point3<f64>], faces: &Polygons) -> Result<(), Error> {
    check_count("points", faces.vertex_count(), points.len())?;
    check_finite("point", cast_slice(points), 3)
}
