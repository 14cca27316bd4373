//! The REPL, through a pseudo-terminal.

use std::process::Command;

use rexpect::session::{Options, PtySession};

use crate::support::{Folder, binaries, files_under};

const CONTINUATION: &str = "\u{1b}[K> ";
const UP: &str = "\u{1b}[A";

struct Terminal(PtySession);

impl Terminal {
    fn command(folder: &Folder, line: &str) -> Command {
        let mut command = folder.command(line);
        command
            .env("HOME", folder.path())
            .env("TERM", "xterm")
            .env("NO_COLOR", "1")
            .env_remove("XDG_DATA_HOME");
        command
    }

    fn spawn(command: Command) -> Self {
        let mut terminal = Self(
            rexpect::spawn_with_options(command, Options::new().timeout_ms(Some(30_000))).unwrap(),
        );
        terminal.see("-> ");
        terminal
    }

    fn start(folder: &Folder, line: &str) -> Self {
        Self::spawn(Self::command(folder, line))
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    /// Waits for `text`, and gives what came before it.
    #[track_caller]
    fn see(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// Types a line, and waits for the answer and the next prompt.
    #[track_caller]
    fn ask(&mut self, line: &str, answer: &str) -> &mut Self {
        self.press(line).press("\r").see("\n");
        self.see(answer);
        self.see("-> ");
        self
    }

    fn leave(&mut self, keys: &str) {
        self.press(keys).0.exp_eof().unwrap();
    }
}

#[test]
fn a_form_continues_over_lines_and_up_edits_it_whole() {
    let mut repl = Terminal::start(&Folder::new(), "kamin-scheme");
    repl.press("(* 111\r").see(CONTINUATION);
    repl.ask("3)", "333");
    repl.press("(+ 500\r").see(CONTINUATION);
    repl.press("1)").press(UP).see("-> (+ 500");
    // Up to the first line, Ctrl-E to its end, and one more digit.
    repl.ask(&format!("{UP}\u{5}0"), "5001").leave("quit\r");
}

#[test]
fn a_paste_of_several_forms_runs_them_all() {
    let mut repl = Terminal::start(&Folder::new(), "kamin-basic");
    repl.press("\u{1b}[200~(define f (n)\n\t(* n n))\n:env\n(f 12)\u{1b}[201~\r")
        .see("f = <closure> of (n)");
    repl.see("144");
    repl.see("-> ");
    // A terminal without bracketed paste just types fast.
    repl.press("(f 11)\r(f\r13)\r").see("121");
    repl.see("169");
}

#[test]
fn ctrl_c_stops_anything_and_keeps_the_definitions() {
    let mut repl = Terminal::start(&Folder::new(), "kamin-scheme");
    repl.ask("(define (grow n l) (if (= n 0) l (grow (- n 1) (cons l l))))", "grow")
        .ask("(define (spin) (spin))", "spin");
    for endless in ["(while T 0)", "(spin)", "(grow 99 nil)"] {
        repl.press(&format!("(begin (print (* 7 11)) {endless})\r")).see("77");
        repl.press("\u{3}").see("interrupted");
        repl.see("-> ");
    }
    repl.press("(half typed\r").see(CONTINUATION);
    repl.press("more\u{3}").see("-> ");
    repl.ask("(grow 1 5)", "(5 . 5)").leave("\u{4}");
}

#[test]
fn ctrl_c_stops_a_prolog_query() {
    let mut repl = Terminal::start(&Folder::new(), "kamin-prolog");
    repl.press("(infer (d 0)) (infer (d 1)) (infer? (plus 70 7 X) (print X) ");
    repl.press(&(0..40).map(|n| format!("(d V{n})")).collect::<String>()).press("no)\r").see("77");
    repl.press("\u{3}").see("interrupted");
}

#[test]
fn tab_completes_the_names_bound_now() {
    let mut repl = Terminal::start(&Folder::new(), "kamin-basic");
    repl.ask("(set elephant 40)", "40").ask("(+ 2 eleph\t)", "42").ask(":rese\t", "forgotten");
}

#[test]
fn history_is_kept_for_each_dialect_however_one_leaves() {
    let folder = Folder::new();
    Terminal::start(&folder, "kamin-basic").ask("(* 6 7)", "42").leave("\u{4}");
    Terminal::start(&folder, "kamin sasl").ask("(* 9 9)", "81").leave("quit\r");
    Terminal::start(&folder, "kamin basic").ask(UP, "42").leave(":quit\r");
    Terminal::start(&folder, "kamin-sasl").ask(&UP.repeat(2), "81");
    assert_eq!(files_under(folder.path()).len(), 2);
}

#[test]
fn tab_completes_a_path_to_what_load_accepts() {
    let folder = Folder::new().with("my work/hw (1) $.sch", "(* 111 3)");
    let mut repl = Terminal::start(&folder, "kamin-scheme");
    repl.ask(":load my\t\t", "333")
        .ask("(load my work/h\t)", "333")
        .ask(":load \"my w\t\t\"", "333");
}

#[test]
fn ctrl_c_clears_a_form_on_a_dumb_terminal() {
    let folder = Folder::new();
    let mut command = Terminal::command(&folder, "kamin-scheme");
    command.env("TERM", "dumb");
    let mut repl = Terminal::spawn(command);
    repl.press("(half typed\n").see("> ");
    repl.press("\u{3}").see("-> ");
    repl.press("(* 111 3)\n").see("333");
    repl.leave("\u{4}");
}

#[test]
fn a_damaged_history_is_kept_and_goes_on_growing() {
    let folder = Folder::new();
    Terminal::start(&folder, "kamin-basic").ask("1", "1").leave("\u{4}");
    let file = &files_under(folder.path())[0];
    std::fs::write(file, b"#V2\n(* 6 7)\n; \xe9\n(* 9 9)\n").unwrap();
    Terminal::start(&folder, "kamin-basic").ask(&UP.repeat(3), "42").leave("\u{4}");
    assert_eq!(
        std::fs::read_to_string(file).unwrap(),
        "#V2\n(* 6 7)\n; \u{fffd}\n(* 9 9)\n(* 6 7)\n"
    );
}

#[test]
fn redirected_output_gets_the_values_and_nothing_else() {
    for term in ["xterm", "dumb"] {
        let folder = Folder::new();
        let mut command = Command::new("sh");
        command.args(["-c", "exec \"$0\" > log"]).arg(binaries().join("kamin-scheme"));
        command.current_dir(folder.path()).env("HOME", folder.path()).env("TERM", term);
        let mut repl = Terminal::spawn(command);
        repl.press("(* 111 3)\n").see("-> ");
        repl.leave("quit\n");
        assert_eq!(folder.read("log"), "333\n");
    }
}

#[test]
fn an_unwritable_home_is_no_failure() {
    let folder = Folder::new().with("file", "");
    let mut command = Terminal::command(&folder, "kamin-basic");
    command.env("HOME", folder.path().join("file"));
    Terminal::spawn(command).ask("(* 6 7)", "cannot save the history").ask(UP, "42").leave("\u{4}");
}

#[test]
fn there_is_colour_unless_no_color_is_set() {
    let folder = Folder::new();
    for has_colour in [true, false] {
        let mut command = Terminal::command(&folder, "kamin-scheme");
        if has_colour {
            command.env_remove("NO_COLOR");
        }
        let mut repl = Terminal::spawn(command);
        let (typing, message) = (repl.press("(car 1)\r").see("error"), repl.see("-> "));
        assert_eq!(
            [typing.contains("\u{1b}[34mcar"), message.contains("\u{1b}[0m")],
            [has_colour; 2]
        );
    }
}

#[test]
fn the_commands_work() {
    let folder = Folder::new().with("lib.sch", "(define (k a b) a)");
    let mut repl = Terminal::start(&folder, "kamin-scheme");
    repl.ask(":help", ":reload")
        .ask(":help cdr", "(cdr list)")
        .ask(":help load", "Runs a file")
        .ask(":hlep", "did you mean `:help`?");
    repl.ask(":reload", "no file").ask(":load lib.sch", "k").ask(":env", "k = <closure> of (a b)");
    repl.ask("(k 1 (/ 1 0))", "division by zero")
        .ask(":pass need", "pass: need")
        .ask("(k 71 (/ 1 0))", "71");
    repl.ask(":pass fast", "the choices are").ask(":scope dynamic", "scope: dynamic");
    repl.ask(":time (* 6 7)", "time: ")
        .ask(":force (lcons 1 nil)", "(1)")
        .ask("(lcons 1 nil)", "(... ...)");
    repl.ask(":force 5", "force: 5").ask("(lcons 2 nil)", "(2)");
    repl.ask(":trace", "trace: calls").ask("(k 1 2)", "=> 1").ask(":trace off", "trace: off");
    repl.ask(":diagram out.svg", "wrote out.svg")
        .ask("(check-expect (k 1 2) 1)", "1 of 1 tests passed.");
    repl.ask(":reset", "forgotten").ask("k", "unknown variable");
    let folder = folder.with("lib.sch", "(* 111 3)");
    repl.ask(":reload", "333").leave(":quit\r");
    assert!(folder.read("out.svg").contains("closure"));
}

#[test]
fn value_result_can_be_switched_on_for_functions_that_are_defined_already() {
    let mut repl = Terminal::start(&Folder::new(), "kamin-basic");
    repl.ask("(define f (x) (set x (* 111 3))) (set g 1) (f g)", "333")
        .ask(":pass copy-restore", "value-result")
        .ask("(begin (f g) (* 2 g))", "666")
        .leave("quit\r");
}

#[test]
fn compare_with_no_program_is_a_repl() {
    let mut repl = Terminal::start(&Folder::new(), "kamin compare");
    repl.ask("(define (k a b) a)", "defined: k")
        .ask("(k 1 (car 1))", "DIFFERS")
        .ask(":force 5", "force: 5")
        .ask("(list 1 2)", "same")
        .leave("quit\r");
}

#[test]
fn reduce_marks_the_redex_on_a_terminal() {
    let folder = Folder::new().with("p.sch", "(+ 1 (* 2 3))");
    let mut command = Terminal::command(&folder, "kamin reduce p.sch");
    command.env_remove("NO_COLOR");
    let output = rexpect::session::spawn_command(command, Some(30_000)).unwrap().exp_eof().unwrap();
    assert!(
        output.starts_with("(+ 1 \u{1b}[") && output.contains("m(* 2 3)\u{1b}[0m)"),
        "{output:?}"
    );
}

/// All that a command writes on a terminal of some width.
fn screen(folder: &Folder, columns: usize, line: &str) -> String {
    let mut command = Command::new("sh");
    command
        .arg("-c")
        .arg(format!("stty cols {columns} rows 24; exec \"$0\"/{line}"))
        .arg(binaries());
    command.current_dir(folder.path()).env("NO_COLOR", "1");
    rexpect::session::spawn_command(command, Some(30_000)).unwrap().exp_eof().unwrap()
}

#[test]
fn the_first_lazy_value_brings_a_hint() {
    let mut repl = Terminal::start(&Folder::new(), "kamin-sasl");
    assert!(!repl.press("'(1 ...)\r(* 111 3)\r").see("333").contains(":force"));
    repl.see("-> ");
    repl.ask("(list 1)", ":force");
    assert!(!repl.press("(list 2)\r(* 111 3)\r").see("333").contains(":force"));
    assert!(screen(&Folder::new(), 80, "kamin-sasl -e '(list 1)'").contains("--force"));
}

#[test]
fn compare_fits_a_narrow_terminal() {
    for flags in ["", "--all"] {
        let table = screen(
            &Folder::new(),
            44,
            &format!(
                "kamin compare {flags} -e '(define (first a b) a) (first (list 1 2) (if #t 1 2))'"
            ),
        );
        assert!(
            table.contains("DIFFERS") && table.lines().all(|line| line.chars().count() <= 44),
            "{table}"
        );
    }
}

#[test]
fn compare_says_that_a_row_was_interrupted() {
    let mut repl = Terminal::start(&Folder::new(), "kamin compare --max-steps 99999999999");
    repl.press("(define (spin) (spin)) (* 111 3) (spin) 'later\r").see("depth");
    let row = repl.press("\u{3}").see("-> ");
    assert!(
        row.contains("  interrupted") && !row.contains("same") && !row.contains("later"),
        "{row}"
    );
}

#[test]
fn a_runaway_does_not_flood_a_terminal() {
    let folder = Folder::new().with("p.sch", "(define (f n) (f (+ n 1))) (f 0) (+ 330 3)");
    for (tool, lines) in [
        ("run --trace calls", 300),
        ("run --trace machine", 300),
        ("reduce", 300),
        ("reduce --lines 500", 500),
    ] {
        let text = screen(&folder, 80, &format!("kamin {tool} p.sch --max-steps 9000"));
        assert!(
            text.lines().count() < lines + 50
                && text.contains("--lines N")
                && text.contains("333\r\n"),
            "{tool}"
        );
    }
}
