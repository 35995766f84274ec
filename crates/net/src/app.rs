//! The methods of [`App`] that services use, as a trait object. That keeps the board's type out of
//! the services, so they can be listed in a table.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Arguments;
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::settings::Settings;
use barelcd_app::{App, Board, Console, RemoteInput, TimeSource, TypedOutcome, Wait};
use barelcd_protocol::{Access, Cause, Reply, Request, Snapshot, Status, StatusReport};

/// Declares the trait, and forwards each method to the one of `App` with the same name.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?;)*) => {
        pub trait AppApi {
            $(fn $name(&mut self, $($argument: $type),*) $(-> $output)?;)*
        }

        impl<B: Board> AppApi for App<B> {
            $(fn $name(&mut self, $($argument: $type),*) $(-> $output)? {
                App::$name(self, $($argument),*)
            })*
        }
    };
}

forward! {
    fn connect(access: Access) -> Console;
    fn feed_console(console: &mut Console, input: &[u8]) -> usize;
    fn run(request: &Request, access: Access) -> Result<TypedOutcome, Cause>;
    fn run_batch(requests: &[Request], access: Access) -> Result<Reply, (usize, Cause)>;
    fn resume(wait: &mut Wait) -> Option<Result<Reply, Cause>>;
    fn snapshot() -> Snapshot;
    fn screen_text() -> Vec<String>;
    fn state() -> Status;
    fn status() -> StatusReport;
    fn settings() -> &Settings;
    fn log(line: Arguments<'_>);
    fn report(name: &'static str, value: Arguments<'_>);
    fn announce(text: Option<&str>);
    fn set_time(unix: Duration, at: Instant, source: TimeSource);
    fn set_ip_address(address: Option<core::net::Ipv4Addr>);
    fn confirm_network();
    fn remote_page(input: RemoteInput);
    fn take_remote_key() -> Option<u8>;
    fn is_announcing() -> bool;
}
