//! What each key does in the live view.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Debug, PartialEq)]
pub enum Action {
    Quit,
    /// Send these bytes to the UART.
    Type(Vec<u8>),
    /// Press the button with this index.
    Press(usize),
    NextDensity,
    PageUp,
    PageDown,
}

pub fn action(key: KeyEvent) -> Option<Action> {
    let control = key.modifiers.contains(KeyModifiers::CONTROL);
    let typed = |text: &str| Action::Type(text.into());
    Some(match key.code {
        KeyCode::Char('c') if control => Action::Quit,
        KeyCode::Char(letter @ 'a'..='z') if control => Action::Type(vec![letter as u8 & 0x1F]),
        KeyCode::Char(character) if !control => typed(&character.to_string()),
        KeyCode::Esc => typed("\x03"),
        KeyCode::Enter => typed("\r"),
        KeyCode::Tab => typed("\t"),
        KeyCode::Backspace => typed("\x7f"),
        KeyCode::Up => typed("\x1b[A"),
        KeyCode::Down => typed("\x1b[B"),
        KeyCode::Right => typed("\x1b[C"),
        KeyCode::Left => typed("\x1b[D"),
        KeyCode::Home => typed("\x1b[H"),
        KeyCode::End => typed("\x1b[F"),
        KeyCode::Delete => typed("\x1b[3~"),
        KeyCode::F(number @ 1..=4) => Action::Press(usize::from(number - 1)),
        KeyCode::F(5) => Action::NextDensity,
        KeyCode::PageUp => Action::PageUp,
        KeyCode::PageDown => Action::PageDown,
        _ => return None,
    })
}
