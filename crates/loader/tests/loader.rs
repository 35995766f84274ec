//! Tests of the image check and of the transfer. The LZMA encoder is the lzma-rust2 crate's.

use barelcd_loader::header::{self, ImageError, MAX_IMAGE_BYTES};
use barelcd_loader::{Action, Error, Receiver, STAGING_BYTES, line, packed, sender, staged_image};

const START: Result<Action, Error> = Ok(Action::Start { is_trial: false });

/// An image as docs/loading.md describes it, made without the crate's help.
fn image_of(kind: u32, body: &[u8]) -> Vec<u8> {
    let (length, checksum) = (32 + body.len() as u32, crc32fast::hash(body) ^ kind);
    let words = [
        0x1400_0008,
        length,
        0x6572_6162,
        0x0064_636C,
        kind,
        0xD503_207F,
        0x17FF_FFFF,
        checksum,
    ];
    [words.map(u32::to_le_bytes).as_flattened(), body].concat()
}

struct LoaderRig(Receiver, Vec<u8>);

impl LoaderRig {
    fn new() -> Self {
        Self(Receiver::new(), vec![0xA5; STAGING_BYTES])
    }

    fn send(&mut self, line: &str) -> Result<Action, Error> {
        self.0.receive(
            &mut line.as_bytes()[line::PREFIX.len()..].to_vec(),
            &mut self.1,
        )
    }

    fn load(&mut self, image: &[u8], is_trial: bool) -> Result<Action, Error> {
        for line in sender::data_lines(image) {
            assert!(line.len() <= 1024 && line[6..].bytes().all(|byte| byte.is_ascii_graphic()));
            assert_eq!(self.send(&line), Ok(Action::None));
        }
        self.send(&sender::start_line(is_trial))
    }
}

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(24).fill(&mut bytes);
    bytes
}

#[test]
fn machine_code_text_noise_and_runs_arrive_unchanged() {
    let program = std::fs::read(std::env::current_exe().unwrap()).unwrap();
    let middle = &program[program.len() / 8..][..150_000];
    let mut rig = LoaderRig::new();
    for body in [
        middle,
        include_bytes!("loader.rs"),
        &noise(5000),
        &[0; 70_000],
        &[],
    ] {
        let unpacker = image_of(0, b"code");
        let image = image_of(0, &[body, &unpacker, &36_u32.to_le_bytes()].concat());
        let packed = sender::pack(&image).unwrap();
        assert!(packed[32..].starts_with(b"code") && packed != image);
        assert_eq!(rig.load(&packed, false), START);
        assert_eq!(packed::unpack(&mut rig.1), Some(()));
        assert!(staged_image(&rig.1).unwrap().0 == image);
    }
}

#[test]
fn every_flipped_bit_and_every_cut_makes_an_image_invalid() {
    let image = image_of(1, &noise(40));
    assert!(header::check(&image).unwrap().is_program);
    for bit in 0..8 * image.len() {
        let mut damaged = image.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(header::check(&damaged).is_err(), "bit {bit}");
        assert!(header::check(&image[..bit / 8]).is_err());
    }
    let largest = vec![0; MAX_IMAGE_BYTES - 31];
    assert!(header::check(&image_of(0, &largest[1..])).is_ok());
    assert_eq!(
        header::check(&image_of(0, &largest)),
        Err(ImageError::TooLarge)
    );
}

#[test]
fn the_receiver_starts_no_invalid_image_and_no_program_on_trial() {
    let (image, mut rig) = (image_of(1, &noise(3000)), LoaderRig::new());
    let mut damaged = image.clone();
    damaged[2000] ^= 1;
    for invalid in [&image[..2000], &damaged, &noise(3000)] {
        assert_eq!(rig.load(invalid, false), Err(Error::InvalidImage));
    }
    assert_eq!(rig.load(&image, true), Err(Error::InvalidImage));
    assert_eq!(rig.load(&image, false), START);

    // A transfer that was cut does not start, although the rest of it is still in RAM.
    assert_eq!(rig.send(&sender::data_lines(&image)[0]), Ok(Action::None));
    assert_eq!(
        rig.send(&sender::start_line(false)),
        Err(Error::InvalidImage)
    );
}

#[test]
fn a_damaged_or_missing_line_is_rejected_and_can_be_repeated() {
    let (image, mut rig) = (image_of(0, &noise(2000)), LoaderRig::new());
    let lines = sender::data_lines(&image);
    assert_eq!(rig.send(&lines[0]), Ok(Action::None));
    for at in 6..lines[1].len() {
        let mut damaged = lines[1].clone();
        damaged.replace_range(at..=at, "~");
        assert_eq!(rig.send(&damaged), Err(Error::DamagedLine));
        assert_eq!(rig.send(&lines[1][..at]), Err(Error::DamagedLine));
    }
    assert_eq!(rig.send(&lines[2]), Err(Error::WrongOffset));
    for index in [1, 2, 1, 2] {
        assert_eq!(rig.send(&lines[index]), Ok(Action::None));
    }
    assert_eq!(rig.send(&sender::start_line(false)), START);
}

#[test]
fn a_transfer_ends_at_the_largest_image() {
    let mut rig = LoaderRig::new();
    let lines = sender::data_lines(&vec![0; MAX_IMAGE_BYTES + 4]);
    let results = lines.iter().map(|line| rig.send(line));
    let errors = Vec::from_iter(results.enumerate().filter(|(_, result)| result.is_err()));
    assert_eq!(errors, [(lines.len() - 1, Err(Error::WrongOffset))]);
}

#[test]
fn random_compressed_streams_are_rejected_without_a_panic() {
    let (mut staging, mut random) = (vec![0; STAGING_BYTES], fastrand::Rng::with_seed(85));
    for _ in 0..2000 {
        let (mut stream, zeros) = ([0; 64], random.usize(..8));
        random.fill(&mut stream[zeros..]);
        let image = image_of(
            0,
            &[&500_u32.to_le_bytes()[..], &stream, &68_u32.to_le_bytes()].concat(),
        );
        staging[..image.len()].copy_from_slice(&image);
        assert_eq!(packed::unpack(&mut staging), None);
    }
}
