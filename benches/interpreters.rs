//! `cargo bench`: the reader, each program in `programs/`, each strategy, and growth with size.

use std::hint::black_box;
use std::path::Path;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use kamin_core::{Dialect, Interpreter, Pass, Scope, Settings, SourceId};

fn run(dialect: Dialect, settings: Settings, text: &str) {
    let mut interpreter = Interpreter::new(dialect, settings, std::io::sink());
    black_box(interpreter.eval_text(text).expect("a benchmark runs without error"));
}

fn reader(criterion: &mut Criterion) {
    let text = include_str!("programs/allocation.sch").repeat(500);
    let scheme = Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
    criterion
        .benchmark_group("reader")
        .throughput(Throughput::Bytes(text.len() as u64))
        .bench_function("scheme", |bencher| {
            bencher.iter(|| {
                let mut parser = scheme.parser(SourceId::default());
                parser.feed(&text);
                parser.count()
            });
        });
}

/// Two dialects share `.scm`, and a program in the second says so in its first line.
fn is_written_in(path: &Path, dialect: Dialect) -> bool {
    let is_uscheme = std::fs::read_to_string(path).is_ok_and(|text| text.starts_with("; uScheme"));
    path.extension().is_some_and(|end| end == dialect.extension)
        && is_uscheme == (dialect.name == "uscheme")
}

fn programs(criterion: &mut Criterion) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
    let mut paths: Vec<_> =
        folder.read_dir().expect("the folder exists").flatten().map(|entry| entry.path()).collect();
    paths.sort();
    for &dialect in kamin::DIALECTS {
        let mut group = criterion.benchmark_group(dialect.name);
        for path in paths.iter().filter(|path| is_written_in(path, dialect)) {
            let text = std::fs::read_to_string(path).expect("the program is text");
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            group.bench_function(name, |bencher| {
                bencher.iter(|| run(dialect, Settings::default(), &text))
            });
        }
    }
}

fn strategies(criterion: &mut Criterion) {
    let text = "(define (norm a b) (+ (* a a) (* b b)))
                (set i 0) (while (< i 50000) (begin (norm (+ i 1) i) (set i (+ i 1))))";
    let mut group = criterion.benchmark_group("strategy");
    let mut settings = Settings::default();
    for &scope in Scope::ALL {
        for &pass in Pass::ALL {
            (settings.pass, settings.scope) = (pass, scope);
            group.bench_function(format!("{pass}:{scope}"), |bencher| {
                bencher.iter(|| run(kamin_scheme::DIALECT, settings, text))
            });
        }
    }
}

/// The throughput should not fall much from one size to the next.
fn growth(criterion: &mut Criterion) {
    let shapes = [
        (
            "live-heap",
            Scope::Static,
            "(define (f n l) (if (= n 0) 0 (f (- n 1) (cons (list n) l)))) (f SIZE nil)",
        ),
        (
            "deep-stack",
            Scope::Static,
            "(define (f n) (if (= n 0) 0 (+ (car (list 1)) (f (- n 1))))) (f SIZE)",
        ),
        (
            "dynamic-loop",
            Scope::Dynamic,
            "(define (f n) (if (= n 0) 0 (g n))) (define (g m) (f (- m 1))) (f SIZE)",
        ),
    ];
    let mut group = criterion.benchmark_group("growth");
    let mut settings = Settings::default();
    for (name, scope, text) in shapes {
        settings.scope = scope;
        for size in [400_000, 4_000_000] {
            let text = text.replace("SIZE", &size.to_string());
            group.throughput(Throughput::Elements(size));
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                bencher.iter(|| run(kamin_scheme::DIALECT, settings, &text))
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(std::time::Duration::from_secs(1));
    targets = reader, programs, strategies, growth
}
criterion_main!(benches);
