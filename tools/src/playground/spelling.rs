//! A column's name in parts, so that a page can change a column without knowing how names are written.

use kamin_core::{Pass, Scope};

use crate::column::{Place, name_of};
use crate::edge::for_page;
use crate::strategy::Configuration;

for_page!(
    #[derive(serde::Deserialize)]
    pub(super) struct ColumnParts {
        dialect: String,
        pass: String,
        scope: String,
        places: Vec<PlaceParts>,
    }

    #[derive(serde::Deserialize)]
    struct PlaceParts {
        strategy: String,
        /// It has none if it is in the program itself.
        file: Option<String>,
        line: usize,
        column: usize,
    }
);

impl ColumnParts {
    pub(super) fn of(Configuration { dialect, pass, scope, places, .. }: Configuration) -> Self {
        let parts = |Place { strategy, file, line, column, .. }| PlaceParts {
            strategy: name_of(strategy),
            file,
            line,
            column,
        };
        let (pass, scope) = (pass.to_string(), scope.to_string());
        let places = places.into_iter().map(parts).collect();
        Self { dialect: dialect.name.to_owned(), pass, scope, places }
    }

    /// The name leaves out a pass or a scope that is the usual one.
    pub(super) fn into_name(self) -> String {
        let mut name = self.dialect;
        let choices =
            [(self.pass, Pass::default().to_string()), (self.scope, Scope::default().to_string())];
        name.extend(
            choices.iter().filter(|(own, usual)| own != usual).map(|(own, _)| format!(":{own}")),
        );
        for PlaceParts { strategy, file, line, column } in self.places {
            let file = file.map(|file| file + ":").unwrap_or_default();
            name += &format!("+{strategy}@{file}{line}:{column}");
        }
        name
    }
}
