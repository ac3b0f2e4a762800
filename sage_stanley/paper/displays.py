"""
The paper's displayed formulas as they are printed, misprints included, each with its correction if it needs one.

The notation is the paper's: ``E`` and ``F`` put level ``i`` at ``u^(i-1)``. A chain ``A = B = C`` is listed as
``A = B`` and ``A = C``. ``Sum(i >= 1, t)`` is a series, ``odd(i)`` and ``even(i)`` are 1 or 0, and ``f[i]`` is a
level's series.
"""

from __future__ import annotations

from typing import NamedTuple


class Display(NamedTuple):
    """A label, a formula, and the formula that was meant."""

    label: str
    printed: str
    corrected: str | None = None


def _mended(label: str, printed: str, wrong: str, right: str) -> Display:
    """Return a display whose correction replaces one piece of it."""
    return Display(label, printed, printed.replace(wrong, right))


_XI = (
    "z*(-2*z*f[1]*u^3 + z^2*u^2*f[1] + z*u^2*G(-u) - 2*z*u^2 + 2*u^2*f[1] + z^2*u*h[0] + z^2*u - 2*z*f[1]*u"
    " - u*G(-u) + u + z*G(-u) - z)"
)

STANDARD = [
    Display("definition of F", "F(u) = Sum(i >= 1, f[i]*u^(i - 1))"),
    Display("definition of G", "G(u) = Sum(i >= 0, g[i]*u^i)"),
    Display("definition of H", "H(u) = Sum(i >= 0, h[i]*u^i)"),
    Display("recursion for f", "f[i] = z*f[i + 1] + odd(i)*z*g[i + 1] for i >= 1"),
    Display(
        "recursion for f, summed",
        "Sum(i >= 1, f[i]*u^i) = Sum(i >= 1, z*f[i + 1]*u^i) + Sum(i >= 1, odd(i)*z*g[i + 1]*u^i)",
    ),
    Display("equation for F, with a sum", "u*F(u) = z*F(u) - z*f[1] + z/u*Sum(i >= 0, even(i)*g[i]*u^i) - z/u"),
    Display("equation for F", "u*F(u) = z*F(u) - z*f[1] + z/(2*u)*G(u) + z/(2*u)*G(-u) - z/u"),
    Display("recursion for h", "h[i] = z*h[i + 1] + even(i)*z*g[i + 1] for i >= 0"),
    Display("equation for H, with a sum", "H(u) = z/u*H(u) - z/u*h[0] + z/u*Sum(i >= 1, odd(i)*g[i]*u^i)"),
    Display("equation for H", "H(u) = z/u*H(u) - z/u*h[0] + z/(2*u)*G(u) - z/(2*u)*G(-u)"),
    Display("recursion for g", "g[i + 1] = z*f[i] + z*g[i] + z*h[i] for i >= 1"),
    Display("g_1", "g[1] = z + z*h[0]"),
    Display("g_0", "g[0] = 1"),
    Display(
        "recursion for g, summed",
        "Sum(i >= 1, g[i + 1]*u^i) = Sum(i >= 1, z*f[i]*u^i) + Sum(i >= 1, z*g[i]*u^i) + Sum(i >= 1, z*h[i]*u^i)",
    ),
    Display("equation for G", "1/u*G(u) - 1/u = z*u*F(u) + z*G(u) + z*H(u)"),
    Display("G(u) over the kernel", "G(u) = (z^2*u^2*f[1] + z^2*u*h[0] - u + z^2*u + z)/(z - u + z*u^2)"),
    Display("kernel, factored", "z - u + z*u^2 = z*(u - r1)*(u - r2)"),
    Display("r1", "r1 = (1 + sqrt(1 - 4*z^2))/(2*z)"),
    Display("r2", "r2 = (1 - sqrt(1 - 4*z^2))/(2*z)"),
    Display(
        "G(u) after dividing out u - r2",
        "G(u) = (r2*z^2*f[1] + z^2*h[0] - 1 + z^2 + z^2*u*f[1])/(r2*z - 1 + z*u)",
    ),
    Display("G(0)", "G(0) = 1"),
    Display("G(0) with the unknowns", "G(0) = (r2*z^2*f[1] + z^2*h[0] - 1 + z^2)/(r2*z - 1)"),
    Display("F(u) with the numerator Xi", f"F(u) = {_XI}/(2*u*(z - u + z*u^2)*(u - z))"),
    Display("F(u) after dividing", "F(u) = z^3*(1 + u*f[1])/(1 - z^2 - z*r2 - z^2*u^2)"),
    Display("F(0)", "F(0) = f[1]"),
    Display("f_1 as a quotient", "f[1] = z^3/(1 - z^2 - z*r2)"),
    Display("f_1 with the square root", "f[1] = (1 - 2*z^2 - sqrt(1 - 4*z^2))/(2*z)"),
    Display("f_1", "f[1] = r2 - z"),
    Display("h_0 with the square root", "h[0] = (1 - sqrt(1 - 4*z^2))/2"),
    Display("h_0", "h[0] = z*r2"),
    Display("F(u) simplified", "F(u) = z*(r2/z - 1)*(1 + z*u*(r2/z - 1))/(1 - (r2/z - 1)*u^2)"),
    _mended("F(u), last form", "F(u) = (1 + u*z*r2^2)*r2^2/(1 - r2^2*u^2)", "= ", "= z*"),
    Display("H(u) with the unknowns", "H(u) = z^2*(1 - z^2 + u*z*h[0] - z*f[1])/(1 - z^2 - r2*z - z^2*u^2)"),
    Display(
        "H(u) simplified",
        "H(u) = z^2*(1 - z^2 + u*z^2*r2 - z*(r2 - z))/(1 - z^2 - r2*z) * 1/(1 - (r2/z - 1)*u^2)",
    ),
    Display("H(u), last form", "H(u) = (1 + u*z*r2^2)*z*r2/(1 - r2^2*u^2)"),
    Display("G(u), last form", "G(u) = (1 - u*z^2*r2^3)/(1 - r2*u)"),
    Display(
        "F(u) expanded",
        "F(u) = Sum(m >= 0, r2^(2*m + 2)*u^(2*m)) + z*Sum(m >= 0, r2^(2*m + 4)*u^(2*m + 1))",
        "F(u) = z*Sum(m >= 0, r2^(2*m + 2)*u^(2*m)) + z^2*Sum(m >= 0, r2^(2*m + 4)*u^(2*m + 1))",
    ),
    Display("G(u) expanded", "G(u) = Sum(m >= 0, r2^m*u^m) - z^2*Sum(m >= 0, r2^(m + 3)*u^(m + 1))"),
    Display(
        "H(u) expanded",
        "H(u) = z*Sum(m >= 0, r2^(2*m + 1)*u^(2*m)) + z^2*Sum(m >= 0, r2^(2*m + 3)*u^(2*m + 1))",
    ),
    Display("f_j as a coefficient", "f[j] = coefficient(F(u), j - 1) for j >= 1"),
    Display(
        "f_j",
        "f[j] = odd(j)*r2^(j + 1) + even(j)*z*r2^(j + 2) for j >= 1",
        "f[j] = odd(j)*z*r2^(j + 1) + even(j)*z^2*r2^(j + 2) for j >= 1",
    ),
    Display("g_j", "g[j] = r2^j - z^2*r2^(j + 2) for j >= 1"),
    Display(
        "h_j as a coefficient",
        "h[j] = coefficient(z*Sum(m >= 0, r2^(2*m + 1)*u^(2*m)), j)"
        " + coefficient(z^2*Sum(m >= 0, r2^(2*m + 3)*u^(2*m + 1)), j) for j >= 0",
    ),
    Display("h_j", "h[j] = odd(j)*z^2*r2^(j + 2) + even(j)*z*r2^(j + 1) for j >= 0"),
    Display("total", "F(1) + G(1) + H(1) = (1 - z)/2 + 1/2*(1 + z)/(1 - 2*z)*sqrt(1 - 4*z^2)"),
    Display(
        "total, expanded",
        "F(1) + G(1) + H(1) = 1 + z + 2*z^2 + 3*z^3 + 5*z^4 + 9*z^5 + 16*z^6 + 30*z^7 + 55*z^8 + 105*z^9"
        " + 196*z^10 + 378*z^11 + O(z^12)",
    ),
]

