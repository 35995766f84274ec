//! `lcdctl serve`: the HTTP server for the web page and its JSON API.

mod board;
mod handler;
mod watch;
mod worker;

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use axum::Router;
use barelcd_protocol::Token;
use barelcd_web::Guard;
use tokio::net::{TcpListener, TcpSocket};

use self::board::BoardClient;
use self::worker::Worker;
use crate::output::print_lines;
use crate::target::Target;

const BACKLOG: u32 = 1024;

#[derive(clap::Args)]
pub struct Options {
    /// Where to listen; any address but loopback needs a --token of 16 or more letters, digits, `-` or `_`
    #[arg(long, value_name = "ADDR:PORT", default_value = "127.0.0.1:8080")]
    #[arg(value_parser = parse_address)]
    listen: SocketAddr,
    /// A name that browsers may use for this computer, such as desk.local; may be repeated
    #[arg(long = "host", value_name = "NAME")]
    hosts: Vec<String>,
}

pub fn run(options: Options, target: &Target) -> Result<()> {
    let guard = guard(options.listen.ip(), target.token.as_deref(), options.hosts)?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let (worker, thread) = Worker::start(BoardClient::new(target.clone()));
    let result = runtime.block_on(serve(options.listen, guard, worker, target.qemu.is_some()));
    // This drops the last handles to the worker, which then closes the port or ends QEMU.
    drop(runtime);
    let _ = thread.join();
    result
}

fn guard(address: IpAddr, token: Option<&str>, names: Vec<String>) -> Result<Guard> {
    let is_on_loopback = address.to_canonical().is_loopback();
    let make_one = "for example: export LCDCTL_TOKEN=$(openssl rand -hex 16)";
    ensure!(
        is_on_loopback || token.is_some(),
        "listening on {address} lets other computers in, so it needs --token; {make_one}"
    );
    let token = token.map(Token::new).transpose();
    Ok(Guard {
        token: token.map_err(|cause| anyhow!("{cause}; {make_one}"))?,
        names,
        is_on_loopback,
        name_advice: "allow it with --host",
    })
}

async fn serve(address: SocketAddr, guard: Guard, worker: Worker, emulated: bool) -> Result<()> {
    let listener = listen(address).with_context(|| {
        format!("cannot listen on {address}; choose another address or port with --listen")
    })?;
    // A board may be plugged in later, but a wrong image will stay wrong.
    let first_screenshot = tokio::spawn(worker.clone().run(BoardClient::screenshot));
    if emulated {
        first_screenshot
            .await?
            .map_err(|error| anyhow!(error.cause))?;
    }
    // Caught any earlier, Ctrl-C could not end the wait for a wrong image.
    #[cfg(unix)]
    let (mut interrupt, mut terminate) = {
        use tokio::signal::unix::{SignalKind, signal};
        (
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
        )
    };
    #[cfg(windows)]
    let (mut interrupt, mut terminate) = {
        use tokio::signal::windows::{ctrl_break, ctrl_c};
        (ctrl_c()?, ctrl_break()?)
    };
    // The token is left out, since this may end up in a log.
    let query = guard.token.as_ref().map_or("", |_| "?token=YOUR_TOKEN");
    let address = listener.local_addr()?;
    print_lines([format!("Serving http://{address}/{query} (Ctrl-C stops)")])?;

    let routes = Router::new()
        .fallback(handler::handle)
        .with_state((Arc::new(guard), worker));
    tokio::select! {
        result = axum::serve(listener, routes) => Ok(result?),
        _ = interrupt.recv() => Ok(()),
        _ = terminate.recv() => Ok(()),
    }
}

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = match address {
        SocketAddr::V4(_) => TcpSocket::new_v4()?,
        SocketAddr::V6(_) => TcpSocket::new_v6()?,
    };
    // On Windows this would let two servers share the port.
    socket.set_reuseaddr(cfg!(unix))?;
    // Connections inherit this. Without it, each phone that leaves the network keeps one for ever.
    socket.set_keepalive(true)?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    let port = text.strip_prefix("localhost:").unwrap_or(text);
    let on_loopback = port.parse().map(|port| ([127, 0, 0, 1], port).into());
    on_loopback
        .or_else(|_| text.parse())
        .map_err(|_| "give an address and a port, such as 127.0.0.1:8080")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_goes_without_a_token() {
        let starts =
            |address: &str, token| guard(address.parse().unwrap(), token, Vec::new()).is_ok();
        assert!(starts("127.0.0.1", None) && starts("::1", None));
        for address in ["0.0.0.0", "::", "192.0.2.7"] {
            assert!(starts(address, Some("0123456789abcdef")));
            for token in [None, Some(""), Some("short"), Some("0123456789;abcdef")] {
                assert!(!starts(address, token), "{address} {token:?}");
            }
        }
    }

    #[tokio::test]
    async fn connections_are_probed_for_a_peer_that_has_vanished() {
        let listener = listen(parse_address("0").unwrap()).unwrap();
        let _client = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let (connection, _) = listener.accept().await.unwrap();
        let connection = TcpSocket::from_std_stream(connection.into_std().unwrap());
        assert!(connection.keepalive().unwrap());
    }
}
