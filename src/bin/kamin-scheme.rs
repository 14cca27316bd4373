//! The dialect `scheme`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_scheme::DIALECT)
}
