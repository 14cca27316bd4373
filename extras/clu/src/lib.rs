//! Kamin's CLU: the basic language, with clusters, which hide how their records are laid out.
//!
//! A cluster's function `f` is an ordinary function named `Cluster$f`. Inside such a function, a
//! translator turns the cluster's short names into those names, or into operations on records.

mod cluster;
mod record;

use std::rc::Rc;

use kamin_core::{Advice, Dialect, Environment, Slip, library};

use crate::cluster::Clusters;

/// The dialect `clu`.
pub const DIALECT: Dialect = Dialect::new("clu", install)
    .with_title("CLU")
    .with_summary("Abstract data types")
    .with_extension("clu")
    .with_example("(cluster Box (rep item) (define new (x) (Box x)) (define open (b) (item b)))");

const ADVICE: &[Advice] = &[Advice::new(Slip::Unqualified("$"), "did you mean `{owner}${name}`?")];

/// Registers the commands and the value-ops.
pub fn install(env: &mut Environment) {
    let clusters = Rc::new(Clusters::default());
    env.add_commands([library::define(), cluster::command(clusters.clone())]);
    env.add_value_ops(library::control());
    env.add_value_ops(library::arithmetic());
    env.add_value_ops([library::print()]);
    env.add_helpers([record::helper()]);
    env.add_advice([library::ADVICE, library::FIRST_ORDER_ADVICE, library::NUMBER_ADVICE, ADVICE]);
    env.set_translator(move |form| clusters.translate(form));
}
