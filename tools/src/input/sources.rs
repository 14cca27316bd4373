//! Every text that has been read, so that a span can be shown.

use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use kamin_core::syntax::Language;
use kamin_core::{Environment, Library, SourceId, Span, Token, shorten};

use super::Program;
use crate::edge::TextRange;
use crate::text::{on_one_line, printable};

/// How many characters of a long line are shown before a marked place, and from it on.
const CHARS_BEFORE: usize = 50;
const CHARS_AFTER: usize = 70;

/// Lines are counted ahead only at every so many bytes, so that an index is small beside its text.
const BLOCK: usize = 1024;

#[derive(Clone)]
struct Source {
    name: String,
    text: Arc<String>,
    /// Where the lines start again from 1, and under what name.
    parts: Vec<(usize, &'static str)>,
    /// How many lines end before each block.
    lines_before_block: Vec<u32>,
}

fn line_ends(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

impl Source {
    fn of(program: &Program) -> Self {
        let mut source = Self {
            name: printable(&shorten(&program.name, 200)),
            text: program.text.clone(),
            parts: program.addition.into_iter().collect(),
            lines_before_block: vec![0],
        };
        source.index_new_blocks();
        source
    }

    fn index_new_blocks(&mut self) {
        let indexed = self.lines_before_block.len() - 1;
        for block in self.text.as_bytes()[indexed * BLOCK..].chunks_exact(BLOCK) {
            let before = self.lines_before_block.last().copied().unwrap_or_default();
            self.lines_before_block.push(before + line_ends(block) as u32);
        }
    }

    fn lines_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        self.lines_before_block[block] as usize
            + line_ends(&self.text.as_bytes()[block * BLOCK..offset])
    }
}

#[derive(Clone, Default)]
pub(crate) struct Sources {
    pub(crate) language: Language,
    all: Vec<Source>,
    libraries: Vec<(SourceId, Source)>,
    by_text: HashMap<Arc<String>, SourceId>,
    loaded_bytes: usize,
}

/// A place in a source, with as much of its line as a message needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    pub(crate) file: String,
    /// Counted from 1.
    pub(crate) line: usize,
    /// Counted in characters, from 1.
    pub(crate) column: usize,
    pub(crate) text: String,
    pub(crate) marked: Range<usize>,
}

