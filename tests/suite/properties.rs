//! Seeded property tests.

use std::rc::Rc;

use kamin_core::{Interpreter, Parsed, Parser, Pass, QuotingReader, Scope, Settings, SourceId};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::for_all;
use crate::support::generator::{Features, program, program_in};
use crate::support::outcomes::{assert_shortcuts_agree, budgeted, outcomes};

fn choices() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 0..300)
}

fn nested(atom: impl Strategy<Value = String> + 'static) -> impl Strategy<Value = String> {
    atom.prop_recursive(5, 60, 5, |inner| {
        prop::collection::vec(inner, 0..5).prop_map(|items| format!("({})", items.join(" ")))
    })
}

/// Data, written as it prints.
fn data() -> impl Strategy<Value = String> {
    nested(prop_oneof!["0|-?[1-9][0-9]{0,40}", "[a-zA-Z+*/<>=?$é日][a-z0-9'+.,#-]{0,8}"])
}

/// Lists of every built-in name of every dialect, in any order and shape.
fn soup() -> impl Strategy<Value = String> {
    let names_of = |&dialect| {
        Interpreter::new(dialect, Settings::default(), std::io::sink())
            .environment()
            .names()
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let others =
        "x y f X 0 1 -1 9223372036854775807 'a '(1) #a else :: rep from self super Object plus !";
    let names: Vec<String> = kamin::DIALECTS
        .iter()
        .flat_map(names_of)
        .chain(others.split(' ').cycle().take(200).map(str::to_owned))
        .collect();
    prop::collection::vec(nested(prop::sample::select(names)), 1..8)
        .prop_map(|forms| forms.join("\n"))
}

/// Every test of evaluation runs on a seeded schedule of collections, with the heap verified.
fn with_pass(pass: Pass, seed: u64) -> Settings {
    let mut settings = budgeted();
    (settings.pass, settings.collection_seed) = (pass, Some(seed));
    settings
}

const CASES: u32 = 300;

#[test]
fn what_is_printed_reads_back_the_same() {
    let inputs = data();
    for_all(CASES, inputs, |text| {
        let mut scheme =
            Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
        let value = scheme.eval_text(&format!("'{text}"))?;
        prop_assert_eq!(scheme.show(&value, usize::MAX), text);
        Ok(())
    });
}

#[test]
fn reading_by_lines_is_reading_whole() {
    let inputs = "[()' a1;\n]{0,60}";
    for_all(CASES, inputs, |text| {
        let read = |pieces: Vec<&str>| {
            let mut parser = Parser::new(Rc::new(QuotingReader), SourceId::default());
            pieces.into_iter().for_each(|piece| parser.feed(piece));
            parser.finish();
            parser.map(|parsed: Parsed| format!("{parsed:?}")).collect::<Vec<_>>()
        };
        prop_assert_eq!(read(text.split_inclusive('\n').collect()), read(vec![&text]));
        Ok(())
    });
}

#[test]
fn random_forms_never_panic_or_spoil_the_next_form() {
    let inputs = (soup(), any::<u64>(), select(Pass::ALL), select(Scope::ALL));
    for_all(CASES, inputs, |(text, seed, pass, scope)| {
        let mut settings = with_pass(pass, seed);
        settings.scope = scope;
        for &dialect in kamin::DIALECTS {
            if let Some(outcomes) = outcomes(dialect, settings, &format!("{text}\n42")) {
                prop_assert_eq!(outcomes.last().map(|last| last.result.as_deref()), Some(Ok("42")));
            }
        }
        Ok(())
    });
}

#[test]
fn a_pure_program_has_one_value_under_every_strategy() {
    let inputs = (choices(), any::<u64>());
    for_all(CASES, inputs, |(choices, seed)| {
        let text = program(&choices, Features::Pure);
        let eager = outcomes(kamin_scheme::DIALECT, budgeted(), &text)
            .filter(|eager| eager.iter().all(|outcome| outcome.result.is_ok()));
        prop_assume!(eager.is_some());
        let lazy = [
            (kamin_scheme::DIALECT, Pass::Name),
            (kamin_scheme::DIALECT, Pass::Need),
            (kamin_sasl::DIALECT, Pass::Eager),
        ];
        for outcomes in lazy
            .map(|(dialect, pass)| outcomes(dialect, with_pass(pass, seed), &text))
            .into_iter()
            .flatten()
        {
            prop_assert_eq!(Some(&outcomes), eager.as_ref(), "{}", text);
        }
        Ok(())
    });
}

#[test]
fn shortcuts_change_no_value_output_or_error() {
    let inputs = (choices(), any::<u64>(), select(vec![5_000_000, 100, 300]));
    for_all(CASES, inputs, |(choices, seed, max_depth)| {
        let text = program(&choices, Features::All);
        for (dialect, pass) in [
            (kamin_scheme::DIALECT, Pass::Eager),
            (kamin_scheme::DIALECT, Pass::Need),
            (kamin_sasl::DIALECT, Pass::Eager),
        ] {
            let mut settings = with_pass(pass, seed);
            settings.max_depth = max_depth;
            assert_shortcuts_agree(dialect, settings, &text);
        }
        let mut settings = budgeted();
        settings.max_steps = Some(30 + choices.len() as u64);
        assert_shortcuts_agree(kamin_scheme::DIALECT, settings, &text);
        Ok(())
    });
}

#[test]
fn shortcuts_change_nothing_in_the_textbooks() {
    let inputs = (choices(), any::<u64>(), any::<bool>());
    for_all(CASES, inputs, |(choices, seed, is_lazy)| {
        for dialect in [kamin_sicp::DIALECT, kamin_impcore::DIALECT, kamin_uscheme::DIALECT] {
            let mut settings = with_pass(if is_lazy { Pass::Need } else { Pass::Eager }, seed);
            settings.collection_seed.take_if(|seed| *seed % 2 == 0);
            assert_shortcuts_agree(dialect, settings, &program_in(dialect.name, &choices));
        }
        Ok(())
    });
}

/// `text`, in which the first parameter of some functions names a strategy. The bits of `seed` say which.
fn with_declared_strategies(text: &str, mut seed: u64) -> String {
    let mut pieces = text.split("(lambda (");
    let mut changed = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        seed = seed.rotate_left(7).wrapping_add(0x9e37_79b9);
        let (name, rest) = piece.split_at(piece.find([' ', ')']).unwrap_or(0));
        changed += &match Pass::ALL.get(seed as usize % 10).filter(|_| !name.is_empty()) {
            Some(pass) => format!("(lambda (({name} {pass}){rest}"),
            None => format!("(lambda ({piece}"),
        };
    }
    changed
}

