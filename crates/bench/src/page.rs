//! What the web page costs the board and the network, on the virtual clock.

use anyhow::{Result, ensure};
use barelcd_sim::{Circuit, Geometry};
use barelcd_test_kit::net::page::{OpenPage, first_load_bytes, run_pages};
use barelcd_test_kit::net::rig::{BEARER, LAPTOP, NetworkRig, TOKEN, request};

use crate::targets::{Limit, Targets};
use crate::{MILLISECOND, SECOND, millis};

const PAGES: u8 = 8;
const IDLE_SECONDS: u64 = 300;
const CHANGES: u64 = 50;

pub fn report(targets: &mut Targets) -> Result<()> {
    let settings = format!("lcd.net=dhcp lcd.token={TOKEN} lcd.size=20x4 lcd.text=.");
    let circuit = Circuit {
        geometry: Geometry::new(20, 4).unwrap_or_default(),
        ..Circuit::default()
    };
    let mut rig = NetworkRig::boot(&settings, circuit);
    rig.run(SECOND);
    rig.fetch("POST /", &[BEARER], "text=idle");
    let load = first_load_bytes(&mut rig) as f64 / 1024.0;

    let open = |host| OpenPage::open(&mut rig, LAPTOP + host);
    let mut pages: Vec<_> = (1..=PAGES).map(open).collect();
    run_pages(&mut rig, &mut pages, 5 * SECOND, |_, _| false);
    let before = pages[0].requests;
    run_pages(&mut rig, &mut pages, IDLE_SECONDS * SECOND, |_, _| false);
    let idle = (10 * (pages[0].requests - before)) as f64 / IDLE_SECONDS as f64;

    let (mut to_pages, mut to_script) = (0, 0);
    for change in 0..CHANGES {
        // The pause varies, so that the changes come at every point between two samples.
        run_pages(
            &mut rig,
            &mut pages,
            (200 + change) * MILLISECOND,
            |_, _| false,
        );
        let (text, start) = (format!("change-{change}."), rig.now());
        let post = request("POST /", &[BEARER], &format!("text={text}"));
        let script = rig.open(LAPTOP, 80, post);
        let (mut answered, mut shown) = (None, None);
        let is_done = run_pages(&mut rig, &mut pages, SECOND, |rig, pages| {
            if !rig.lan.stream(script).received.is_empty() {
                answered.get_or_insert(rig.now() - start);
            }
            if pages.iter().all(|page| page.changes.contains(&text)) {
                shown.get_or_insert(rig.now() - start);
            }
            answered.and(shown).is_some()
        });
        ensure!(is_done, "change {change} did not reach every page");
        rig.lan.stream(script).closes = true;
        to_script = to_script.max(answered.unwrap_or_default());
        to_pages = to_pages.max(shown.unwrap_or_default());
    }

    println!("\nThe web page of a 20x4, with {PAGES} pages open");
    for (name, measured, limit) in [
        ("first load, KiB", load, Limit::Under(30.0)),
        ("requests of an idle page in 10 s", idle, Limit::AtMost(1.0)),
        (
            "change to the last page, worst ms",
            millis(to_pages),
            Limit::Under(100.0),
        ),
        (
            "answer to a script, worst ms",
            millis(to_script),
            Limit::Under(20.0),
        ),
    ] {
        println!("  {name:<36}{measured:>8.2}");
        targets.require(format!("page: {name}"), measured, limit);
    }
    Ok(())
}
