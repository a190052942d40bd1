//! The scorecard as one page that needs nothing else.

use cosmac_vip::validate::{Failure, Scorecard, Screen, Screens};

use super::{Card, escape, text};

const STYLE: &str = "\
:root { color-scheme: light dark; font-family: system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.4rem; overflow-wrap: anywhere }
th, td { padding: .15rem 1.5rem .15rem 0; text-align: left }
ul.opcodes { display: grid; grid-template-columns: repeat(auto-fill, minmax(7.5rem, 1fr)); gap: .3rem; padding: 0 }
.opcodes li { list-style: none; padding: .4rem; font-family: monospace; background: #2a52 }
.opcodes .fail { background: #e335; font-weight: bold }
section { border-top: 1px solid #8886; overflow-wrap: anywhere }
figure { display: inline-block; margin: 0 1rem 1rem 0 }
svg { width: 24rem; max-width: 100%; background: #111; shape-rendering: crispEdges }
";

pub fn page(card: &Card) -> String {
    let (scores, heading) = (&card.scores, escape(&text::heading(card)));
    let tables = if scores.opcodes.is_empty() { String::new() } else { tables(scores) };
    let failures: String = scores.failures.iter().map(failure).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{heading}</title>\n<style>\n{STYLE}</style>\n<h1>{heading}</h1>\n<p><b>{}</b></p>\n{tables}{failures}</html>\n",
        text::verdict(scores)
    )
}

fn tables(scores: &Scorecard) -> String {
    let summary: String = text::summary(scores).iter().map(|line| format!("<p>{}</p>\n", escape(line))).collect();
    let opcodes = scores.opcodes.iter().map(|it| {
        match scores.failures.iter().find(|failure| failure.opcode == Some(it.opcode)) {
            Some(first) => format!(
                "<li class=\"fail\"><a href=\"#{}\">{}</a> {}</li>\n",
                escape(&first.name),
                it.opcode,
                text::tally(it)
            ),
            None => format!("<li>{} {}</li>\n", it.opcode, text::tally(it)),
        }
    });
    let quirks = scores
        .quirks
        .iter()
        .map(|it| [it.quirk, &it.expected, text::actual(it), text::standing(it)].map(str::to_owned));
    let timing = scores.timing.iter().map(|it| {
        [
            it.opcode.to_owned(),
            it.expected.to_string(),
            it.actual.to_string(),
            format!("{} of {}", it.wrong, it.measured),
        ]
    });
    format!(
        "{summary}<h2>Opcodes: probes passed</h2>\n<ul class=\"opcodes\">\n{}</ul>\n<h2>Quirks</h2>\n{}<h2>Timing</h2>\n<p>{}</p>\n{}",
        opcodes.collect::<String>(),
        table(["Quirk", "VIP", "Subject", ""], quirks),
        escape(&text::timing_summary(scores)),
        table(["Opcode", "VIP's cycles", "Subject's", "Wrong"], timing),
    )
}

/// Nothing, if there are no rows.
fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let row =
        |cells: [String; N]| format!("<tr>{}</tr>\n", cells.map(|cell| format!("<td>{}</td>", escape(&cell))).concat());
    let (header, rows) = (header.map(|cell| format!("<th>{cell}</th>")).concat(), rows.map(row).collect::<String>());
    if rows.is_empty() { rows } else { format!("<table>\n<tr>{header}</tr>\n{rows}</table>\n") }
}

fn failure(failure: &Failure) -> String {
    let (name, finding) = (escape(&failure.name), &failure.finding);
    let differences = finding.differences.iter().map(|it| [&it.field, &it.expected, &it.actual].map(String::clone));
    let percent_encoded: String = failure.program.iter().map(|byte| format!("%{byte:02X}")).collect();
    format!(
        "<section id=\"{name}\">\n<h3>{name}</h3>\n<p>{}</p>\n<pre>{}</pre>\n{}{}\
         <p><a download=\"{name}.ch8\" href=\"data:application/octet-stream,{percent_encoded}\">{name}.ch8</a></p>\n</section>\n",
        escape(&finding.summary()),
        escape(&text::program(failure)),
        table(["", "VIP", "Subject"], differences),
        finding.screens.as_ref().map(screens).unwrap_or_default(),
    )
}

fn screens(screens: &Screens) -> String {
    let figure = |caption: &str, own: &Screen, other: &Screen| {
        format!(
            "<figure><svg viewBox=\"0 0 64 32\" role=\"img\" aria-label=\"{caption}\"><path fill=\"#ddd\" d=\"{}\"/>\
             <path fill=\"#f55\" d=\"{}\"/></svg><figcaption>{caption}; red is lit only here</figcaption></figure>\n",
            path(|y| own[y] & other[y]),
            path(|y| own[y] & !other[y]),
        )
    };
    figure("The VIP", &screens.expected, &screens.actual) + &figure("The subject", &screens.actual, &screens.expected)
}

fn path(row: impl Fn(usize) -> u64) -> String {
    let lit = (0..32).flat_map(|y| (0..64).map(move |x| (x, y))).filter(|&(x, y)| row(y) << x >> 63 != 0);
    lit.map(|(x, y)| format!("M{x} {y}h1v1h-1z")).collect()
}
