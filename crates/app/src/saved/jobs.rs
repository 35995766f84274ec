//! The jobs that read and write the card. Each writes cmdline.txt in one step, and in an order that
//! leaves a card that starts correctly wherever the power is cut.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::{Cause, cause};
use barelcd_storage::{Error, Files};

use super::text::decode;
use super::{FALLBACK_FILE, STARTUP_FILE, startup};
use crate::settings::{MAX_COMMAND_LINE, Word, decides_reachability, words};

const CMDLINE: &str = "cmdline.txt";
/// The boot firmware passes on about 1024 bytes, of which its own words take about 380.
const MAX_SAVED_LINE: usize = 640;
const TRIAL_WORD: &str = "lcd.trial=on";

/// What a job that reached the card has to report.
pub(crate) enum JobOutput {
    /// The lines of a reply.
    Notes(Vec<String>),
    Refused(Cause),
    Startup(Option<Vec<u8>>),
    /// The earlier network settings are back on the card.
    Reverted,
}

/// A change of the network's settings that is undone unless a client gets through after the restart.
pub(crate) struct NetworkChange {
    pub earlier_words: String,
    pub trial_minutes: u64,
}

/// All that `save` writes.
pub(crate) struct Save {
    /// The `lcd.*` words, with their secrets.
    pub words: String,
    pub commands: Vec<String>,
    /// The startup file that this boot has run or written. `commands` lacks the contents of any other.
    pub known_file: Option<String>,
    pub network_change: Option<NetworkChange>,
}

impl Save {
    /// Returns the name of the startup file that this save writes, if it needs one.
    pub fn startup_file(&self) -> Option<String> {
        let default = || (!self.commands.is_empty()).then(|| STARTUP_FILE.into());
        startup_name(&self.words).or_else(default)
    }

    pub async fn write(mut self, files: &mut Files) -> Result<JobOutput, Error> {
        let mut notes = Vec::from([format!("the settings are saved in {CMDLINE}")]);
        let mut writes: Vec<(String, Vec<u8>)> = Vec::new();
        if let Some(name) = self.startup_file() {
            if startup_name(&self.words).is_none() {
                self.words += &format!(" lcd.startup={STARTUP_FILE}");
            }
            let is_known = self
                .known_file
                .is_some_and(|known| known.eq_ignore_ascii_case(&name));
            let count = self.commands.len();
            notes.push(format!(
                "{name} has {count} {}",
                if count == 1 { "command" } else { "commands" }
            ));
            let old = files.read(&name, startup::MAX_BYTES).await?;
            if let Some(old) =
                old.filter(|old| !is_known && !old.is_empty() || !startup::is_unedited(old))
            {
                notes.push(format!("its earlier contents are kept in {name}.bak"));
                writes.push((format!("{name}.bak"), old));
            }
            writes.push((name, startup::render(&self.commands)));
        }
        let is_trial = self.network_change.is_some();
        if let Some(NetworkChange {
            earlier_words,
            trial_minutes,
        }) = self.network_change
        {
            self.words += &format!(" {TRIAL_WORD}");
            writes.push((FALLBACK_FILE.into(), (earlier_words + "\n").into_bytes()));
            notes.push(format!(
                "after reboot, connect over the network within {trial_minutes} minutes, or the earlier network settings return; save --final keeps the new ones regardless"
            ));
        }
        let old = read_cmdline(files).await?;
        let new = replace_words(&old, &self.words, |_| true);
        let length = first_line(&new).len();
        if length > MAX_SAVED_LINE.max(first_line(&old).len()) {
            return Ok(JobOutput::Refused(cause!(
                "{CMDLINE} would have {length} bytes, and a Pi may cut it after {MAX_SAVED_LINE}; shorten lcd.text, or remove keys with set unset=KEY"
            )));
        }
        writes.push((CMDLINE.into(), new.into_bytes()));
        let writes: Vec<_> = writes
            .iter()
            .map(|(name, file)| (&**name, &**file))
            .collect();
        files.replace_all(&writes).await?;
        if !is_trial {
            files.delete(FALLBACK_FILE).await?;
        }
        Ok(JobOutput::Notes(notes))
    }
}

