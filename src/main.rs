//! The `frusta` program.

fn main() -> std::process::ExitCode {
    frusta::run_program()
}
