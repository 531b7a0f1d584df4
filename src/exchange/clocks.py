"""The part of an exported script that describes clocks: all that follows the import."""

import sympy as sp

_t = sp.Dummy("t")
_x = sp.Dummy("x")


class Marks(sp.Expr):  # type: ignore[misc]
    """The number 1. As a factor of an integrand, it holds the corners and survival functions of the clocks in it."""

    is_commutative = True

    def _eval_derivative(self, _: sp.Symbol) -> sp.Expr:
        return sp.S.Zero

    def doit(self, **_: object) -> sp.Expr:
        return sp.S.One

    def _eval_evalf(self, _: int) -> sp.Expr:
        return sp.Float(1)

    def _sympystr(self, _: object) -> str:
        return "1"

    _latex = _sympystr


class Quadrature(sp.Integral):  # type: ignore[misc]
    """An integral whose evalf looks where its clocks end. SymPy's own can pass over a narrow law altogether."""

    def _eval_evalf(self, _: int) -> sp.Expr | None:
        return None if self.free_symbols else _integrated(self)


class Clock:
    """A time with the given survival function of _t. A bounded time has its least and greatest values as corners."""

    def __init__(self, survival: sp.Expr, *corners: sp.Expr) -> None:
        self.tail = survival
        self.marks = corners or (sp.Lambda(_t, survival),)

    def survival(self, at: sp.Expr) -> sp.Expr:
        return self.tail.subs(_t, at)

    def pdf(self, at: sp.Expr) -> sp.Expr:
        return -self.tail.diff(_t).subs(_t, at)

    def expectation(self, body: sp.Expr, variable: sp.Expr, low: sp.Expr, high: sp.Expr, *others: "Clock") -> sp.Expr:
        """The integral against this clock's law."""
        return integral(body * self.pdf(variable), variable, low, high, self, *others)

    def moment(self, order: int) -> sp.Expr:
        return integral(order * _x ** (order - 1) * self.survival(_x), _x, 0, sp.oo, self)

    def transform(self, at: sp.Expr, order: int) -> sp.Expr:
        """A derivative of the Laplace-Stieltjes transform."""
        return self.expectation((-_x) ** order * sp.exp(-at * _x), _x, 0, sp.oo)


class Fixed(Clock):
    """A time that is always the same."""

    def expectation(self, body: sp.Expr, variable: sp.Expr, low: sp.Expr, high: sp.Expr, *others: Clock) -> sp.Expr:
        return sp.S(body).subs(variable, self.marks[0]) * (1 if high == sp.oo else sp.Heaviside(high - self.marks[0]))


class General(Clock):
    """A time of any law: G(s) is its transform, and G_bar(t) its survival function."""

    def __init__(self, name: str, stem: str) -> None:
        self.tail = sp.Function(f"{stem}_bar")(_t)
        self.marks = ()
        self.name, self.stem = name, stem

    def moment(self, order: int) -> sp.Expr:
        return sp.Symbol(f"mean_{self.stem}" if order == 1 else f"moment{order}_{self.stem}")

    def transform(self, at: sp.Expr, order: int) -> sp.Expr:
        return sp.Function(self.name)(_x).diff(_x, order).subs(_x, at)


clocks: dict[str, Clock] = {}


def integral(body: sp.Expr, variable: sp.Expr, low: sp.Expr, high: sp.Expr, *running: Clock) -> sp.Expr:
    if not all(clock.marks for clock in running):
        return sp.Integral(body, (variable, low, high))
    return Quadrature(body * Marks(*(mark for clock in running for mark in clock.marks)), (variable, low, high))


@sp.cacheit  # type: ignore[untyped-decorator]
def _integrated(whole: sp.Expr) -> sp.Expr:
    """An integral from 0 to about 20 digits, by Gauss's rule in log time, on panels that follow each law's quantiles."""
    from collections.abc import Callable
    from itertools import pairwise

    import mpmath as mp

    # Far out in a tail the exact exponents take minutes, and the values do not matter.
    functions = {
        "exp": lambda x: mp.exp(x) if x > -1e9 else mp.mpf(0),
        "erfc": lambda x: mp.erfc(max(x, -10)) if x < 1e5 else mp.mpf(0),
        "uppergamma": lambda shape, x: mp.gammainc(shape, x) if x < 1e9 else mp.mpf(0),
    }

    def compiled(form: sp.Expr, times: list[sp.Expr]) -> Callable[..., mp.mpf]:
        if isinstance(form, sp.Integral):
            ((variable, _, high),) = form.limits
            body, end = compiled(form.function, [*times, variable]), compiled(high, times)
            return lambda *outer: area(lambda time: body(*outer, time), mp.log(end(*outer)))
        inner = {part: sp.Dummy() for part in form.atoms(sp.Integral) if part.free_symbols <= {*times}}
        plain = form.xreplace(inner).replace(lambda part: isinstance(part, Marks), lambda _: 1)
        code = sp.lambdify([*times, *inner.values()], plain, [functions, "mpmath"])
        parts = [compiled(part, times) for part in inner]
        return lambda *at: code(*at, *(part(*at) for part in parts))

    def quantile(survival: Callable[..., mp.mpf], chance: mp.mpf) -> mp.mpf:
        low, high = mp.mpf(-700), mp.mpf(700)
        for _ in range(55):
            middle = (low + high) / 2
            low, high = (middle, high) if survival(mp.exp(middle)) > chance else (low, middle)
        return high

    def area(body: Callable[..., mp.mpf], end: mp.mpf) -> mp.mpf:
        def panel(low: mp.mpf, high: mp.mpf) -> tuple[mp.mpf, ...]:
            nodes = [[(mp.exp((low + high + (high - low) * x) / 2), w) for x, w in rule] for rule in rules]
            rough, fine = (mp.fsum(w * t * body(t) for t, w in rule) * (high - low) / 2 for rule in nodes)
            return abs(fine - rough), fine, low, high

        end = min(end, places[-1])
        ends = [place for place in places if place < end] + [end]
        panels = [panel(low, high) for low, high in pairwise(ends)]
        for _ in range(2000):
            panels.sort()
            total = mp.fsum(part[1] for part in panels)
            if not panels or panels[-1][0] <= 1e-12 * abs(total):
                # With t = e^start · v^(1/power), the start is smooth even where the density is infinite.
                start, rule = mp.exp(ends[0]), [((1 + x) / 2, w / 2) for x, w in rules[0]]
                low, high = abs(body(start / 2)), abs(body(start))
                power = min(1, 1 + mp.log(high / low, 2)) if low and high else 1
                return total + mp.fsum(w * t / v * body(t) for v, w in rule for t in [start * v ** (1 / power)]) / power
            _, _, low, high = panels.pop()
            panels += [panel(low, (low + high) / 2), panel((low + high) / 2, high)]
        raise ArithmeticError("an integral does not settle")

    with mp.workdps(30):
        rules = [mp.calculus.quadrature.GaussLegendre(mp.mp).calc_nodes(degree, mp.mp.prec) for degree in (3, 4)]
        chances = [1 - mp.mpf(1e-20), 1 - mp.mpf(1e-4), 0.5, 1e-4, 1e-20, 1e-100]
        places = []
        for mark in {mark for marks in whole.atoms(Marks) for mark in marks.args if mark != 0}:
            if isinstance(mark, sp.Lambda):
                survival = compiled(mark.expr, [*mark.variables])
                places += [quantile(survival, chance) for chance in chances]
            else:
                places.append(mp.log(compiled(mark, [])()))
        places = sorted({*places, *mp.arange(min(places) - 48, max(places), 8)})
        return sp.Float(compiled(whole, [])(), 20)
