//! Triangulation by a line that sweeps upward, whose time does not depend on the polygon's shape.
//!
//! The line cuts the polygon into spans. Below each, all is triangles up to a front: a chain of
//! corners from the foot of its left edge to the foot of its right, taut like a string. Each corner
//! that the line meets joins a front, which is pulled taut again by cutting triangles off it. This is
//! the partition into monotone pieces of Lee and Preparata, with each triangulated as it is found.

use glam::DVec2;

/// Three places among the corners for each triangle. The corners run counter-clockwise. An outline
/// that crosses itself has no right answer, and may get any number of triangles.
pub(super) fn triangulate(corners: &[DVec2]) -> Vec<u32> {
    let places = without_repeats(corners);
    if places.len() < 3 {
        return Vec::new();
    }
    let points = drawn_in(&places.iter().map(|&place| corners[place]).collect::<Vec<DVec2>>());
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points[a].y.total_cmp(&points[b].y).then(points[a].x.total_cmp(&points[b].x)));

    let mut sweep = Sweep { span_of_edge: vec![None; points.len()], points, ..Sweep::default() };
    for corner in order {
        sweep.meet(corner);
    }
    sweep.triangles.into_iter().map(|corner| places[corner] as u32).collect()
}

/// Positive if the way through the three points turns left.
fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    (b - a).perp_dot(c - a)
}

/// The places of the corners, but for those that repeat the last or tip a spike of no width.
fn without_repeats(corners: &[DVec2]) -> Vec<usize> {
    let is_idle = |[a, b, c]: [usize; 3]| {
        let [a, b, c] = [corners[a], corners[b], corners[c]];
        turn(a, b, c) == 0.0 && (b - a).dot(c - b) <= 0.0
    };
    let mut kept = Vec::new();
    for place in 0..corners.len() {
        while matches!(kept[..], [.., a, b] if is_idle([a, b, place])) {
            kept.pop();
        }
        kept.push(place);
    }
    // The same where the outline closes.
    let mut kept = &kept[..];
    loop {
        kept = match *kept {
            [first, .., a, b] if is_idle([a, b, first]) => &kept[..kept.len() - 1],
            [b, c, .., last] if is_idle([last, b, c]) => &kept[1..],
            _ => return kept.to_vec(),
        };
    }
}

