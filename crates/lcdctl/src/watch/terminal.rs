//! The user's terminal: raw mode, repainting without flicker, and restoring it on exit.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::style::{Print, ResetColor};
use crossterm::terminal::{
    self, BeginSynchronizedUpdate, Clear, ClearType, DisableLineWrap, EnableLineWrap,
    EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{execute, queue};
use rustix::termios::tcgetwinsize;

static IS_RAW: AtomicBool = AtomicBool::new(false);

/// Everything on the terminal.
#[derive(Default, PartialEq)]
pub struct TerminalContents {
    pub lines: Vec<String>,
    pub cursor: Option<(usize, usize)>,
}

pub struct Terminal {
    shown: TerminalContents,
}

impl Terminal {
    pub fn enter() -> io::Result<Self> {
        // A panic's message would vanish with the alternate screen, so leave that first.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        terminal::enable_raw_mode()?;
        IS_RAW.store(true, Ordering::SeqCst);
        let display = Self {
            shown: TerminalContents::default(),
        };
        execute!(
            io::stdout(),
            EnterAlternateScreen,
            DisableLineWrap,
            Clear(ClearType::All)
        )?;
        Ok(display)
    }

    /// Columns and lines. A serial terminal says 0, and is taken to be the usual size.
    pub fn size() -> (usize, usize) {
        match tcgetwinsize(io::stdout()).map(|size| (size.ws_col, size.ws_row)) {
            Ok((columns @ 1.., lines @ 1..)) => (columns.into(), lines.into()),
            _ => (80, 24),
        }
    }

    /// Makes the next [`Terminal::show`] paint every line, as it must after a resize.
    pub fn invalidate(&mut self) {
        self.shown = TerminalContents::default();
    }

    /// Paints the lines that changed, in one write. Each must cover the terminal's width.
    pub fn show(&mut self, page: TerminalContents) -> io::Result<()> {
        if !IS_RAW.load(Ordering::SeqCst) {
            return Err(io::Error::other("stopped by the panic above"));
        }
        if page == self.shown {
            return Ok(());
        }
        let mut output = Vec::new();
        queue!(output, BeginSynchronizedUpdate, Hide)?;
        for (y, line) in page.lines.iter().enumerate() {
            if self.shown.lines.get(y) != Some(line) {
                queue!(output, MoveTo(0, y as u16), Print(line))?;
            }
        }
        if let Some((x, y)) = page.cursor {
            queue!(output, MoveTo(x as u16, y as u16), Show)?;
        }
        queue!(output, EndSynchronizedUpdate)?;
        self.shown = page;
        let mut stdout = io::stdout().lock();
        stdout.write_all(&output)?;
        stdout.flush()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    if IS_RAW.swap(false, Ordering::SeqCst) {
        // These fail only when the terminal has gone, and then there is nothing to restore.
        let _ = execute!(
            io::stdout(),
            ResetColor,
            EnableLineWrap,
            Show,
            LeaveAlternateScreen
        );
        let _ = terminal::disable_raw_mode();
    }
}
