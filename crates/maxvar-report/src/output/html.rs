//! `index.html`: one page with no outside files, put together from each experiment's section.

use maxvar_lab::internal::Figure;

use super::{beside, one_line};
use crate::pivot::{Entry, Pivot};
use crate::section::Section;
use crate::verdict::RULE;

/// The experiment's line in the contents.
fn entry(section: &Section<'_>) -> String {
    let [name, title, summary] =
        [&section.experiment.name, &section.experiment.title, &section.summary.to_string()]
            .map(|text| escape(text));
    format!("<tr><th><a href=\"#{name}\">{title}</a></th><td>{summary}</td></tr>")
}

fn body(section: &Section<'_>, figures: &[(&Figure, String)]) -> String {
    let experiment = section.experiment;
    let (name, title) = (escape(&experiment.name), escape(&experiment.title));
    let mut lines = vec![
        format!("<section id=\"{name}\"><h2>{title}</h2>"),
        paragraph("", &experiment.caption),
        paragraph("label", experiment.label.as_deref().unwrap_or_default()),
    ];
    for (figure, svg) in figures {
        lines.push(format!(
            "<figure role=\"img\" aria-label=\"{0}\">{svg}<figcaption>{0}</figcaption></figure>",
            escape(&figure.caption)
        ));
    }
    lines.extend(section.tables.iter().map(table));
    lines.push(paragraph("aside", &section.key));
    lines.extend(section.notes.iter().map(|note| paragraph("", note)));
    if !section.claims.is_empty() {
        lines.push("<h3>Claims</h3><table class=\"text\">".into());
        for claim in &section.claims {
            let (word, text, evidence) =
                (claim.word(), escape(claim.text), escape(&claim.evidence));
            lines.push(format!("<tr><td><b class=\"{word}\">{word}</b></td><td>{text}<small>{evidence}</small></td></tr>"));
        }
        lines.push("</table>".into());
    }
    lines.extend([paragraph("aside", &section.provenance), "</section>\n".into()]);
    lines.join("\n")
}

/// The `earlier` page with this experiment's section added or replaced. The paper's figures and
/// tables come first.
pub(crate) fn page(earlier: &str, section: &Section<'_>, figures: &[(&Figure, String)]) -> String {
    let (name, profile) = (escape(&section.experiment.name), section.experiment.profile);
    let (entry, body) = (entry(section), body(section, figures));
    let mut parts: Vec<_> = parts(earlier).filter(|part| part.0 != name).collect();
    parts.push((&name, &entry, &body));
    parts.sort_by_key(|&(name, ..)| (!name.ends_with(|last: char| last.is_ascii_digit()), name));
    let (contents, sections): (String, String) =
        parts.iter().map(|&(_, entry, body)| (entry, body)).unzip();
    let title = format!("maxvar results: {} profile", profile.as_str());
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><title>{title}</title>\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>{}</style></head>\n\
         <body><h1>{title}</h1>\n<table class=\"text\">{contents}</table>\n{}\n{sections}</body></html>\n",
        include_str!("page.css"),
        paragraph("aside", RULE),
    )
}

/// Each experiment's name, [`entry`] and [`body`] in a page. Text is escaped, so it holds no tag.
fn parts(page: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    let between = |start: &str, end: &str| {
        let rest = &page[page.find(start)?..];
        Some(&rest[..rest.find(end)? + end.len()])
    };
    page.split("<section id=\"").skip(1).filter_map(move |rest| {
        let name = rest.split_once('"')?.0;
        let entry = between(&format!("<tr><th><a href=\"#{name}\""), "</tr>")?;
        Some((name, entry, between(&format!("<section id=\"{name}\""), "</section>\n")?))
    })
}

fn table(pivot: &Pivot) -> String {
    let headings = |texts: &[String], scope: &str| {
        texts
            .iter()
            .map(|text| format!("<th scope=\"{scope}\">{}</th>", escape(text)))
            .collect::<String>()
    };
    let entry = |entry: &Entry| {
        let class = entry.verdict.map_or("", |verdict| verdict.as_str());
        let paper =
            beside(entry).map(|text| format!("<small class=\"{class}\">{}</small>", escape(&text)));
        let shortfall = entry.shortfall.as_ref().map(|text| format!("<small>{text}</small>"));
        let notes: String = [shortfall, paper].into_iter().flatten().collect();
        format!("<td>{}{notes}</td>", escape(&entry.ours))
    };
    let line = |(labels, entries): &(Vec<String>, Vec<Entry>)| {
        format!(
            "<tr>{}{}</tr>\n",
            headings(labels, "row"),
            entries.iter().map(entry).collect::<String>()
        )
    };
    format!(
        "{}<div class=\"scroll\"><table><thead><tr>{}{}</tr></thead>\n{}</table></div>",
        paragraph("caption", &pivot.caption),
        headings(&pivot.corner, "row"),
        headings(&pivot.headings, "col"),
        pivot.lines.iter().map(line).collect::<String>(),
    )
}

fn paragraph(class: &str, text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("<p class=\"{class}\">{}</p>", escape(text))
    }
}

fn escape(text: &str) -> String {
    one_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
