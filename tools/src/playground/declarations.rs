//! Keeps `tools/page/types.d.ts` the same as the Rust types that the pages send and read.

use std::any::TypeId;
use std::collections::HashSet;

use ts_rs::{Config, TS, TypeVisitor};

use super::protocol::{Answer, Request};
use crate::stepper::Recording;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/page/types.d.ts");
const COMMAND: &str = "UPDATE_EXPECT=1 cargo test -p kamin-tools --lib declarations";

/// The declaration of each type that has been visited, and of each that it is made of.
#[derive(Default)]
struct Declarations {
    seen: HashSet<TypeId>,
    texts: Vec<(String, String)>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // Only our own types have a path. TypeScript knows the others already.
        if T::output_path().is_some() && self.seen.insert(TypeId::of::<T>()) {
            let config = Config::new().with_large_int("number");
            let text = format!("\n{}export {}\n", T::docs().unwrap_or_default(), T::decl(&config));
            self.texts.push((T::ident(&config), text.replace(" \n", "\n")));
            T::visit_dependencies(self);
        }
    }
}

#[test]
fn the_pages_declarations_are_up_to_date() {
    let mut all = Declarations::default();
    all.visit::<Request>();
    all.visit::<Answer>();
    all.visit::<Recording>();
    all.texts.sort();
    assert!(all.texts.is_sorted_by(|one, next| one.0 < next.0), "two types have the same name");
    let texts: String = all.texts.into_iter().map(|(_, text)| text).collect();
    let wanted = format!("// Generated from the Rust types by: {COMMAND}\n{texts}");
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        std::fs::write(PATH, &wanted).unwrap();
    }
    let found = std::fs::read_to_string(PATH).unwrap();
    assert!(found.lines().eq(wanted.lines()), "{PATH} is stale. To rewrite it, run: {COMMAND}");
}
