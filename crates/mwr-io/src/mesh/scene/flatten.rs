//! One mesh of all the copies that a scene places.

use foldhash::HashMap;
use mwr_mesh::{Channel, Corner, Crease, Labels, Mesh, Polygons};
use nalgebra::{Matrix4, Point2, Vector3};

use super::{Budget, Placed, Placement, Source, unique};
use crate::mesh::Asset;
use crate::mesh::parts::{Distinct, WHITE};
use crate::{Error, Loaded, Warning};

type Copies<'a> = [(&'a Mesh, &'a Placement)];

impl Placed {
    pub(in crate::mesh) fn flatten(self) -> Result<Loaded<Asset>, Error> {
        let Self { parts, mut placements, materials, unit, mut extras, source } = self;
        let failed = |error| Error::geometry("placing a mesh", error);
        let plain = |mut mesh: Mesh| match &source {
            Source::Gltf(file) => file.plain(mesh),
            Source::ThreeMf(_) => mesh.set_fields(Vec::new()).map(|()| mesh),
        };
        let meshes: Result<Vec<_>, _> = parts.into_iter().map(|part| plain(part.mesh)).collect();
        let mut meshes = meshes.map_err(failed)?;

        let mut warnings = Vec::new();
        let has_faces = |placement: &Placement| !meshes[placement.part].faces().is_empty();
        let placed = placements.len();
        if placements.iter().any(has_faces) {
            placements.retain(has_faces);
        }
        if placements.len() < placed || matches!(&source, Source::Gltf(file) if file.has_lines()) {
            warnings.push(Warning::new("points and lines are not part of the mesh"));
        }
        let mut shown = vec![false; meshes.len()];
        let repeats = placements.iter().filter(|p| std::mem::replace(&mut shown[p.part], true));
        extras.extend((repeats.count() > 0).then_some("the sharing of meshes between copies"));
        if meshes.iter().zip(shown).any(|(mesh, shown)| !shown && !mesh.faces().is_empty()) {
            warnings.push(Warning::new("meshes that the scene does not show are left out"));
        }

        let mut mesh = match &placements[..] {
            [] => return Err(Error::invalid("the scene holds no triangles or points")),
            [only] => meshes.swap_remove(only.part).transformed(&affine(only)).map_err(failed)?,
            _ => {
                let copies = Vec::from_iter(placements.iter().map(|p| (&meshes[p.part], p)));
                let stored = meshes.iter().map(numbers).sum::<usize>();
                let mut budget = Budget::new("numbers in all the copies of meshes", 2 * stored);
                for (mesh, placement) in &copies {
                    budget.spend(1, numbers(mesh) + placement.name.len())?;
                }
                joined(&copies).map_err(failed)?
            }
        };
        if let [only] = &placements[..]
            && !only.name.is_empty()
        {
            let labels = Labels::new(vec![only.name.to_string()], vec![0; mesh.faces().len()]);
            labels.and_then(|labels| mesh.set_objects(Some(labels))).map_err(failed)?;
        }
        let data = Asset { materials, unit: Some(unit), flattened: extras, ..mesh.into() };
        Ok(Loaded { data, warnings })
    }
}

fn affine(placement: &Placement) -> nalgebra::Matrix3x4<f64> {
    Matrix4::remove_row(placement.transform, 3)
}

/// The room that a copy may take, with every attribute, in numbers of eight bytes.
fn numbers(mesh: &Mesh) -> usize {
    let names = mesh.materials().iter().flat_map(|labels| labels.names()).count();
    12 * mesh.points().len() + 2 * mesh.faces().indices().len() + 4 * names + 16
}