_BELOW = "(r2*z + z^3*r2 + z^2*u^2 - 1 - 2*z^4)"
_FINAL = "((1 + z^2)*(1 + 2*z^4 - r2*z - z^3*r2 - z^2*u^2))"
_G_TOP = "(r2 - 2*z)*(r2*z^5 - 2*z^4 - z^5*u - r2*z - z^2 + 1)"
_SKEW_TOTAL = "E(1) + F(1) + G(1) + H(1) + K(1)"


def _for_expansion(name: str, front: str, top: str) -> Display:
    """Return one of the four forms that the paper calls useful for expansion."""
    return Display(
        f"{name}(u), form for expansion",
        f"{name}(u) = 1/{front} * {top}/((1 + z^2)*(1 - z^2*r2*u^2/(2 - z^2)^2))",
        f"{name}(u) = r2^2/{front} * {top}/((1 + z^2)*(1 - r2^2*u^2/(2 - z^2)^2))",
    )


SKEW = [
    Display("recursion for e", "e[i] = z*e[i + 1] + z*f[i + 1] for i >= 1"),
    Display("recursion for f", "f[i] = z*e[i + 1] + z*f[i + 1] + odd(i)*z*g[i + 1] for i >= 1"),
    Display("recursion for g", "g[i + 1] = z*f[i] + z*g[i] + z*h[i] for i >= 1"),
    Display("g_1", "g[1] = z + z*h[0]"),
    Display("g_0", "g[0] = 1"),
    Display("recursion for h", "h[i] = z*h[i + 1] + even(i)*z*g[i + 1] + z*k[i + 1] for i >= 0"),
    Display("recursion for k", "k[i] = z*h[i + 1] + z*k[i + 1] for i >= 0"),
    Display(
        "recursion for e, summed",
        "Sum(i >= 1, u^i*e[i]) = Sum(i >= 1, u^i*z*e[i + 1]) + Sum(i >= 1, u^i*z*f[i + 1])",
    ),
    Display("equation for E", "u/z*E(u) = E(u) - e[1] + F(u) - f[1]"),
    Display(
        "recursion for f, summed",
        "Sum(i >= 1, u^i*f[i]) = Sum(i >= 1, u^i*z*e[i + 1]) + Sum(i >= 1, u^i*z*f[i + 1])"
        " + Sum(i >= 1, u^i*odd(i)*z*g[i + 1])",
    ),
    Display("equation for F, with a sum", "u/z*F(u) = E(u) - e[1] + F(u) - f[1] + 1/u*Sum(i >= 2, u^i*even(i)*g[i])"),
    Display("equation for F", "u/z*F(u) = E(u) - e[1] + F(u) - f[1] + 1/(2*u)*G(u) + 1/(2*u)*G(-u) - 1/u"),
    Display(
        "recursion for g, summed",
        "g[1] + Sum(i >= 1, u^i*g[i + 1]) = Sum(i >= 1, u^i*z*f[i]) + Sum(i >= 1, u^i*z*g[i])"
        " + Sum(i >= 1, u^i*z*h[i]) + z + z*h[0]",
    ),
    Display(
        "recursion for g, summed from 0",
        "Sum(i >= 0, u^i*g[i + 1]) = Sum(i >= 1, u^i*z*f[i]) + Sum(i >= 0, u^i*z*g[i]) + Sum(i >= 0, u^i*z*h[i])",
    ),
    Display("equation for G", "(G(u) - 1)/u = u*z*F(u) + z*G(u) + z*H(u)"),
    Display(
        "recursion for h, summed",
        "Sum(i >= 0, u^(i + 1)*h[i]) = Sum(i >= 0, u^(i + 1)*z*h[i + 1])"
        " + Sum(i >= 0, u^(i + 1)*even(i)*z*g[i + 1]) + Sum(i >= 0, u^(i + 1)*z*k[i + 1])",
    ),
    Display(
        "equation for H, with a sum",
        "u*H(u) = z*(H(u) - h[0]) + z*Sum(i >= 1, u^i*odd(i)*g[i]) + z*(K(u) - k[0])",
    ),
    Display("equation for H", "u*H(u) = z*(H(u) - h[0]) + z/2*G(u) - z/2*G(-u) + z*(K(u) - k[0])"),
    Display(
        "recursion for k, summed",
        "Sum(i >= 0, u^(i + 1)*k[i]) = Sum(i >= 0, u^(i + 1)*z*h[i + 1]) + Sum(i >= 0, u^(i + 1)*z*k[i + 1])",
    ),
    Display("equation for K", "u*K(u) = z*(H(u) - h[0]) + z*(K(u) - k[0])"),
    Display(
        "G(u) over the kernel",
        "G(u) = (z^2*u^2*f[1] + z^2*u^2*e[1] + z^2*u - u + z^2*u*h[0] + z^2*u*k[0] + 2*z - z^3)"
        "/(u^2*z - u - z^2*u + 2*z - z^3)",
    ),
    Display("kernel, factored", "u^2*z - u - z^2*u + 2*z - z^3 = z*(u - r1)*(u - r2)"),
    Display("r1", "r1 = (1 + z^2 + sqrt(1 - 6*z^2 + 5*z^4))/(2*z)"),
    Display("r2", "r2 = (1 + z^2 - sqrt(1 - 6*z^2 + 5*z^4))/(2*z)"),
    _mended(
        "G(u) after dividing out u - r2",
        "G(u) = (r2*z^2*f[1] + r2*z^2*e[1] + z^2 - 1 + z^2*h[0] + z^2*k[0] + u*z^2*f[0] + u*z^2*e[1])"
        "/(r2*z - 1 - z^2 + z*u)",
        "f[0]",
        "f[1]",
    ),
    Display("E(u) with the unknowns", f"E(u) = -(f[1] + e[1])*z^3*(u + 2*z)/{_BELOW}"),
    Display("F(u) with the unknowns", f"F(u) = -z^3*(u*f[1] + u*e[1] + 1 + f[1]*z + e[1]*z)/{_BELOW}"),
    Display(
        "H(u) with the unknowns",
        "H(u) = z^2*(-u*z*k[0] - u*z*h[0] + z^3*e[1] + z^3*f[1] - z^2*h[0] - z^2*k[0] + z^2 - 1 + f[1]*z + e[1]*z)"
        f"/{_BELOW}",
    ),
    Display("K(u) with the unknowns", f"K(u) = -z^3*(k[0] + h[0])*(u + 2*z)/{_BELOW}"),
    Display("e_1", "e[1] = -2*(z^5 - 3*z^3 + 2*r2*z^2 + 2*z - r2)/((1 + z^2)*(-2 + z^2)^2)"),
    Display("f_1", "f[1] = (-4*z + 2*r2 + r2*z^4 + 2*z^3)/((1 + z^2)*(-2 + z^2)^2)"),
    Display("h_0", "h[0] = -(z^3 - 2*z + 2*r2)*z/((-2 + z^2)*(1 + z^2))"),
    Display("k_0", "k[0] = 2*(-z^3 + r2*z^2 + 2*z - r2)*z/((-2 + z^2)*(1 + z^2))"),
    Display("E(u)", f"E(u) = (r2 - 2*z)*z^3*(u + 2*z)/{_FINAL}"),
    _mended("F(u)", f"F(u) = -(r2 - 2*z)*(r2*z + z^3*rw - z^3*u - 1)/{_FINAL}", "rw", "r2"),
    Display("G(u)", f"G(u) = -{_G_TOP}/(z^3*(1 + z^2)*(r2*z - 1 - z^2 + z*u))"),
    Display("H(u)", f"H(u) = -(r2*z + z^3*r2 - z^3*u - 1)*z*(-3*z + 2*r2)/{_FINAL}"),
    Display("K(u)", f"K(u) = (-3*z + 2*r2)*(u + 2*z)*z^4/{_FINAL}"),
    _for_expansion("E", "(2 - z^2)^2", "(r2 - 2*z)*z*(u + 2*z)"),
    _for_expansion("F", "(z^2*(2 - z^2)^2)", "(r2 - 2*z)*(1 - r2*z - z^3*r2 + z^3*u)"),
    Display("G(u), form for expansion", f"G(u) = {_G_TOP}/(z^3*(1 + z^2)*(1 - r2*z + z^2 - z*u))"),
    _for_expansion("H", "(z*(2 - z^2)^2)", "(1 - r2*z - z^3*r2 + z^3*u)*(-3*z + 2*r2)"),
    _for_expansion("K", "(2 - z^2)^2", "(-3*z + 2*r2)*(u + 2*z)*z^2"),
    Display("G(u) decomposed", "G(u) = 1 + z*u*(1 + 3*z^2 - z*r2)/((1 + z^2)*(1 + z^2 - z*r2 - z*u))"),
    Display(
        "G(u) decomposed, with r2 in the denominator",
        "G(u) = 1 + u*(1 + 3*z^2 - z*r2)*r2/((2 - z^2)*(1 + z^2)*(1 - r2/(2 - z^2)*u))",
    ),
    Display("G(u) expanded", "G(u) = 1 + Sum(m >= 1, (r2/(2 - z^2))^m*u^m*(1 + 3*z^2 - z*r2)/(1 + z^2))"),
    Display(
        "total",
        f"{_SKEW_TOTAL} = (z*(2*z^3 + 9*z^2 + 4*z - 7) + (z + 2)*(2*z + 1)*sqrt(1 - 6*z^2 + 5*z^4))"
        "/(2*(1 + z^2)*(1 - 2*z - z^2))",
    ),
    Display(
        "total, expanded",
        f"{_SKEW_TOTAL} = 1 + z + 2*z^2 + 3*z^3 + 5*z^4 + 10*z^5 + 20*z^6 + 38*z^7 + 75*z^8 + 150*z^9 + O(z^10)",
    ),
    Display("powers of r2", "r2^l = z^l*(r2/z)^l for l >= 0"),
    Display("powers of r2, with Z = z^2", "r2^l = z^l*((1 + z^2 - sqrt(1 - 6*z^2 + 5*z^4))/(2*z^2))^l for l >= 0"),
    Display(
        "coefficients of r2 in the introduction",
        "r2 = 1 + 3*z + 10*z^2 + 36*z^3 + 137*z^4 + 543*z^5 + 2219*z^6 + 9285*z^7 + 39587*z^8 + 171369*z^9"
        " + 751236*z^10 + O(z^11)",
        "r2/z = 2 + z^2 + 3*z^4 + 10*z^6 + 36*z^8 + 137*z^10 + 543*z^12 + 2219*z^14 + 9285*z^16 + 39587*z^18"
        " + 171369*z^20 + 751236*z^22 + O(z^24)",
    ),
]
