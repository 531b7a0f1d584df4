//! Turns a double integral round, so that its inner integral starts at 0, as those of the kernel do.

use crate::syntax::Expr;

fn factors(formula: &Expr) -> &[Expr] {
    if let Expr::Product(factors) = formula { factors } else { std::slice::from_ref(formula) }
}

/// Whether the formula is a function of `u` plus one of `v`.
fn is_additive(formula: &Expr, u: &str, v: &str) -> bool {
    let varies = |part: &&Expr| part.has_free(u) || part.has_free(v);
    match formula {
        _ if !formula.has_free(u) || !formula.has_free(v) => true,
        Expr::Sum(_) | Expr::Neg(_) => formula.operands().into_iter().all(|part| is_additive(part, u, v)),
        Expr::Product(all) => {
            all.iter().filter(varies).count() == 1 && all.iter().all(|part| is_additive(part, u, v))
        }
        _ => false,
    }
}

/// From the arguments of `∫_0^t f(u) du ∫_u^t h(v) dv`, the integral `∫_0^t h(v) dv ∫_0^v f(u) du`.
pub fn turned_round(args: &[Expr]) -> Option<Expr> {
    let [body, Expr::Name(u), low, high, outer_law @ ..] = args else { return None };
    let (last, early) = factors(body).split_last().filter(|_| low.is_zero())?;
    let Some(("integral", [inside, Expr::Name(v), from, to, inner_law @ ..])) = last.as_call() else {
        return None;
    };
    if *from != args[1] || to != high || u == v || early.iter().any(|factor| factor.has_free(&v.text)) {
        return None;
    }
    let (mut early, mut late, zero) = (early.to_vec(), Vec::new(), Expr::integer(0));
    for factor in factors(inside) {
        match factor.as_call() {
            _ if !factor.has_free(&u.text) => late.push(factor.clone()),
            _ if !factor.has_free(&v.text) => early.push(factor.clone()),
            Some(("exp", [power])) if is_additive(power, &u.text, &v.text) => {
                let of_v = power.substituted(&u.text, &zero);
                let of_u = power.substituted(&v.text, &zero).minus(of_v.substituted(&v.text, &zero));
                early.push(Expr::call("exp", vec![of_u]));
                late.push(Expr::call("exp", vec![of_v]));
            }
            _ => return None,
        }
    }
    let integral = |body: Vec<Expr>, variable: &Expr, end: &Expr, law: &[Expr]| {
        let args = [Expr::product(body), variable.clone(), zero.clone(), end.clone()];
        Expr::call("integral", [&args[..], law].concat())
    };
    let v = Expr::Name(v.clone());
    late.push(integral(early, &args[1], &v, outer_law));
    Some(integral(late, &v, high, inner_law))
}
