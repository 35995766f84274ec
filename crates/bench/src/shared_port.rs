//! How long `lcdctl print` takes while a web page watches the same serial port.
//!
//! This alone is timed on the host's clock, so it needs an idle machine. QEMU's UART has no speed,
//! so a cable in between holds each byte for as long as a real line would.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result, ensure};
use barelcd_sim::Qemu;
use serialport::{SerialPort, TTYPort};

use crate::targets::{Limit, Targets};

const BYTE_TIME: Duration = Duration::from_nanos(10 * crate::SECOND / 115_200);
const RUNS: usize = 50;

pub fn report(kernel: &Path, targets: &mut Targets) -> Result<()> {
    let qemu = Qemu::new(kernel).append("lcd.text=.").real_time(true);
    let mut machine = qemu.launch()?;
    let trace = machine.take_trace().context("QEMU has no trace")?;
    thread::spawn(move || trace.map_while(Result::ok).count());
    // The adapter's end fails unless the port's is open.
    let (mut adapter, held_open) = TTYPort::pair()?;
    let port = held_open.name().context("the port has no name")?;
    adapter.set_timeout(Duration::from_secs(600))?;
    relay_at_baud_rate(adapter.try_clone_native()?, machine.uart()?);
    relay_at_baud_rate(machine.uart()?, adapter);

    let program = env::current_exe()?.with_file_name("../lcdctl");
    let lcdctl = |arguments: &[&str]| {
        let mut command = Command::new(&program);
        command.env_clear().arg("--port").arg(&port).args(arguments);
        command
    };
    let print = || {
        let status = lcdctl(&["print", "0", "0", "CPU 42%"]).status();
        let status = status.context("cannot run lcdctl; `make bench` builds it")?;
        ensure!(status.success(), "lcdctl print failed");
        Ok(())
    };
    // This one waits for the boot.
    print()?;

    println!("\nlcdctl print at 115200 baud, on the host's clock   mean ms   slowest ms");
    time("alone", print)?;
    let mut serve = lcdctl(&["serve", "--listen", "127.0.0.1:0"]);
    let mut server = Server(serve.stdout(Stdio::piped()).spawn()?);
    let (address, is_done) = (server.address()?, AtomicBool::new(false));
    let (mean, watched) = thread::scope(|scope| {
        let page = scope.spawn(|| watch(&address, &is_done));
        let mean = time("with a page open", print);
        is_done.store(true, Ordering::Relaxed);
        (mean, page.join().expect("the page does not panic"))
    });
    watched?;
    let name = "lcdctl: mean ms for a print, with a page open";
    targets.require(name, mean?, Limit::Under(100.0));
    Ok(())
}

/// Prints the times of `run`, and returns their mean in ms.
fn time(name: &str, run: impl Fn() -> Result<()>) -> Result<f64> {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut total, mut slowest) = (0.0, 0.0_f64);
    for _ in 0..RUNS {
        // So that runs start at any point of the page's cycle.
        thread::sleep(Duration::from_millis(random.u64(50..250)));
        let start = Instant::now();
        run()?;
        let time = start.elapsed().as_secs_f64() * 1000.0;
        (total, slowest) = (total + time, slowest.max(time));
    }
    let mean = total / RUNS as f64;
    println!("  {name:<46}{mean:>10.1}{slowest:>13.1}");
    Ok(mean)
}

/// Keeps a long poll open, as the page does.
fn watch(address: &str, is_done: &AtomicBool) -> Result<()> {
    let mut tag = String::new();
    while !is_done.load(Ordering::Relaxed) {
        let mut stream = TcpStream::connect(address)?;
        write!(
            stream,
            "GET /api/watch?after={tag} HTTP/1.0\r\nHost: {address}\r\n\r\n"
        )?;
        let response = io::read_to_string(stream)?;
        let after_name = response.split_once(r#"{"tag":""#);
        let next = after_name.and_then(|(_, rest)| rest.split('"').next());
        tag = next
            .with_context(|| format!("the page got: {response}"))?
            .into();
    }
    Ok(())
}

fn relay_at_baud_rate(mut from: impl Read + Send + 'static, mut to: impl Write + Send + 'static) {
    thread::spawn(move || -> io::Result<()> {
        let mut bytes = [0; 64];
        while let count @ 1.. = from.read(&mut bytes)? {
            thread::sleep(BYTE_TIME * count as u32);
            to.write_all(&bytes[..count])?;
        }
        Ok(())
    });
}

struct Server(Child);

impl Server {
    fn address(&mut self) -> Result<String> {
        let mut greeting = String::new();
        let output = self.0.stdout.as_mut().context("no output")?;
        BufReader::new(output).read_line(&mut greeting)?;
        let address = greeting.split('/').nth(2).context("lcdctl serve ended")?;
        Ok(address.into())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
