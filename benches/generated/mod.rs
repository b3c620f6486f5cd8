//! Meshes for the benchmarks.

pub type Mesh = (Vec<[f32; 3]>, Vec<[u32; 3]>);

/// A lumpy ball of 2 × `rings` × `around` triangles. Few rings and many around make long, thin ones.
pub fn ball(rings: u32, around: u32) -> Mesh {
    let position = |k: u32| {
        let polar = (k / around) as f32 / rings as f32 * std::f32::consts::PI;
        let turn = (k % around) as f32 / around as f32 * std::f32::consts::TAU;
        let direction = [polar.sin() * turn.cos(), polar.cos(), -polar.sin() * turn.sin()];
        direction.map(|axis| {
            axis * (0.8 + 0.1 * direction.map(|other| (7.0 * other).sin()).iter().product::<f32>())
        })
    };
    let quad = |k: u32| {
        let next = k - k % around + (k + 1) % around;
        [[k, k + around, next + around], [k, next + around, next]]
    };
    ((0..(rings + 1) * around).map(position).collect(), (0..rings * around).flat_map(quad).collect())
}
