//! How well each weight rule recovers a mesh from a decimated copy of it.

use std::path::Path;

use anyhow::{Context, Result};
use mwr::mesh::{Mesh, Topology};
use mwr::subdiv::{Boundary, Cage, Scheme, WeightRule};

use super::measure::{distances, sharp_share};
use super::{Misses, mesh_files, name, read_repaired, subdivide};

const LEVELS: usize = 3;

/// The error of the plain scheme without creases over that of `auto` with them, at least.
const CREASING_GAIN: f64 = 20.0;

/// The error and the volume under plain, normal and planes weights, as NumPy and SciPy found them.
const REFERENCE: [(&str, [&str; 3]); 4] = [
    ("cheburashka_1000", ["4.52e-3, 0.912", "1.93e-3, 0.992", "2.15e-3, 1.016"]),
    ("spot_500", ["6.77e-3, 0.910", "3.80e-3, 0.999", "4.31e-3, 1.017"]),
    ("fandisk_1000", ["5.65e-3, 0.962", "2.70e-2, 1.507", "4.91e-3, 0.981"]),
    ("fandisk_4000", ["2.62e-3, 0.990", "4.89e-3, 1.059", "1.88e-3, 1.001"]),
];

pub(super) fn run(data: &Path, misses: &mut Misses) -> Result<()> {
    println!("Level {LEVELS}. Each cell: the RMS error over the size, then the volume ratio.\n");
    println!(
        "| Cage | The input | none | normal | planes | gaussian | auto | Gain | Sharp: auto, normal |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let cages = mesh_files(&data.join("cages"))?;
    for (wanted, _) in REFERENCE {
        misses.check(cages.iter().any(|path| name(path) == wanted), wanted, "the cage is missing");
    }
    for path in cages {
        let name = name(&path);
        let model = name.rsplit_once('_').context("a cage must be named MODEL_FACES")?.0;
        let file = if model == "spot" { "spot_triangulated" } else { model };
        let original = read_repaired(&data.join(format!("meshes/{file}.obj")))?;
        Trial { name, original: &original }.triangles(read_repaired(&path)?, misses)?;
    }
    let original = read_repaired(&data.join("meshes/spot_quadrangulated.obj"))?;
    let control = read_repaired(&data.join("meshes/spot_control_mesh.obj"))?;
    quads(control, &original, misses)
}

/// Catmull-Clark on Spot's control mesh and its first refinement, moved onto the original.
fn quads(control: Mesh, original: &Mesh, misses: &mut Misses) -> Result<()> {
    let cage = |mesh| Cage::new(mesh, Scheme::CatmullClark, Boundary::Corner);
    let control = cage(control)?;
    let surface = subdivide(&control, WeightRule::None, 2)?;
    // The control mesh is far coarser than any scan's cage, so it may lose more volume.
    let coarse = (control.mesh().clone(), 0.05);
    for (mut mesh, volume) in [coarse, (subdivide(&control, WeightRule::None, 1)?, 0.02)] {
        mesh.set_points(surface.points()[..mesh.points().len()].to_vec())?;
        let trial = Trial { name: format!("Spot, {} polygons", mesh.faces().len()), original };
        trial.row(&cage(mesh)?, &Target { volume, smooth: true, ..Target::SCAN }, misses)?;
    }
    Ok(())
}

/// A cage's name, and the mesh that its surface should come close to.
struct Trial<'a> {
    name: String,
    original: &'a Mesh,
}

/// What `auto` must reach.
struct Target {
    /// The plain scheme's error over its own, at least.
    gain: f64,
    /// The change of volume, at most.
    volume: f64,
    /// Whether it must leave few sharp edges.
    smooth: bool,
}

impl Target {
    const SCAN: Self = Self { gain: 1.75, volume: 0.02, smooth: false };
    const PART: Self = Self { gain: 1.2, volume: 0.02, smooth: false };
    const CREASED_PART: Self = Self { gain: 1.15, volume: 0.002, smooth: false };
}

struct Score {
    error: f64,
    volume: f64,
    mesh: Mesh,
}

impl Trial<'_> {
    fn triangles(&self, mut mesh: Mesh, misses: &mut Misses) -> Result<()> {
        let is_part = self.name.starts_with("fandisk");
        let target = match self.name.as_str() {
            "cheburashka_1000" => Target { gain: 2.3, volume: 0.015, smooth: true },
            "spot_500" => Target { gain: 1.8, volume: 0.015, smooth: true },
            _ if is_part => Target::PART,
            _ => Target::SCAN,
        };
        let cage = Cage::new(mesh.clone(), Scheme::Loop, Boundary::Corner)?;
        let [plain, _] = self.row(&cage, &target, misses)?;
        if is_part && self.reference().is_some() {
            mesh.set_creases(mesh.creases_above(30f64.to_radians())?)?;
            let cage = Cage::new(mesh, Scheme::Loop, Boundary::Corner)?;
            let creased = Trial { name: format!("{}, creased", self.name), ..*self };
            let error = creased.row(&cage, &Target::CREASED_PART, misses)?[1];
            misses.check(plain >= CREASING_GAIN * error, &creased.name, "creases gain too little");
        }
        Ok(())
    }

    /// Prints and checks one row, and returns the errors of the plain scheme and of `auto`.
    fn row(&self, cage: &Cage, target: &Target, misses: &mut Misses) -> Result<[f64; 2]> {
        use WeightRule::{Auto, Gaussian, Normal, Planes};
        let scores = [WeightRule::None, Normal, Planes, Gaussian, Auto]
            .map(|r| Ok(self.score(subdivide(cage, r, LEVELS)?)));
        let scores = scores.into_iter().collect::<Result<Vec<_>>>()?;
        let cell = |score: &Score| format!("{:.2e}, {:.3}", score.error, score.volume);
        let (input, cells) =
            (cell(&self.score(cage.mesh().clone())), Vec::from_iter(scores.iter().map(cell)));
        let (plain, normal, auto) = (&scores[0], &scores[1], &scores[4]);
        let gain = plain.error / auto.error;
        let (sharp, usual) = (sharp_share(&auto.mesh)?, sharp_share(&normal.mesh)?);
        let (name, row) = (&self.name, cells.join(" | "));
        println!(
            "| {name} | {input} | {row} | {gain:.2} | {:.3}%, {:.3}% |",
            100.0 * sharp,
            100.0 * usual
        );

        if let Some(expected) = self.reference() {
            misses.check(cells[..3] == expected, name, &format!("the reference is {expected:?}"));
        }
        misses.check(gain >= target.gain, name, &format!("the gain is under {}", target.gain));
        if Topology::new(self.original.faces())?.is_closed() {
            let fault = format!("the volume is off by over {}%", 100.0 * target.volume);
            misses.check((auto.volume - 1.0).abs() <= target.volume, name, &fault);
        }
        if target.smooth {
            misses.check(sharp <= f64::max(0.001, 2.0 * usual), name, "too many edges are sharp");
        }
        Ok([plain.error, auto.error])
    }

    fn score(&self, mesh: Mesh) -> Score {
        let distances = distances(self.original.points(), &mesh);
        let mean_square = distances.iter().map(|d| d * d).sum::<f64>() / distances.len() as f64;
        let error = mean_square.sqrt() / self.original.size();
        Score { error, volume: mesh.volume() / self.original.volume(), mesh }
    }

    fn reference(&self) -> Option<[&'static str; 3]> {
        REFERENCE.into_iter().find(|(name, _)| *name == self.name).map(|(_, cells)| cells)
    }
}
