//! A new mesh from parts of an old one, with its attributes.

use crate::channel::pick;
use crate::error::{check_count, check_indices};
use crate::{Corner, Crease, Domain, Error, FieldKind, Labels, Mesh, Polygons};

/// New faces, each made of corners of one old face.
#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) faces: Vec<u32>,
    corners: Vec<u32>,
    sizes: Vec<u32>,
}

impl Selection {
    pub(crate) fn push(&mut self, face: usize, corners: impl IntoIterator<Item = usize>) {
        let before = self.corners.len();
        self.corners.extend(corners.into_iter().map(|corner| corner as u32));
        self.sizes.push((self.corners.len() - before) as u32);
        self.faces.push(face as u32);
    }

    /// The new mesh, on all the vertices of the old one.
    pub(crate) fn apply_to_faces(&self, old: &Mesh) -> Result<Mesh, Error> {
        self.apply(old, &Vec::from_iter(0..old.points().len() as u32))
    }

    /// The new mesh, on the given vertices of the old one. They must include all that it uses.
    pub(crate) fn apply(&self, old: &Mesh, vertices: &[u32]) -> Result<Mesh, Error> {
        let mut renamed = vec![None; old.points().len()];
        (0..).zip(vertices).for_each(|(new, &vertex)| renamed[vertex as usize] = Some(new));
        let rename = |vertex: u32| renamed[vertex as usize];

        let indices = pick(old.faces().indices(), &self.corners).into_iter().filter_map(rename);
        let faces = Polygons::from_sizes(vertices.len(), indices.collect(), &self.sizes)?;
        let mut mesh = Mesh::new(pick(old.points(), vertices), faces)?;

        mesh.set_normals(old.normals().map(|channel| channel.select(vertices, &self.corners)))?;
        mesh.set_uvs(old.uvs().map(|channel| channel.select(vertices, &self.corners)))?;
        mesh.set_colors(old.colors().map(|channel| channel.select(vertices, &self.corners)))?;

        for field in old.fields() {
            mesh.add_field(field.select(match field.domain() {
                Domain::Vertex => vertices,
                Domain::Corner => &self.corners,
                Domain::Face => &self.faces,
            }))?;
        }
        mesh.inherit_labels(old, &self.faces)?;

        let crease = |&Crease { vertices: [a, b], sharpness }| {
            Some(Crease { vertices: [rename(a)?, rename(b)?], sharpness })
        };
        let corner =
            |&Corner { vertex, sharpness }| Some(Corner { vertex: rename(vertex)?, sharpness });
        mesh.set_creases(old.creases().iter().filter_map(crease).collect())?;
        mesh.set_corners(old.corners().iter().filter_map(corner).collect())?;
        Ok(mesh)
    }
}

impl Mesh {
    /// Gives each face what its parent in `old` has: object, group, material, smoothing group,
    /// being a hole, and the rows of the fields of faces, which are added to this mesh's fields.
    /// The mesh takes the tags of `old` too.
    pub fn inherit_from_faces(&mut self, old: &Self, parents: &[u32]) -> Result<(), Error> {
        check_count("parents", self.faces().len(), parents.len())?;
        check_indices("the parent of face", parents, old.faces().len(), |face| face)?;
        self.inherit_labels(old, parents)?;
        let mut fields = old.fields().iter().filter(|field| field.domain() == Domain::Face);
        fields.try_for_each(|field| self.add_field(field.select(parents)))
    }

    /// Whether there is anything for [`inherit_from_faces`](Self::inherit_from_faces) to pass on.
    pub fn has_face_data(&self) -> bool {
        self.objects().or(self.groups()).or(self.materials()).is_some()
            || self.smoothing_groups().is_some()
            || !self.holes().is_empty()
            || self.fields().iter().any(|field| field.domain() == Domain::Face)
    }

    /// The mesh with each vertex given a new number, and those of one number made one.
    ///
    /// Numbers must first appear in the order 0, 1, 2 and so on, and the first vertex of each gives
    /// the position. It gives the influences and displacements too; other attributes that differ
    /// between merged vertices get a seam.
    pub fn merged(&self, numbers: &[u32]) -> Result<Self, Error> {
        check_count("numbers", self.points().len(), numbers.len())?;
        let mut kept = Vec::new();
        for (element, &index) in numbers.iter().enumerate() {
            if index as usize > kept.len() {
                return Err(Error::Index { what: "vertex", element, index, count: kept.len() + 1 });
            } else if index as usize == kept.len() {
                kept.push(element as u32);
            }
        }
        let old = self.faces();
        let new = old.with_indices(kept.len(), pick(numbers, old.indices()))?;
        let normals = self.normals().map(|channel| channel.merged(old, &new));
        let uvs = self.uvs().map(|channel| channel.merged(old, &new));
        let colors = self.colors().map(|channel| channel.merged(old, &new));
        let fields = self.fields().iter().map(|field| field.merged(old, &new, &kept)).collect();

        let mut mesh = Self::new(pick(self.points(), &kept), new)?;
        mesh.set_normals(normals)?;
        mesh.set_uvs(uvs)?;
        mesh.set_colors(colors)?;
        mesh.set_fields(fields)?;
        mesh.inherit_labels(self, &Vec::from_iter(0..old.len() as u32))?;
        let number = |vertex: u32| numbers[vertex as usize];
        let crease = |&c: &Crease| Crease { vertices: c.vertices.map(number), ..c };
        let corner = |&c: &Corner| Corner { vertex: number(c.vertex), ..c };
        mesh.set_creases(self.creases().iter().map(crease).collect())?;
        mesh.set_corners(self.corners().iter().map(corner).collect())?;
        Ok(mesh)
    }

    /// Whether two vertices stay together in every pose, so that they may be welded: they agree in
    /// each field of vertices that holds influences or displacements.
    pub fn move_together(&self, a: usize, b: usize) -> bool {
        // Exporters round weights to bytes, and offsets to single precision, on each side of a seam.
        let alike = |kind, (x, y): (&f64, &f64)| match kind {
            FieldKind::Influence => (x - y).abs() <= 0.01,
            _ => (x - y).abs() <= 1e-6 + 1e-3 * x.abs().max(y.abs()),
        };
        self.fields().iter().all(|field| match (field.domain(), field.kind()) {
            (Domain::Vertex, kind @ (FieldKind::Influence | FieldKind::Displacement)) => {
                field.row(a).iter().zip(field.row(b)).all(|pair| alike(kind, pair))
            }
            _ => true,
        })
    }

    fn inherit_labels(&mut self, old: &Self, parents: &[u32]) -> Result<(), Error> {
        let labels = |old: &Labels| Labels::new(old.names().to_vec(), pick(old.indices(), parents));
        self.set_objects(old.objects().map(labels).transpose()?)?;
        self.set_groups(old.groups().map(labels).transpose()?)?;
        self.set_materials(old.materials().map(labels).transpose()?)?;
        self.set_tags(old.tags());
        let is_hole = |&face: &u32| old.holes().binary_search(&parents[face as usize]).is_ok();
        self.set_holes((0..parents.len() as u32).filter(is_hole).collect())?;
        self.set_smoothing_groups(old.smoothing_groups().map(|groups| pick(groups, parents)))
    }
}
