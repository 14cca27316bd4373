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
            let again = read(&printed).next();
            let is_same = matches!(&again, Some(Parsed::Form(form)) if form.to_string() == printed);
            let is_too_deep = printed.matches(['(', '\'']).count() >= kamin_core::MAX_NESTING;
            assert!(is_same || is_too_deep, "{}: {printed:?} gives {again:?}", dialect.name);
        }
    }
});
