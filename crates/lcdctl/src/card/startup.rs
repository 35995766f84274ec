//! The startup file on a card, and the other files that the board's `save` command leaves there.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use barelcd_app::saved::startup::{self, Script};
use barelcd_app::saved::{FALLBACK_FILE, STARTUP_FILE};
use barelcd_app::settings::{Settings, conceal};

use super::text::{self, warning};
use super::{edit, files};

/// Reads the file that was named with `--startup`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let file =
        files::read_if_present(path)?.with_context(|| format!("there is no {}", path.display()))?;
    ensure!(
        file.len() <= startup::MAX_BYTES,
        "{} is over {} bytes",
        path.display(),
        startup::MAX_BYTES
    );
    Script::new(&file).map_err(|cause| anyhow!("{}: {cause}", path.display()))?;
    Ok(file)
}

/// Adds the setting that runs a new startup file, unless `requested` names the file itself.
pub fn with_setting(has_new_file: bool, requested: &str) -> String {
    match has_new_file && !edit::has_key(requested, "startup") {
        true => format!("lcd.startup={STARTUP_FILE} {requested}"),
        false => requested.to_owned(),
    }
}

/// Returns the files to write for the `lcd.startup` of `cmdline`: the `new` one, and a copy of any that
/// it replaces in `folder`. With `is_image`, nothing is replaced, and the folder's own file is copied.
pub fn files_to_write(
    folder: &Path,
    cmdline: &[u8],
    new: Option<&[u8]>,
    is_image: bool,
) -> Result<Vec<(String, Vec<u8>)>> {
    let settings = Settings::parse(cmdline).0;
    let Some(name) = settings.startup_file() else {
        ensure!(
            new.is_none(),
            "--startup has no effect with lcd.startup=off"
        );
        return Ok(Vec::new());
    };
    let old = files::read_if_present(&folder.join(name))?;
    let Some(file) = new.or(old.as_deref()) else {
        warning!("lcd.startup names {name}, which is not on the card. Add it with --startup FILE");
        return Ok(Vec::new());
    };
    warn_of_wrong_lines(name, file, &settings);
    let mut writes = Vec::new();
    if let Some(old) = old.as_ref().filter(|old| !is_image && **old != file) {
        // An earlier copy may be the only one of a handwritten file.
        let mut copy = format!("{name}.bak");
        for number in 1.. {
            if files::read_if_present(&folder.join(&copy))?.is_none_or(|other| other == *old) {
                break;
            }
            copy = format!("{name}.{number}.bak");
        }
        println!("The card's earlier {name} is kept as {copy}.");
        writes.push((copy, old.clone()));
    }
    if is_image || new.is_some() {
        writes.push((name.to_owned(), file.to_vec()));
    }
    Ok(writes)
}

fn warn_of_wrong_lines(name: &str, file: &[u8], settings: &Settings) {
    let script = match Script::new(file) {
        Ok(script) => script,
        Err(cause) => return warning!("{name}: {cause}"),
    };
    if script.is_encoding_guessed {
        warning!("{name} is not UTF-8, and will be read as Windows-1252");
    }
    for (number, line) in script {
        if let Err(cause) = startup::parse(&conceal(&line), settings.module().geometry) {
            warning!("{name}, line {number}, will be skipped: {cause}");
        }
    }
}

/// Removes the files with barelcd's own names, and prints the commands in them. A startup file
/// stays if `original_cmdline`, which the uninstall restores, runs it.
pub fn remove_files(boot: &Path, original_cmdline: &[u8]) -> Result<()> {
    let original = Settings::parse(original_cmdline).0;
    let is_needed = |name: &str| {
        original
            .startup_file()
            .is_some_and(|used| used.eq_ignore_ascii_case(name))
    };
    for name in [STARTUP_FILE, &format!("{STARTUP_FILE}.bak")] {
        let Some(file) = files::read_if_present(&boot.join(name))?.filter(|_| !is_needed(name))
        else {
            continue;
        };
        println!("Your commands in {name} leave the card. Keep them if you may install again:");
        for line in text::lines(&text::decode(&file)) {
            println!("    {}", text::printable(&conceal(line)));
        }
        files::remove_file(&boot.join(name))?;
    }
    files::remove_file(&boot.join(FALLBACK_FILE))
}
