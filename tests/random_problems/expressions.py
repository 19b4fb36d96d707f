"""Draws the text of expressions, by the rules of docs/expressions.md and now and then just beside them."""

_NEAR_MISS = 0.05
"""How often a part gets the wrong shape or the wrong sign."""

# In a template, u and v are affine, p, q and r are positive, n is negative, f and g are convex, and c and d are
# concave. k is positive and often curved, and m is -k multiplied out. A letter has one text throughout a template.
_CONVEX = """
{u}^2 ; {u}^2 ; {u}*{u} ; -{u}*(-{u}) ; {u}^4 ; {u}^2 + {u}*{v} + {v}^2 ; {u}^2 - 2*{u}*{v} + {v}^2 ; {u}*({u} + 3)
abs({u}) ; abs({u}) + abs(-{u}) ; abs({u})^3 ; abs({u})^1.5 ; max({u}, 0)^2 ; min({u}, 0)^2 ; abs(min({c}, 0))
max({f}, {g}) ; max({u}, -{u}, {v}) ; max({f}, 1) ; max({f}, 0)^2 ; {f} + {g} ; 2*{f} ; {f}/3 ; -{c} ; sqrt(2)*{f}
{f}/log(2) ; log(1/2)*{c} ; (sqrt(2)*{u} - 1)^2 ; exp({u}/2) ; exp({f}/9) ; 2^{u} ; 0.3^{u} ; 0.5^{c} ; 0.3^{u} * 2^{v}
exp({u})*exp(-{v}) ; exp({u})/exp({v}) ; exp({u}/2)^2 ; log(exp({u}) + exp({v})) ; log(1 + exp({u}))
logsumexp({u}, {f}) ; norm({u}, {v}) ; norm({u}, -{u}, 1) ; norm(abs({u}) + 1, {v}) ; sqrt({u}^2 + {v}^2) ; sqrt({u}^2)
sqrt({u}^2 + 2) ; huber({u}) ; huber({u}, 2.5) ; huber(max({f}, 0), 2) ; {p}^3 ; -{n}^3 ; {p}^1.5 ; {p}*sqrt({p})
({u}^2)^1.5 ; 1/{p} ; -3/{n} ; {p}^-2 ; 1/{n}^2 ; -{n}^-3 ; {p}^(-1/2) ; 1/sqrt({p}) ; 1/min({p}, {q}) ; 1/log({p} + 1)
{p}*log({p}) ; {p}*log({p}/{q}) ; {p}*(log({p}) - log({q})) ; -{n}*log(-{n}) ; -entr({p}) ; rel_entr({p}, {q})
{u}^2/{p} ; -{u}^2/{n} ; ({u}^2 + {v}^2 + 1)/{p} ; {u}^2/sqrt({p}) ; ({p}^2 + 3*{p} + 1)/{p} ; ({p} + 2)/({p} + 1)
{p}*exp({u}/{p}) ; {p}*({u}/{p})^2 ; {p}*abs({u}/{p}) ; {p}*huber({u}/{p}) ; {p}*max({u}/{p}, 1) ; {n}*(-({u}/{n})^4)
1/({p}*{q}) ; -1/({p}*{n}) ; {p}^-1 * {q}^-0.5 ; {p}^3/{q}^2 ; {p}^2.5/{q} ; {p}^3/({q}*{r}) ; {n}^4/{p}
sqrt({u}^4) ; ({u}^2)^2 ; -1/({m}*sqrt({k})) ; -log(-({m}^3*{k}^0.5)) ; sqrt({k})/{m}^2
"""
_CONCAVE = """
-{f} ; -{f} ; {c} + {d} ; {c}/2 ; min({c}, {d}) ; min({u}, -{u}, 2) ; {u}*(3 - {u}) ; {u}*(-{u}) ; sqrt(3)*{c}
log({p}) ; log({u}) ; log(-{n}) ; log2({p}) ; log10({p}) ; log({c} + 9) ; log({p}^2) ; log({n}^2) ; log({p}*{q})
log({n}*(-{p})) ; log({p}*{q}/{p}) ; log({p}/({p} + 1)) ; -log(1/{p}) ; log(sqrt({p})) ; log(exp({u})*{p}) ; sqrt({p})
sqrt({u}) ; sqrt({u}) + sqrt(-{u}) ; sqrt({c} + 9) ; sqrt(20 - {u}^2) ; {p}^(1/3) ; {u}^0.75 ; {n}^3 ; 1/{n} ; entr({p})
entr({u}) ; {p}/(2 + {p}) ; sqrt({p}*{q}) ; sqrt({n}*(-{p})) ; sqrt({p})*sqrt({q}) ; {p}^0.25 * {q}^0.5
({p}*{q}*{r})^(1/3) ; {p}*log({q}/{p}) ; {p}*sqrt({q}/{p}) ; sqrt({p})^2 ; exp(log({p}))
log(-({m}*sqrt({k}))) ; log({m}^2*{k}^0.5) ; log(-{k}^1.5/{m}) ; (-{m}*{k}^0.5)^(1/3) ; sqrt(-{m})*{k}^0.25
"""
_NEITHER = """
{u}*{v} ; {u}^3 ; {u}^2 + 2.1*{u}*{v} + {v}^2 ; {p}/{q} ; {p}^2/{q}^1.5 ; {p}^0.6 * {q}^0.5 ; abs({f}) ; {f}^2 ; {c}^2
sqrt(abs({u})) ; sqrt({u}^2 - 1) ; {u}*abs({u}) ; {u}*exp({u}) ; {p}*log({q}) ; 1/{u} ; 1/{u}^2 ; log({u}^2)
log({u}*{v}) ; sqrt({u}*{v}) ; norm({f}, {u}) ; huber({c}) ; exp({c}/9) ; entr({c}) ; ({u}^2)^(1/4) ; {u}^2/{v}
abs({u})/{p} ; 1/{f}
"""
_SETS = """
{u}^2 + {v}^2 <= {p}^2 ; {u}^2 + 1 <= {n}^2 ; {u}^2 <= {v}^2 ; {u}^2 - {p}*{p} <= -{v}^2 ; norm({u}, {v}) <= {p}
{u}^2 <= {p}*{q} ; {u}^2 + 1 <= {n}*(-{p}) ; {p}*{q} >= 3 ; {n}*{p} <= -2 ; {u}*{v} >= 2 ; {p}*{q} >= 0 ; {p}*{q} <= 6
{p}*{q}*{r} >= 8 ; {p}^2*{q} >= 4 ; {p}*{n}*{n} >= 4 ; {u}/{p} <= 3 ; {u}/{n} <= 1 ; {u}/{p} >= 1/2 ; {u}/{p} == 1
{u}/{v} <= 2 ; {u}^2 <= 1e3 ; {p}^2 >= 0 ; {p}^2 >= 4 ; {u}*{p}/{p} == 1 ; log({p}) + log({q}) >= log(6)
{f} <= {c} + 6
"""
_DISGUISES = """
{e}*{p}/{p} ; {n}*{e}/{n} ; -{e}*{p}/(-{p}) ; {e}*(-{n})/{n}*(-1) ; {e}*{u}/{u} ; {e}*{p}^2/({p}*{p})
{e}*{n}^2/(-{n})^2 ; {e} + {f} - {f} ; {e} + 0*{c} ; {e} + log({u}) - log({u}) ; {e} + 1/{p} + 1/(-{p}) ; -(-{e})
{e}^1 ; {e}*{p}^0 ; {e}*{u}^({v} - {v}) ; {e}*2^({u} - {u}) ; {e}*{p}^0.5*{p}^-0.5 ; {e}*exp({u})*exp(-{u})
max({e}, {e}) ; {e}*sqrt(2)^2/2
{e}*{u}^2/abs({u})^2 ; {e}*abs({n})/(-{n}) ; -{e}*{k}/{m}
"""
_EXPONENTS = ["1", "1", "1", "1", "2", "2", "3", "4", "-1", "-1", "-2", "0.5", "0.5", "0.25", "(1/3)", "1.5", "-0.5"]
_BOWLS = ["{u}^2", "{u}^2", "exp({u})", "abs({u})", "{u}^2 + {v}^2", "max({u}, {v})"]
_AROUND_PRODUCTS = [*3 * ["{e}", "log({e})"], "-{e}", "log(-{e})", "sqrt({e})", "abs({e})", "1/{e}"]


