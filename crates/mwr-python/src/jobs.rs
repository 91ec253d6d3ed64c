//! The jobs, each from dicts of arguments to a dict of results.

use mwr::fit::Fairing;
use mwr::io::Content;
use mwr::jobs::{
    self, CageOptions, Closing, FitOptions, PrepareOptions, ReconstructOptions, SmoothOptions,
    SolidOptions, SubdivideOptions,
};
use mwr::reconstruct::ScanOptions;
use mwr::subdiv::{Scheme, WeightRule};
use pyo3::prelude::*;

use crate::args::{Args, Dict, dict};
use crate::error::Result;
use crate::shape::{self, Shape};
use crate::{files, mesh, names, notes, work};

pub(crate) fn cage_options(args: &Args<'_>) -> Result<CageOptions> {
    let scheme = match (args.choice("scheme")?, args.get("degree")?) {
        (Some(names::B_SPLINE), Some(degree)) => Some(Scheme::BSpline { degree }),
        (_, Some(_)) => return Err("degree needs scheme='b-spline'".into()),
        (scheme, None) => scheme,
    };
    Ok(CageOptions::default()
        .scheme(scheme)
        .weights(args.choice("weights")?)
        .mu(args.get::<Option<f64>>("mu")?)
        .boundary(args.optional_choice("boundary")?)
        .crease_method(args.optional_choice("crease_method")?)
        .triangle_rule(args.optional_choice("triangle_rule")?)
        .pair_triangles(args.get("pair_triangles")?)
        .crease_angle(args.angle("crease_angle")?)
        .weld(args.get("weld")?))
}

#[pyfunction]
pub(crate) fn subdivide<'py>(
    py: Python<'py>,
    mesh: Args<'py>,
    args: Args<'py>,
) -> Result<Dict<'py>> {
    let options = SubdivideOptions::default()
        .cage(cage_options(&args)?)
        .levels(args.get("levels")?)
        .limit(args.get("limit")?)
        .interpolate(args.get("interpolate")?)
        .tolerance(args.length("tolerance")?)
        .uv_rule(args.optional_choice("uv")?)
        .normals(args.get("normals")?)
        .keep_weights(args.get("keep_weights")?);
    if options.tolerance.is_some() && !options.interpolate {
        return Err("tolerance needs interpolate=True".into());
    }
    let source = mesh::from_dict(&mesh)?;
    let (fine, mut asset) = work::job(py, move |monitor| {
        Ok((jobs::subdivide(&source, &options.monitor(monitor))?, source))
    })?;
    (asset.mesh, asset.weights) = (fine.mesh, fine.weights);
    Ok(dict! { py;
        mesh: mesh::to_dict(py, asset)?,
        scheme: names::scheme(fine.cage.scheme())?,
        volume_ratio: fine.volume_ratio,
        notes: notes::of_job(&fine.notes),
    })
}

#[pyfunction]
pub(crate) fn smooth<'py>(py: Python<'py>, mesh: Args<'py>, args: Args<'py>) -> Result<Dict<'py>> {
    let shape = mwr::smooth::Options::default().crease_angle(args.angle("crease_angle")?);
    let shape = match (args.length("tolerance")?, args.get("levels")?) {
        (Some(_), Some(_)) => return Err("give tolerance or levels, not both".into()),
        (Some(tolerance), None) => shape.tolerance(tolerance),
        (None, Some(levels)) => shape.levels(levels),
        (None, None) => shape,
    };
    let welding = PrepareOptions::default().weld(args.get("weld")?);
    let options = SmoothOptions::default().shape(shape).prepare(welding);
    let source = mesh::from_dict(&mesh)?;
    let (fine, source) = work::job(py, move |monitor| {
        Ok((jobs::smooth(&source, &options.monitor(monitor))?, source))
    })?;
    let asset = if fine.is_unchanged { source } else { source.with_mesh(fine.mesh) };
    Ok(dict! { py; mesh: mesh::to_dict(py, asset)?, notes: notes::of_job(&fine.notes) })
}

