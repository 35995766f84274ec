//! Other people's drivers must put the right screen on the simulator, so that it does not just
//! repeat our own reading of the datasheets. They are run from their PyPI packages by peers.py.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use barelcd_sim::{Circuit, Drive, I2cChip, PanelWiring, Speed, Start};

use crate::master::I2cMaster;

const GLYPH: [u8; 8] = [1, 2, 4, 8, 16, 8, 4, 2];
/// About what a call takes in Python on a Pi. Some drivers count on it.
const CALL_TIME: u64 = 10_000;

fn packages() -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/peer-drivers");
    assert!(folder.is_dir(), "run scripts/setup slow first");
    folder
}

fn answer(master: &mut I2cMaster, request: &str) -> Option<Vec<u8>> {
    let mut words = request.split(' ');
    let verb = words.next().unwrap();
    let numbers: Vec<u64> = words.map(|word| word.parse().unwrap()).collect();
    let bytes: Vec<u8> = numbers.iter().map(|&number| number as u8).collect();
    master.wait(CALL_TIME);
    match (verb, &bytes[..]) {
        ("write", [address, bytes @ ..]) => master.write(*address, bytes).then_some(())?,
        ("read", &[address, count]) => return master.read(address, count.into()),
        ("sleep", _) => master.wait(numbers[0]),
        ("press", &[pin]) => master.sim.ground_backpack_pins(1 << pin),
        ("pin", &[gpio, level]) => {
            let drive = if level == 0 { Drive::Low } else { Drive::High };
            master.sim.set_pin(master.sim.now(), gpio, drive);
        }
        _ => panic!("peers.py said {request:?}"),
    }
    Some(Vec::new())
}

fn run(driver: &str, mut circuit: Circuit) -> I2cMaster {
    circuit.speed = Speed::Fast;
    let mut master = I2cMaster::on(circuit);
    let mut python = Command::new("python3")
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sim/peers.py"))
        .args(driver.split(' '))
        .env("PYTHONPATH", packages())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut answers = python.stdin.take().unwrap();
    for request in BufReader::new(python.stdout.take().unwrap()).lines() {
        let numbers = |bytes: Vec<u8>| bytes.iter().map(|byte| format!("{byte} ")).collect();
        let line = answer(&mut master, &request.unwrap()).map_or("refused".to_owned(), numbers);
        writeln!(answers, "{line}").unwrap();
    }
    assert!(python.wait().unwrap().success(), "{driver} failed");
    assert_eq!(master.rows(), ["Hello③", "world"], "{driver}");
    master
}

#[test]
#[ignore = "slow: runs Python drivers that only `make test-slow` installs"]
fn slow_other_peoples_drivers_draw_the_right_screen() {
    let product = |name| Circuit::product(name).unwrap();
    let grove = |led_chip| Circuit {
        wiring: PanelWiring::I2c {
            address: 0x3E,
            chip: I2cChip::Aip31068,
            led_chip: Some(led_chip),
            pins: barelcd_sim::I2cPins::I2C1,
        },
        ..product("grove")
    };
    // This library leaves out the 4.1 ms of start-up, so it needs a panel that has reset itself.
    let mut already_reset = product("adafruit");
    already_reset.start = Start::EightBit;
    let (white, orange) = ([255; 3], [255, 85, 0]);
    for (driver, circuit, light) in [
        ("rplcd PCF8574 27", product("i2c"), white),
        ("rplcd MCP23008 20", product("adafruit-i2c"), white),
        ("rplcd_direct", product("rplcd"), white),
        ("adafruit_direct", already_reset, white),
        ("adafruit_backpack", product("adafruit-i2c"), white),
        ("adafruit_plate", product("adafruit-plate"), [255, 255, 0]),
        ("luma_backpack", product("i2c"), white),
        // It halves that colour with the PCA9633's level for all LEDs.
        ("luma_module", product("waveshare"), [128, 42, 0]),
        ("dfrobot 60", product("waveshare"), orange),
        ("dfrobot 2D", product("dfrobot"), orange),
        ("dfrobot 6B", grove(0x6B), orange),
        // This library gives that chip three quarters of each level.
        ("dfrobot 30", grove(0x30), [192, 64, 0]),
    ] {
        let sim = run(driver, circuit).sim;
        assert_eq!(sim.screen().glyphs[3], GLYPH, "{driver}");
        assert_eq!(sim.backlight_levels(), light, "{driver}");
    }
    assert_eq!(run("st7032", product("st7032")).sim.contrast(), Some(0x2B));
}
