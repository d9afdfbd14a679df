//! `$…$` in an experiment file's text. LaTeX gets it as it is, and figures and the page an imitation.
//!
//! As in pandoc, the first `$` has no space after it, and the second has none before it and no digit
//! after it. So "$5 or $6" is text. `\$` is a dollar sign.

use maxvar_plot::{LEVEL, LOWERED, RAISED, one_line};

/// Characters that pdfLaTeX sets only in math mode, and their commands.
pub(crate) const SYMBOLS: &str = "<< >> |\\vert ±\\pm ×\\times ≤\\leq ≥\\geq ≈\\approx √\\surd −- †\\dagger ‡\\ddagger ℓ\\ell α\\alpha β\\beta \
    γ\\gamma δ\\delta ε\\epsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa λ\\lambda μ\\mu ν\\nu ξ\\xi π\\pi ρ\\rho σ\\sigma τ\\tau \
    υ\\upsilon φ\\phi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Π\\Pi Σ\\Sigma Φ\\Phi Ψ\\Psi Ω\\Omega \
    Ξ\\Xi µ\\mu ≠\\neq ∞\\infty ′{}' ″{}'' ·\\cdot ÷\\div °{}^\\circ ‖\\Vert →\\to ←\\leftarrow ↔\\leftrightarrow ∈\\in \
    ∑\\sum ∂\\partial ∇\\nabla ∼\\sim ≡\\equiv ≪\\ll ≫\\gg ⊥\\perp ½\\frac12";

/// Further commands that figures show as a character.
const SYNONYMS: &str = "≤\\le ≥\\ge ≠\\ne ε\\varepsilon φ\\varphi ‖\\| ‖\\lVert ‖\\rVert √\\sqrt ⊤\\top ∠\\angle ∘\\circ …\\dots …\\ldots";

/// Commands that change only how their argument looks, and accents with their combining characters.
const STYLES: &str = "mathrm mathbf mathit mathsf mathcal mathbb boldsymbol bm text textrm operatorname left right !";
const ACCENTS: [(&str, char); 3] = [("hat", '\u{302}'), ("tilde", '\u{303}'), ("bar", '\u{304}')];

/// `text`, with what is `plain` and what is `maths` each set in its own way.
pub(crate) fn set(
    text: &str,
    plain: impl Fn(&str) -> String,
    maths: impl Fn(&str) -> String,
) -> String {
    let (text, plain) = (one_line(text), |text: &str| plain(&text.replace("\\$", "$")));
    let dollars = Vec::from_iter(
        text.match_indices('$').map(|(at, _)| at).filter(|&at| !text[..at].ends_with('\\')),
    );
    let (mut out, mut done) = (String::new(), 0);
    for &[first, last] in dollars.array_windows() {
        let inside = &text[first + 1..last];
        if first >= done
            && is_maths(inside)
            && !text[last + 1..].starts_with(|next: char| next.is_ascii_digit())
        {
            out += &(plain(&text[done..first]) + &maths(inside));
            done = last + 1;
        }
    }
    out + &plain(&text[done..])
}

/// What would break a LaTeX table is not.
fn is_maths(inside: &str) -> bool {
    let bare = ["\\\\", "\\{", "\\}", "\\%", "\\&", "\\#"]
        .iter()
        .fold(inside.to_owned(), |text, pair| text.replace(pair, ""));
    let deeper = |depth: usize, next: char| {
        if next == '}' { depth.checked_sub(1) } else { Some(depth + usize::from(next == '{')) }
    };
    !inside.is_empty()
        && inside.trim() == inside
        && !inside.ends_with(['_', '^'])
        && !bare.contains(['%', '&', '#'])
        && bare.chars().try_fold(0, deeper) == Some(0)
}

/// `text` from data, so that none of it is taken for maths.
pub(crate) fn verbatim(text: &str) -> String {
    text.replace('$', "\\$")
}

/// `text` as a figure shows it.
pub(crate) fn shown(text: &str) -> String {
    set(text, str::to_owned, imitated)
}

/// `maths` in Unicode, with the marks that figures take for subscripts and superscripts.
pub(crate) fn imitated(mut maths: &str) -> String {
    let mut out = String::new();
    while !maths.is_empty() {
        out += &item(&mut maths);
    }
    out
}

/// Takes a character, a group in braces, or a command with its arguments off the `rest`.
fn item(rest: &mut &str) -> String {
    let Some(first) = rest.chars().next() else { return String::new() };
    *rest = &rest[first.len_utf8()..];
    match first {
        '{' => {
            let mut group = String::new();
            while !rest.is_empty() && !rest.starts_with('}') {
                group += &item(rest);
            }
            *rest = rest.get(1..).unwrap_or_default();
            group
        }
        '_' | '^' => {
            let script = argument(rest).replace([LOWERED, RAISED, LEVEL, ' '], "");
            format!("{}{script}{LEVEL}", if first == '_' { LOWERED } else { RAISED })
        }
        '\\' => command(rest),
        '-' => "−".into(),
        other => other.into(),
    }
}

fn argument(rest: &mut &str) -> String {
    *rest = rest.trim_start();
    item(rest)
}

/// One that is not known shows as its name, which suits `\log` and `\%`.
fn command(rest: &mut &str) -> String {
    let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    let name;
    (name, *rest) = rest.split_at(letters.max(rest.chars().next().map_or(0, char::len_utf8)));
    let mut symbols = SYMBOLS
        .split_whitespace()
        .chain(SYNONYMS.split_whitespace())
        .filter_map(|pair| pair.split_once('\\'));
    if let Some((_, accent)) = ACCENTS.iter().find(|(known, _)| *known == name) {
        return format!("{}{accent}", argument(rest));
    }
    match name {
        "frac" => format!("{}/{}", argument(rest), argument(rest)),
        "," | ";" | "quad" => " ".into(),
        _ if STYLES.split(' ').any(|style| style == name) => String::new(),
        _ => symbols
            .find(|(own, known)| *known == name && own.chars().count() == 1)
            .map_or(name, |(own, _)| own)
            .into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_sound_maths_is_maths() {
        let marked = |text: &str| set(text, str::to_owned, |maths| format!("<{maths}>"));
        assert_eq!(marked(r"$\ell_{2,1}$ at $\mu$, \$a\$"), r"<\ell_{2,1}> at <\mu>, $a$");
        for text in ["$5 or $6", "$ a$", "$a{$", "$5%$", "$$", "$x$1"] {
            assert_eq!(marked(text), text);
        }
        assert_eq!(marked(&verbatim(r"$x$ \$")), r"$x$ \$");
    }

    #[test]
    fn figures_get_unicode_and_scripts() {
        let expected = format!("ℓ{LOWERED}2,1{LEVEL} ‖Q‖{RAISED}2{LEVEL} log 1/μ G\u{302}");
        assert_eq!(imitated(r"\ell_{2, 1} \|\mathbf{Q}\|^2 \log \frac{1}{\mu} \hat G"), expected);
    }
}
