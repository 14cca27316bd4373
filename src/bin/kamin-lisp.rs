//! The dialect `lisp`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_lisp::DIALECT)
}
