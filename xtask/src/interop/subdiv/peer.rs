//! Talking to `xtask/peers/opensubdiv.cpp`.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use mwr::nalgebra::{Matrix3, Point2, Point3, Vector3};
use mwr::subdiv::{Boundary, Cage, CreaseMethod, Options, Scheme, TriangleRule, Weight};

use crate::tools;

pub(super) struct Peer {
    program: PathBuf,
    folder: PathBuf,
}

/// OpenSubdiv's result, projected with nalgebra's solver rather than ours.
pub(super) struct Refined {
    pub(super) points: Vec<Point3<f64>>,
    pub(super) limits: Vec<Point3<f64>>,
    pub(super) normals: Vec<Vector3<f64>>,
    /// The vertex and the UV of each corner.
    pub(super) indices: Vec<usize>,
    pub(super) uvs: Vec<Point2<f64>>,
}

impl Peer {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { program: tools::cpp("opensubdiv")?, folder: tools::scratch("subdiv")? })
    }

    pub(super) fn refine(
        &self,
        cage: &Cage,
        weights: &[Weight<3>],
        options: &Options,
    ) -> Result<Refined> {
        let (input, output) = (self.folder.join("lifted.obj"), self.folder.join("refined.bin"));
        fs::write(&input, lifted_obj(cage, weights)?)?;
        let uv_rule = cage.mesh().uvs().map_or("none".into(), |_| format!("{:?}", options.uv_rule));
        let arguments = [
            if cage.scheme() == Scheme::Loop { "loop" } else { "catmark" },
            &format!("{:?}", cage.boundary()).to_lowercase(),
            &options.levels.to_string(),
            &uv_rule.to_lowercase(),
        ];
        tools::run(
            Command::new(&self.program).arg("dump").arg(input).args(arguments).arg(&output),
        )?;

        let bytes = fs::read(output)?;
        let numbers = Vec::from_iter(bytes.as_chunks().0.iter().map(|&b| f64::from_ne_bytes(b)));
        let count = numbers[0] as usize;
        let (vertices, corners) = numbers[1..].split_at(4 * 12 * count);
        let lifted = |list: usize, vertex: usize| {
            let value = &vertices[12 * (list * count + vertex)..][..12];
            (Matrix3::from_column_slice(&value[..9]), Vector3::from_column_slice(&value[9..]))
        };
        let solve = |m: Matrix3<f64>, h| m.lu().solve(&h).unwrap_or(Vector3::repeat(f64::NAN));
        let project = |(m, h)| Point3::from(solve(m, h));
        let normal = |vertex| {
            let (limit, point) = (lifted(1, vertex).0, project(lifted(1, vertex)).coords);
            let [a, b] =
                [2, 3].map(|list| lifted(list, vertex)).map(|(m, h)| solve(limit, h - m * point));
            a.cross(&b).normalize()
        };
        Ok(Refined {
            points: (0..count).map(|vertex| project(lifted(0, vertex))).collect(),
            limits: (0..count).map(|vertex| project(lifted(1, vertex))).collect(),
            normals: (0..count).map(normal).collect(),
            indices: corners.chunks(3).map(|corner| corner[0] as usize).collect(),
            uvs: corners.chunks(3).map(|corner| Point2::new(corner[1], corner[2])).collect(),
        })
    }
}

/// The cage as OBJ, with the twelve numbers of `[M | MP]` for each vertex.
pub(crate) fn lifted_obj(cage: &Cage, weights: &[Weight<3>]) -> Result<String> {
    let (mesh, mut text) = (cage.mesh(), String::new());
    for (point, weight) in mesh.points().iter().zip(weights) {
        let (matrix, moment) = (weight.matrix(), weight.matrix() * point.coords);
        let numbers = Vec::from_iter(matrix.iter().chain(&moment).map(f64::to_string));
        writeln!(text, "v {}", numbers.join(" "))?;
    }
    for uv in mesh.uvs().iter().flat_map(|uvs| uvs.values()) {
        writeln!(text, "vt {} {}", uv.x, uv.y)?;
    }
    let faces = mesh.faces();
    let uvs = mesh.uvs().map_or(faces.indices(), |uvs| uvs.corner_indices(faces));
    for face in 0..faces.len() {
        let corners =
            faces.corners(face).map(|c| format!(" {}/{}", faces.indices()[c] + 1, uvs[c] + 1));
        writeln!(text, "f{}", String::from_iter(corners))?;
    }
    for crease in mesh.creases() {
        let [a, b] = crease.vertices;
        writeln!(text, "t crease 2/1/0 {a} {b} {}", crease.sharpness)?;
    }
    for corner in mesh.corners() {
        writeln!(text, "t corner 1/1/0 {} {}", corner.vertex, corner.sharpness)?;
    }
    // OpenSubdiv is left to find the holes of this rule by itself.
    for face in mesh.holes().iter().filter(|_| cage.boundary() != Boundary::None) {
        writeln!(text, "t hole 1/0/0 {face}")?;
    }
    if mesh.tags().crease_method == Some(CreaseMethod::Chaikin) {
        writeln!(text, "t creasemethod 0/0/1 chaikin")?;
    }
    if mesh.tags().triangle_rule == Some(TriangleRule::Smooth) {
        writeln!(text, "t smoothtriangles 0/0/1 smooth")?;
    }
    Ok(text)
}
