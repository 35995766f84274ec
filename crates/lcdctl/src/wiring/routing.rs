//! Routes the jumper wires between the header and their rows.
//!
//! Each wire runs right, then up or down in a lane of its own, then right again. So wires cross only
//! at right angles, and never more than two at one point.

/// Parallel wires that are closer than this would look joined.
const MIN_SPACING: i32 = 7;
const OVERLAP_COST: usize = 100;

/// The heights at which a wire leaves the header and reaches its row.
#[derive(Clone, Copy)]
pub struct Span {
    pub from_y: i32,
    pub to_y: i32,
}

impl Span {
    fn passes(self, y: i32) -> bool {
        (self.from_y.min(self.to_y)..=self.from_y.max(self.to_y)).contains(&y)
    }
}

/// Counts the crossings of two wires if the lane of `left` is to the left of that of `right`.
fn cost(left: Span, right: Span) -> usize {
    let overlaps = (left.to_y - right.from_y).abs() < MIN_SPACING;
    usize::from(left.passes(right.from_y))
        + usize::from(right.passes(left.to_y))
        + OVERLAP_COST * usize::from(overlaps)
}

/// Returns the indices of `spans` in the order of their lanes, from left to right.
pub fn lane_order(spans: &[Span]) -> Vec<usize> {
    let mut order: Vec<usize> = Vec::new();
    // Each wire in turn moves to its cheapest place. Further passes improve on early choices.
    for wire in (0..spans.len()).cycle().take(4 * spans.len()) {
        order.retain(|&other| other != wire);
        let cost_at = |&place: &usize| -> usize {
            let (left, right) = order.split_at(place);
            let left = left.iter().map(|&other| cost(spans[other], spans[wire]));
            left.chain(right.iter().map(|&other| cost(spans[wire], spans[other])))
                .sum()
        };
        order.insert((0..=order.len()).min_by_key(cost_at).unwrap_or(0), wire);
    }
    order
}
