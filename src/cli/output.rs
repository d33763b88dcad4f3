//! Printing. Every line passes through here, so that no file can send commands to a terminal.

use std::{
    fmt::{Display, Write as _},
    io::{self, BufWriter, IsTerminal, Write},
    process::ExitCode,
};

/// Prints lines to standard output. A reader that has left, as `head` does, is no fault.
pub fn print(lines: impl IntoIterator<Item = impl Display>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = lines
        .into_iter()
        .try_for_each(|line| writeln!(out, "{}", escape(&line.to_string())))
        .and_then(|()| out.flush());
    unless_reader_left(written)
}

pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = serde_json::to_writer_pretty(Escaped(&mut out), value)
        .map_err(io::Error::from)
        .and_then(|()| writeln!(out))
        .and_then(|()| out.flush());
    unless_reader_left(written)
}

/// Escapes JSON on its way out. The serialiser writes whole characters, and line breaks only between values.
struct Escaped<W>(W);

impl<W: Write> Write for Escaped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|byte| matches!(byte, b' '..=b'~')) {
            return self.0.write(bytes);
        }
        for (index, line) in String::from_utf8_lossy(bytes).split('\n').enumerate() {
            let separator = if index == 0 { "" } else { "\n" };
            write!(self.0, "{separator}{}", escape(line))?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// How a run ends in which this many files failed.
pub fn exit_code(failures: usize) -> ExitCode {
    if failures == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

/// Prints the content of a file as it is, except that a terminal gets it as escaped lines.
pub fn print_bytes(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if out.is_terminal() {
        return print(String::from_utf8_lossy(bytes).lines());
    }
    unless_reader_left(out.write_all(bytes).and_then(|()| out.flush()))
}

fn unless_reader_left(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

pub fn error(message: impl Display) {
    report("error", message);
}

pub fn warning(message: impl Display) {
    report("warning", message);
}

fn report(level: &str, message: impl Display) {
    let line = format!("{level}: {}\n", escape(&message.to_string()));
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(line.as_bytes());
}

/// A count with its noun, such as "1 node" or "2 nodes".
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun) {
        (1, _) => format!("1 {noun}"),
        (_, "vertex") => format!("{count} vertices"),
        _ => format!("{count} {noun}s"),
    }
}

/// Spells out control characters and those that reorder text, in a form that is also valid JSON.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        let moves_text = matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || moves_text {
            let _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}
