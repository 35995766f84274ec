//! Property tests feed each parser random bytes mixed with valid keywords.

use barelcd_app::command_usages;
use barelcd_app::settings::Settings;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use barelcd_test_kit::firmware::invariants;

use crate::fixed_seed_config;

fn keywords_and_random_bytes(
    words: impl Iterator<Item = String>,
    literals: &str,
) -> impl Strategy<Value = Vec<u8>> {
    let words: Vec<String> = words.chain(literals.split('|').map(String::from)).collect();
    let part = prop_oneof![
        8 => select(words).prop_map(String::into_bytes),
        3 => (0..24_u32).prop_map(|number| format!("{number} ").into_bytes()),
        1 => any::<u64>().prop_map(|number| number.to_string().into_bytes()),
        2 => vec(any::<u8>(), 1..4),
        1 => any::<char>().prop_map(|character| character.to_string().into_bytes()),
    ];
    vec(part, 0..120).prop_map(|parts| parts.concat())
}

fn console_input() -> impl Strategy<Value = Vec<u8>> {
    let commands = command_usages().map(|usage| format!("\r{} ", usage.split(' ').next().unwrap()));
    keywords_and_random_bytes(
        commands,
        "0 |1 |0 0 |on|off|left|all|hex|--wrap |--live |--scroll |--big |--flash |--queue |{a}|{a:bar 4}|a |--right |\\n|\\x0|1F |80 |3/0|12:34|Ä€ж|\x1b[A|\x1b[B|\x7f|\x03|\r\n",
    )
}

fn template() -> impl Strategy<Value = Vec<u8>> {
    let pieces = r"{a}|{a:|{a:bar 8}|{a:graph 9 -1e9..5}|{a:>+07.2f}|{time:%a %T}|{fill}|{uptime}|}|{{|\n|\x|\|..|-|.";
    let value = select(&["1", "-2.5e3", "1e31", "99%", "é{", ""][..]);
    let pieces = vec(select(Vec::from_iter(pieces.split('|'))), 0..8);
    (value, pieces).prop_map(|(value, pieces)| format!("{value}\n{}", pieces.concat()).into_bytes())
}

fn command_line() -> impl Strategy<Value = Vec<u8>> {
    let keys = Settings::keys().map(|key| format!(" lcd.{key}="));
    keywords_and_random_bytes(
        keys,
        "i2c|pixi|mypishop|40x4|80x1|1x1|x|,|GPIO|low|all|vfd|oled|matrix-orbital|\"|'|“|=|\\s|1,2,3,4",
    )
}

fn matrix_orbital_input() -> impl Strategy<Value = Vec<u8>> {
    let part = prop_oneof![
        4 => prop_oneof![0x23..=0x7E_u8, 0xC0..=0xC8_u8].prop_map(|code| vec![0xFE, code]),
        1 => any::<u8>().prop_map(|code| vec![0xFE, code]),
        3 => vec(0..32_u8, 1..10),
        2 => vec(any::<u8>(), 1..60),
    ];
    vec(part, 0..100).prop_map(|parts| parts.concat())
}

fn atag_list() -> impl Strategy<Value = Vec<u8>> {
    let word = prop_oneof![
        0..8_u32,
        Just(0x5441_0001),
        Just(0x5441_0009),
        Just(u32::MAX),
        any::<u32>()
    ];
    let words = (any::<bool>(), vec(word, 0..24));
    words.prop_map(|(has_atag_core, words)| {
        let core = [2, 0x5441_0001].into_iter().filter(|_| has_atag_core);
        core.chain(words).flat_map(u32::to_le_bytes).collect()
    })
}

proptest! {
    #![proptest_config(fixed_seed_config(300))]

    #[test]
    fn template_parser_handles_arbitrary_input(bytes in template()) {
        invariants::template(&bytes);
    }

    #[test]
    fn console_handles_arbitrary_input(bytes in console_input()) {
        invariants::serial("auto", &bytes);
    }

    #[test]
    fn matrix_orbital_parser_handles_arbitrary_input(bytes in matrix_orbital_input()) {
        invariants::serial("matrix-orbital", &bytes);
    }

    #[test]
    fn settings_parser_handles_arbitrary_input(bytes in command_line(), length in 0..400_usize) {
        invariants::settings(&bytes[..length.min(bytes.len())]);
    }

    #[test]
    fn atag_parser_handles_arbitrary_input(memory in atag_list()) {
        invariants::boot_tags(&memory);
    }
}

#[test]
fn overlong_command_line_is_rejected() {
    let line = format!("lcd.rs=12{}", " ".repeat(4096));
    invariants::settings(line.as_bytes());
    let (settings, problems) = Settings::parse(line.as_bytes());
    assert_eq!(
        problems[0].to_string(),
        "cmdline.txt: it is longer than 4096 bytes"
    );
    assert_eq!(settings.wiring(), None);
}
