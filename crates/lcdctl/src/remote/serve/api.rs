//! The JSON API, which the page's own script uses too.

use axum::extract::State;
use axum::extract::rejection::JsonRejection;
use axum::routing::{get, post};
use axum::{Json, Router};
use barelcd_sim::Frame;
use serde::Deserialize;
use serde_json::{Value, json};

use super::refusal::Refusal;
use super::worker::Worker;
use crate::remote::commands::DEMOS;
use crate::remote::request::{Align, Request, Text, trim_file_end};

type Body<T> = Result<Json<T>, JsonRejection>;
type Reply = Result<Json<Value>, Refusal>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Message {
    text: String,
    #[serde(default)]
    align: Align,
    #[serde(default)]
    wrap: bool,
    #[serde(default)]
    codes: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Demo {
    name: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Display {
    on: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Glyph {
    slot: u8,
    /// `null` releases the slot.
    #[serde(deserialize_with = "Option::deserialize")]
    rows: Option<[u8; 8]>,
}

impl Message {
    pub fn request(&self) -> Request {
        let text = Text {
            content: trim_file_end(self.text.trim_start_matches('\u{FEFF}')),
            codes: self.codes,
        };
        Request::msg(self.align, self.wrap, text)
    }
}

impl Demo {
    pub fn request(&self) -> Result<Request, Refusal> {
        if !DEMOS.contains(&self.name.as_str()) {
            let names = DEMOS.join(", ");
            return Err(Refusal::invalid(format!(
                "no such demo; choose one of {names}"
            )));
        }
        Request::new(format!("demo {}", self.name)).map_err(Refusal::invalid)
    }
}

pub fn routes() -> Router<Worker> {
    Router::new()
        .route("/screen", get(screen))
        .route("/status", get(status))
        .route("/text", post(text))
        .route("/clear", post(clear))
        .route("/display", post(display))
        .route("/demo", post(demo))
        .route("/glyph", post(glyph))
}

async fn screen(State(worker): State<Worker>) -> Reply {
    let view = worker.look().await?;
    let frame = &view.frame;
    let light = frame.backlight;
    let blinking = frame
        .cursor
        .filter(|cursor| cursor.blink && frame.display_on);
    Ok(Json(json!({
        "columns": frame.columns,
        "rows": frame.rows,
        "text": frame.text(),
        "codes": each_cell(frame, Frame::code),
        "pixels": each_cell(frame, Frame::pixels),
        "blink": blinking.map(|cursor| [cursor.row, cursor.column]),
        "display": frame.display_on,
        "backlight": { "red": light.red, "green": light.green, "blue": light.blue },
        "brightness": frame.brightness,
        "controller": view.status.get("lcd.controller"),
        "demo": view.status.get("demo"),
        "source": if view.from_pins { "pins" } else { "firmware" },
        "restarts": view.restarts,
    })))
}

fn each_cell<T>(frame: &Frame, read: fn(&Frame, usize, usize) -> T) -> Vec<Vec<T>> {
    let row = |row| (0..frame.columns).map(move |column| read(frame, row, column));
    (0..frame.rows).map(|index| row(index).collect()).collect()
}

async fn status(State(worker): State<Worker>) -> Reply {
    Ok(Json(json!(worker.look().await?.status)))
}

async fn text(State(worker): State<Worker>, body: Body<Message>) -> Reply {
    send(worker, body?.request()).await
}

async fn clear(State(worker): State<Worker>) -> Reply {
    send(worker, Request::fixed("clear")).await
}

async fn display(State(worker): State<Worker>, body: Body<Display>) -> Reply {
    let line = if body?.on {
        "display on"
    } else {
        "display off"
    };
    send(worker, Request::fixed(line)).await
}

async fn demo(State(worker): State<Worker>, body: Body<Demo>) -> Reply {
    send(worker, body?.request()?).await
}

async fn glyph(State(worker): State<Worker>, body: Body<Glyph>) -> Reply {
    let Json(Glyph { slot, rows }) = body?;
    let request = match rows {
        Some(rows) => Request::with_bytes(format!("glyph {slot}"), &rows),
        None => Request::new(format!("glyph {slot} free")),
    };
    send(worker, request.map_err(Refusal::invalid)?).await
}

async fn send(worker: Worker, request: Request) -> Reply {
    Ok(Json(json!({ "notes": worker.send(request).await? })))
}
