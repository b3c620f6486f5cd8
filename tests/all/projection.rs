use frusta::Frustum;
use frusta::glam::{DMat4, DVec3, DVec4};

const EXAMPLE: Frustum = Frustum { left: -1.0, right: 3.0, bottom: -2.0, top: 1.0, near: 2.0, far: 10.0 };

fn random_frusta() -> impl Iterator<Item = Frustum> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..200).map(move |_| {
        let [left, width, bottom, height, near, depth] = std::array::from_fn(|_| 0.1 + 9.0 * random.f64());
        Frustum {
            left: left - 6.0,
            right: left - 6.0 + width,
            bottom: bottom - 6.0,
            top: bottom - 6.0 + height,
            near,
            far: near + 10.0 * depth,
        }
    })
}

#[test]
fn the_worked_example_has_its_rows_and_its_points() {
    let rows = [
        [1.0, 0.0, -0.5, 0.0],
        [0.0, 4.0 / 3.0, 1.0 / 3.0, 0.0],
        [0.0, 0.0, -1.5, 5.0],
        [0.0, 0.0, 1.0, 0.0],
    ];
    assert!(EXAMPLE.perspective_lh().transpose().abs_diff_eq(DMat4::from_cols_array_2d(&rows), 1e-15));
    for (view, ndc) in [
        ([-1.0, -2.0, 2.0], [-1.0, -1.0, 1.0]),
        ([15.0, 5.0, 10.0], [1.0, 1.0, -1.0]),
        ([1.0, 1.0, 4.0], [-0.25, 2.0 / 3.0, -0.25]),
    ] {
        assert!(EXAMPLE.perspective_lh().project_point3(view.into()).abs_diff_eq(ndc.into(), 1e-14));
    }
}

#[test]
fn a_symmetric_frustum_has_no_shear() {
    let matrix = Frustum::symmetric(4.0, 0.5, 2.0, 10.0).perspective_lh();
    assert_eq!(
        [matrix.row(0), matrix.row(1)],
        [DVec4::new(0.5, 0.0, 0.0, 0.0), DVec4::new(0.0, 4.0, 0.0, 0.0)]
    );
}

#[test]
fn a_point_lands_where_its_image_on_the_near_plane_does() {
    for frustum @ Frustum { left, right, bottom, top, near, far } in random_frusta() {
        let point = DVec3::new(0.7 * far, -0.3 * near, (near + far) / 2.0);
        let (image, ndc) = (point * near / point.z, frustum.perspective_lh().project_point3(point));
        assert!((left + (ndc.x + 1.0) / 2.0 * (right - left) - image.x).abs() < 1e-11);
        assert!((bottom + (ndc.y + 1.0) / 2.0 * (top - bottom) - image.y).abs() < 1e-11);
    }
}

#[test]
fn all_eight_corners_land_on_the_cube_in_both_hands_and_both_projections() {
    for (frustum, corner) in random_frusta().flat_map(|frustum| (0..8).map(move |corner| (frustum, corner))) {
        let [x, y, z] = [corner & 1, corner >> 1 & 1, corner >> 2];
        let in_box = DVec3::new(
            [frustum.left, frustum.right][x],
            [frustum.bottom, frustum.top][y],
            [frustum.near, frustum.far][z],
        );
        let (in_frustum, flip) =
            (in_box.with_z(frustum.near) * in_box.z / frustum.near, DVec3::new(1.0, 1.0, -1.0));
        for (matrix, point) in [
            (frustum.perspective_lh(), in_frustum),
            (frustum.perspective_rh(), in_frustum * flip),
            (frustum.orthographic_lh(), in_box),
            (frustum.orthographic_rh(), in_box * flip),
        ] {
            assert!(
                matrix
                    .project_point3(point)
                    .abs_diff_eq(DVec3::from([x, y, z].map(|high| 2.0 * high as f64 - 1.0)) * flip, 1e-9)
            );
            assert!((matrix * point.extend(1.0)).w > 0.0);
        }
    }
}

#[test]
fn negating_the_third_row_gives_the_matrix_of_glfrustum() {
    let rows = [
        [1.0, 0.0, 0.5, 0.0],
        [0.0, 4.0 / 3.0, -1.0 / 3.0, 0.0],
        [0.0, 0.0, -1.5, -5.0],
        [0.0, 0.0, -1.0, 0.0],
    ];
    let converted = DMat4::from_scale(DVec3::new(1.0, 1.0, -1.0)) * EXAMPLE.perspective_rh();
    assert!(converted.transpose().abs_diff_eq(DMat4::from_cols_array_2d(&rows), 1e-15));
}
