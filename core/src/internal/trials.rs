//! Trying something on a copy of an interpreter, so that the original stays as it is.

use std::io::Write;

use crate::observe::{Observer, View};
use crate::{Environment, Error, Handle, Interpreter, Value};

#[doc(hidden)]
impl Interpreter {
    /// What [`show`](Self::show) would give once `cells` cells were forced, and the error if one would
    /// stop that.
    pub fn preview(
        &self,
        handle: &Handle,
        cells: u32,
        chars: usize,
    ) -> Option<(String, Option<Error>)> {
        self.look_ahead(handle, cells, None, |view, value| view.show(value, chars))
    }

    /// What `look` makes of a value once `cells` of its cells and promises are forced, and the error if one
    /// would stop that. A copy of the interpreter does the forcing, and `observer` watches that, so
    /// this one stays as it is. Gives `None` if the memory limit has no room for a copy.
    pub fn look_ahead<T>(
        &self,
        handle: &Handle,
        cells: u32,
        observer: Option<Box<dyn Observer>>,
        look: impl FnOnce(View<'_>, Value) -> T,
    ) -> Option<(T, Option<Error>)> {
        let (value, mut settings) = (self.value(handle).ok()?, self.settings());
        if self.machine.bytes() > self.machine.memory_limit() / 3 {
            return None;
        }
        settings.max_memory_mib = settings.max_memory_mib.div_ceil(2);
        let mut copy = self.duplicate(settings);
        copy.set_observer(observer);
        let handle = copy.handle(value, handle.span);
        let args = vec![value, Value::packed(true.into(), cells)];
        let started = copy.start_applying(Environment::FORCE_CELLS, args, handle.span);
        let error = started.and_then(|()| copy.finish()).err();
        Some((look(copy.view(), handle.value.get()), error))
    }

    /// A copy on which to try something, which prints to `output`. Gives `None` if that would take more
    /// than `max_bytes`. Afterwards, ask whether this one [is untouched](Self::is_untouched).
    pub fn trial(&self, max_bytes: usize, output: impl Write + 'static) -> Option<Self> {
        let mut copy =
            (self.machine.bytes() <= max_bytes).then(|| self.duplicate(self.settings()))?;
        copy.machine.host.output = Box::new(output);
        self.machine.host.has_changed_shared_state.set(false);
        Some(copy)
    }

    /// Whether the last trial has changed nothing that it shares with this interpreter.
    pub fn is_untouched(&self) -> bool {
        !self.machine.host.has_changed_shared_state.get()
    }
}
