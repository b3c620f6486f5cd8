//! What PrusaSlicer, Bambu Studio and their kin keep beside the model: which volumes are printed, and
//! in which filament.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use glam::Vec4;

use super::properties::parse_color;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::archive::Archive;
use crate::load::files::xml::{self, Document, Element};
use crate::memory;

const MOST_FILAMENTS: usize = 64;

#[derive(Default)]
pub(super) struct Project {
    /// By their ids in the root part.
    pub objects: HashMap<u32, Settings>,
    /// Their colours. Filaments are numbered from 1, and 0 leaves the choice to the object.
    pub filaments: Vec<Option<Vec4>>,
}

#[derive(Default)]
pub(super) struct Settings {
    pub name: String,
    pub filament: u32,
    /// Bambu Studio's volumes are components, each with the id of the object that it places.
    components: Vec<(u32, Volume)>,
    by_id: HashMap<u32, Volume>,
    /// PrusaSlicer's are runs of the one mesh's triangles.
    pub runs: Vec<Run>,
}

pub(super) type Run = (RangeInclusive<usize>, Volume);

#[derive(Clone, Copy)]
pub(super) struct Volume {
    pub is_printed: bool,
    pub filament: u32,
}

impl Settings {
    /// Of the component at this place. Two may share an object and differ in their settings.
    pub fn component(&self, place: usize, object: u32) -> Option<Volume> {
        let in_order = self.components.get(place).filter(|(id, _)| *id == object);
        in_order.map(|(_, volume)| volume).or(self.by_id.get(&object)).copied()
    }
}

impl Project {
    /// The model is whole without these files, so a damaged one is a warning.
    pub fn read(context: &mut Context, archive: &Archive) -> Result<Self> {
        type Reading = fn(&mut Project, &mut Context, &str) -> Result<()>;
        let files: [(&str, Reading); 4] = [
            ("Metadata/Slic3r_PE_model.config", Self::read_objects),
            ("Metadata/model_settings.config", Self::read_objects),
            ("Metadata/Slic3r_PE.config", Self::read_prusa_colors),
            ("Metadata/project_settings.config", Self::read_bambu_colors),
        ];
        let mut project = Self::default();
        for (name, read) in files {
            let Some(member) = archive.member_at(name) else { continue };
            let text = archive.read(member).and_then(xml::decode);
            match text.and_then(|text| read(&mut project, context, &text)) {
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                Err(error) => context.warn(error.in_file(&archive.path_of(member))),
                Ok(()) => {}
            }
        }
        Ok(project)
    }

    fn read_objects(&mut self, context: &mut Context, text: &str) -> Result<()> {
        let document = Document::parse(text)?;
        for object in document.root().all("object") {
            let Some(id) = object.whole("id")? else { continue };
            let mut settings =
                Settings { name: setting(object, "name"), filament: filament(object), ..Settings::default() };
            for part in object.all("part") {
                let volume = volume(context, part, &part.get("subtype").unwrap_or_default());
                let id = part.whole("id")?.unwrap_or(0);
                memory::extend(&mut settings.components, [(id, volume)].into_iter())?;
                settings.by_id.entry(id).or_insert(volume);
            }
            for run in object.all("volume") {
                let Some((first, last)) = run.whole("firstid")?.zip(run.whole("lastid")?) else { continue };
                let volume = volume(context, run, &setting(run, "volume_type"));
                memory::extend(&mut settings.runs, [(first as usize..=last as usize, volume)].into_iter())?;
            }
            settings.runs.sort_by_key(|(run, _)| *run.start());
            memory::check_room_for_piece(self.objects.len())?;
            self.objects.insert(id, settings);
        }
        Ok(())
    }

    /// An extruder's colour, where it has one, stands for its filament's.
    fn read_prusa_colors(&mut self, _: &mut Context, text: &str) -> Result<()> {
        let colors = |key: &str| {
            let list = text.lines().find_map(|line| line.strip_prefix(key)).unwrap_or_default();
            list.split(';')
                .map(|color| parse_color(color.trim_matches([' ', '"'])))
                .chain(std::iter::repeat(None))
        };
        let both = colors("; extruder_colour =").zip(colors("; filament_colour ="));
        self.filaments =
            both.take(MOST_FILAMENTS).map(|(extruder, filament)| extruder.or(filament)).collect();
        Ok(())
    }

    fn read_bambu_colors(&mut self, _: &mut Context, text: &str) -> Result<()> {
        memory::check_room_for_json(text.as_bytes())?;
        let settings: serde_json::Value = serde_json::from_slice(text.as_bytes())
            .map_err(|error| Error::invalid(format!("the slicer's settings are damaged: {error}")))?;
        let colors = settings["filament_colour"].as_array().into_iter().flatten();
        self.filaments = colors.take(MOST_FILAMENTS).map(|color| parse_color(color.as_str()?)).collect();
        Ok(())
    }
}

fn setting(owner: Element, key: &str) -> String {
    let entry = owner.all("metadata").find(|entry| entry.get("key").is_some_and(|own| own == key));
    entry.and_then(|entry| entry.get("value")).unwrap_or_default().into_owned()
}

fn filament(owner: Element) -> u32 {
    setting(owner, "extruder").parse().ok().filter(|&number| number as usize <= MOST_FILAMENTS).unwrap_or(0)
}

fn volume(context: &mut Context, element: Element, kind: &str) -> Volume {
    let is_printed = match kind {
        "negative_part" | "NegativeVolume" => {
            context.warn(Error::invalid("negative volumes are left out, and not cut from their objects"));
            false
        }
        "modifier_part" | "support_blocker" | "support_enforcer" => false,
        "ParameterModifier" | "SupportBlocker" | "SupportEnforcer" => false,
        _ => setting(element, "modifier") != "1",
    };
    Volume { is_printed, filament: filament(element) }
}
