//! What only Kamin's own tools, and its largest dialects, need. You can leave this folder closed.
//!
//! Nothing that first appears here is promised to stay. Most of it is methods that are added to
//! [`Interpreter`](crate::Interpreter), [`View`](crate::observe::View) and [`Call`](crate::Call), and
//! kept out of their pages.

mod builtins;
mod census;
mod forcing;
mod handles;
mod holders;
mod names;
mod places;
mod read_back;
mod references;
mod retention;
mod substitution;
mod trials;
mod trust;
mod view;
mod wording;

pub use self::census::{Amount, Census};
pub use self::forcing::Parts;
pub use self::holders::{Holder, Keeper, Waiting};
pub use self::places::{Places, Strategy};
pub use self::read_back::Unreadable;
pub use self::view::Snapshot;
pub use crate::expr::Tally;
