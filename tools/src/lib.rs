//! Kamin's tools as a library: values in, values out. It has no terminal, thread or clock, and gets
//! its dialects and files from a [`Host`](host::Host).

mod audience;
mod column;
pub mod compare;
pub mod course;
pub mod diagnostic;
pub mod diagram;
mod edge;
pub mod grade;
pub mod host;
pub mod input;
mod library_calls;
pub mod playground;
pub mod profile;
pub mod reduce;
mod sentence;
pub mod session;
pub mod stepper;
pub mod text;
pub mod trace;

#[doc(inline)]
pub use {column::strategy, diagnostic::help, session::lazy, trace::throttle};
