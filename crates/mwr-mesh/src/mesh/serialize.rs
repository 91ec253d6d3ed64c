//! The feature `serde`. A mesh is read through its constructor and setters.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::check_count;
use crate::{Channel, Corner, Crease, Domain, Error, Field, FieldKind, Labels, Mesh, Tags};

/// All but the points and faces may be left out.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Mesh", deny_unknown_fields)]
struct Stored {
    points: Vec<[f64; 3]>,
    faces: Vec<Vec<u32>>,
    normals: Option<StoredChannel<[f64; 3]>>,
    uvs: Option<StoredChannel<[f64; 2]>>,
    colors: Option<StoredChannel<[f64; 4]>>,
    objects: Option<StoredLabels>,
    groups: Option<StoredLabels>,
    materials: Option<StoredLabels>,
    smoothing_groups: Option<Vec<u32>>,
    #[serde(default)]
    fields: Vec<StoredField>,
    #[serde(default)]
    creases: Vec<Crease>,
    #[serde(default)]
    corners: Vec<Corner>,
    #[serde(default)]
    holes: Vec<u32>,
    #[serde(default)]
    tags: Tags,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Channel", deny_unknown_fields)]
struct StoredChannel<A> {
    values: Vec<A>,
    indices: Option<Vec<u32>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Labels", deny_unknown_fields)]
struct StoredLabels {
    names: Vec<String>,
    indices: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Field", deny_unknown_fields)]
struct StoredField {
    name: String,
    kind: FieldKind,
    domain: Domain,
    width: usize,
    values: Vec<f64>,
    /// Empty unless the domain is the corners.
    #[serde(default)]
    indices: Vec<u32>,
}

impl Serialize for Mesh {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored::new(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Mesh {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        Stored::deserialize(deserializer)?.build().map_err(R::Error::custom)
    }
}

impl Stored {
    fn new(mesh: &Mesh) -> Self {
        Self {
            points: mesh.points().iter().map(|&point| point.into()).collect(),
            faces: mesh.faces().iter().map(<[u32]>::to_vec).collect(),
            normals: mesh.normals().map(StoredChannel::new),
            uvs: mesh.uvs().map(StoredChannel::new),
            colors: mesh.colors().map(StoredChannel::new),
            objects: mesh.objects().map(StoredLabels::new),
            groups: mesh.groups().map(StoredLabels::new),
            materials: mesh.materials().map(StoredLabels::new),
            smoothing_groups: mesh.smoothing_groups().map(<[u32]>::to_vec),
            fields: mesh.fields().iter().map(StoredField::new).collect(),
            creases: mesh.creases().to_vec(),
            corners: mesh.corners().to_vec(),
            holes: mesh.holes().to_vec(),
            tags: mesh.tags(),
        }
    }

    fn build(self) -> Result<Mesh, Error> {
        let points = self.points.into_iter().map(Into::into).collect();
        let mut mesh = Mesh::from_faces(points, self.faces)?;
        mesh.set_normals(self.normals.map(StoredChannel::build).transpose()?)?;
        mesh.set_uvs(self.uvs.map(StoredChannel::build).transpose()?)?;
        mesh.set_colors(self.colors.map(StoredChannel::build).transpose()?)?;
        mesh.set_objects(self.objects.map(StoredLabels::build).transpose()?)?;
        mesh.set_groups(self.groups.map(StoredLabels::build).transpose()?)?;
        mesh.set_materials(self.materials.map(StoredLabels::build).transpose()?)?;
        mesh.set_smoothing_groups(self.smoothing_groups)?;
        self.fields.into_iter().try_for_each(|field| mesh.add_field(field.build()?))?;
        mesh.set_creases(self.creases)?;
        mesh.set_corners(self.corners)?;
        mesh.set_holes(self.holes)?;
        mesh.set_tags(self.tags);
        Ok(mesh)
    }
}

impl<A> StoredChannel<A> {
    fn new<T: Copy + Into<A>>(channel: &Channel<T>) -> Self {
        let values = channel.values().iter().map(|&value| value.into()).collect();
        Self { values, indices: channel.indices().map(<[u32]>::to_vec) }
    }

    fn build<T: From<A>>(self) -> Result<Channel<T>, Error> {
        let values = self.values.into_iter().map(T::from).collect();
        match self.indices {
            Some(indices) => Channel::per_corner(values, indices),
            None => Ok(Channel::per_vertex(values)),
        }
    }
}

impl StoredLabels {
    fn new(labels: &Labels) -> Self {
        Self { names: labels.names().to_vec(), indices: labels.indices().to_vec() }
    }

    fn build(self) -> Result<Labels, Error> {
        Labels::new(self.names, self.indices)
    }
}

impl StoredField {
    fn new(field: &Field) -> Self {
        Self {
            name: field.name().to_owned(),
            kind: field.kind(),
            domain: field.domain(),
            width: field.width(),
            values: field.values().to_vec(),
            indices: field.indices().unwrap_or_default().to_vec(),
        }
    }

    fn build(self) -> Result<Field, Error> {
        let Self { name, kind, domain, width, values, indices } = self;
        if domain != Domain::Corner {
            check_count("indices of a field that is not per corner", 0, indices.len())?;
        }
        match domain {
            Domain::Vertex => Field::per_vertex(&name, kind, width, values),
            Domain::Corner => Field::per_corner(&name, kind, width, values, indices),
            Domain::Face => Field::per_face(&name, kind, width, values),
        }
    }
}
