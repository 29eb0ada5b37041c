//! The `#[scan]` and `#[when]` functions of random grammars. A compiled grammar needs them in scope.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScanFunction {
    ToOpener,
    OneByte,
    Echoes,
}

impl ScanFunction {
    pub const ALL: [Self; 3] = [Self::ToOpener, Self::OneByte, Self::Echoes];

    pub fn name(self) -> &'static str {
        match self {
            Self::ToOpener => "to_opener",
            Self::OneByte => "one_byte",
            Self::Echoes => "echoes",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| it.name() == name)
    }

    pub fn call(self, opener: &[u8], rest: &[u8]) -> Option<usize> {
        match self {
            Self::ToOpener => to_opener(opener, rest),
            Self::OneByte => one_byte(opener, rest),
            Self::Echoes => echoes(opener, rest),
        }
    }
}

/// Takes all up to the next copy of the opener, and that. It fails if there is none.
pub fn to_opener<T: AsRef<[u8]> + ?Sized>(opener: &T, rest: &T) -> Option<usize> {
    let opener = opener.as_ref();
    rest.as_ref().windows(opener.len()).position(|it| it == opener).map(|start| start + opener.len())
}

/// Asks for one byte, also past the end or inside a character.
pub fn one_byte<T: ?Sized>(_: &T, _: &T) -> Option<usize> {
    Some(1)
}

/// Takes any copies of the opener's last byte, perhaps none.
pub fn echoes<T: AsRef<[u8]> + ?Sized>(opener: &T, rest: &T) -> Option<usize> {
    Some(rest.as_ref().iter().take_while(|&byte| Some(byte) == opener.as_ref().last()).count())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    IsOdd,
    EndsInA,
}

impl Predicate {
    pub const ALL: [Self; 2] = [Self::IsOdd, Self::EndsInA];

    pub fn name(self) -> &'static str {
        match self {
            Self::IsOdd => "is_odd",
            Self::EndsInA => "ends_in_a",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| it.name() == name)
    }

    pub fn call(self, text: &[u8]) -> bool {
        match self {
            Self::IsOdd => is_odd(text),
            Self::EndsInA => ends_in_a(text),
        }
    }
}

pub fn is_odd<T: AsRef<[u8]> + ?Sized>(text: &T) -> bool {
    text.as_ref().len() % 2 == 1
}

pub fn ends_in_a<T: AsRef<[u8]> + ?Sized>(text: &T) -> bool {
    text.as_ref().ends_with(b"a")
}