/// Moves each corner inward by a hair. That parts edges that touch, such as the two sides of a
/// cut that leads to a hole.
fn drawn_in(points: &[DVec2]) -> Vec<DVec2> {
    const HAIR: f64 = 1e-12;
    let size = points.iter().fold(0.0, |size: f64, point| size.max(point.abs().max_element()));
    let moved = |k: usize| {
        let before = (points[k] - points[(k + points.len() - 1) % points.len()]).normalize_or_zero();
        let after = (points[(k + 1) % points.len()] - points[k]).normalize_or_zero();
        // Both bisect the corner. The first fades where it is sharp, and the second where it is flat.
        let inward = (before + after).perp() + (after - before) * before.perp_dot(after).signum();
        points[k] + inward.normalize_or_zero() * (HAIR * size)
    };
    (0..points.len()).map(moved).collect()
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Side {
    fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// A corner's place in a front. A corner can be in several.
#[derive(Clone, Copy)]
struct Link {
    corner: usize,
    /// By [`Side`].
    neighbours: [Option<usize>; 2],
}

#[derive(Clone, Copy)]
struct Span {
    /// The links at the two ends of its front, by [`Side`].
    ends: [usize; 2],
    /// The highest link, which can be seen from anywhere in the span.
    top: usize,
}

#[derive(Default)]
struct Sweep {
    points: Vec<DVec2>,
    links: Vec<Link>,
    spans: Vec<Span>,
    /// The spans that the line cuts now, from left to right. The limit on corners keeps it short
    /// enough to shift.
    open: Vec<u32>,
    /// For each edge that the line has reached, by the corner that it runs from.
    span_of_edge: Vec<Option<usize>>,
    triangles: Vec<usize>,
}

impl Sweep {
    fn previous(&self, corner: usize) -> usize {
        corner.checked_sub(1).unwrap_or(self.points.len() - 1)
    }

    fn meet(&mut self, corner: usize) {
        // An edge that runs up to the corner has its span on the left, and one that runs down from
        // it has its span on the right.
        match (self.span_of_edge[self.previous(corner)], self.span_of_edge[corner]) {
            (None, None) => self.begin(corner),
            (Some(span), None) => self.extend(span, Side::Right, corner),
            (None, Some(span)) => self.extend(span, Side::Left, corner),
            (Some(left), Some(right)) => self.end(left, right, corner),
        }
    }

    /// How many of the open spans have their left edge to the left of a corner.
    fn spans_before(&self, corner: usize) -> usize {
        self.open.partition_point(|&span| {
            let foot = self.links[self.spans[span as usize].ends[Side::Left as usize]].corner;
            turn(self.points[foot], self.points[self.previous(foot)], self.points[corner]) < 0.0
        })
    }

    fn add_link(&mut self, corner: usize) -> usize {
        self.links.push(Link { corner, neighbours: [None; 2] });
        self.links.len() - 1
    }

    /// Makes `link` the neighbour of `of` on that side.
    fn connect(&mut self, of: usize, side: Side, link: Option<usize>) {
        self.links[of].neighbours[side as usize] = link;
        if let Some(link) = link {
            self.links[link].neighbours[side.other() as usize] = Some(of);
        }
    }

    /// Makes a link the end of a span's front, and its corner the foot of the span's edge there.
    fn set_end(&mut self, span: usize, side: Side, link: usize) {
        let foot = self.links[link].corner;
        let edge = match side {
            Side::Left => self.previous(foot),
            Side::Right => foot,
        };
        self.spans[span].ends[side as usize] = link;
        self.span_of_edge[edge] = Some(span);
    }

    /// Adds a corner at one end of a front, and pulls the front taut.
    fn extend(&mut self, span: usize, side: Side, corner: usize) {
        let mut end = self.spans[span].ends[side as usize];
        while let Some(inner) = self.links[end].neighbours[side.other() as usize] {
            let triangle = match side {
                Side::Left => [corner, self.links[end].corner, self.links[inner].corner],
                Side::Right => [self.links[inner].corner, self.links[end].corner, corner],
            };
            let [a, b, c] = triangle.map(|corner| self.points[corner]);
            if turn(a, b, c) <= 0.0 {
                break;
            }
            self.triangles.extend(triangle);
            end = inner;
        }
        let link = self.add_link(corner);
        self.connect(end, side, Some(link));
        self.set_end(span, side, link);
        self.spans[span].top = link;
    }

    /// Both of the corner's edges are above it: it starts a span, or parts the one that it is in.
    fn begin(&mut self, corner: usize) {
        let place = self.spans_before(corner);
        let next = (corner + 1) % self.points.len();
        let is_convex =
            turn(self.points[self.previous(corner)], self.points[corner], self.points[next]) > 0.0;
        let new = self.spans.len();
        if is_convex || place == 0 {
            let link = self.add_link(corner);
            self.spans.push(Span { ends: [link; 2], top: link });
            self.set_end(new, Side::Left, link);
            self.set_end(new, Side::Right, link);
        } else {
            // The front is cut at its top, which both halves keep.
            let old = self.open[place - 1] as usize;
            let Span { ends: [_, right_end], top } = self.spans[old];
            let copy = self.add_link(self.links[top].corner);
            self.connect(copy, Side::Right, self.links[top].neighbours[Side::Right as usize]);
            self.spans.push(Span { ends: [copy; 2], top: copy });
            self.set_end(new, Side::Right, if right_end == top { copy } else { right_end });
            self.spans[old].ends[Side::Right as usize] = top;
            self.extend(old, Side::Right, corner);
            self.extend(new, Side::Left, corner);
        }
        self.open.insert(place, new as u32);
    }

    /// Both of the corner's edges are below it: it closes a span, or joins two.
    fn end(&mut self, left: usize, right: usize, corner: usize) {
        // Only an outline that crosses itself puts the spans out of order.
        let expected = self.spans_before(corner);
        let place = match self.open.get(expected) {
            Some(&span) if span as usize == right => Some(expected),
            _ => self.open.iter().position(|&span| span as usize == right),
        };
        if let Some(place) = place {
            self.open.remove(place);
        }

        self.extend(left, Side::Right, corner);
        if left != right {
            self.extend(right, Side::Left, corner);
            let Span { ends: [twin, right_end], .. } = self.spans[right];
            self.connect(
                self.spans[left].top,
                Side::Right,
                self.links[twin].neighbours[Side::Right as usize],
            );
            self.set_end(left, Side::Right, right_end);
        }
    }
}
