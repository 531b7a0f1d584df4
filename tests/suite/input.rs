//! Files as people type and save them, absurd input, and the places where results go.

use std::fs;
use std::path::Path;

use crate::common::{command, run, run_on};

const CLEAN: &str = r#"title "Café"
time continuous
param alpha1 = 0.5, mu = 0.05
state S0 up
state S1 up
state S2 down
clock G ~ erlang(2, mu)
S0 -> S1 : 2*alpha1^2
S1 -> S2 : (1 - mu)*alpha1
S1 -> S0 on G count visit
S2 -> S1 : mu^-1
measure V = frequency(visit)/fraction(up)
"#;

fn results(model: &[u8]) -> String {
    run_on(model, &["check", "-"]).success() + &run_on(model, &["eval", "-"]).success()
}

#[test]
fn typed_forms_give_the_same_result() {
    let forms: &[(&str, &[&str])] = &[
        ("\n", &["\r\n", "\r", "\u{2028}", " \t\n\n", " # remark \" (\n"]),
        (" ", &["\t", "\u{A0}", "\u{2009} "]),
        ("\"Café\"", &["“Café”", "„Café“"]),
        ("->", &["→", "–>", "-->"]),
        ("1 - mu", &["1 − mu", "1 – mu", "1\n  - mu"]),
        ("(1 - mu)", &["[1 - mu]", "{1 - mu}"]),
        ("*", &["×", "·", " ⋅ "]),
        ("^2", &["**2", "²"]),
        ("^-1", &["⁻¹", "^(−1)"]),
        ("0.5", &[".5", "1/2", "5.e-1"]),
        ("0.05", &["5E-2", "5e−2", "5×10⁻²"]),
        ("alpha1 ", &["α₁ ", "α1 ", "𝛼1 "]),
        ("mu)", &["μ)", "µ)"]),
        ("S1 ->", &["S₁ ->"]),
    ];
    let clean = results(CLEAN.as_bytes());
    for (plain, typed) in forms.iter().flat_map(|(plain, all)| all.iter().map(move |typed| (plain, typed))) {
        assert_eq!(results(CLEAN.replace(plain, typed).as_bytes()), clean, "{typed:?}");
    }
    let keywords = "title time continuous param state up down clock erlang count measure frequency fraction";
    let shouted = keywords
        .split(' ')
        .fold(CLEAN.replace(" on ", " On "), |text, word| text.replace(word, &word.to_uppercase()));
    assert_eq!(results(shouted.as_bytes()), clean);
}

#[test]
fn encodings_give_the_same_result() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let files = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252
            .encode(&CLEAN.replace("\"Café\"", "“Café”").replace(" - ", " – "))
            .0
            .into_owned(),
        CLEAN.trim_end().into(),
    ];
    let clean = results(CLEAN.as_bytes());
    files.iter().for_each(|file| assert_eq!(results(file), clean));
}

#[test]
fn options_take_the_same_forms() {
    let eval = |set: &str| run_on(CLEAN, &["eval", "-", "--set", set]).success();
    assert_eq!(eval("α₁ = 2·10⁻¹"), eval("alpha1=1/5"));
    assert_ne!(eval("alpha1=1/5"), eval("alpha1=1/2"));
    assert_eq!(run_on(CLEAN, &["eval", "-", "–set", "α1=.2"]).success(), eval("alpha1=1/5"));
    assert!(run_on(CLEAN, &["sweep", "-", "--vary", "mu=0,05"]).refusal().contains("write 0.05"));
    assert!(run_on(format!("\u{1B}[31m{CLEAN}"), &["eval", "-"]).refusal().contains("colour codes"));
}

#[test]
fn absurd_input_is_refused_with_the_name_of_its_limit() {
    let doubling = |first: &str| {
        (0..60)
            .fold(format!("x60\nlet x0 = {first}"), |text, n| format!("{text}\nlet x{} = x{n}*x{n}", n + 1))
    };
    let latex = |formula: String| format!("a\nclaim \"deep\" : A = ${formula}$");
    let cases = [
        ("1e999999999".to_owned(), "limit of 100000 digits"),
        ("9^9^9^9".to_owned(), "limit of 1000000"),
        ("(9^9999)^9999".to_owned(), "limit of 100000 digits"),
        (doubling("a"), "limit of 1000000"),
        (doubling("3"), "limit of 100000 digits"),
        ("(a + b + c + d)^1000".to_owned(), "--max-terms"),
        ("(1e99*a + 1)^900".to_owned(), "--max-terms"),
        ("(a/3)^999999".to_owned(), "limit of 100000 digits"),
        (format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000)), "levels of nesting"),
        (format!("a{}", "^a".repeat(100_000)), "levels of nesting"),
        (format!("a{}", "/a".repeat(100_000)), "levels of nesting"),
        (latex(format!("{}a{}", "{".repeat(100_000), "}".repeat(100_000))), "levels of nesting"),
        (latex(format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000))), "levels of nesting"),
        (latex(format!("{}a{}", "\\int ".repeat(10_000), " dt".repeat(10_000))), "levels of nesting"),
    ];
    for (rate, limit) in cases {
        let model =
            format!("time continuous\nparam a, b, c, d\nstate S0 up\nstate S1 down\nS0 -> S1 : {rate}");
        let message = run_on(model, &["check", "-"]).refusal();
        assert!(message.contains(limit) && message.len() < 5000, "{message}");
    }
    assert!(
        run_on(CLEAN, &["plot", "-", "--vary", "mu=0.1..1:9999999"])
            .refusal()
            .contains("limit of 100000 points")
    );
    assert!(run_on(CLEAN, &["check", "-", "--max-states", "2"]).refusal().contains("--max-states"));
}

