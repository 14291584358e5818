//! Options that have a word for each choice, the same in the library, the command and Python.

use crate::Error;

/// An enum whose variants are read from, and written as, the words of the command.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident $option:literal { $($(#[$variant_doc:meta])* $variant:ident $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl std::str::FromStr for $name {
            type Err = crate::Error;

            fn from_str(word: &str) -> crate::Result<Self> {
                match word {
                    $($word => Ok(Self::$variant),)*
                    _ => Err(crate::choice::unknown($option, word, &[$($word),*].join(", "))),
                }
            }
        }

        impl $name {
            pub(crate) fn word(self) -> &'static str {
                match self { $(Self::$variant => $word,)* }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.word())
            }
        }
    };
}
pub(crate) use choice;

pub(crate) fn unknown(option: &'static str, word: &str, choices: &str) -> Error {
    Error::argument(option, format!("{word:?} is not known; choose from {choices}"))
}