def _templates(table):
    return [entry.strip() for line in table.strip().splitlines() for entry in line.split(";")]


CONVEX, CONCAVE, NEITHER, SETS, DISGUISES = map(_templates, (_CONVEX, _CONCAVE, _NEITHER, _SETS, _DISGUISES))


def affine_text(row, constant):
    terms = [{1: name, -1: f"-{name}"}.get(a, f"{a}*{name}") for name, a in row.items() if a]
    return " + ".join([*terms, str(constant)] if constant or not terms else terms).replace("+ -", "- ")


class Expressions:
    """Affine parts come from a small pool, so that they repeat, cancel and meet their own negatives.

    With a pool of one, nothing changes along some direction. `signs` collects the constraints that give a sign to a
    part which the bounds leave without one.
    """

    def __init__(self, random, bounds, pool_size):
        self.random, self.bounds, self.signs = random, bounds, []
        self.pool = [(self.row(), random.randint(-3, 3)) for _ in range(pool_size)]
        self.cap = random.choice(_BOWLS).format(u=f"({self.affine()})", v=f"({self.affine()})"), random.randint(4, 40)

    def row(self):
        names = self.random.sample(list(self.bounds), min(len(self.bounds), self.random.choice([1, 1, 2, 2, 3])))
        return {name: self.random.choice([1, 1, 1, -1, -1, 2, -2, 3]) for name in sorted(names)}

    def _form(self):
        row, constant = self.random.choice(self.pool)
        scale = self.random.choice([1, 1, 1, -1, -1, 2])
        shift = self.random.choice([0, 0, 0, 0, 1, -2, 0.5])
        return {name: scale * a for name, a in row.items()}, scale * constant + shift

    def affine(self):
        return affine_text(*self._form())

    def signed(self, sign):
        """A part that has this sign, or just reaches 0, or in a near miss just crosses it. Most are affine."""
        return self._opposites(curved=self.random.random() < 0.08)[sign < 0]

    def _opposites(self, curved):
        """A positive part, and its negative with the minus sign multiplied in."""
        if curved:
            bowl, level = self.cap
            if self.random.random() < 0.3:
                self.signs.append(f"{bowl} <= {level - self.random.randint(0, 1)}")
            return f"{level} - ({bowl})", f"{bowl} - {level}"
        row, constant = self._form()
        ends = [self.bounds[name][a < 0] for name, a in row.items()]
        misses = self.random.random() < _NEAR_MISS
        if None in ends or self.random.random() < 0.15:
            self.signs.append(f"{affine_text(row, constant)} >= {-1 if misses else self.random.choice([0, 1])}")
        else:
            least = sum(a * end for a, end in zip(row.values(), ends))
            constant = (-1 if misses else self.random.choice([0, 1, 1, 1])) - least
        return affine_text(row, constant), affine_text({name: -a for name, a in row.items()}, -constant)

    def curved(self, shape, depth):
        """A convex expression for shape 1 and a concave one for -1, unless it is a near miss."""
        chance = self.random.random()
        if depth == 0:
            return self.affine()
        if chance < _NEAR_MISS:
            return self.fill(self.random.choice(NEITHER + (CONCAVE if shape > 0 else CONVEX)[::4]), depth)
        if chance < 0.2:
            return self.product(shape)
        return self.disguised(self.fill(self.random.choice(CONVEX if shape > 0 else CONCAVE), depth))

    def product(self, shape):
        """Powers of a few parts, of their negatives and of their absolute values, alone or inside a function."""
        random = self.random
        bases = [self._opposites(curved=random.random() < 0.5) for _ in range(random.choice([1, 1, 2]))]
        if random.random() < 0.2:
            bases[0] = (unsigned := self.affine()), f"-({unsigned})"
        factors, sign = [], 1
        for _ in range(random.choice([1, 2, 2, 2, 3, 4])):
            (base, opposite), exponent = random.choice(bases), random.choice(_EXPONENTS)
            if random.random() < 0.15:
                base = f"abs({random.choice([base, opposite])})"
            elif exponent.lstrip("-").isdigit() and random.random() < 0.5:
                base, sign = opposite, -sign if int(exponent) % 2 else sign
            factors.append(f"({base})" if exponent == "1" else f"({base})^{exponent}")
        text = "*".join(factors) if sign > 0 else f"-({'*'.join(factors)})"
        around = random.choice(_AROUND_PRODUCTS)
        return ("-" if shape > 0 and "log" in around else "") + around.format(e=f"({text})")

    def disguised(self, text):
        """Now and then, the same value with parts that cancel. Their domains stay."""
        return self.fill(self.random.choice(DISGUISES), 2, e=text) if self.random.random() < 0.12 else text

    def fill(self, template, depth, **parts):
        makers = {
            "uv": self.affine,
            "pqr": lambda: self.signed(1),
            "n": lambda: self.signed(-1),
            "fg": lambda: self.curved(1, depth - 1),
            "cd": lambda: self.curved(-1, depth - 1),
        }
        if "{m}" in template:
            parts["k"], parts["m"] = self._opposites(curved=self.random.random() < 0.6)
        for letters, make in makers.items():
            parts |= {letter: make() for letter in letters if f"{{{letter}}}" in template}
        return template.format(**{letter: text if text.isalnum() else f"({text})" for letter, text in parts.items()})
