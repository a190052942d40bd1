//! The scorecard for a terminal, and the wording that the other forms share.

use cosmac_vip::validate::{Failure, OpcodeScore, QuirkScore, Scorecard, TimingScore};

use super::Card;

const OPCODES_PER_LINE: usize = 5;

pub fn page(card: &Card) -> String {
    let scores = &card.scores;
    let mut lines = vec![heading(card)];
    if !scores.opcodes.is_empty() {
        lines.push("\nOpcodes: probes passed".to_owned());
        let cell = |it: &OpcodeScore| {
            format!("  {} {:>5} {:4}", it.opcode, tally(it), if has_failed(scores, it) { "FAIL" } else { "" })
        };
        let line = |row: &[OpcodeScore]| row.iter().map(cell).collect::<String>().trim_end().to_owned();
        lines.extend(scores.opcodes.chunks(OPCODES_PER_LINE).map(line));

        lines.push(format!("\n{:16}{:11}subject", "Quirks", "VIP"));
        let line = |it: &QuirkScore| format!("  {:14}{:11}{:11}{}", it.quirk, it.expected, actual(it), standing(it));
        lines.extend(scores.quirks.iter().map(|it| line(it).trim_end().to_owned()));

        lines.push(format!("\nTiming: {}", timing_summary(scores)));
        let wrong: Vec<&TimingScore> = scores.timing.iter().filter(|it| it.wrong > 0).collect();
        let cell = |it: &&TimingScore| format!("  {} {:>5} for {:<5}", it.opcode, it.actual, it.expected);
        lines.extend(wrong.chunks(4).map(|row| row.iter().map(cell).collect::<String>().trim_end().to_owned()));
        lines.extend(summary(scores));
    }
    for failure in &scores.failures {
        lines.push(format!("\nFAIL {}\n  {}", failure.name, failure.finding.summary()));
        lines.extend(program(failure).lines().map(|line| format!("    {line}")));
        let differences = failure.finding.differences.iter();
        lines.extend(differences.map(|it| format!("  {}: VIP {}, subject {}", it.field, it.expected, it.actual)));
        lines.extend(failure.finding.screens.iter().map(|screens| screens.to_string().trim_end().to_owned()));
    }
    lines.push(format!("\n{}\n", verdict(scores)));
    lines.join("\n")
}

pub fn heading(card: &Card) -> String {
    format!("{} against a VIP on firmware {}", card.subject, card.scores.firmware)
}

pub fn verdict(scores: &Scorecard) -> String {
    match scores.failures.len() {
        _ if scores.opcodes.is_empty() => {
            "The subject did not run the simplest program, so nothing more was tried.".to_owned()
        }
        0 => "No failures.".to_owned(),
        1 => "1 failure.".to_owned(),
        count => format!("{count} failures."),
    }
}

pub fn has_failed(scores: &Scorecard, score: &OpcodeScore) -> bool {
    scores.failures.iter().any(|failure| failure.opcode == Some(score.opcode))
}

pub fn tally(score: &OpcodeScore) -> String {
    match score.passed + score.failed {
        0 => "n/a".to_owned(),
        tried => format!("{}/{}", score.passed, tried + score.skipped),
    }
}

pub fn actual(score: &QuirkScore) -> &str {
    score.actual.as_deref().unwrap_or("unknown")
}

pub fn standing(score: &QuirkScore) -> &'static str {
    match &score.actual {
        Some(actual) if *actual != score.expected && score.allowed => "allowed",
        Some(actual) if *actual != score.expected => "FAIL",
        _ => "",
    }
}

pub fn timing_summary(scores: &Scorecard) -> String {
    let (right, all) = (scores.timing.iter().filter(|it| it.wrong == 0).count(), scores.timing.len());
    match all {
        0 => "not measured, since the subject shows no cycle count".to_owned(),
        _ if right == all => format!("all {all} opcodes that were timed take the VIP's cycles"),
        _ if scores.strict => format!("{right} of {all} opcodes take the VIP's cycles"),
        _ => format!("{right} of {all} opcodes take the VIP's cycles; only --strict fails the others"),
    }
}

pub fn summary(scores: &Scorecard) -> Vec<String> {
    let quirks: String = scores.nearest_model_quirks.iter().map(|quirk| format!(" --quirk {quirk}")).collect();
    let all_v: Vec<String> = (0..16).map(|x| format!("v{x:x}")).collect();
    let lines = [
        format!(
            "Random programs: {} of {} agree (seed {})",
            scores.programs - scores.programs_failed,
            scores.programs,
            scores.seed
        ),
        format!("Compared: {}", scores.compared.join(", ").replace(&all_v.join(", "), "v0-vf")),
    ];
    lines.into_iter().chain(scores.nearest_model.map(|model| format!("Nearest model: {model}{quirks}"))).collect()
}

/// A failure's listing, its data, and how to run it.
pub fn program(failure: &Failure) -> String {
    let data: String =
        failure.program.iter().skip(2 * failure.listing.len()).map(|byte| format!(" {byte:02X}")).collect();
    let data = (!data.is_empty()).then(|| format!("{:04X} {data}", 0x200 + 2 * failure.listing.len()));
    let options = (!failure.options.is_empty()).then(|| format!("with {}", failure.options.join(" ")));
    failure.listing.iter().cloned().chain(data).chain(options).collect::<Vec<_>>().join("\n")
}
