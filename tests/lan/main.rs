//! The shipped image on a closed LAN, beside real servers and clients. `make test-lan` runs these.

mod addresses;
mod lcdproc;
mod mqtt;
mod names;
mod namespace;
mod network;
mod routing;
mod sniffer;
mod time;
mod webhooks;

/// Defines tests that each run in a new namespace, and get its [`network::Network`].
#[macro_export]
macro_rules! lan_test {
    ($test:ident) => {
        mod $test {
            #[test]
            #[ignore = "needs a network namespace; `make test-lan` runs it"]
            fn in_a_namespace() {
                $crate::namespace::run(super::$test);
            }
        }
    };
    ($($test:ident),+ $(,)?) => {
        $($crate::lan_test!($test);)+
    };
}