#[test]
fn shortcuts_change_nothing_beside_a_parameter_with_its_own_strategy() {
    for_all(CASES, (choices(), any::<u64>()), |(choices, seed)| {
        let programs = [
            (kamin_scheme::DIALECT, program(&choices, Features::All)),
            (kamin_sasl::DIALECT, program(&choices, Features::All)),
            (kamin_sicp::DIALECT, program_in("sicp", &choices)),
        ];
        for (dialect, text) in programs {
            let text = with_declared_strategies(&text, seed);
            assert_shortcuts_agree(dialect, with_pass(Pass::Eager, seed), &text);
        }
        Ok(())
    });
}

#[test]
fn a_parameter_with_its_own_strategy_leaves_other_calls_their_shortcuts() {
    let program = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 15)";
    for pass in Pass::ALL {
        let mut scheme =
            Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
        scheme.eval_text(&format!("(define (f (x {pass})) x) (f (+ 1 2)) {program}")).unwrap();
        // With no limit on steps, the shortcuts count none.
        assert!(scheme.stats().steps < 500, "{pass}: {:?}", scheme.stats());
    }
}

#[test]
fn when_garbage_is_collected_changes_nothing() {
    let inputs = (choices(), any::<u64>(), select(Pass::ALL), select(Scope::ALL));
    for_all(CASES, inputs, |(choices, seed, pass, scope)| {
        let (text, mut settings) = (program(&choices, Features::All), with_pass(pass, seed));
        (settings.scope, settings.max_steps, settings.collection_seed) = (scope, Some(500), None);
        let usual = outcomes(kamin_scheme::DIALECT, settings, &text);
        settings.collection_seed = Some(seed);
        prop_assert_eq!(&outcomes(kamin_scheme::DIALECT, settings, &text), &usual);
        settings.collect_at_every_step = true;
        prop_assert_eq!(&outcomes(kamin_scheme::DIALECT, settings, &text), &usual);
        Ok(())
    });
}
