//! Whether a program is plainly not in the language that a tool would run it in. Nothing is run.

use std::collections::{BTreeSet, HashSet};

use kamin_core::{Datum, Dialect, Settings};

use super::Program;
use crate::host::Host;
use crate::session::{Capture, MAX_LOAD_DEPTH, Session, TopForm};

/// Only this many forms are looked into, since each one costs memory.
const MAX_FORMS: usize = 5000;

impl Host {
    /// The language that `program`'s file is in, if that fits it better than `usual` does, and a word of
    /// it that does not fit `usual`. A program in which every word fits `usual` therefore stays there.
    #[doc(hidden)]
    pub fn better_fit(
        &self,
        program: &Program,
        usual: Dialect,
        has_prelude: bool,
    ) -> Option<(Dialect, String)> {
        let own = self.dialect_of(program.path.as_deref()?).filter(|own| own.name != usual.name)?;
        let unfit = Some(self.unfit_words(program, usual, has_prelude))
            .filter(|words| !words.is_empty())?;
        let also_unfit = self.unfit_words(program, own, false);
        let word =
            unfit.difference(&also_unfit).next().filter(|_| also_unfit.len() < unfit.len())?;
        Some((own, word.clone()))
    }

    /// What `program` and the files that it loads have that `dialect` cannot read, does not know, or refuses.
    fn unfit_words(
        &self,
        program: &Program,
        dialect: Dialect,
        has_prelude: bool,
    ) -> BTreeSet<String> {
        let mut session =
            Session::in_memory(self.clone(), dialect, Settings::default(), &Capture::dropping(0));
        if has_prelude {
            // A dialect that cannot load it only fits less well.
            let _ = session.use_prelude();
        }
        let (mut unfit, mut defined, mut forms) = (BTreeSet::new(), HashSet::new(), 0);
        let (mut unread, mut loaded) = (vec![program.clone()], HashSet::new());
        while let Some(program) = unread.pop() {
            let source = session.open(&program).source;
            for (parsed, _) in session.interpreter.parser(source).read_all(&program.text) {
                let expressions = match session.classify(parsed) {
                    TopForm::Quit => break,
                    TopForm::Expression(form) => {
                        defined.extend(session.name_bound_by(&form).map(str::to_owned));
                        vec![form]
                    }
                    TopForm::Check(form) => {
                        form.as_form().map_or(&[][..], |(_, operands)| operands).to_vec()
                    }
                    TopForm::Load(form) => {
                        if loaded.len() < MAX_LOAD_DEPTH && loaded.insert(form.to_string()) {
                            unread.extend(file_loaded_by(&session, &form, &program, &mut defined));
                        }
                        continue;
                    }
                    TopForm::Unreadable(error) => {
                        unfit
                            .extend(error.span().map(|span| session.sources.text(span).to_owned()));
                        continue;
                    }
                    TopForm::Stray(_) => continue,
                };
                forms += 1;
                for expression in expressions.iter().filter(|_| forms <= MAX_FORMS) {
                    unfit.extend(
                        session.interpreter.unfit_names(expression).iter().map(ToString::to_string),
                    );
                }
            }
        }
        unfit.retain(|word| !defined.contains(word));
        unfit
    }
}

/// If `form` asks for a library instead, that library's names are added to `defined`.
fn file_loaded_by(
    session: &Session,
    form: &Datum,
    from: &Program,
    defined: &mut HashSet<String>,
) -> Option<Program> {
    let name = session.written_path(form).ok()?;
    let path = session.path_loaded(&name, from.path.as_deref());
    if session.host.files.is_file(&path) {
        return session.host.read_if_plain(&path);
    }
    let mut libraries = session.interpreter.environment().libraries();
    let (_, library) = libraries.find(|(_, library)| name.as_os_str() == library.name)?;
    defined.extend(library.exports.split_whitespace().map(str::to_owned));
    None
}
