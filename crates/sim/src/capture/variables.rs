//! The variables of a VCD file, and the one-bit channels that they become.

use std::collections::HashMap;

use super::{Capture, CaptureError, check_limit};

/// A wider vector is no data bus of a panel, and is left out.
const MAX_VECTOR_WIDTH: usize = 8;
const MAX_SCALARS: usize = 4096;
/// Further vectors are left out.
const MAX_VECTORS: usize = 256;
const MAX_SCOPE_DEPTH: usize = 256;
const MAX_SCOPE_NAME: usize = 64;

struct Variable {
    identifier: Vec<u8>,
    /// The enclosing scopes, each followed by a dot.
    scope: String,
    /// A name for each bit, least significant first.
    bit_names: Vec<String>,
}

#[derive(Default)]
pub(super) struct Declarations {
    scopes: Vec<String>,
    scalars: Vec<Variable>,
    vectors: Vec<Variable>,
}

#[derive(Default)]
pub(super) struct Channels {
    pub names: Vec<String>,
    /// Each `scope.name` that was declared, with its channel.
    pub paths: Vec<(String, usize)>,
    /// For each identifier, its channels with the bit of the value that each one takes.
    pub identifiers: HashMap<Vec<u8>, Vec<(usize, usize)>>,
}

impl Declarations {
    /// `declaration` is a type and a name, such as `module top`.
    pub fn enter_scope(&mut self, declaration: &str) -> Result<(), CaptureError> {
        let name = declaration
            .split_once(' ')
            .map_or(declaration, |parts| parts.1);
        self.scopes.push(format!("{name:.MAX_SCOPE_NAME$}."));
        check_limit(self.scopes.len(), MAX_SCOPE_DEPTH, "nested scopes")
    }

    pub fn leave_scope(&mut self) {
        self.scopes.pop();
    }

    pub fn add(
        &mut self,
        identifier: Vec<u8>,
        width: usize,
        name: String,
    ) -> Result<(), CaptureError> {
        let (list, bit_names) = match width {
            1 => (&mut self.scalars, vec![name]),
            2..=MAX_VECTOR_WIDTH if self.vectors.len() < MAX_VECTORS => {
                (&mut self.vectors, bit_names(&name, width))
            }
            _ => return Ok(()),
        };
        list.push(Variable {
            identifier,
            scope: self.scopes.concat(),
            bit_names,
        });
        check_limit(self.scalars.len(), MAX_SCALARS, "one-bit variables")
    }

    /// Of the variables with one name, that in the outermost scope keeps it. Vectors get the
    /// channels that the scalars leave free, those named like a data bus first.
    pub fn into_channels(mut self) -> Result<Channels, CaptureError> {
        let depth = |variable: &Variable| variable.scope.matches('.').count();
        let is_data_bus = |variable: &Variable| {
            let name = variable.bit_names[0].to_lowercase();
            ["lcd", "dat", "db", "d["]
                .iter()
                .any(|part| name.contains(part))
        };
        self.vectors
            .sort_by_key(|vector| (!is_data_bus(vector), depth(vector)));
        let mut outermost: HashMap<&str, &Variable> = HashMap::new();
        for variable in self.scalars.iter().chain(&self.vectors) {
            for name in &variable.bit_names {
                let owner = outermost.entry(name).or_insert(variable);
                if depth(variable) < depth(owner) {
                    *owner = variable;
                }
            }
        }
        let mut channels = Channels::default();
        for scalar in &self.scalars {
            channels.add(scalar, &outermost);
            Capture::check_channel_count(channels.names.len())?;
        }
        for vector in &self.vectors {
            if channels.names.len() + vector.bit_names.len() <= Capture::MAX_CHANNELS {
                channels.add(vector, &outermost);
            }
        }
        Ok(channels)
    }
}

impl Channels {
    fn add(&mut self, variable: &Variable, outermost: &HashMap<&str, &Variable>) {
        for (bit, name) in variable.bit_names.iter().enumerate() {
            let path = format!("{}{name}", variable.scope);
            let owner = outermost[name.as_str()];
            let is_same_signal = owner.identifier == variable.identifier;
            let shown = if is_same_signal || owner.scope == variable.scope {
                name
            } else {
                &path
            };
            let bits = self
                .identifiers
                .entry(variable.identifier.clone())
                .or_default();
            let existing = bits
                .iter()
                .map(|&(channel, _)| channel)
                .find(|&channel| self.names[channel] == *shown);
            // Two declarations in one scope stay two channels, so that the clash is reported.
            let channel = existing.filter(|_| !self.paths.iter().any(|known| known.0 == path));
            let channel = channel.unwrap_or_else(|| {
                bits.push((self.names.len(), bit));
                self.names.push(shown.clone());
                self.names.len() - 1
            });
            self.paths.push((path, channel));
        }
    }
}

/// `data [7:4]` gives `data[4]` to `data[7]`. Without a range, the bits count from 0.
fn bit_names(declared: &str, width: usize) -> Vec<String> {
    let range = declared.strip_suffix(']').and_then(|text| {
        let (name, range) = text.rsplit_once('[')?;
        let (left, right) = range.split_once(':')?;
        Some((
            name.trim_end(),
            left.trim().parse::<i32>().ok()?,
            right.trim().parse::<i32>().ok()?,
        ))
    });
    let (name, left, right) = range.unwrap_or((declared, 1, 0));
    let step = if left < right { -1 } else { 1 };
    (0..width as i64)
        .map(|bit| format!("{name}[{}]", i64::from(right) + step * bit))
        .collect()
}
