//! The docs list exactly the commands and keys that exist.

use barelcd_app::command_usages;
use barelcd_app::settings::Settings;

/// The code in the first column of the table under `heading`.
fn listed(page: &str, heading: &str) -> Vec<String> {
    let table = page
        .split(heading)
        .nth(1)
        .unwrap()
        .lines()
        .skip_while(|line| !line.starts_with('|'));
    let rows = table.take_while(|line| line.starts_with('|')).skip(2);
    rows.map(|row| row.split('`').nth(1).unwrap().to_owned())
        .collect()
}

#[test]
fn the_console_page_has_every_command() {
    assert_eq!(
        listed(include_str!("../../../../docs/console.md"), "## Commands"),
        command_usages().collect::<Vec<_>>()
    );
}

#[test]
fn the_settings_page_has_every_key() {
    let keys: Vec<_> = Settings::keys().map(|key| format!("lcd.{key}")).collect();
    assert_eq!(
        listed(include_str!("../../../../docs/settings.md"), "## Keys"),
        keys
    );
}
