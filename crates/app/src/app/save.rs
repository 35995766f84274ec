//! These methods execute `save` and `forget`, run the startup file, and time the trial of new
//! network settings. Unless a command or a setting asks for it, they leave the card alone.

use alloc::string::String;
use core::time::Duration;

use barelcd::Instant;
use barelcd_protocol::{Access, Cause, cause};
use barelcd_storage::{Error, Files};

use super::{App, Shutdown};
use crate::board::Board;
use crate::saved::startup::{self, Script};
use crate::saved::{self, JobId, JobOutput, JobQueue, NetworkChange, Save};
use crate::settings::Settings;
use crate::wait::{Awaited, TypedOutcome};

const TRIAL_MINUTES: u64 = 5;
const TRIAL_TIME: Duration = Duration::from_secs(60 * TRIAL_MINUTES);
const FIRST_TEXT_POLL: Duration = Duration::from_millis(20);
/// Further wrong lines of the startup file are only counted.
const MAX_LOGGED_LINES: usize = 8;
const STARTUP_WARNING: &str = "startup warning";
const TRIAL_STATUS: &str = "network trial";

#[derive(Default)]
pub(super) struct SaveState {
    pub jobs: JobQueue,
    startup: Startup,
    trial: Trial,
    /// The startup file that this boot has run or written.
    known_file: Option<String>,
    /// The `save` that is under way, and the startup file that it writes.
    saving: Option<(JobId, Option<String>)>,
    /// Whether the network has had an address, so that its settings are known to work.
    pub has_had_address: bool,
}

#[derive(Default)]
enum Startup {
    #[default]
    Done,
    /// The file is read once the first text shows.
    Due,
    Reading(JobId),
    Running {
        script: Script,
        commands: usize,
        errors: usize,
    },
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Trial {
    #[default]
    None,
    Until(Instant),
    Confirming(JobId),
    Reverting(JobId),
}

impl SaveState {
    pub fn new(settings: &Settings, now: Instant) -> Self {
        Self {
            startup: settings
                .startup_file()
                .map_or(Startup::Done, |_| Startup::Due),
            trial: match settings.is_network_on_trial() {
                true => Trial::Until(now + TRIAL_TIME),
                false => Trial::None,
            },
            ..Self::default()
        }
    }
}

impl<B: Board> App<B> {
    /// Executes `save`. With `is_final`, new network settings get no trial.
    pub(super) fn save(&mut self, is_final: bool) -> Result<TypedOutcome, Cause> {
        if !matches!(self.saved.startup, Startup::Done) {
            return Err(cause!("the startup file is still running; try again"));
        } else if self.saved.saving.is_some() {
            return Err(cause!("another save is under way; try again"));
        }
        let earlier_words = self.settings.replaced_network_words();
        let save = Save {
            words: self.settings.words_to_save()?,
            commands: self.display_commands(),
            known_file: self.saved.known_file.clone(),
            network_change: earlier_words
                .filter(|_| self.saved.has_had_address && !is_final)
                .map(|earlier_words| NetworkChange {
                    earlier_words,
                    trial_minutes: TRIAL_MINUTES,
                }),
        };
        let file = save.startup_file();
        let id = self.start_job(async move |files| save.write(files).await)?;
        self.saved.saving = Some((id, file));
        // A save also ends a trial, since it writes the settings in force as the lasting ones.
        if matches!(self.saved.trial, Trial::Until(_)) {
            self.saved.trial = Trial::Confirming(id);
        }
        Ok(Awaited::Card(id).into())
    }

    /// Executes `forget`.
    pub(super) fn forget(&mut self) -> Result<TypedOutcome, Cause> {
        Ok(Awaited::Card(self.start_job(saved::forget)?).into())
    }

    /// Records that a client has been let in over the network. Settings that are on trial are then kept.
    #[doc(hidden)]
    pub fn confirm_network(&mut self) {
        if matches!(self.saved.trial, Trial::Until(_))
            && let Ok(id) = self.start_job(saved::confirm_network)
        {
            self.saved.trial = Trial::Confirming(id);
        }
    }

    fn start_job(
        &mut self,
        job: impl AsyncFnOnce(&mut Files) -> Result<JobOutput, Error> + 'static,
    ) -> Result<JobId, Cause> {
        if self.shutdown.is_some() {
            return Err(cause!("the board is about to restart"));
        }
        let storage = self
            .board
            .storage()
            .ok_or_else(|| cause!("{}", Error::NoCard))?;
        self.saved.jobs.push(storage.spawn(job))
    }

    /// Does a little of the work on the card. Returns the next deadline.
    pub(super) fn poll_saved(&mut self) -> Option<Instant> {
        let startup = self.poll_startup();
        let trial = self.poll_network_trial();
        let storage = self.board.storage();
        let job = storage
            .and_then(|storage| self.saved.jobs.poll(&storage))
            .map(|(delay, ended)| {
                if let Some((id, result)) = ended {
                    self.finish_job(id, result);
                }
                self.update_time() + delay
            });
        [startup, trial, job].into_iter().flatten().min()
    }

