//! `mwr fit`.

mod drawing;
mod note;

use mwr_fit::{CurveFit, CurveOptions, Edges, Fairing, SurfaceOptions};
use mwr_io::Content;
use mwr_io::points::Points;
use mwr_model::{Entry, Model, Shape};
use nalgebra::{Point, Point3, Vector3};

pub use self::note::{FitNote, Unfittable};
use super::{Error, Monitor, Note};

/// A drawing's default tolerance, as a fraction of its size: 0.01 mm in 100 mm.
const DRAWING_TOLERANCE: f64 = 1e-4;

/// The fraction of the tolerance that is left for making cubics of a fit. Their number falls only
/// with the fourth root of it.
const CUBICS_SHARE: f64 = 0.2;

/// The options of [`fit`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// From row to row, and along a row. A curve takes the first. The default is 3.
    pub degree: [usize; 2],
    /// What is a loop. A drawing says so itself.
    pub closing: Closing,
    /// The rows and columns of a surface's points. A matrix of heights says so itself.
    pub grid: Option<[usize; 2]>,
    /// Choose few controls within this distance. Without it, a drawing gets 1e-4 of its size, and
    /// points a control each.
    pub tolerance: Option<f64>,
    /// Leave some of the tolerance for a format that holds only cubics.
    pub for_cubics: bool,
    /// How far to smooth the points first.
    pub fairing: Fairing,
    /// Keep every turn of a curve above this as a corner, in radians.
    pub corner_angle: Option<f64>,
    /// What the edges between a curve's points stand for. A drawing's are drawn by default.
    pub edges: Edges,
    /// Weight a surface to keep its sharp edges.
    pub sharp: bool,
    /// Hears of progress, and can cancel between curves.
    pub monitor: Monitor,
}

/// Which lines of points are loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Closing {
    /// None.
    #[default]
    Open,
    /// Every curve, or whichever lines of a grid end near their start.
    Closed,
    /// A grid's columns, and its rows.
    Grid([bool; 2]),
}

impl Default for FitOptions {
    fn default() -> Self {
        let (closing, grid, tolerance, for_cubics, fairing, corner_angle, edges, sharp, monitor) =
            Default::default();
        Self {
            degree: [3; 2],
            closing,
            grid,
            tolerance,
            for_cubics,
            fairing,
            corner_angle,
            edges,
            sharp,
            monitor,
        }
    }
}

impl FitOptions {
    setters! {
        degree: [usize; 2],
        closing: Closing,
        grid: impl Into<Option<[usize; 2]>>,
        tolerance: impl Into<Option<f64>>,
        for_cubics: bool,
        fairing: Fairing,
        corner_angle: impl Into<Option<f64>>,
        edges: Edges,
        sharp: bool,
        monitor: Monitor,
    }
}

/// The result of [`fit`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Fitted {
    /// A shape for each curve or grid. A drawing's other shapes are here as they were.
    pub model: Model,
    /// How many shapes were fitted.
    pub shape_count: usize,
    /// How many points they were fitted to.
    pub point_count: usize,
    /// How many controls they have.
    pub control_count: usize,
    /// The largest distance from a point to its shape.
    pub max_error: f64,
    /// The root mean square of those distances.
    pub rms_error: f64,
    /// For curves, the largest distance the other way: [`CurveFit::outline_distance`].
    ///
    /// [`CurveFit::outline_distance`]: CurveFit#structfield.outline_distance
    pub outline_distance: Option<f64>,
    /// The tolerance that was asked for, or a drawing's default.
    pub tolerance: Option<f64>,
    /// Whether some shape misses it.
    pub misses_tolerance: bool,
    /// What was assumed, and left unused.
    pub notes: Vec<Note>,
}

impl Fitted {
    /// How far a writer may approximate the model, so that the tolerance still holds.
    pub fn spare_tolerance(&self) -> Option<f64> {
        let used = self.max_error.max(self.outline_distance.unwrap_or(0.0));
        let tolerance = self.tolerance?;
        Some((tolerance - used).max(1e-3 * tolerance))
    }
}

/// Fits curves to points in order, a surface to a grid, or smooth curves to a drawing's polylines.
///
/// A tolerance that cannot be met is no error: see [`Fitted::misses_tolerance`].
///
/// [`Fitted::misses_tolerance`]: Fitted#structfield.misses_tolerance
pub fn fit(content: &Content, options: &FitOptions) -> Result<Fitted, Error> {
    let fitted = Fitted { tolerance: options.tolerance, ..Fitted::default() };
    let mut work = Work { options, fitted, tally: Tally::default() };
    match content {
        Content::Points(table) => match options.grid.or(table.grid) {
            Some(counts) => work.surface(table, counts)?,
            None => work.curves(table)?,
        },
        Content::Model(model) if model.shapes.is_empty() => return Err(Error::NoShapes),
        Content::Model(model) => {
            work.check_for_curves()?;
            work.fitted.tolerance.get_or_insert(DRAWING_TOLERANCE * model.size());
            drawing::refit(model, &mut work)?;
        }
        Content::Mesh(_) => return Err(Unfittable::Mesh.into()),
    }
    Ok(work.finish())
}

