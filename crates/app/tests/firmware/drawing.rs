//! After any drawing, the simulator's pixels are the wanted ones, and on the way no cell shows a
//! shape that was never meant for it.

use barelcd::bus::{Bus, Chips, Register, Transfer};
use barelcd::{
    Align, BigSize, Charset, Clock, Cursor, Direction, Geometry, Glyph, Instruction, Layout, Level,
    Module, Overflow, Painter, Position, Progress, Screen, Symbol, Text,
};
use barelcd_sim::{Circuit, DataPins, PanelWiring, VisibleScreen};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::blocking::{ParallelBus, parallel_bus};
use crate::fixed_seed_config;
use barelcd_test_kit::firmware::board::SimulatedBoard;

const LETTERS: &str = "ab Ä€ÖÜÉÑŁŚŽДЖЯЮ\\~♥↑";

#[derive(Clone, Debug)]
enum Step {
    Write(Vec<Symbol>),
    Print(Position, Layout, String),
    Marquee(u8, usize, String),
    Bar(Position, u8, u32),
    Graph(Position, u8, Vec<u32>),
    Big(Position, bool, u16),
    Battery(Position, u32),
    Define(u8, [u8; 8]),
    Release(u8),
    Nudge(bool),
    Instruction(u8),
    Data(u8),
}

fn letters() -> impl Strategy<Value = String> {
    vec(select(LETTERS.chars().collect::<Vec<_>>()), 0..24).prop_map(String::from_iter)
}

fn instruction() -> impl Strategy<Value = u8> {
    prop_oneof![1 => 1..4_u8, 1 => 4..8_u8, 1 => Just(6), 2 => 0x0B..0x10_u8, 4 => 0x10..0x20_u8, 4 => 0x40..=0xFF_u8]
}

fn step() -> impl Strategy<Value = Step> {
    let at = || {
        (0..4_u8, 0..18_u8)
            .prop_map(|(row, column)| Position::new(row / 2 + row % 2 * row / 3, column))
    };
    let symbol = prop_oneof![
        select(LETTERS.chars().chain(['\n']).collect::<Vec<_>>()).prop_map(Symbol::Char),
        (0..20_u8).prop_map(Symbol::Code)
    ];
    let aligns = select(&[Align::Left, Align::Center, Align::Right][..]);
    let overflows = select(&[Overflow::Cut, Overflow::Wrap, Overflow::WrapWords][..]);
    prop_oneof![
        2 => vec(symbol, 0..50).prop_map(Step::Write),
        4 => (at(), aligns, overflows, letters()).prop_map(|(at, align, overflow, text)| Step::Print(at, Layout { align, overflow }, text)),
        1 => (0..4_u8, 0..50_usize, letters()).prop_map(|(row, step, text)| Step::Marquee(row, step, text)),
        1 => (at(), 1..8_u8, 0..=100_u32).prop_map(|(at, width, level)| Step::Bar(at, width, level)),
        1 => (at(), 1..3_u8, vec(0..=100_u32, 1..8)).prop_map(|(at, height, levels)| Step::Graph(at, height, levels)),
        1 => (at(), any::<bool>(), 0..200_u16).prop_map(|(at, is_tall, number)| Step::Big(at, is_tall, number)),
        1 => (at(), 0..=100_u32).prop_map(|(at, level)| Step::Battery(at, level)),
        1 => (0..8_u8, any::<[u8; 8]>()).prop_map(|(slot, rows)| Step::Define(slot, rows)),
        1 => (0..8_u8).prop_map(Step::Release),
        1 => any::<bool>().prop_map(Step::Nudge),
        3 => instruction().prop_map(Step::Instruction),
        1 => any::<u8>().prop_map(Step::Data),
    ]
}

fn apply(screen: &mut Screen, step: &Step) {
    let percent = |&level: &u32| Level::new(level, 100);
    // A step that does not fit this panel is refused, which is one more case.
    match step {
        Step::Write(symbols) => _ = screen.write(Text::of(symbols)),
        Step::Print(at, layout, text) => _ = screen.print(*at, *layout, text),
        Step::Marquee(row, step, text) => _ = screen.marquee(*row, *step, text),
        Step::Bar(at, width, level) => _ = screen.bar(*at, *width, percent(level)),
        Step::Graph(at, height, levels) => {
            _ = screen.graph(
                *at,
                *height,
                &levels.iter().map(percent).collect::<Vec<_>>(),
            )
        }
        Step::Big(at, is_tall, number) => {
            _ = screen.big(
                *at,
                if *is_tall {
                    BigSize::FourRows
                } else {
                    BigSize::TwoRows
                },
                &number.to_string(),
            );
        }
        Step::Battery(at, level) => _ = screen.battery(*at, percent(level)),
        Step::Define(slot, rows) => _ = screen.define_glyph(*slot, Glyph::new(*rows)),
        Step::Release(slot) => _ = screen.release_glyph(*slot),
        Step::Nudge(right) => screen.step_cursor(if *right {
            Direction::Right
        } else {
            Direction::Left
        }),
        Step::Instruction(byte) => screen.execute(Instruction::decode(*byte).unwrap()),
        Step::Data(byte) => _ = screen.write_data(*byte),
    }
}

