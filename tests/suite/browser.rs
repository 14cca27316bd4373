//! Drives the stepper's page in headless Chromium: `cargo test --test suite browser -- --ignored`.

use std::process::Command;

use crate::support::{Folder, Run};

const PROGRAM: &str = "; é </script><img src=x onerror=alert(1)>
(define (first a b) a)
(set <b> (cons '</script> <b>))
(first (print (+ 1 2)) (print 'unused))
(first (list 1 (lambda (x) (first x x))) (/ 1 0))";

#[test]
#[ignore = "needs Chromium, on the PATH or named by the variable CHROMIUM"]
fn the_page_steps_jumps_and_draws_without_overlap() {
    let folder = Folder::new();
    folder.run("kamin step -o page.html", PROGRAM).gives(0, "");
    let driven =
        format!("{}<script>{}</script>", folder.read("page.html"), include_str!("browser.js"));
    let folder = folder.with("driven.html", driven);

    let mut chromium = Command::new(std::env::var("CHROMIUM").unwrap_or("chromium".to_owned()));
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    chromium.args(["--disable-component-update", "--disable-sync", "--dump-dom"]);
    // Chromium's sandbox refuses to start as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path().metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(folder.path().join("driven.html"));
    let dom = Run::of(chromium, b"").out;
    let verdict = dom
        .split_once("<title>")
        .and_then(|(_, rest)| rest.split_once("</title>"))
        .map(|(title, _)| title);
    assert_eq!(verdict, Some("driven"));
}
