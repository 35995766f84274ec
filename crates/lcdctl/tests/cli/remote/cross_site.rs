//! Tests in Chromium that another site cannot change the panel. The server has a name that is not
//! localhost, so the browser sends no `Sec-Fetch-*` headers.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::thread;

use serde_json::json;

use super::browser::Browser;
use super::server::Server;
use super::{in_qemu, wait_for};

/// Serves `page` on loopback for a few requests, and returns its URL.
pub fn other_site(page: String) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!(
        "http://other.test:{}/",
        listener.local_addr().unwrap().port()
    );
    thread::spawn(move || {
        for mut stream in listener.incoming().take(8).flatten() {
            let head = "HTTP/1.0 200 OK\r\ncontent-type: text/html\r\nreferrer-policy: no-referrer";
            let response = format!("{head}\r\n\r\n{page}");
            thread::spawn(move || {
                BufReader::new(&stream)
                    .lines()
                    .map_while(Result::ok)
                    .find(String::is_empty);
                stream.write_all(response.as_bytes())
            });
        }
    });
    url
}

#[test]
fn another_site_cannot_clear_the_panel_but_the_user_can_confirm() {
    let server = Server::start(in_qemu("lcd.demo=off"), &["--host", "barelcd.test"]);
    let origin = server.origin.replace("127.0.0.1", "barelcd.test");
    server.post("/api/text", json!({ "text": "mine" }));
    let url = format!("{origin}/cmd/0");
    let browser = Browser::start(true);
    browser.open(&other_site(format!(
        "<script>let ended = 0; const end = () => ended++;
           fetch('{url}?1', {{ mode: 'no-cors' }}).then(end, end);
           fetch('{origin}/hook?message=theirs', {{ mode: 'no-cors' }}).then(end, end);
           fetch('{origin}/hook', {{ mode: 'no-cors', method: 'POST', body: 'theirs' }}).then(end, end);
         </script>
         <img src='{url}?2' onload='end()' onerror='end()'>
         <iframe src='{url}?3' onload='end()'></iframe>
         <script src='{url}?4' onload='end()' onerror='end()'></script>
         <link rel=prefetch href='{url}?5' onload='end()' onerror='end()'>
         <a id=link href='{url}'>link</a>"
    )));
    wait_for(|| browser.evaluate("ended"), |ended| ended == 7);
    browser.click("#link");
    browser.wait_for_text("h1", "Clear the panel?");
    assert_eq!(server.rows(), ["mine", ""]);

    browser.click("#confirm");
    wait_for(|| server.rows(), |rows| rows == &["", ""]);
}
