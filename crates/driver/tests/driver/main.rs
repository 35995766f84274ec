//! The drivers and the buses by themselves: against literal bytes, and against the simulator.

mod asynch;
mod backpacks;
mod buses;
mod compat;
mod direct;
mod i2c_chips;
mod microbit;
mod painter;
mod raw;
mod repair;
mod rig;
mod symbols;