    fn poll_network_trial(&mut self) -> Option<Instant> {
        let Trial::Until(end) = self.saved.trial else {
            return None;
        };
        if self.now < end {
            if !self.reports().iter().any(|(name, _)| *name == TRIAL_STATUS) {
                self.announce_trial(format_args!(
                    "the earlier settings return {TRIAL_MINUTES} minutes after boot, unless a client connects or you save"
                ));
            }
            return Some(end);
        }
        self.saved.trial = match self.start_job(saved::revert_network) {
            Ok(id) => Trial::Reverting(id),
            Err(_) => Trial::Until(self.now + TRIAL_TIME),
        };
        Some(self.now)
    }

    fn announce_trial(&mut self, text: core::fmt::Arguments<'_>) {
        self.log(format_args!("{TRIAL_STATUS}: {text}"));
        self.report(TRIAL_STATUS, text);
    }

    fn finish_job(&mut self, id: JobId, result: Result<JobOutput, Cause>) {
        if let Some((_, Some(file))) = self.saved.saving.take_if(|(saving, _)| *saving == id)
            && result.is_ok()
        {
            self.saved.known_file = Some(file);
        }
        if matches!(self.saved.startup, Startup::Reading(reading) if reading == id) {
            return self.start_script(result);
        } else if ![Trial::Confirming(id), Trial::Reverting(id)].contains(&self.saved.trial) {
            return;
        }
        let was_reverting = core::mem::take(&mut self.saved.trial) == Trial::Reverting(id);
        match result {
            Ok(JobOutput::Reverted) => {
                self.announce_trial(format_args!(
                    "no client connected; restarting with the earlier settings"
                ));
                self.schedule_shutdown(Shutdown::Reboot);
            }
            Ok(_) => self.announce_trial(format_args!("the new settings are kept")),
            Err(cause) => {
                self.announce_trial(format_args!("{cause}"));
                // The board may be unreachable, so it tries again.
                if was_reverting {
                    self.saved.trial = Trial::Until(self.now + TRIAL_TIME);
                }
            }
        }
    }

    fn start_script(&mut self, file: Result<JobOutput, Cause>) {
        let script = file.and_then(|output| match output {
            JobOutput::Startup(Some(file)) => Script::new(&file),
            _ => Err(cause!("the SD card has no such file")),
        });
        self.saved.startup = match script {
            Ok(script) => {
                self.saved.known_file = self.settings.startup_file().map(String::from);
                if script.is_encoding_guessed {
                    self.warn_of_startup(
                        cause!("it is not UTF-8, and was read as Windows-1252"),
                        true,
                    );
                }
                Startup::Running {
                    script,
                    commands: 0,
                    errors: 0,
                }
            }
            Err(cause) => {
                self.warn_of_startup(cause, true);
                Startup::Done
            }
        };
    }

    /// Logs a fault of the startup file, and shows it in `status` too if `is_reported`.
    fn warn_of_startup(&mut self, cause: Cause, is_reported: bool) {
        let text = cause!(
            "{}: {cause}",
            self.settings.startup_file().unwrap_or_default()
        );
        self.log(format_args!("{STARTUP_WARNING}: {text}"));
        if is_reported {
            self.report(STARTUP_WARNING, format_args!("{text}"));
        }
    }

    /// Starts reading the startup file, or runs one of its lines.
    fn poll_startup(&mut self) -> Option<Instant> {
        if matches!(self.saved.startup, Startup::Due) && !self.has_shown_first_text() {
            return Some(self.now + FIRST_TEXT_POLL);
        }
        match &mut self.saved.startup {
            Startup::Due => {
                let name = String::from(self.settings.startup_file()?);
                match self.start_job(async move |files| saved::read_startup(files, &name).await) {
                    Ok(id) => self.saved.startup = Startup::Reading(id),
                    Err(cause) => self.start_script(Err(cause)),
                }
            }
            Startup::Running {
                script,
                commands,
                errors,
            } => match script.next() {
                Some((number, line)) => {
                    *commands += 1;
                    self.run_startup_line(number, &line);
                }
                None => {
                    let summary = cause!("ran {} of {commands} commands", *commands - *errors);
                    self.saved.startup = Startup::Done;
                    self.log(format_args!("startup: {summary}"));
                    self.report("startup", format_args!("{summary}"));
                }
            },
            _ => return None,
        }
        Some(self.now)
    }

    fn run_startup_line(&mut self, number: usize, line: &str) {
        let result = startup::parse(line, self.display.geometry()).and_then(|command| {
            let Some(command) = command else {
                return Ok(());
            };
            self.check_allowed(command.spec(), Access::Manage)?;
            self.execute(command).map(drop)
        });
        if let (Err(cause), Startup::Running { errors, .. }) = (result, &mut self.saved.startup) {
            *errors += 1;
            let errors = *errors;
            if errors <= MAX_LOGGED_LINES {
                let cause = self.hide_secrets(line, Access::Manage, cause);
                self.warn_of_startup(cause!("line {number}: {cause}"), errors == 1);
            }
        }
    }
}
