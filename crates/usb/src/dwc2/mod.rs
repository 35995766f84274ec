//! The Synopsys DWC2 as a host. The BCM2837 has core 2.80a: an 8-bit UTMI+ PHY, one port, 4,080
//! words of FIFO, and buffer DMA.
//!
//! A transfer's end is the only interrupt. Split transactions are left out, so a full-speed device
//! is out of reach behind a high-speed hub.

mod pipe;
mod registers;

use core::task::Poll;
use core::time::Duration;

pub use pipe::{Endpoint, Pipe, PipeRole, free_control_channel, halt_channels, has_halted_channel};

use crate::host::{Host, millis};
use crate::{Cause, UsbStage};
use registers::*;

/// "OT" and the first digit of the release. Later cores are reset in another way.
const CORE_2: u32 = 0x4F54_2000;
const FIFO_WORDS: u32 = 1024;
const POWER_TIMEOUT: Duration = millis(3000);
const REGISTER_TIMEOUT: Duration = millis(200);
const CONNECT_TIMEOUT: Duration = millis(2000);
/// USB 2.0, section 7.1.7.3, asks for 100 ms.
pub const DEBOUNCE: Duration = millis(110);
/// Section 7.1.7.5 asks for 50 ms.
const ROOT_RESET: Duration = millis(60);
/// Section 7.1.7.5 asks for 10 ms, which is too short for some devices. Linux waits this long.
pub const RESET_RECOVERY: Duration = millis(50);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Speed {
    Low,
    Full,
    High,
}

/// Brings the controller from any state to that of an idle host.
pub async fn start(host: &Host) -> Result<(), Cause> {
    host.enter(UsbStage::Power);
    power_on(host).await?;
    host.enter(UsbStage::Controller);
    if host.read(GSNPSID) & !0xFFF != CORE_2 {
        return Err(Cause::NoController);
    }
    reset_as_host(host).await?;
    size_fifos(host).await?;

    // HAINTMSK stays as it is from here on: QEMU does not look at the interrupt when it changes.
    host.write(HAINTMSK, PipeRole::CHANNELS);
    host.write(gintsts::OFFSET, u32::MAX);
    host.write(GINTMSK, gintsts::CHANNELS);
    host.write(
        gahbcfg::OFFSET,
        gahbcfg::DMA | gahbcfg::WAIT_FOR_AXI_WRITES | gahbcfg::GLOBAL_INTERRUPT,
    );
    pipe::halt_leftover_channels(host).await;
    Ok(())
}

async fn power_on(host: &Host) -> Result<(), Cause> {
    let deadline = host.now() + POWER_TIMEOUT;
    loop {
        let answer = host.hardware().power_on();
        match answer {
            Poll::Ready(true) => return Ok(()),
            Poll::Ready(false) => return Err(Cause::Refused),
            Poll::Pending => host.pause(millis(5), deadline).await?,
        }
    }
}

async fn reset_as_host(host: &Host) -> Result<(), Cause> {
    use gusbcfg::*;
    const OTHER_PHYS: u32 =
        PHY_16_BITS | ULPI | FULL_SPEED_PHY | ULPI_FS_LS | ULPI_CLOCK_SUSPEND | ULPI_EXTERNAL_VBUS;
    const ON_THE_GO: u32 = SRP | HNP | DATA_LINE_PULSING | FORCE_DEVICE;

    host.write(gahbcfg::OFFSET, 0);
    // The reset needs the PHY's clock, and is what makes the choice of PHY take effect.
    host.write(PCGCCTL, 0);
    host.write(OFFSET, host.read(OFFSET) & !OTHER_PHYS);
    wait_for(host, grstctl::OFFSET, grstctl::AHB_IDLE, grstctl::AHB_IDLE).await?;
    command(host, grstctl::SOFT_RESET, 0).await?;
    wait_for(host, grstctl::OFFSET, grstctl::AHB_IDLE, grstctl::AHB_IDLE).await?;

    // Otherwise the ID pin decides, and it floats in a plain cable on a Zero. The mode may read
    // wrong until the pin's filter has settled, for which Linux, U-Boot and Circle allow 100 ms.
    let kept = host.read(OFFSET) & !(OTHER_PHYS | ON_THE_GO);
    host.write(OFFSET, kept | FORCE_HOST | MAX_TIMEOUT);
    host.sleep(millis(100)).await;
    wait_for(
        host,
        gintsts::OFFSET,
        gintsts::HOST_MODE,
        gintsts::HOST_MODE,
    )
    .await?;
    let clock = hcfg::PHY_CLOCK | hcfg::FULL_SPEED_ONLY;
    host.write(hcfg::OFFSET, host.read(hcfg::OFFSET) & !clock);
    Ok(())
}

