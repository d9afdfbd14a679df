//! `NAME.tex`: tables to `\input` into a document that loads `graphicx`.

use super::{beside, one_line};
use crate::maths::{self, SYMBOLS};
use crate::pivot::{Entry, Pivot};
use crate::section::Section;

pub(crate) fn document(section: &Section<'_>, pivots: &[Pivot]) -> String {
    let tables: String = pivots.iter().map(|pivot| table(section, pivot)).collect();
    let definition = if tables.contains("\\maxvarchar") { OTHER_CHARACTERS } else { "" };
    let booktabs = if pivots.iter().any(|pivot| pivot.layout.booktabs) { ",booktabs" } else { "" };
    format!(
        "% Needs \\usepackage{{graphicx{booktabs}}}. {}\n{definition}{tables}",
        one_line(&section.provenance)
    )
}

fn table(section: &Section<'_>, pivot: &Pivot) -> String {
    let (experiment, layout) = (section.experiment, &pivot.layout);
    let lead = [&layout.caption, &experiment.caption, &experiment.title]
        .into_iter()
        .find(|text| !text.is_empty());
    let sentences = lead.into_iter().chain(&section.labels).chain([&pivot.key, &section.key]);
    let caption =
        Vec::from_iter(sentences.filter(|text| !text.is_empty()).map(|text| escape(text)))
            .join(" ");
    let label = layout
        .label
        .as_ref()
        .map(|label| format!("\\label{{{}}}", label.as_str()))
        .unwrap_or_default();
    let (float, places) = if layout.wide { ("table*", "tp") } else { ("table", "htbp") };
    // Measured first, so that a table shrinks to fit the page and never grows.
    format!(
        "\\begin{{{float}}}[{places}]\n\\centering\n\\caption{{{caption}}}{label}\\medskip\n\
         \\sbox0{{\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{}}}}}\n\
         \\ifdim\\ht0>0.4\\textheight\\resizebox{{!}}{{0.4\\textheight}}{{\\usebox0}}\\else\\usebox0\\fi\n\\end{{{float}}}\n",
        tabular(pivot)
    )
}

fn tabular(pivot: &Pivot) -> String {
    let [bar, top, middle, between, bottom] = match pivot.layout.booktabs {
        true => ["", "\\toprule\n", "\\midrule\n", "\\addlinespace\n", "\\bottomrule\n"],
        false => ["|", "\\hline\\hline\n", "\\hline\n\\hline\n", "\\hline\n", "\\hline\\hline\n"],
    };
    let format =
        format!("l{bar}").repeat(pivot.corner.len()) + &vec!["c"; pivot.headings.len()].join(bar);
    let head = head(pivot);
    let mut body = String::new();
    for (labels, entries) in &pivot.lines {
        let begins_group = labels.first().is_none_or(|label| !label.is_empty());
        if begins_group && !body.is_empty() && (labels.len() > 1 || !pivot.layout.booktabs) {
            body += between;
        }
        let ours = |entry: &Entry| {
            let text = escape(&entry.ours);
            spanned(entry, if entry.is_best { format!("\\textbf{{{text}}}") } else { text })
        };
        body += &line(labels.iter().map(|label| escape(label)).chain(entries.iter().map(ours)));
        for note in [|entry: &Entry| entry.shortfall.clone(), beside] {
            if entries.iter().any(|entry| note(entry).is_some()) {
                let small = |entry| {
                    spanned(
                        entry,
                        format!("{{\\footnotesize {}}}", escape(&note(entry).unwrap_or_default())),
                    )
                };
                body +=
                    &line(labels.iter().map(|_| String::new()).chain(entries.iter().map(small)));
            }
        }
    }
    format!("\\begin{{tabular}}{{{format}}}\n{top}{head}{middle}{body}{bottom}\\end{{tabular}}")
}

/// Under `booktabs`, an axis that every heading names stands once above them, which saves width.
fn head(pivot: &Pivot) -> String {
    let corner = pivot.corner.iter().map(|text| escape(text));
    let parts = Vec::from_iter(pivot.headings.iter().filter_map(|text| text.rsplit_once(" = ")));
    let (skipped, count) = (pivot.corner.len(), pivot.headings.len());
    let are_alike = parts.len() == count && parts.iter().all(|(axis, _)| *axis == parts[0].0);
    let is_whole = |text: &str| text.matches('$').count().is_multiple_of(2);
    if !pivot.layout.booktabs || count < 2 || !are_alike || !is_whole(parts[0].0) {
        return line(corner.chain(pivot.headings.iter().map(|text| escape(text))));
    }
    let above = format!("\\multicolumn{{{count}}}{{c}}{{{}}}", escape(parts[0].0));
    line(vec![String::new(); skipped].into_iter().chain([above]))
        + &format!("\\cmidrule{{{}-{}}}\n", skipped + 1, skipped + count)
        + &line(corner.chain(parts.iter().map(|(_, value)| escape(value))))
}

fn spanned(entry: &Entry, text: String) -> String {
    match entry.further {
        0 => text,
        further => format!("\\multicolumn{{{}}}{{c}}{{{text}}}", further + 1),
    }
}

/// The braces keep a leading `[` or `*` from being read as an argument of the `\\` above.
fn line(cells: impl Iterator<Item = String>) -> String {
    let line = cells.collect::<Vec<_>>().join(" & ");
    format!("{}{line} \\\\\n", if line.starts_with("\\multicolumn") { "" } else { "{}" })
}

/// Small characters, each with the one that it is a small form of.
const RAISED: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵀ", "0123456789+-niT");
const LOWERED: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₙ", "0123456789+-ijkn");

/// Those beyond ASCII that pdfLaTeX sets as they are, in its default fonts.
const PLAIN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıŁłŃńŇňŌōŐőŒœ\
    ŘřŚśŞşŠšŢţŤťŪūŮůŰűŸŹźŻżŽž–—‘’“”…§¡¿";

/// Any other is itself under XeLaTeX and LuaLaTeX, and its number under pdfLaTeX.
const OTHER_CHARACTERS: &str =
    "\\providecommand{\\maxvarchar}[2]{\\ifdefined\\Umathchar#1\\else[U+#2]\\fi}\n";

fn in_math(character: char) -> Option<String> {
    let small = |(forms, plain): (&str, &str), mark: char| {
        Some(format!(
            "{{}}{mark}{}",
            plain.chars().nth(forms.chars().position(|form| form == character)?)?
        ))
    };
    let command = SYMBOLS.split_whitespace().find_map(|pair| pair.strip_prefix(character));
    command.map(String::from).or_else(|| small(RAISED, '^')).or_else(|| small(LOWERED, '_'))
}

fn escape(text: &str) -> String {
    let symbol = |own: char| {
        in_math(own).filter(|_| !own.is_ascii()).map_or(own.into(), |command| command + " ")
    };
    maths::set(text, plain, |maths| format!("${}$", String::from_iter(maths.chars().map(symbol))))
}

fn plain(text: &str) -> String {
    let set = |character: char| match character {
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        _ => match in_math(character) {
            Some(command) => format!("${command}$"),
            None if character.is_ascii() || PLAIN.contains(character) => character.into(),
            None => format!("\\maxvarchar{{{character}}}{{{:04X}}}", u32::from(character)),
        },
    };
    text.chars().map(set).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn what_pdflatex_lacks_becomes_a_command() {
        assert_eq!(
            super::escape("X₁ ≠ 10⁻³ é 表"),
            r"X${}_1$ $\neq$ 10${}^-$${}^3$ é \maxvarchar{表}{8868}"
        );
    }
}
