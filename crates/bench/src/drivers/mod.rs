//! The candidates, and how one is put through a workload.

mod ours;
mod peers;

use barelcd::Timing;

use crate::panels::{Counts, PanelPair, PerPanel};
use crate::workloads::{Kind, Picture, Workload};
use ours::Barelcd;
pub use ours::connect;
use peers::{ChangedCells, PanelShift, WholeScreens};

/// A started driver. Each call returns how long it kept the bus.
trait Driver {
    fn show(&mut self, picture: &Picture) -> u64;

    /// Does whatever it does between screens.
    fn idle_until(&mut self, _deadline: u64) -> u64 {
        0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Candidate {
    Barelcd(Timing),
    BarelcdRepairing,
    Hd44780Driver,
    Lcd,
    AgLcd,
    /// `lcd`, under a program that tracks the screen itself.
    LcdChangedCells,
    /// `lcd`, under a program that scrolls with the panel's shift instruction.
    LcdPanelShift,
}

pub struct Outcome {
    pub bus_time: u64,
    pub counts: Counts,
    pub wrong_screens: PerPanel<u64>,
}

impl Candidate {
    /// The other crates, handed whole screens.
    pub const PEERS: [Self; 3] = [Self::Hd44780Driver, Self::Lcd, Self::AgLcd];

    pub fn name(self) -> &'static str {
        match self {
            Self::Barelcd(Timing::Safe) => "barelcd safe",
            Self::Barelcd(Timing::Fast) => "barelcd fast",
            Self::Barelcd(Timing::Slow) => "barelcd slow",
            Self::BarelcdRepairing => "barelcd safe, repairing",
            Self::Hd44780Driver => "hd44780-driver",
            Self::Lcd => "lcd",
            Self::AgLcd => "ag-lcd",
            Self::LcdChangedCells => "lcd, changed cells",
            Self::LcdPanelShift => "lcd, panel's shift",
        }
    }

    pub fn can_do(self, workload: &Workload) -> bool {
        match self {
            // It has no way to define a glyph.
            Self::Hd44780Driver => workload.glyphs.is_empty(),
            Self::LcdChangedCells => workload.kind != Kind::Characters,
            Self::LcdPanelShift => workload.kind == Kind::Marquee,
            _ => true,
        }
    }

    /// Runs `workload` on a processor whose pin writes take `write_time`.
    pub fn run(self, workload: &Workload, write_time: u64) -> Outcome {
        let panels = PanelPair::new(workload);
        let mut driver = self.start(&panels, workload);
        panels.begin(write_time);
        let (mut bus_time, mut wrong_screens, mut due) = (0, [0; 2], panels.now());
        for picture in &workload.pictures {
            bus_time += driver.show(picture);
            let shows = panels.shows(&workload.frame(picture));
            for (wrong, is_right) in wrong_screens.iter_mut().zip(shows) {
                *wrong += u64::from(!is_right);
            }
            due += workload.period;
            bus_time += driver.idle_until(due);
            panels.wait_until(due);
        }
        Outcome {
            bus_time,
            counts: panels.counts(),
            wrong_screens,
        }
    }

    fn start(self, panels: &PanelPair, workload: &Workload) -> Box<dyn Driver> {
        match self {
            Self::Barelcd(timing) => Box::new(Barelcd::start(panels, workload, timing, false)),
            Self::BarelcdRepairing => {
                Box::new(Barelcd::start(panels, workload, Timing::Safe, true))
            }
            Self::Hd44780Driver => {
                let peer = peers::hd44780_driver(panels, workload);
                Box::new(WholeScreens::new(panels, peer, workload))
            }
            Self::Lcd => Box::new(WholeScreens::new(panels, peers::lcd(panels), workload)),
            Self::AgLcd => Box::new(WholeScreens::new(
                panels,
                peers::ag_lcd(panels, workload),
                workload,
            )),
            Self::LcdChangedCells => {
                Box::new(ChangedCells::new(panels, peers::lcd(panels), workload))
            }
            Self::LcdPanelShift => Box::new(PanelShift::new(panels)),
        }
    }
}