struct Work<'a> {
    options: &'a FitOptions,
    fitted: Fitted,
    tally: Tally,
}

/// What there is to say of all the shapes together.
#[derive(Default)]
struct Tally {
    squares: f64,
    /// Among all the points.
    corners: Vec<usize>,
    straights: usize,
    /// How far a curve lies from its polygon, and how its edges were taken.
    bulge: (f64, Edges),
    fairing_rounds: usize,
    crossings: usize,
}

/// A curve in the plane or in space.
enum AnyFit {
    Plane(CurveFit<2>),
    Space(CurveFit<3>),
}

impl Work<'_> {
    fn check_for_curves(&self) -> Result<(), Unfittable> {
        let FitOptions { degree, closing, sharp, grid, .. } = *self.options;
        let is_for_grid = degree[0] != degree[1]
            || sharp
            || grid.is_some()
            || matches!(closing, Closing::Grid(_));
        if is_for_grid { Err(Unfittable::NoGrid) } else { Ok(()) }
    }

    fn curve_options(&self) -> CurveOptions {
        let FitOptions { degree, closing, corner_angle, fairing, edges, for_cubics, .. } =
            *self.options;
        let share = if for_cubics { 1.0 - CUBICS_SHARE } else { 1.0 };
        CurveOptions::default()
            .degree(degree[0])
            .closed(closing != Closing::Open)
            .tolerance(self.fitted.tolerance.map(|tolerance| share * tolerance))
            .corner_angle(corner_angle)
            .fairing(fairing)
            .edges(edges)
    }

    fn curves(&mut self, table: &Points) -> Result<(), Error> {
        self.check_for_curves()?;
        let (points, options) = (&table.points, self.curve_options());
        // In a level file, normals that lie in its plane are as good as tangents.
        let is_level = points.iter().all(|point| point.z == points[0].z);
        let normals =
            table.normals.as_ref().filter(|all| is_level && all.iter().all(|n| n.z == 0.0));
        let turned = normals.map(|all| all.iter().map(|n| Vector3::new(-n.y, n.x, 0.0)).collect());
        let tangents: Option<&Vec<_>> = table.tangents.as_ref().or(turned.as_ref());
        if tangents.is_none() && table.normals.is_some() {
            self.note(FitNote::UnusedNormals);
        }
        if let Some(count) = tangents.map(Vec::len).filter(|&count| count != points.len()) {
            return Err(mwr_mesh::Error::Count {
                what: "directions",
                expected: points.len(),
                found: count,
            }
            .into());
        }

        let parts = table.parts.iter().map(|part| (&part.name, part.range.clone()));
        let whole = table.parts.is_empty().then_some((&table.title, 0..points.len()));
        let mut loops = 0;
        for (index, (name, range)) in parts.chain(whole).enumerate() {
            self.options
                .monitor
                .tell("fitting", range.start as f64 / points.len().max(1) as f64)?;
            let own = points.get(range.clone()).unwrap_or_default();
            // Among several curves, one that is too short to bend is a line.
            let is_short = !table.parts.is_empty() && own.len() <= options.degree;
            let options = if is_short { options.edges(Edges::Straight) } else { options };
            let tangents = tangents.and_then(|all| all.get(range.clone()));
            let fit = curve(own, tangents, table.planar, &options).map_err(|cause| match table
                .parts
                .len()
            {
                0 => cause,
                _ => numbered(index, name, cause),
            })?;
            let shape = self.record(fit, own.len());
            self.fitted.model.shapes.push(Entry::new(name.clone(), shape));
            loops += usize::from(!options.closed && mwr_fit::is_loop(own));
        }
        if loops > 0 {
            self.note(FitNote::EndsMeet);
        }
        Ok(())
    }

    fn surface(&mut self, table: &Points, counts: [usize; 2]) -> Result<(), Error> {
        let FitOptions { degree, closing, tolerance, sharp, fairing, .. } = *self.options;
        if table.planar {
            return Err(Unfittable::Planar.into());
        }
        let closed = match closing {
            Closing::Open => [false; 2],
            Closing::Grid(closed) => closed,
            Closing::Closed => Some(mwr_fit::grid_loops(&table.points, counts)?)
                .filter(|closed| closed.contains(&true))
                .ok_or(Unfittable::NoLoops)?,
        };
        let options = SurfaceOptions::default()
            .degree(degree)
            .closed(closed)
            .tolerance(tolerance)
            .sharp(sharp)
            .fairing(fairing);
        self.options.monitor.tell("fitting", 0.0)?;
        let fit = match &table.normals {
            Some(normals) => {
                mwr_fit::fit_surface_with_normals(&table.points, normals, counts, &options)
            }
            None => mwr_fit::fit_surface(&table.points, counts, &options),
        }?;
        if table.tangents.is_some() {
            self.note(FitNote::UnusedTangents);
        }
        let sizes = [table.points.len(), fit.surface.controls().len()];
        self.add(sizes, [fit.max_error, fit.rms_error], fit.tolerance_met, fit.fairing_rounds);
        self.fitted.model.shapes.push(Entry::new(table.title.clone(), fit.surface));
        Ok(())
    }

    fn record(&mut self, fit: AnyFit, points: usize) -> Shape {
        match fit {
            AnyFit::Plane(fit) => self.record_curve(fit, points).into(),
            AnyFit::Space(fit) => self.record_curve(fit, points).into(),
        }
    }

    fn record_curve<const D: usize>(
        &mut self,
        fit: CurveFit<D>,
        points: usize,
    ) -> mwr_fit::Curve<D> {
        let Self { fitted, tally, .. } = self;
        fitted.outline_distance =
            Some(fitted.outline_distance.unwrap_or(0.0).max(fit.outline_distance));
        tally.corners.extend(fit.corners.iter().map(|corner| fitted.point_count + corner));
        tally.straights += fit.straights;
        tally.crossings += usize::from(fit.crosses_itself);
        if fit.polygon_distance > tally.bulge.0 {
            tally.bulge = (fit.polygon_distance, fit.edges);
        }
        let sizes = [points, fit.curve.controls().len()];
        self.add(sizes, [fit.max_error, fit.rms_error], fit.tolerance_met, fit.fairing_rounds);
        fit.curve
    }

    fn add(
        &mut self,
        [points, controls]: [usize; 2],
        [max, rms]: [f64; 2],
        is_met: bool,
        rounds: usize,
    ) {
        let Self { fitted, tally, .. } = self;
        fitted.shape_count += 1;
        fitted.point_count += points;
        fitted.control_count += controls;
        fitted.max_error = fitted.max_error.max(max);
        fitted.misses_tolerance |= !is_met;
        tally.squares += rms * rms * points as f64;
        tally.fairing_rounds = tally.fairing_rounds.max(rounds);
    }

    fn note(&mut self, note: FitNote) {
        self.fitted.notes.push(note.into());
    }

    fn finish(self) -> Fitted {
        let Self { options, mut fitted, tally } = self;
        let Tally {
            squares,
            corners,
            straights,
            bulge: (distance, edges),
            fairing_rounds,
            crossings,
        } = tally;
        fitted.rms_error = (squares / fitted.point_count.max(1) as f64).sqrt();
        let Fairing { rounds, max_deviation, .. } = options.fairing;
        let is_bounded =
            rounds.is_some_and(|asked| fairing_rounds < asked) || max_deviation.is_some();
        // A bulge that is slight beside the tolerance, or the size, needs no deciding.
        let slight =
            fitted.tolerance.map_or(1e-3 * fitted.model.size(), |tolerance| 2.0 * tolerance);
        let notes = [
            (!corners.is_empty()).then_some(FitNote::Corners(corners)),
            (straights > 0 && options.edges == Edges::Auto)
                .then_some(FitNote::Straights(straights)),
            (distance > slight && fairing_rounds == 0)
                .then_some(FitNote::Bulges { distance, edges }),
            is_bounded.then_some(FitNote::FairingRounds(fairing_rounds)),
            (crossings > 0).then_some(FitNote::Crossings(crossings)),
        ];
        fitted.notes.splice(0..0, notes.into_iter().flatten().map(Note::from));
        fitted
    }
}

