//! `NAME.md`.

use super::{beside, one_line};
use crate::maths;
use crate::pivot::{Entry, Pivot, SAME};
use crate::section::Section;

pub(crate) fn document(section: &Section<'_>) -> String {
    let experiment = section.experiment;
    let mut blocks = vec![format!("# {}", escape(&experiment.title)), escape(&experiment.caption)];
    blocks.extend(section.labels.iter().map(|label| format!("**{}**", escape(label))));
    blocks.extend(experiment.figures.iter().map(|figure| {
        let file =
            experiment.stem(figure).replace(' ', "%20").replace('(', "%28").replace(')', "%29");
        format!(
            "![{}](../../figures/{}/{file}.png)",
            escape(&figure.caption),
            experiment.profile.as_str()
        )
    }));
    blocks.extend(section.tables.iter().flat_map(|pivot| [escape(&pivot.caption()), table(pivot)]));
    blocks.push(escape(&section.key));
    blocks.extend(section.notes.iter().map(|note| escape(note)));
    if !section.claims.is_empty() {
        let claims = section.claims.iter().map(|claim| {
            let text = format!("{} {}", claim.text, claim.reading);
            let account = format!("{} {}", claim.account(), claim.doubt().unwrap_or_default());
            line([text.as_str(), claim.origin(), claim.result.as_str(), &account].map(escape))
        });
        blocks.push(format!(
            "| Claim | Source | Result | What we found |\n| --- | --- | --- | --- |\n{}",
            claims.collect::<Vec<_>>().join("\n")
        ));
    }
    blocks.push(escape(&section.provenance));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n") + "\n"
}

fn table(pivot: &Pivot) -> String {
    let entry = |entry: &Entry| {
        let notes = [entry.shortfall.clone(), beside(entry)].map(Option::unwrap_or_default);
        let bold = if entry.is_best { "**" } else { "" };
        let text = one_line(&format!("{bold}{}{bold} {}", entry.ours, notes.join(" ")));
        [text].into_iter().chain(std::iter::repeat_n(SAME.into(), entry.further))
    };
    let rule = pivot.corner.iter().map(|_| "---").chain(pivot.headings.iter().map(|_| "---:"));
    let mut lines = vec![
        line(pivot.corner.iter().chain(&pivot.headings).map(|text| escape(text))),
        line(rule.map(String::from)),
    ];
    for (labels, entries) in &pivot.lines {
        lines.push(line(
            labels.iter().map(|label| escape(label)).chain(entries.iter().flat_map(entry)),
        ));
    }
    lines.join("\n")
}

fn line(cells: impl IntoIterator<Item = String>) -> String {
    format!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "))
}

fn escape(text: &str) -> String {
    // These would end a cell, or begin a tag.
    let guarded =
        |maths: &str| maths.replace("\\|", "\\Vert ").replace('|', "\\vert ").replace('<', "\\lt ");
    maths::set(text, plain, |maths| format!("${}$", guarded(maths).trim_end()))
}

fn plain(text: &str) -> String {
    let mut escaped = String::new();
    for (at, character) in text.char_indices() {
        if "\\`*_[]<>|&~$".contains(character) || at == 0 && "#-+=".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
