//! The real LCDd, told what to draw as one of its own clients would.

use std::io::{BufRead, BufReader, Write};
use std::iter;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::time::Duration;

use barelcd_sim::{Backlight, Charset, Circuit, Simulator, VisibleScreen};
use barelcd_tests::{Boot, Guest, Program, Running};

use super::manual::documented;
use super::{BUTTONS, lit_panel, text, wait_for_text};

const TIMEOUT: Duration = Duration::from_secs(120);
const FULL_HEART: [u8; 8] = [0x1F, 0x15, 0x0A, 0x0E, 0x0E, 0x15, 0x1B, 0x1F];
const OPEN_HEART: [u8; 8] = [0x1F, 0x15, 0x00, 0x00, 0x00, 0x11, 0x1B, 0x1F];

pub struct Lcdd {
    pub server: Running,
    socket: BufReader<TcpStream>,
}

impl Lcdd {
    /// Starts LCDd on the board's pseudo-terminal, and connects to it.
    pub fn start(program: &Program, board: &mut Guest, kind: &str) -> Self {
        let folders = program.library_folders().into_iter();
        let mut drivers = folders.map(|folder| folder.join("lcdproc/"));
        let drivers = drivers.find(|folder| folder.join("MtxOrb.so").is_file());
        let drivers = drivers.expect("LCDd's driver MtxOrb.so is missing");
        let VisibleScreen { columns, rows, .. } = board.panel().screen();
        // Another process may take the free port before LCDd does.
        for attempts_left in (0..3).rev() {
            let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0));
            let address = listener.and_then(|it| it.local_addr()).unwrap();
            let changes = [
                (
                    "/usr/lib/x86_64-linux-gnu/lcdproc/",
                    drivers.to_str().unwrap(),
                ),
                (
                    "Bind=127.0.0.1\nPort=13666",
                    &format!("Bind=127.0.0.1\nPort={}", address.port()),
                ),
                ("Size=20x4", &format!("Size={columns}x{rows}")),
                ("Type=lkd", &format!("Type={kind}")),
            ];
            let configuration = documented("ini", board.pty_path(), &changes);
            let mut server = program.start(&["-f", "-c"], &configuration);
            // It draws only once it listens.
            board.wait_for_screen("LCDd's own screen", |screen| {
                text(screen).contains("LCDproc") || server.has_ended()
            });
            if server.has_ended() {
                assert!(attempts_left > 0, "LCDd does not start");
                continue;
            }
            let socket = TcpStream::connect(address).unwrap();
            socket.set_read_timeout(Some(TIMEOUT)).unwrap();
            let socket = BufReader::new(socket);
            let mut lcdd = Self { server, socket };
            lcdd.send("hello");
            assert!(lcdd.line().contains(&format!("wid {columns} hgt {rows}")));
            lcdd.run("screen_add s");
            return lcdd;
        }
        unreachable!()
    }

    /// LCDd answers each option of a command apart, so a `noop` marks the end.
    pub fn run(&mut self, command: &str) {
        self.send(&format!("{command}\nnoop"));
        let replies = iter::repeat_with(|| self.line());
        for reply in replies.take_while(|line| line != "noop complete") {
            assert_eq!(reply, "success", "{command}");
        }
    }

    /// Replaces the screen by one with these widgets, each a type and its arguments.
    pub fn show(&mut self, widgets: &[(&str, &str)]) {
        self.run("screen_del s");
        self.run("screen_add s");
        self.run("screen_set s -priority foreground -heartbeat off");
        for (id, (kind, arguments)) in widgets.iter().enumerate() {
            self.run(&format!("widget_add s w{id} {kind}"));
            self.run(&format!("widget_set s w{id} {arguments}"));
        }
    }

    fn send(&mut self, command: &str) {
        let line = format!("{command}\n");
        self.socket.get_mut().write_all(line.as_bytes()).unwrap();
    }

    /// The next line that is not about which screen is showing.
    fn line(&mut self) -> String {
        let mut lines = (&mut self.socket).lines().map(Result::unwrap);
        let line = lines.find(|line| !line.starts_with("listen ") && !line.starts_with("ignore "));
        line.expect("LCDd closed the connection")
    }
}

fn boot(circuit: Circuit, more_settings: &str) -> Guest {
    let VisibleScreen { columns, rows, .. } = Simulator::with_circuit(circuit).screen();
    let settings = format!(
        "lcd.size={columns}x{rows} lcd.backlight=18 lcd.buttons=12,16,20,21 {more_settings}"
    );
    let mut board = Boot::new(&settings, circuit).pty().buttons().start();
    for gpio in BUTTONS {
        board.set_input(gpio, true);
    }
    board
}

/// Waits for this text with these pixels in these cells. Glyphs and text do not come in one piece.
#[track_caller]
fn wait_for_picture(board: &mut Guest, wanted: &str, cells: &[(usize, usize, [u8; 8])]) {
    board.wait_for_screen(&format!("`{wanted}` with {cells:02X?}"), |screen| {
        let has = |&(row, column, pixels): &(_, _, _)| screen.pixels(row, column) == pixels;
        text(screen) == wanted && cells.iter().all(has)
    });
}

fn strings(lcdd: &mut Lcdd, board: &mut Guest, columns: usize, rows: usize) {
    let full_row = &"0123456789ABCDEFGHIJ"[..columns];
    lcdd.show(&[
        ("string", "2 1 {Hello LCDd}"),
        ("string", &format!("1 {rows} {full_row}")),
    ]);
    let wanted = format!(" Hello LCDd{}{full_row}", "|".repeat(rows - 1));
    assert_eq!(wait_for_text(board, &wanted).backlight(), Backlight::ON);
}

