//! The dialect `apl`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_apl::DIALECT)
}