/// Removes `lcd.startup` from the card, and deletes its file unless a person has edited that.
pub(crate) async fn forget(files: &mut Files) -> Result<JobOutput, Error> {
    let line = read_cmdline(files).await?;
    let Some(name) = startup_name(first_line(&line)) else {
        return Ok(JobOutput::Notes(
            ["the card has no lcd.startup, so there is nothing to forget".into()].into(),
        ));
    };
    let is_unedited = match files.read(&name, startup::MAX_BYTES).await {
        Err(Error::TooLarge { .. } | Error::InvalidName) => false,
        file => startup::is_unedited(&file?.unwrap_or_default()),
    };
    let line = replace_words(&line, "", |word| is_key(word, "startup"));
    files.replace(CMDLINE, line.as_bytes()).await?;
    let mut note = format!("{name} no longer runs at boot");
    if is_unedited {
        files.delete(&name).await?;
    } else {
        note += "; save did not write it, so it stays on the card";
    }
    Ok(JobOutput::Notes([note].into()))
}

pub(crate) async fn read_startup(files: &mut Files, name: &str) -> Result<JobOutput, Error> {
    files
        .read(name, startup::MAX_BYTES)
        .await
        .map(JobOutput::Startup)
}

/// Ends the trial of new network settings, and keeps them.
pub(crate) async fn confirm_network(files: &mut Files) -> Result<JobOutput, Error> {
    let line = replace_words(&read_cmdline(files).await?, "", |word| {
        is_key(word, "trial")
    });
    files.replace(CMDLINE, line.as_bytes()).await?;
    files.delete(FALLBACK_FILE).await?;
    Ok(JobOutput::Notes(Vec::new()))
}

/// Ends the trial of new network settings, and puts the earlier ones back.
pub(crate) async fn revert_network(files: &mut Files) -> Result<JobOutput, Error> {
    let line = read_cmdline(files).await?;
    let earlier = files
        .read(FALLBACK_FILE, MAX_COMMAND_LINE)
        .await?
        .unwrap_or_default();
    let earlier = decode(&earlier).text;
    // An image that was loaded into RAM has the command line of the last real boot, which may be out of date.
    if earlier.trim().is_empty() || !words(first_line(&line)).any(|word| is_key(&word, "trial")) {
        return Ok(JobOutput::Notes(Vec::new()));
    }
    let is_replaced = |word: &Word<'_>| is_key(word, "trial") || decides_reachability(word);
    let line = replace_words(&line, first_line(&earlier), is_replaced);
    files.replace(CMDLINE, line.as_bytes()).await?;
    // The restart matters more than this file.
    _ = files.delete(FALLBACK_FILE).await;
    Ok(JobOutput::Reverted)
}

async fn read_cmdline(files: &mut Files) -> Result<String, Error> {
    let file = files.read(CMDLINE, 2 * MAX_COMMAND_LINE).await?;
    Ok(decode(&file.ok_or(Error::NotBarelcd(CMDLINE))?).text)
}

fn is_key(word: &Word<'_>, key: &str) -> bool {
    word.key.eq_ignore_ascii_case(key)
}

/// Returns the valid `lcd.startup` of a command line.
fn startup_name(line: &str) -> Option<String> {
    crate::settings::Settings::parse(line.as_bytes())
        .0
        .startup_file()
        .map(String::from)
}

/// The Pi reads only the first line of cmdline.txt.
fn first_line(file: &str) -> &str {
    file.split('\n').next().unwrap_or_default()
}

/// Returns `file` without the `lcd.*` words of its first line that are `is_replaced`, and with
/// `new_words`. They go first, where no `#` or open quote can affect them.
fn replace_words(file: &str, new_words: &str, is_replaced: impl Fn(&Word<'_>) -> bool) -> String {
    let (line, later_lines) = file.split_once('\n').unwrap_or((file, ""));
    let (mut parts, mut rest_start) = (Vec::from([new_words]), 0);
    for word in words(line).filter(is_replaced) {
        let start = word.source.as_ptr().addr() - line.as_ptr().addr();
        parts.push(&line[rest_start..start]);
        rest_start = start + word.source.len();
    }
    parts.push(&line[rest_start..]);
    let parts: Vec<&str> = parts
        .iter()
        .map(|part| part.trim())
        .filter(|part| !part.is_empty())
        .collect();
    format!("{}\n{later_lines}", parts.join(" "))
}
