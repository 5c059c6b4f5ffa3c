//! Where the nodes of a graph go. The same graph always gets the same places.
//!
//! Each connected part is laid out alone, so that distances on the page follow those in the graph: stress, lowered by
//! stochastic gradient descent (Zheng, Pawar and Goodman, 2018). Then overlaps are undone and the parts put in rows.

use std::collections::{HashSet, VecDeque};
use std::f64::consts::TAU;

use fastrand::Rng;

pub(super) type Point = [f64; 2];

/// Between two linked nodes.
const LEAST_GAP: f64 = 75.0;
const PART_GAP: f64 = 28.0;
/// A larger part keeps its distances to this many nodes, not to all, so that the work stays linear.
const PIVOTS: usize = 150;
const ROUNDS: i32 = 30;
/// The side of the squares by which nodes reserve their room.
const CELL: f64 = 8.0;

/// The centre of each node, given its width and height, and the size of the whole. No two nodes overlap.
///
/// An edge of the usual length has room for a label of `label_width`.
pub(super) fn place(sizes: &[Point], edges: &[[usize; 2]], label_width: f64) -> (Vec<Point>, Point) {
    let mut neighbours = vec![Vec::new(); sizes.len()];
    for &[a, b] in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    let gap = LEAST_GAP.max(label_width + 30.0);
    let mut centres = vec![[0.0; 2]; sizes.len()];
    let mut parts: Vec<(Vec<usize>, Point)> = Vec::new();
    for members in connected_parts(&neighbours) {
        let local = |node: &usize| members.partition_point(|member| member < node);
        let links: Vec<Vec<usize>> = members.iter().map(|&node| neighbours[node].iter().map(local).collect()).collect();
        let sizes: Vec<Point> = members.iter().map(|&node| sizes[node]).collect();
        let is_dense = sizes.len() > 3 && 2 * links.iter().map(Vec::len).sum::<usize>() > sizes.len().pow(2);
        let mut points = if is_dense { ring(&sizes, gap) } else { scaled(levelled(by_stress(&links)), &sizes, gap) };
        separate(&mut points, &sizes);
        let extent = move_to_corner(&mut points, &sizes);
        members.iter().zip(points).for_each(|(&node, point)| centres[node] = point);
        parts.push((members, extent));
    }
    let extent = pack(parts, &mut centres);
    (centres, extent)
}

/// Each in ascending order.
fn connected_parts(neighbours: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let (mut parts, mut seen) = (Vec::new(), vec![false; neighbours.len()]);
    for first in 0..neighbours.len() {
        let (mut members, mut open) = (Vec::new(), vec![first]);
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                members.push(node);
                open.extend(&neighbours[node]);
            }
        }
        members.sort_unstable();
        parts.extend((!members.is_empty()).then_some(members));
    }
    parts
}

/// Where most pairs are linked, distances say nothing, and on a ring no edge runs through a node.
fn ring(sizes: &[Point], gap: f64) -> Vec<Point> {
    let radius = (sizes.iter().map(|size| size[0] + gap).sum::<f64>() / TAU).max(1.5 * gap);
    let angles = (0..sizes.len()).map(|index| TAU * index as f64 / sizes.len() as f64);
    angles.map(|angle| [radius * angle.sin(), -radius * angle.cos()]).collect()
}

/// That `node` should be `distance` edges away from `other`. Only `node` moves.
struct Spring {
    node: u32,
    other: u32,
    distance: f32,
}

/// Places in units of one edge.
fn by_stress(neighbours: &[Vec<usize>]) -> Vec<Point> {
    let count = neighbours.len();
    let spring = |node: usize, other: usize, distance: u32| Spring {
        node: node as u32,
        other: other as u32,
        distance: distance as f32,
    };
    let mut springs: Vec<Spring> = Vec::new();
    let (mut to_pivots, mut pivot, mut diameter) = (vec![u32::MAX; count], 0, 1);
    for _ in 0..count.min(PIVOTS) {
        for (node, distance) in distances(neighbours, pivot).into_iter().enumerate() {
            springs.extend((distance > 1).then(|| spring(node, pivot, distance)));
            (to_pivots[node], diameter) = (to_pivots[node].min(distance), diameter.max(distance));
        }
        pivot = (0..count).max_by_key(|&node| to_pivots[node]).unwrap_or(0);
    }
    for (node, others) in neighbours.iter().enumerate() {
        springs.extend(others.iter().map(|&other| spring(node, other, 1)));
    }

    let mut rng = Rng::with_seed(0);
    let mut points: Vec<Point> = (0..count).map(|_| [rng.f64(), rng.f64()]).collect();
    let (first_step, last_step) = (f64::from(diameter).powi(2), 0.03);
    for round in 0..ROUNDS {
        let step = first_step * (last_step / first_step).powf(f64::from(round) / f64::from(ROUNDS - 1));
        rng.shuffle(&mut springs);
        for &Spring { node, other, distance } in &springs {
            let ([x, y], [other_x, other_y]) = (points[node as usize], points[other as usize]);
            let (dx, dy, distance) = (x - other_x, y - other_y, f64::from(distance));
            let length = (dx * dx + dy * dy).sqrt().max(1e-9);
            let pull = (step / distance.powi(2)).min(1.0) * (length - distance) / (2.0 * length);
            points[node as usize] = [x - pull * dx, y - pull * dy];
        }
    }
    points
}

fn distances(neighbours: &[Vec<usize>], from: usize) -> Vec<u32> {
    let (mut distances, mut queue) = (vec![u32::MAX; neighbours.len()], VecDeque::from([from]));
    distances[from] = 0;
    while let Some(node) = queue.pop_front() {
        for &next in &neighbours[node] {
            if distances[next] == u32::MAX {
                distances[next] = distances[node] + 1;
                queue.push_back(next);
            }
        }
    }
    distances
}