#[pyfunction]
pub(crate) fn reconstruct<'py>(
    py: Python<'py>,
    mesh: Args<'py>,
    args: Args<'py>,
) -> Result<Dict<'py>> {
    let given = args.get::<Option<Args<'_>>>("cage")?.as_ref().map(mesh::from_dict).transpose()?;
    let fits_weights = match args.choice("weights")? {
        WeightRule::Auto => true,
        WeightRule::None => false,
        _ => return Err("weights must be 'auto' or 'none' for a reconstruction".into()),
    };
    let fit = mwr::reconstruct::Options::default()
        .scheme(args.choice::<Option<Scheme>>("scheme")?.unwrap_or(Scheme::CatmullClark))
        .tolerance(args.length("tolerance")?)
        .faces(args.get::<Option<usize>>("max_faces")?)
        .weights(fits_weights);
    if fit.faces.is_some() && (fit.tolerance.is_some() || given.is_some()) {
        return Err("max_faces cannot be combined with tolerance or cage".into());
    }
    let cleaning = ScanOptions::default()
        .crease_angle(args.angle("crease_angle")?)
        .fill_holes(args.get::<Option<f64>>("fill_holes")?);
    let cage = given.as_ref().map(|asset| asset.mesh.clone());
    let options = ReconstructOptions::default().scan(cleaning).fit(fit).cage(cage);
    let scan = mesh::from_dict(&mesh)?;
    let unit = scan.unit;
    let made = work::job(py, |monitor| Ok(jobs::reconstruct(scan, &options.monitor(monitor))?))?;

    let cage = made.cage.mesh().clone();
    let mut asset = match given {
        Some(given) => given.with_mesh(cage),
        None => cage.into(),
    };
    (asset.weights, asset.unit) = (Some(made.weights.clone()), unit);
    Ok(dict! { py;
        mesh: mesh::to_dict(py, asset)?,
        scheme: names::scheme(made.cage.scheme())?,
        boundary: names::Named::name(made.cage.boundary())?,
        max_error: made.distance.largest,
        rms_error: made.distance.rms,
        tolerance: made.tolerance,
        misses_tolerance: !made.meets_tolerance(),
        notes: notes::of_job(&made.notes),
    })
}

#[pyfunction]
pub(crate) fn fit<'py>(py: Python<'py>, points: Args<'py>, args: Args<'py>) -> Result<Dict<'py>> {
    let grid: Option<[usize; 2]> = args.get("grid")?;
    let closing = match (grid, args.get::<Option<[bool; 2]>>("closed")?) {
        (_, Some([false, false])) => Closing::Open,
        (Some(_), Some(lines)) => Closing::Grid(lines),
        _ => Closing::Closed,
    };
    let fairing = Fairing::default()
        .rounds(args.get::<Option<usize>>("fair")?)
        .max_deviation(args.length("fair_within")?);
    let options = FitOptions::default()
        .degree(args.get("degree")?)
        .closing(closing)
        .grid(grid)
        .tolerance(args.length("tolerance")?)
        .fairing(fairing)
        .corner_angle(args.angle("corner_angle")?)
        .edges(args.choice("edges")?)
        .sharp(args.get("sharp")?);
    let content = Content::Points(files::points(&points)?);
    let fitted = work::job(py, move |monitor| Ok(jobs::fit(&content, &options.monitor(monitor))?))?;
    Ok(dict! { py;
        misses_tolerance: !fitted.meets_tolerance(),
        shapes: Vec::from_iter(fitted.model.shapes.into_iter().map(|entry| Shape::from(entry.shape))),
        max_error: fitted.max_error,
        rms_error: fitted.rms_error,
        outline_distance: fitted.outline_distance,
        notes: notes::of_job(&fitted.notes),
    })
}

#[pyfunction]
pub(crate) fn solid<'py>(py: Python<'py>, mesh: Args<'py>, args: Args<'py>) -> Result<Dict<'py>> {
    let options = SolidOptions::default()
        .cage(cage_options(&args)?)
        .tolerance(args.length("tolerance")?)
        .max_degree(args.get::<Option<usize>>("max_degree")?);
    let source = mesh::from_dict(&mesh)?;
    let made = work::job(py, |monitor| Ok(jobs::solid(source, &options.monitor(monitor))?))?;
    let patches = made.patchwork.patches().iter();
    let patches = patches.map(|patch| shape::surface_to_dict(py, patch.surface(), patch.error()));
    Ok(dict! { py;
        patches: patches.collect::<Result<Vec<_>>>()?,
        notes: notes::of_job(&made.notes),
    })
}
