//! Any program runs within its budget without a panic, and does the same with shortcuts as without.

#![no_main]

#[path = "../../tests/suite/support/generator.rs"]
#[allow(dead_code)]
mod generator;
#[path = "../../tests/suite/support/outcomes.rs"]
mod outcomes;

use kamin_core::{Pass, Scope};

// The first two bytes choose how to run. The rest is a program, or else the choices that make one.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [dialect, options, rest @ ..] = input else { return };
    let (dialect, options) =
        (kamin::DIALECTS[usize::from(*dialect) % kamin::DIALECTS.len()], usize::from(*options));
    let mut settings = outcomes::budgeted();
    settings.max_steps = Some(3000);
    if dialect.has_strategies {
        (settings.pass, settings.scope) =
            (Pass::ALL[options % 8 % Pass::ALL.len()], Scope::ALL[options / 8 % 2]);
    }
    settings.collection_seed = (options >= 128).then_some(rest.len() as u64);
    let text = match options / 16 % 4 {
        1 => generator::program_in(dialect.name, rest),
        _ => String::from_utf8_lossy(rest).into_owned(),
    };
    outcomes::assert_shortcuts_agree(dialect, settings, &text);
});
