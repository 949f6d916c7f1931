//! A table for people to read, and its forms in HTML and Markdown.

use html_escape::encode_safe;

/// The mark of a column whose figures have no certificate.
pub const UNCERTIFIED: char = '†';
pub const UNCERTIFIED_NOTE: &str = "No certificate proves these.";

pub struct Table {
    pub id: &'static str,
    /// One sentence on what it holds.
    pub caption: String,
    /// The first is that of the titles.
    pub headings: &'static [&'static str],
    pub rows: Vec<Row>,
}

pub struct Row {
    /// The only text in a table that is the user's.
    pub title: String,
    pub figures: Vec<Figure>,
}

pub enum Figure {
    /// A decimal, or a number such as 1.4e-5.
    Number(String),
    /// One with a few words after it.
    Remarked(String, &'static str),
    /// Its lower end, and its upper one.
    Interval([Option<String>; 2]),
    Missing,
}

impl From<Option<String>> for Figure {
    fn from(number: Option<String>) -> Self {
        number.map_or(Self::Missing, Self::Number)
    }
}

impl Figure {
    pub fn text(&self) -> String {
        match self {
            Self::Number(number) => number.clone(),
            Self::Remarked(number, remark) => format!("{number} ({remark})"),
            Self::Interval([Some(lower), Some(upper)]) => format!("[{lower}, {upper}]"),
            Self::Interval([Some(lower), None]) => format!("≥ {lower}"),
            Self::Interval([None, Some(upper)]) => format!("≤ {upper}"),
            Self::Interval([None, None]) | Self::Missing => "–".to_owned(),
        }
    }
}

impl Table {
    pub fn has_uncertified(&self) -> bool {
        self.headings.iter().any(|heading| heading.ends_with(UNCERTIFIED))
    }

    /// The caption, and the note that a mark calls for.
    fn notes(&self) -> String {
        match self.has_uncertified() {
            true => format!("{} {UNCERTIFIED} {UNCERTIFIED_NOTE}", self.caption),
            false => self.caption.clone(),
        }
    }

    /// Each row's texts, with its title as `escaped` writes it.
    fn texts(&self, escaped: fn(&str) -> String) -> impl Iterator<Item = Vec<String>> {
        self.rows.iter().map(move |row| {
            [escaped(&row.title)].into_iter().chain(row.figures.iter().map(Figure::text)).collect()
        })
    }

    pub fn html(&self) -> String {
        let row = |cells: Vec<String>| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"));
        format!(
            "<div class=\"scroll\"><table id=\"{}\">\n<tr><th>{}</th></tr>\n{}</table></div>\n\
             <p class=\"note\">{}</p>\n",
            self.id,
            self.headings.join("</th><th>"),
            self.texts(|title| encode_safe(title).into_owned()).map(row).collect::<String>(),
            self.notes()
        )
    }

    pub fn markdown(&self) -> String {
        let row = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        format!(
            "| {} |\n|{}\n{}\n{}\n",
            self.headings.join(" | "),
            " --- |".repeat(self.headings.len()),
            self.texts(markdown_text).map(row).collect::<String>(),
            self.notes()
        )
    }
}

fn markdown_text(text: &str) -> String {
    let escaped = |mark: char| match mark {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '^' | '@' => format!("\\{mark}"),
        _ => mark.to_string(),
    };
    text.chars().map(escaped).collect()
}
