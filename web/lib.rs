//! The playground's interpreter: `kamin_tools::playground`, with every dialect, for JavaScript to call.

use std::cell::RefCell;

use kamin_tools::playground::Playground;
use wasm_bindgen::prelude::wasm_bindgen;

thread_local! {
    static PLAYGROUND: RefCell<Playground> = RefCell::new(Playground::new(kamin_dialects::ALL));
}

/// Answers a request in JSON.
#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    PLAYGROUND.with_borrow_mut(|playground| playground.answer(request))
}
