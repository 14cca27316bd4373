//! Ctrl-C.

use std::io::{self, BufRead, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::PROMPT;

/// Whether the REPL is waiting for a line from a terminal that has no line editor.
static IS_AT_PLAIN_PROMPT: AtomicBool = AtomicBool::new(false);

/// The flag that Ctrl-C raises. Until this is first called, Ctrl-C ends the process.
pub(crate) fn interrupt_flag() -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let install = || {
        let flag = Arc::new(AtomicBool::new(false));
        let raised = flag.clone();
        // Without a handler, Ctrl-C still stops the program: it just loses the session.
        let _ = ctrlc::set_handler(move || {
            raised.store(true, Ordering::Relaxed);
            // The read goes on, so the fresh prompt must come from here.
            if IS_AT_PLAIN_PROMPT.load(Ordering::Relaxed) {
                let _ = write!(io::stderr(), "\n{PROMPT}");
            }
        });
        flag
    };
    FLAG.get_or_init(install).clone()
}

/// Whether Ctrl-C has been pressed since this was last asked.
pub(super) fn was_pressed() -> bool {
    interrupt_flag().swap(false, Ordering::Relaxed)
}

/// Prompts on standard error, and reads a line as the terminal itself edits it.
pub(super) fn read_plain_line(prompt: &str) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    IS_AT_PLAIN_PROMPT.store(true, Ordering::Relaxed);
    let read = write!(io::stderr(), "{prompt}")
        .and_then(|()| io::stdin().lock().read_until(b'\n', &mut line));
    IS_AT_PLAIN_PROMPT.store(false, Ordering::Relaxed);
    read.map(|_| line)
}
