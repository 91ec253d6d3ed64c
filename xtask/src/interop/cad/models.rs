//! The models that go to the CAD programs: every fixture, the tea set, and awkward cases.

use std::f64::consts::{PI, TAU};
use std::fs;
use std::path::Path;

use anyhow::Result;
use mwr::curve::{Control, Curve, Knots, Weight};
use mwr::io::model::{self, Entry, Model, Shape};
use mwr::nalgebra::{self, Matrix3, Vector3, matrix, point, vector};
use mwr::surface::{Surface, Triangle};

use crate::interop::newell;
use crate::tools;

/// Text that would end a string, an entity or a line in one format or another.
const HOSTILE: &str = "it's'),#1=X(';\n\\X2\\ 3H,; ^J <é 曲线 😀> \\U+0041";

pub(super) fn all(data: &Path) -> Result<Vec<(String, Model)>> {
    let mut models = Vec::new();
    fixtures(&tools::root().join("fixtures"), &mut models)?;
    for name in newell::PIECES {
        let patches = newell::patches(data, name, |point| Ok(Control::plain(point)?))?;
        models.push((name.into(), Model::new(patches)));
    }
    for name in ["closed-torus", "fold", "near-pole"] {
        let path = data.join("faults/cad").join(name).with_extension("json");
        models.push((name.into(), model::read(path)?.data));
    }
    let (bezier, uniform) = (Knots::bezier, Knots::uniform);
    let creased = Knots::new(2, vec![0.0, 0.0, 0.0, 0.3, 0.3, 0.31, 1.0, 1.0, 1.0])?;
    let unclamped = Knots::new(3, (0..10).map(|k| f64::from(k * k) / 10.0).collect())?;
    let sheet = wavy([uniform(3, 5)?, uniform(2, 4)?], 2.0)?;
    let far = sheet.transformed(&Matrix3::identity(), &vector![5e5, 5e6, 0.0])?;
    let turned = Control::new(point![1.0, 0.0], Weight::general(matrix![-0.8, -0.6; 0.6, -0.8])?)?;
    let arc = Curve::bezier(vec![Control::plain(point![-1.0, 0.0])?, turned])?;
    let corner = |p: [f64; 3]| Control::with_normal(p.into(), p.into(), 1.0);
    let octant =
        [[0., 0., 1.], [0., 0.7, 0.7], [0., 1., 0.], [0.7, 0., 0.7], [0.7, 0.7, 0.], [1., 0., 0.]];
    let shapes: [(&str, Shape); 16] = [
        ("closed-curve", coil(Knots::uniform_periodic(3, 9)?, 2.0)?.into()),
        ("stiff-curve", coil(uniform(3, 9)?, 1000.0)?.into()),
        ("slack-curve", coil(unclamped.clone(), -0.99)?.into()),
        ("creased-curve", coil(creased.clone(), 3.0)?.into()),
        ("curve-of-degree-24", coil(bezier(8)?, 5.0)?.into()),
        ("curve-of-degree-30", coil(Knots::uniform_periodic(10, 14)?, 5.0)?.into()),
        ("complex-arc", arc.into()),
        ("stiff-surface", wavy([uniform(3, 6)?, uniform(3, 5)?], 1000.0)?.into()),
        ("creased-surface", wavy([creased, unclamped], 3.0)?.into()),
        ("patch-8-by-10", wavy([bezier(8)?, bezier(10)?], 10.0)?.into()),
        ("tube", torus([false, true])?.into()),
        ("torus", torus([true, true])?.into()),
        ("sphere", sphere()?.into()),
        (
            "octant",
            Triangle::new(octant.map(corner).into_iter().collect::<Result<_, _>>()?)?.into(),
        ),
        ("far", far.into()),
        ("metres", sheet.clone().into()),
    ];
    models.extend(shapes.map(|(name, shape)| (name.into(), Model::new([shape]))));
    let named = |name: &str, shape: Shape| Entry::new(Some(name.into()), shape);
    let wire = Shape::from(coil(uniform(2, 5)?, 1.0)?);
    let long = HOSTILE.repeat(8);
    let entries = [named(HOSTILE, wire.clone()), named("wall", sheet.into()), named(&long, wire)];
    models.push(("inches".into(), Model::new(entries.clone())));
    models.push(("names".into(), Model::new(entries)));
    Ok(models)
}

/// For some models, how many faces STEP must give, and whether they close.
pub(super) fn topology(name: &str) -> Option<(usize, bool)> {
    match name {
        "closed-torus" | "torus" | "near-pole" | "sphere" => Some((1, true)),
        "fold" | "creased-surface" => Some((2, false)),
        "tube" => Some((1, false)),
        _ => None,
    }
}

fn fixtures(folder: &Path, models: &mut Vec<(String, Model)>) -> Result<()> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if path.is_dir() {
            fixtures(&path, models)?;
        } else if path.extension().is_some_and(|extension| extension == "json") {
            let [figure, name] =
                [folder, &path].map(|p| p.file_stem().unwrap_or_default().display());
            models.push((format!("{figure}-{name}"), model::read(&path)?.data));
        }
    }
    Ok(())
}

fn coil(knots: Knots, mu: f64) -> Result<Curve<3>> {
    let count = knots.control_count();
    let control = |k| {
        let (sin, cos) = (TAU * k as f64 / count as f64).sin_cos();
        Control::with_tangent(
            point![cos, sin, sin * cos],
            vector![-sin, cos, cos * cos - sin * sin],
            mu,
        )
    };
    Ok(Curve::new(knots, (0..count).map(control).collect::<Result<_, _>>()?)?)
}

/// The surface whose controls have these points and normals at `(i, j)`.
fn net(
    knots: [Knots; 2],
    mu: f64,
    at: impl Fn(f64, f64) -> [Vector3<f64>; 2],
) -> Result<Surface<3>> {
    let [rows, columns] = knots.each_ref().map(Knots::control_count);
    let control = |k| {
        let [point, normal] = at((k / columns) as f64, (k % columns) as f64);
        Control::with_normal(point.into(), normal, mu)
    };
    Ok(Surface::new(knots, (0..rows * columns).map(control).collect::<Result<_, _>>()?)?)
}

fn wavy(knots: [Knots; 2], mu: f64) -> Result<Surface<3>> {
    net(knots, mu, |x, y| {
        let normal = vector![-0.4 * x.cos() * y.cos(), 0.4 * x.sin() * y.sin(), 1.0];
        [vector![x, y, 0.4 * x.sin() * y.cos()], normal]
    })
}

fn torus(closed: [bool; 2]) -> Result<Surface<3>> {
    let basis = |closed| if closed { Knots::uniform_periodic(3, 8) } else { Knots::uniform(3, 5) };
    net([basis(closed[0])?, basis(closed[1])?], 1.4, |i, j| {
        let (u, v) = (TAU * i / 8.0, TAU * j / 8.0);
        let out = vector![u.cos(), u.sin(), 0.0];
        let normal = out * v.cos() + Vector3::z() * v.sin();
        [out + normal * 0.4, normal]
    })
}

/// Closed one way, and collapsed at both ends of the other.
fn sphere() -> Result<Surface<3>> {
    net([Knots::uniform_periodic(3, 8)?, Knots::uniform(3, 7)?], 1.2, |i, j| {
        let (u, v) = (TAU * i / 8.0, PI * j / 6.0);
        [vector![u.cos() * v.sin(), u.sin() * v.sin(), -v.cos()]; 2]
    })
}
