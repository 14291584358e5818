"""Prints special.txt, from mpmath. Each line is `formula; x; value; slope`."""

from mpmath import besselj, besselk, diff, erf, erfc, gamma, log, mp, mpf, nstr

mp.dps = 120
FUNCTIONS = {
    "erf(x)": erf,
    "erfc(x)": erfc,
    "gamma(x)": gamma,
    "lgamma(x)": lambda x: log(abs(gamma(x))),
    "besselj(0,x)": lambda x: besselj(0, x),
    "besselj(-3,x)": lambda x: besselj(-3, x),
    "besselj(40,x)": lambda x: besselj(40, x),
    "besselk(0,x)": lambda x: besselk(0, x),
    "besselk(1,x)": lambda x: besselk(1, x),
    "besselk(-6,x)": lambda x: besselk(6, x),
}

for name, function in FUNCTIONS.items():
    for x in ["-2.25", "0.0009765625", "0.375", "0.75", "1.5", "4.5", "19", "50", "160"]:
        if not (name.startswith("besselk") and x[0] == "-") and not (
            "erf" in name and mpf(x) > 4.5
        ):
            value, slope = function(mpf(x)), diff(function, mpf(x))
            print(name, x, nstr(value, 60), nstr(slope, 20), sep="; ")
