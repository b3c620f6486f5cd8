//! From the build items, through components, to the meshes that are drawn.

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DVec3};

use super::mesh::Mesh;
use super::package::Package;
use super::part::{Object, Part, Reference};
use super::slicer::{Project, Run, Settings};
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::hierarchy::Hierarchy;
use crate::memory;

pub(super) struct Plan<'a> {
    pub hierarchy: Hierarchy,
    pub meshes: Vec<Planned<'a>>,
    package: &'a Package<'a>,
    /// The node of each use of an object, and those whose contents are still to be followed.
    nodes: HashMap<Use, usize>,
    waiting: Vec<(Use, usize)>,
}

/// An object, by its place in its part, in one filament.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Use {
    part: usize,
    object: usize,
    filament: u32,
}

pub(super) struct Planned<'a> {
    pub part: &'a Part,
    pub object: &'a Object,
    pub mesh: &'a Mesh,
    pub runs: &'a [Run],
    pub filament: u32,
}

impl<'a> Plan<'a> {
    pub fn new(context: &mut Context, package: &'a Package, project: &'a Project) -> Result<Self> {
        let mut plan = Self {
            hierarchy: Hierarchy::new(),
            meshes: vec![],
            package,
            nodes: HashMap::new(),
            waiting: vec![],
        };
        let root = &package.parts[0];
        for item in &root.items {
            plan.place(project, Hierarchy::ROOT, 0, item, 0)?;
        }
        if root.items.is_empty() && !root.objects.is_empty() {
            context.warn(Error::invalid("the build has no items, so every object is drawn"));
            let components = root.objects.iter().flat_map(|object| &object.components);
            let placed: HashSet<u32> =
                components.filter(|one| one.path.is_none()).map(|one| one.object).collect();
            for object in root.objects.iter().filter(|object| !placed.contains(&object.id)) {
                let item =
                    Reference { object: object.id, path: None, transform: DAffine3::IDENTITY, line: 1 };
                plan.place(project, Hierarchy::ROOT, 0, &item, 0)?;
            }
        }
        while let Some((used, node)) = plan.waiting.pop() {
            plan.follow(project, used, node)?;
        }
        plan.hierarchy.check()?;
        Ok(plan)
    }

    /// `from` is the part that has the reference.
    fn place(
        &mut self,
        project: &'a Project,
        parent: usize,
        from: usize,
        to: &Reference,
        filament: u32,
    ) -> Result<()> {
        let parts = &self.package.parts;
        let part = to.path.as_ref().and_then(|path| self.package.part_at(path)).unwrap_or(from);
        let Some(&place) = parts[part].by_id.get(&to.object) else {
            return Err(parts[from].fault(to, format!("there is no object {}", to.object)));
        };
        let object = &parts[part].objects[place];
        let settings = settings_of(project, part, object);
        let filament = settings.map(|settings| settings.filament).filter(|&own| own > 0).unwrap_or(filament);
        let used = Use { part, object: place, filament };
        let node = match self.nodes.get(&used) {
            Some(&node) => node,
            None => {
                let name = settings.filter(|_| object.name.is_empty()).map_or(&object.name, |own| &own.name);
                let node = self.hierarchy.add(name)?;
                self.nodes.insert(used, node);
                memory::extend(&mut self.waiting, [(used, node)].into_iter())?;
                node
            }
        };
        let unit = |part: usize| parts[part].unit.unwrap_or(self.package.unit());
        let scale = DAffine3::from_scale(DVec3::splat(unit(part) / unit(from)));
        self.hierarchy.link(parent, node, to.transform * scale)
    }

    fn follow(&mut self, project: &'a Project, used: Use, node: usize) -> Result<()> {
        let part = &self.package.parts[used.part];
        let object = &part.objects[used.object];
        let settings = settings_of(project, used.part, object);
        if let Some(mesh) = object.mesh.as_ref().filter(|_| !object.is_modifier) {
            self.hierarchy.nodes[node].mesh = Some(self.meshes.len());
            let runs = settings.map_or(&[][..], |settings| &settings.runs);
            let planned = Planned { part, object, mesh, runs, filament: used.filament };
            memory::extend(&mut self.meshes, [planned].into_iter())?;
        }
        for (place, component) in object.components.iter().enumerate() {
            let volume = settings.and_then(|settings| settings.component(place, component.object));
            if volume.is_none_or(|volume| volume.is_printed) {
                let own = volume.map(|volume| volume.filament).filter(|&own| own > 0);
                self.place(project, node, used.part, component, own.unwrap_or(used.filament))?;
            }
        }
        Ok(())
    }

    pub fn has_several_filaments(&self) -> bool {
        let mut used = HashSet::new();
        for planned in &self.meshes {
            let runs = planned.runs;
            let printed =
                runs.iter().filter(|(_, volume)| volume.is_printed).map(|(_, volume)| volume.filament);
            for own in printed.chain(runs.is_empty().then_some(0)) {
                used.insert(if own > 0 { own } else { planned.filament.max(1) });
            }
        }
        used.len() > 1 || self.meshes.iter().any(|planned| !planned.mesh.painted.is_empty())
    }
}

fn settings_of<'a>(project: &'a Project, part: usize, object: &Object) -> Option<&'a Settings> {
    project.objects.get(&object.id).filter(|_| part == 0)
}
