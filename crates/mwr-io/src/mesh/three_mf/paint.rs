//! The materials, colours and textures that triangles refer to.

use foldhash::HashMap;
use mwr_mesh::{Channel, Field, FieldKind, Labels, Mesh};
use nalgebra::{Point2, Vector4};
use quick_xml::events::BytesStart;

use super::archive::Archive;
use super::model::{Found, real, whole};
use crate::Error;
use crate::mesh::material::linear;
use crate::mesh::parts::{Distinct, WHITE};
use crate::mesh::scene::unique;
use crate::mesh::{Image, Material};
use crate::xml::attribute;

/// The name of the field that holds each face's [`Paint`].
pub(super) const PAINT: &str = "3MF property";

/// A group's id, and the row of it at each corner.
pub(super) type Property = (u32, [u32; 3]);

/// How a face gets its look when it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Paint {
    /// From its object.
    Inherited,
    /// From a row of a group that is in the file.
    Flat(u32, u32),
    /// From the mesh's colours.
    Colors,
    /// From the texture of this id, at the mesh's texture coordinates.
    Texture(u32),
}

impl Paint {
    fn row(self) -> [f64; 2] {
        match self {
            Self::Inherited => [0.0, -1.0],
            Self::Colors => [0.0, -2.0],
            Self::Texture(id) => [id.into(), -3.0],
            Self::Flat(id, row) => [id.into(), row.into()],
        }
    }

    pub(super) fn from_row(row: &[f64]) -> Self {
        match *row {
            [_, -2.0] => Self::Colors,
            [id, -3.0] => Self::Texture(id as u32),
            [id, row] if row >= 0.0 => Self::Flat(id as u32, row as u32),
            _ => Self::Inherited,
        }
    }
}

enum Group {
    /// Indices into the package's materials.
    Materials(Vec<usize>),
    Colors(Vec<Vector4<f64>>),
    /// A texture's id, and coordinates in it.
    Uvs(u32, Vec<Point2<f64>>),
}

/// The groups of one model.
#[derive(Default)]
pub(super) struct Properties {
    groups: HashMap<u32, Group>,
    /// The material that stands for each texture.
    textures: HashMap<u32, usize>,
    last: u32,
}

impl Properties {
    /// Takes note of an element, if it is a group or a row of one.
    pub(super) fn read(
        &mut self,
        element: &BytesStart<'_>,
        archive: &mut Archive<'_>,
        found: &mut Found,
    ) -> Result<(), Error> {
        let text = |name| attribute(element, name).unwrap_or_default();
        let mut add = |name: &str, material| {
            let name =
                unique(if name.is_empty() { "material" } else { name }, &mut found.material_names);
            found.materials.push(Material { name, ..material });
            found.materials.len() - 1
        };
        let group = match (element.local_name().into_inner(), self.groups.get_mut(&self.last)) {
            ("basematerials", _) => Group::Materials(Vec::new()),
            ("colorgroup", _) => Group::Colors(Vec::new()),
            ("texture2dgroup", _) => Group::Uvs(whole(element, "texid").unwrap_or(0), Vec::new()),
            (name, group) => {
                match (name, group) {
                    ("base", Some(Group::Materials(all))) => {
                        let [red, green, blue, alpha] = color(&text("displaycolor")).into();
                        let color = [linear(red), linear(green), linear(blue), alpha];
                        all.push(add(&text("name"), Material { color, ..Material::default() }));
                    }
                    ("color", Some(Group::Colors(all))) => all.push(color(&text("color"))),
                    ("tex2coord", Some(Group::Uvs(_, all))) => {
                        all.push([text("u"), text("v")].map(|x| real(&x)).into())
                    }
                    ("texture2d", _) => {
                        let path = text("path");
                        let bytes =
                            archive.find(&path).map(|entry| archive.bytes(entry)).transpose()?;
                        let texture = bytes.map(|bytes| Image::Embedded(bytes.into()));
                        let (repeats, is_missing) =
                            (text("tilestyleu") != "clamp", texture.is_none());
                        let name = path.rsplit('/').next().unwrap_or_default();
                        let material = add(
                            name,
                            Material { texture, repeats, uses_alpha: false, ..Material::default() },
                        );
                        self.textures.insert(whole(element, "id").unwrap_or(0), material);
                        if is_missing {
                            found.notes.warn_once("a texture is missing from the archive");
                        }
                    }
                    _ => {}
                }
                return Ok(());
            }
        };
        self.last = whole(element, "id").unwrap_or(0);
        self.groups.insert(self.last, group);
        Ok(())
    }

