//! Closing the cuts that exporters make where normals or texture coordinates jump.

use super::Asset;
use crate::Error;

impl Asset {
    /// [Welds the mesh's seams](mwr_mesh::Mesh::weld_seams), and returns how many vertices went.
    /// Joined vertices keep the first one's weight.
    pub fn weld_seams(&mut self) -> Result<usize, Error> {
        if self.weights.is_some() {
            self.check()?;
        }
        let welding = self.mesh.weld_seams().map_err(|error| Error::geometry("welding", error))?;
        if let Some(weights) = &mut self.weights {
            *weights = welding.kept_vertices.iter().map(|&v| weights[v as usize]).collect();
        }
        Ok(welding.removed())
    }
}
