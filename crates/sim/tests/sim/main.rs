//! The simulator against literal values from the datasheets.

mod buses;
mod capture;
mod compat;
mod faults;
mod formats;
mod fpga;
mod host;
mod instructions;
mod master;
mod peers;
mod products;
mod qemu;
mod timing;
mod trace;
mod variants;
