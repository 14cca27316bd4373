//! The dialect `uscheme`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_uscheme::DIALECT)
}
