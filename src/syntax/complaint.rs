//! Turns a failed parse into a message that names the cause and the fix.

use itertools::Itertools;
use pest::error::{ErrorVariant, InputLocation};

use super::grammar::Rule;
use super::lines::{first_word, is_blank, is_word};
use super::suggest;
use crate::error::{Error, Span};

/// `text` begins at byte `offset` of the file; `example` is a correct statement of the same kind.
pub fn explain(failure: pest::error::Error<Rule>, text: &str, offset: usize, example: &str) -> Error {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = failure.location;
    let ErrorVariant::ParsingError { positives: expected, .. } = failure.variant else {
        return super::lines::too_deep().at(Span { start: offset, end: offset + text.len() });
    };
    let (before, rest) = text.split_at(at);
    if let Some((error, span)) = decimal_comma(text, at) {
        return error.at(Span { start: offset + span.start, end: offset + span.end });
    }
    let found = match first_word(rest).0 {
        "" => &rest[..rest.chars().next().map_or(0, char::len_utf8)],
        word => word,
    };
    let place = Span { start: offset + at, end: offset + at + found.len() };
    let wanted = expected.iter().filter_map(|rule| describe(*rule, &expected)).unique().collect_vec();
    let listed = match wanted.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => wanted.concat(),
    };
    let error = match found {
        "" => Error::new(format!("expected {listed}, but the line ends")),
        _ => Error::new(format!(
            "expected {listed}, but found `{}`",
            found.escape_debug().to_string().replace("\\\\", "\\").replace("\\\"", "\"").replace("\\'", "'")
        )),
    };
    let error = error.at(place);
    let keywords = wanted.iter().filter_map(|word| word.strip_prefix('`')?.strip_suffix('`'));
    if let Some(keyword) = suggest(found, keywords.filter(|word| word.len() > 1)) {
        return error.hint(format!("did you mean `{keyword}`?"));
    }
    let after_operand = expected.contains(&Rule::times);
    let left = before.trim_end_matches(is_blank);
    let left = &left[left.trim_end_matches(|c| is_word(c) || c == '.').len()..];
    match found {
        "restart" | "with" | "on" | "count" if example.contains("->") => {
            error.hint("the order is `: rate` or `on G1 with p`, then `restart`, then `count`")
        }
        "%" if after_operand => error.hint("write a percentage as a fraction, such as 0.05 for 5%"),
        "%" | "/" if rest.starts_with("//") || found == "%" => error.hint("a comment starts with `#`"),
        "&" | "|" | "!" if example.contains("when") => {
            error.hint("conditions are joined by `and`, `or` and `not`")
        }
        ";" => error.hint("write one statement a line, without `;`"),
        "\\" => {
            error.hint("LaTeX goes between `$` signs, in a claim; elsewhere write `alpha1` for \\alpha_1")
        }
        _ if after_operand && rest.starts_with(|c| is_word(c) || c == '(') => {
            let (left, right) =
                (if left.is_empty() { "(…)" } else { left }, if found == "(" { "(…)" } else { found });
            Error::new(format!("an operator is missing before `{found}`"))
                .at(place)
                .hint(format!("a product needs its `*`: write `{left}*{right}`"))
        }
        _ if expected == [Rule::name] && found.starts_with(|c: char| c.is_ascii_digit()) => {
            error.hint(format!("a name starts with a letter, as in `S{found}`"))
        }
        _ => error.hint(format!("for example: {example}")),
    }
}

/// Recognises `0,05` when the parser stops at its comma or just after it.
fn decimal_comma(text: &str, at: usize) -> Option<(Error, Span)> {
    let comma = if text[at..].starts_with(',') { at } else { text[..at].strip_suffix(',')?.len() };
    let is_digit = |c: char| c.is_ascii_digit();
    let start = text[..comma].trim_end_matches(is_digit).len();
    let end = text.len() - text[comma + 1..].trim_start_matches(is_digit).len();
    let is_number = start < comma && comma + 1 < end && !text[..start].ends_with(is_word);
    is_number.then(|| (comma_in_number(&text[start..comma], &text[comma + 1..end]), Span { start, end }))
}

/// In a list of values, `0,5` is two numbers, but `0,05` can only be meant as one.
pub fn check_list(text: &str, offset: usize) -> Result<(), Error> {
    let has_leading_zero =
        |(comma, _): &(usize, &str)| text[comma + 2..].starts_with(|c: char| c.is_ascii_digit());
    match text.match_indices(",0").filter(has_leading_zero).find_map(|(comma, _)| decimal_comma(text, comma))
    {
        Some((error, span)) => Err(error.at(Span { start: offset + span.start, end: offset + span.end })),
        None => Ok(()),
    }
}

pub fn comma_in_number(whole: &str, fraction: &str) -> Error {
    let error = Error::new(format!("`{whole},{fraction}` has a comma inside a number"));
    if fraction.len() == 3 && whole != "0" {
        error.hint(format!(
            "write {whole}.{fraction} with a decimal point, or {whole}{fraction} without a separator"
        ))
    } else {
        error.hint(format!("write {whole}.{fraction}, with a decimal point"))
    }
}

fn describe(rule: Rule, all: &[Rule]) -> Option<String> {
    let after_operand = all.contains(&Rule::times);
    let words = match rule {
        Rule::EOI => "the end of the line",
        Rule::times => "an operator",
        Rule::plus | Rule::minus | Rule::divide | Rule::caret | Rule::superscript => return None,
        Rule::primes | Rule::index | Rule::arguments if after_operand || all.len() > 1 => return None,
        Rule::number if all.len() == 1 || !all.contains(&Rule::open) => "a number",
        Rule::printed => "a number",
        Rule::sum | Rule::product | Rule::symbol | Rule::number | Rule::open | Rule::latex => "a formula",
        Rule::name if all.contains(&Rule::number) => "a formula",
        Rule::name | Rule::param | Rule::binding | Rule::choice | Rule::abbreviation => "a name",
        Rule::root | Rule::root_word => return None,
        Rule::state | Rule::states | Rule::any => "a state",
        Rule::law => "a law",
        Rule::range => "a range",
        Rule::string => "text in quotes",
        Rule::first_step => "0 or 1",
        Rule::arrow => "`->`",
        Rule::close => "`)`",
        Rule::close_square => "`]`",
        Rule::comma => "`,`",
        Rule::colon => "`:`",
        Rule::equals => "`=`",
        Rule::tilde => "`~`",
        Rule::about => "`~=`",
        Rule::dots => "`..`",
        Rule::branch => "`on`",
        Rule::counts => "`count`",
        Rule::in_word | Rule::in_case => "`in`",
        Rule::for_word | Rule::axis => "`for`",
        Rule::test | Rule::conjunction | Rule::negation | Rule::comparison => "a condition",
        Rule::relation => "a comparison such as `==` or `<`",
        Rule::change | Rule::variable => "a variable",
        Rule::choices => "a list of names",
        Rule::repeat => "`for`",
        Rule::indices => "a range",
        Rule::element | Rule::not => return None,
        Rule::at_values => "`at`",
        Rule::trend => "`increases`, `decreases`",
        keyword => return Some(format!("`{keyword:?}`")),
    };
    Some(words.to_owned())
}