/// Centres the points, and turns them so that their long axis is level and the first is on the left.
fn levelled(mut points: Vec<Point>) -> Vec<Point> {
    let mean = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    points.iter_mut().for_each(|[x, y]| (*x, *y) = (*x - mean[0], *y - mean[1]));
    let moment = |a: usize, b: usize| points.iter().map(|point| point[a] * point[b]).sum::<f64>();
    let (sin, cos) = ((2.0 * moment(0, 1)).atan2(moment(0, 0) - moment(1, 1)) / 2.0).sin_cos();
    let side = -(points[0][0] * cos + points[0][1] * sin).signum();
    points.into_iter().map(|[x, y]| [side * (x * cos + y * sin), y * cos - x * sin]).collect()
}

/// From edges to pixels: with room for the names, and so that the nodes cover a small share of the part.
fn scaled(points: Vec<Point>, sizes: &[Point], gap: f64) -> Vec<Point> {
    let mean_width = sizes.iter().map(|size| size[0]).sum::<f64>() / sizes.len() as f64;
    let wanted_area = 8.0 * sizes.iter().map(|[width, height]| (width + CELL) * (height + CELL)).sum::<f64>();
    let spread = points.iter().map(|[x, y]| x * x + y * y).sum::<f64>() / points.len() as f64;
    let scale = (wanted_area / (TAU * spread.max(0.25))).sqrt().max(mean_width + gap);
    points.into_iter().map(|point| point.map(|coordinate| coordinate * scale)).collect()
}

/// Moves each node along a spiral, until it is clear of those before it.
fn separate(points: &mut [Point], sizes: &[Point]) {
    const GOLDEN_ANGLE: f64 = 2.399_963;
    let mut taken: HashSet<(i64, i64)> = HashSet::new();
    for (point, size) in points.iter_mut().zip(sizes) {
        let cells = |centre: Point| {
            let [columns, rows] = [0, 1].map(|axis| {
                let [first, last] =
                    [-0.5, 0.5].map(|side| ((centre[axis] + side * (size[axis] + CELL)) / CELL).floor());
                first as i64..=last as i64
            });
            columns.flat_map(move |column| rows.clone().map(move |row| (column, row)))
        };
        let (origin, mut turn) = (*point, 0.0);
        while cells(*point).any(|cell| taken.contains(&cell)) {
            turn += 1.0;
            // It widens ever faster, so that it leaves even a large crowd in few turns.
            let (radius, (sin, cos)) = (CELL * (f64::sqrt(turn) + turn / 4.0), (turn * GOLDEN_ANGLE).sin_cos());
            *point = [origin[0] + radius * cos, origin[1] + radius * sin];
        }
        taken.extend(cells(*point));
    }
}

/// Shifts the nodes until they touch both axes, and returns their extent.
fn move_to_corner(points: &mut [Point], sizes: &[Point]) -> Point {
    [0, 1].map(|axis| {
        let sides = |side: f64| points.iter().zip(sizes).map(move |(point, size)| point[axis] + side * size[axis]);
        let (low, high) = (sides(-0.5).fold(f64::MAX, f64::min), sides(0.5).fold(f64::MIN, f64::max));
        points.iter_mut().for_each(|point| point[axis] -= low);
        high - low
    })
}

/// Puts the parts in rows, largest first, and returns the extent of all.
fn pack(mut parts: Vec<(Vec<usize>, Point)>, centres: &mut [Point]) -> Point {
    parts.sort_by_key(|(members, _)| std::cmp::Reverse(members.len()));
    let area: f64 = parts.iter().map(|(_, [width, height])| (width + PART_GAP) * (height + PART_GAP)).sum();
    let row_width = parts.iter().map(|(_, extent)| extent[0]).fold((1.6 * area).sqrt().max(600.0), f64::max);
    let (mut corner, mut whole) = ([0.0; 2], [0.0_f64; 2]);
    for (members, extent) in parts {
        if corner[0] + extent[0] > row_width {
            corner = [0.0, whole[1] + PART_GAP];
        }
        members.into_iter().for_each(|node| centres[node] = [0, 1].map(|axis| centres[node][axis] + corner[axis]));
        whole = [0, 1].map(|axis| whole[axis].max(corner[axis] + extent[axis]));
        corner[0] += extent[0] + PART_GAP;
    }
    whole
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_lie_on_the_page_and_apart() {
        for seed in 0..40 {
            let mut rng = Rng::with_seed(seed);
            let count = rng.usize(1..if seed == 0 { 400 } else { 40 });
            let sizes: Vec<Point> = (0..count).map(|_| [rng.f64() * 200.0 + 10.0, 26.0]).collect();
            let hubs = rng.usize(1..=count);
            let edges = (0..rng.usize(..5 * count)).map(|_| [rng.usize(..hubs), rng.usize(..count)]);
            let edges: Vec<_> = edges.filter(|[a, b]| a != b).collect();
            let (centres, extent) = place(&sizes, &edges, 0.0);
            for a in 0..count {
                let fits = |axis: usize| {
                    (centres[a][axis] - extent[axis] / 2.0).abs() <= (extent[axis] - sizes[a][axis]) / 2.0 + 1e-6
                };
                assert!(fits(0) && fits(1), "seed {seed}");
                for b in 0..a {
                    let apart = |axis: usize| {
                        (centres[a][axis] - centres[b][axis]).abs() >= (sizes[a][axis] + sizes[b][axis]) / 2.0
                    };
                    assert!(apart(0) || apart(1), "seed {seed}");
                }
            }
        }
    }
}