fn panels() -> impl Strategy<Value = Module> {
    let sizes = select(&[(8, 1), (16, 1), (16, 2), (16, 4), (20, 4), (40, 2), (40, 4)][..]);
    (sizes, select(&[Charset::A00, Charset::A02][..]))
        .prop_map(|((columns, rows), charset)| module(columns, rows, charset))
}

fn module(columns: u8, rows: u8, charset: Charset) -> Module {
    let mut module = Module::default();
    (module.geometry, module.charset) = (Geometry::new(columns, rows).unwrap(), charset);
    module
}

fn circuit_for(panel: Module) -> Circuit {
    let e2 = panel.geometry.has_two_controllers().then_some(13);
    Circuit {
        geometry: barelcd_sim::Geometry::new(
            panel.geometry.columns().into(),
            panel.geometry.rows().into(),
        )
        .unwrap(),
        charset: if panel.charset == Charset::A00 {
            barelcd_sim::Charset::A00
        } else {
            barelcd_sim::Charset::A02
        },
        wiring: PanelWiring::Gpio {
            rs: 6,
            rw: None,
            e: 5,
            e2,
            data: DataPins::Four([25, 24, 23, 22]),
        },
        keeps_address_after_clear: true,
        ..Circuit::default()
    }
}

fn wanted(screen: &Screen) -> VisibleScreen {
    let (geometry, look) = (screen.module().geometry, screen.look);
    let Cursor { underline, blink } = look.cursor;
    let cursor = screen.cursor_position().filter(|_| underline || blink);
    VisibleScreen {
        cells: geometry
            .positions()
            .map(|cell| screen.code(cell).unwrap())
            .collect(),
        glyphs: std::array::from_fn(|slot| screen.glyph(slot as u8).unwrap().rows()),
        display_on: look.display_on,
        cursor: cursor.map(|at| barelcd_sim::Cursor {
            row: at.row.into(),
            column: at.column.into(),
            underline,
            blink,
        }),
        ..VisibleScreen::blank(
            geometry.columns().into(),
            geometry.rows().into(),
            circuit_for(screen.module()).charset,
        )
    }
}

/// Each cell's code and pixels, whatever the cursor and the display switch.
fn shapes(frame: VisibleScreen) -> Vec<(u8, [u8; 8])> {
    let frame = VisibleScreen {
        display_on: true,
        cursor: None,
        lower_half: None,
        ..frame
    };
    let shape = |cell: usize| {
        (
            frame.cells[cell],
            frame.pixels(cell / frame.columns, cell % frame.columns),
        )
    };
    (0..frame.cells.len()).map(shape).collect()
}

struct PainterRig {
    board: SimulatedBoard,
    screen: Screen,
    painter: Painter<ParallelBus>,
}

impl PainterRig {
    fn new(panel: Module) -> Self {
        let board = SimulatedBoard::new(circuit_for(panel));
        let mut rig = Self {
            painter: Painter::for_module(parallel_bus(&board), panel),
            screen: Screen::for_module(panel),
            board,
        };
        rig.finish(|_| {});
        rig
    }

    fn screen(&self) -> VisibleScreen {
        self.board.0.borrow().sim.screen()
    }

    fn poll(&mut self) {
        if let Ok(Progress::WaitUntil(deadline)) = self.painter.poll(&self.screen, &mut self.board)
        {
            self.board.wait_until(deadline);
        }
    }

    fn finish(&mut self, mut on_the_way: impl FnMut(&Self)) {
        for _ in 0..2000 {
            if self.painter.is_current(&self.screen) {
                assert_eq!(self.board.0.borrow_mut().sim.take_violations(), []);
                return;
            }
            self.poll();
            on_the_way(self);
        }
        panic!("the painter does not finish");
    }
}

