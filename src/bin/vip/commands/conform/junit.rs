//! The scorecard as JUnit XML: a test for each opcode, and one for whatever no opcode is to blame for.

use cosmac_vip::validate::Failure;

use super::{Card, escape, text};

pub fn page(card: &Card) -> String {
    let scores = &card.scores;
    let opcodes = scores.opcodes.iter().map(|it| (Some(it.opcode), it.passed + it.failed == 0));
    let (mut cases, mut tests, mut failed, mut skipped) = (String::new(), 0, 0, 0);
    for (opcode, was_not_run) in std::iter::once((None, false)).chain(opcodes) {
        let failures: Vec<&Failure> =
            scores.failures.iter().filter(|it| it.opcode == opcode || scores.opcodes.is_empty()).collect();
        let is_skipped = was_not_run && failures.is_empty();
        let body = if is_skipped { "<skipped/>".to_owned() } else { failure(&failures) };
        cases += &format!(
            "    <testcase classname=\"vip.conform\" name=\"{}\">{body}</testcase>\n",
            opcode.unwrap_or("run")
        );
        (tests, failed, skipped) =
            (tests + 1, failed + usize::from(!failures.is_empty()), skipped + usize::from(is_skipped));
    }
    let facts = [("subject", card.subject.as_str()), ("firmware", &scores.firmware)].into_iter();
    let facts = facts.chain(scores.nearest_model.map(|model| ("nearest-model", model)));
    let properties: String = (facts.chain(scores.quirks.iter().map(|it| (it.quirk, text::actual(it)))))
        .map(|(name, value)| format!("      <property name=\"{name}\" value=\"{}\"/>\n", escape(value)))
        .collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  \
         <testsuite name=\"vip conform\" tests=\"{tests}\" failures=\"{failed}\" errors=\"0\" skipped=\"{skipped}\">\n    \
         <properties>\n{properties}    </properties>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

/// One element for them all, since many readers show only the first.
fn failure(failures: &[&Failure]) -> String {
    let summaries: Vec<String> = failures.iter().map(|it| it.finding.summary()).collect();
    let details: String =
        failures.iter().map(|it| format!("{}\n{}\n\n{}\n", it.name, text::program(it), it.finding)).collect();
    match failures {
        [] => String::new(),
        _ => format!("<failure message=\"{}\">{}</failure>", escape(&summaries.join("; ")), escape(&details)),
    }
}
