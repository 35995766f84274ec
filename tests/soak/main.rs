//! The long run of `make soak`: an hour of demos on the virtual clock, then 100,000 commands.
//! The network is on, and has clients throughout.

mod script;

use std::collections::BTreeMap;
use std::process::Command;
use std::thread;
use std::time::Instant;

use barelcd_sim::Lan;
use barelcd_tests::{Boot, Guest, SECOND, TcpConsole, curl, panel};
use script::{COLUMNS, Expected, ROWS, Script};

const SEED: u64 = 44780;
const TOKEN: &str = "a-token-for-the-soak";
const MINUTE: u64 = 60 * SECOND;
const COMMANDS: usize = 100_000;
/// Commands typed without waiting for their replies. The screen is checked after each batch.
const BATCH: usize = 100;
/// A leak of one byte in a hundred commands, or in four seconds of demos, would be more.
const HEAP_SLACK: u64 = 900;
const HOST_SLACK_KIB: u64 = 16 * 1024;

/// Memory in use at one moment.
#[derive(Clone, Copy)]
struct Memory {
    heap: u64,
    test_kib: u64,
    qemu_kib: u64,
}

impl Memory {
    fn of(board: &mut Guest) -> Self {
        let heap = board.status("heap");
        Self {
            heap: heap.split(' ').next().unwrap().parse().unwrap(),
            test_kib: resident_kib(std::process::id()),
            qemu_kib: resident_kib(board.qemu_process_id()),
        }
    }
}

fn resident_kib(process: u32) -> u64 {
    let arguments = ["-o", "rss=", "-p", &process.to_string()];
    let ps = Command::new("ps").args(arguments).output().expect("ps");
    String::from_utf8_lossy(&ps.stdout).trim().parse().unwrap()
}

fn assert_flat(samples: &[Memory]) {
    let check = |name: &str, slack: u64, of: fn(&Memory) -> u64| {
        let values: Vec<_> = samples.iter().map(of).collect();
        println!("  {name}: {values:?}");
        let most = values.iter().max().unwrap();
        assert!(most - values[0] <= slack, "{name} grows");
    };
    check("heap, bytes", HEAP_SLACK, |memory| memory.heap);
    check("this test, KiB", HOST_SLACK_KIB, |memory| memory.test_kib);
    check("QEMU, KiB", HOST_SLACK_KIB, |memory| memory.qemu_kib);
}

fn assert_no_violation(board: &mut Guest) {
    assert_eq!(board.panel_mut().take_violations(), []);
}

/// Does `work` while a client reads the page and uses the console. It draws nothing.
fn with_a_network_client<T>(board: &mut Guest, work: impl FnOnce(&mut Guest) -> T) -> T {
    let (page, console) = (board.forwarded(80), board.forwarded(2323));
    let client = thread::spawn(move || {
        for path in ["/", "/api/screen"] {
            assert_eq!(curl(page, &format!("{path}?token={TOKEN}"), &[]).0, 200);
        }
        let mut console = TcpConsole::connect(console);
        assert_eq!(console.ask(&format!("auth {TOKEN}")), Ok(vec![]));
        assert_eq!(console.ask("ping"), Ok(vec!["pong".into()]));
    });
    let result = work(board);
    board.wait_for("the client", |_| client.is_finished().then_some(()));
    client.join().unwrap();
    result
}

fn an_hour_of_demos(board: &mut Guest) {
    let mut plays = BTreeMap::<String, u32>::new();
    let mut samples = Vec::new();
    for minute in 1..=60 {
        with_a_network_client(board, |_| ());
        for second in 1..=60 {
            board.run_until((minute - 1) * MINUTE + second * SECOND);
            board.take_history();
        }
        assert_no_violation(board);
        let logs = board.take_logs();
        let demos = logs
            .iter()
            .filter_map(|line| line.text.strip_prefix("demo: "));
        let demos: Vec<_> = demos.collect();
        assert!(!demos.is_empty(), "the demos stopped in minute {minute}");
        for demo in demos {
            *plays.entry(demo.to_owned()).or_default() += 1;
        }
        if minute % 6 == 0 {
            samples.push(Memory::of(board));
            println!("  minute {minute}");
        }
    }
    println!("  plays: {plays:?}");
    let names: Vec<_> = plays.keys().collect();
    let every_demo = ["bars", "battery", "charset", "clock", "time", "unicode"];
    assert_eq!(names, every_demo);
    assert!(plays.values().max().unwrap() - plays.values().min().unwrap() <= 1);
    assert_flat(&samples);
}

/// Returns how many were refused, as they should be.
fn a_batch_of_commands(board: &mut Guest, script: &mut Script) -> usize {
    let batch: Vec<_> = (0..BATCH).map(|_| script.next_command()).collect();
    let lines: String = batch.iter().map(|(line, _)| format!("{line}\r")).collect();
    board.send(lines);
    let mut refused = 0;
    for (line, expected) in batch {
        match (expected, board.reply()) {
            (Expected::Ok, Ok(_)) => {}
            (Expected::Line(wanted), Ok(lines)) => assert_eq!(lines, [wanted]),
            (Expected::Refusal, Err(_)) => refused += 1,
            (expected, reply) => panic!("`{line}` got {reply:?}, not {expected:?}"),
        }
    }
    script.check(&board.screen());
    board.take_history();
    assert_no_violation(board);
    refused
}

fn mixed_commands(board: &mut Guest) {
    let mut script = Script::new(SEED);
    let (mut refused, mut samples) = (0, Vec::new());
    board.run("clear");
    for done in (BATCH..=COMMANDS).step_by(BATCH) {
        let mut batch = |board: &mut Guest| a_batch_of_commands(board, &mut script);
        refused += match done % 2000 {
            BATCH => with_a_network_client(board, batch),
            _ => batch(board),
        };
        if done % 10_000 == 0 {
            // The console's history is on the heap, so give it the same lines each time.
            (0..16).for_each(|line| _ = board.run(&format!("ping {line}")));
            samples.push(Memory::of(board));
            println!("  {done} commands");
        }
    }
    println!("  all answered in order, {refused} of them rightly refused");
    assert_eq!(board.status("refused lines"), refused.to_string());
    assert_eq!(board.status("overruns"), "0");
    assert_flat(&samples);
}

fn run_phase(board: &mut Guest, name: &str, phase: fn(&mut Guest)) {
    println!("{name}");
    let (wall, start, strobes) = (Instant::now(), board.now(), board.panel().strobes());
    phase(board);
    println!(
        "  {} strobes and no violation in {} virtual seconds, which took {} s",
        board.panel().strobes() - strobes,
        (board.now() - start) / SECOND,
        wall.elapsed().as_secs()
    );
}

#[test]
#[ignore = "takes minutes; `make soak` runs it"]
fn an_hour_of_demos_and_a_hundred_thousand_commands() {
    let settings = format!("lcd.size=20x4 lcd.demo=all lcd.net=dhcp lcd.token={TOKEN}");
    let boot = Boot::new(&settings, panel(COLUMNS, ROWS)).lan(Lan::default());
    let mut board = boot.skip_idle_time().start();
    board.wait_for_log("network: up");
    // It takes the address off the panel, and leaves the demos running.
    board.run("clock 12:00");
    run_phase(&mut board, "An hour of demos", an_hour_of_demos);
    run_phase(&mut board, "Mixed commands", mixed_commands);
    let screen = board.show(r"msg --center \nStill here at 30°C");
    let blank = " ".repeat(COLUMNS);
    assert_eq!(
        screen.text(),
        [&blank, " Still here at 30°C ", &blank, &blank]
    );
    assert_no_violation(&mut board);
}
