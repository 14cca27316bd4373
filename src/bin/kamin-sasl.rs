//! The dialect `sasl`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_sasl::DIALECT)
}
