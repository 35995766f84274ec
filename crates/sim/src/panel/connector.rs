//! The panel's connector: detects strobes from pin edges and checks the bus timing.
//!
//! The minimum times are the strictest among the common controllers and supply voltages.

use super::chip::Strobe;
use crate::log::Log;
use crate::{Origin, Rule, Time};

const E_CYCLE: u64 = 1200;
const E_HIGH: u64 = 460;
const RS_SETUP: u64 = 60;
const DATA_SETUP: u64 = 195;
const HOLD: u64 = 20;

/// The levels on the panel's inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lines {
    pub rs: bool,
    /// One for each controller.
    pub e: [bool; 2],
    /// DB7 to DB0.
    pub data: u8,
}

/// Edges are `None` when the firmware did not make them, so nothing is timed from them.
#[derive(Clone, Debug)]
pub(super) struct Connector {
    pub lines: Lines,
    rs_changed: Option<Time>,
    data_changed: Option<Time>,
    rose: [Option<Time>; 2],
    fell: Option<Time>,
}

impl Connector {
    pub fn new(lines: Lines) -> Self {
        Self {
            lines,
            rs_changed: None,
            data_changed: None,
            rose: [None; 2],
            fell: None,
        }
    }

    /// Returns each controller's strobe. Among edges at one moment, E falls first and rises last.
    pub fn drive(&mut self, time: Time, lines: Lines, log: &mut Log) -> [Option<Strobe>; 2] {
        let old = self.lines;
        let strobes = [0, 1].map(|n| (old.e[n] && !lines.e[n]).then(|| self.fall(n, time, log)));
        if old.rs != lines.rs {
            if (0..2).any(|n| old.e[n] && lines.e[n] && self.rose[n].is_some()) {
                log.report(Rule::RsHold, time);
            }
            log.require(Rule::RsHold, self.fell, time, HOLD);
            self.rs_changed = Some(time);
        }
        if old.data != lines.data {
            log.require(Rule::DataHold, self.fell, time, HOLD);
            self.data_changed = Some(time);
        }
        for n in (0..2).filter(|&n| !old.e[n] && lines.e[n]) {
            log.require(Rule::RsSetup, self.rs_changed, time, RS_SETUP);
            log.require(Rule::EnableCycle, self.rose[n], time, E_CYCLE);
            self.rose[n] = Some(time);
        }
        self.lines = lines;
        strobes
    }

    /// The lines move by themselves, as when a reset hands them back to the pulls.
    pub fn set_lines_without_timing_checks(
        &mut self,
        time: Time,
        lines: Lines,
        log: &mut Log,
    ) -> [Option<Strobe>; 2] {
        *self = Self::new(self.lines);
        let without_rises = [0, 1].map(|n| self.lines.e[n] && lines.e[n]);
        let strobes = self.drive(
            time,
            Lines {
                e: without_rises,
                ..lines
            },
            log,
        );
        *self = Self::new(lines);
        strobes
    }

    fn fall(&mut self, n: usize, time: Time, log: &mut Log) -> Strobe {
        let Lines { rs, data, .. } = self.lines;
        let Some(rise) = self.rose[n] else {
            return Strobe::instant(time, rs, data, Origin::TakeOver);
        };
        log.require(Rule::EnableHigh, Some(rise), time, E_HIGH);
        log.require(Rule::DataSetup, self.data_changed, time, DATA_SETUP);
        self.fell = Some(time);
        Strobe {
            rise,
            fall: time,
            rs,
            data,
            origin: Origin::Firmware,
        }
    }
}
