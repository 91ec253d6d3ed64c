//! Control polygons, nets and cages.

use mwr_io::model::{Model, Shape};
use mwr_render::{Mesh, Scene, Style};
use mwr_weight::{Control, Weight};
use nalgebra::{Point3, Vector3};

use super::weights::{Pull, arrows};

/// Adds the control polygons and nets of a model in `style`, with their weights as in [`cage`].
pub fn controls(scene: Scene, model: &Model, style: Style) -> Scene {
    let mut net = Wireframe::default();
    for entry in &model.shapes {
        match &entry.shape {
            Shape::PlaneCurve(curve) => {
                if let Ok(curve) = curve.to_3d() {
                    net.add_polygon(curve.controls(), curve.is_closed());
                }
            }
            Shape::Curve(curve) => net.add_polygon(curve.controls(), curve.is_closed()),
            Shape::Surface(surface) => net.add_rows(surface.rows().collect(), surface.is_closed()),
            Shape::Triangle(triangle) => {
                let rows: Vec<_> = triangle.rows().collect();
                for length in 1..rows.len() {
                    net.add_line((0..=length).map(|i| &rows[i][length - i]), false);
                }
                net.add_rows(rows, [false; 2]);
            }
            _ => {}
        }
    }
    let points = model.shapes.iter().flat_map(|entry| entry.shape.control_points());
    let are_curves = model.shapes.iter().all(|entry| entry.shape.is_curve());
    let scene = scene.lines(net.lines, style.clone());
    arrows(scene, &net.pulls, model.size()).points(points, dots(style, are_curves))
}

/// Adds the edges and vertices of a cage in `style`, and an arrow for each vertex's weight.
///
/// An arrow shows a control normal, with a length in step with `ln(1 + |μ|)`, so that μ = 1 still
/// shows beside μ = 1000. A tangent weight is a line along its tangent, and any other matrix
/// appears as the nearest weight of those two kinds. Scalar weights have no arrow.
pub fn cage(scene: Scene, mesh: &Mesh, weights: &[Weight<3>], style: Style) -> Scene {
    let normals = mesh.vertex_normals();
    let vertices = mesh.points().iter().zip(weights).zip(normals.as_slice());
    let pulls =
        vertices.filter_map(|((point, weight), outward)| Pull::new(*point, weight, outward));
    let scene = arrows(scene.edges(mesh, style.clone()), &Vec::from_iter(pulls), mesh.size());
    scene.points(mesh.points().iter().copied(), dots(style, false))
}

/// Dots to go with lines, in proportion to the boldness of a curve or the detail of a net.
fn dots(style: Style, are_bold: bool) -> Style {
    style.width(if are_bold { 6.5 } else { 4.5 }).opacity(1.0).label("")
}

#[derive(Default)]
struct Wireframe {
    lines: Vec<Vec<Point3<f64>>>,
    pulls: Vec<Pull>,
}

impl Wireframe {
    fn add_polygon(&mut self, controls: &[Control<3>], closed: bool) {
        self.add_line(controls.iter(), closed);
        let pull = |c: &Control<3>| Pull::new(c.point(), c.weight(), &Vector3::zeros());
        self.pulls.extend(controls.iter().filter_map(pull));
    }

    /// Rows that may grow shorter, and the columns through them.
    fn add_rows(&mut self, rows: Vec<&[Control<3>]>, closed: [bool; 2]) {
        rows.iter().for_each(|row| self.add_polygon(row, closed[1]));
        for column in 0..rows.first().map_or(0, |row| row.len()) {
            self.add_line(rows.iter().filter_map(|row| row.get(column)), closed[0]);
        }
    }

    fn add_line<'a>(&mut self, controls: impl Iterator<Item = &'a Control<3>>, closed: bool) {
        let mut line: Vec<_> = controls.map(Control::point).collect();
        line.extend(line.first().copied().filter(|_| closed));
        self.lines.push(line);
    }
}
