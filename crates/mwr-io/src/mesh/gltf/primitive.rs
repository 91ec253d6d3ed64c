//! The triangles of a primitive, and which of its vertices they need.

use std::ops::Range;

use foldhash::HashMap;
use serde_json::Value;

use super::accessor::Data;
use super::index;
use crate::Error;
use crate::mesh::parts::no_such_vertex;
use crate::mesh::scene::Budget;

pub(super) const POINTS: u64 = 0;
pub(super) const TRIANGLES: u64 = 4;
const STRIP: u64 = 5;
const FAN: u64 = 6;

pub(super) struct Primitive {
    /// How many vertices its accessors hold.
    pub(super) stored: usize,
    /// Those of them that are taken, rising, if not all.
    pub(super) chosen: Option<Vec<u32>>,
    /// Where they lie in the whole mesh.
    pub(super) vertices: Range<usize>,
    pub(super) triangle_count: usize,
    /// Counted from its first vertex.
    indices: Vec<u32>,
}

pub(super) fn mode(primitive: &Value) -> u64 {
    primitive["mode"].as_u64().unwrap_or(TRIANGLES)
}

impl Primitive {
    /// The primitives of these numbers, end to end.
    pub(super) fn read_all(
        all: &[Value],
        numbers: &[usize],
        data: &Data<'_>,
        budget: &mut Budget,
    ) -> Result<Vec<Self>, Error> {
        let positions = |number: usize| &all[number]["attributes"]["POSITION"];
        let mut users = HashMap::<_, usize>::default();
        numbers.iter().for_each(|&number| *users.entry(index(positions(number))).or_default() += 1);

        let mut primitives: Vec<Self> = Vec::new();
        for &number in numbers {
            let accessor = data.accessor(positions(number))?;
            if accessor.width != 3 || !accessor.has_data() {
                return Err(Error::invalid(
                    "its positions are missing, or are not vectors of three",
                ));
            }
            let (stored, is_shared) = (accessor.count, users[&index(positions(number))] > 1);
            let mut indices = triangles(&all[number], stored, data, budget)?;
            // A highest index is looked for only where the mesh's own check would not do.
            let is_partial = mode(&all[number]) != POINTS && (is_shared || indices.len() < stored);
            if (is_partial || numbers.len() > 1)
                && let Some(highest) =
                    indices.iter().copied().max().filter(|&i| i as usize >= stored)
            {
                return Err(Error::invalid(no_such_vertex(highest, stored)));
            }
            let chosen = is_partial.then(|| {
                let mut chosen = indices.clone();
                chosen.sort_unstable();
                chosen.dedup();
                indices.iter_mut().for_each(|i| *i = chosen.partition_point(|c| c < i) as u32);
                chosen
            });
            let start = primitives.last().map_or(0, |last| last.vertices.end);
            let vertices = start..start + chosen.as_ref().map_or(stored, Vec::len);
            Error::check_limit("vertices", vertices.end as u64, crate::mesh::MAX_ELEMENTS)?;
            primitives.push(Self {
                stored,
                chosen,
                vertices,
                triangle_count: indices.len() / 3,
                indices,
            });
        }
        Ok(primitives)
    }

    /// The corners of all the triangles, as vertices of the whole mesh.
    pub(super) fn take_triangles(primitives: &mut [Self]) -> Vec<u32> {
        let mut all = Vec::new();
        for primitive in primitives {
            let (own, start) = (std::mem::take(&mut primitive.indices), primitive.vertices.start);
            match start {
                0 => all = own,
                _ => all.extend(own.into_iter().map(|index| index + start as u32)),
            }
        }
        all
    }
}

fn triangles(
    json: &Value,
    stored: usize,
    data: &Data<'_>,
    budget: &mut Budget,
) -> Result<Vec<u32>, Error> {
    let mode = mode(json);
    if mode == POINTS {
        return Ok(Vec::new());
    }
    let accessor = json.get("indices").map(|reference| data.accessor(reference)).transpose()?;
    let count = accessor.map_or(stored, |accessor| accessor.count);
    budget.spend(
        count + accessor.map_or(0, |a| a.overhead()),
        if mode == TRIANGLES { 2 } else { 4 },
    )?;
    let indices = match accessor {
        Some(accessor) if accessor.width == 1 && accessor.has_data() => accessor.indices(),
        Some(_) => return Err(Error::invalid("its indices are missing, or are not scalars")),
        None => (0..stored as u32).collect(),
    };
    let corners = |k: usize| match mode {
        STRIP => [indices[k], indices[k + 1 + k % 2], indices[k + 2 - k % 2]],
        _ => [indices[k + 1], indices[k + 2], indices[0]],
    };
    match mode {
        TRIANGLES if count.is_multiple_of(3) => Ok(indices),
        TRIANGLES => {
            Err(Error::invalid(format_args!("{count} corners do not make whole triangles")))
        }
        // Triangles that repeat a vertex only join strips.
        STRIP | FAN => {
            let all = (0..count.saturating_sub(2)).map(corners);
            Ok(all.filter(|[a, b, c]| a != b && b != c && c != a).flatten().collect())
        }
        _ => Err(Error::invalid(format_args!("{mode} is not a mode of primitives"))),
    }
}
