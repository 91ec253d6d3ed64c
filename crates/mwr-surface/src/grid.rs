//! The points of a surface on a grid of parameters.
//!
//! The basis in `v` is worked out once, and the controls are lifted once for a span of `u`. Each
//! `u` then folds them into one row, which is evaluated like a curve.

use mwr_basis::Window;
use mwr_spline_core::{CHUNK, WIDTH, mend, prefetch_lanes, project_lanes};
use mwr_threads::{Kernel, LANES, Threads, Vector, Vectors};
use mwr_weight::Lifted;
use nalgebra::Point;
use smallvec::SmallVec;

use crate::error::check_points;
use crate::{BasisError, Control, Direction, Error, Knots, Surface};

impl<const D: usize> Surface<D> {
    /// Writes the point of every pair of parameters into `points`, with `u` varying slowest.
    ///
    /// Sorted `vs` are much the fastest, since neighbours in the same span are evaluated together
    /// with the processor's vector instructions. The points agree with [`point`](Self::point) to
    /// rounding.
    pub fn points_into(
        &self,
        us: &[f64],
        vs: &[f64],
        points: &mut [Point<f64, D>],
    ) -> Result<(), Error> {
        let expected = us.len().saturating_mul(vs.len());
        if expected != points.len() {
            return Err(Error::Count { expected, found: points.len() });
        }
        if points.is_empty() {
            return Ok(());
        }
        // Bands of columns keep the table of a very wide grid small.
        for (band, first) in vs.chunks(BAND).zip((0..).step_by(BAND)) {
            let table = Table::new(self, band).map_err(Error::along(Direction::V))?;
            Threads::ALL.try_for_each_chunk(
                points,
                (4 * CHUNK).div_ceil(vs.len()) * vs.len(),
                |start, points| {
                    let mut strip = Strip::default();
                    for (&u, out) in
                        us[start / vs.len()..].iter().zip(points.chunks_exact_mut(vs.len()))
                    {
                        self.row(u, band, &table, &mut strip, &mut out[first..][..band.len()])?;
                    }
                    Ok::<_, Error>(())
                },
            )?;
        }
        Ok(())
    }

    /// The points at evenly spaced [parameters](crate::Knots::parameters), both ends included, with
    /// `u` varying slowest. A weight that turns singular is an error, even between the samples.
    pub fn sample(&self, counts: [usize; 2]) -> Result<Vec<Point<f64, D>>, Error> {
        check_points(counts[0].max(1).saturating_mul(counts[1].max(1)))?;
        self.check_blends()?;
        let [us, vs] = [0, 1].map(|k| self.knots()[k].parameters(counts[k]).collect::<Vec<_>>());
        if Threads::ALL.count() > 1 || !(1..=BAND).contains(&vs.len()) {
            let mut points = vec![Point::origin(); us.len() * vs.len()];
            self.points_into(&us, &vs, &mut points)?;
            return Ok(points);
        }
        // Clearing each row just before it is filled spares a trip to memory.
        let table = Table::new(self, &vs).map_err(Error::along(Direction::V))?;
        let (mut points, mut strip) = (Vec::with_capacity(us.len() * vs.len()), Strip::default());
        for (u, start) in us.into_iter().zip((0..).step_by(vs.len())) {
            points.resize(start + vs.len(), Point::origin());
            self.row(u, &vs, &table, &mut strip, &mut points[start..])?;
        }
        Ok(points)
    }

    fn row(
        &self,
        u: f64,
        vs: &[f64],
        table: &Table,
        strip: &mut Strip<D>,
        points: &mut [Point<f64, D>],
    ) -> Result<(), Error> {
        match Vectors::widest().run(Row { surface: self, u, table, strip }, points)? {
            true => Ok(()),
            false => mend(vs, points, |v| self.point(u, v)),
        }
    }
}

/// The most values of `v` in one [`Table`].
const BAND: usize = 1 << 14;

/// The fewest spans of `v` that are lifted about one origin. More would save little, and cost
/// accuracy.
const GROUP: usize = 8;

/// The basis at a list of `v`, laid out for the kernel.
struct Table {
    /// The columns of controls that are used, in the order of the basis, each after the column that
    /// holds its origin.
    columns: Vec<[usize; 2]>,
    runs: Vec<Run>,
    /// A row for each of the `degree + 1` functions, or [`WIDTH`] rows if that is more.
    basis: Vec<f64>,
    /// Whether each run fits a vector register, for [`project_lanes`].
    in_lanes: bool,
}

/// Neighbouring parameters in one span.
struct Run {
    /// The first column that acts on them, after that of its origin.
    column: [usize; 2],
    /// Its place among the used columns.
    place: usize,
    length: usize,
}

/// The used columns of the rows that act in one span of `u`, lifted.
#[derive(Default)]
struct Strip<const D: usize> {
    /// The first of the rows, and the one that holds the origins.
    rows: Option<[usize; 2]>,
    lifted: SmallVec<[Lifted<D>; 16]>,
    /// Their blend at one `u`.
    folded: SmallVec<[Lifted<D>; 8]>,
}

impl Table {
    fn new<const D: usize>(surface: &Surface<D>, parameters: &[f64]) -> Result<Self, BasisError> {
        // Narrower registers are too few for the blends, and do better with whole runs.
        let suits_lanes = surface.net.suits_lanes() && Vectors::widest().is_wide();
        Self::along(&surface.knots()[1], parameters, suits_lanes)
    }

