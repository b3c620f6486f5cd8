//! How sixteen points scatter light: glTF's base layer, and what its extensions lay over and under it.

use super::finish::Finish;
use crate::simd::*;

/// A reflectance under 2 % is no real material's, and stands for one that has no highlight at any angle.
const GRAZING_PER_REFLECTANCE: f32 = 50.0;

/// A glossy interface.
#[derive(Clone, Copy)]
pub(super) struct Interface<S: Simd> {
    pub normal: Vec3s<S>,
    /// GGX's α.
    pub alpha: Floats<S>,
}

pub(super) struct Bsdf<S: Simd> {
    /// Unit vectors toward it.
    pub eye: Vec3s<S>,
    pub surface: Interface<S>,
    pub base: Vec3s<S>,
    pub metallic: Floats<S>,
    /// What the non-metal reflects.
    pub head_on: Vec3s<S>,
    pub grazing: Floats<S>,
    pub coat: Option<Coat<S>>,
    pub sheen: Option<Sheen<S>>,
    pub grain: Option<Grain<S>>,
    pub film: Option<Film<S>>,
    pub glass: Option<Transmission<S>>,
}

pub(super) struct Coat<S: Simd> {
    pub share: Floats<S>,
    pub surface: Interface<S>,
    /// Of an even light, with its share. That much never gets to what lies under it.
    pub albedo: Floats<S>,
}

pub(super) struct Sheen<S: Simd> {
    pub color: Vec3s<S>,
    pub alpha: Floats<S>,
    /// Of an even light, if it were white.
    pub albedo: Floats<S>,
}

/// Anisotropy.
pub(super) struct Grain<S: Simd> {
    pub strength: Floats<S>,
    /// The unit vector along which it is rougher.
    pub tangent: Vec3s<S>,
}

/// Iridescence. Its reflectance takes the place of Fresnel's term.
pub(super) struct Film<S: Simd> {
    pub share: Floats<S>,
    pub reflectance: Vec3s<S>,
}

pub(super) struct Transmission<S: Simd> {
    /// Of the light that would be diffuse.
    pub share: Floats<S>,
    /// In the world's units.
    pub thickness: Floats<S>,
    /// What is left after that.
    pub unabsorbed: Vec3s<S>,
    /// GGX's α for the light that passes.
    pub alpha: Floats<S>,
}

impl<S: Simd> Bsdf<S> {
    /// With no layers.
    #[inline(always)]
    pub fn new(base: Vec3s<S>, finish: &Finish<S>, normal: Vec3s<S>, eye: Vec3s<S>) -> Self {
        Self {
            eye,
            surface: Interface { normal, alpha: finish.alpha_squared.sqrt() },
            base,
            metallic: finish.metallic,
            head_on: finish.specular,
            grazing: (finish.specular.peak() * GRAZING_PER_REFLECTANCE).at_most(1.0),
            coat: None,
            sheen: None,
            grain: None,
            film: None,
            glass: None,
        }
    }

    /// The share of light that gets through the coat.
    #[inline(always)]
    pub fn under_coat(&self) -> Floats<S> {
        match &self.coat {
            Some(coat) => 1.0 - coat.albedo,
            None => Floats::splat(self.metallic.simd(), 1.0),
        }
    }

    /// The share that gets through the sheen too.
    #[inline(always)]
    pub fn under_sheen(&self) -> Floats<S> {
        match &self.sheen {
            Some(sheen) => self.under_coat() * (1.0 - sheen.color.peak() * sheen.albedo),
            None => self.under_coat(),
        }
    }
}

/// What an interface gives back of an even light, from its two numbers in the table of albedos. Light that one facet
/// loses goes on to others, as in Fdez-Agüera's model, so a white metal loses none.
#[inline(always)]
pub(super) fn reflected_share<S: Simd>(
    head_on: Floats<S>,
    grazing: Floats<S>,
    [all, slanted]: [Floats<S>; 2],
) -> Floats<S> {
    let mean = madd(grazing - head_on, 1.0 / 21.0, head_on);
    madd(grazing - head_on, slanted, head_on * all) / madd(all - 1.0, mean, 1.0)
}
