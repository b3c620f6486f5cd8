//! An environment, as settings hold it.

use std::sync::Arc;

use super::sun::Sun;
use crate::error::Error;
use crate::pyramid::Pyramid;

/// Light from all around the scene: an equirectangular picture in linear light, for
/// [`Settings::environment`](crate::Settings::environment).
///
/// Its top row is up. With y up, its middle column lies toward +x, and three quarters across toward +z.
/// It is prepared when it is made, so keep it for many frames. A clone shares its memory, and equals it.
#[derive(Clone)]
pub struct Environment(pub(crate) Arc<Prepared>);

pub(crate) struct Prepared {
    /// The picture itself, and then its blurred levels.
    pub pyramid: Pyramid,
    pub sun: Sun,
    pub(super) warnings: Vec<Error>,
}

impl Environment {
    /// What was odd about its file.
    pub fn warnings(&self) -> &[Error] {
        &self.0.warnings
    }
}

impl PartialEq for Environment {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Environment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [width, height] = self.0.pyramid.level(0).size;
        write!(f, "Environment({width}x{height})")
    }
}