fn joined(copies: &Copies<'_>) -> Result<Mesh, mwr_mesh::Error> {
    let mut normals = Column::new(copies, Mesh::normals, Vector3::zeros());
    let mut uvs = Column::new(copies, Mesh::uvs, Point2::origin());
    let mut colors = Column::new(copies, Mesh::colors, WHITE);
    let (mut points, mut indices, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
    let (mut creases, mut corners) = (Vec::new(), Vec::new());
    let (mut material_names, mut materials) = (Distinct::<&str>::default(), Vec::new());
    let (mut taken, mut object_names, mut objects) = (HashMap::default(), Vec::new(), Vec::new());
    for &(original, placement) in copies {
        // Labels are taken from the original, since faces keep their order.
        let mut mesh = Mesh::new(original.points().to_vec(), original.faces().clone())?;
        mesh.set_normals(original.normals().cloned())?;
        mesh.set_uvs(original.uvs().cloned())?;
        mesh.set_colors(original.colors().cloned())?;
        let mesh = mesh.transformed(&affine(placement))?;

        let first = points.len() as u32;
        points.extend_from_slice(mesh.points());
        indices.extend(mesh.faces().indices().iter().map(|vertex| vertex + first));
        sizes.extend(mesh.faces().iter().map(|face| face.len() as u32));
        normals.iter_mut().for_each(|column| column.push(&mesh));
        uvs.iter_mut().for_each(|column| column.push(&mesh));
        colors.iter_mut().for_each(|column| column.push(&mesh));
        let crease = |&c: &Crease| Crease { vertices: c.vertices.map(|v| v + first), ..c };
        creases.extend(original.creases().iter().map(crease));
        corners
            .extend(original.corners().iter().map(|&c| Corner { vertex: c.vertex + first, ..c }));

        match original.materials() {
            Some(labels) => {
                let own = Vec::from_iter(labels.names().iter().map(|n| material_names.index(n)));
                materials.extend(labels.indices().iter().map(|&index| own[index as usize]));
            }
            None => materials.resize(sizes.len(), material_names.index("")),
        }
        objects.resize(sizes.len(), object_names.len() as u32);
        let name = if placement.name.is_empty() { "object" } else { &placement.name };
        object_names.push(unique(name, &mut taken));
    }
    let faces = Polygons::from_sizes(points.len(), indices, &sizes)?;
    let mut mesh = Mesh::new(points, faces)?;
    mesh.set_normals(normals.map(Column::finish).transpose()?)?;
    mesh.set_uvs(uvs.map(Column::finish).transpose()?)?;
    mesh.set_colors(colors.map(Column::finish).transpose()?)?;
    mesh.set_creases(creases)?;
    mesh.set_corners(corners)?;
    if !objects.is_empty() {
        mesh.set_objects(Some(Labels::new(object_names, objects)?))?;
    }
    if material_names.keys != [""] {
        let names = material_names.keys.into_iter().map(String::from).collect();
        mesh.set_materials(Some(Labels::new(names, materials)?))?;
    }
    Ok(mesh)
}

/// One channel of several meshes, end to end.
struct Column<T> {
    channel: fn(&Mesh) -> Option<&Channel<T>>,
    /// The value on a mesh that lacks the channel.
    blank: T,
    values: Vec<T>,
    /// Present if any of the meshes has seams.
    indices: Option<Vec<u32>>,
}

impl<T: Copy> Column<T> {
    fn new(
        copies: &Copies<'_>,
        channel: fn(&Mesh) -> Option<&Channel<T>>,
        blank: T,
    ) -> Option<Self> {
        let mut present = copies.iter().filter_map(|(mesh, _)| channel(mesh)).peekable();
        present.peek()?;
        let indices = present.any(|channel| channel.indices().is_some()).then(Vec::new);
        Some(Self { channel, blank, values: Vec::new(), indices })
    }

    fn push(&mut self, mesh: &Mesh) {
        let (first, channel) = (self.values.len(), (self.channel)(mesh));
        match channel {
            Some(channel) => self.values.extend_from_slice(channel.values()),
            None => self.values.resize(first + mesh.points().len(), self.blank),
        }
        if let Some(indices) = &mut self.indices {
            let own = channel.and_then(Channel::indices).unwrap_or(mesh.faces().indices());
            indices.extend(own.iter().map(|index| index + first as u32));
        }
    }

    fn finish(self) -> Result<Channel<T>, mwr_mesh::Error> {
        match self.indices {
            Some(indices) => Channel::per_corner(self.values, indices),
            None => Ok(Channel::per_vertex(self.values)),
        }
    }
}
