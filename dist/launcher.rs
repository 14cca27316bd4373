//! In the archive and the wheel, `kamin-scheme` and each of its like is a copy of this small program. It
//! has the `kamin` beside it do the work, so that the interpreters are shipped once and not twelve times.

use std::env::{self, consts::EXE_SUFFIX};
use std::io::{self, Write};
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    launch().unwrap_or_else(|error| {
        // There is nowhere left to report a failure to report.
        let _ = writeln!(
            io::stderr(),
            "error: cannot run kamin{EXE_SUFFIX}, which must be in this program's folder: {error}"
        );
        ExitCode::from(2)
    })
}

fn launch() -> io::Result<ExitCode> {
    let mut own_path = env::current_exe()?;
    if own_path.is_symlink() {
        own_path = own_path.canonicalize()?;
    }
    let mut kamin = Command::new(own_path.with_file_name(format!("kamin{EXE_SUFFIX}")));
    kamin
        .arg("--as-binary")
        .arg(own_path.file_stem().unwrap_or_default())
        .args(env::args_os().skip(1));
    hand_over(kamin)
}

/// This process becomes `kamin`, so the function returns only if that fails.
#[cfg(unix)]
fn hand_over(mut kamin: Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(&mut kamin))
}

#[cfg(not(unix))]
fn hand_over(mut kamin: Command) -> io::Result<ExitCode> {
    // Ctrl-C goes to both programs. This one must not end while the REPL goes on.
    ctrlc::set_handler(|| {}).map_err(io::Error::other)?;
    std::process::exit(kamin.status()?.code().unwrap_or(2))
}
