//! What one panel of a picture shows.

use nalgebra::{Point3, Vector3};

use crate::{Material, Mesh, Style};

/// How the meshes of a scene are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coloring {
    /// In their own colour, under studio lights.
    #[default]
    Shaded,
    /// By Gaussian curvature, from blue for low to red for high, with a legend.
    Gaussian,
    /// By mean curvature, likewise.
    Mean,
    /// As a mirror of stripes, which break at a crease and kink where curvature jumps.
    Zebra,
    /// By the [distances](Scene::mesh_with_distances) given with them, from blue for none, with a
    /// legend.
    Distance,
}

/// Meshes, with lines and points drawn over them in the order given.
///
/// Lines and points fade as they sink under a surface, so a cage stays legible where its surface
/// rises through it.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) meshes: Vec<Body>,
    pub(crate) layers: Vec<(Layer, Style)>,
    pub(crate) coloring: Coloring,
    pub(crate) caption: String,
}

/// A mesh in a scene.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub(crate) mesh: Mesh,
    pub(crate) style: Style,
    /// The principal curvatures at the vertices, where they need no estimating.
    pub(crate) curvatures: Option<Vec<[f64; 2]>>,
    pub(crate) distances: Option<Vec<f64>>,
    pub(crate) materials: Vec<Option<Material>>,
}

/// A point with a vector at it.
pub(crate) type Ray = (Point3<f64>, Vector3<f64>);

#[derive(Clone, Debug)]
pub(crate) enum Layer {
    Lines(Vec<Vec<Point3<f64>>>),
    Points(Vec<Point3<f64>>),
    Arrows(Vec<Ray>),
    Comb(Vec<Ray>),
}

impl Scene {
    /// An empty scene.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the faces of a mesh, lit on both sides.
    pub fn mesh(self, mesh: Mesh, style: Style) -> Self {
        self.mesh_with_materials(mesh, Vec::new(), style)
    }

    /// Adds a mesh with a material for each name in [`Mesh::materials`], or one for all its faces
    /// if it has no names. Faces with none take the style's colour.
    pub fn mesh_with_materials(
        mut self,
        mesh: Mesh,
        materials: Vec<Option<Material>>,
        style: Style,
    ) -> Self {
        self.meshes.push(Body { mesh, style, curvatures: None, distances: None, materials });
        self
    }

    /// Adds a mesh of a surface whose two principal curvatures are known for each vertex index.
    ///
    /// A curvature [`Coloring`] shows these, where for any other mesh it shows estimates.
    pub fn mesh_with_curvatures(
        mut self,
        mesh: Mesh,
        curvatures: impl FnMut(usize) -> [f64; 2],
        style: Style,
    ) -> Self {
        let curvatures = Some((0..mesh.points().len()).map(curvatures).collect());
        self.meshes.push(Body { mesh, style, curvatures, distances: None, materials: Vec::new() });
        self
    }

    /// Adds a mesh with a distance for each vertex index, which [`Coloring::Distance`] shows.
    pub fn mesh_with_distances(
        mut self,
        mesh: Mesh,
        distances: impl FnMut(usize) -> f64,
        style: Style,
    ) -> Self {
        let distances = Some((0..mesh.points().len()).map(distances).collect());
        self.meshes.push(Body { mesh, style, curvatures: None, distances, materials: Vec::new() });
        self
    }

    /// Adds the edges of a mesh.
    pub fn edges(self, mesh: &Mesh, style: Style) -> Self {
        let sides = mesh.faces().iter().flat_map(|face| {
            face.iter().zip(face.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)])
        });
        let mut edges: Vec<_> = sides.collect();
        edges.sort_unstable();
        edges.dedup();
        self.lines(edges.iter().map(|ends| ends.map(|end| mesh.points()[end as usize])), style)
    }

    /// Adds polylines. One that ends on its first point is closed.
    pub fn lines<L: IntoIterator<Item = Point3<f64>>>(
        self,
        lines: impl IntoIterator<Item = L>,
        style: Style,
    ) -> Self {
        self.layer(Layer::Lines(lines.into_iter().map(Vec::from_iter).collect()), style)
    }

    /// Adds dots. They shrink when there are more than a few hundred.
    pub fn points(self, points: impl IntoIterator<Item = Point3<f64>>, style: Style) -> Self {
        self.layer(Layer::Points(Vec::from_iter(points)), style)
    }

    /// Adds arrows, each from a point along a vector.
    pub fn arrows(
        self,
        arrows: impl IntoIterator<Item = (Point3<f64>, Vector3<f64>)>,
        style: Style,
    ) -> Self {
        self.layer(Layer::Arrows(Vec::from_iter(arrows)), style)
    }

    /// Adds a curvature comb, from points along one curve, each with its curvature vector.
    ///
    /// Teeth point away from the centre of curvature. All combs of a picture share one scale,
    /// at which the few longest teeth may be cut short.
    pub fn comb(
        self,
        samples: impl IntoIterator<Item = (Point3<f64>, Vector3<f64>)>,
        style: Style,
    ) -> Self {
        self.layer(Layer::Comb(Vec::from_iter(samples)), style)
    }

    /// Sets how the meshes are coloured.
    pub fn coloring(self, coloring: Coloring) -> Self {
        Self { coloring, ..self }
    }

    /// Sets the text under the panel. Lines after the first are smaller.
    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    fn layer(mut self, layer: Layer, style: Style) -> Self {
        self.layers.push((layer, style));
        self
    }

    /// Visits the vertices that faces use.
    pub(crate) fn visit_meshes(&self, visit: &mut dyn FnMut(&Point3<f64>)) {
        for Body { mesh, .. } in &self.meshes {
            let mut used = vec![false; mesh.points().len()];
            mesh.faces().indices().iter().for_each(|&vertex| used[vertex as usize] = true);
            mesh.points().iter().zip(used).filter(|(_, used)| *used).for_each(|(p, _)| visit(p));
        }
    }

    /// Visits everything that is drawn, but for the tips of combs.
    pub(crate) fn visit(&self, visit: &mut dyn FnMut(&Point3<f64>)) {
        self.visit_meshes(visit);
        for (layer, _) in &self.layers {
            match layer {
                Layer::Lines(lines) => lines.iter().flatten().for_each(&mut *visit),
                Layer::Points(points) => points.iter().for_each(&mut *visit),
                Layer::Arrows(rays) => {
                    rays.iter().flat_map(|(p, v)| [*p, p + v]).for_each(|p| visit(&p));
                }
                Layer::Comb(rays) => rays.iter().for_each(|(p, _)| visit(p)),
            }
        }
    }

    /// The samples of all combs.
    pub(crate) fn teeth(&self) -> impl Iterator<Item = &Ray> + Clone {
        self.layers.iter().flat_map(|(layer, _)| match layer {
            Layer::Comb(rays) => rays.as_slice(),
            _ => &[],
        })
    }
}
