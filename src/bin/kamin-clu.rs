//! The dialect `clu`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_clu::DIALECT)
}
