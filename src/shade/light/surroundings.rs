//! Shading by the light from all around: the studio's, an environment's, or both.

use super::albedo::GLOSS;
use super::bsdf::{Bsdf, Grain, Interface, reflected_share};
use super::panorama::{ALPHA_PER_RADIAN, Panorama};
use super::studio::Studio;
use crate::pipeline::{Projection, View};
use crate::shade::shadows::Unblocked;
use crate::simd::*;

#[derive(Clone, Copy, Default)]
pub(crate) struct Surroundings<'a> {
    pub studio: Option<&'a Studio>,
    pub panorama: Option<&'a Panorama<'a>>,
}

/// How the light that gets under the coat and the sheen is divided.
pub(super) struct Shares<S: Simd> {
    pub glossy: Vec3s<S>,
    pub diffuse: Vec3s<S>,
    pub transmitted: Vec3s<S>,
}

impl<S: Simd> Shares<S> {
    pub fn of(bsdf: &Bsdf<S>) -> Self {
        let simd = bsdf.metallic.simd();
        kernel!(simd, {
            let one = Floats::splat(simd, 1.0);
            let albedos = GLOSS.at(bsdf.surface.normal.dot(bsdf.eye).abs(), bsdf.surface.alpha);
            let mut glossy = Vec3s(each!(k < 3 => reflected_share(bsdf.head_on.0[k], bsdf.grazing, albedos)));
            let mut entering = 1.0 - glossy.peak();
            if bsdf.metallic.simd_gt(0.0).any() {
                let of_metal = Vec3s(each!(k < 3 => reflected_share(bsdf.base.0[k], one, albedos)));
                glossy = glossy.mix(of_metal, bsdf.metallic);
            }
            if let Some(film) = &bsdf.film {
                let reflectance = film.reflectance.0;
                let of_film = Vec3s(each!(k < 3 => reflected_share(reflectance[k], reflectance[k], albedos)));
                glossy = glossy.mix(of_film, film.share);
                entering = madd(1.0 - of_film.peak() - entering, film.share, entering);
            }

            let body = bsdf.base * (entering * (1.0 - bsdf.metallic));
            match &bsdf.glass {
                None => Self { glossy, diffuse: body, transmitted: body * 0.0 },
                Some(glass) => {
                    let transmitted = body * glass.unabsorbed * glass.share;
                    Self { glossy, diffuse: body * (1.0 - glass.share), transmitted }
                }
            }
        })
    }
}

/// The α² that is as wide as a pixel of a flat mirror or of the background.
pub(super) fn blur_of_pixel(view: &View) -> f32 {
    let alpha =
        if view.projection == Projection::Perspective { view.pixel_size * ALPHA_PER_RADIAN } else { 0.0 };
    alpha * alpha
}

impl Surroundings<'_> {
    pub fn is_dark(&self) -> bool {
        self.studio.is_none() && self.panorama.is_none()
    }

    /// `blur` is added to each α², so that a pixel takes in all that it mirrors.
    pub(super) fn reflect<S: Simd>(
        &self,
        bsdf: &Bsdf<S>,
        shares: &Shares<S>,
        blur: Floats<S>,
        unblocked: &Unblocked<S>,
    ) -> Vec3s<S> {
        kernel!(blur.simd(), {
            let mut surface = bsdf.surface;
            if let Some(grain) = &bsdf.grain {
                surface = along_grain(surface, grain, bsdf.eye);
            }
            let mut light = shares.glossy * 0.0;
            if shares.glossy.peak().simd_gt(0.0).any() {
                light = shares.glossy * self.mirrored(&surface, bsdf.eye, blur, unblocked);
            }

            let mut matt = shares.diffuse;
            if let Some(sheen) = &bsdf.sheen {
                let under = 1.0 - sheen.color.peak() * sheen.albedo;
                light = light * under;
                matt = sheen.color.madd(sheen.albedo, matt * under);
            }
            if matt.peak().simd_gt(0.0).any() {
                if let Some(studio) = self.studio {
                    light = matt.madd(studio.diffuse(bsdf.surface.normal, unblocked), light);
                }
                if let Some(panorama) = self.panorama {
                    light = light + matt * panorama.diffuse(bsdf.surface.normal, unblocked);
                }
            }

            match &bsdf.coat {
                Some(coat) => light.mix(self.mirrored(&coat.surface, bsdf.eye, blur, unblocked), coat.albedo),
                None => light,
            }
        })
    }

    fn mirrored<S: Simd>(
        &self,
        surface: &Interface<S>,
        eye: Vec3s<S>,
        blur: Floats<S>,
        unblocked: &Unblocked<S>,
    ) -> Vec3s<S> {
        let Interface { normal, alpha } = *surface;
        kernel!(alpha.simd(), {
            // The round lobe that is most like the real one, by a fit. That leans toward the normal as it gets rough,
            // and narrows at grazing angles.
            let (facing, smoothness) = (normal.dot(eye), 1.0 - alpha * alpha);
            let reflected = normal * (facing * 2.0) - eye;
            let toward = normal.mix(reflected, smoothness * smoothness * smoothness).normalize();
            let alpha = alpha * madd(facing.abs(), 0.5, alpha + 0.45).at_most(1.25);
            let alpha = madd(alpha, alpha, blur).at_most(1.0).sqrt();

            let of_studio = match self.studio {
                Some(studio) => studio.glossy(toward, alpha, unblocked),
                None => alpha * 0.0,
            };
            match self.panorama {
                Some(panorama) => panorama.glossy(toward, alpha, unblocked) + of_studio,
                None => Vec3s([of_studio; 3]),
            }
        })
    }

    /// The light along the rays through these pixel positions. It is black where a lens has none.
    pub fn behind<S: Simd>(&self, view: &View, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        let simd = x.simd();
        kernel!(simd, {
            let toward = view.toward_eye(simd, x, y) * -1.0;
            let alpha = Floats::splat(simd, blur_of_pixel(view).sqrt());
            let light = match (self.panorama, self.studio) {
                (Some(panorama), _) => panorama.radiance(toward, alpha),
                (None, Some(studio)) => Vec3s([studio.glossy(toward, alpha, &Unblocked::open(simd)); 3]),
                (None, None) => toward * 0.0,
            };
            toward.dot(toward).simd_gt(0.5).select(light, light * 0.0)
        })
    }
}

/// McAuley's bent normal: brushed metal mirrors as fibres that lie across its tangent would.
#[inline(always)]
fn along_grain<S: Simd>(surface: Interface<S>, grain: &Grain<S>, eye: Vec3s<S>) -> Interface<S> {
    let fibre = surface.normal.cross(grain.tangent);
    let on_fibre = (eye - fibre * eye.dot(fibre)).normalize();
    let kept = 1.0 - grain.strength * (1.0 - surface.alpha.sqrt());
    Interface { normal: on_fibre.mix(surface.normal, (kept * kept) * (kept * kept)).normalize(), ..surface }
}
