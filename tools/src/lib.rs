//! Kamin's tools as a library: values in, values out. It has no terminal, thread or clock, and gets
//! its dialects and files from a [`Host`](host::Host).

mod capture;
mod column;
pub mod compare;
pub mod course;
pub mod diagnostic;
pub mod diagram;
mod gauge;
pub mod grade;
pub mod help;
pub mod host;
pub mod input;
pub mod lazy;
mod outline;
pub mod playground;
pub mod profile;
pub mod reduce;
pub mod session;
mod stats;
pub mod stepper;
pub mod strategy;
mod tallies;
pub mod text;
pub mod throttle;
pub mod trace;
