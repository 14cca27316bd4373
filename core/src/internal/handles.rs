//! More that a tool can do with an interpreter's values and its output.

use std::io::Write;

use crate::{Env, Environment, Handle, Interpreter, Result, Span, Value};

#[doc(hidden)]
impl Interpreter {
    /// Keeps the environment of a paused form alive, even after the machine has let go of it.
    pub fn hold_env(&mut self) -> Handle {
        self.root(self.machine.env.0, Span::default())
    }

    /// Where an environment that is being [held](Self::hold_env) is now.
    pub fn held_env(&self, handle: &Handle) -> Result<Env> {
        self.value(handle).map(Env)
    }

    /// Like [`start`](Self::start), for forcing up to `cells` cells of a lazy value.
    pub fn start_forcing(&mut self, handle: &Handle, cells: u32) -> Result<()> {
        let args = vec![self.value(handle)?, Value::packed(0, cells)];
        self.start_applying(Environment::FORCE_CELLS, args, handle.span)
    }

    /// The nearest float, if the value is a number of any kind.
    pub fn float(&self, handle: &Handle) -> Option<f64> {
        self.machine.heap.nearest_float(self.value(handle).ok()?)
    }

    /// The characters, if the value is a string.
    pub fn text(&self, handle: &Handle) -> Option<String> {
        self.machine.heap.any_object(self.value(handle).ok()?)?.as_text()
    }

    /// The same, where two numbers may differ by `margin`.
    pub fn equal_within(&mut self, left: &Handle, right: &Handle, margin: f64) -> Result<bool> {
        self.margin.set(Some(margin));
        let answer = self.equal(left, right);
        self.margin.set(None);
        answer
    }

    /// Binds a global variable to a value.
    pub fn bind(&mut self, name: &str, handle: &Handle) -> Result<()> {
        let (value, name) = (self.value(handle)?, self.machine.program.top.intern(name));
        self.machine.program.top.set_global(name, value);
        Ok(())
    }

    /// Sends what programs print to `output`, and gives back the writer that it went to before.
    pub fn replace_output(&mut self, output: Box<dyn Write>) -> Box<dyn Write> {
        std::mem::replace(&mut self.machine.host.output, output)
    }
}