#[test]
fn a_long_chain_of_shorthands_is_not_absurd() {
    let chain: String = (0..20_000).map(|n| format!("let x{n} = x{} + 1\n", n + 1)).collect();
    let model =
        format!("time continuous\nstate S0 up\nstate S1 down\nS0 -> S1 : 1/x0\n{chain}let x20000 = 0");
    assert_eq!(
        run_on(model, &["eval", "-", "--format", "json"]).json()["measures"]["MTSF"]["exact"],
        "20000"
    );
}

/// Every command that reads a model, with the options that it needs.
const COMMANDS: [&str; 14] = [
    "check",
    "derive",
    "eval",
    "verify",
    "solve A=0.9 --for mu=0.01..0.9",
    "optimize --max A --for mu=0.01..0.9",
    "sweep --vary mu=0.1,0.2",
    "transient --at 1",
    "sensitivity",
    "simulate --events 100000",
    "plot --vary mu=0.1..0.2",
    "diagram",
    "report",
    "export --to drn",
];

fn arguments<'a>(line: &'a str, file: &'a str) -> Vec<&'a str> {
    let mut words: Vec<_> = line.split(' ').collect();
    words.insert(1, file);
    words
}

#[test]
fn a_closed_pipe_is_no_error() {
    for line in COMMANDS {
        let mut child = command(&arguments(line, "-")).spawn().unwrap();
        drop((child.stdout.take(), child.stderr.take()));
        std::io::Write::write_all(&mut child.stdin.take().unwrap(), CLEAN.as_bytes()).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(0), "{line}");
    }
}

#[test]
fn no_command_writes_over_its_input() {
    let model = format!("{}/input-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    fs::write(&model, CLEAN).unwrap();
    for line in COMMANDS.into_iter().chain(["import"]) {
        let message = run(&[arguments(line, &model), vec!["-o", &model]].concat()).refusal();
        assert!(message.contains("overwrite"), "{line}: {message}");
    }
    assert_eq!(fs::read_to_string(&model).unwrap(), CLEAN);
    fs::remove_file(model).unwrap();
}

#[test]
fn files_are_written_whole_and_never_over_the_input() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("output-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    let [model, same, result] =
        ["model.rgp", "./model.rgp", "result.json"].map(|name| folder.join(name).display().to_string());
    run(&["examples", "cold-standby", "-o", &model]).success();
    assert!(run(&["examples", "warm-standby", "-o", &model]).refusal().contains("already exists"));
    assert!(run(&["check", &model, "-o", &same]).refusal().contains("overwrite"));
    assert_eq!(fs::read_to_string(&model).unwrap(), include_str!("../../examples/cold-standby.rgp"));
    run(&["check", &model, "-o", &result]).success();
    run(&["check", &model, "-o", &result, "--set", "nothing=1"]).refusal();
    assert_eq!(fs::read_to_string(&result).unwrap(), run(&["check", &model, "--format", "json"]).success());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn every_listed_model_can_be_written_out_and_checked() {
    let listing = run(&["examples"]).success();
    let names: Vec<_> =
        listing.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(names.contains(&"series-standby-geometric") && names.contains(&"cold-standby"));
    for name in names {
        run_on(run(&["examples", name]).success(), &["check", "-"]).success();
    }
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let (help, completions) = (run(&["--help"]).success(), run(&["completions", "bash"]).success());
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = commands.filter(|command| *command != "help").collect();
    assert!(commands.contains(&"simulate"));
    for command in commands {
        let help = run(&[command, "--help"]).success();
        assert!(
            help.split("Example")
                .nth(1)
                .is_some_and(|example| example.contains(&format!("regenpoint {command}"))),
            "{help}"
        );
        assert!(completions.contains(command));
    }
}
