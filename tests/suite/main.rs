//! The tests that go through the binaries or the public API. They are one crate, which links once.

mod properties;
mod support;
