//! Lenses the slow, obvious way: OpenCV's formulas in 64 bits, and every ray against every triangle.

use std::f64::consts::PI;

use frusta::glam::{DMat2, DVec2, DVec3, Vec3};
use frusta::{Camera, Intrinsics};

/// From x/z and y/z, or for a fisheye from the angle to the axis laid toward x and y.
fn distort(camera: &Camera, flat: DVec2) -> DVec2 {
    let lens = camera.distortion().unwrap();
    let k = |place: usize| lens.coefficients().get(place).copied().unwrap_or(0.0);
    let (DVec2 { x, y }, r2) = (flat, flat.length_squared());
    let series =
        |places: &[usize]| 1.0 + (1..).zip(places).map(|(n, &place)| k(place) * r2.powi(n)).sum::<f64>();
    let (radial, [p1, p2], prism) = match lens.is_fisheye() {
        true => (series(&[0, 1, 2, 3]), [k(4), k(5)], DVec2::new(k(6), k(7))),
        false => (series(&[0, 1, 4]) / series(&[5, 6, 7]), [k(2), k(3)], DVec2::ZERO),
    };
    let tangential =
        DVec2::new(2.0 * p1 * x * y + p2 * (r2 + 2.0 * x * x), p1 * (r2 + 2.0 * y * y) + 2.0 * p2 * x * y);
    flat * radial + tangential + prism * r2
}

/// Of a point of the world, with the top-left pixel's centre at (0, 0).
pub fn pixel_of(camera: &Camera, point: DVec3) -> DVec2 {
    let point = camera.pose().transform_point3(point);
    let flat = match camera.distortion().unwrap().is_fisheye() {
        true => point.truncate().normalize_or_zero() * point.truncate().length().atan2(point.z),
        false => point.truncate() / point.z,
    };
    let (DVec2 { x, y }, Intrinsics { fx, fy, cx, cy }) =
        (distort(camera, flat), camera.intrinsics().unwrap());
    DVec2::new(fx * x + camera.skew() * y + cx, fy * y + cy)
}

/// In OpenCV's axes. It walks out from the axis, so it ends where the lens folds over.
pub fn ray_through(camera: &Camera, pixel: DVec2) -> Option<DVec3> {
    let Intrinsics { fx, fy, cx, cy } = camera.intrinsics().unwrap();
    let y = (pixel.y - cy) / fy;
    let wanted = DVec2::new((pixel.x - cx - camera.skew() * y) / fx, y);
    let mut flat = DVec2::ZERO;
    for step in 1..=24 {
        let here = distort(camera, flat);
        let [across, down] = DVec2::AXES.map(|axis| (distort(camera, flat + axis * 1e-7) - here) / 1e-7);
        let derivative = DMat2::from_cols(across, down);
        if derivative.determinant() <= 0.0 || across.x + down.y <= 0.0 {
            return None;
        }
        flat += derivative.inverse() * (wanted * (f64::from(step) / 8.0).min(1.0) - here);
    }
    let is_found = distort(camera, flat).distance(wanted) < 1e-9;
    if !camera.distortion().unwrap().is_fisheye() {
        return is_found.then(|| flat.extend(1.0).normalize());
    }
    let angle = flat.length();
    (is_found && angle < PI).then(|| (flat.normalize_or_zero() * angle.sin()).extend(angle.cos()))
}

/// Through the centre of each pixel, top row first.
pub fn rays(camera: &Camera) -> Vec<Option<DVec3>> {
    let pixels =
        (0..camera.height()).flat_map(|y| (0..camera.width()).map(move |x| DVec2::new(x.into(), y.into())));
    pixels.map(|pixel| ray_through(camera, pixel)).collect()
}

/// For each pixel, the nearest triangle between the near and far planes and its depth, or -1 and 0.
pub fn cast(camera: &Camera, positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Vec<(i32, f64)> {
    let pose = camera.pose();
    let corner = |index: u32| pose.transform_point3(Vec3::from(positions[index as usize]).as_dvec3());
    // A ray meets a triangle if it is a sum of the corners with no negative weight.
    let inverses: Vec<[[f64; 3]; 3]> = (triangles.iter().map(|triangle| triangle.map(corner)))
        .map(|[a, b, c]| [b.cross(c), c.cross(a), a.cross(b)].map(|row| (row / a.dot(b.cross(c))).to_array()))
        .collect();
    let planes = camera.frustum().near..=camera.frustum().far;
    let is_fisheye = camera.distortion().unwrap().is_fisheye();

    let nearest = |ray: DVec3| {
        let (mut best, mut least) = ((-1, 0.0), f64::INFINITY);
        let weight = |row: &[f64; 3]| row[0] * ray.x + row[1] * ray.y + row[2] * ray.z;
        for (id, [a, b, c]) in (0..).zip(&inverses) {
            if weight(a).min(weight(b)).min(weight(c)) >= 0.0 {
                let distance = 1.0 / (weight(a) + weight(b) + weight(c));
                if distance < least && planes.contains(&if is_fisheye { distance } else { distance * ray.z })
                {
                    (best, least) = ((id, distance * ray.z), distance);
                }
            }
        }
        best
    };
    rays(camera).into_iter().map(|ray| ray.map_or((-1, 0.0), nearest)).collect()
}