impl Excerpt {
    /// Such as `2:10`, after the name of its file unless that is `home`.
    pub(crate) fn seen_from(&self, home: &str) -> String {
        if self.file == home { format!("{}:{}", self.line, self.column) } else { self.to_string() }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Sources {
    /// Sources that so far are the libraries of `env`.
    pub(crate) fn new(env: &Environment) -> Self {
        let source = |(id, library): (_, &Library)| {
            (id, Source::of(&Program::from_text(library.name, library.text)))
        };
        let libraries = env.libraries().map(source).collect();
        Self { language: env.language().clone(), libraries, ..Self::default() }
    }

    pub(crate) fn is_in_library(&self, span: Span) -> bool {
        self.libraries.iter().any(|&(id, _)| id == span.source())
    }

    /// The number of the next source.
    pub(crate) fn count(&self) -> u32 {
        self.all.len() as u32
    }

    /// Starts a source with what there is of its text.
    pub(crate) fn add(&mut self, program: &Program) -> SourceId {
        self.all.push(Source::of(program));
        SourceId(self.all.len() as u32 - 1)
    }

    /// The source of a file that a program loads, which is kept once however often that is. Gives
    /// `None` if all such files would come to more than `max_bytes`.
    pub(crate) fn add_loaded(&mut self, program: &Program, max_bytes: usize) -> Option<SourceId> {
        let name = printable(&shorten(&program.name, 200));
        let (text, bytes) = match self.by_text.get_key_value(&program.text) {
            Some((_, &id)) if self.get(id)?.name == name => return Some(id),
            Some((text, _)) => (text.clone(), program.text.len() / BLOCK * size_of::<u32>()),
            None => (program.text.clone(), program.text.len()),
        };
        let bytes = self.loaded_bytes + 2 * size_of::<Source>() + name.len() + bytes;
        self.loaded_bytes = Some(bytes).filter(|&bytes| bytes <= max_bytes)?;
        let id = self.add(&Program { text: text.clone(), ..program.clone() });
        self.by_text.insert(text, id);
        Some(id)
    }

    /// Starts a part of a source, whose lines are numbered from 1. Gives its offset.
    pub(crate) fn start_part(&mut self, id: SourceId, name: &'static str) -> usize {
        self.all.get_mut(id.0 as usize).map_or(0, |source| {
            source.parts.push((source.text.len(), name));
            source.text.len()
        })
    }

    pub(crate) fn append(&mut self, id: SourceId, text: &str) {
        if let Some(source) = self.all.get_mut(id.0 as usize) {
            Arc::make_mut(&mut source.text).push_str(text);
            source.index_new_blocks();
        }
    }

    fn get(&self, id: SourceId) -> Option<&Source> {
        let library =
            || self.libraries.iter().find_map(|(other, source)| (*other == id).then_some(source));
        self.all.get(id.0 as usize).or_else(library)
    }

    /// What messages call a source.
    pub(crate) fn name(&self, id: SourceId) -> &str {
        self.get(id).map_or("", |source| &source.name)
    }

    /// All that there is of a source so far.
    pub(crate) fn whole(&self, id: SourceId) -> Arc<String> {
        self.get(id).map(|source| source.text.clone()).unwrap_or_default()
    }

    /// The text that `span` covers.
    pub(crate) fn text(&self, span: Span) -> &str {
        self.get(span.source()).and_then(|source| source.text.get(span.range())).unwrap_or_default()
    }

    /// The ends of `span` in units of UTF-16, as JavaScript counts them.
    pub(crate) fn utf16_range(&self, span: Span) -> TextRange {
        let before = self.text(Span::new(span.source(), 0..span.range().start));
        let start = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        TextRange(start, start + self.text(span).encode_utf16().count())
    }

    /// The character of a source that has this `line` and `column`. If a `file` is named, that must be
    /// the source's name or the name of a part of it.
    pub(crate) fn find(
        &self,
        id: SourceId,
        file: Option<&str>,
        line: usize,
        column: usize,
    ) -> Option<Span> {
        let source = self.get(id)?;
        let mut parts = [(0, source.name.as_str())].into_iter().chain(source.parts.iter().copied());
        let (start, _) =
            parts.find(|(_, name)| file.is_none_or(|file| Path::new(name).ends_with(file)))?;
        let end = parts.next().map_or(source.text.len(), |(end, _)| end);
        let mut lines = source.text.get(start..end)?.split_inclusive('\n');
        let line_start = start + lines.by_ref().take(line - 1).map(str::len).sum::<usize>();
        let (offset, _) = lines.next()?.char_indices().nth(column - 1)?;
        Some(Span::new(id, line_start + offset..line_start + offset))
    }

    /// Where `span` starts, for a reader of `home`.
    pub(crate) fn place(&self, span: Span, home: &str) -> String {
        self.excerpt(span).map(|place| place.seen_from(home)).unwrap_or_default()
    }

    /// The first word of `span`, such as the `let` of a form.
    pub(crate) fn keyword(&self, span: Span) -> &str {
        let text = self.text(span);
        let is_word = |(token, _): &(Token, _)| matches!(token, Token::Word | Token::Keyword);
        self.language.tokens(text).find(is_word).map_or("", |(_, bytes)| &text[bytes])
    }

    /// Whether `span` is a name or a constant with no parts.
    pub(crate) fn is_word(&self, span: Span) -> bool {
        let is_join = |(token, _)| matches!(token, Token::Open | Token::Keyword | Token::Sign);
        !self.language.tokens(self.text(span)).any(is_join)
    }

    /// The text of `span`, short enough for a sentence.
    pub(crate) fn quote(&self, span: Span) -> String {
        const CHARS: usize = 50;
        shorten(on_one_line(&self.language, &shorten(self.text(span), 40 * CHARS)), CHARS)
    }

    /// The first line of `span`.
    pub(crate) fn excerpt(&self, span: Span) -> Option<Excerpt> {
        let (source, start) = (self.get(span.source())?, span.range().start);
        let parts = &source.parts[..source.parts.partition_point(|&(offset, _)| offset <= start)];
        let (part_start, name) = parts.last().copied().unwrap_or((0, &source.name));
        let before = source.text.get(part_start..start)?.rsplit('\n').next()?;
        let line = source.lines_before(start) - source.lines_before(part_start) + 1;
        let part_end =
            source.parts.get(parts.len()).map_or(source.text.len(), |&(offset, _)| offset);
        let rest = source.text.get(start..part_end)?.split('\n').next()?;
        let (marked, after) = rest.split_at_checked(span.range().len().min(rest.len()))?;

        let mut text = match before.char_indices().rev().nth(CHARS_BEFORE) {
            Some((offset, _)) => format!("…{}", printable(&before[offset..])),
            None => printable(before),
        };
        let mark_start = text.len();
        text += &printable(&shorten(marked, CHARS_AFTER));
        let mark_end = text.len();
        if let Some(room) = CHARS_AFTER.checked_sub(text[mark_start..].chars().count()) {
            text += &printable(&shorten(after, room));
        }
        let column = before.chars().count() + 1;
        Some(Excerpt { file: name.to_owned(), line, column, text, marked: mark_start..mark_end })
    }
}
