//! Built-ins that several dialects share. Each dialect picks from these, and adds its own.
//!
//! Many carry a [`Shortcut`](crate::Shortcut). If you change what one of them does, delete its
//! `.with_shortcut(…)`, or code that runs often will go on doing the old thing.

mod advice;
mod arithmetic;
pub(crate) mod control;
mod definition;
mod inspect;
mod lists;
mod places;

pub use advice::{ADVICE, FIRST_ORDER_ADVICE, LIST_ADVICE, NUMBER_ADVICE};
pub use arithmetic::{Arithmetic, arithmetic};
pub use control::{control, not, or, seq};
pub use definition::{bind, define, delay, function_definition};
pub(crate) use inspect::{Equal, Margin, equal_within, force_cells};
pub use inspect::{print, structural_equal};
pub(crate) use lists::Path;
pub use lists::{compositions, is_pair, lists, use_list_truth};
pub(crate) use places::{copy_back, element_finder};
