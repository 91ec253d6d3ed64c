//! Writing a package again with new meshes, and all else as it was.

use foldhash::HashMap;
use mwr_mesh::Domain;

use super::archive::{Archive, Packer};
use super::encode::{DECLARATION, Shape};
use super::paint::{PAINT, Paint};
use super::{Package, SLICER_PARTS};
use crate::mesh::scene::Part;
use crate::mesh::sink::Sink;
use crate::{Error, Warning};

impl Package {
    /// Every entry is copied as it is, but for the `mesh` elements of the parts that changed.
    pub(in crate::mesh) fn rewrite(
        &self,
        sink: &mut Sink<'_>,
        parts: &[Part],
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Error> {
        let (mut archive, mut packer, mut free_id) =
            (Archive::open(&self.archive)?, Packer::new(), self.free_id);
        let mut changed = HashMap::<_, Vec<_>>::default();
        for (part, layout) in parts.iter().zip(&self.layouts).filter(|(part, _)| part.changed) {
            changed.entry(layout.entry).or_default().push((&part.mesh, layout));
        }
        let stale = archive.find(SLICER_PARTS).filter(|_| !changed.is_empty());
        let is_painted = changed.values().flatten().any(|(_, layout)| layout.has_extras);
        for (lost, what) in [
            (stale.is_some(), "the slicer's parts and settings for each object"),
            (is_painted, "painted supports, seams and colours"),
        ] {
            warnings.extend(lost.then(|| {
                Warning::new(format_args!("{what} name the old triangles, so they are left out"))
            }));
        }

        for entry in (0..archive.zip.len()).filter(|&entry| Some(entry) != stale) {
            let Some(meshes) = changed.get(&entry) else {
                let copied =
                    archive.zip.by_index_raw(entry).and_then(|file| packer.0.raw_copy_file(file));
                copied.map_err(|error| {
                    Error::unsupported(format_args!(
                        "an entry of the archive cannot be copied: {error}"
                    ))
                })?;
                continue;
            };
            packer.add(&archive.name(entry), &mut |sink| {
                // The text is UTF-8 now, whatever it declared.
                let text = &self.models[&entry];
                let mut done = text
                    .find("?>")
                    .filter(|&end| text.starts_with("<?xml") && end + 2 <= meshes[0].1.mesh.start)
                    .map_or(0, |end| end + 2);
                sink.put(DECLARATION);
                for (mesh, layout) in meshes {
                    let mesh =
                        mesh.triangulated().map_err(|e| Error::geometry("triangulating", e))?;
                    let field = mesh.field(PAINT).filter(|field| field.domain() == Domain::Face);
                    let paint = |face| {
                        field.map_or(Paint::Inherited, |field| Paint::from_row(field.row(face)))
                    };
                    let faces = Vec::from_iter(0..mesh.faces().len());
                    let shape = Shape::new(&mesh, &faces, &paint, &layout.prefixes, &mut free_id);
                    let object = layout.object.clamp(done, layout.mesh.start);
                    sink.block(&text.as_bytes()[done..object])?;
                    shape.write_groups(sink)?;
                    sink.block(&text.as_bytes()[object..layout.mesh.start])?;
                    shape.write_mesh(sink)?;
                    done = layout.mesh.end;
                }
                Ok(sink.block(&text.as_bytes()[done..])?)
            })?;
        }
        packer.finish(sink)
    }
}
