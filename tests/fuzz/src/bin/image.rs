#![no_main]

use barelcd_loader::{Receiver, header, packed, sender, staged_image};

/// A firmware image's header, before it is sealed.
const HEADER: [u32; 8] = [
    0x1400_0008,
    0,
    0x6572_6162,
    0x0064_636C,
    0,
    0xD503_207F,
    0x17FF_FFFF,
    0,
];
const UNPACKED_BYTES: u32 = 4096;

// The input is used as a line's text, and then as the compressed stream of a self-extracting image.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut staging = vec![0; header::MAX_IMAGE_BYTES + UNPACKED_BYTES as usize];
    let mut receiver = Receiver::new();
    _ = receiver.receive(&mut bytes.to_vec(), &mut staging);

    let payload = [&UNPACKED_BYTES.to_le_bytes(), bytes].concat();
    let length = (payload.len() as u32).to_le_bytes();
    let mut image = [
        HEADER.map(u32::to_le_bytes).as_flattened(),
        &payload,
        &length,
    ]
    .concat();
    header::seal(&mut image);
    for line in sender::data_lines(&image) {
        let mut text = line
            .into_bytes()
            .split_off(barelcd_loader::line::PREFIX.len());
        assert!(receiver.receive(&mut text, &mut staging).is_ok());
    }
    assert_eq!(staged_image(&staging).unwrap().0, image);
    // Whether or not it unpacks, only a valid image is left to start.
    packed::unpack(&mut staging);
    assert!(staged_image(&staging).is_some());
});
