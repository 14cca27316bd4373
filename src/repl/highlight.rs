//! Colours the line that is being typed.

use anstyle::{AnsiColor, Style};
use kamin_core::Token;
use kamin_core::syntax::Language;

const BUILTIN: Style = AnsiColor::Blue.on_default().bold();
const CONSTANT: Style = AnsiColor::Green.on_default();
const COMMENT: Style = Style::new().dimmed();
const STRAY: Style = AnsiColor::Red.on_default().bold();
const PARTNER: Style = Style::new().bold().invert();

/// How many lists `text` leaves open.
pub(super) fn open_lists(language: &Language, text: &str) -> usize {
    language.tokens(text).fold(0, |open, (token, _)| match token {
        Token::Open => open + 1,
        Token::Close => open.saturating_sub(1),
        _ => open,
    })
}

/// `line` with colour. The partner of a parenthesis at or just before the cursor stands out.
pub(super) fn paint(
    language: &Language,
    line: &str,
    cursor: Option<usize>,
    mut open_before: usize,
    is_builtin: impl Fn(&str) -> bool,
) -> String {
    let mut styled: Vec<_> =
        language.tokens(line).map(|(token, range)| (token, range, Style::new())).collect();
    let (mut open, mut partner) = (Vec::new(), None);
    for index in 0..styled.len() {
        let (token, range, _) = styled[index].clone();
        let text = &line[range.clone()];
        styled[index].2 = match token {
            Token::Comment => COMMENT,
            Token::Keyword => BUILTIN,
            Token::Text | Token::Prefix => CONSTANT,
            Token::Word if is_builtin(text) => BUILTIN,
            Token::Word if text.starts_with('\'') || text.parse::<i128>().is_ok() => CONSTANT,
            Token::Open => {
                open.push(index);
                Style::new()
            }
            Token::Close => match open.pop() {
                Some(opener) => {
                    if cursor == Some(range.end)
                        || (cursor == Some(range.start) && partner.is_none())
                    {
                        partner = Some(opener);
                    } else if cursor == Some(styled[opener].1.start) {
                        partner = Some(index);
                    }
                    Style::new()
                }
                None if open_before == 0 => STRAY,
                None => {
                    open_before -= 1;
                    Style::new()
                }
            },
            _ => Style::new(),
        };
    }
    if let Some(partner) = partner {
        styled[partner].2 = PARTNER;
    }
    let (mut painted, mut end) = (String::new(), 0);
    for (_, range, style) in styled {
        painted += &format!("{}{style}{}{style:#}", &line[end..range.start], &line[range.clone()]);
        end = range.end;
    }
    painted + &line[end..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_partner_of_the_last_parenthesis_stands_out() {
        assert_eq!(
            paint(&Language::default(), "(f (g))", Some(6), 0, |_| false),
            format!("(f {PARTNER}({PARTNER:#}g))")
        );
    }

    #[test]
    fn a_parenthesis_is_stray_only_if_no_earlier_line_is_open() {
        assert_eq!(
            paint(&Language::default(), "x))", None, 1, |_| false),
            format!("x){STRAY}){STRAY:#}")
        );
    }
}
