//! From the visual scene, through its nodes and their instances, to the meshes that are drawn.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use glam::DAffine3;

use super::library::Library;
use super::transform;
use crate::error::Result;
use crate::load::context::Context;
use crate::load::files::xml::Element;
use crate::load::hierarchy::Hierarchy;
use crate::memory;

/// What an instance's primitives mean by each of their materials' symbols.
pub(super) type Bindings<'a> = BTreeMap<Cow<'a, str>, Binding<'a>>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Binding<'a> {
    pub target: Cow<'a, str>,
    /// The set of texture coordinates that each of the effect's names stands for.
    pub sets: BTreeMap<Cow<'a, str>, u32>,
}

/// A geometry with one choice of materials.
pub(super) struct Placed<'a> {
    pub geometry: Element<'a>,
    pub morph: Option<Element<'a>>,
    pub skin: Option<Element<'a>>,
    /// The first element that places it so.
    pub instance: Element<'a>,
    pub bindings: Bindings<'a>,
}

pub(super) struct Scene<'a> {
    pub hierarchy: Hierarchy,
    pub meshes: Vec<Placed<'a>>,
    /// Where each `<node>` is first drawn, by its element's number. Only skins need them.
    pub poses: HashMap<usize, DAffine3>,
    /// The nodes that have each `sid`, in the document's order.
    pub by_sid: HashMap<Cow<'a, str>, Vec<Element<'a>>>,
    /// Each `<node>` that was met, with its place in the hierarchy and its own transform.
    nodes: HashMap<usize, (usize, DAffine3)>,
    leaves: HashMap<(usize, Bindings<'a>), usize>,
    /// Those whose children are, or are still to be, placed.
    met: Vec<(Element<'a>, usize)>,
}

impl<'a> Scene<'a> {
    pub fn read(context: &mut Context, library: &Library<'a>) -> Result<Self> {
        let mut scene = Self {
            hierarchy: Hierarchy::new(),
            meshes: Vec::new(),
            poses: HashMap::new(),
            by_sid: HashMap::new(),
            nodes: HashMap::new(),
            leaves: HashMap::new(),
            met: Vec::new(),
        };
        let root = library.root;
        let instance = root.child("scene").and_then(|scene| scene.child("instance_visual_scene"));
        let chosen = instance.and_then(|instance| library.follow(instance, "url", "visual_scene").ok());
        match chosen.or_else(|| root.find("visual_scene")) {
            Some(top) => scene.met.push((top, Hierarchy::ROOT)),
            // A library alone shows what it has.
            None => {
                for geometry in root.descendants().filter(|element| element.name() == "geometry") {
                    scene.place_mesh(library, geometry, geometry, Hierarchy::ROOT)?;
                }
            }
        }
        let mut next = 0;
        while let Some(&(element, node)) = scene.met.get(next) {
            scene.follow(context, library, element, node)?;
            next += 1;
        }
        scene.hierarchy.check()?;
        if scene.meshes.iter().any(|placed| placed.skin.is_some()) {
            scene.find_joints()?;
        }
        Ok(scene)
    }

    fn follow(
        &mut self,
        context: &mut Context,
        library: &Library<'a>,
        element: Element<'a>,
        node: usize,
    ) -> Result<()> {
        for child in element.children() {
            let target = match child.name() {
                "node" => Ok(child),
                "instance_node" => library.follow(child, "url", "node"),
                "instance_geometry" => library.follow(child, "url", "geometry"),
                "instance_controller" => library.follow(child, "url", "controller"),
                _ => continue,
            };
            match target {
                Ok(target) if target.name() == "node" => self.place_node(target, node)?,
                Ok(target) => self.place_mesh(library, child, target, node)?,
                Err(missing) => context.warn(missing),
            }
        }
        Ok(())
    }

    fn place_node(&mut self, element: Element<'a>, parent: usize) -> Result<()> {
        let (node, pose) = match self.nodes.get(&element.number) {
            Some(&known) => known,
            None => {
                let new = (self.hierarchy.add(&name_of(element))?, transform::of_node(element)?);
                self.nodes.try_reserve(1).map_err(|_| memory::lacking::<DAffine3>(self.nodes.len()))?;
                self.nodes.insert(element.number, new);
                memory::extend(&mut self.met, [(element, new.0)].into_iter())?;
                new
            }
        };
        self.hierarchy.link(parent, node, pose)
    }

    /// `target` is a geometry or a controller.
    fn place_mesh(
        &mut self,
        library: &Library<'a>,
        instance: Element<'a>,
        target: Element<'a>,
        parent: usize,
    ) -> Result<()> {
        let key = (target.number, bindings(instance)?);
        if let Some(&leaf) = self.leaves.get(&key) {
            return self.hierarchy.link(parent, leaf, DAffine3::IDENTITY);
        }
        let mut placed =
            Placed { geometry: target, morph: None, skin: None, instance, bindings: key.1.clone() };
        while placed.geometry.name() == "controller" {
            let controller = placed.geometry;
            library.spend(controller.bytes())?;
            let inner = match (controller.child("skin"), controller.child("morph")) {
                (Some(skin), _) if placed.skin.is_none() => *placed.skin.insert(skin),
                (_, Some(morph)) if placed.morph.is_none() => *placed.morph.insert(morph),
                _ => {
                    return Err(
                        controller.fault("must lead to a geometry through one skin and one morph at most")
                    );
                }
            };
            let nested = |missing| library.follow(inner, "source", "controller").or(Err(missing));
            placed.geometry = library.follow(inner, "source", "geometry").or_else(nested)?;
        }
        library.spend(placed.geometry.bytes())?;

        // A skin's joints place it in the scene's own space.
        let is_skinned = placed.skin.is_some();
        let name = if is_skinned { self.hierarchy.nodes[parent].name.clone() } else { String::new() };
        let leaf = self.hierarchy.add(&name)?;
        self.hierarchy.nodes[leaf].mesh = Some(self.meshes.len());
        memory::extend(&mut self.meshes, [placed].into_iter())?;
        if !is_skinned {
            self.leaves.insert(key, leaf);
        }
        self.hierarchy.link(if is_skinned { Hierarchy::ROOT } else { parent }, leaf, DAffine3::IDENTITY)
    }

    fn find_joints(&mut self) -> Result<()> {
        let mut poses = memory::collect(std::iter::repeat_n(None, self.hierarchy.nodes.len()))?;
        self.hierarchy.walk(&mut |node, pose, _| {
            poses[node].get_or_insert(*pose);
            Ok(())
        })?;
        self.poses.try_reserve(self.met.len()).map_err(|_| memory::lacking::<DAffine3>(self.met.len()))?;
        self.met.sort_unstable_by_key(|(element, _)| element.number);
        for &(element, node) in &self.met {
            self.poses.insert(element.number, poses[node].unwrap_or_default());
            if let Some(sid) = element.get("sid") {
                self.by_sid.entry(sid).or_default().push(element);
            }
        }
        Ok(())
    }
}

fn name_of(node: Element<'_>) -> Cow<'_, str> {
    node.get("name").or_else(|| node.get("id")).unwrap_or_default()
}

fn bindings(instance: Element<'_>) -> Result<Bindings<'_>> {
    let mut bindings = Bindings::new();
    let common = instance.child("bind_material").and_then(|bind| bind.child("technique_common"));
    for material in common.iter().flat_map(|common| common.all("instance_material")) {
        let sets = material
            .all("bind_vertex_input")
            .filter_map(|input| Some((input.get("semantic")?, input.whole("input_set").ok()??)));
        let binding = Binding { target: material.get("target").unwrap_or_default(), sets: sets.collect() };
        memory::check_room_for_piece(bindings.len())?;
        bindings.entry(material.get("symbol").unwrap_or_default()).or_insert(binding);
    }
    Ok(bindings)
}
