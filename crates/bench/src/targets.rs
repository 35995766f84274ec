//! The limits that the figures must keep.

use std::process::ExitCode;

#[derive(Clone, Copy)]
pub enum Limit {
    AtMost(f64),
    AtLeast(f64),
    Under(f64),
}

struct Target {
    name: String,
    measured: f64,
    limit: Limit,
}

impl Target {
    fn is_met(&self) -> bool {
        match self.limit {
            Limit::AtMost(limit) => self.measured <= limit,
            Limit::AtLeast(limit) => self.measured >= limit,
            Limit::Under(limit) => self.measured < limit,
        }
    }
}

#[derive(Default)]
pub struct Targets(Vec<Target>);

impl Targets {
    pub fn require(&mut self, name: impl Into<String>, measured: f64, limit: Limit) {
        self.0.push(Target {
            name: name.into(),
            measured,
            limit,
        });
    }

    /// Prints each target, and fails if one is missed.
    pub fn report(&self) -> ExitCode {
        println!("\nTargets");
        for target in &self.0 {
            let limit = match target.limit {
                Limit::AtMost(limit) => format!("at most {limit}"),
                Limit::AtLeast(limit) => format!("at least {limit}"),
                Limit::Under(limit) => format!("under {limit}"),
            };
            let verdict = if target.is_met() { "met" } else { "MISSED" };
            let Target { name, measured, .. } = target;
            let decimals = if measured.fract() == 0.0 { 0 } else { 4 };
            println!("  {name:<54} {measured:>9.decimals$}  {limit:<13} {verdict}");
        }
        if self.0.iter().all(Target::is_met) {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }
    }
}
