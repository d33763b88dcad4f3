//! The words that stand for enumerated values, and for "none".

/// Declares an enum whose values a file spells as words. The first value is the default.
macro_rules! word_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$value_doc:meta])* $value:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$value_doc])* $value,)+
        }

        impl $name {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$value),+];

            /// How files spell this value.
            pub const fn word(self) -> &'static str {
                match self {
                    $(Self::$value => $word,)+
                }
            }

            /// The value that a word stands for, whatever its case and punctuation.
            pub fn from_word(word: &str) -> Option<Self> {
                let is_meant = |value: &Self| super::words::same_letters(value.word(), word);
                Self::ALL.iter().copied().find(is_meant)
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::ALL[0]
            }
        }
    };
}
pub(super) use word_enum;

/// Tools differ between `Punch-Through`, `punch_through` and `PunchThrough`.
pub(super) fn same_letters(a: &str, b: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = u8> {
        word.bytes()
            .filter(u8::is_ascii_alphanumeric)
            .map(|letter| letter.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// The resource that a field names. The empty string and `NULL` name none.
pub(super) fn resource(name: &str) -> Option<String> {
    (!name.is_empty() && !name.eq_ignore_ascii_case("null")).then(|| name.to_owned())
}
