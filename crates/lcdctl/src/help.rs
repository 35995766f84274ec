//! `lcdctl --help`, with the commands grouped by purpose and the everyday ones first.

use std::collections::BTreeMap;
use std::fmt::Write;

use barelcd_protocol::Group;
use clap::{Command, Subcommand};

use crate::{analyser, card, remote};

/// In the order of the listing.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Everyday(Group),
    Connections,
    Emulator,
    Card,
    Occasional(Group),
    Analyser,
    Other,
}

impl Section {
    fn of(name: &str) -> Self {
        match remote::spec_of(name).map(|spec| spec.group) {
            Some(group @ (Group::Text | Group::Sharing | Group::Graphics)) => Self::Everyday(group),
            Some(group) => Self::Occasional(group),
            None if matches!(name, "load" | "update") => Self::Card,
            None if remote::Command::has_subcommand(name) => Self::Connections,
            #[cfg(unix)]
            None if crate::watch::Command::has_subcommand(name) => Self::Emulator,
            None if card::Command::has_subcommand(name) => Self::Card,
            None if analyser::Command::has_subcommand(name) => Self::Analyser,
            None if name == "wiring" => Self::Card,
            None => Self::Other,
        }
    }

    fn title(&self) -> &'static str {
        match self {
            Self::Everyday(group) | Self::Occasional(group) => group.title(),
            Self::Connections => "Scripts and servers",
            Self::Emulator => "Without a board",
            Self::Card => "Setting up a board",
            Self::Analyser => "The logic analyser",
            Self::Other => "Other",
        }
    }
}

/// clap has only one heading for all subcommands, so the listing is written here.
pub fn grouped(program: Command) -> Command {
    let styles = program.get_styles();
    let (heading, literal) = (styles.get_header(), styles.get_literal());
    let help = Command::new("help").about("Explain one command");
    let shown = program.get_subcommands().filter(|it| !it.is_hide_set());
    let mut sections = BTreeMap::<_, String>::new();
    for command in shown.chain([&help]) {
        let name = command.get_name();
        let about = command.get_about().cloned().unwrap_or_default();
        let rows = sections.entry(Section::of(name)).or_default();
        _ = writeln!(rows, "  {literal}{name:12}{literal:#} {about}");
    }
    let mut listing = String::new();
    for (section, rows) in sections {
        _ = writeln!(listing, "{heading}{}:{heading:#}\n{rows}", section.title());
    }
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{listing}{heading}Options:{heading:#}\n{{options}}"
    );
    program.help_template(template)
}
