//! Puts a LAN chip's model into QEMU: its USB side by the usbredir protocol, and its cable on a
//! stream netdev. Both are Unix sockets. The model runs on the wall clock.
//!
//! No capability of usbredir is offered, so ids have 32 bits and each header its first form.
//!
//! QEMU's controller never cancels a packet. It aborts if the packet's channel is used again before
//! the answer, or if the answer comes while nothing has the device's address. That limits which faults can be injected.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::{Cable, Device, Fault, SetupPacket, Speed};

const HELLO: u32 = 0;
const DEVICE_CONNECT: u32 = 1;
const DEVICE_DISCONNECT: u32 = 2;
const RESET: u32 = 3;
const INTERFACE_INFO: u32 = 4;
const EP_INFO: u32 = 5;
const SET_CONFIGURATION: u32 = 6;
const CONFIGURATION_STATUS: u32 = 8;
const SET_ALT_SETTING: u32 = 9;
const ALT_SETTING_STATUS: u32 = 11;
const CANCEL_DATA_PACKET: u32 = 21;
const CONTROL_PACKET: u32 = 100;
const BULK_PACKET: u32 = 101;

const SUCCESS: u8 = 0;
const CANCELLED: u8 = 1;
const IO_ERROR: u8 = 3;
const STALL: u8 = 4;
const BULK_IN: u8 = 0x81;

/// The condition of a redirected chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// It works.
    Sound,
    /// As [`Fault::Frozen`].
    Frozen,
    /// As [`Fault::Silent`].
    Silent,
    /// It is silent at once, and leaves its port after the next reset, when no packet is under way.
    Unplugged,
}

/// A chip that waits for one QEMU, and ends with it.
pub struct Redirected {
    /// They make the device, and join its cable to a netdev with the id `lan`, which they lack.
    pub qemu_args: Vec<String>,
    inputs: Sender<Input>,
    thread: JoinHandle<()>,
}

impl Redirected {
    /// Puts the sockets in `folder`. A high-speed device goes on the root port. A full-speed one goes
    /// behind two hubs, as on a 3B+, since QEMU has no faster hub.
    pub fn start(device: Device, cable: Cable, folder: &Path) -> io::Result<Self> {
        let [usb, frames] = ["usb", "frames"].map(|name| folder.join(name));
        let listeners = [UnixListener::bind(&usb)?, UnixListener::bind(&frames)?];
        let [usb, frames] = [usb, frames].map(|path| path.to_string_lossy().replace(',', ",,"));
        let (hubs, port) = match device.speed {
            Speed::High => (&[][..], "1"),
            _ => (&["1", "1.1"][..], "1.1.1"),
        };
        let hubs = (hubs.iter()).map(|port| ("-device", format!("usb-hub,port={port}")));
        let stream = "stream,id=cable,server=off,addr.type=unix";
        let options = hubs.chain([
            ("-chardev", format!("socket,id=chip,path={usb}")),
            ("-device", format!("usb-redir,chardev=chip,port={port}")),
            ("-netdev", format!("{stream},addr.path={frames}")),
            ("-netdev", "hubport,id=near,hubid=1,netdev=cable".into()),
            ("-netdev", "hubport,id=far,hubid=1,netdev=lan".into()),
        ]);
        let qemu_args = options.flat_map(|(name, value)| [name.into(), value]);
        let (sender, inputs) = mpsc::channel();
        Ok(Self {
            qemu_args: qemu_args.collect(),
            inputs: sender.clone(),
            // An error of a socket only means that QEMU has ended.
            thread: thread::spawn(move || _ = serve(device, &cable, listeners, sender, inputs)),
        })
    }

    /// It lasts through resets, until the next call.
    pub fn set_state(&self, state: State) {
        // If the model has ended, `finish` says why.
        _ = self.inputs.send(Input::State(state));
    }

    /// Call once QEMU has ended. Panics if the model did.
    pub fn finish(self) {
        if let Err(panic) = self.thread.join() {
            std::panic::resume_unwind(panic);
        }
    }
}

enum Input {
    Message { kind: u32, id: u32, body: Vec<u8> },
    Frame(Vec<u8>),
    State(State),
    End,
}

