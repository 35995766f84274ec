//! Conversions between the released [`Panel`] and the [`Module`] that the settings keep.

#![allow(deprecated)]

use barelcd::{Family, Module, Panel};

/// The name that [`GpioList`](super::GpioList) was released under.
#[doc(hidden)]
pub type Pins = super::wiring::GpioList;

/// The type of the released field `Settings::panel`.
pub(super) type PanelField = Panel;

pub(super) fn panel_of(module: Module) -> PanelField {
    module.panel()
}

/// `module`, with whatever a caller has since assigned to `Settings::panel`. A controller that is
/// on the I2C bus itself is fixed by the wiring.
pub(super) fn with_assigned(mut module: Module, panel: PanelField, is_built_in: bool) -> Module {
    let (parsed, assigned) = (module.panel(), Module::from(panel));
    (module.geometry, module.timing) = (assigned.geometry, assigned.timing);
    if panel.rom != parsed.rom {
        module.charset = assigned.charset;
    }
    if panel.controller != parsed.controller && !is_built_in {
        (module.family, module.repair) = (assigned.family, assigned.repair);
    }
    module
}

/// Which of `hd44780`, `vfd` and `oled` is also accepted as a name for this module's controller.
pub(super) fn generic_family(module: Module) -> Family {
    module.panel().controller.into()
}
