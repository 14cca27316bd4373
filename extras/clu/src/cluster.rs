//! The command `cluster`, and the names that mean something only inside one.

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::{
    Builtin, Call, Datum, DatumKind, Form, Function, Result, Role, Step, Template, library,
};
use rustc_hash::FxHashMap;

use crate::record::{Operation, Representation};

/// What a short name means inside a cluster.
enum Member {
    Function,
    OnRecords(Rc<Operation>),
}

/// About what an entry takes, with its name and its operation.
const BYTES_PER_MEMBER: usize = 200;

type Members = FxHashMap<String, Member>;

#[derive(Default)]
pub(crate) struct Clusters(RefCell<FxHashMap<String, Members>>);

fn qualified(cluster: &str, function: &str) -> String {
    format!("{cluster}${function}")
}

impl Clusters {
    /// Spells out a call, inside a cluster, of one of its members.
    pub(crate) fn translate(&self, form: &Form<'_>) -> Option<Datum> {
        let (name, operands) =
            form.datum().as_form().filter(|(name, _)| !form.is_reserved(name))?;
        let (cluster, _) = form.enclosing_function()?.split_once('$')?;
        let (span, operands) = (form.datum().as_list()?[0].span(), operands.iter().cloned());
        Some(match self.0.borrow().get(cluster)?.get(name)? {
            Member::Function => Datum::list(
                [Datum::symbol(&qualified(cluster, name), span)].into_iter().chain(operands),
                form.span(),
            ),
            Member::OnRecords(operation) => form.call(
                "record",
                [Datum::new(DatumKind::Object(operation.clone()), span)]
                    .into_iter()
                    .chain(operands),
            ),
        })
    }
}

pub(crate) fn command(clusters: Rc<Clusters>) -> Builtin {
    let help = "Defines a type. Inside it, Name makes a record, field reads one, and set-field assigns. \
                Outside, only its functions are visible, as Name$function.";
    Builtin::new("(cluster Name (rep field...) definition...)", help, DefineCluster(clusters))
        .with_role(Role::Defines)
}

struct DefineCluster(Rc<Clusters>);

impl Function for DefineCluster {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let (form, operands) = (call.form(), call.form().operands().to_vec());
        let name = operands[0]
            .as_symbol()
            .filter(|name| !name.contains('$'))
            .ok_or_else(|| form.malformed("a name with no $", &operands[0]))?;
        let Some(("rep", fields)) = operands[1].as_form() else {
            return Err(form.malformed("(rep field...)", &operands[1]));
        };
        let fields = fields.iter().map(|field| form.name(field)).collect::<Result<Vec<_>>>()?;
        let definitions =
            operands[2..].iter().map(|definition| library::function_definition(&form, definition));
        let definitions = definitions.collect::<Result<Vec<_>>>()?;

        let known = self.0.0.borrow().get(name).map_or(0, Members::len);
        call.keep_memory((2 * fields.len()).saturating_sub(known) * BYTES_PER_MEMBER)?;
        let mut members = record_operations(call, name, &fields);
        for (old, _) in self.0.0.borrow().get(name).into_iter().flatten() {
            let old = call.intern(&qualified(name, old));
            call.set_function(old, None);
        }
        for (function, params, body) in &definitions {
            let full_name = qualified(name, function);
            let (closure, symbol) = (
                call.closure(&Template::new(params, body).named(&full_name))?,
                call.intern(&full_name),
            );
            call.set_function(symbol, Some(closure));
            members.insert((*function).to_owned(), Member::Function);
        }
        self.0.0.borrow_mut().insert(name.to_owned(), members);
        call.announce(
            definitions
                .iter()
                .map(|&(function, ..)| function)
                .chain([name])
                .collect::<Vec<_>>()
                .join("\n"),
        );
        Ok(Step::Value(call.intern(name).into()))
    }
}

fn record_operations(call: &mut Call<'_>, cluster: &str, fields: &[&str]) -> Members {
    let symbols: Vec<_> = fields.iter().map(|field| call.intern(field)).collect();
    let accessors = fields.iter().zip(&symbols).flat_map(|(field, &symbol)| {
        [
            Operation::Select((*field).to_owned(), symbol),
            Operation::Assign(format!("set-{field}"), symbol),
        ]
    });
    let constructor =
        Operation::Construct(cluster.to_owned(), Rc::new(Representation(symbols.clone())));
    [constructor]
        .into_iter()
        .chain(accessors)
        .map(|operation| (operation.to_string(), Member::OnRecords(Rc::new(operation))))
        .collect()
}
