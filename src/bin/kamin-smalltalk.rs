//! The dialect `smalltalk`.

fn main() -> std::process::ExitCode {
    kamin::dialect_main(kamin_smalltalk::DIALECT)
}
