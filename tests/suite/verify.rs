//! Verdicts and repairs on small claims whose answers are known.

use crate::common::run_on;

const GEOMETRIC: &str = "time discrete\nparam a = 0.05, b = 0.005, r = 0.3\nlet c = 1 - a, d = 1 - b
    state S0 up\nstate S1 up\nstate S2 down\nS0 -> S1 : a*d\nS0 -> S2 : b\nS1 -> S0 : r*c\nS1 -> S2 : a\nS2 -> S0 : r";
const STANDBY: &str = "time continuous\nparam l = 0.1, m = 1\nclock G ~ general\nstate S0 up\nstate S1 up\nstate S2 down
    S0 -> S1 : l\nS1 -> S0 on G\nS1 -> S2 : l\nS2 -> S1 on G\ncase fixed : G ~ det(1/m)\ncase plain : G ~ exp(m)";

/// Each line is a claim after its label, its verdict, and its repair if one is expected.
fn assert_findings(model: &str, lines: &str) {
    for line in lines.trim().lines() {
        let parts: Vec<_> = line.trim().split(" => ").collect();
        let run = run_on(format!("{model}\nclaim \"x\" {}", parts[0]), &["verify", "-", "--format", "json"]);
        let claim = &run.json()["claims"][0];
        assert_eq!(
            (claim["verdict"].as_str(), run.status),
            (Some(parts[1]), Some((parts[1] != "holds").into())),
            "{line}"
        );
        assert_eq!(claim["witness"].is_null(), parts[1] == "holds", "{line}");
        parts.get(2).into_iter().for_each(|repair| assert_eq!(claim["repair"], *repair, "{line}"));
    }
}

#[test]
fn each_kind_of_slip_gets_its_own_repair() {
    assert_findings(
        GEOMETRIC,
        r": p[0,1] = a*d/1 - c*d => differs => a*d/(1 - c*d)
          : p[0,1] = a*d/(1 - c)*d => differs => a*d/(1 - c*d)
          : p[0,1] = a*d/(1 + c*d) => differs => a*d/(1 - c*d)
          : p[0,1] = a*b/(1 - c*d) => differs => a*d/(1 - c*d)
          : psi[0] = 1 - a*d - b/(a*d + b) => differs => (1 - a*d - b)/(a*d + b)
          : p[0,1] = a*d/(1 - c*d) + 1e-40 => differs => a*d/(1 - c*d)
          : p[0,1] + p[0,2] + p[1,0] = 1 => differs => 1 + p[1,0]
          : den(transform(R)) = $1 - hq_{01}^*q_{10}^*$ => differs => 1 - h^2*q[0,1]*q[1,0]
          : den(transform(R)) = $1 + h^3q_{01}^*q_{10}^*$ => differs => 1 - h^2*q[0,1]*q[1,0]
          : den(transform(R)) = $h^2q_{01}^*q_{10}^* - 1$ => holds
          : Q[0,1](t) = a*d*(1 - (c*d)^t)/(1 - c*d) => differs => a*d*(1 - (c*d)^(t + 1))/(1 - c*d)
          : R[1](t) = Z[1](t) + conv(q[1,0](t - 1), R[1](t - 1)) => differs => Z[1] + h*q[1,0]*R[0]",
    );
}

#[test]
fn an_approximation_is_no_identity() {
    assert_findings(
        STANDBY,
        r"in fixed : p[1,0] = $e^{-l/m}$ => holds
          in fixed at l = 2, m = 1 : p[1,0] = 0.135335283236612691893999494972484403 => differs
          in fixed at l = 2, m = 1 : p[1,0] ~= 0.1353 => holds
          in fixed at l = 2, m = 1 : p[1,0] ~= 0.1354 => differs
          : p[1,0] = m/(l + m) => holds-in-case
          : psi[1|2] = p[1,2]*mean(G) => holds-in-case",
    );
}
