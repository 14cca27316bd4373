//! Builds data from tokens, keeping its own stack of unfinished lists.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use super::lexer::as_typed;
use super::{Datum, Reader, SourceId, Span, Token};
use crate::syntax::{Language, Syntax};
use crate::{Error, ErrorKind};

/// How deep parentheses and quote marks may nest.
pub const MAX_NESTING: usize = 10_000;

/// How many numbers, names and lists one top-level form may hold.
pub const MAX_FORM_ITEMS: usize = 4_000_000;

/// This much code is not counted, so that a small limit on memory is a limit on a program's data.
pub(crate) const FREE_CODE_BYTES: usize = 4 << 20;

/// How much text may be read afresh after strings that are never closed. Each of those has the rest of
/// the source read again, so without a limit a long source could take hours.
const MAX_AFRESH_BYTES: usize = 4 << 20;

/// What the [`Parser`] finds at the top level.
#[derive(Debug)]
pub enum Parsed {
    /// A complete form.
    Form(Datum),
    /// A `)`, `,` or `.` outside any form, which was skipped.
    Stray(Span),
    /// A form that could not be read. The parser goes on after its end.
    Error(Error),
}

/// A list that waits for its `)`, or a mark such as `'` that waits for its datum.
enum Unfinished {
    List { mark: char, open: Span, items: Vec<Datum> },
    Prefix { mark: char, span: Span },
}

/// One missing `)` or `"` must not lose the rest of a file. So inside a form, the text is saved from the
/// first `(` that starts a line. If the form turns out never to close, that text is read again.
#[derive(Default)]
struct Backup {
    text: String,
    /// Where `text` starts in the source.
    start: usize,
    /// Where the lists that never close start. It is `None` until the source has ended.
    never_closed: Option<Vec<usize>>,
    /// If `text` starts inside a string, where that string starts.
    inside_string: Option<usize>,
    /// Whether any string has a line that starts with `(`. If that string lacks its closing mark, all
    /// that follows has been read inside out, and nothing is known about the lists.
    may_be_inside_out: bool,
}

/// Turns one source text into forms. Feed it whole lines, and iterate over what they complete.
pub struct Parser {
    reader: Rc<dyn Reader>,
    /// If there is one, it reads the forms, and `carried` holds the lines of the one that is unfinished.
    syntax: Option<Rc<dyn Syntax>>,
    source: SourceId,
    offset: usize,
    unfinished: Vec<Unfinished>,
    items_in_form: usize,
    bytes_in_form: usize,
    max_memory_mib: usize,
    /// How many lists of an abandoned form are still to be closed.
    skipping: usize,
    /// The bytes of the latest form, so far.
    last_read: Range<usize>,
    ready: VecDeque<Parsed>,
    /// For a token that runs over several lines, such as a string: the reader's state, and its text so far.
    state: u32,
    carried: String,
    is_at_line_start: bool,
    backup: Option<Backup>,
    /// A backup that is being read as if for the first time, and how many bytes have been read so.
    afresh: Option<Backup>,
    afresh_bytes: usize,
}

impl Parser {
    /// A parser at the start of `source`.
    pub fn new(reader: Rc<dyn Reader>, source: SourceId) -> Self {
        Self::of(Language { reader, syntax: None }, source)
    }

    pub(crate) fn of(Language { reader, syntax }: Language, source: SourceId) -> Self {
        Self {
            reader,
            syntax,
            source,
            offset: 0,
            unfinished: Vec::new(),
            items_in_form: 0,
            bytes_in_form: 0,
            max_memory_mib: usize::MAX,
            skipping: 0,
            last_read: 0..0,
            ready: VecDeque::new(),
            state: 0,
            carried: String::new(),
            is_at_line_start: true,
            backup: None,
            afresh: None,
            afresh_bytes: 0,
        }
    }

    /// The language that it reads.
    pub fn language(&self) -> Language {
        Language { reader: self.reader.clone(), syntax: self.syntax.clone() }
    }

    /// A parser for the part of a source that starts `offset` bytes in.
    pub fn starting_at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    /// A parser that refuses any form which an interpreter with this limit could not hold.
    pub(crate) fn within(self, max_memory_mib: usize) -> Self {
        Self { max_memory_mib, ..self }
    }

    /// Reads the next part of the source, which must not end within a word or comment.
    pub fn feed(&mut self, mut text: &str) {
        while !text.is_empty() {
            text = self.feed_one(text);
        }
    }

