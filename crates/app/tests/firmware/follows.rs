//! Tests of the list of followed topics. crates/mqtt tests the subscriptions.

use barelcd_protocol::{Access, Request};

use crate::live::boot;

#[test]
fn follows_are_listed_replaced_saved_and_limited() {
    let mut rig = boot(16, 2, "");
    rig.show(&[
        "follow t old",
        r"follow t z2m/Living\sroom a.0",
        "follow door home/door",
    ]);
    let listed = [r"follow t z2m/Living\sroom a.0", "follow door home/door"];
    assert_eq!(rig.ask("follows")[..2], listed);
    assert_eq!(rig.app.display_commands(), listed);
    assert!(rig.ask("follow x home/+")[0].contains("without the wildcards"));
    assert_eq!(rig.ask("unfollow door"), ["ok"]);
    assert_eq!(rig.ask("unfollow door"), ["door followed no topic", "ok"]);
    for number in 1..32 {
        assert_eq!(rig.ask(format!("follow v{number} topic")), ["ok"]);
    }
    assert!(rig.ask("follow more topic")[0].starts_with("error: 32 topics are followed"));
}

#[test]
fn following_over_the_network_needs_a_real_token() {
    let follow = Request::typed("follow secret locks/code").unwrap();
    for (token, is_allowed) in [("none", false), ("a-token-for-this-test", true)] {
        let mut rig = boot(16, 2, &format!("lcd.net=dhcp lcd.token={token}"));
        assert_eq!(rig.app.run(&follow, Access::Draw).is_ok(), is_allowed);
        let batch = std::slice::from_ref(&follow);
        assert_eq!(rig.app.run_batch(batch, Access::Draw).is_ok(), is_allowed);
        assert_eq!(rig.ask(follow.line()), ["ok"]);
    }
}
