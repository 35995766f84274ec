//! A model of the web page in a browser: it sends the same requests as crates/web/site/watch.js.

use super::lan::StreamId;
use super::rig::{BEARER, NetworkRig, Response, request};

pub struct OpenPage {
    stream: StreamId,
    host: u8,
    tag: String,
    /// The body of the last reply.
    pub changes: String,
    pub requests: u64,
}

impl OpenPage {
    /// Starts the long poll from the computer `host`.
    pub fn open(rig: &mut NetworkRig, host: u8) -> Self {
        let mut page = Self {
            stream: rig.lan.connect(host, 80),
            host,
            tag: String::new(),
            changes: String::new(),
            requests: 0,
        };
        page.send_request(rig);
        page
    }

    /// Takes a reply if one has arrived, and then sends the next request.
    pub fn poll(&mut self, rig: &mut NetworkRig) {
        let stream = rig.lan.stream(self.stream);
        let Some(response) = Response::take(&mut stream.received) else {
            return;
        };
        assert_eq!(response.status, 200, "{response:?}");
        if response.head.contains("connection: close") {
            stream.closes = true;
            self.stream = rig.lan.connect(self.host, 80);
        }
        self.tag = response.body.split('"').nth(3).expect("a tag").into();
        self.changes = response.body;
        self.send_request(rig);
    }

    fn send_request(&mut self, rig: &mut NetworkRig) {
        let start = format!("GET /api/watch?after={}", self.tag);
        rig.send(self.stream, request(&start, &[BEARER], ""));
        self.requests += 1;
    }
}

/// Runs the board and `pages` until `is_done` or for `nanos`. Returns whether it was done.
pub fn run_pages(
    rig: &mut NetworkRig,
    pages: &mut [OpenPage],
    nanos: u64,
    mut is_done: impl FnMut(&mut NetworkRig, &[OpenPage]) -> bool,
) -> bool {
    rig.run_until(nanos, |rig| {
        let requests = |pages: &[OpenPage]| pages.iter().map(|page| page.requests).sum::<u64>();
        let before = requests(pages);
        pages.iter_mut().for_each(|page| page.poll(rig));
        if requests(pages) > before {
            // This puts the new requests on the wire before the board goes to sleep.
            rig.run(1);
        }
        is_done(rig, pages)
    })
}

/// The bytes of the responses that make up a first load, with their heads.
pub fn first_load_bytes(rig: &mut NetworkRig) -> usize {
    let page = rig.fetch("GET /", &[BEARER], "").body;
    let mut paths = vec!["/", "/api/watch"];
    for attribute in ["src=\"", "rel=\"icon\" href=\"", "stylesheet\" href=\""] {
        let links = page.split(attribute).skip(1);
        paths.extend(links.filter_map(|rest| rest.split('"').next()));
    }
    // Only a browser without scripts loads the picture.
    paths.retain(|&path| path != "/screen.png");
    let size = |path| {
        let Response { status, head, .. } = rig.fetch(&format!("GET {path}"), &[BEARER], "");
        assert_eq!(status, 200, "{path}");
        let mut lines = head.lines();
        let length = lines.find_map(|line| line.strip_prefix("content-length: "));
        head.len()
            + length
                .expect("a length")
                .parse::<usize>()
                .expect("a number")
    };
    paths.into_iter().map(size).sum()
}
