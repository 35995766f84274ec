//! [`KeyDecoder`] turns a terminal's bytes into keys.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Byte(u8),
    Enter,
    Tab,
    Backspace,
    Delete,
    DeleteWord,
    Discard,
    Interrupt,
    Left,
    Right,
    Home,
    End,
    Up,
    Down,
}

const CTRL_C: u8 = 0x03;
const BACKSPACE: u8 = 0x08;
const CTRL_U: u8 = 0x15;
const CTRL_W: u8 = 0x17;
const CTRL_X: u8 = 0x18;
const ESCAPE: u8 = 0x1B;
const DELETE: u8 = 0x7F;

/// The state is what came before the next byte.
#[derive(Clone, Copy, Default)]
pub(super) enum KeyDecoder {
    #[default]
    Plain,
    CarriageReturn,
    Escape,
    /// Inside `ESC [` or `ESC O`, which is how terminals send their special keys.
    Sequence {
        /// Its first number, which names the key. Any other names Shift or Ctrl.
        number: u8,
        is_number_over: bool,
    },
}

impl KeyDecoder {
    pub fn feed(&mut self, byte: u8) -> Option<Key> {
        let next = match (core::mem::take(self), byte) {
            (Self::CarriageReturn, b'\n') => Self::Plain,
            (Self::Escape, b'[' | b'O') => Self::sequence(0, false),
            (
                Self::Sequence {
                    number,
                    is_number_over: false,
                },
                b'0'..=b'9',
            ) => Self::sequence(number.saturating_mul(10).saturating_add(byte - b'0'), false),
            (Self::Sequence { number, .. }, 0x20..=0x3F) => Self::sequence(number, true),
            (Self::Sequence { number, .. }, 0x40..=0x7E) => return special_key(number, byte),
            (_, ESCAPE) => Self::Escape,
            (_, b'\r') => {
                *self = Self::CarriageReturn;
                return Some(Key::Enter);
            }
            _ => return plain_key(byte),
        };
        *self = next;
        None
    }

    fn sequence(number: u8, is_number_over: bool) -> Self {
        Self::Sequence {
            number,
            is_number_over,
        }
    }
}

fn plain_key(byte: u8) -> Option<Key> {
    Some(match byte {
        b'\n' => Key::Enter,
        b'\t' => Key::Tab,
        BACKSPACE | DELETE => Key::Backspace,
        CTRL_C => Key::Interrupt,
        CTRL_U | CTRL_X => Key::Discard,
        CTRL_W => Key::DeleteWord,
        ..b' ' => return None,
        _ => Key::Byte(byte),
    })
}

/// Home and End are letters in xterm, 1 and 4 in PuTTY, screen and Linux, and 7 and 8 in rxvt.
fn special_key(number: u8, last: u8) -> Option<Key> {
    Some(match (number, last) {
        (_, b'A') => Key::Up,
        (_, b'B') => Key::Down,
        (_, b'C') => Key::Right,
        (_, b'D') => Key::Left,
        (_, b'H') | (1 | 7, b'~') => Key::Home,
        (_, b'F') | (4 | 8, b'~') => Key::End,
        (3, b'~') => Key::Delete,
        _ => return None,
    })
}
