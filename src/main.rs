fn main() -> std::process::ExitCode {
    regenpoint::run_command_line()
}
