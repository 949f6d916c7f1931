//! TOML values that know their line, so that every error can point at it.

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::base::text::{excerpt, suggestion};
use crate::grid::picture;
use crate::{Error, Result};

/// Where each key belongs.
const TABLES: [(&str, &[&str]); 11] = [
    ("", &["version", "constraint", "encoder", "window", "upper", "search", "lp", "result"]),
    (
        "constraint",
        &[
            "name",
            "alphabet",
            "forbidden",
            "allowed",
            "symmetries",
            "wang_tiles",
            "graph",
            "rows",
            "columns",
            "layers",
            "blocks",
            "labels",
            "period",
            "at",
            "weights",
            "title",
            "dimension",
            "tile",
        ],
    ),
    ("[constraint.at]", &["phases", "forbidden"]),
    ("encoder", &["scan", "classes", "cover", "also_forbidden", "neighbors", "max_coins", "coins"]),
    ("encoder.cover", &["states", "forbidden", "block", "reads"]),
    ("[encoder.coins]", &["contexts", "flipped", "p"]),
    ("window", &["r", "s", "t", "strip", "interior", "shifts"]),
    ("upper", &["scan", "size", "cell", "tests"]),
    ("[upper.tests]", &["cell", "backward", "shares"]),
    (
        "search",
        &[
            "side",
            "method",
            "seed",
            "max_evaluations",
            "max_time",
            "max_patterns",
            "gap",
            "transfer",
            "migrate",
            "grow",
        ],
    ),
    ("lp", &["solver", "tolerance"]),
];
const RESULT_KEYS: &[&str] = &["lp_min", "lp_max", "coins", "patterns", "evaluations", "seconds"];

/// A value, and the text that it was read from.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    source: &'a str,
    key: &'a str,
    start: usize,
    pub inner: &'a DeValue<'a>,
}

/// A table whose keys are all known.
#[derive(Default)]
pub struct Table<'a> {
    entries: Vec<(&'static str, Value<'a>)>,
}

pub fn parse(source: &str) -> Result<DeValue<'_>> {
    let table = DeTable::parse(source).map_err(|error| {
        let start = error.span().map_or(0, |span| span.start);
        let (_, line) = line_at(source, start);
        let hint = match error.message() {
            _ if line.contains(['“', '”', '‘', '’']) => " Use straight quotes: \".",
            _ if line.contains('\\') => " Text with a backslash goes in single quotes.",
            _ if line.split('=').next().is_some_and(|key| key.trim() == "p")
                && line.contains(',')
                && !line.contains('[') =>
            {
                " Write decimals with a point."
            }
            cause if cause.contains("quoted") || cause.contains("number") => {
                " Text goes in quotes, as in \"2h\"."
            }
            _ => "",
        };
        let cause = excerpt(error.message());
        Error::Input(located(source, start, &format!("this is not valid TOML: {cause}.{hint}")))
    })?;
    Ok(DeValue::Table(table.into_inner()))
}

fn line_at(source: &str, offset: usize) -> (usize, &str) {
    let before = &source.as_bytes()[..offset.min(source.len())];
    let number = before.iter().filter(|&&byte| byte == b'\n').count();
    (number + 1, source.lines().nth(number).unwrap_or(""))
}

fn located(source: &str, offset: usize, message: &str) -> String {
    if source.is_empty() {
        return message.to_owned();
    }
    let (number, line) = line_at(source, offset);
    format!("line {number}: {message}\n\n    {number} | {}", excerpt(line.trim_end()))
}

impl<'a> Value<'a> {
    pub fn root(source: &'a str, inner: &'a DeValue<'a>) -> Self {
        Self { source, key: "", start: 0, inner }
    }

    fn child(self, key: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { key, start: value.span().start, inner: value.get_ref(), ..self }
    }

    /// The error, with this value's line.
    pub fn blame(self, error: impl Into<Error>) -> Error {
        error.into().reworded(|message| located(self.source, self.start, &message))
    }

    pub fn refuse<T>(self, message: impl Into<String>) -> Result<T> {
        Err(self.blame(Error::Input(message.into())))
    }

    pub fn expected<T>(self, what: &str) -> Result<T> {
        self.refuse(format!("`{}` must be {what}", self.key))
    }

