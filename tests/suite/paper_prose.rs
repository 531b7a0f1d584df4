//! `verify --paper` reads the words around an equation, and never refutes what they show to be no claim.

use regenpoint::{Model, Verdict};

/// Cold standby. With exponential repair at the rate β, its MTSF is (2λ + β)/λ².
const STANDBY: &str = "time continuous
    param lambda = 0.1, K0 = 100, K1 = 20
    clock G ~ general
    state S0 up
    state S1 up busy
    state S2 down busy
    S0 -> S1 : lambda count visit
    S1 -> S0 on G
    S1 -> S2 : lambda
    S2 -> S1 on G
    measure B = fraction(busy), N = frequency(visit), P = K0*A - K1*B";
const VALUES: &str = r"Let $g(t)=\beta e^{-\beta t}$, $\beta=2$ and $\lambda=0.1$. ";

/// A letter for each verdict: holds, differs, undecided or not read.
fn verdicts_in(model: &str, name: &str, paper: &str) -> String {
    let found = model.parse::<Model>().unwrap().verify_paper(name, paper.as_bytes(), |_| None).unwrap();
    let letter = |verdict| match verdict {
        Verdict::Holds => 'h',
        Verdict::Undecided => 'u',
        Verdict::Unreadable => 'n',
        _ => 'd',
    };
    found.claims.iter().map(|claim| letter(claim.verdict)).collect()
}

fn assert_verdicts(name: &str, opening: &str, papers: &[(&str, &str)]) {
    for (paper, expected) in papers {
        assert_eq!(verdicts_in(STANDBY, name, &format!("{opening}{paper}")), *expected, "{paper}");
    }
}

#[test]
fn a_condition_is_no_claim() {
    assert_verdicts(
        "paper.tex",
        VALUES,
        &[
            (r"$$MTSF = 220$$ At the cut-off point $P=0$, and the designer needs $A_0\ge0.9999$.", "h"),
            (r"$$MTSF = 220$$ To find the best rate we solve $$\frac{dP}{d\lambda}=0$$", "h"),
            (r"$$A_0^*(s)=N_1(s)/D_1(s)$$ The poles are the roots of $D_1(s)=0$.", "h"),
            (r"$$MTSF = 220$$ The contract is met if $MTSF = 500$.", "h"),
            (r"Solving, we have $MTSF = 230$, and $p_{12} = 0$.", "dd"),
        ],
    );
    let paper = r"\section{Introduction} One unit has $R(t)=e^{-\lambda t}$. \section{Model} $$p_{01}=1$$ $R(t)=e^{-\lambda t}$";
    assert_eq!(verdicts_in(STANDBY, "paper.tex", paper).len(), 2);
}

#[test]
fn a_number_is_for_the_values_that_its_sentence_gives() {
    assert_verdicts(
        "paper.tex",
        VALUES,
        &[
            (r"When $\beta$ falls to $1$ it becomes $MTSF=120$.", "h"),
            (r"As $\lambda$ goes from 0.1 to 0.2, it goes from $MTSF=220$ to $MTSF=60$.", "hh"),
            (r"If the repair rate is doubled, $MTSF=420$.", "u"),
            (r"Let $\rho = \lambda/\beta$. When $\rho=0.1$, $A_0=0.991$.", "u"),
            (r"With $\lambda=1/5$ we get $MTSF=60$.", "h"),
            (r"With $1/\lambda=5$ we get $MTSF=60$ and not $MTSF = 61$.", "hd"),
            (r"$$MTSF=220\text{ hrs}=9.17\text{ days}$$ $$MTSF=9.17\text{ days}$$", "hu"),
            (
                r"\begin{tabular}{cc} $\beta$ & MTSF \\ 1 & 35.0 \\ 2 & 60.0 \end{tabular} Note: $\lambda = 0.2$.",
                "hh",
            ),
            (r"$$MTSF = 230.$$ Without the standby it is less.", "d"),
            (
                r"\begin{table}\caption{How a plant deteriorates}\begin{tabular}{cc} $\lambda$ & MTSF \\ 0.1 & 220.0 \\ 0.2 & 61.0 \\ 0.4 & 17.5 \\ 0.5 & 12.0 \end{tabular}\end{table}",
                "hdhh",
            ),
            (
                r"\begin{table}\caption{Simulated values}\begin{tabular}{cc} $\lambda$ & MTSF \\ 0.1 & 220.0 \\ 0.2 & 61.0 \\ 0.4 & 17.5 \\ 0.5 & 12.0 \end{tabular}\end{table}",
                "huhh",
            ),
            (r"$$A(\lambda) = 1 - P_2$$ So $A(0.2) = 0.9910$.", "hu"),
            (r"By Table 2 and equation (14), $MTSF=230$.", "d"),
        ],
    );
}

