//! Draws the simulator's screens.
