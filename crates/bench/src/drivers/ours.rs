//! The barelcd driver crate. Each screen is cleared and drawn anew, with no hint of what changed.

use barelcd::bus::{Parallel, Pins};
use barelcd::{
    Clock, Family, Geometry, Instant, Layout, Level, Module, Painter, Position, Progress, Screen,
    Timing,
};

use super::Driver;
use crate::panels::{DATA, E, PanelPair, Pin, RS};
use crate::workloads::{Picture, Workload};

pub(super) struct Barelcd {
    panels: PanelPair,
    screen: Screen,
    painter: Painter<Parallel<Pins<Pin, 4>>>,
    bar_pixels: u32,
}

pub fn connect(
    panels: &PanelPair,
    workload: &Workload,
    timing: Timing,
) -> (Parallel<Pins<Pin, 4>>, Module) {
    let geometry = Geometry::new(workload.columns as u8, workload.rows as u8);
    let geometry = geometry.expect("workloads use common sizes");
    let mut module = Module::new(geometry, Family::HD44780);
    module.timing = timing;
    let bus = Parallel::new(Pins {
        rs: panels.pin(RS),
        e: panels.pin(E),
        e2: None,
        data: DATA.map(|gpio| panels.pin(gpio)),
    });
    (bus, module)
}

impl Barelcd {
    pub fn start(panels: &PanelPair, workload: &Workload, timing: Timing, repairs: bool) -> Self {
        let (bus, module) = connect(panels, workload, timing);
        let mut driver = Self {
            panels: panels.clone(),
            screen: Screen::for_module(module),
            painter: Painter::for_module(bus, module),
            bar_pixels: workload.bar_pixels() as u32,
        };
        driver.painter.set_auto_repair(false);
        driver.paint();
        driver.painter.set_auto_repair(repairs);
        driver
    }

    /// Polls once, and sleeps as asked, but not past `limit`. Returns the bus time of what was
    /// sent, which runs to the end of the panel's busy time.
    fn poll(&mut self, limit: u64) -> u64 {
        let free = PanelPair::now(&self.panels).max(self.painter.ready_at().as_nanos());
        let Ok(progress) = self.painter.poll(&self.screen, &mut self.panels);
        let wake = match progress {
            Progress::Sent(_) => return self.painter.ready_at().as_nanos() - free,
            Progress::WaitUntil(wake) => wake.as_nanos(),
            Progress::Idle => limit,
        };
        PanelPair::wait_until(&self.panels, wake.min(limit));
        0
    }

    fn paint(&mut self) -> u64 {
        let mut bus_time = 0;
        while !self.painter.is_current(&self.screen) {
            bus_time += self.poll(u64::MAX);
        }
        bus_time
    }
}

impl Driver for Barelcd {
    fn show(&mut self, picture: &Picture) -> u64 {
        self.screen.clear();
        for (row, codes) in picture.rows.iter().enumerate() {
            let start = Position::new(row as u8, 0);
            let drawn = match picture.bar.filter(|_| row + 1 == picture.rows.len()) {
                Some(pixels) => {
                    let level = Level::new(pixels as u32, self.bar_pixels);
                    self.screen.bar(start, codes.len() as u8, level)
                }
                None => {
                    let text = String::from_utf8_lossy(codes);
                    self.screen.print(start, Layout::default(), &*text)
                }
            };
            drawn.expect("a workload fits its panel");
        }
        self.paint()
    }

    fn idle_until(&mut self, deadline: u64) -> u64 {
        let mut bus_time = 0;
        while PanelPair::now(&self.panels) < deadline {
            bus_time += self.poll(deadline);
        }
        bus_time
    }
}

impl Clock for PanelPair {
    fn now(&mut self) -> Instant {
        Instant::from_nanos(PanelPair::now(self))
    }

    fn wait_until(&mut self, deadline: Instant) {
        PanelPair::wait_until(self, deadline.as_nanos());
    }
}
