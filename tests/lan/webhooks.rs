//! `/hook`, fed by Alertmanager and Apprise.

use barelcd_sim::{Backlight, BacklightPins, Circuit};
use barelcd_tests::Guest;

use crate::namespace::peers_folder;
use crate::network::*;

/// A board whose backlight is off, so that a notice has to wake it.
fn dark_board(network: &mut Network) -> Guest {
    let backlight = BacklightPins::One {
        pin: 18,
        active_low: false,
    };
    let settings = format!("{FIXED} lcd.token={TOKEN} lcd.backlight=18");
    let mut board = network.boot(
        &settings,
        Circuit {
            backlight,
            ..Circuit::default()
        },
    );
    wait_for_address(&mut board);
    board.run("clear");
    board.run("backlight off");
    wait_for_panel(&mut board, "a dark panel", |screen| {
        screen.backlight() == Backlight::OFF
    });
    board
}

fn alertmanagers_alerts_are_shown_when_they_fire_and_when_they_resolve(network: &mut Network) {
    let mut board = dark_board(network);
    let configuration = file(
        "alertmanager.yml",
        &format!(
            "route: {{receiver: lcd, group_by: [alertname], group_wait: 0s, group_interval: 1s}}
receivers:
- name: lcd
  webhook_configs:
  - url: http://{FIXED_ADDRESS}/hook
    http_config: {{authorization: {{credentials: {TOKEN}}}}}
"
        ),
    );
    // Debian's build reads its templates from /usr/share.
    let script = file(
        "alertmanager.sh",
        &format!(
            "mount -n --bind \"$1/usr/share\" /usr/share
         exec prometheus-alertmanager --config.file={configuration} --storage.path=/run/alerts \
         --cluster.listen-address= --web.listen-address={SERVER}:9093"
        ),
    );
    let command = format!(
        "unshare --mount sh -e {script} '{}'",
        peers_folder().display()
    );
    network.start("alertmanager", &command, "Listening");

    let post = |name: &str, summary: &str, more: &str, count: usize| {
        let alert = |index| {
            format!(
                r#"{{"labels": {{"alertname": "{name}", "instance": "host-{index}"}}, "annotations": {{"summary": "{summary}"}}{more}}}"#
            )
        };
        let alerts: Vec<_> = (0..count).map(alert).collect();
        let body = file("alerts.json", &format!("[{}]", alerts.join(",")));
        let request = curl(&format!(
            "-H 'Content-Type: application/json' -d @{body} http://{SERVER}:9093/api/v2/alerts"
        ));
        wait_until("Alertmanager's API", || {
            try_shell(&request).stdout.ends_with(b" 200")
        });
    };
    post("Disk", "The disk of the NAS is full", "", 1);
    wait_for_panel(&mut board, "the alert, lit", |screen| {
        text(screen) == "The disk of the|NAS is full" && screen.backlight() == Backlight::ON
    });

    // Its body is about 40 KiB.
    post("Down", "Rack is down", "", 150);
    wait_for_text(&mut board, "Rack is down");
    let now = shell("sleep 2; date -u +%FT%TZ");
    post(
        "Down",
        "Rack is down",
        &format!(r#", "endsAt": "{}""#, now.trim()),
        150,
    );
    wait_for_text(&mut board, "Resolved: Rack|is down");
}

fn apprises_json_form_and_gotify_formats_are_shown(network: &mut Network) {
    let mut board = dark_board(network);
    for (url, body) in [
        (
            format!("json://user:{TOKEN}@{FIXED_ADDRESS}/hook"),
            "As JSON {x}",
        ),
        (
            format!("form://user:{TOKEN}@{FIXED_ADDRESS}/hook"),
            "As a form & 5%",
        ),
        (
            format!("gotify://{FIXED_ADDRESS}/hook/{TOKEN}"),
            "As Gotify 21°C",
        ),
    ] {
        shell(&format!(
            "python3 -c 'import apprise.cli; apprise.cli.main()' --title Backup --body '{body}' '{url}'"
        ));
        let screen = wait_for_text(&mut board, &format!("Backup|{body}"));
        assert_eq!(screen.backlight(), Backlight::ON, "{url}");
    }
}

crate::lan_test! {
    alertmanagers_alerts_are_shown_when_they_fire_and_when_they_resolve,
    apprises_json_form_and_gotify_formats_are_shown,
}
