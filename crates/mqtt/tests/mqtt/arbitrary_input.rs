use barelcd_test_kit::mqtt::invariants;
use barelcd_test_kit::mqtt::rig::{ACCEPTED, SUBSCRIBED, packet};

#[test]
fn damaged_streams_do_no_harm() {
    let stream = [
        &packet("barelcd/all/command", "clear\nreboot\nmsg a", false)[..],
        &packet("barelcd/hall/page/p", "é".repeat(70), true),
        &[0xD0, 0],
        &packet("barelcd/hall/row/1", "x", false),
        &ACCEPTED,
        &SUBSCRIBED,
    ]
    .concat();
    let mut random = fastrand::Rng::with_seed(16);
    let mut drawn = 0;
    for _ in 0..2000 {
        let mut bytes = stream.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            match random.bool() {
                true => bytes[at] = random.u8(..),
                false => _ = bytes.remove(at),
            }
        }
        drawn += invariants::broker(&bytes);
    }
    assert!(drawn > 2000, "only {drawn} lines got through");
}