    /// Gives a mesh the materials, colours and texture coordinates of its triangles' properties.
    pub(super) fn paint(
        &self,
        mesh: &mut Mesh,
        own: &[Option<Property>],
        default: Option<Property>,
        found: &mut Found,
    ) -> Result<(), mwr_mesh::Error> {
        if own.is_empty() && default.is_none() {
            return Ok(());
        }
        let (mut materials, mut colors, mut uvs) =
            (Column::default(), Column::default(), Column::default());
        let mut paints = Vec::new();
        for face in 0..mesh.faces().len() {
            let own = own.get(face).copied().flatten();
            let mut paint = own.map_or(Paint::Inherited, |(id, rows)| Paint::Flat(id, rows[0]));
            if let Some((id, rows)) = own.or(default) {
                let fits = |count: usize| rows.iter().all(|&row| (row as usize) < count);
                match self.groups.get(&id) {
                    Some(Group::Materials(all)) if fits(all.len()) => materials.set(face, &[all[rows[0] as usize]]),
                    Some(Group::Colors(all)) if fits(all.len()) => {
                        colors.set(3 * face, &rows.map(|row| bytemuck::cast::<_, [u64; 4]>(all[row as usize])));
                        paint = if rows == [rows[0]; 3] { paint } else { Paint::Colors };
                    }
                    Some(Group::Uvs(texture, all)) if fits(all.len()) && rows.iter().all(|&row| all[row as usize].iter().all(|x| x.abs() < 1e30)) => {
                        uvs.set(3 * face, &rows.map(|row| bytemuck::cast::<_, [u64; 2]>(all[row as usize])));
                        materials.set(face, self.textures.get(texture).copied().as_slice());
                        paint = Paint::Texture(*texture);
                    }
                    _ => found.notes.warn_once("some triangles' properties are mixtures or are faulty, so those triangles are plain"),
                }
            }
            paints.extend(paint.row());
        }

        let (faces, corners) = (mesh.faces().len(), mesh.faces().indices().len());
        let name = |material: usize| found.materials[material].name.clone();
        let labels = materials
            .finish(faces, String::new(), name)
            .map(|(names, indices)| Labels::new(names, indices));
        mesh.set_materials(labels.transpose()?)?;
        let colors = colors.finish(corners, WHITE, bytemuck::cast);
        mesh.set_colors(
            colors.map(|(values, indices)| Channel::per_corner(values, indices)).transpose()?,
        )?;
        let uvs = uvs.finish(corners, Point2::origin(), bytemuck::cast);
        mesh.set_uvs(
            uvs.map(|(values, indices)| Channel::per_corner(values, indices)).transpose()?,
        )?;
        match own.is_empty() {
            true => Ok(()),
            false => mesh.add_field(Field::per_face(PAINT, FieldKind::Discrete, 2, paints)?),
        }
    }
}

/// Values at some faces or corners.
#[derive(Default)]
struct Column<K> {
    distinct: Distinct<Option<K>>,
    indices: Vec<u32>,
}

impl<K: Copy + Eq + std::hash::Hash> Column<K> {
    fn set(&mut self, first: usize, keys: &[K]) {
        self.pad(first);
        self.indices.extend(keys.iter().map(|&key| self.distinct.index(Some(key))));
    }

    fn pad(&mut self, count: usize) {
        if self.indices.len() < count {
            self.indices.resize(count, self.distinct.index(None));
        }
    }

    /// The values and `count` indices into them, if any was set.
    fn finish<T: Clone>(
        mut self,
        count: usize,
        blank: T,
        value: impl Fn(K) -> T,
    ) -> Option<(Vec<T>, Vec<u32>)> {
        self.distinct.keys.iter().flatten().next()?;
        self.pad(count);
        let values = self.distinct.keys.into_iter().map(|key| key.map_or(blank.clone(), &value));
        Some((values.collect(), self.indices))
    }
}

/// `#RRGGBB` or `#RRGGBBAA`; white where it is neither. SolidWorks writes an alpha of 0 for solid parts.
fn color(text: &str) -> Vector4<f64> {
    let digits = text.trim().trim_start_matches('#');
    let byte = |k: usize| {
        u8::from_str_radix(digits.get(2 * k..2 * k + 2)?, 16).ok().filter(|&byte| k < 3 || byte > 0)
    };
    Vector4::from_fn(|k, _| f64::from(byte(k).unwrap_or(255)) / 255.0)
}
