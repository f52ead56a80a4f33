//! The command line.

fn main() -> std::process::ExitCode {
    sunward::cli::main()
}
