//! The warnings and errors that the whole test process has logged.

use std::{
    fmt::{Debug, Write},
    sync::{Mutex, Once},
};

use bevy::log::{
    Level,
    tracing::{Event, Subscriber, field::Field, subscriber::set_global_default},
    tracing_subscriber::{Layer, filter::LevelFilter, layer::Context, prelude::*, registry},
};

static LINES: Mutex<Vec<String>> = Mutex::new(Vec::new());

struct Recorder;

impl<S: Subscriber> Layer<S> for Recorder {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut line = format!("{} ", event.metadata().level());
        event.record(&mut |_: &Field, value: &dyn Debug| write!(line, "{value:?}").unwrap());
        if *event.metadata().level() == Level::ERROR {
            eprintln!("{line}");
        }
        LINES.lock().unwrap().push(line);
    }
}

/// Starts recording, if that has not been done.
pub fn record() {
    static START: Once = Once::new();
    let recorder = Recorder.with_filter(LevelFilter::WARN);
    START.call_once(|| set_global_default(registry().with(recorder)).unwrap());
}

/// The lines that hold `text`. Tests share the log, so it should name a file of one test only.
pub fn containing(text: &str) -> Vec<String> {
    let lines = LINES.lock().unwrap();
    let found = lines.iter().filter(|line| line.contains(text));
    found.cloned().collect()
}
