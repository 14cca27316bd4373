//! The dialect `impcore`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_impcore::DIALECT)
}
