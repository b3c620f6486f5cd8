//! The slow, obvious way to find what each pixel sees. It is both the explanation of the fast
//! pipeline and what that is tested against.

use frusta::Camera;
use frusta::glam::{DVec2, DVec3, Vec3};

/// The triangles that cover a sample, each with its distance along the view axis, nearest first.
pub type Hits = Vec<(f64, i32)>;

/// Rasterizes triangles that lie between the near and far planes, at one offset within each pixel.
pub fn rasterize(
    camera: &Camera,
    positions: &[[f32; 3]],
    triangles: &[[u32; 3]],
    offset_in_256ths: [i64; 2],
) -> Vec<Hits> {
    let (width, height) = (i64::from(camera.width()), i64::from(camera.height()));
    let mut pixels = vec![Hits::new(); (width * height) as usize];
    for (id, triangle) in (0..).zip(triangles) {
        // Transform to clip space, divide to NDC, map to the picture with y down, and snap to 1/256 pixel.
        let view = triangle.map(|index| {
            camera.view_from_world() * Vec3::from(positions[index as usize]).as_dvec3().extend(1.0)
        });
        let clip = view.map(|point| camera.clip_from_view() * point);
        let mut corners = [0, 1, 2].map(|k| {
            let ndc = clip[k].truncate() / clip[k].w;
            let pixel = DVec2::new((ndc.x + 1.0) * width as f64, (1.0 - ndc.y) * height as f64) / 2.0;
            Corner {
                at: (pixel * 256.0).round().to_array().map(|sub| sub as i64),
                w: clip[k].w,
                depth: -view[k].z,
            }
        });
        if edge(corners[0].at, corners[1].at, corners[2].at) < 0 {
            corners.swap(1, 2);
        }

        let range = |axis: usize, side: i64| {
            let coordinates = corners.map(|corner| corner.at[axis].div_euclid(256));
            coordinates.into_iter().min().unwrap().max(0)
                ..=coordinates.into_iter().max().unwrap().min(side - 1)
        };
        for (x, y) in range(1, height).flat_map(|y| range(0, width).map(move |x| (x, y))) {
            let sample = [x * 256 + offset_in_256ths[0], y * 256 + offset_in_256ths[1]];
            let sides = [0, 1, 2].map(|k| (corners[(k + 1) % 3].at, corners[(k + 2) % 3].at));
            let areas = sides.map(|(from, to)| edge(from, to, sample));
            // A sample exactly on an edge belongs to the triangle only if that is a top or a left edge.
            let is_top_or_left =
                |(from, to): ([i64; 2], [i64; 2])| to[1] < from[1] || (to[1] == from[1] && to[0] > from[0]);
            if (0..3).all(|k| areas[k] > 0 || (areas[k] == 0 && is_top_or_left(sides[k]))) {
                // What is linear in space is linear on the screen once it is divided by w.
                let weights = [0, 1, 2].map(|k| areas[k] as f64 / corners[k].w);
                let depth =
                    (0..3).map(|k| weights[k] * corners[k].depth).sum::<f64>() / weights.iter().sum::<f64>();
                pixels[(y * width + x) as usize].push((depth, id));
            }
        }
    }
    pixels.iter_mut().for_each(|hits| hits.sort_by(|a, b| a.partial_cmp(b).unwrap()));
    pixels
}

#[derive(Clone, Copy)]
struct Corner {
    at: [i64; 2],
    w: f64,
    depth: f64,
}

/// Twice the area of the triangle, positive if it is clockwise on the screen.
fn edge(from: [i64; 2], to: [i64; 2], point: [i64; 2]) -> i64 {
    (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
}

/// Casts a ray instead, which needs no clipping. Returns the steps along it and the triangle of each hit, nearest first.
pub fn cast(start: DVec3, direction: DVec3, positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Hits {
    let hit = |(id, triangle): (i32, &[u32; 3])| {
        let [a, b, c] = triangle.map(|index| Vec3::from(positions[index as usize]).as_dvec3() - start);
        let turns = [b.cross(c), c.cross(a), a.cross(b)].map(|normal| normal.dot(direction));
        let normal = (b - a).cross(c - a);
        (turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0))
            .then(|| (normal.dot(a) / normal.dot(direction), id))
    };
    let mut hits: Hits = (0..).zip(triangles).filter_map(hit).collect();
    hits.sort_by(|a, b| a.partial_cmp(b).unwrap());
    hits
}
