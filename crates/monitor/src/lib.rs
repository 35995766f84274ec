//! The picture on HDMI: the panel dot by dot, with the board, its settings, its problems and its
//! wiring. The kernel only supplies the pixels.
//!
//! [`Monitor::poll`] draws what has changed, a bounded amount at a time, and [`Scheduler`] says when the
//! panel can spare that time.

#![no_std]

extern crate alloc;

mod canvas;
mod compat;
mod fault;
mod inputs;
mod page;
mod panel;
mod scheduler;
mod shape;
mod theme;

use alloc::collections::VecDeque;

use barelcd::Instant;

pub use canvas::{Canvas, HEIGHT, WIDTH};
pub use compat::{Facts, Turns};
pub use fault::show_fault;
pub use inputs::Inputs;
use inputs::PageInputs;
use page::Page;
pub use panel::dots;
use panel::{Palette, PanelView};
pub use scheduler::Scheduler;
use shape::Shape;

/// The work of one poll, counted as pixels of a long row. It is about 30,000 instructions.
const MAX_WORK_PER_POLL: usize = 24 * 1024;

pub struct Monitor {
    model: &'static str,
    revision: &'static str,
    page_inputs: Option<PageInputs>,
    page: Page,
    panel: PanelView,
    /// What is yet to be drawn, and how much of the first is done.
    shapes: VecDeque<Shape>,
    done: usize,
}

impl Monitor {
    /// Takes the board's name and the firmware's git revision.
    pub fn new(model: &'static str, revision: &'static str) -> Self {
        Self {
            model,
            revision,
            page_inputs: None,
            page: Page::default(),
            panel: PanelView::default(),
            shapes: VecDeque::new(),
            done: 0,
        }
    }

    /// Draws a little of what has changed. Returns when to call again, if no input changes sooner.
    pub fn poll(
        &mut self,
        inputs: Inputs<'_>,
        canvas: &mut Canvas<'_>,
        now: Instant,
    ) -> Option<Instant> {
        // Changes wait for the shapes before them, so that these cannot pile up.
        if self.shapes.is_empty() {
            self.update_layout(inputs);
            if self.shapes.is_empty() {
                return self
                    .panel
                    .draw(inputs.glass, canvas, MAX_WORK_PER_POLL, now);
            }
            return Some(now);
        }
        let mut budget = MAX_WORK_PER_POLL;
        while let Some(shape) = self.shapes.front()
            && shape.draw(canvas, &mut self.done, &mut budget)
        {
            self.shapes.pop_front();
            self.done = 0;
        }
        Some(now)
    }

    fn update_layout(&mut self, inputs: Inputs<'_>) {
        if !self
            .page_inputs
            .as_ref()
            .is_some_and(|page_inputs| page_inputs.matches(inputs))
        {
            self.page_inputs = Some(PageInputs::of(inputs));
            let page = Page::of(inputs, self.model, self.revision);
            let is_new = page.fixed != self.page.fixed;
            if is_new {
                self.shapes.extend(page.fixed.iter().cloned());
                self.panel = PanelView::default();
            }
            for (place, part) in page.parts.iter().enumerate() {
                if is_new || self.page.parts.get(place) != Some(part) {
                    self.shapes.extend(part.iter().cloned());
                }
            }
            self.page = page;
        }
        let wiring = inputs.settings.wiring();
        let has_rgb_backlight = wiring.is_some_and(|wiring| wiring.backlight.len() == 3);
        let palette = Palette::of(inputs.glass, has_rgb_backlight);
        self.shapes
            .extend(self.panel.restyle(self.page.grid, palette));
    }
}
