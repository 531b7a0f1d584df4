//! One tiny bad input for each message, with the whole message as a snapshot.

use crate::common::{run, run_on, snapshot};

const STATES: &str = "param a = 0.1, d = 0.2\nstate S0 up\nstate S1 down busy\nS0 -> S1 : a*d\n";

/// Checks each case, a line of the form `name | statements`, in which `;;` ends a line of the model.
fn refusals(group: &str, time: &str, cases: &str) {
    let refusal = |case: &str| {
        let (name, lines) = case.trim().split_once(" | ").expect("a name and its statements");
        let model = format!("{}\ntime {time}\n{STATES}", lines.replace(" ;; ", "\n"));
        format!("== {name}\n{}", run_on(model, &["check", "-"]).refusal())
    };
    snapshot(&format!("messages-{group}"), &cases.trim().lines().map(refusal).collect::<String>());
}

#[test]
fn syntax() {
    let cases = r#"
        decimal comma | param b = 0,05
        decimal comma in an arc | S1 -> S0 : 1,500
        decimal comma in a law | clock G ~ exp(0,5)
        decimal comma in a law of two | clock G ~ uniform(0,05)
        number and name | S1 -> S0 : 2a
        two brackets | S1 -> S0 : (1 - a)(1 - d)
        percentage | param b = 5%
        misspelt keyword | stat S2 up
        misspelt inner keyword | S1 -> S0 : a cont visit
        no keyword | b = 0.1
        no arrow | S1 S0 : a
        no colon | S1 -> S0 a
        no formula | S1 -> S0 :
        wrong order | S1 -> S0 : a count visit restart
        number as state | state 2 up
        foreign comment | // repairs
        open bracket | S1 -> S0 : (a + d
        stray bracket | S1 -> S0 : a + d)
        open quote | title "Two units
    "#;
    refusals("syntax", "continuous", cases);
}

#[test]
fn names() {
    let cases = "
        names run together | S1 -> S0 : ad
        name and bracket | S1 -> S0 : a(1 - d)
        wrong case | s1 -> S0 : a
        unknown name | S1 -> S0 : mu
        unknown clock | S1 -> S0 on G1
        misspelt up | state S2 upp
        misspelt tag | measure B = fraction(bussy)
        misspelt function | measure B = fracton(busy)
        misspelt law | clock G ~ erlong(2, a)
        misspelt measure | measure B = MTFS
        nothing counted | measure V = frequency(visit)
        duplicate parameter | param a
        duplicate state | state S0 up
        second time line | time continuous
        built-in name | measure A = fraction(busy)
        transform variable | param s
        measure in an arc | S1 -> S0 : A
        formula as a default | param b = 2*a
        circular let | let x = y + 1, y = 2*x
        circular measure | measure X = 1 - X
        all errors at once | param b = 0,5 ;; s1 -> S0 : b ;; measure B = fraction(bussy)
    ";
    refusals("names", "continuous", cases);
}

#[test]
fn values() {
    let cases = "
        negative rate | S1 -> S0 : a - d
        division by zero | S1 -> S0 : 1/(d - 2*a)
        root | S1 -> S0 : (-a)^0.5
        branches | clock G ~ general ;; S1 -> S0 on G with a ;; S1 -> S1 on G with d
        law | clock G ~ erlang(1.5, -a) ;; S1 -> S0 on G
        stay | stay S0 : 1 - a*d
    ";
    refusals("continuous", "continuous", cases);
    let cases = "
        clock | clock G ~ general
        stay | stay S0 : 1 - a
        probability | S1 -> S0 : 1 + a
        row above 1 | S1 -> S0 : 1 - a ;; S1 -> S1 : d
    ";
    refusals("discrete", "discrete", cases);
}

#[test]
fn claims() {
    let cases = r#"
        misspelt case | case fast : a = 1 ;; claim "x" in fats : A = 1
        unknown state | claim "x" : p[0,7] = 1
        one index | claim "x" : p[0] = 1
        one side | claim "x" : p[0,1]
        empty range | claim "x" : A decreases in a over 2..1
        open dollar | claim "x" : A = $a
        unknown symbol | claim "x" : A = $a \beta_1$
        unknown command | claim "x" : A = $\aleph$
        lost bracket | claim "x" : A = $a(1 - d$
        wrong bracket | claim "x" : A = $a[1 - d)$
        lost term | claim "x" : A = $a + $
        unbraced script | claim "x" : A = $a^12$
        no differential | claim "x" : A = $\int e^{-at}$
        abbreviation at another point | define N1 = a ;; claim "x" : A = $N_1(0)$
        abbreviation of two symbols | define $a + b$ = 1
        abbreviation that is taken | define a = 1
        circular abbreviation | define $n_1$ = $n_1 + 1$
    "#;
    refusals("claims", "continuous", cases);
}

#[test]
fn files() {
    let inputs: [&[u8]; 6] =
        [b"", b"state S0 up", b"time discrete", b"%PDF-1.7", b"PK\x03\x04", b"\x7FELF\0\0\x01"];
    let mut messages = inputs.map(|input| run_on(input, &["check", "-"]).refusal()).to_vec();
    messages.extend(["papers", "nowhere.rgp"].map(|path| run(&["check", path]).refusal()));
    snapshot("messages-files", &messages.concat());
}

#[test]
fn options() {
    let model = format!("time continuous\n{STATES}case fast : a = 1");
    let options = ["--set a=0,05", "--set a", "--set b=1", "--set a=d", "--case fats", "--measure mtsf"];
    let refusal = |option: &str| {
        run_on(&model, &[&["check", "-"], &option.split(' ').collect::<Vec<_>>()[..]].concat()).refusal()
    };
    snapshot("messages-options", &options.map(refusal).concat());
}

#[test]
fn warnings() {
    let run = run_on(
        format!("param b\nclock G ~ general\nstate S2 up\nstart S0\ntime continuous\n{STATES}"),
        &["check", "-"],
    );
    assert_eq!(run.status, Some(0));
    snapshot("messages-warnings", &run.stderr);
}
