//! The text and the axis marker that go over the picture.

use std::time::Duration;

use embedded_graphics::mono_font::MonoTextStyle;
use embedded_graphics::mono_font::iso_8859_1::FONT_8X13;
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::{Baseline, Text};
use frusta::Scene;

use super::canvas::Canvas;
use super::control::Control;
use super::keys::HELP;
use super::playback::Playback;
use super::rig::Rig;

const WHITE: Rgb888 = Rgb888::new(240, 240, 240);
const AMBER: Rgb888 = Rgb888::new(255, 200, 90);
const RED: Rgb888 = Rgb888::new(255, 125, 115);
const GREEN: Rgb888 = Rgb888::new(130, 225, 120);
const BLUE: Rgb888 = Rgb888::new(125, 175, 255);

const LETTER: i32 = 8;
const LINE: i32 = 16;
const MARGIN: i32 = 8;
const MOST_WARNINGS: usize = 4;

impl Canvas {
    fn text(&mut self, text: &str, at: Point, color: Rgb888) {
        let Ok(_) =
            Text::with_baseline(text, at, MonoTextStyle::new(&FONT_8X13, color), Baseline::Top).draw(self);
    }

    /// Draws lines on a dark panel, wrapped to the window. `place` is 0 at the left or top, and 1 at the far side.
    fn panel(&mut self, lines: &[(String, Rgb888)], place: [f32; 2]) {
        const MOST_WRAPS: usize = 4;
        let columns = ((self.width as i32 - 4 * MARGIN) / LETTER).max(1) as usize;
        let wrap = |(text, color): &(String, Rgb888)| {
            let letters: Vec<char> = text.chars().take(columns * MOST_WRAPS).collect();
            letters.chunks(columns).map(|row| (row.iter().collect::<String>(), *color)).collect::<Vec<_>>()
        };
        let rows: Vec<(String, Rgb888)> = lines.iter().flat_map(wrap).collect();
        let Some(widest) = rows.iter().map(|(text, _)| text.chars().count() as i32).max() else { return };
        let size = [widest * LETTER + 2 * MARGIN, rows.len() as i32 * LINE + MARGIN];
        let [left, top] = [0, 1].map(|k| {
            MARGIN
                + (([self.width, self.height][k] as i32 - 2 * MARGIN - size[k]) as f32 * place[k]).max(0.0)
                    as i32
        });
        self.darken(Rectangle::new(Point::new(left, top), Size::new(size[0] as u32, size[1] as u32)));
        for ((text, color), row) in rows.iter().zip(0..) {
            self.text(text, Point::new(left + MARGIN, top + 6 + row * LINE), *color);
        }
    }

    fn axis_marker(&mut self, rig: &Rig) {
        const RADIUS: i32 = 38;
        let center = Point::new(self.width as i32 - MARGIN - RADIUS, MARGIN + RADIUS);
        self.darken(Rectangle::with_center(center, Size::new_equal(2 * RADIUS as u32)));
        let mut axes = [(0, "X", RED), (1, "Y", GREEN), (2, "Z", BLUE)]
            .map(|(axis, name, color)| (rig.axes().col(axis), name, color));
        axes.sort_by(|a, b| a.0.z.total_cmp(&b.0.z));
        for (direction, name, color) in axes {
            let along = |length: f64| {
                center + Point::new((direction.x * length) as i32, (-direction.y * length) as i32)
            };
            let Ok(()) =
                Line::new(center, along(21.0)).into_styled(PrimitiveStyle::with_stroke(color, 2)).draw(self);
            self.text(name, along(29.0) - Point::new(4, 6), color);
        }
    }
}

/// What the overlay tells.
pub(super) struct Status<'a> {
    pub title: String,
    pub scene: Option<&'a Scene>,
    pub control: &'a Control,
    pub frame_time: Duration,
    pub progress: Option<f64>,
    pub error: Option<&'a str>,
    pub notice: Option<&'a str>,
}

impl Status<'_> {
    pub fn draw(&self, canvas: &mut Canvas) {
        if self.control.help {
            return canvas
                .panel(&HELP.map(|(keys, meaning)| (format!("{keys:21}{meaning}"), WHITE)), [0.5, 0.5]);
        }
        let mut messages = Vec::new();
        if let Some((scene, rig)) = self.scene.zip(self.control.rig.as_ref()).filter(|_| self.control.overlay)
        {
            canvas.panel(&self.facts(scene, rig).map(|line| (line, WHITE)), [0.0, 0.0]);
            canvas.axis_marker(rig);
            messages
                .extend(scene.warnings().iter().take(MOST_WARNINGS).map(|warning| (warning.clone(), AMBER)));
        }
        messages.extend(self.error.map(|error| (error.to_owned(), RED)));
        messages
            .extend(self.notice.filter(|_| self.control.overlay).map(|notice| (notice.to_owned(), WHITE)));
        if let Some(share) = self.progress {
            const CELLS: usize = 30;
            let bar = format!(
                "loading {} [{:CELLS$}] {:3.0}%",
                self.title,
                "#".repeat((share * CELLS as f64) as usize),
                share * 100.0
            );
            match self.scene {
                Some(_) => messages.push((bar, WHITE)),
                None => canvas.panel(&[(bar, WHITE)], [0.5, 0.5]),
            }
        }
        canvas.panel(&messages, [0.0, 1.0]);
    }

    fn facts(&self, scene: &Scene, rig: &Rig) -> [String; 4] {
        let settings = &self.control.settings;
        let (count, what) = [(scene.triangle_count(), "triangles"), (scene.line_count(), "lines")]
            .into_iter()
            .find(|&(count, _)| count > 0)
            .unwrap_or((scene.point_count(), "points"));
        let size = scene
            .bounds()
            .size()
            .to_array()
            .map(|side| format!("{side:.2e}").parse().unwrap_or(side).to_string());
        let modes = [
            (rig.orthographic, "orthographic"),
            (self.control.flying, "flying"),
            (settings.edges, "edges"),
            (settings.shadows, "shadows"),
            (settings.ambient_occlusion, "occlusion"),
            (settings.ground, "ground"),
        ];
        let modes: String = modes.iter().filter(|(on, _)| *on).flat_map(|(_, name)| [", ", name]).collect();
        let [width, height] = self.control.size;
        let Playback { time, duration, .. } = self.control.playback;
        let clock = match time {
            _ if scene.animations().is_empty() => String::new(),
            Some(time) => format!("; {time:.2} of {duration:.2} s"),
            None => "; K plays".to_owned(),
        };
        [
            self.title.clone(),
            format!("{count} {what}, size {}", size.join(" x ")),
            format!("{:?}{modes}", settings.shading).to_lowercase() + &clock,
            format!("{width}x{height} in {:.1} ms; H for help", self.frame_time.as_secs_f64() * 1e3),
        ]
    }
}
