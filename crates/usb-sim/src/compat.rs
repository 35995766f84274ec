//! Names from earlier releases.

use crate::{Function, ScriptedFunction, Speed};
pub use crate::{ScriptedFunction as Puppet, SetupPacket as Setup, UsbPort as Port};

impl ScriptedFunction {
    #[deprecated = "renamed to `with_descriptors_of`"]
    pub fn posing_as(original: impl Function, speed: Speed) -> Self {
        Self::with_descriptors_of(original, speed)
    }
}
