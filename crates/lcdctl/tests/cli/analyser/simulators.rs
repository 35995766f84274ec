//! VCD files as an HDL simulator writes them, with scopes and vectors.

use std::fmt::Write;
use std::fs;

use super::{WorkFolder, assert_has, success};

/// A test bench `tb` around a module `dut`, which writes "Hi". `inner` declares the module's
/// signals: identifiers in lower case are the bench's, and those in upper case write "Yo".
fn decode(data_bus: &str, inner: &str, options: &[&str]) -> String {
    let mut text = format!(
        "$timescale 1us $end $scope module tb $end $var integer 32 n count [31:0] $end \
         $var wire 1 r lcd_rs $end $var wire 1 e lcd_e $end $var wire {data_bus} $end \
         $scope module dut $end {inner} $upscope $end $upscope $end $enddefinitions $end \
         #0 1r 0e bx d\n"
    );
    let strobes = |text: &str| -> Vec<u8> {
        match data_bus.starts_with('8') {
            true => text.bytes().collect(),
            false => text
                .bytes()
                .flat_map(|byte| [byte >> 4, byte & 15])
                .collect(),
        }
    };
    for (index, (outer, inner)) in strobes("Hi there")
        .into_iter()
        .zip(strobes("Yo there"))
        .enumerate()
    {
        let at = 100 + 100 * index;
        writeln!(
            text,
            "#{at} b{index:b} n b{outer:b} d b{inner:b} D #{} 1e #{} 0e",
            at + 2,
            at + 4
        )
        .unwrap();
    }
    let folder = WorkFolder::new();
    fs::write(folder.path("in.vcd"), text).unwrap();
    success(folder.lcdctl(&[&["decode", "in.vcd"], options].concat()))
}

#[test]
fn a_vector_is_decoded_as_the_data_lines() {
    for data_bus in [
        "8 d lcd_data [7:0]",
        "8 d db[7:0]",
        "8 d d",
        "4 d data [7:4]",
        "4 d lcd_d [3:0]",
    ] {
        let report = decode(data_bus, "", &[]);
        assert_has(&report, "│Hi there ");
        assert!(!report.contains("guessed"), "{data_bus}: {report}");
    }
}

#[test]
fn a_signal_in_two_scopes_is_one_channel() {
    for inner in [
        "$var wire 1 r lcd_rs $end $var wire 1 e lcd_e $end $var wire 8 d data [7:0] $end",
        "$var wire 1 r rs $end $var wire 1 e en $end $var wire 8 d lcd_data [7:0] $end",
    ] {
        let report = decode("8 d data [7:0]", inner, &[]);
        assert!(
            report.contains("│Hi there ") && !report.contains("guessed"),
            "{report}"
        );
    }
}

#[test]
fn the_channel_option_takes_a_scope_and_a_name() {
    let inner = "$var wire 1 r lcd_rs $end $var wire 4 D data [7:4] $end";
    assert_has(&decode("4 d data [7:4]", inner, &[]), "│Hi there ");
    let channels = "RS=tb.dut.lcd_rs,E=tb.lcd_e,DB4=dut.data[4],DB5=dut.data[5],DB6=dut.data[6],DB7=tb.dut.data[7]";
    assert_has(
        &decode("4 d data [7:4]", inner, &["--channel", channels]),
        "│Yo there ",
    );
}
