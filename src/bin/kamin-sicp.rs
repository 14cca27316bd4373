//! The dialect `sicp`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_sicp::DIALECT)
}
