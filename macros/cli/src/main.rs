//! The `dtdl` command.

fn main() -> std::process::ExitCode {
    dtdl_cli::main()
}
