//! The dialect `prolog`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_prolog::DIALECT)
}
