//! Every dialect and every tool.

fn main() -> std::process::ExitCode {
    kamin::main()
}
