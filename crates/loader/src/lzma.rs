//! An LZMA decoder that is written for size, for a raw stream of known length.
//!
//! The format is that of the LZMA SDK's specification. Deflate leaves 58 % of the firmware, and LZMA
//! 47 %. The published decoders need a heap, which the unpacker does not have.

/// Literals and matches are modelled by their position within an instruction (lp = pb = 2), and not
/// by the previous byte (lc = 0).
pub const POSITION_BITS: u32 = 2;
const POSITIONS: usize = 1 << POSITION_BITS;
const STATES: usize = 12;
/// In the states below this, the last packet was a literal.
const LITERAL_STATES: usize = 7;

// Where each group of probabilities starts.
const IS_MATCH: usize = 0;
const IS_REPEAT_0_LONG: usize = IS_MATCH + STATES * POSITIONS;
const IS_REPEAT: usize = IS_REPEAT_0_LONG + STATES * POSITIONS;
/// Three groups: whether the repeated distance is older than the first, second and third.
const IS_OLDER_REPEAT: usize = IS_REPEAT + STATES;
const DISTANCE_ALIGN: usize = IS_OLDER_REPEAT + 3 * STATES;
const DISTANCE_LOW_BITS: usize = DISTANCE_ALIGN + 16;
const DISTANCE_SLOT: usize = DISTANCE_LOW_BITS + 128;
const MATCH_LENGTH: usize = DISTANCE_SLOT + 4 * 64;
const LENGTH_GROUP: usize = 2 + 2 * 8 * POSITIONS + 256;
const REPEAT_LENGTH: usize = MATCH_LENGTH + LENGTH_GROUP;
const LITERAL: usize = REPEAT_LENGTH + LENGTH_GROUP;
/// A power of two, so that a mask replaces the bounds check.
const PROBABILITIES: usize = (LITERAL + 0x300 * POSITIONS).next_power_of_two();

struct RangeDecoder<'a> {
    input: core::slice::Iter<'a, u8>,
    range: u32,
    code: u32,
    /// The probability of a 0 in 2048ths, less one half, so that all start as zero.
    biases: &'a mut [i16; PROBABILITIES],
}

impl RangeDecoder<'_> {
    /// Beyond the input's end it reads zeros. The image's checksum detects that.
    fn shift_in(&mut self) {
        self.code = self.code << 8 | u32::from(*self.input.next().unwrap_or(&0));
    }

    /// Decodes one bit, whose 0 takes the range up to `bound`.
    fn split(&mut self, bound: u32, range_of_one: u32) -> bool {
        let is_one = self.code >= bound;
        self.range = if is_one { range_of_one } else { bound };
        self.code -= if is_one { bound } else { 0 };
        if self.range < 1 << 24 {
            self.range <<= 8;
            self.shift_in();
        }
        is_one
    }

    #[inline(never)]
    fn bit(&mut self, index: usize) -> bool {
        let probability = (1024 + self.biases[index % PROBABILITIES]) as u32;
        let bound = (self.range >> 11) * probability;
        let is_one = self.split(bound, self.range - bound);
        let adapted = match is_one {
            true => probability - (probability >> 5),
            false => probability + ((2048 - probability) >> 5),
        };
        self.biases[index % PROBABILITIES] = adapted as i16 - 1024;
        is_one
    }

    /// Decodes a number of `bits` bits, the highest first.
    #[inline(never)]
    fn tree(&mut self, base: usize, bits: u32) -> usize {
        let mut node = 1;
        while node >> bits == 0 {
            node = 2 * node + usize::from(self.bit(base + node));
        }
        node - (1 << bits)
    }

    /// `previous_match` is the byte that the last match would have copied next, after a match.
    fn literal(&mut self, position: usize, previous_match: Option<u8>) -> u8 {
        let mut agrees = previous_match.is_some();
        let mut expected = usize::from(previous_match.unwrap_or(0));
        let mut node = 1;
        while node < 0x100 {
            expected <<= 1;
            let expected_bit = expected & 0x100;
            let context = if agrees { 0x100 + expected_bit } else { 0 };
            let is_one = self.bit(LITERAL + 0x300 * position + context + node);
            agrees &= is_one == (expected_bit != 0);
            node = 2 * node + usize::from(is_one);
        }
        node as u8
    }

    /// Returns a match's length, less 2.
    #[inline(never)]
    fn length(&mut self, base: usize, position: usize) -> usize {
        let (offset, bits, shortest) = if !self.bit(base) {
            (8 * position, 3, 0)
        } else if !self.bit(base + 1) {
            (8 * (POSITIONS + position), 3, 8)
        } else {
            (16 * POSITIONS, 8, 16)
        };
        shortest + self.tree(base + 2 + offset, bits)
    }

    /// Returns a match's distance, less 1.
    fn distance(&mut self, length: usize) -> usize {
        let slot = self.tree(DISTANCE_SLOT + 64 * length.min(3), 6);
        if slot < 4 {
            return slot;
        }
        let (mut high, mut bits) = (2 | slot & 1, slot as u32 / 2 - 1);
        let mut base = DISTANCE_ALIGN;
        if slot < 14 {
            base = DISTANCE_LOW_BITS + (high << bits) - slot;
        } else {
            while bits > 4 {
                high = 2 * high + usize::from(self.split(self.range / 2, self.range / 2));
                bits -= 1;
            }
        }
        // The low bits come lowest first.
        high << bits | self.tree(base, bits).reverse_bits() >> (usize::BITS - bits)
    }
}

