//! Recognises the words of Linux and of the boot firmware. They may share the command line, and must
//! not be reported.

use barelcd_protocol::names::strip_prefix;

/// Words without a value that the kernel, an initramfs or a distribution for the Pi reads.
const FLAGS: &str = "apparmor autoplug cloud-init debug earlycon earlyprintk emergency fastboot \
    fixrtc forcefsck irqpoll kgdbwait noapic nocompcache nodhcp nofsck nohlt noinitrd nokaslr \
    nomodeset noplymouth noram noresume norestore nortc nosmp nosplash noswap nowatchdog nozswap \
    portable quiet readonly rescue resize rhgb ro rootwait runinstaller rw showapps silentinstall \
    single splash ssh text threadirqs toram tty verbose vncinstall waitusb";
const FLAG_FAMILIES: [&str; 6] = ["logo.", "plymouth.", "rd.", "systemd.", "usbcore.", "vt."];
/// Linux parameters whose names resemble barelcd's keys.
const KEYS: [&str; 5] = ["console", "hostname", "idle", "ip", "video"];

/// Whether `word`, which has no `=`, is one of Linux's. They are all in lower case.
pub fn is_flag(word: &str) -> bool {
    !word.bytes().any(|byte| byte.is_ascii_uppercase())
        && (word.starts_with("--")
            || word.contains('_')
            || FLAGS.split(' ').any(|flag| flag == word)
            || FLAG_FAMILIES
                .iter()
                .any(|family| strip_prefix(word, family).is_some()))
}

pub fn is_key(name: &str) -> bool {
    KEYS.contains(&name)
}
