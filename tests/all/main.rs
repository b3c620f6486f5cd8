//! The integration tests, as one program so that the crate is linked once.
