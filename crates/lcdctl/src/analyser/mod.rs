#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command, _target: &crate::Target) -> anyhow::Result<()> {
    match command {}
}
