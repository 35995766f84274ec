//! `lcd.net`, `lcd.name` and `lcd.token`, and that the token is never shown.

use barelcd_app::settings::{Settings, conceal};
use barelcd_sim::Circuit;

use barelcd_test_kit::net::rig::{NetworkRig, SECOND};

fn problems(line: &str) -> Vec<String> {
    let problems = Settings::parse(line.as_bytes()).1;
    problems.iter().map(ToString::to_string).collect()
}

#[test]
fn the_network_is_off_unless_asked_for() {
    for line in [
        "",
        "lcd.token=none",
        "lcd.net=dhcp lcd.token=none lcd.net=OFF",
    ] {
        let (settings, problems) = Settings::parse(line.as_bytes());
        assert_eq!((settings.network(), problems), (None, vec![]));
    }
}

#[test]
fn without_a_good_token_the_network_stays_off_and_the_panel_says_why() {
    for token in ["", "lcd.token=", "lcd.token=none lcd.token=short"] {
        let mut rig = NetworkRig::boot(&format!("lcd.net=dhcp {token}"), Circuit::default());
        assert!(rig.network.is_none());
        for words in ["stays off", "without lcd.tok"] {
            assert!(rig.run_until(60 * SECOND, |rig| rig.rows()[1].contains(words)));
        }
        assert_eq!(rig.status("lcd.net"), "off");
    }
}

#[test]
fn a_wrong_address_or_name_says_what_would_be_right() {
    for (word, advice) in [
        ("lcd.net=on", "use off, dhcp, or ADDRESS/PREFIX"),
        ("lcd.net=10.0.0.256/8", "use off, dhcp, or ADDRESS/PREFIX"),
        ("lcd.net=10.0.0.5", "such as 10.0.0.5/24"),
        ("lcd.net=10.0.0.5/33", "such as 10.0.0.5/24"),
        ("lcd.net=10.0.0.5/255.255.0.0", "such as 10.0.0.5/16"),
        ("lcd.net=10.0.0.0/24", "10.0.0.0 cannot be a device's"),
        ("lcd.net=10.0.0.255/24", "10.0.0.255 cannot be a device's"),
        ("lcd.net=224.0.0.5/24", "224.0.0.5 cannot be a device's"),
        (
            "lcd.net=10.0.0.5/24,10.0.1.1",
            "another device in 10.0.0.5/24",
        ),
        (
            "lcd.net=10.0.0.5/24,10.0.0.5",
            "another device in 10.0.0.5/24",
        ),
        ("lcd.name=hall_display", "such as hall-display"),
        ("lcd.name=-hall", "such as hall-display"),
        ("lcd.hostname=hall", "try lcd.name"),
        ("lcd.ip=10.0.0.5/24", "try lcd.net"),
    ] {
        let found = problems(&format!("{word} lcd.token=none"));
        assert!(found.len() == 1 && found[0].contains(advice), "{found:?}");
    }
}

#[test]
fn a_line_for_linux_with_its_own_network_words_causes_no_report() {
    let line = "root=/dev/nfs ip=dhcp net.ifnames=0 smsc95xx.macaddr=B8:27:EB:00:00:01 \
                systemd.hostname=pi hostname=pi rootwait quiet";
    assert_eq!(problems(line), [""; 0]);
    assert_eq!(conceal(line), line);
}

/// `@` stands for half of a secret.
const TYPOS: [&str; 30] = [
    "lcd.token=@@",
    "LCD.Token = @@",
    "lcd.token=\"@@\"",
    "\"lcd.token=@@\"",
    "lcd.token=“@@”",
    "lcd.token=\"@@",
    "lcd.token=\"@ @\"",
    "lcd.token=@",
    "lcd.token=@ @",
    "lcd.token=@@ @@",
    "lcd.token=@!@",
    "lcd.token=@=@",
    "lcd.token==@@",
    "lcd.token:@@",
    "lcd.token @@",
    "lcd.token@@",
    "lcd.tokn=@",
    "lcd.tokn @@",
    "lcd.toekn = @@",
    "lcd.password=@",
    "lcd.apikey=@@",
    "token=@@",
    "lcd_token=@@",
    "lcd-token=@@",
    "ldc.token=@@",
    "# lcd.token=@@",
    "#lcd.token=@@",
    "rootwaitlcd.token=@@",
    "lcd.size=20x4,lcd.token=@@",
    "lcd.text=\"Hello lcd.token=@@",
];

/// Nothing that is shown depends on the secret, so no part or form of it can be there.
#[test]
fn two_secrets_give_the_same_log_status_and_panel_however_they_are_mistyped() {
    for typo in TYPOS {
        let [one, other] = ["Xq7-Zw_93K", "h4Vb1mRr0cE"].map(|half| {
            let line = format!("lcd.net=dhcp {} lcd.heal=off", typo.replace('@', half));
            let mut rig = NetworkRig::boot(&line, Circuit::default());
            let mut shown = vec![conceal(&line), format!("{:?}", rig.app.settings())];
            for _ in 0..4 {
                rig.run(SECOND);
                shown.extend(rig.rows());
            }
            shown.extend([rig.take_log(), rig.type_line("status")]);
            shown.push(rig.type_line("set timing=slow"));
            shown
        });
        assert_eq!(one, other, "{typo}");
    }
}

#[test]
fn hiding_the_token_leaves_the_other_settings_alone() {
    let line = "lcd.text=\"Insert token here\" lcd.token=Correct-Horse_0123 quiet lcd.size=20x4";
    let wanted = "lcd.text=\"Insert token here\" lcd.token=*** quiet lcd.size=20x4";
    assert_eq!(conceal(line), wanted);
    assert_eq!(problems(line), [""; 0]);
    for text in ["token=5", "\"token: 5\"", "password=x"] {
        let settings = Settings::parse(format!("lcd.text={text}").as_bytes()).0;
        assert_eq!(settings.text.unwrap(), text.trim_matches('"'));
    }
}
