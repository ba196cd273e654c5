//! The `rte` command.

fn main() -> std::process::ExitCode {
    rte_cli::commands::main()
}
