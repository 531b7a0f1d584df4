"""The part of an exported script that describes clocks: all that follows the import."""

import sympy as sp

_t = sp.Dummy("t")
_x = sp.Dummy("x")


class Clock:
    """A time with the given survival function of _t, which is smooth except at the corners."""

    def __init__(self, survival: sp.Expr, *corners: sp.Expr) -> None:
        self.tail = survival
        self.corners = corners

    def survival(self, at: sp.Expr) -> sp.Expr:
        return self.tail.subs(_t, at)

    def pdf(self, at: sp.Expr) -> sp.Expr:
        return -self.tail.diff(_t).subs(_t, at)

    def moment(self, order: int) -> sp.Expr:
        return integral(order * _t ** (order - 1) * self.tail, _t, 0, sp.oo)

    def transform(self, at: sp.Expr, order: int) -> sp.Expr:
        """A derivative of the Laplace-Stieltjes transform."""
        return integral((-_t) ** order * sp.exp(-at * _t) * self.pdf(_t), _t, 0, sp.oo)


class General(Clock):
    """A time of any law: G(s) is its transform, and G_bar(t) its survival function."""

    def __init__(self, name: str) -> None:
        super().__init__(sp.Function(f"{name}_bar")(_t))
        self.name = name

    def moment(self, order: int) -> sp.Expr:
        return sp.Symbol(f"mean_{self.name}" if order == 1 else f"moment{order}_{self.name}")

    def transform(self, at: sp.Expr, order: int) -> sp.Expr:
        return sp.Function(self.name)(_x).diff(_x, order).subs(_x, at)


clocks: dict[str, Clock] = {}


def integral(body: sp.Expr, variable: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """In pieces, because numerical integration loses its digits at a corner."""
    corners = [corner for clock in clocks.values() for corner in clock.corners if high == sp.oo]
    starts = [low, *(corner for corner in corners if corner != low)]
    return sp.Add(*(sp.Integral(body, (variable, start, end)) for start, end in zip(starts, [*starts[1:], high])))
