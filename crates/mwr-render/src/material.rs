//! The colours and textures of a mesh's faces.

use nalgebra::{Vector2, Vector3, Vector4};

use crate::{Mesh, Texture};

/// How some faces look. The colour, the texture and the mesh's own colours multiply.
#[derive(Clone, Debug)]
pub struct Material {
    color: Vector3<f32>,
    texture: Option<Texture>,
    repeats: bool,
    cutout: bool,
}

impl Material {
    /// A plain material of this red, green and blue, in linear light from 0 to 1.
    pub fn new(color: [f64; 3]) -> Self {
        let color = color.map(|part| if part > 0.0 { part.min(1.0) as f32 } else { 0.0 }).into();
        Self { color, texture: None, repeats: true, cutout: false }
    }

    /// Sets the image at the mesh's texture coordinates.
    pub fn texture(self, texture: impl Into<Option<Texture>>) -> Self {
        Self { texture: texture.into(), ..self }
    }

    /// Sets whether the image repeats beyond its edges, as it does by default, or is clamped.
    pub fn repeats(self, repeats: bool) -> Self {
        Self { repeats, ..self }
    }

    /// Sets whether the faces have holes where the image's alpha is under a half.
    pub fn cutout(self, cutout: bool) -> Self {
        Self { cutout, ..self }
    }

    fn has_holes(&self) -> bool {
        self.cutout && self.texture.as_ref().is_some_and(|texture| !texture.is_opaque)
    }
}

/// The materials of a mesh, ready for its triangles.
pub(crate) struct Coat<'a> {
    materials: &'a [Option<Material>],
    /// The label of each triangle; empty if the mesh has none.
    labels: Vec<u32>,
    /// The colour of faces that have no material.
    bare: Vector3<f32>,
    pub(crate) has_holes: bool,
}

/// The look of one triangle.
#[derive(Clone, Copy)]
pub(crate) struct Patch<'a> {
    color: Vector3<f32>,
    /// The texture, its level, whether it repeats, and the coordinates of the corners.
    mapped: Option<(&'a Texture, usize, bool, [Vector2<f32>; 3])>,
    has_holes: bool,
}

impl<'a> Coat<'a> {
    /// `None` if no face has a material.
    pub(crate) fn new(
        mesh: &Mesh,
        materials: &'a [Option<Material>],
        bare: Vector3<f32>,
    ) -> Option<Self> {
        materials.iter().flatten().next()?;
        let faces = mesh
            .materials()
            .into_iter()
            .flat_map(|labels| labels.indices())
            .zip(mesh.faces().iter());
        let labels =
            faces.flat_map(|(&label, face)| std::iter::repeat_n(label, face.len() - 2)).collect();
        Some(Self {
            materials,
            labels,
            bare,
            has_holes: materials.iter().flatten().any(Material::has_holes),
        })
    }

    /// `samples` is about how many the triangle covers.
    pub(crate) fn patch(
        &self,
        triangle: usize,
        uvs: Option<[Vector2<f32>; 3]>,
        samples: f32,
    ) -> Patch<'a> {
        let label = self.labels.get(triangle).map_or(0, |&label| label as usize);
        let Some(Some(material)) = self.materials.get(label) else {
            return Patch { color: self.bare, mapped: None, has_holes: false };
        };
        let mapped = material.texture.as_ref().zip(uvs).map(|(texture, [a, b, c])| {
            let area = (b - a).perp(&(c - a)).abs() / 2.0;
            (texture, texture.level(area / samples), material.repeats, [a, b, c])
        });
        Patch { color: material.color, mapped, has_holes: material.has_holes() }
    }
}

impl Patch<'_> {
    /// The colour at these weights of the second and third corners.
    pub(crate) fn color(&self, weights: Vector2<f32>) -> Vector3<f32> {
        self.texel(weights).xyz().component_mul(&self.color)
    }

    pub(crate) fn is_hole(&self, weights: Vector2<f32>) -> bool {
        self.has_holes && self.texel(weights).w < 0.5
    }

    fn texel(&self, weights: Vector2<f32>) -> Vector4<f32> {
        self.mapped.map_or(Vector4::repeat(1.0), |(texture, level, repeats, [a, b, c])| {
            texture.sample(level, a + (b - a) * weights.x + (c - a) * weights.y, repeats)
        })
    }
}
