//! The bitstream for a PiXi's FPGA. The user supplies it, since it has no licence to be shipped.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use barelcd_app::Bitstream;
use barelcd_app::settings::{Connection, Settings};

use super::names::BITSTREAM;
use super::text::warning;
use super::{edit, files};

pub struct PixiBitstream {
    pub file: Vec<u8>,
    /// It was named on the command line, and not found on the card.
    is_new: bool,
}

impl PixiBitstream {
    /// The `named` file, or else the one that `card` holds already.
    pub fn choose(named: Option<&Path>, card: &Path) -> Result<Option<Self>> {
        let Some(path) = named else {
            let file = files::read_if_present(&card.join(BITSTREAM))?;
            if let Some(Err(cause)) = file.as_deref().map(pixi_version) {
                warning!("{BITSTREAM} cannot be loaded: {cause}. Replace it with --pixi FILE");
            }
            let is_new = false;
            return Ok(file.map(|file| Self { file, is_new }));
        };
        let file = files::read_if_present(path)?
            .with_context(|| format!("there is no {}", path.display()))?;
        pixi_version(&file).map_err(|cause| {
            anyhow!(
                "{} is no bitstream for a PiXi: {cause}. Give the pixi.bin that came with the board's tools",
                path.display()
            )
        })?;
        Ok(Some(Self { file, is_new: true }))
    }
}

/// A newly named bitstream implies `lcd.wiring=pixi`, unless `requested` has a wiring.
pub fn with_wiring(bitstream: Option<&PixiBitstream>, requested: &str) -> String {
    match bitstream.is_some_and(|bitstream| bitstream.is_new) && !edit::has_key(requested, "wiring")
    {
        true => format!("lcd.wiring=pixi {requested}"),
        false => requested.to_owned(),
    }
}

/// Says what a card with these settings does about a PiXi.
pub fn print(bitstream: Option<&PixiBitstream>, cmdline: &[u8]) {
    let (settings, _) = Settings::parse(cmdline);
    let wiring = settings.wiring();
    let is_pixi = wiring.is_some_and(|wiring| matches!(wiring.connection, Connection::Pixi { .. }));
    match (
        bitstream.map(|bitstream| pixi_version(&bitstream.file)),
        is_pixi,
    ) {
        (Some(Ok(version)), true) => {
            println!("An empty PiXi gets {BITSTREAM}, which is for a version {version} board.");
        }
        (Some(_), false) => println!("{BITSTREAM} is not used without lcd.wiring=pixi."),
        (None, true) => println!("A PiXi that starts empty needs its bitstream: add --pixi FILE."),
        _ => {}
    }
}

fn pixi_version(file: &[u8]) -> Result<u8> {
    ensure!(
        file.len() <= Bitstream::MAX_BYTES,
        "it has {} bytes, more than either FPGA takes",
        file.len()
    );
    let bitstream = Bitstream::find(file).map_err(|cause| anyhow!("{cause}"))?;
    Ok(bitstream.pixi_version())
}