async fn size_fifos(host: &Host) -> Result<(), Cause> {
    host.write(GRXFSIZ, FIFO_WORDS);
    // The depth, above the start.
    host.write(GNPTXFSIZ, FIFO_WORDS << 16 | FIFO_WORDS);
    host.write(HPTXFSIZ, FIFO_WORDS << 16 | (2 * FIFO_WORDS));
    command(host, grstctl::FLUSH_TX, grstctl::ALL_TX_FIFOS).await?;
    command(host, grstctl::FLUSH_RX, 0).await
}

/// Sets a bit of GRSTCTL, and waits until it has cleared itself and three PHY clocks have passed.
async fn command(host: &Host, bit: u32, argument: u32) -> Result<(), Cause> {
    host.write(grstctl::OFFSET, bit | argument);
    wait_for(host, grstctl::OFFSET, bit, 0).await?;
    host.sleep(millis(1)).await;
    Ok(())
}

async fn wait_for(host: &Host, register: usize, mask: u32, wanted: u32) -> Result<(), Cause> {
    let deadline = host.now() + REGISTER_TIMEOUT;
    while host.read(register) & mask != wanted {
        host.pause(millis(1), deadline).await?;
    }
    Ok(())
}

/// Powers the port, waits for a device, and resets it, so that it answers at address 0.
///
/// HPRT is never written back as it was read, since four of its bits are cleared by a 1.
pub async fn reset_root_port(host: &Host) -> Result<Speed, Cause> {
    host.enter(UsbStage::RootPort);
    let deadline = host.now() + CONNECT_TIMEOUT;
    loop {
        host.write(hprt::OFFSET, hprt::POWER | hprt::CONNECTION_CHANGED);
        host.sleep(DEBOUNCE).await;
        let port = read_root_port(host);
        if port & hprt::OVERCURRENT != 0 {
            return Err(Cause::Overcurrent);
        } else if port & (hprt::CONNECTED | hprt::CONNECTION_CHANGED) == hprt::CONNECTED {
            break;
        } else if host.now() >= deadline {
            return Err(Cause::NoDevice);
        }
    }
    host.write(hprt::OFFSET, hprt::POWER | hprt::RESET);
    host.sleep(ROOT_RESET).await;
    host.write(hprt::OFFSET, hprt::POWER);
    wait_for(host, hprt::OFFSET, hprt::ENABLED, hprt::ENABLED).await?;
    host.sleep(RESET_RECOVERY).await;
    Ok(match read_root_port(host) & hprt::SPEED {
        hprt::HIGH_SPEED => Speed::High,
        hprt::FULL_SPEED => Speed::Full,
        _ => Speed::Low,
    })
}

/// The controller disables the port when its device leaves or babbles.
fn check_root_port(host: &Host) -> Result<(), Cause> {
    match read_root_port(host) {
        port if port & hprt::OVERCURRENT != 0 => Err(Cause::Overcurrent),
        port if port & hprt::ENABLED == 0 => Err(Cause::Unplugged),
        _ => Ok(()),
    }
}

fn read_root_port(host: &Host) -> u32 {
    let port = host.read(hprt::OFFSET);
    host.record(|details| details.hprt = port);
    port
}
