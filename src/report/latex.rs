//! A table as a LaTeX `tabular` that needs no package, and that fits one column of a two-column paper.

use super::table::{Figure, Table, UNCERTIFIED, UNCERTIFIED_NOTE};

/// How every such file begins.
pub const START: &str = "% Written by bitstuff report.";
/// IEEEtran's column of 252 pt, in the ems of its 8 pt `\footnotesize`. All lengths here are in those.
const COLUMN: f64 = 31.5;
/// The space between two columns.
const GUTTER: f64 = 0.8;
/// Titles that would have less room than this are left whole, for a table as wide as the page.
const LEAST_FOR_TITLES: f64 = 4.0;
/// A longer interval takes two lines.
const LONGEST_INTERVAL: f64 = 12.0;

/// Characters that pdfLaTeX does not know, and their commands in mathematics.
const SIGNS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa \
    λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega Γ Gamma \
    Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ∞ infty ≤ leq ≥ geq ≠ neq ≈ approx \
    ∈ in → rightarrow ← leftarrow √ surd ⊗ otimes ⊕ oplus ∩ cap ∪ cup ℓ ell";
/// Characters past ASCII that it knows with any font: these, and the Latin letters less those of `NOT_IN_OT1`.
const PUNCTUATION: &str = "–—‘’“”…†°±×·§²³½µ";
const NOT_IN_OT1: &str = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

/// A cell's source, and about how wide it is set.
struct Cell {
    source: String,
    width: f64,
}

pub fn tabular(table: &Table) -> String {
    let headings = Vec::from_iter(table.headings.iter().map(|heading| self::heading(heading)));
    let rows =
        Vec::from_iter(table.rows.iter().map(|row| Vec::from_iter(row.figures.iter().map(figure))));
    let (mut columns, mut taken) = (String::new(), 0.0);
    for (column, heading) in headings[1..].iter().enumerate() {
        let cells = || rows.iter().map(|row| &row[column]).chain([heading]);
        let width = cells().map(|cell| cell.width).fold(0.0, f64::max);
        let has_breaks = cells().any(|cell| cell.source.contains("\\newline"));
        columns += &if has_breaks { format!("p{{{width:.1}em}}") } else { "l".to_owned() };
        taken += width + GUTTER;
    }
    let room = COLUMN - taken;
    let wraps = room >= LEAST_FOR_TITLES && table.rows.iter().any(|row| ems(&row.title) > room);
    let first = if wraps {
        format!("p{{\\dimexpr\\linewidth-{taken:.1}em\\relax}}")
    } else {
        "l".to_owned()
    };
    let line = |first: &str, cells: &[Cell]| {
        let rest: String = cells.iter().map(|cell| format!(" & {}", cell.source)).collect();
        format!("{first}{rest} \\\\\n")
    };
    let title = |title: &str| if wraps { wrapping(title, room) } else { text(title) };
    let body: String =
        table.rows.iter().zip(&rows).map(|(row, cells)| line(&title(&row.title), cells)).collect();
    let note = match table.has_uncertified() {
        true => format!(
            "\\multicolumn{{{}}}{{@{{}}l}}{{$^\\dagger$ {UNCERTIFIED_NOTE}}}\n",
            headings.len()
        ),
        false => String::new(),
    };
    format!(
        "{START} Put it in a table, with a caption such as this:\n% {}\n\
         {{\\footnotesize\\setlength{{\\tabcolsep}}{{{}em}}\\renewcommand{{\\arraystretch}}{{1.4}}%\n\
         \\begin{{tabular}}{{@{{}}{first}{columns}@{{}}}}\n\\hline\n{}\\hline\n{body}\\hline\n{note}\\end{{tabular}}}}%\n",
        table.caption,
        GUTTER / 2.0,
        line(&headings[0].source, &headings[1..]),
    )
}

fn heading(words: &str) -> Cell {
    Cell { source: words.replace(UNCERTIFIED, "$^\\dagger$"), width: ems(words) }
}

fn figure(figure: &Figure) -> Cell {
    let width = ems(&figure.text());
    let source = match figure {
        Figure::Number(number) => match number.split_once('e') {
            Some((digits, power)) => {
                let source = format!("${digits}\\times10^{{{power}}}$");
                return Cell { source, width: width + ems("x10") };
            }
            None => format!("${}$", number.replace(',', "{,}")),
        },
        Figure::Remarked(number, remark) => {
            let width = ems(number).max(ems(&format!("({remark})")));
            return Cell { source: format!("${number}$\\newline({remark})"), width };
        }
        Figure::Interval([Some(lower), Some(upper)]) if width > LONGEST_INTERVAL => {
            let source = format!("$[{lower},$\\newline$\\phantom{{[}}{upper}]$");
            return Cell { source, width: ems(&format!("[{lower},")) };
        }
        Figure::Interval([Some(lower), Some(upper)]) => format!("$[{lower}, {upper}]$"),
        Figure::Interval([Some(lower), None]) => format!("$\\geq {lower}$"),
        Figure::Interval([None, Some(upper)]) => format!("$\\leq {upper}$"),
        Figure::Interval([None, None]) | Figure::Missing => "--".to_owned(),
    };
    Cell { source, width }
}

/// No less than a text's width, in Times or in Computer Modern's digits.
fn ems(text: &str) -> f64 {
    let each = |mark: char| match mark {
        ' ' | '.' | ',' | '\'' | '[' | ']' | 'i' | 'j' | 'l' | 't' => 0.32,
        '(' | ')' | 'f' | 'r' => 0.36,
        'm' | 'w' | '-' | '=' | '+' => 0.83,
        'a'..='z' => 0.48,
        '0'..='9' | '/' | UNCERTIFIED => 0.54,
        _ if mark.is_ascii() && !"MW%@".contains(mark) => 0.75,
        _ if mark.is_ascii() => 1.0,
        _ => escaped(mark).find("U+").map_or(1.0, |_| 5.5),
    };
    text.chars().map(each).sum()
}

/// A title for a column of this width. A word that is wider may break anywhere.
fn wrapping(title: &str, room: f64) -> String {
    let word = |word: &str| match ems(word) > room {
        true => Vec::from_iter(word.chars().map(escaped)).join("\\penalty99 "),
        false => text(word),
    };
    format!("\\raggedright {}", Vec::from_iter(title.split(' ').map(word)).join(" "))
}

/// A user's text, set as it reads.
fn text(text: &str) -> String {
    // Two hyphens would be set as a dash.
    text.chars().map(escaped).collect::<String>().replace("--", "-{}-{}")
}

fn escaped(mark: char) -> String {
    let is_latin = ('À'..='ſ').contains(&mark) && !NOT_IN_OT1.contains(mark);
    match mark {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{mark}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '`' => "\\textasciigrave{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '"' => "\\texttt{\"}".to_owned(),
        '−' => "$-$".to_owned(),
        // After the "\\" that ends a row, these would be its options.
        '[' | '*' => format!("{{{mark}}}"),
        _ if mark.is_whitespace() => " ".to_owned(),
        _ if mark.is_ascii_graphic() || is_latin || PUNCTUATION.contains(mark) => mark.to_string(),
        _ => match SIGNS.split(' ').skip_while(|word| !word.starts_with(mark)).nth(1) {
            Some(command) => format!("$\\{command}$"),
            None => format!("{{[}}U+{:04X}]", u32::from(mark)),
        },
    }
}
