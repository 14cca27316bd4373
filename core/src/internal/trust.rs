//! What a grader needs to run an instructor's checks beside a student's program.
//!
//! `environment/namespace.rs` says how the two are kept apart.

use crate::observe::View;
use crate::{Handle, Interpreter, SourceId, Span, Value};

#[doc(hidden)]
impl Interpreter {
    /// Shields the code in `source`, such as an instructor's checks, from all other code. It sees the
    /// dialect's own globals however they have been rebound, and no continuation can jump out of it.
    pub fn trust(&mut self, source: SourceId) {
        self.machine.program.top.trust(source);
    }

    /// Makes the global `name` of all [trusted](Self::trust) code one that no other code can reach.
    /// So is whatever a library exports from now on.
    pub fn keep_private(&mut self, name: &str) {
        let name = self.machine.program.top.intern(name);
        self.machine.program.top.keep_private(name);
    }

    /// Makes trusted code see the libraries that are loaded now as it sees the dialect's own globals.
    pub fn predefine_libraries(&mut self) {
        self.machine.program.top.predefine_libraries();
    }

    /// Makes `name` mean the program's definition in trusted code, if that `is_given`. If it is not, the
    /// name is unknown there, though the dialect or a library has it.
    pub fn expect_answer(&mut self, name: &str, is_given: bool) {
        let name = self.machine.program.top.intern(name);
        self.machine.program.top.expect_answer(name, is_given);
    }

    /// Lets trusted code see the program's definition of the predefined `name`. Gives what it saw
    /// before, for [`restore_original`](Self::restore_original).
    pub fn show_programs_own(&mut self, name: &str) -> [Handle; 2] {
        let top = &mut self.machine.program.top;
        let name = top.intern(name);
        let before =
            top.swap_trusted(name, [top.globals[name.index()], top.functions[name.index()]]);
        before.map(|value| self.root(value, Span::default()))
    }

    /// Undoes [`show_programs_own`](Self::show_programs_own).
    pub fn restore_original(&mut self, name: &str, before: &[Handle; 2]) {
        let top = &mut self.machine.program.top;
        let name = top.intern(name);
        top.swap_trusted(name, before.each_ref().map(|handle| handle.value.get()));
    }

    /// Holds on to what `name` means at the top level now.
    pub fn hold_global(&mut self, name: &str) -> Option<Handle> {
        let value = self.view().global(name)?;
        Some(self.root(value, Span::default()))
    }
}

#[doc(hidden)]
impl View<'_> {
    /// The value of a handle that the interpreter under view has made.
    pub fn held(self, handle: &Handle) -> Value {
        handle.value.get()
    }
}