    /// The result of reading this value further, with its line on any error.
    pub fn checked<T>(self, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| self.blame(error))
    }

    /// The table `name`, as its header writes it.
    pub fn table(self, name: &str) -> Result<Table<'a>> {
        let DeValue::Table(entries) = self.inner else {
            return self.expected(&format!("a table, under the header [{name}]"));
        };
        let known =
            TABLES.iter().find(|&&(table, _)| table == name).map_or(RESULT_KEYS, |&(_, keys)| keys);
        let mut table = Table::default();
        for (key, value) in entries {
            let value = self.child(key.get_ref(), value);
            let at_key = Self { start: key.span().start, ..value };
            let plain = value.key.to_lowercase().replace("bour", "bor").replace('-', "_");
            match known.iter().find(|&&known| known == plain) {
                Some(known) if table.get(known).is_some() => {
                    return at_key.refuse(format!("`{known}` is given twice"));
                }
                Some(known) => table.entries.push((known, value)),
                None => return at_key.refuse(unknown_key(&plain, name, known)),
            }
        }
        Ok(table)
    }

    /// The entry of a table, before its other keys are checked.
    pub fn peek(self, key: &'a str) -> Option<Self> {
        let (_, value) = self.entries()?.find(|(own, _)| own.eq_ignore_ascii_case(key))?;
        Some(Self { key, ..value })
    }

    pub fn list(self) -> Option<impl ExactSizeIterator<Item = Self>> {
        Some(self.inner.as_array()?.iter().map(move |item| self.child(self.key, item)))
    }

    /// The entries of a table whose keys are the user's own.
    pub fn entries(self) -> Option<impl Iterator<Item = (&'a str, Self)>> {
        let entry = move |(key, value): (&'a Spanned<DeString<'a>>, _)| {
            (&key.get_ref()[..], self.child(self.key, value))
        };
        Some(self.inner.as_table()?.iter().map(entry))
    }

    pub fn text(self) -> Result<&'a str> {
        self.inner.as_str().map_or_else(|| self.expected("text in quotes"), Ok)
    }

    pub fn flag(self) -> Result<bool> {
        self.inner.as_bool().map_or_else(|| self.expected("true or false"), Ok)
    }

    /// A list of texts, or one text alone.
    pub fn texts(self) -> Result<Vec<(Self, &'a str)>> {
        let items: Vec<Self> = self.list().map_or_else(|| vec![self], Iterator::collect);
        items.into_iter().map(|item| Ok((item, item.text()?))).collect()
    }

    /// The number, or the text, as it was written.
    pub fn numeral(self) -> Result<String> {
        match self.inner {
            DeValue::Integer(number) => match i128::from_str_radix(number.as_str(), number.radix())
            {
                Ok(number) => Ok(number.to_string()),
                Err(_) => self.expected("a smaller number"),
            },
            DeValue::Float(number) => Ok(number.as_str().to_owned()),
            DeValue::String(text) => Ok(text.to_string()),
            _ => self.expected("a number"),
        }
    }

    pub fn number(self) -> Result<f64> {
        self.checked(super::quantities::number(&self.numeral()?))
    }

    /// A whole number that is at least `least`.
    pub fn whole<T: TryFrom<u64>>(self, least: u64) -> Result<T> {
        match super::quantities::count(&self.numeral()?) {
            Ok(number) if number >= least => {
                T::try_from(number).or_else(|_| self.expected("a smaller number"))
            }
            _ => self.expected(&format!("a whole number, {least} or more")),
        }
    }
}

impl<'a> Table<'a> {
    /// The warnings on the pictures under these keys.
    pub fn warnings(&self, keys: &[&str]) -> Vec<String> {
        const MOST_SHOWN: usize = 5;
        let values = keys.iter().filter_map(|key| self.get(key));
        let pictures = values.flat_map(|value| value.texts().unwrap_or_default());
        pictures
            .filter_map(|(_, text)| picture::warn_of_empty_rows(text))
            .take(MOST_SHOWN)
            .collect()
    }

    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.entries.iter().find(|&&(name, _)| name == key).map(|&(_, value)| value)
    }

    /// The key's value as `read` takes it, if the key is there.
    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The table under a key. One that is left out is empty.
    pub fn table(&self, key: &str) -> Result<Self> {
        Ok(self.read(key, |value| value.table(key))?.unwrap_or_default())
    }
}

fn unknown_key(key: &str, table: &str, known: &[&str]) -> String {
    let place = |table: &str| {
        if table.is_empty() { "at the top".to_owned() } else { format!("under [{table}]") }
    };
    let hint = match TABLES.iter().find(|(_, keys)| keys.contains(&key)) {
        Some((other, _)) => format!(" It belongs {}.", place(other)),
        None => suggestion(key, known.iter().copied()),
    };
    format!(
        "unknown key `{}` {}.{hint} The keys there are {}.",
        excerpt(key),
        place(table),
        known.join(", ")
    )
}
