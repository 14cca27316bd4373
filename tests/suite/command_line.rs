//! Files, pipes, flags and exit statuses.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use crate::support::{Folder, run};

#[test]
fn every_dialect_has_a_binary_a_subcommand_and_an_extension() {
    for dialect in kamin::DIALECTS {
        let (name, file) = (dialect.name, format!("example.{}", dialect.extension));
        let folder = Folder::new().with(&file, dialect.example);
        let own = folder.run(&format!("kamin-{name} {file}"), "");
        assert!(own.status == Some(0) && !own.out.is_empty(), "{own:?}");
        folder.run(&format!("kamin {name} {file}"), "").gives(0, &own.out);
        folder.run(&format!("kamin run {file}"), "").gives(0, &own.out);
        run(&format!("kamin-{name} --help"), "").prints(&["Examples:", dialect.example]);
        run(&format!("kamin-{name} --version"), "")
            .gives(0, &format!("kamin-{name} {}\n", env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn inputs_run_in_the_order_given_and_share_definitions() {
    let folder = Folder::new().with("a", "(set n 1)").with("b", "(+ n 2)");
    folder.run("kamin-basic a -e n - b -e -4", "(set n 5)").gives(0, "1\n1\n5\n7\n-4\n");
}

#[test]
fn quit_stops_everything_but_the_repl_that_was_asked_for() {
    let folder = Folder::new().with("a", "1 quit 2");
    folder.run("kamin-basic a a", "").gives(0, "1\n");
    folder.run("kamin-basic a -i", "3").gives(0, "1\n3\n");
}

#[test]
fn a_wrong_call_runs_nothing_and_exits_2() {
    run("kamin-basic -e 1 nowhere.ch1", "").gives(2, "").says(&["nowhere.ch1"]);
    run("kamin-basic .", "").gives(2, "").says(&["cannot read ."]);
    run("kamin run notes.txt", "").gives(2, "").says(&[".ch1", ".pro"]);
    run("kamin-scheme --pass fast", "")
        .gives(2, "")
        .says(&["eager, value, reference, name, need, text"]);
    run("kamin-scheme --scope wide", "").gives(2, "").says(&["static, dynamic"]);
    run("kamin-sasl --pass name", "").gives(2, "").says(&["basic and scheme"]);
    run("kamin-basic --max-steps 0", "").gives(2, "").says(&["--max-steps"]);
}

#[test]
fn the_transcript_has_a_prompt_for_every_line() {
    run("kamin-basic --transcript", "; note\n\n(define f ()\n\n 1)\n(print (f))\n")
        .gives(0, "-> -> -> > > f\n-> 1\n1\n\n-> ");
    run("kamin-apl --transcript", "7\n").gives(0, "->      7 \n\n\n-> ");
    run("kamin-prolog --transcript", "(infer a)\n(infer? a)\nquit\n")
        .gives(0, "-> \n-> \nSatisfied\n\n-> ");
}

#[test]
fn piped_forms_are_answered_as_they_arrive() {
    let folder = Folder::new();
    let mut child = folder
        .command("kamin-scheme")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (form, answer) in
        [("1\n", "1"), ("(+ 1\n2)\r", "3"), ("(begin (print 'busy) (while T 0))\n", "busy")]
    {
        stdin.write_all(form.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), answer);
    }
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new().with("loop", "(while 1 (print 1))");
    let mut child = folder
        .command("kamin-basic loop")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn completions_know_the_flags() {
    run("kamin completions bash", "").prints(&["compare", "--transcript"]);
    run("kamin-sasl --completions fish", "").prints(&["kamin-sasl", "force"]);
}

#[test]
fn only_a_path_completes_to_file_names() {
    let script = run("kamin completions bash", "").out;
    let lines: Vec<&str> = script.lines().map(str::trim).collect();
    let offers =
        |flag: &str| lines[lines.iter().position(|line| *line == format!("{flag})")).unwrap() + 1];
    for (flag, offer) in [
        ("--pass", "need"),
        ("--scope", "dynamic"),
        ("--dialect", "sasl"),
        ("--with", "sasl"),
        ("--checks", "compgen -f"),
    ] {
        assert!(offers(flag).contains(offer), "{flag}: {}", offers(flag));
    }
    assert!(["--max-steps", "--eval", "--force"].iter().all(|flag| !offers(flag).contains("-f")));
}

#[test]
fn a_failure_gives_status_1_even_if_nobody_reads_about_it() {
    let folder = Folder::new()
        .with("a.sch", "(check-assert nil)")
        .with("square.ch1", "(print 1)")
        .with("b.sch", "(car 1) (define (f) (f)) (f)")
        .with("c.sch", "(car 1) (while T (print 1))");
    for line in [
        "test a.sch",
        "test --json a.sch",
        "course check",
        "course check square",
        "run a.sch",
        "run c.sch",
        "reduce b.sch",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(&format!("kamin {line}")).stdout(writer).stderr(Stdio::null()).status();
        assert_eq!(status.unwrap().code(), Some(1), "{line}");
    }
}

#[test]
fn stats_count_the_whole_run() {
    let run = run("kamin-sasl --stats -q", "(define (f x) (+ x x)) (f (+ 1 2)) (f 1)");
    run.gives(0, "").says(&["steps: ", "calls: 2, thunks made: 1, thunks forced: 1, max depth: 3"]);
}

#[test]
fn load_is_relative_to_the_loading_file() {
    let folder = Folder::new()
        .with("main", "(load \"lib/two words\") (print b)")
        .with("lib/two words", "(use b) quit (print 0)");
    folder
        .with("lib/b", "(set b 4) (check-assert b)")
        .run("kamin-basic -q main", "")
        .gives(0, "1 of 1 tests passed.\n4\n");
}

#[test]
fn a_failed_load_abandons_that_form_alone() {
    let folder = Folder::new().with("a", "(load b) (load c) (load) 1").with("b", "(load ./a)");
    folder.run("kamin-basic a", "").gives(1, "1\n").says(&[
        "cycle",
        "b:1:1",
        "cannot read c",
        "(load path)",
    ]);
}

#[test]
fn a_program_may_have_its_own_use() {
    run("kamin-basic", "(define use (n) (* n n)) (use 3)").gives(0, "use\n9\n");
}

#[test]
fn the_prelude_is_silent_and_gives_way_to_a_file() {
    run("kamin-scheme --prelude --trace calls --max-steps 5 -i", ":env")
        .gives(0, "Nothing is defined yet.\n");
    run("kamin-sasl --prelude -i", ":reset\n:help abs\n(abs -1)")
        .prints(&["; n without its sign.\n(define (abs n)", "1"]);
    run("kamin-scheme -i", ":help abs").prints(&["(define (abs n)", "(use prelude)"]);
    run("kamin compare --prelude", "(nth 2 (range 0 9))").prints(&["same", "2"]);
    Folder::new()
        .with("prelude", "(set mine 3)")
        .run("kamin-scheme", "(use prelude) abs")
        .gives(1, "3\n");
    for line in ["kamin-basic --prelude", "kamin-scheme --strict --prelude"] {
        run(line, "1").gives(2, "").says(&["scheme and sasl"]);
    }
}

#[test]
fn kamin_can_stand_in_for_a_dialects_own_binary() {
    for flags in ["--help", "--version", "--completions fish", "--wrong", "-e (car(cons(+)))", ""] {
        let [own, launched] = ["kamin-sasl", "kamin --as-binary kamin-sasl"]
            .map(|binary| run(&format!("{binary} {flags}"), "(cons 1 2)"))
            .map(|run| (run.status, run.out + &run.err));
        assert_eq!(own.0, launched.0);
        assert_eq!(own.1.replace(".exe", ""), launched.1);
    }
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_as_no_shell_on_windows_does() {
    let folder = Folder::new().with("a.sch", "1").with("b.sch", "2");
    folder.run("kamin run *.sch", "").gives(0, "1\n2\n");
}

#[test]
#[cfg(target_os = "linux")]
fn every_command_says_when_its_output_cannot_be_written() {
    let folder = Folder::new()
        .with("a.sch", "(print 1) (check-expect 1 1)")
        .with("bad.sch", "(print 1) (car 1)")
        .with("long.sch", "(while 1 (print 1))");
    let lines = [
        "kamin run a.sch",
        "kamin run bad.sch",
        "kamin run long.sch",
        "kamin run a.sch --trace calls --stats",
        "kamin-scheme -i a.sch",
        "kamin compare a.sch",
        "kamin compare --json a.sch",
        "kamin profile a.sch",
        "kamin reduce -e 1",
        "kamin test a.sch",
        "kamin test --csv a.sch",
        "kamin test --json a.sch",
        "kamin course list",
        "kamin completions bash",
        "kamin --help",
        "kamin-sasl --version",
    ];
    for line in lines {
        let full = std::fs::File::create("/dev/full").unwrap();
        let run = folder.command(line).stdout(full).output().unwrap();
        let err = String::from_utf8(run.stderr).unwrap();
        assert_eq!(run.status.code(), Some(2), "{line}: {err}");
        assert_eq!(err.matches("cannot write the output: No space").count(), 1, "{line}: {err}");
    }
}