/// Fills `output`. Returns `None` if a match reaches back before its start.
pub fn decompress(input: &[u8], output: &mut [u8]) -> Option<()> {
    let mut decoder = RangeDecoder {
        input: input.iter(),
        range: u32::MAX,
        code: 0,
        biases: &mut [0; PROBABILITIES],
    };
    for _ in 0..5 {
        decoder.shift_in();
    }
    // The last four distances, the newest first.
    let mut distances = [0_usize; 4];
    let (mut state, mut left_to_copy) = (0, 0);
    for at in 0..output.len() {
        let position = at % POSITIONS;
        let earlier = |distance: usize| {
            output
                .get(at.wrapping_sub(distance).wrapping_sub(1))
                .copied()
        };
        if left_to_copy == 0 && decoder.bit(IS_MATCH + state * POSITIONS + position) {
            let follows_literal = state < LITERAL_STATES;
            let is_repeat = decoder.bit(IS_REPEAT + state);
            let mut age = if is_repeat { 0 } else { 3 };
            while age < 3 && decoder.bit(IS_OLDER_REPEAT + age * STATES + state) {
                age += 1;
            }
            let is_one_byte =
                age == 0 && !decoder.bit(IS_REPEAT_0_LONG + state * POSITIONS + position);
            let mut distance = distances[age % 4];
            if is_one_byte {
                (left_to_copy, state) = (1, if follows_literal { 9 } else { 11 });
            } else {
                let length = decoder.length(
                    if is_repeat {
                        REPEAT_LENGTH
                    } else {
                        MATCH_LENGTH
                    },
                    position,
                );
                if !is_repeat {
                    distance = decoder.distance(length);
                }
                left_to_copy = length + 2;
                state = usize::from(is_repeat) + if follows_literal { 7 } else { 10 };
            }
            for recent in distances.iter_mut().take(age + 1) {
                distance = core::mem::replace(recent, distance);
            }
        }
        let byte = if left_to_copy > 0 {
            left_to_copy -= 1;
            earlier(distances[0])?
        } else {
            let previous_match = earlier(distances[0]).filter(|_| state >= LITERAL_STATES);
            state = state.saturating_sub(if state < 10 { 3 } else { 6 });
            decoder.literal(position, previous_match)
        };
        *output.get_mut(at)? = byte;
    }
    Some(())
}
