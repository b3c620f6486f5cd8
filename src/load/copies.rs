//! An assembly from meshes in their own spaces, and the places where a file draws them.

use glam::DAffine3;

use crate::error::Result;
use crate::load::assembly::Assembly;
use crate::load::geometry::draft::Draft;
use crate::load::limits;
use crate::memory;

/// One drawing of a mesh.
pub(crate) struct MeshCopy {
    pub mesh: usize,
    pub model_from_mesh: DAffine3,
    /// Its number among the assembly's objects.
    pub object: u32,
}

impl Assembly {
    /// The meshes have their normals, and parts of object 0. One that is drawn once is moved into place
    /// and joins its neighbours, which draws faster. The others are kept once for all their copies.
    /// The materials, the objects and the origins are left to the caller.
    pub fn of_copies(meshes: Vec<Draft>, copies: &[MeshCopy]) -> Result<Self> {
        limits::check(copies.len() as u64, limits::COPIES, "copies of meshes")?;
        let sizes = memory::collect(meshes.iter().map(|mesh| mesh.counts().iter().sum::<usize>() as u64))?;
        let drawn = copies.iter().map(|copy| sizes[copy.mesh]).sum();
        limits::check(drawn, limits::DRAWN, "instanced vertices or triangles")?;
        let mut uses: Vec<u32> = memory::zeros(meshes.len())?;
        copies.iter().for_each(|copy| uses[copy.mesh] += 1);

        let mut assembly = Self::default();
        let mut shared_as: Vec<usize> = memory::zeros(meshes.len())?;
        let mut meshes = memory::collect(meshes.into_iter().map(Some))?;
        for copy in copies.iter().filter(|copy| sizes[copy.mesh] > 0) {
            match meshes[copy.mesh].take() {
                Some(mut mesh) if uses[copy.mesh] == 1 => {
                    mesh.transform(&copy.model_from_mesh)?;
                    mesh.parts.iter_mut().flatten().for_each(|part| part.object = copy.object);
                    assembly.add_in_place(mesh)?;
                    continue;
                }
                Some(mesh) => shared_as[copy.mesh] = assembly.share(mesh)?,
                None => {}
            }
            assembly.place(shared_as[copy.mesh], copy.model_from_mesh, copy.object)?;
        }
        Ok(assembly)
    }
}
