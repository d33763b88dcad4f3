//! The blanks and numbers of TXI, LYT and VIS files, which are laxer than those of text models.

use std::borrow::Cow;

/// The text with a space for every other kind of blank.
pub(super) fn with_plain_blanks(text: Cow<'_, str>) -> Cow<'_, str> {
    // Joined files hold byte-order marks.
    let is_odd_blank =
        |c: char| c > ' ' && (c.is_whitespace() || c.is_control() || c == '\u{feff}');
    match text.contains(is_odd_blank) {
        true => text.replace(is_odd_blank, " ").into(),
        false => text,
    }
}

/// A finite number. Commas separate nothing in these files, so one is a decimal mark.
pub(super) fn number(word: &str) -> Option<f32> {
    let number: f32 = word.replace(',', ".").parse().ok()?;
    number.is_finite().then_some(number)
}

/// A whole number that is not negative, however it is spelled.
pub(super) fn count(word: &str) -> Option<usize> {
    let is_count = |number: &f32| *number >= 0.0 && number.fract() == 0.0;
    number(word).filter(is_count).map(|number| number as usize)
}
