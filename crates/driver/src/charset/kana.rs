//! Full-width katakana and hiragana, as the half-width katakana of ROM A00.

use super::table::Reader;

const FIRST_KATAKANA: char = 'ァ';
const LAST_KATAKANA: char = 'ヺ';
const COUNT: usize = LAST_KATAKANA as usize - FIRST_KATAKANA as usize + 1;
const HIRAGANA_TO_KATAKANA: u32 = 'ァ' as u32 - 'ぁ' as u32;

/// Every katakana in Unicode's order. Those with no half-width form get their modern spelling:
/// `ヮヵヶ` full size, and `ヰヱ` as `イエ`.
const SPELLINGS: &str = "ｧｱｨｲｩｳｪｴｫｵ ｶｶﾞｷｷﾞｸｸﾞｹｹﾞｺｺﾞ ｻｻﾞｼｼﾞｽｽﾞｾｾﾞｿｿﾞ ﾀﾀﾞﾁﾁﾞｯﾂﾂﾞﾃﾃﾞﾄﾄﾞ ﾅﾆﾇﾈﾉ
    ﾊﾊﾞﾊﾟﾋﾋﾞﾋﾟﾌﾌﾞﾌﾟﾍﾍﾞﾍﾟﾎﾎﾞﾎﾟ ﾏﾐﾑﾒﾓ ｬﾔｭﾕｮﾖ ﾗﾘﾙﾚﾛ ﾜﾜｲｴｦﾝ ｳﾞｶｹﾜﾞｲﾞｴﾞｦﾞ";

/// The half-width forms all lie on this page of Unicode, so one byte names each.
const HALF_WIDTH_PAGE: u32 = 0xFF00;
const NO_MARK: u8 = 0;

/// The letter and the voicing mark of each katakana.
static KATAKANA: [[u8; 2]; COUNT] = {
    let mut katakana = [[NO_MARK; 2]; COUNT];
    let mut spellings = Reader::new(SPELLINGS);
    let mut count = 0;
    while let Some(character) = spellings.next_printed() {
        let byte = (character as u32 - HALF_WIDTH_PAGE) as u8;
        if matches!(character, 'ﾞ' | 'ﾟ') {
            katakana[count - 1][1] = byte;
        } else {
            katakana[count][0] = byte;
            count += 1;
        }
    }
    assert!(count == COUNT, "a katakana is missing");
    katakana
};

/// The half-width form of a kana that takes one cell.
pub(super) fn unvoiced(character: char) -> Option<char> {
    match spelling(character)? {
        [letter, NO_MARK] => half_width(letter),
        _ => None,
    }
}

/// The half-width letter and mark of a kana that takes two cells.
pub(super) fn voiced(character: char) -> Option<[char; 2]> {
    match spelling(character)? {
        [_, NO_MARK] => None,
        [letter, mark] => Some([half_width(letter)?, half_width(mark)?]),
    }
}

fn spelling(character: char) -> Option<[u8; 2]> {
    let katakana = match character {
        'ぁ'..='ゖ' => u32::from(character) + HIRAGANA_TO_KATAKANA,
        FIRST_KATAKANA..=LAST_KATAKANA => u32::from(character),
        _ => return None,
    };
    Some(KATAKANA[(katakana - u32::from(FIRST_KATAKANA)) as usize])
}

fn half_width(byte: u8) -> Option<char> {
    char::from_u32(HALF_WIDTH_PAGE + u32::from(byte))
}
