//! Diagnoses a capture, and reports causes before their symptoms.

mod backpack;
mod lines;
mod swaps;
mod timing;
mod usage;

use barelcd_sim::{Meaning, Origin, Simulator, Transfer, VisibleScreen};

pub use self::timing::{ViolationFilter, ViolationGroup};
use super::source::OpenCapture;

#[derive(Default)]
pub struct Diagnosis {
    /// What keeps the panel from working, other than the violations.
    pub faults: Vec<String>,
    pub violations: Vec<ViolationGroup>,
    /// Warnings about things that a nominal panel tolerates.
    pub remarks: Vec<String>,
    /// The screen that would show if the swapped lines were corrected.
    pub intended: Option<VisibleScreen>,
}

impl Diagnosis {
    /// `sim` has played the capture, and `transfers` are what it took.
    pub fn of(opened: &OpenCapture, sim: &Simulator, transfers: &[Transfer]) -> Self {
        let mut diagnosis = Self::default();
        diagnosis.check_swaps(opened, transfers);
        if diagnosis.faults.is_empty() {
            diagnosis.check_lines(opened, transfers);
        }
        if diagnosis.faults.is_empty() {
            diagnosis.check_backpack(opened, sim, transfers);
        }
        // On wrong wiring all else is a symptom, but a stated lcd.timing asks for every violation.
        let is_wired = diagnosis.faults.is_empty();
        if is_wired || opened.mapping.has_explicit_timing() {
            diagnosis.check_rules(opened);
        }
        if is_wired {
            diagnosis.check_spikes(opened);
            if transfers.iter().any(is_sent) {
                diagnosis.check_usage(sim, transfers);
                diagnosis.report_compatible_speeds(opened);
            } else {
                let advice = "check which channel is which, and that the capture covers a write";
                diagnosis
                    .faults
                    .push(format!("nothing reached the panel: {advice}"));
            }
        }
        diagnosis
    }

    pub fn violation_count(&self) -> u64 {
        self.violations.iter().map(|group| group.count).sum()
    }
}

/// Whether a driver sent this, and it means something.
fn is_sent(transfer: &Transfer) -> bool {
    transfer.origin == Origin::Firmware && transfer.meaning != Meaning::Nothing
}