fn curve(
    points: &[Point3<f64>],
    tangents: Option<&[Vector3<f64>]>,
    is_planar: bool,
    options: &CurveOptions,
) -> Result<AnyFit, Error> {
    fn of<const D: usize>(
        points: &[Point3<f64>],
        tangents: Option<&[Vector3<f64>]>,
        options: &CurveOptions,
    ) -> Result<CurveFit<D>, mwr_fit::Error> {
        let points = Vec::from_iter(
            points.iter().map(|p| Point::from(p.coords.fixed_rows::<D>(0).into_owned())),
        );
        match tangents {
            Some(tangents) => {
                let tangents =
                    Vec::from_iter(tangents.iter().map(|t| t.fixed_rows::<D>(0).into_owned()));
                mwr_fit::fit_curve_with_tangents(&points, &tangents, options)
            }
            None => mwr_fit::fit_curve(&points, options),
        }
    }
    Ok(if is_planar {
        AnyFit::Plane(of(points, tangents, options)?)
    } else {
        AnyFit::Space(of(points, tangents, options)?)
    })
}

fn numbered(index: usize, name: &Option<String>, cause: Error) -> Error {
    let name = name.as_ref().map(|name| format!(" (`{}`)", name.escape_debug()));
    Error::Curve {
        name: format!("curve {}{}", index + 1, name.unwrap_or_default()),
        cause: cause.into(),
    }
}
