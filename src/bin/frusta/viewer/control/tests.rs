use frusta::{Camera, Scene};

use super::*;

const SIZE: [u32; 2] = [400, 300];

fn scene() -> Scene {
    let corners = [[-1.0, -1.0, -1.0], [1.0, -1.0, 1.0], [-1.0, 1.0, 1.0], [1.0, 1.0, -1.0]];
    Scene::builder(&corners, &[[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]).build().unwrap()
}

fn control() -> Control {
    let scene = scene();
    let camera = Camera::builder(SIZE[0], SIZE[1]).eye([0.0, 0.0, 10.0]).build(&scene).unwrap();
    let rig = Rig::new(Shot::like(&camera, DVec3::ZERO, 30.0), scene.bounds());
    Control { rig: Some(rig), ..Control::new(Settings::default(), SIZE) }
}

fn rig(control: &mut Control) -> &mut Rig {
    control.rig.as_mut().unwrap()
}

fn tap(control: &mut Control, key: Key) -> Option<Request> {
    let request = control.handle(Event::Key(key, true));
    control.handle(Event::Key(key, false));
    request
}

fn drag(control: &mut Control, button: Button, by: [f64; 2]) {
    let start = DVec2::new(100.0, 100.0);
    for event in [
        Event::Cursor(start),
        Event::Button(button, true),
        Event::Cursor(start + DVec2::from(by)),
        Event::Button(button, false),
    ] {
        control.handle(event);
    }
}

/// Where a point falls in the window, by the camera's own matrices.
fn pixel_of(control: &mut Control, point: DVec3) -> DVec2 {
    let camera = rig(control).shot().camera(&scene(), SIZE).unwrap();
    let ndc = (camera.clip_from_view() * camera.view_from_world()).project_point3(point);
    DVec2::new((ndc.x + 1.0) * 200.0, (1.0 - ndc.y) * 150.0)
}

#[test]
fn dragging_right_turns_the_near_side_right_and_letting_go_stops() {
    let mut control = control();
    drag(&mut control, Button::Primary, [30.0, 0.0]);
    assert!(pixel_of(&mut control, DVec3::Z).x > 210.0);
    assert!((rig(&mut control).eye().length() - 10.0).abs() < 1e-9);
    let before = control.picture_state();
    control.handle(Event::Cursor(DVec2::ZERO));
    assert_eq!(control.picture_state(), before);
}

#[test]
fn no_drag_goes_over_the_pole() {
    let mut control = control();
    drag(&mut control, Button::Primary, [0.0, 5000.0]);
    assert!(pixel_of(&mut control, DVec3::X).x > 200.0);
    assert!(rig(&mut control).eye().y > 9.99);
}

#[test]
fn panning_keeps_the_pivot_under_the_cursor() {
    for with_shift in [false, true] {
        let mut control = control();
        control.handle(Event::Key(Key::LeftShift, with_shift));
        drag(&mut control, if with_shift { Button::Primary } else { Button::Other }, [37.0, -12.0]);
        assert!(pixel_of(&mut control, DVec3::ZERO).abs_diff_eq(DVec2::new(237.0, 138.0), 1e-6));
    }
}

#[test]
fn zooming_holds_the_point_under_the_cursor_in_both_projections() {
    for orthographic in [false, true] {
        let mut control = control();
        let point = DVec3::new(0.8, 0.5, 1.0);
        rig(&mut control).set_orthographic(orthographic);
        let cursor = pixel_of(&mut control, point);
        let centre = pixel_of(&mut control, DVec3::Z);
        control.handle(Event::Cursor(cursor));
        let Some(Request::Zoom(pixel, factor)) = control.handle(Event::Scroll(3.0)) else {
            panic!("no zoom")
        };
        rig(&mut control).zoom_toward(pixel, SIZE, Some(point), factor);
        assert!(pixel_of(&mut control, point).abs_diff_eq(cursor, 1e-6));
        let grown = pixel_of(&mut control, DVec3::Z).distance(cursor) / centre.distance(cursor);
        assert!((grown - ZOOM_A_NOTCH.powi(3)).abs() < 1e-6, "{grown}");
    }
}

#[test]
fn endless_zooming_leaves_a_valid_camera() {
    for (orthographic, factor) in [(false, 2.0), (false, 0.5), (true, 2.0), (true, 0.5)] {
        let mut control = control();
        rig(&mut control).set_orthographic(orthographic);
        (0..3000).for_each(|_| rig(&mut control).zoom_toward(DVec2::new(10.0, 20.0), SIZE, None, factor));
        assert!(pixel_of(&mut control, DVec3::ONE).is_finite());
    }
}

#[test]
fn only_two_quick_clicks_in_one_place_set_the_pivot() {
    for (gap_ms, wander, wanted) in [(200, 1.0, true), (900, 1.0, false), (200, 30.0, false)] {
        let mut control = control();
        drag(&mut control, Button::Primary, [wander, 0.0]);
        control.handle(Event::Tick(Duration::from_millis(gap_ms)));
        assert_eq!(
            matches!(control.handle(Event::Button(Button::Primary, true)), Some(Request::Pivot(_))),
            wanted
        );
    }
}

#[test]
fn flying_moves_while_the_key_is_held_and_then_dragging_turns_the_head() {
    let mut control = control();
    control.handle(Event::Key(Key::W, true));
    control.handle(Event::Tick(Duration::from_millis(100)));
    control.handle(Event::FocusLost);
    control.handle(Event::Tick(Duration::from_millis(200)));
    let wanted = DVec3::new(0.0, 0.0, 10.0 - 0.1 * FLIGHT_A_SECOND * 12_f64.sqrt());
    assert!(rig(&mut control).eye().abs_diff_eq(wanted, 1e-9));
    drag(&mut control, Button::Primary, [40.0, 0.0]);
    assert!(rig(&mut control).eye().abs_diff_eq(wanted, 1e-9));
    assert!(rig(&mut control).target.x > 1.0);
}

#[test]
fn digits_choose_views_and_control_the_opposite_ones() {
    let mut control = control();
    for (key, ctrl, from) in [
        (Key::Key3, false, DVec3::X),
        (Key::NumPad3, true, -DVec3::X),
        (Key::Key7, false, DVec3::Y),
        (Key::Key1, true, -DVec3::Z),
    ] {
        control.handle(Event::Key(Key::LeftCtrl, ctrl));
        tap(&mut control, key);
        assert!(rig(&mut control).eye().abs_diff_eq(from * 10.0, 1e-4), "{key:?}");
    }
}

#[test]
fn a_repeating_key_toggles_once_and_an_idle_view_stays_put() {
    let mut control = control();
    (0..4).for_each(|_| _ = control.handle(Event::Key(Key::E, true)));
    assert!(control.settings.edges);
    let before = control.picture_state();
    control.handle(Event::Tick(Duration::from_secs(1)));
    assert_eq!(control.picture_state(), before);
    tap(&mut control, Key::Space);
    control.handle(Event::Tick(Duration::from_millis(1100)));
    assert!((rig(&mut control).orbit.azimuth - 3.0).abs() < 1e-9);
}

#[test]
fn escape_closes_the_help_before_it_quits() {
    let mut control = control();
    tap(&mut control, Key::H);
    assert_eq!(tap(&mut control, Key::Escape), Some(Request::Redraw));
    assert_eq!(tap(&mut control, Key::Escape), Some(Request::Quit));
}

#[test]
fn picking_finds_the_surface_under_the_cursor_in_both_projections() {
    // On the face x + y + z = 1.
    let point = DVec3::new(0.5, 0.3, 0.2);
    for orthographic in [false, true] {
        let mut control = control();
        rig(&mut control).set_orthographic(orthographic);
        let cursor = pixel_of(&mut control, point);
        let shot = rig(&mut control).shot();
        let pick =
            |pixel| shot.pick(&mut frusta::Renderer::new(), &scene(), &Settings::default(), SIZE, pixel);
        assert!(pick(cursor).unwrap().unwrap().abs_diff_eq(point, 1e-5));
        assert_eq!(pick(DVec2::ONE).unwrap(), None);
    }
}

#[test]
fn the_environment_is_switched_shown_turned_and_exposed() {
    let environment = Environment::from_pixels(1, 1, &[[1.0; 3]]).unwrap();
    let first = Settings::default().with_environment(environment).with_background(Background::Transparent);
    let mut control = Control::new(first.clone(), SIZE);
    for key in [Key::X, Key::B, Key::LeftBracket, Key::Equal] {
        tap(&mut control, key);
    }
    let Settings { environment, background, environment_rotation, exposure, .. } = control.settings.clone();
    assert_eq!(
        (environment, background, environment_rotation, exposure),
        (None, Background::Environment, 345.0, 0.5)
    );
    for key in [Key::X, Key::B, Key::RightBracket, Key::Minus] {
        tap(&mut control, key);
    }
    assert_eq!(control.settings, first);
}