    fn along(knots: &Knots, parameters: &[f64], suits_lanes: bool) -> Result<Self, BasisError> {
        let (width, group) = (knots.degree() + 1, GROUP.max(knots.degree()));
        let in_lanes = suits_lanes && width <= WIDTH;
        let longest = if in_lanes { LANES } else { usize::MAX };
        let (mut columns, mut runs) = (Vec::new(), Vec::<Run>::new());
        let mut basis = vec![0.0; width.max(WIDTH) * parameters.len()];
        for (i, &v) in parameters.iter().enumerate() {
            let window = knots.basis(v)?;
            let (first, start) = (window.first(), window.first() / group * group);
            let end = (start + group + width - 1).min(knots.values().len() - width);
            let column = [interpolated(&window).unwrap_or(start.midpoint(end)), first];
            match runs.last_mut() {
                Some(run) if run.column == column && run.length < longest => run.length += 1,
                _ => {
                    runs.push(Run { column, place: 0, length: 1 });
                    columns.extend((first..first + width).map(|j| [column[0], j]));
                }
            }
            let rows = basis.chunks_exact_mut(parameters.len());
            rows.zip(window.values()).for_each(|(row, &value)| row[i] = value);
        }
        columns.sort_unstable();
        columns.dedup();
        runs.iter_mut().for_each(|run| run.place = columns.partition_point(|&c| c < run.column));
        columns.as_flattened_mut().iter_mut().for_each(|j| *j %= knots.control_count());
        Ok(Self { columns, runs, basis, in_lanes })
    }
}

impl<const D: usize> Strip<D> {
    /// Lifts the rows that act in a window of `u`, unless it has them. Returns the row of origins.
    fn load<'a>(
        &mut self,
        surface: &'a Surface<D>,
        window: &Window,
        table: &Table,
    ) -> &'a [Control<D>] {
        let ([count, stride], first) = (surface.control_count(), window.first());
        let middle = interpolated(window).unwrap_or(first + window.values().len() / 2) % count;
        let origins = &surface.controls()[middle * stride..][..stride];
        if self.rows.replace([first, middle]) != Some([first, middle]) {
            self.lifted.clear();
            for &[origin, j] in &table.columns {
                let origin = origins[origin].point();
                let lift = |(i, _)| surface.net.lift([(i * stride + j, 1.0)].into_iter(), &origin);
                self.lifted.extend(window.terms(0).map(lift));
            }
            self.folded.resize(table.columns.len() + WIDTH, Lifted::default());
        }
        origins
    }
}

/// The control that alone acts in a window, if one does. Lifted about itself, it is met exactly.
fn interpolated(window: &Window) -> Option<usize> {
    window.values().iter().position(|&value| value == 1.0).map(|k| window.first() + k)
}

/// The table at one `u`. It returns whether all went well; if not, [`mend`] the points.
struct Row<'a, const D: usize> {
    surface: &'a Surface<D>,
    u: f64,
    table: &'a Table,
    strip: &'a mut Strip<D>,
}

impl<const D: usize> Kernel for Row<'_, D> {
    type Item = Point<f64, D>;
    type Output = Result<bool, Error>;

    #[inline(always)]
    fn run<V: Vector, const FUSED: bool>(self, points: &mut [Point<f64, D>]) -> Self::Output {
        let Self { surface, u, table, strip } = self;
        let window = surface.knots()[0].basis(u).map_err(Error::along(Direction::U))?;
        let origins = strip.load(surface, &window, table);
        let (factors, folded) = (window.values(), strip.folded.as_mut_slice());
        for (slot, column) in folded.iter_mut().zip(strip.lifted.chunks_exact(factors.len())) {
            let mut sum = Lifted::default();
            for (&control, &factor) in column.iter().zip(factors) {
                sum += control * factor;
            }
            *slot = sum;
        }
        let (net, width, count) = (&surface.net, surface.degree()[1] + 1, points.len());
        let (mut start, mut done) = (0, true);
        for run in &table.runs {
            let (lifted, origin) =
                (&folded[run.place..], origins[table.columns[run.place][0]].point());
            let (basis, out) = (&table.basis[start..], &mut points[start..]);
            // Finishing a vector is quicker than a remainder. The next run overwrites the surplus.
            done &= if table.in_lanes
                && run.length > 2
                && let (Some(lifted), Some(out)) = (lifted.first_chunk(), out.first_chunk_mut())
            {
                let mut factors = [V::new([0.0; LANES]); WIDTH];
                for (k, factor) in factors.iter_mut().enumerate() {
                    *factor = V::new(basis[k * count..][..LANES].as_chunks().0[0]);
                }
                // A row ahead, so that the stores do not wait for memory.
                prefetch_lanes(out.as_ptr().wrapping_add(count));
                project_lanes::<V, FUSED, D>(lifted, &origin, factors, out)
            } else if width <= WIDTH {
                let padded =
                    if run.length > 2 { run.length.next_multiple_of(4) } else { run.length };
                let [a, b, c, d] =
                    [basis, &basis[count..], &basis[2 * count..], &basis[3 * count..]];
                let factors =
                    a.iter().zip(b).zip(c).zip(d).map(|(((&a, &b), &c), &d)| [a, b, c, d]);
                let out = &mut out[..padded.min(count - start)];
                net.project_run::<FUSED>(&lifted[..WIDTH], origin, factors, out)
            } else {
                let factors = (0..run.length).map(|i| basis[i..].iter().step_by(count).copied());
                net.project_run::<FUSED>(&lifted[..width], origin, factors, out)
            };
            start += run.length;
        }
        Ok(done)
    }
}