proptest! {
    #![proptest_config(fixed_seed_config(200))]

    #[test]
    fn the_panel_ends_as_wanted_however_far_the_painter_got(panel in panels(), steps in vec((step(), 0..60_usize), 1..40)) {
        let mut rig = PainterRig::new(panel);
        for (step, polls) in &steps {
            apply(&mut rig.screen, step);
            (0..*polls).for_each(|_| rig.poll());
        }
        rig.finish(|_| {});
        prop_assert!(rig.screen().looks_like(&wanted(&rig.screen)), "{:?}", rig.screen());
    }

    #[test]
    fn no_cell_passes_through_a_wrong_shape(panel in panels(), steps in vec(vec(step(), 1..4), 1..12)) {
        let mut rig = PainterRig::new(panel);
        rig.painter.set_auto_repair(false);
        for steps in &steps {
            let before = shapes(rig.screen());
            steps.iter().for_each(|step| apply(&mut rig.screen, step));
            let after = shapes(wanted(&rig.screen));
            rig.finish(|rig| {
                for ((now, old), new) in shapes(rig.screen()).iter().zip(&before).zip(&after) {
                    // A cell that keeps its slot changes from the old shape to the new a row at a time.
                    let keeps_slot = old.0 < 16 && new.0 < 16 && old.0 % 8 == new.0 % 8;
                    let is_between = keeps_slot && (0..8).all(|row| [old.1[row], new.1[row]].contains(&now.1[row]));
                    assert!(is_between || [old.1, new.1, [0; 8]].contains(&now.1), "{old:?}, {now:?}, {new:?}");
                }
            });
        }
    }

    #[test]
    fn text_has_its_own_shapes_but_for_those_reported(charset in select(&[Charset::A00, Charset::A02][..]), texts in vec((0..2_u8, letters()), 1..8)) {
        let mut rig = PainterRig::new(module(24, 2, charset));
        let mut rows = [Vec::new(), Vec::new()];
        let mut wrong_before = Vec::new();
        for (row, text) in &texts {
            let drawn = rig.screen.print(Position::new(*row, 0), Layout::default(), text).unwrap();
            rig.finish(|_| {});
            let (frame, row, length) = (rig.screen(), usize::from(*row), text.chars().count());
            rows[row] = text.chars().chain(rows[row].iter().copied().skip(length)).collect();
            let right = |character| charset.code(character).map_or_else(|| charset.glyph(character).unwrap().rows(), |code| frame.charset.rows(code));
            let cells = (0..2).flat_map(|row| (0..rows[row].len()).map(move |column| (row, column)));
            let wrong: Vec<_> = cells.filter(|&(row, column)| frame.pixels(row, column) != right(rows[row][column])).collect();
            let is_new = |cell: &&(usize, usize)| cell.0 == row && cell.1 < length || !wrong_before.contains(*cell);
            prop_assert_eq!(wrong.iter().filter(is_new).count(), drawn.replaced);
            wrong_before = wrong;
        }
    }

    #[test]
    fn raw_bytes_do_what_they_do_on_a_controller(
        panel in panels().prop_filter("one controller", |panel| !panel.geometry.has_two_controllers()),
        bytes in vec(prop_oneof![instruction().prop_map(|byte| (false, byte)), any::<u8>().prop_map(|byte| (true, byte))], 0..200),
    ) {
        let mut screen = Screen::for_module(panel);
        let mut board = SimulatedBoard::new(Circuit { keeps_address_after_clear: false, ..circuit_for(panel) });
        let mut painter = Painter::for_module(parallel_bus(&board), panel);
        (0..8).for_each(|slot| _ = screen.define_glyph(slot, Glyph::default()));
        while !painter.is_current(&screen) {
            board.wait_until(painter.ready_at());
            painter.poll(&screen, &mut board).unwrap();
        }
        let last_address = if panel.geometry.has_two_lines() { 0xA7 } else { 0xCF };
        let is_defined = |&&(is_data, byte): &&(bool, u8)| is_data || byte <= last_address || panel.geometry.has_two_lines() && (0xC0..=0xE7).contains(&byte);
        // The last address leaves CGRAM, where a controller's cursor means nothing.
        for &(is_data, byte) in [(false, 0x80)].iter().chain(bytes.iter().filter(is_defined)).chain(&[(false, 0x83), (true, b'!')]) {
            apply(&mut screen, &if is_data { Step::Data(byte) } else { Step::Instruction(byte) });
            let register = if is_data { Register::Data } else { Register::Instruction };
            let not_before = board.now() + std::time::Duration::from_millis(5);
            painter.bus().send(&mut board, Transfer { chips: Chips::First, register, byte, is_lone_nibble: false }, not_before).unwrap();
        }
        let frame = board.0.borrow().sim.screen();
        prop_assert!(frame.looks_like(&wanted(&screen)), "{:?}\n{:?}", frame, wanted(&screen));
    }
}