fn serve(
    device: Device,
    cable: &Cable,
    [usb, frames]: [UnixListener; 2],
    sender: Sender<Input>,
    inputs: Receiver<Input>,
) -> io::Result<()> {
    let (usb, mut frames) = (usb.accept()?.0, frames.accept()?.0);
    forward(usb.try_clone()?, sender.clone(), |socket| {
        let mut next = || word(socket).map(u32::from_le_bytes);
        let (kind, length, id) = (next()?, next()?, next()?);
        let body = bytes(socket, length)?;
        Ok(Input::Message { kind, id, body })
    });
    forward(frames.try_clone()?, sender, |socket| {
        let length = u32::from_be_bytes(word(socket)?);
        bytes(socket, length).map(Input::Frame)
    });
    let mut guest = RedirSession {
        socket: usb,
        device,
        start: Instant::now(),
        reads: VecDeque::new(),
        state: State::Sound,
        is_in_port: None,
    };
    guest.send(HELLO, 0, &[&[0; 64 + 4]])?;
    loop {
        match inputs.recv_timeout(Duration::from_millis(50)) {
            Ok(Input::Message { kind, id, body }) => guest.answer(kind, id, &body)?,
            Ok(Input::Frame(frame)) => cable.wire().to_chip.push_back(frame),
            Ok(Input::State(state)) => guest.state = state,
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Input::End) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        guest.device.fault = (guest.state == State::Frozen).then_some(Fault::Frozen);
        if guest.is_in_port == Some(false) && guest.state != State::Unplugged {
            guest.connect()?;
        }
        guest.answer_reads()?;
        let sent = std::mem::take(&mut cable.wire().from_chip);
        for frame in sent {
            frames.write_all(&[&(frame.len() as u32).to_be_bytes()[..], &frame].concat())?;
        }
    }
}

fn forward(
    mut from: UnixStream,
    to: Sender<Input>,
    read: fn(&mut UnixStream) -> io::Result<Input>,
) {
    thread::spawn(move || {
        while read(&mut from).is_ok_and(|input| to.send(input).is_ok()) {}
        _ = to.send(Input::End);
    });
}

fn word(socket: &mut UnixStream) -> io::Result<[u8; 4]> {
    let mut word = [0; 4];
    socket.read_exact(&mut word).map(|()| word)
}

fn bytes(socket: &mut UnixStream, length: u32) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length as usize];
    socket.read_exact(&mut bytes).map(|()| bytes)
}

struct RedirSession {
    socket: UnixStream,
    device: Device,
    start: Instant,
    /// The id and the length of each bulk IN that waits for a frame.
    reads: VecDeque<(u32, usize)>,
    state: State,
    /// None until QEMU's hello message.
    is_in_port: Option<bool>,
}

impl RedirSession {
    fn now(&self) -> u64 {
        self.start.elapsed().as_nanos() as u64
    }

    fn is_silent(&self) -> bool {
        matches!(self.state, State::Silent | State::Unplugged)
    }

    fn send(&mut self, kind: u32, id: u32, parts: &[&[u8]]) -> io::Result<()> {
        let body = parts.concat();
        let header = [kind, body.len() as u32, id].map(u32::to_le_bytes);
        self.socket
            .write_all(&[header.as_flattened(), &body].concat())
    }

