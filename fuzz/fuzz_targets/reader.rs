//! Any text, in any dialect, reads without a panic. Its spans are in bounds, and a form reads back
//! from what it prints.

#![no_main]

use kamin_core::{Interpreter, Parsed, Settings, SourceId};

libfuzzer_sys::fuzz_target!(|input: (u8, &str)| {
    let (choice, text) = input;
    let dialect = kamin::DIALECTS[usize::from(choice) % kamin::DIALECTS.len()];
    let interpreter = Interpreter::new(dialect, Settings::default(), std::io::sink());
    let read = |text: &str| {
        let mut parser = interpreter.parser(SourceId::default());
        text.split_inclusive('\n').for_each(|line| parser.feed(line));
        parser.finish();
        parser
    };
    for parsed in read(text) {
        let span = match &parsed {
            Parsed::Form(form) => form.span(),
            Parsed::Stray(span) => *span,
            Parsed::Error(error) => error.span().expect("a reader's error has a place"),
        };
        assert!(text.get(span.range()).is_some());
        if let Parsed::Form(form) = parsed {
            let printed = format!("({form})");
            assert!(match read(&printed).next() {
                Some(Parsed::Form(again)) => again.to_string() == printed,
                other =>
                    form.to_string().matches(['(', '\'']).count() + 1 >= kamin_core::MAX_NESTING
                        && other.is_some(),
            });
        }
    }
});
