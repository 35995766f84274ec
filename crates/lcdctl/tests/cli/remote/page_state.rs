//! Tests in Chromium that the page signs in, shows the board's true state, and edits it.

use barelcd_tests::Card;
use rustix::process::Signal;
use serde_json::{Value, json};

use super::browser::{Browser, ENTER};
use super::cross_site::other_site;
use super::server::Server;
use super::{in_qemu, lcdctl, wait_for};

const TOKEN: &str = "a-token-for-this-test";

#[track_caller]
fn wait_for_property(browser: &Browser, selector: &str, name: &str, wanted: impl Into<Value>) {
    let wanted = wanted.into();
    wait_for(|| browser.property(selector, name), |seen| *seen == wanted);
}

#[test]
fn a_browser_signs_in_stays_signed_in_saves_a_setting_and_signs_out() {
    let card = Card::new("lcd.text=.");
    let server = Server::start(lcdctl("--card", card.path()), &["--token", TOKEN]);
    let origin = server.origin.replace("127.0.0.1", "barelcd.test");
    let browser = Browser::start(true);
    browser.open(&origin);
    browser.wait_for_text("form", "cmdline.txt");
    browser.fill("#token", &format!("wrong{ENTER}"));
    browser.wait_for_text(".error", "That token is wrong");
    browser.fill("#token", &format!("{TOKEN} {ENTER}"));
    browser.wait_for_text("#link", "16×2");
    let cookies = browser.cookies();
    assert!(cookies.len() == 2 && cookies.iter().all(|cookie| cookie["session"] == false));

    browser.open(&other_site(format!("<a href='{origin}'>Display</a>")));
    browser.click("a");
    browser.wait_for_text("#link", "16×2");

    browser.click("#manage summary");
    browser.fill("#keys [name=size]", &format!("huge{ENTER}"));
    browser.wait_for_text("#keys [name=size] + .error", "such as 20x4");
    browser.fill("#keys [name=size]", "16x2");
    browser.fill("#keys [name=text]", "");
    browser.fill("#keys [name=tz]", "Asia/Tokyo");
    browser.click("#save");
    browser.wait_for_text("#notice", "saved in cmdline.txt");
    let saved = String::from_utf8(card.read("cmdline.txt").unwrap()).unwrap();
    assert!(
        saved.contains("lcd.tz=Asia/Tokyo") && !saved.contains("lcd.text"),
        "{saved}"
    );
    wait_for_property(&browser, "#keys [name=tz]", "value", "Asia/Tokyo");

    browser.click("#sign-out");
    browser.wait_for_text("form", "cmdline.txt");
    assert_eq!(browser.cookies(), [] as [Value; 0]);
}

