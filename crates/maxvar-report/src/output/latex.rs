//! `NAME.tex`: tables to `\input` into a document that loads `graphicx`.

use super::{beside, one_line};
use crate::pivot::{Entry, Pivot};
use crate::section::Section;

pub(crate) fn document(section: &Section<'_>) -> String {
    let tables: String = section.tables.iter().map(|pivot| table(section, pivot)).collect();
    let definition = if tables.contains("\\maxvarchar") { OTHER_CHARACTERS } else { "" };
    format!(
        "% Needs \\usepackage{{graphicx}}. {}\n{definition}{tables}",
        one_line(&section.provenance)
    )
}

fn table(section: &Section<'_>, pivot: &Pivot) -> String {
    let experiment = section.experiment;
    let lead = [&pivot.caption, &experiment.caption, &experiment.title]
        .into_iter()
        .find(|text| !text.is_empty());
    let caption: Vec<_> = lead
        .into_iter()
        .map(String::as_str)
        .chain(section.labels.iter().map(String::as_str))
        .chain([section.key.as_str()])
        .map(escape)
        .collect();
    let format = "l|".repeat(pivot.corner.len()) + &vec!["c"; pivot.headings.len()].join("|");
    let head = line(pivot.corner.iter().chain(&pivot.headings).map(|text| escape(text)));
    let mut body = String::new();
    for (labels, entries) in &pivot.lines {
        let begins_group = labels.first().is_none_or(|label| !label.is_empty());
        body += if begins_group { "\\hline\n" } else { "" };
        body += &line(
            labels
                .iter()
                .map(|label| escape(label))
                .chain(entries.iter().map(|entry| escape(&entry.ours))),
        );
        for note in [|entry: &Entry| entry.shortfall.clone(), beside] {
            if entries.iter().any(|entry| note(entry).is_some()) {
                let small = entries.iter().map(|entry| {
                    format!("{{\\footnotesize {}}}", escape(&note(entry).unwrap_or_default()))
                });
                body += &line(labels.iter().map(|_| String::new()).chain(small));
            }
        }
    }
    // Measured first, so that a table shrinks to fit the page and never grows.
    format!(
        "\\begin{{table}}[htbp]\n\\centering\n\\caption{{{}}}\\medskip\n\
         \\sbox0{{\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n\
         \\begin{{tabular}}{{{format}}}\n\\hline\\hline\n{head}\\hline\n{body}\\hline\\hline\n\\end{{tabular}}}}}}\n\
         \\ifdim\\ht0>0.4\\textheight\\resizebox{{!}}{{0.4\\textheight}}{{\\usebox0}}\\else\\usebox0\\fi\n\\end{{table}}\n",
        caption.join(" ")
    )
}

/// The braces keep a leading `[` or `*` from being read as an argument of the `\\` above.
fn line(cells: impl Iterator<Item = String>) -> String {
    format!("{{}}{} \\\\\n", cells.collect::<Vec<_>>().join(" & "))
}

/// Characters that pdfLaTeX sets only in math mode, and their commands.
const MATH: &str = "<< >> |\\vert ±\\pm ×\\times ≤\\leq ≥\\geq ≈\\approx √\\surd −- †\\dagger ‡\\ddagger ℓ\\ell α\\alpha β\\beta \
    γ\\gamma δ\\delta ε\\epsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa λ\\lambda μ\\mu ν\\nu ξ\\xi π\\pi ρ\\rho σ\\sigma τ\\tau \
    υ\\upsilon φ\\phi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Π\\Pi Σ\\Sigma Φ\\Phi Ψ\\Psi Ω\\Omega \
    Ξ\\Xi µ\\mu ≠\\neq ∞\\infty ′{}' ″{}'' ·\\cdot ÷\\div °{}^\\circ ‖\\Vert →\\to ←\\leftarrow ↔\\leftrightarrow ∈\\in \
    ∑\\sum ∂\\partial ∇\\nabla ∼\\sim ≡\\equiv ≪\\ll ≫\\gg ⊥\\perp ½\\frac12";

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
    let command = MATH.split_whitespace().find_map(|pair| pair.strip_prefix(character));
    command.map(String::from).or_else(|| small(RAISED, '^')).or_else(|| small(LOWERED, '_'))
}

fn escape(text: &str) -> String {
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
    one_line(text).chars().map(set).collect()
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
