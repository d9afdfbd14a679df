//! `index.html`: one page with no outside files, put together from each experiment's section.

use indexmap::IndexMap;
use maxvar_lab::Profile;
use maxvar_plot::{LEVEL, LOWERED, RAISED};

use super::{beside, one_line};
use crate::claims::{self, Tested};
use crate::pivot::{Entry, Pivot};
use crate::section::Section;
use crate::{maths, verdict};

/// A figure's caption and drawing.
pub(crate) struct Picture<'a> {
    pub caption: &'a str,
    pub svg: String,
}

/// One experiment's share of the page.
struct Part {
    name: String,
    /// Its line in the contents.
    entry: String,
    body: String,
}

/// The page's experiments. The paper's figures and tables come first.
pub(crate) struct Page(Vec<Part>);

impl Page {
    /// The `earlier` page with this experiment's section added or replaced.
    pub(crate) fn new(earlier: &str, section: &Section<'_>, pictures: &[Picture<'_>]) -> Self {
        let name = plain(&one_line(&section.experiment.name));
        let mut parts: Vec<Part> = parts(earlier).filter(|part| part.name != name).collect();
        parts.push(Part { name, entry: entry(section), body: body(section, pictures) });
        let is_numbered = |name: &str| name.ends_with(|last: char| last.is_ascii_digit());
        parts.sort_by_key(|part| (!is_numbered(&part.name), part.name.clone()));
        Self(parts)
    }

    /// The names of its experiments, in order.
    pub(crate) fn names(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|part| unescape(&part.name))
    }

    /// Opens with the `picture` of all cells, and `findings`: lines, each with a list under it.
    pub(crate) fn html(
        &self,
        profile: Profile,
        picture: Option<&Picture<'_>>,
        findings: &[(String, Vec<String>)],
    ) -> String {
        let title = format!("maxvar results: {} profile", profile.as_str());
        let mut lines = String::new();
        for (line, items) in findings {
            lines += &paragraph("finding", line);
            lines.extend(items.iter().map(|item| paragraph("fails", item)));
        }
        lines += &paragraph("aside", verdict::RULE);
        lines += &paragraph("aside", claims::RULE);
        let contents: String = self.0.iter().map(|part| part.entry.as_str()).collect();
        let sections: String = self.0.iter().map(|part| part.body.as_str()).collect();
        format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><title>{title}</title>\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>{}</style></head>\n\
             <body><h1>{title}</h1>\n<div class=\"opening\">{}<div>{lines}</div></div>\n\
             <table class=\"text\">{contents}</table>\n{sections}</body></html>\n",
            include_str!("page.css"),
            picture.map(figure).unwrap_or_default(),
        )
    }
}

/// The experiment's line in the contents.
fn entry(section: &Section<'_>) -> String {
    let name = plain(&one_line(&section.experiment.name));
    let [title, summary] =
        [&section.experiment.title, &section.summary.to_string()].map(|text| escape(text));
    format!("<tr><th><a href=\"#{name}\">{title}</a></th><td>{summary}</td></tr>")
}

fn body(section: &Section<'_>, pictures: &[Picture<'_>]) -> String {
    let experiment = section.experiment;
    let (name, title) = (plain(&one_line(&experiment.name)), escape(&experiment.title));
    let mut lines = vec![
        format!("<section id=\"{name}\"><h2>{title}</h2>"),
        paragraph("", &experiment.caption),
    ];
    lines.extend(section.labels.iter().map(|label| paragraph("label", label)));
    lines.extend(pictures.iter().map(figure));
    lines.extend(section.tables.iter().map(table));
    lines.push(paragraph("aside", &section.key));
    lines.extend(section.notes.iter().map(|note| paragraph("", note)));
    for (is_papers, heading) in [(true, "The paper's claims"), (false, "Our own claims")] {
        let own = section.claims.iter().filter(|claim| claim.paper.is_some() == is_papers);
        let rows: String = own.map(claim).collect();
        if !rows.is_empty() {
            lines.push(format!("<h3>{heading}</h3><table class=\"text\">\n{rows}</table>"));
        }
    }
    lines.push(settings(&experiment.settings));
    lines.extend([paragraph("aside", &section.provenance), "</section>\n".into()]);
    lines.join("\n")
}