fn bars(lcdd: &mut Lcdd, board: &mut Guest) {
    lcdd.show(&[("hbar", "1 1 23"), ("hbar", "1 2 12")]);
    wait_for_picture(board, "████③|██②", &[(0, 4, [0x1C; 8]), (1, 2, [0x18; 8])]);

    lcdd.show(&[("vbar", "1 2 3"), ("vbar", "2 2 15")]);
    let filled = |rows: usize| std::array::from_fn(|row| if row + rows >= 8 { 0x1F } else { 0 });
    wait_for_picture(board, " ⑦|③█", &[(1, 0, filled(3)), (0, 1, filled(7))]);
}

fn big_numbers(lcdd: &mut Lcdd, board: &mut Guest, rows: usize) {
    lcdd.show(&[("num", "1 4"), ("num", "5 2")]);
    let (wanted, upright) = match rows {
        2 => ("③①②  ⑤②|  ② ③④", 0x1C),
        _ => (" ③⑥ ①②③|① ⑥  ⑤⓪|②②⑥ ①|  ⓪ ②②⓪", 0x18),
    };
    wait_for_picture(board, wanted, &[(1, 2, [upright; 8])]);
}

fn icons(lcdd: &mut Lcdd, board: &mut Guest) {
    lcdd.show(&[
        ("icon", "1 1 BLOCK_FILLED"),
        ("icon", "2 1 HEART_FILLED"),
        ("icon", "3 1 ARROW_UP"),
        ("icon", "4 1 ARROW_RIGHT"),
        ("icon", "5 1 CHECKBOX_OFF"),
    ]);
    let arrow = [0x04, 0x0E, 0x15, 0x04, 0x04, 0x04, 0x04, 0x00];
    let checkbox = [0x00, 0x00, 0x1F, 0x11, 0x11, 0x11, 0x1F, 0x00];
    wait_for_picture(
        board,
        "█⓪①→③",
        &[(0, 1, FULL_HEART), (0, 2, arrow), (0, 4, checkbox)],
    );
}

fn heartbeat(lcdd: &mut Lcdd, board: &mut Guest, columns: usize) {
    lcdd.show(&[("string", "1 2 alive")]);
    lcdd.run("screen_set s -heartbeat on");
    let wanted = format!("{:>columns$}|alive", '⓪');
    for heart in [OPEN_HEART, FULL_HEART] {
        wait_for_picture(board, &wanted, &[(0, columns - 1, heart)]);
    }
}

fn cursor_and_backlight(lcdd: &mut Lcdd, board: &mut Guest) {
    lcdd.run("screen_set s -heartbeat off -cursor under -cursor_x 3 -cursor_y 2 -backlight off");
    lcdd.run("output 5");
    board.wait_for_screen("a cursor in the dark", |screen| {
        let cursor = screen.cursor.map(|it| (it.row, it.column, it.underline));
        (cursor, screen.backlight()) == (Some((1, 2, true)), Backlight::OFF)
            && text(screen) == "|alive"
    });
}

fn keys(lcdd: &mut Lcdd, board: &mut Guest) {
    for (gpio, key) in BUTTONS.into_iter().zip(["Up", "Down", "Enter"]) {
        lcdd.run(&format!("client_add_key {key}"));
        board.set_input(gpio, false);
        assert_eq!(lcdd.line(), format!("key {key}"));
    }
    board.set_input(BUTTONS[3], false);
    board.wait_for_screen("LCDd's menu", |screen| text(screen).contains("Options"));
}

fn does_everything(kind: &str, columns: usize, rows: usize) {
    let Some(program) = Program::find("LCDd") else {
        return;
    };
    let board = &mut boot(lit_panel(columns, rows), "");
    let lcdd = &mut Lcdd::start(&program, board, kind);
    board.take_history();
    strings(lcdd, board, columns, rows);
    bars(lcdd, board);
    big_numbers(lcdd, board, rows);
    icons(lcdd, board);
    heartbeat(lcdd, board, columns);
    cursor_and_backlight(lcdd, board);
    assert_eq!(board.take_history().output(), [], "nothing is sent unasked");
    keys(lcdd, board);
    lcdd.server.stop();
    board.wait_for_screen("LCDd's goodbye", |screen| {
        text(screen).contains("Thanks for using")
    });
}

#[test]
fn type_lcd_on_a_16x2() {
    does_everything("lcd", 16, 2);
}

#[test]
fn type_lcd_on_a_20x4() {
    does_everything("lcd", 20, 4);
}

#[test]
fn type_lkd_on_a_16x2() {
    does_everything("lkd", 16, 2);
}

#[test]
fn type_lkd_on_a_20x4() {
    does_everything("lkd", 20, 4);
}

#[test]
fn on_a02_a_bar_is_solid_after_big_numbers_have_used_every_slot() {
    let Some(program) = Program::find("LCDd") else {
        return;
    };
    let circuit = Circuit {
        charset: Charset::A02,
        ..lit_panel(20, 4)
    };
    let board = &mut boot(circuit, "lcd.rom=a02");
    let lcdd = &mut Lcdd::start(&program, board, "lkd");
    big_numbers(lcdd, board, 4);
    lcdd.show(&[("vbar", "1 4 19")]);
    let wanted = [
        [0; 8],
        [0, 0, 0, 0, 0, 0x1F, 0x1F, 0x1F],
        [0x1F; 8],
        [0x1F; 8],
    ];
    board.wait_for_screen("a solid bar", |screen| {
        (0..4).map(|row| screen.pixels(row, 0)).eq(wanted)
    });
}
