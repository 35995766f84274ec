//! Encodes one screen as a PNG file.

use barelcd_sim::VisibleScreen;

use crate::Style;
use crate::raster::Raster;

/// The bytes of a PNG file. A blinking cursor is drawn lit.
pub fn encode_png(screen: &VisibleScreen, style: Style) -> Vec<u8> {
    let raster = Raster::of(screen, style, true);
    let samples: Vec<u8> = raster
        .pixels
        .iter()
        .flat_map(|rgb| [rgb.0, rgb.1, rgb.2])
        .collect();
    encode(raster.width, raster.height, &samples)
}

/// The bytes of a PNG file of QEMU's HDMI output.
#[cfg(unix)]
pub fn png_of_monitor(shot: &barelcd_sim::Screenshot) -> Vec<u8> {
    encode(shot.width, shot.height, shot.pixels.as_flattened())
}

fn encode(width: usize, height: usize, samples: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .and_then(|mut writer| {
            writer.write_image_data(samples)?;
            writer.finish()
        })
        .expect("the samples match the header, and writing to memory cannot fail");
    file
}