#[test]
fn a_special_case_is_never_refuted_as_the_general_one() {
    assert_verdicts(
        "paper.tex",
        r"$$p_{01} = 1$$ ",
        &[
            (r"Note that $p_{10}=1$ when $\lambda=0$.", "hh"),
            (
                r"Hence. If there is no repair, $MTSF=2/\lambda$. Without the standby unit, $$MTSF=\frac1\lambda$$",
                "huu",
            ),
            (r"As $\lambda\to\infty$, $$p_{12}=1$$", "hu"),
            (r"As $t\to\infty$, $$p_{12}=1$$", "hd"),
            (r"It stays without passing to a regenerative state: $$A_0 = \lambda$$", "hd"),
            (r"$$Z_0(t) = 1, \quad 0 \le t < T$$ $$Z_0(t) = 1, \quad t \ge 0$$", "hud"),
            (
                r"Let $g(t)=\beta e^{-\beta t}$. If $\beta=\lambda$ then $A_0=2/3$. For $\beta=2\lambda$, $A_0=6/7$.",
                "hhh",
            ),
        ],
    );
}

#[test]
fn braces_lists_and_functions_are_written_out() {
    assert_verdicts(
        "paper.tex",
        "",
        &[
            (
                r"$$p_{1j}=\begin{cases} g^*(\lambda), & j=0,\\ g^*(\lambda) & \text{if } j=2.\end{cases}$$",
                "hd",
            ),
            (r"$$\begin{cases}p_{10}=g^*(\lambda)\\ p_{01}=1\end{cases}$$", "hh"),
            (r"$$\left\{\begin{array}{l}p_{10}=g^*(\lambda)\\ p_{01}=2\end{array}\right.$$", "hd"),
            (
                r"Put $$U(x)=\int_0^\infty e^{-xt}\,dG(t)$$ $$p_{10}=U(\lambda),\quad p_{12}=U(0)-U(2\lambda)$$",
                "hd",
            ),
            (r"$$R_0(t)=Z_0(t)+(q_{01}\ast R_1)(t)$$ $$R_0(t)=Z_0(t)+(q_{01} * R_0)(t)$$", "hd"),
            (
                r"$g(t)=\beta e^{-\beta t}$. For $(\lambda,\beta)=(0.2,2)$, $\mathbb{E}[T_0]=60$, $A_0=0.990\,99$ and $P=\$97.12$.",
                "hhh",
            ),
            (r"$$Q_{11}^{(2)}(t)=\int_0^t\lambda e^{-\lambda u}du\int_u^t dG(v)$$", "h"),
            (
                r"$$p_{11}^{(2)}=\int_0^\infty\lambda e^{-2\lambda u}du\int_u^\infty e^{-\lambda(v-u)} dG(v)$$",
                "d",
            ),
            (
                r"$$g^*(\lambda)-g^*(2\lambda)=\int_0^\infty\lambda e^{-2\lambda u}du\int_u^\infty e^{-\lambda(v-u)} dG(v)$$",
                "h",
            ),
            (r"$$p_{i,i+1} = \lambda \mu_i, \quad i = 0, 1$$", "hh"),
            (r"$$MTSF(\lambda) = \frac{\mu_0 + \mu_1}{p_{12}}$$", "h"),
        ],
    );
    let with_case = format!("{STANDBY}\nparam mu1 = 2\ncase usual : G ~ exp(mu1)");
    let paper = r"$$\mu_1 = \frac{1 - g^*(\lambda)}{\lambda}, \quad MTSF = \frac{\mu_0 - \mu_1}{p_{12}}$$
        With $g(t) = \mu_1 e^{-\mu_1 t}$, $$p_{10} = \frac{\mu_1}{\lambda + \mu_1}$$ For $\mu_1 = 1$, $MTSF = 120$.";
    assert_eq!(verdicts_in(&with_case, "paper.tex", paper), "hdhh");
}

#[test]
fn layout_and_remarks_are_no_part_of_an_equation() {
    let (first, second) = (r"p_{10} = 1 - p_{12}", r"p_{01} = 1");
    let between = [r"\hspace{1cm}", "~~~~", r"\;\;\;", r"\ \&\ ", r"\hfill ", r"\hskip 2em ", r"\cdot$$ $$"];
    for space in between {
        assert_eq!(
            verdicts_in(STANDBY, "paper.tex", &format!("$${first}{space}{second}$$")),
            "hh",
            "{space}"
        );
    }
    assert_verdicts(
        "paper.tex",
        "",
        &[
            (r"\begin{align}p_{10}&=1-p_{12}\intertext{and similarly}p_{01}&=1\end{align}", "hh"),
            (r"$$\begin{aligned}{2} p_{01}&=1,&\qquad p_{10}&=1-p_{12}.\end{aligned}$$", "hh"),
            (r"$$p_{12}\overset{(3)}{=}\lambda\psi_1$$ $$p_{10}\equiv\lambda\psi_1$$", "hd"),
            (r"$$p_{12}=\underbrace{\lambda\psi_1}_{x}\quad\text{(by (2))}$$", "h"),
            (
                r"\begin{align}\psi_1&=p_{12}/\lambda && \text{by definition}\\ &=p_{10}/\lambda && \text{(integration by parts)}\end{align}",
                "d",
            ),
        ],
    );
    assert_eq!(verdicts_in(STANDBY, "paper.md", "$$p_{01} = 1 % was 2\n$$ $$p_{01} = 100\\%$$"), "hh");
}

