//! Invariants that hold for any descriptors and frame headers. The fuzz targets run these too.
//!
//! The model checks every resulting transfer, including that DMA stays within its memory.

use barelcd_usb::MAX_FRAME;
use barelcd_usb_sim::{Cable, Device, Ecm, Lan7800, Lan9514, MS, ScriptedFunction, Speed};

use super::rig::UsbRig;

/// A scripted device with the descriptors of one of the three chips, which reports a link.
fn working_chip(choice: u8, speed: Speed) -> ScriptedFunction {
    let cable = Cable::default();
    let mut device = match choice % 3 {
        0 => ScriptedFunction::with_descriptors_of(Lan9514::new(&cable), speed),
        1 => ScriptedFunction::with_descriptors_of(Lan7800::new(&cable), speed),
        _ => ScriptedFunction::with_descriptors_of(Ecm::new(&cable), speed),
    };
    // In any register: ready, linked, and neither busy nor in reset.
    device.answer = vec![0x84, 0, 0, 0];
    device
}

/// `bytes` are pairs of a place and a new value, in the descriptors of a chip. Returns the status's word.
pub fn descriptors(bytes: &[u8]) -> &'static str {
    let [choice, changes @ ..] = bytes else {
        return "";
    };
    let speed = [Speed::High, Speed::Full][usize::from(choice >> 7)];
    let mut device = working_chip(choice & 3, speed);
    if choice & 4 != 0 {
        // A hub, whose descriptor is also the status of each port.
        (device.device[4], device.answer) = (9, vec![0x03, 0x29, 2, 0, 0, 1, 0, 0, 0]);
    }
    for change in changes.chunks_exact(2) {
        let (part, at) = match usize::from(change[0]) {
            at @ 0..20 => (&mut device.device, at),
            at @ 20..50 => (&mut device.string, at - 20),
            at @ 50..60 => (&mut device.answer, at - 50),
            at => (&mut device.configuration, at - 60),
        };
        match part.get_mut(at) {
            Some(byte) => *byte = change[1],
            None => part.resize(change[1].into(), change[0]),
        }
    }
    device.transfers.extend([vec![0x44; 100], vec![0xA1; 8]]);
    let mut rig = UsbRig::with(|_| Device::new(speed, device));
    rig.run(900 * MS, |rig| {
        let has_failed = rig.log.iter().any(|line| line.ends_with("trying again"));
        has_failed || rig.ethernet.is_up()
    });
    rig.ethernet.send(&[0; MAX_FRAME]);
    rig.run_for(5 * MS);
    assert!(rig.max_accesses <= 60);
    rig.ethernet.status().word()
}

/// `bytes` are a chip, and then transfers from it, each as its length and its first word. Returns how
/// many were taken for frames.
pub fn frame_headers(bytes: &[u8]) -> usize {
    let [choice, transfers @ ..] = bytes else {
        return 0;
    };
    let mut device = working_chip(*choice, Speed::High);
    // Without its endpoint for notifications, which would take some of the transfers.
    let notifications = device
        .configuration
        .windows(3)
        .position(|it| it == [7, 5, 0x83]);
    device.configuration[notifications.expect("each chip has one") + 3] = 0;
    for (number, transfer) in transfers.chunks_exact(6).take(16).enumerate() {
        let length = usize::from(u16::from_le_bytes([transfer[0], transfer[1]]) % 4200);
        let body = std::iter::repeat(number as u8);
        let transfer = transfer[2..].iter().copied().chain(body).take(length);
        device.transfers.push_back(transfer.collect());
    }
    let sent = device.transfers.clone();
    let mut rig = UsbRig::with(|_| Device::new(Speed::High, device));
    rig.wait_until_up();
    rig.run_for(25 * MS);
    assert!(rig.ethernet.is_up());

    // Each frame is part of one transfer, so nothing of an earlier one shows through.
    let header = [4, 10, 0][usize::from(choice % 3)];
    let mut sent = sent.iter();
    for frame in &rig.received {
        assert!((14..=MAX_FRAME).contains(&frame.len()));
        assert!(sent.any(|it| it.get(header..).is_some_and(|it| it.starts_with(frame))));
    }
    rig.received.len()
}