/// A line for each table of the experiment's file.
fn settings(all: &[(String, String)]) -> String {
    let mut tables: IndexMap<&str, Vec<String>> = IndexMap::new();
    for (key, value) in all {
        let (table, key) = key.rsplit_once('.').unwrap_or(("", key));
        tables.entry(table).or_default().push(plain(&format!("{key} = {value}")));
    }
    let line = |(table, keys): (&str, Vec<String>)| {
        format!("<tr><th>{}</th><td><code>{}</code></td></tr>\n", plain(table), keys.join(", "))
    };
    let lines = String::from_iter(tables.into_iter().map(line));
    format!(
        "<details><summary>Data, seed and methods</summary><table class=\"text\">\n{lines}</table></details>"
    )
}

fn figure(picture: &Picture<'_>) -> String {
    let (spoken, caption, svg) =
        (plain(&one_line(picture.caption)), escape(picture.caption), &picture.svg);
    format!(
        "<figure role=\"img\" aria-label=\"{spoken}\">{svg}<figcaption>{caption}</figcaption></figure>"
    )
}

fn claim(claim: &Tested) -> String {
    let place = claim.paper.as_ref().map(|place| format!("{place}. ")).unwrap_or_default();
    let notes = [place + &claim.reading, claim.account(), claim.doubt().unwrap_or_default().into()];
    let shown = notes.iter().filter(|note| !note.is_empty());
    let notes: String = shown.map(|note| format!("<small>{}</small>", escape(note))).collect();
    let (word, text) = (claim.result.as_str(), escape(&claim.text));
    format!("<tr><td class=\"{word}\"><b>{word}</b></td><td>{text}{notes}</td></tr>\n")
}

/// The parts of a page. Text is escaped, so it holds no tag.
fn parts(page: &str) -> impl Iterator<Item = Part> {
    let between = |start: &str, end: &str| {
        let rest = &page[page.find(start)?..];
        Some(&rest[..rest.find(end)? + end.len()])
    };
    page.split("<section id=\"").skip(1).filter_map(move |rest| {
        let (name, _) = rest.split_once('"')?;
        Some(Part {
            name: name.into(),
            entry: between(&format!("<tr><th><a href=\"#{name}\""), "</tr>")?.into(),
            body: between(&format!("<section id=\"{name}\""), "</section>\n")?.into(),
        })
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
        let class = entry.verdict.map(|verdict| format!(" class=\"{}\"", verdict.as_str()));
        let paper = beside(entry).map(|text| format!("<small>{}</small>", escape(&text)));
        let shortfall = entry.shortfall.as_ref().map(|text| format!("<small>{text}</small>"));
        let notes: String = [shortfall, paper].into_iter().flatten().collect();
        let span = (entry.further > 0).then(|| format!(" colspan=\"{}\"", entry.further + 1));
        let ours = if entry.is_best {
            format!("<b>{}</b>", escape(&entry.ours))
        } else {
            escape(&entry.ours)
        };
        format!("<td{}{}>{ours}{notes}</td>", class.unwrap_or_default(), span.unwrap_or_default())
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
        paragraph("caption", &pivot.caption()),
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
    let script = |part: &str| match part.split_once([LOWERED, RAISED]) {
        Some((level, script)) if part.contains(LOWERED) => format!("{level}<sub>{script}</sub>"),
        Some((level, script)) => format!("{level}<sup>{script}</sup>"),
        None => part.into(),
    };
    maths::set(text, plain, |own| plain(&maths::imitated(own)).split(LEVEL).map(script).collect())
}

fn plain(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn unescape(text: &str) -> String {
    text.replace("&quot;", "\"").replace("&gt;", ">").replace("&lt;", "<").replace("&amp;", "&")
}
