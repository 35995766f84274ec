//! Home Assistant's discovery message, which registers the display as a device.
//!
//! The keys are Home Assistant's own abbreviations. Nothing that is put into the JSON can hold a
//! quote or a backslash: names and roles are checked, and the rest is numbers.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{Arguments, Write};
use core::net::Ipv4Addr;

use crate::light::LightKind;
use crate::topics::{ALERT, BACKLIGHT, BUTTON, LIGHT, NOTIFY, PRESS, ROOT, ROW, STATUS};

const MAX_ROWS: usize = 4;
pub(crate) const MAX_BUTTONS: usize = 8;

/// The features of a display.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Device {
    pub version: String,
    pub web_address: Option<Ipv4Addr>,
    pub columns: usize,
    pub rows: usize,
    pub light: Option<LightKind>,
    pub buttons: Vec<String>,
}

/// `text` without what could end a string in JSON, or a level in a topic.
pub(crate) fn sanitise(text: &str) -> String {
    let is_plain = |c: &char| c.is_ascii_alphanumeric() || " ().-_".contains(*c);
    text.chars().filter(is_plain).take(40).collect()
}

pub(crate) fn topic(name: &str) -> String {
    ["homeassistant/device/barelcd-", name, "/config"].concat()
}

impl Device {
    pub fn payload(&self, name: &str) -> String {
        let (version, columns, rows) = (&self.version, self.columns, self.rows);
        let link = (self.web_address).map(|address| alloc::format!(r#","cu":"http://{address}/""#));
        let mut message = DiscoveryMessage {
            name,
            json: alloc::format!(
                concat!(
                    r#"{{"dev":{{"ids":"barelcd-{0}","name":"{0}","mf":"barelcd","mdl":"{1}x{2}","sw":"{3}"{6}}},"#,
                    r#""o":{{"name":"barelcd"}},"avty_t":"{4}{0}/{5}","cmps":{{"#
                ),
                name,
                columns,
                rows,
                version,
                ROOT,
                STATUS,
                link.unwrap_or_default()
            ),
        };
        // A row's state is its own topic. The screen would change with every page and notice.
        for row in 0..MAX_ROWS {
            message.entity("text", row, (row < rows).then_some(format_args!(
                concat!(
                    r#""name":"Row {0}","cmd_t":"~/{1}{0}","ret":true,"max":{2},"stat_t":"~/{1}{0}","#,
                    r#""val_tpl":"{{{{value[:{2}]}}}}""#
                ),
                row, ROW, columns
            )));
        }
        let notice = format_args!(r#""name":"Notice","cmd_t":"~/{NOTIFY}""#);
        message.entity("notify", 0, Some(notice));
        let alert = format_args!(r#""name":"Alert","cmd_t":"~/{ALERT}""#);
        message.entity("notify", 1, Some(alert));
        message.entity("light", 0, self.light.and(Some(format_args!(
            concat!(
                r#""name":"Backlight","cmd_t":"~/{}","ret":true,"pl_on":"on","pl_off":"off","stat_t":"~/{}","#,
                r#""stat_val_tpl":"{{{{'off' if value=='off' else 'on'}}}}"{}"#
            ),
            BACKLIGHT, LIGHT, self.light.map_or("", LightKind::keys)
        ))));
        for number in 0..MAX_BUTTONS {
            let role = self.buttons.get(number);
            message.entity("event", number, role.and(Some(format_args!(
                concat!(
                    r#""name":"Button {0}","dev_cla":"button","stat_t":"~/{1}{0}","evt_typ":["{2}"],"#,
                    r#""val_tpl":"{{{{{{'event_type':value}}|to_json}}}}""#
                ),
                role.map_or("", String::as_str), BUTTON, PRESS
            ))));
        }
        message.json.pop();
        message.json + "}}"
    }
}

impl LightKind {
    /// With `on_cmd_type`, Home Assistant sends a level or a colour alone, and no `on` after it.
    fn keys(self) -> &'static str {
        match self {
            Self::OnOff => "",
            Self::Dimmable => concat!(
                r#","on_cmd_type":"brightness","bri_scl":100,"bri_cmd_t":"~/backlight","#,
                r#""bri_cmd_tpl":"{{value}}%","bri_stat_t":"~/light","#,
                r#""bri_val_tpl":"{{value[:-1] if '%' in value}}""#
            ),
            Self::Rgb => concat!(
                r#","on_cmd_type":"brightness","rgb_cmd_t":"~/backlight","#,
                r#""rgb_cmd_tpl":"{{'#%02X%02X%02X'%(red,green,blue)}}","rgb_stat_t":"~/light","#,
                r#""rgb_val_tpl":"{{[value[1:3],value[3:5],value[5:]]|map('int',0,16)|join(',') if '#' in value}}""#
            ),
        }
    }
}

struct DiscoveryMessage<'a> {
    name: &'a str,
    json: String,
}

impl DiscoveryMessage<'_> {
    /// An entity with nothing but its platform is removed, which a smaller panel needs.
    fn entity(&mut self, platform: &str, number: usize, keys: Option<Arguments<'_>>) {
        let (json, name) = (&mut self.json, self.name);
        _ = write!(json, r#""{platform}{number}":{{"p":"{platform}""#);
        if let Some(keys) = keys {
            _ = write!(
                json,
                r#","~":"{ROOT}{name}","uniq_id":"barelcd-{name}-{platform}{number}",{keys}"#
            );
        }
        *json += "},";
    }
}