    /// Like [`feed`](Self::feed), but stops at the end of the first form and gives back the rest. So
    /// however many forms a line has, only one is in memory at a time.
    pub fn feed_one<'t>(&mut self, mut text: &'t str) -> &'t str {
        if self.offset == 0 && text.starts_with("#!") {
            self.offset = text.find(['\n', '\r']).unwrap_or(text.len());
            text = &text[self.offset..];
        }
        if let Some(syntax) = self.syntax.clone() {
            return self.feed_to(&*syntax, text);
        }
        let (mut done, mut length) = (0, text.len());
        while let Some((token, bytes)) = self.reader.token(&text[done..], &mut self.state) {
            let (start, word) = (done + bytes.start, &text[done..][bytes.clone()]);
            done += bytes.end;
            let starts_line =
                text[..start].ends_with(['\n', '\r']) || (start == 0 && self.is_at_line_start);
            self.watch_for_next_form(token, word, self.offset + start, starts_line);
            if self.state != 0 {
                self.carried += word;
                break;
            }
            self.take_token(token, word, self.offset + done);
            if token != Token::Comment && !self.is_inside_form() {
                length = done;
                break;
            }
        }
        let (read, rest) = text.split_at(length);
        self.back_up(read);
        self.offset += length;
        self.is_at_line_start = read.ends_with(['\n', '\r']);
        rest
    }

    /// The same for a language that has a syntax of its own.
    fn feed_to<'t>(&mut self, syntax: &dyn Syntax, text: &'t str) -> &'t str {
        let before = self.carried.len();
        let length = if before == 0 {
            syntax.form_length(text)
        } else {
            self.carried += text;
            syntax.form_length(&self.carried)
        };
        // It must take something, or reading would never end.
        let taken = length.map_or(text.len(), |length| {
            text.ceil_char_boundary(length.saturating_sub(before).max(1))
        });
        self.carried.truncate(before);
        self.carried += &text[..taken];
        self.offset += taken;
        if length.is_some() || self.code_in_carried(syntax).is_none() {
            self.read_carried(syntax);
        }
        &text[taken..]
    }

    /// Where the first token in `carried` starts, apart from comments.
    fn code_in_carried(&self, syntax: &dyn Syntax) -> Option<usize> {
        let mut done = 0;
        loop {
            match syntax.token(&self.carried[done..])? {
                (Token::Comment, bytes) if bytes.end > 0 => done += bytes.end,
                (_, bytes) => return Some(done + bytes.start),
            }
        }
    }

    fn read_carried(&mut self, syntax: &dyn Syntax) {
        let (start, carried) = (self.code_in_carried(syntax), std::mem::take(&mut self.carried));
        let Some(start) = start else { return };
        let (text, start) = (carried[start..].trim_end(), self.offset - carried.len() + start);
        self.last_read = start..start + text.len();
        let span = Span::new(self.source, self.last_read.clone());
        self.accept(syntax.read(text, span), span);
    }

    /// Acts on one token, whose last part is `word`, and which ends at the offset `end`.
    fn take_token(&mut self, token: Token, word: &str, end: usize) {
        let carried = std::mem::take(&mut self.carried);
        if token == Token::Comment {
            return;
        }
        let span = Span::new(self.source, end - word.len() - carried.len()..end);
        self.note_read(span.range());
        let (first, last) =
            (word.chars().next().unwrap_or_default(), word.chars().last().unwrap_or_default());
        match token {
            Token::Open if self.skipping > 0 => self.skipping += 1,
            Token::Close if self.skipping > 0 => self.skipping -= 1,
            _ if self.skipping > 0 => {}
            Token::Open => {
                self.open(Unfinished::List { mark: first, open: span, items: Vec::new() }, span)
            }
            Token::Close => self.close(first, span),
            Token::Prefix => self.open(Unfinished::Prefix { mark: last, span }, span),
            Token::Text => self.accept(self.reader.atom(&(carried + word), span), span),
            _ => self.word(word, span),
        }
    }

    fn note_read(&mut self, bytes: Range<usize>) {
        let start = if self.is_inside_form() { self.last_read.start } else { bytes.start };
        self.last_read = start..bytes.end;
    }

    /// Starts the backup if a token inside a form has a `(` at the start of a line. It is at offset `at`.
    fn watch_for_next_form(&mut self, token: Token, word: &str, at: usize, starts_line: bool) {
        let in_string = match token {
            Token::Text if starts_line && word.starts_with('(') => Some(0),
            Token::Text => word.find("\n(").map(|line_end| line_end + 1),
            _ => None,
        };
        if let Some(offset) = in_string {
            let (start, inside_string) = (at + offset, Some(at - self.carried.len()));
            let new = || Backup { start, inside_string, ..Backup::default() };
            self.backup.get_or_insert_with(new).may_be_inside_out = true;
        } else if token == Token::Open && starts_line && self.is_inside_form() {
            self.backup.get_or_insert_with(|| Backup { start: at, ..Backup::default() });
        }
    }

    /// Adds to the backup its part of `read`. Once the form is closed, no backup is needed.
    fn back_up(&mut self, read: &str) {
        if !self.is_inside_form() {
            self.backup = None;
        } else if let Some(backup) = &mut self.backup {
            backup.text += &read[backup.start.saturating_sub(self.offset)..];
        }
    }

    /// Reads the whole of a source, as it is asked for. Each item comes with the bytes that it took.
    pub fn read_all(mut self, mut text: &str) -> impl Iterator<Item = (Parsed, Range<usize>)> {
        std::iter::from_fn(move || {
            while self.ready.is_empty() && !text.is_empty() {
                text = self.feed_one(text);
            }
            if text.is_empty() && self.ready.is_empty() {
                self.finish();
            }
            Some((self.next()?, self.last_read.clone()))
        })
    }

    /// Marks the end of the source. An unfinished form is an error, after which reading goes on at the
    /// next `(` that starts a line.
    pub fn finish(&mut self) {
        if let Some(syntax) = self.syntax.clone() {
            return self.read_carried(&*syntax);
        }
        if self.afresh.is_some() {
            return;
        }
        let backup = self.backup.take_if(|backup| backup.never_closed.is_none());
        let open_text = (std::mem::take(&mut self.state) != 0)
            .then(|| self.offset - std::mem::take(&mut self.carried).len());
        let knows_lists = open_text.is_none() && self.skipping == 0;
        let starts = self.unfinished.iter().filter_map(|item| match item {
            Unfinished::List { open, .. } => Some(open.range().start),
            Unfinished::Prefix { .. } => None,
        });
        let never_closed: Vec<usize> = starts.collect();
        let end = backup.as_ref().map_or(usize::MAX, |backup| backup.start);
        match backup.as_ref().map_or(open_text, |backup| backup.inside_string) {
            Some(start) => {
                self.note_read(start..self.offset);
                self.abandon_at(Error::message("this string or comment is never closed"), start);
            }
            None => self.abandon_unclosed(never_closed.partition_point(|&start| start < end)),
        }
        self.skipping = 0;
        let Some(backup) = backup else { return };
        (self.offset, self.last_read.end, self.is_at_line_start) = (end, end, true);
        if knows_lists && !backup.may_be_inside_out {
            self.backup = Some(Backup { never_closed: Some(never_closed), ..backup });
        } else if self.afresh_bytes < MAX_AFRESH_BYTES {
            self.afresh_bytes += backup.text.len();
            self.afresh = Some(backup);
        }
    }

    /// Gives up the form that the source has ended in, if any. It lacks `missing` parentheses.
    fn abandon_unclosed(&mut self, missing: usize) {
        match self.unfinished.first() {
            Some(&Unfinished::Prefix { mark, span }) if missing == 0 => {
                self.abandon(nothing_after(mark, span))
            }
            Some(&(Unfinished::List { open: span, .. } | Unfinished::Prefix { span, .. })) => {
                self.abandon(Error::from(ErrorKind::Unclosed { missing }).at(span));
            }
            None => {}
        }
    }

    /// Reads one more form of a backup about which nothing is known.
    fn read_afresh(&mut self, backup: Backup) {
        if self.feed_one(&backup.text[self.offset - backup.start..]).is_empty() {
            self.finish();
        } else {
            self.afresh = Some(backup);
        }
    }

    /// Reads one more form of the backup. It is known by now which lists never close, so each of those
    /// is reported when it is reached. No text is read a third time.
    fn read_again(&mut self, backup: Backup) {
        let never_closed = backup.never_closed.as_deref().unwrap_or_default();
        let unread = &backup.text[self.offset - backup.start..];
        let next = never_closed.partition_point(|&start| start < self.offset);
        let length = never_closed.get(next).map_or(unread.len(), |start| start - self.offset);
        let rest = self.feed_one(&unread[..length]);
        if self.ready.is_empty() && rest.is_empty() && length < unread.len() {
            let start = self.offset;
            self.offset +=
                unread[length..].find("\n(").map_or(unread.len() - length, |line_end| line_end + 1);
            let missing = never_closed[next..].partition_point(|&start| start < self.offset);
            self.last_read = start..self.offset;
            self.abandon_at(ErrorKind::Unclosed { missing }.into(), start);
        }
        self.backup = (self.offset < backup.start + backup.text.len()).then_some(backup);
    }

    /// Whether the text so far ends inside a form.
    pub fn is_inside_form(&self) -> bool {
        !self.unfinished.is_empty()
            || self.skipping > 0
            || self.state != 0
            || (self.syntax.is_some() && !self.carried.is_empty())
    }

    fn open(&mut self, item: Unfinished, span: Span) {
        self.unfinished.push(item);
        if self.unfinished.len() > MAX_NESTING {
            self.abandon(Error::from(ErrorKind::NestedTooDeeply).at(span));
        }
    }

    fn close(&mut self, close: char, span: Span) {
        match self.unfinished.pop() {
            None => self.ready.push_back(Parsed::Stray(span)),
            Some(Unfinished::List { mark, open, items }) => {
                self.accept(self.reader.list(mark, items, close, open.through(span)), span)
            }
            Some(Unfinished::Prefix { mark, span }) => {
                self.abandon(nothing_after(mark, span));
                self.skipping = self.skipping.saturating_sub(1);
            }
        }
    }

    /// A word may start with prefix marks, as `'a` does.
    fn word(&mut self, word: &str, span: Span) {
        if self.unfinished.is_empty() && matches!(word, "," | ".") {
            return self.ready.push_back(Parsed::Stray(span));
        }
        let (start, end) = (span.range().start, span.range().end);
        for (index, typeset) in word.char_indices() {
            let mark = as_typed(typeset);
            if !self.reader.is_prefix(mark) {
                return self.atom(&word[index..], Span::new(self.source, start + index..end));
            }
            let span = Span::new(self.source, start + index..start + index + typeset.len_utf8());
            self.open(Unfinished::Prefix { mark, span }, span);
            if self.unfinished.is_empty() {
                return;
            }
        }
    }

    fn atom(&mut self, word: &str, span: Span) {
        let word = if word.is_ascii() {
            Cow::Borrowed(word)
        } else {
            word.chars().map(as_typed).collect()
        };
        self.accept(self.reader.atom(&word, span), span);
    }

    fn accept(&mut self, datum: Result<Datum, Error>, span: Span) {
        match datum {
            Ok(datum) => self.complete(datum),
            Err(error) => self.abandon(error.at(span)),
        }
    }

    /// Hands a finished datum to whatever waits for it.
    fn complete(&mut self, mut datum: Datum) {
        self.items_in_form += 1;
        if self.items_in_form > MAX_FORM_ITEMS {
            return self.abandon(Error::from(ErrorKind::FormTooLarge).at(datum.span()));
        }
        loop {
            // A list's items have been counted already.
            self.bytes_in_form +=
                size_of::<Datum>() + datum.own_bytes() - datum.as_list().map_or(0, size_of_val);
            let mebibytes = self.bytes_in_form.saturating_sub(FREE_CODE_BYTES) >> 20;
            if mebibytes >= self.max_memory_mib.max(1) {
                let error = Error::from(ErrorKind::MemoryLimit(self.max_memory_mib));
                return self.abandon(error.at(datum.span()));
            }
            match self.unfinished.last_mut() {
                Some(Unfinished::List { items, .. }) => return items.push(datum),
                Some(&mut Unfinished::Prefix { mark, span }) => {
                    self.unfinished.pop();
                    if self.reader.is_comment_prefix(mark) {
                        if self.unfinished.is_empty() {
                            (self.items_in_form, self.bytes_in_form) = (0, 0);
                        }
                        return;
                    }
                    let span = span.through(datum.span());
                    match self.reader.prefixed(mark, datum, span) {
                        Ok(prefixed) => datum = prefixed,
                        Err(error) => return self.abandon(error.at(span)),
                    }
                }
                None => {
                    (self.items_in_form, self.bytes_in_form) = (0, 0);
                    return self.ready.push_back(Parsed::Form(datum));
                }
            }
        }
    }

    fn abandon_at(&mut self, error: Error, offset: usize) {
        self.abandon(error.at(Span::new(self.source, offset..offset + 1)));
    }

    /// Gives up the current form. What is left of it will be skipped.
    fn abandon(&mut self, error: Error) {
        let is_list = |item: &&Unfinished| matches!(item, Unfinished::List { .. });
        self.skipping = self.unfinished.iter().filter(is_list).count();
        self.unfinished.clear();
        (self.items_in_form, self.bytes_in_form) = (0, 0);
        self.ready.push_back(Parsed::Error(error));
    }
}

impl Iterator for Parser {
    type Item = Parsed;

    fn next(&mut self) -> Option<Parsed> {
        while self.ready.is_empty() {
            if let Some(backup) = self.afresh.take() {
                self.read_afresh(backup);
            } else {
                let backup = self.backup.take_if(|backup| backup.never_closed.is_some())?;
                self.read_again(backup);
            }
        }
        self.ready.pop_front()
    }
}

fn nothing_after(mark: char, span: Span) -> Error {
    Error::message(format!("expected something after `{mark}`, found nothing")).at(span)
}