    fn answer(&mut self, kind: u32, id: u32, body: &[u8]) -> io::Result<()> {
        let half = |at: usize| u16::from_le_bytes([body[at], body[at + 1]]);
        let now = self.now();
        match kind {
            HELLO => {
                self.is_in_port = Some(false);
                Ok(())
            }
            RESET => {
                self.device.reset(now);
                Ok(())
            }
            SET_CONFIGURATION => {
                // Those from before a reset, now that the device has its address again.
                self.fail_reads()?;
                let status = self.set(0x00, 9, body[0], 0);
                self.send(CONFIGURATION_STATUS, id, &[&[status, body[0]]])
            }
            SET_ALT_SETTING => {
                let status = self.set(0x01, 11, body[1], body[0]);
                self.send(ALT_SETTING_STATUS, id, &[&[status], body])
            }
            // QEMU would turn the retry of a request that writes into a stall, so only reads fail.
            CONTROL_PACKET if self.is_silent() && body[2] & 0x80 != 0 => {
                let parts = [&body[..3], &[IO_ERROR], &body[4..8], &[0; 2]];
                self.send(CONTROL_PACKET, id, &parts)?;
                if self.state == State::Unplugged && self.device.configuration == 0 {
                    self.is_in_port = Some(false);
                    self.send(DEVICE_DISCONNECT, 0, &[])?;
                }
                Ok(())
            }
            CONTROL_PACKET => {
                let setup = SetupPacket {
                    request: body[1],
                    kind: body[2],
                    value: half(4),
                    index: half(6),
                    length: half(8),
                };
                let answer = self.device.control(now, setup, &body[10..]);
                let status = if answer.is_some() { SUCCESS } else { STALL };
                let answer = answer.unwrap_or_default();
                let length = (answer.len() + body[10..].len()) as u16;
                let parts = [&body[..3], &[status], &body[4..8], &length.to_le_bytes()];
                self.send(CONTROL_PACKET, id, &[&parts.concat(), &answer])
            }
            BULK_PACKET if body[0] == BULK_IN => {
                self.reads.push_back((id, half(2).into()));
                Ok(())
            }
            BULK_PACKET => {
                let (header, data) = body.split_at(8);
                let empty = data.is_empty().then_some(data);
                for packet in data.chunks(self.device.speed.bulk_packet()).chain(empty) {
                    self.device.take(now, header[0], packet);
                }
                self.send(BULK_PACKET, id, &[header])
            }
            CANCEL_DATA_PACKET => {
                self.reads.retain(|&(read, _)| read != id);
                self.send(BULK_PACKET, id, &[&[BULK_IN, CANCELLED], &[0; 6]])
            }
            _ => panic!("the usbredir message {kind} is not modelled"),
        }
    }

    fn set(&mut self, kind: u8, request: u8, value: u8, index: u8) -> u8 {
        let setup = SetupPacket {
            kind,
            request,
            value: value.into(),
            index: index.into(),
            length: 0,
        };
        (self.device.control(self.now(), setup, &[])).map_or(STALL, |_| SUCCESS)
    }

    fn connect(&mut self) -> io::Result<()> {
        self.is_in_port = Some(true);
        let (count, numbers, classes) = (1_u32.to_le_bytes(), [0; 32], [0xFF; 32]);
        self.send(INTERFACE_INFO, 0, &[&count, &numbers, &classes, &[0; 64]])?;
        // The OUT endpoints, then the IN ones, each with its type as USB numbers them.
        let mut types = [0xFF; 32];
        (types[0], types[2], types[16], types[17], types[19]) = (0, 2, 0, 2, 3);
        self.send(EP_INFO, 0, &[&types, &[4; 32], &numbers])?;
        let speed = self.device.speed;
        let device = self.device.function.descriptor(1, 0, speed);
        let device = device.expect("a device has a descriptor");
        let parts = [&[speed as u8], &device[4..7], &device[8..12]];
        self.send(DEVICE_CONNECT, 0, &parts)
    }

    fn fail_reads(&mut self) -> io::Result<()> {
        while let Some((id, _)) = self.reads.pop_front() {
            self.send(BULK_PACKET, id, &[&[BULK_IN, IO_ERROR], &[0; 6]])?;
        }
        Ok(())
    }

    fn answer_reads(&mut self) -> io::Result<()> {
        if self.is_silent() && self.device.configuration != 0 {
            return self.fail_reads();
        }
        let (now, size) = (self.now(), self.device.speed.bulk_packet());
        while let Some(&(id, room)) = self.reads.front()
            && self.device.configuration != 0
            && let Ok(mut data) = self.device.offer(now, BULK_IN)
        {
            self.device.acknowledged(BULK_IN);
            // QEMU goes on after whole packets, so an empty one must be an answer of its own.
            while (1..room).contains(&data.len())
                && data.len().is_multiple_of(size)
                && let Ok(packet) = self.device.offer(now, BULK_IN)
                && !packet.is_empty()
            {
                self.device.acknowledged(BULK_IN);
                data.extend(packet);
            }
            self.reads.pop_front();
            let length = (data.len() as u16).to_le_bytes();
            let parts: [&[u8]; 4] = [&[BULK_IN, SUCCESS], &length, &[0; 4], &data];
            self.send(BULK_PACKET, id, &parts)?;
        }
        Ok(())
    }
}
