//! The data that the picture is drawn from.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd::Screen;
use barelcd_app::settings::{Problem, Settings};
use barelcd_app::{App, Board};

/// All that the picture shows and that may change.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    /// The visible screen.
    pub glass: &'a Screen,
    pub settings: &'a Settings,
    pub problems: &'a [Problem],
    /// Why the panel cannot be reached.
    pub bus_fault: Option<&'a str>,
    /// Names and values, such as the network's address.
    pub reports: &'a [(&'static str, String)],
}

impl<'a> Inputs<'a> {
    pub fn of(app: &'a App<impl Board>) -> Self {
        Self {
            glass: app.visible_screen(),
            settings: app.settings(),
            problems: app.problems(),
            bus_fault: app.bus_fault().map(|cause| cause.as_str()),
            reports: app.reports(),
        }
    }
}

/// A copy of the inputs, so that the page is only laid out again when they change.
pub(crate) struct PageInputs {
    settings: Settings,
    problems: Vec<Problem>,
    bus_fault: Option<String>,
    reports: Vec<(&'static str, String)>,
}

impl PageInputs {
    pub fn of(inputs: Inputs<'_>) -> Self {
        Self {
            settings: inputs.settings.clone(),
            problems: inputs.problems.into(),
            bus_fault: inputs.bus_fault.map(String::from),
            reports: inputs.reports.into(),
        }
    }

    pub fn matches(&self, inputs: Inputs<'_>) -> bool {
        self.settings == *inputs.settings
            && self.problems == inputs.problems
            && self.bus_fault.as_deref() == inputs.bus_fault
            && self.reports == inputs.reports
    }
}
