//! Joining the loose corners of STL's facets into vertices.

use nalgebra::Point3;

use crate::mesh::Asset;
use crate::mesh::parts::{Distinct, Parts, bits};
use crate::text::counted;
use crate::{Error, Loaded, Warning};

/// Numbers the distinct corners of each solid as they come, and closes the gaps at the end.
///
/// So closed solids that touch stay apart, and open ones, the patches of a surface, are joined.
#[derive(Default)]
pub(super) struct Welder {
    /// The points of the solids before this one.
    points: Vec<Point3<f64>>,
    solid: Distinct<[u64; 3]>,
}

impl Welder {
    #[inline]
    pub(super) fn vertex(&mut self, point: [f64; 3]) -> u32 {
        self.points.len() as u32 + self.solid.index(bits(point))
    }

    pub(super) fn start_solid(&mut self) {
        let keys = std::mem::take(&mut self.solid).keys;
        self.points.extend(keys.iter().map(|key| Point3::from(key.map(f64::from_bits))));
    }

    pub(super) fn finish(mut self, mut parts: Parts) -> Result<Loaded<Asset>, Error> {
        self.start_solid();
        parts.points.clone_from(&self.points);
        let mut loaded = parts.finish()?;
        let mesh = &mut loaded.data.mesh;
        let welding = mesh.weld_gaps().map_err(|error| Error::geometry("welding", error))?;
        let former = self.points.iter().zip(&welding.vertex_map);
        if let moved @ 1.. = former.filter(|&(p, &v)| *p != mesh.points()[v as usize]).count() {
            let corners = counted(moved, "corner", "corners");
            let warning = format_args!("welded {corners} that missed another by rounding");
            loaded.warnings.push(Warning::new(warning));
        }
        Ok(loaded)
    }
}
