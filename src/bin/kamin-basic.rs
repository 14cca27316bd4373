//! The dialect `basic`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_basic::DIALECT)
}