#[test]
fn every_tab_shows_the_boards_state_and_edits_it() {
    let server = Server::start(in_qemu("lcd.text=. lcd.backlight=17,27,18"), &[]);
    let shows = |rows: [&str; 2]| wait_for(|| server.rows(), |shown| shown == &rows);
    let light_is = |light: &str| {
        wait_for(
            || server.get("/api/state").json(),
            |state| state["light"] == light,
        )
    };
    let browser = Browser::start(true);
    let holds = |field, value: &str| wait_for_property(&browser, field, "value", value);
    browser.open(&server.origin);
    browser.wait_for_text("#link", "16×2");
    assert_eq!(browser.property("#manage", "hidden"), true);

    // More windows than a browser has connections. The last one polls for all.
    browser
        .evaluate("(window.others = [1, 2, 3, 4, 5, 6].map(() => open('/', '', 'popup'))).length");
    server.post("/api/backlight", json!({ "light": "#660000" }));
    let levels = "others.map((other) => other.document.getElementById('level')?.value).join()";
    wait_for(
        || browser.evaluate(levels),
        |seen| seen == "40,40,40,40,40,40",
    );
    holds("#level", "40");
    holds("#colour", "#ff0000");
    browser.evaluate("others.forEach((other) => other.close())");
    browser.click("#light-off");
    wait_for_property(&browser, "#light-off", "ariaPressed", "true");
    browser.click("#light-on");
    light_is("on 40% #FF0000 mixes");
    browser.evaluate("(colour.value = '#0000ff', colour.dispatchEvent(new Event('change')))");
    light_is("on 40% #0000FF mixes");

    browser.click("#templates button:nth-of-type(2)");
    browser.fill("#value-name", "cpu");
    browser.fill("#value-text", &format!("100{ENTER}"));
    browser.wait_for_text("#values", "cpu100");
    let preview = || browser.property("#preview", "ariaLabel");
    wait_for(preview, |label| {
        label.to_string().contains("CPU ████████100%")
    });
    assert_eq!(server.rows(), [".", ""]);
    browser.fill("#page-text", "{cpu:wide}");
    browser.wait_for_text("#page-text + .error", "wide");
    browser.fill("#page-text", "C:\\ {cpu}\n-- x");
    browser.fill("#page-for", &format!("0{ENTER}"));
    browser.wait_for_text("#page-for + .error", "Give a number of seconds");
    browser.fill("#page-for", "7");
    browser.fill("#page-expire", "3600");
    browser.fill("#page-name", &format!("a/b{ENTER}"));
    browser.wait_for_text("#page-name + .error", "Use up to 32 letters");
    browser.fill("#page-name", &format!("first{ENTER}"));
    shows(["C:\\ 100", "-- x"]);
    holds("#page-expire", "");

    // A page that is chosen keeps all that is not edited, and the next one inherits nothing.
    server.post("/api/page", json!({ "name": "second", "text": "2" }));
    browser.wait_for_text("#pages", "second");
    browser.click("[aria-label='Edit second']");
    for (field, value) in [("#page-text", "2"), ("#page-for", ""), ("#page-expire", "")] {
        holds(field, value);
    }
    browser.click("[aria-label='Edit first']");
    holds("#page-text", "C:\\ {cpu}\n-- x");
    browser.fill("#page-for", &format!("9{ENTER}"));
    browser.wait_for_text("#pages", "first9 s, expires in");
    let pages = server.get("/api/state").json()["page"].to_string();
    assert!(
        pages.contains("--live") && pages.contains(r"C:\\\\ {cpu}\\n-- x"),
        "{pages}"
    );

    // So does one whose name is typed.
    holds("#page-name", "");
    browser.fill("#page-for", "3");
    browser.fill("#page-name", &format!("second{ENTER}"));
    browser.wait_for_text("#pages", "second3 s");
    assert!(
        server
            .get("/api/state")
            .text()
            .contains("second --for 3 -- 2")
    );

    server.post("/api/display", json!({ "on": false }));
    wait_for_property(&browser, "#dark", "hidden", false);
    browser.click("#turn-on");
    wait_for(|| server.screen()["display"].take(), |on| on == true);
}

#[test]
#[ignore = "slow: it waits for two timeouts"]
fn slow_a_hung_server_is_reported_in_view_and_runs_nothing_later() {
    let server = Server::start(in_qemu("lcd.text=before"), &[]);
    let browser = Browser::start(true);
    browser.resize(320, 700);
    browser.open(&server.origin);
    browser.wait_for_text("#link", "16×2");
    browser.fill("#notify-for", "600");
    server.signal(Signal::STOP);
    browser.fill("#notify-text", &format!("late{ENTER}"));
    browser.wait_for_text("#notice", "Not done: no answer");
    browser.wait_for_text("#problem", "Not connected");
    let is_in_view = "scrollY > 300 && problem.getBoundingClientRect().top > 0";
    assert_eq!(browser.evaluate(is_in_view), true);
    server.signal(Signal::CONT);
    wait_for_property(&browser, "body", "dataset.state", "online");
    assert_eq!(server.rows(), ["before", ""]);
}