#[test]
fn each_particular_case_has_its_own_law() {
    assert_verdicts(
        "paper.tex",
        r"\section{Particular cases}",
        &[
            (
                r"Case 1. $G(t)=1-e^{-\beta t}$ gives $$p_{10}=\frac{\beta}{\beta+\lambda}$$
                Case 2. $$g(t)=\frac{\theta^2}{1+\theta}(1+t)e^{-\theta t}$$
                $$p_{10}=\frac{\theta^2(\lambda+\theta+1)}{(1+\theta)(\lambda+\theta)^2}$$",
                "hh",
            ),
            (
                r"If the repair time is exponential with rate $\beta$, then
                $$MTSF=\frac{2\lambda+\beta}{\lambda^2}, \quad p_{10} = \frac{\lambda}{\lambda + \beta}$$",
                "hd",
            ),
            (r"$G(t)=1-e^{-\beta t}$, so $g(t) = e^{-\beta t}$.", "d"),
        ],
    );
}

#[test]
fn equations_are_parted_and_joined_as_a_reader_would() {
    assert_verdicts(
        "paper.md",
        "",
        &[
            (r"$$A_0=N_1/D_1$$ $$N_1=p_{10}\mu_0+\mu_1\text{ and }D_1=p_{10}\mu_0+\mu_1'$$", "hhh"),
            (r"$m_{10}+m_{11.2}=K_9($ say $)$ and $$A_0=\frac{p_{10}\mu_0+\mu_1}{p_{10}\mu_0+K_9}$$", "h"),
            (
                "$$A_1(t)=M_1(t)+q_{10}(t) \\odot A_0(t)+$$\n\nA Journal, Vol. 4\n\n117\n\n$$q_{11.2}(t) \\odot A_1(t)$$",
                "h",
            ),
            (r"$\mathrm{dQ}_{01}(\mathrm{t})=2\lambda \mathrm{e}^{-\lambda \mathrm{t}} \mathrm{dt}$", "d"),
            (r"$\mathrm{Q}_{01}(t) = \zeta(1 - e^{-\lambda t})$", "n"),
            (r"M<sub>1</sub>(t) = e<sup>-λt</sup> $\overline{G(t)}$", "h"),
        ],
    );
}

#[test]
fn n_and_d_belong_to_what_their_line_is_about() {
    assert_verdicts(
        "paper.tex",
        "",
        &[
            (
                r"$$MTSF=N/D$$ $$N=\mu_0+\mu_1, \quad D=1-p_{10}$$ $$N = \frac{p_{10}}{p_{10}\mu_0+\mu_1'}$$",
                "hhhh",
            ),
            (
                r"$$A_1=\lim_{t\to\infty}A_0(t)=\frac{N_2}{D_2}$$ $$N_2=p_{10}\psi_0+\psi_1$$ $$D_2=p_{10}\psi_0+n_1$$",
                "hhh",
            ),
            (r"$$\mu_1'=m_{10}=-g^{*\prime}(0)$$ $$A_0=\frac{p_{10}\mu_0+\mu_1}{p_{10}\mu_0+\mu_1'}$$", "dh"),
        ],
    );
}

#[test]
fn a_slip_in_a_definition_is_found_through_a_denominator() {
    let markov = STANDBY.replace("clock G ~ general", "param mu = 2\nclock G ~ exp(mu)");
    let paper = r"$$\bar P_0(s)=\frac1{D(s)}, \quad \bar P_1(s)=\frac{H(s)}{D(s)}, \quad A^*(s)=\frac{1+H(s)}{D(s)}$$ where
        $$H(s)=\frac{\lambda(s+\mu)}{(s+\mu)(s+\lambda+\mu)-\lambda\mu},\quad D(s)=s+\lambda-\mu H(s)$$";
    assert_eq!(verdicts_in(&markov, "paper.tex", paper), "hhh");
    assert_eq!(verdicts_in(&markov, "paper.tex", &paper.replace(r"-\lambda\mu", r"+\lambda\mu")), "hhhd");
}
