//! Tests of the shipped image, checked at its pins. Any timing violation also fails the test.

mod backlight;
mod buses;
mod buttons;
mod clients;
mod console;
mod demos;
mod drawing;
mod faults;
mod hardware_quirks;
mod indicators;
mod lan_chips;
mod mqtt;
mod network;
mod pins;
mod pixi;
mod products;
mod repair;
mod settings;
mod sizes;
mod speed;
mod startup;
mod support;
mod text;
mod violations;
mod widgets;
mod wires;
