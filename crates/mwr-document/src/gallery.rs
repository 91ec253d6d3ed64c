//! The examples of `docs/gallery.md`.

use anyhow::Result;
use mwr::io::mesh::{self, Format};
use mwr::jobs::CageOptions;
use mwr::subdiv::WeightRule;

use crate::{Cage, Design, Document, Source};

/// A file of `fixtures/`, built into the program.
#[derive(Clone, Copy, Debug)]
pub struct Example {
    /// The heading that it comes under.
    pub group: &'static str,
    /// Its title.
    pub title: &'static str,
    file: (&'static str, &'static [u8]),
    /// For a cage whose file has no weights: their rule, and μ unless the rule chooses it.
    weights: Option<(WeightRule, Option<f64>)>,
}

macro_rules! examples {
    ($($group:literal: $($title:literal $path:literal $($rule:ident($mu:expr))?),+;)+) => {
        &[$($(Example {
            group: $group,
            title: $title,
            file: ($path, include_bytes!(concat!("../../../fixtures/", $path))),
            weights: [$(Some((WeightRule::$rule, $mu)),)? None][0],
        }),+),+]
    };
}

/// All the examples. The editor opens on the first.
pub const EXAMPLES: &[Example] = examples! {
    "Cages":
        "Lantern" "lantern/cage.obj" Normal(Some(3.0)),
        "Stairs" "stairs/cage.obj" Normal(Some(40.0)),
        "Pear" "pear/cage.obj" Normal(None),
        "Vase, by Catmull-Clark" "vase/cage.obj" Normal(Some(std::f64::consts::SQRT_2)),
        "Elephant" "cages/elephant.obj" Auto(None),
        "Pointed cone" "cones/pointed.ply",
        "Flat cone" "cones/flat.ply",
        "Concave cone" "cones/concave.ply";
    "Surfaces":
        "Quintic triangle" "triangle/triangle.json",
        "Twisted torus" "twisted-torus/torus.json",
        "Slide" "slide/slide.json",
        "Screwdriver" "screwdriver/screwdriver.json";
    "Curves":
        "Bottle" "bottle/bottle.json",
        "Letter m" "letter-m/m.json",
        "Spiral" "spiral/degree-3.json",
        "Space curve" "space-curve/curve.json",
        "Faired outline" "fairing/rounds-10.json";
    "To smooth":
        "Faceted stud" "stud/stud.obj";
};

impl Example {
    /// A new document of it.
    pub fn open(&self) -> Result<Document> {
        let (path, bytes) = self.file;
        let name =
            self.title.split(',').take(1).collect::<String>().to_lowercase().replace(' ', "-");
        let design = match self.weights {
            Some((rule, mu)) => {
                let options = CageOptions::default().weights(rule).mu(mu);
                Design::Cage(Cage::new(mesh::from_bytes(bytes, Format::Obj)?.data, &options)?.0)
            }
            None => Source::Bytes(path.into(), bytes.into()).open()?.design().clone(),
        };
        Document::new(&name, design, Vec::new())
    }
}
