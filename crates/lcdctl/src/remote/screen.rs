//! Turns the reply to `screen hex` into a frame.

use barelcd_sim::{Backlight, Cursor, Frame, Rom};

use super::fault::Fault;

/// Two controllers hold 160 characters.
const MAX_CELLS: usize = 160;

pub fn parse(reply: &[String]) -> Result<Frame, Fault> {
    let mut frame = Frame::blank(0, 0, Rom::A00);
    let mut rows_seen = 0;
    for line in reply {
        let words: Vec<_> = line.split_whitespace().collect();
        apply(&mut frame, &words).ok_or_else(|| Fault::Unreadable(line.clone()))?;
        rows_seen += usize::from(words.first() == Some(&"row"));
    }
    if rows_seen == 0 || rows_seen != frame.rows {
        return Err(Fault::Unreadable(format!("a screen of {rows_seen} rows")));
    }
    Ok(frame)
}

fn apply(frame: &mut Frame, words: &[&str]) -> Option<()> {
    match *words {
        ["size", size] => {
            let (columns, rows) = size.trim_end_matches("-linear").split_once('x')?;
            let (columns, rows) = (columns.parse::<usize>().ok()?, rows.parse().ok()?);
            let cells = columns.checked_mul(rows)?;
            (1..=MAX_CELLS).contains(&cells).then_some(())?;
            *frame = Frame::blank(columns, rows, frame.rom);
        }
        ["rom", "a02"] => frame.rom = Rom::A02,
        ["display", state] => frame.display_on = state == "on",
        ["backlight", colour] => frame.backlight = backlight(colour)?,
        ["brightness", level] => frame.brightness = level.parse().ok()?,
        ["cursor", style @ ("on" | "blink"), row, column] if row != "-" => {
            frame.cursor = Some(Cursor {
                row: row.parse().ok()?,
                column: column.parse().ok()?,
                underline: style == "on",
                blink: style == "blink",
            });
        }
        ["row", row, ref codes @ ..] if frame.columns > 0 => {
            let mut rows = frame.cells.chunks_mut(frame.columns);
            fill(rows.nth(row.parse().ok()?)?, codes)?;
        }
        ["glyph", slot, ref rows @ ..] => {
            fill(frame.glyphs.get_mut(slot.parse::<usize>().ok()?)?, rows)?;
        }
        // Later firmware may say more.
        _ => {}
    }
    Some(())
}

fn fill(bytes: &mut [u8], words: &[&str]) -> Option<()> {
    (bytes.len() == words.len()).then_some(())?;
    for (byte, word) in bytes.iter_mut().zip(words) {
        *byte = u8::from_str_radix(word, 16).ok()?;
    }
    Some(())
}

fn backlight(colour: &str) -> Option<Backlight> {
    let [red, green, blue] = match colour {
        "on" | "white" => [true; 3],
        "off" => [false; 3],
        "red" => [true, false, false],
        "green" => [false, true, false],
        "blue" => [false, false, true],
        "yellow" => [true, true, false],
        "cyan" => [false, true, true],
        "magenta" => [true, false, true],
        _ => return None,
    };
    Some(Backlight { red, green, blue })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(reply: &str) -> Result<Frame, Fault> {
        parse(&reply.lines().map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn cells_glyphs_and_cursor_become_pixels() {
        let frame = read(
            "size 2x2\nrom a02\ndisplay on\nbacklight cyan\ncursor on 1 1\n\
             row 0 48 69\nrow 1 20 03\nglyph 3 01 02 03 04 05 06 07 08",
        )
        .unwrap();
        assert_eq!(frame.text(), ["Hi", " ③"]);
        assert_eq!(frame.pixels(1, 1), [1, 2, 3, 4, 5, 6, 7, 0x1F]);
        assert_eq!((frame.rom, frame.backlight.red), (Rom::A02, false));
    }

    #[test]
    fn a_reply_damaged_on_the_line_is_no_picture() {
        for reply in [
            "",
            "row 0",
            "size 2x1\nrow 0 48",
            "size 2x1\nrow 1 48 69",
            "size 2x2\nrow 0 48 69",
            "size 99999x99999",
        ] {
            assert!(matches!(read(reply), Err(Fault::Unreadable(_))), "{reply}");
        }
    }
}
