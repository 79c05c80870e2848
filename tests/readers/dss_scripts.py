"""Seeded random OpenDSS scripts, in the many ways that the language has to say one thing."""

import random

UNITS = ["km", "m", "mi", "kft", "ft", "cm", "in", "none"]


class Writer:
    """Every value is positive and every matrix diagonally dominant, so the engine accepts all."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.lines, self.phases, self.levels = [], {}, {"b0": 11}
        self.codes, self.transformers, self.count = {}, [], 0

    def maybe(self, chance, text):
        return [text] if self.rng.random() < chance else []

    def number(self, low=0.2, high=3):
        value = round(self.rng.uniform(low, high), 2)
        return self.rng.choice([f"{value}"] * 6 + [f"({2 * value} 2 /)", f"{value * 10:.1f}e-1"])

    def matrix(self, size):
        rng = self.rng
        rows = [
            [*(round(rng.uniform(0.05, 0.2), 2) for _ in range(i)), round(rng.uniform(0.8, 2), 2)]
            for i in range(size)
        ]
        body = " | ".join(" ".join(map(str, row)) for row in rows)
        return rng.choice(["[{}]", "({})", '"{}"']).format(body)

    def say(self, verb, target, properties=()):
        rng = self.rng
        shortest = {"new": 1, "edit": 1, "disable": 4, "enable": 2, "open": 2, "close": 3}
        verb = verb[: rng.choice([9, 9, rng.randint(shortest.get(verb, 9), 9)])]
        line = f"{rng.choice([verb, verb.title()])} {rng.choice([target, target.upper()])}"
        for each in properties:
            if (
                rng.random() < 0.07
                and verb[0] in "ne"
                and "=" in each
                and "obj=" not in properties[0]
            ):
                self.lines.append(line)
                line = rng.choice(["~", "more", "m"])
            line += rng.choice([" ", " ", "\t", ", "]) + each.replace("=", rng.choice(["=", " = "]))
        self.lines.append(line + rng.choice(["", "", "", " ! x1=9", " // enabled=no"]))

    def name(self, kind):
        self.count += 1
        return f"{kind}.e{self.count}"

    def impedance(self, size):
        if self.rng.random() < 0.5:
            found = [f"x1={self.number(0.2, 1)}", *self.maybe(0.6, f"r1={self.number()}")]
            return found + self.maybe(0.5, f"x0={self.number(1, 3)}") + self.maybe(0.2, "c1=3")
        return [f"rmatrix={self.matrix(size)}", f"xmatrix={self.matrix(size)}"]

    def code(self):
        rng, name, size = self.rng, self.name("linecode"), self.rng.choice([1, 2, 3, 3, 3, 4])
        given = self.impedance(size)
        if size > 1 and "matrix" in given[0] and rng.random() < 0.3:
            given += [*self.maybe(0.3, "neutral=1"), "kron=yes"]
        extra = self.maybe(0.7, f"units={rng.choice(UNITS)}") + self.maybe(0.15, "basefreq=50")
        given = [f"nphases={size}", *rng.choice([given + extra, extra + given])]
        size -= "kron=yes" in given
        if self.codes and rng.random() < 0.1:
            model, size = rng.choice(list(self.codes.items()))
            given = [f"like={model}", *extra]
        self.say("new", name, given)
        self.codes[name.partition(".")[2]] = size

    def ends(self, ratio=1):
        """An old bus, and a new one or another at its voltage."""
        tail = self.rng.choice(list(self.levels))
        alike = [b for b, kv in self.levels.items() if kv == self.levels[tail] and b != tail]
        if alike and ratio == 1 and self.rng.random() < 0.3:
            return tail, self.rng.choice(alike)
        self.levels[head := f"b{len(self.levels)}"] = self.levels[tail] * ratio
        return tail, head

    def line(self, ends=None, node=None):
        rng, name = self.rng, self.name("line")
        size = 1 if node else rng.choice([1, 2, 3, 3, 3, 4])
        groups = [self.maybe(0.8, f"{rng.choice(['length', 'len'])}={self.number()}")]
        groups.append(self.maybe(0.5, f"units={rng.choice(UNITS)}"))
        fitting = [code for code, count in self.codes.items() if count == size]
        models = [old for old, count in self.phases.items() if count == size and "line" in old]
        first, choice = [f"{rng.choice(['phases', 'ph'])}={size}"], rng.random()
        if fitting and choice < 0.45:
            groups.append([f"linecode={rng.choice(fitting)}"])
        elif models and choice > 0.85:
            first = [f"like={rng.choice(models).partition('.')[2]}"]
        elif choice > 0.8:
            groups.append(["switch=yes"])
        elif choice < 0.77:
            groups.append(self.impedance(size))
        nodes = (
            f".{node}" if node else "".join(f".{k}" for k in rng.sample([1, 2, 3], min(size, 3)))
        )
        neutrals = [rng.choice([".0", ".4"]) * (size == 4) for _ in range(2)]
        tail, head = (b + nodes + n for b, n in zip(ends or self.ends(), neutrals, strict=True))
        buses = rng.choice([[f"bus1={tail}", f"bus2={head}"], [f"bus1={tail.upper()}", head]])
        groups += [buses, self.maybe(0.05, "enabled=no"), self.maybe(0.05, "basefreq=50")]
        rng.shuffle(groups)
        self.say("new", name, first + [each for group in groups for each in group])
        self.phases[name] = size

    def bank(self):
        ends, one = self.ends(), self.rng.choice([self.line, self.transformer])
        for node in self.rng.sample([1, 2, 3], self.rng.randint(2, 3)):
            one(ends, node)

    def transformer(self, ends=None, node=None):
        rng, name = self.rng, self.name("transformer")
        ratio = 1 if ends else rng.choice([1, 0.5, 0.25])
        ends = ends or self.ends(ratio)
        node = node or rng.choice([None, None, None, 1, 2])
        kv = round(self.levels[ends[0]] * rng.choice([1, 1.05]) / (1.732 if node else 1), 3)
        kvs, buses = [kv, kv * ratio], [f"{bus}.{node}" if node else bus for bus in ends]
        if not node and rng.random() < 0.2:
            self.levels[third := f"b{len(self.levels)}"] = self.levels[ends[0]] / 8
            kvs, buses = [*kvs, kv / 8], [*buses, third]
        kvas = [rng.choice([100, 250, 630]) for _ in kvs]
        tests = [f"{rng.choice(['xhl', 'x12'])}={self.number(6, 8)}"] * (rng.random() < 0.85)
        if len(kvs) == 3:
            tests = rng.choice([[*tests, "xht=9", "xlt=5"], ["xscarray=[7 9 4]"], []])
        rated = [f"phases={1 if node else 3}", f"windings={len(kvs)}"]
        if rng.random() < 0.5:
            rated += [f"kvs={kvs}", *rng.choice([[f"kvas={kvas}"], [f"kva={kvas[0]}"], []])]
        else:
            for k, pair in enumerate(zip(kvs, kvas, strict=True), 1):
                rated += [f"wdg={k}", f"kv={pair[0]}", *self.maybe(0.7, f"kva={pair[1]}")]
                rated += self.maybe(0.3 * (not node), "conn=delta")
        rated, choice = rated + tests, rng.random()
        if choice < 0.4:
            kind = "xfmrcode" if choice < 0.2 else "transformer"
            model = self.name(kind)
            rated += ["xhl=7.2"] * (kind == "xfmrcode" and not tests)  # Or the engine's x is 0.
            self.say("new", model, rated + ["enabled=no"] * (kind == "transformer"))
            rated = [f"{kind.replace('transformer', 'like')}={model.partition('.')[2]}"]
            rated += self.maybe(0.3, "xhl=6.5")
        wired = [f"buses=[{' '.join(buses)}]"]
        late = len(kvs) == 2 and rng.random() < 0.3
        self.say("new", name, wired + rated if late else rated + wired)
        self.phases[name] = 1 if node else 3

    def reactor(self):
        name, (tail, head) = self.name("reactor"), self.ends()
        ways = ["x=2", "kvar=900", "kv=11", "lmh=8", "z=[1 3]", "z1=[1 4]", "r=1"]
        self.say("new", name, [f"bus1={tail}", f"bus2={head}", *self.rng.sample(ways, 2)])
        self.phases[name] = 3

    def shunt(self):
        kind = self.rng.choice(["load", "capacitor", "reactor", "generator"])
        self.say("new", self.name(kind), [f"bus1={self.rng.choice(list(self.levels))}"])

    def change(self):
        rng, name = self.rng, self.rng.choice(list(self.phases))
        terminal, choice = str(rng.randint(1, 2)), rng.random()
        if choice < 0.2:
            self.say(rng.choice(["disable", "disable", "enable"]), name)
        elif choice < 0.45:
            conductor = self.maybe(0.3 * ("line" in name), str(rng.randint(1, self.phases[name])))
            self.say(rng.choice(["open", "open", "close"]), name, [terminal, *conductor])
        elif "line" not in name:
            self.say("edit", name, ["xhl=7.5" if "trans" in name else "x=5"])
        elif choice < 0.55:
            self.lines.append(f"{name}.length={self.number()}")
        elif choice < 0.6:
            self.lines.append(f"BatchEdit Line.{rng.choice(['.*', '[135]$', '^e1'])} length=2")
        else:
            edits = [f"length={self.number()}", f"units={rng.choice(UNITS)}", "x1=0.3", "r1=0.4"]
            self.say("edit", name, rng.sample(edits, rng.randint(1, 2)))

    def control(self):
        rng = self.rng
        name, kind = rng.choice(list(self.phases)), rng.choice(["swtcontrol", "recloser", "relay"])
        given = [f"{'switched' if kind == 'swtcontrol' else 'monitored'}obj={name}"]
        given += self.maybe(0.3, "switchedterm=2")
        for key in rng.sample(["action", "normal", "state"], rng.randint(0, 2)):
            given.append(f"{key}={rng.choice(['open', 'open', 'o', 'close'])}")
        if rng.random() < 0.2 and self.phases[name] == 3:
            kind, given = "fuse", [f"monitoredobj={name}", "ratedcurrent=1e15"]
            given += self.maybe(0.6, "state=[open open open]")  # action=open crashes the engine.
            given += self.maybe(0.3 * ("line" in name), "state=[closed open open]")
        given += self.maybe(0.15 * (kind == "swtcontrol"), "lock=yes")
        given += ["phasetrip=1e15", "groundtrip=1e15"] * (kind in ("recloser", "relay"))
        self.say("new", self.name(kind), given)

    def command(self):
        choices = ["Solve", "CalcV", "Set mode=snap", "Reset", "/* New Line.x b0 z\n*/", "! remark"]
        self.lines.append(self.rng.choice(choices))


def write(seed, folder):
    """The main file of a script, whose second half may be in files that it calls."""
    writer = Writer(seed)
    rng = writer.rng
    start = ["Clear", f"Set DefaultBaseFrequency={rng.choice([60, 60, 50])}"]
    start.append("New Circuit.c bus1=b0 basekv=11")
    steps = {"code": 3, "line": 8, "bank": 1, "transformer": 2, "reactor": 1, "shunt": 1}
    steps |= {"change": 5, "control": 2, "command": 1}
    parts = []
    for step in ["line", *rng.choices(list(steps), list(steps.values()), k=rng.randint(5, 25))]:
        getattr(writer, step)()
        parts.append("\n".join(writer.lines) + "\n")
        writer.lines = []
    if rng.random() < 0.3:
        (folder / "sub").mkdir()
        (folder / "sub" / "a.dss").write_text("".join(parts[1:3]))
        verb = rng.choice(["Compile", "Redirect"])
        (folder / ("sub/b.dss" if verb == "Compile" else "b.dss")).write_text("".join(parts[3:]))
        parts[1:] = [f"{verb} sub/a.dss\nRedirect b.dss\n"]
    (folder / "main.dss").write_text("\n".join(start) + "\n" + "".join(parts))
    return folder / "main.dss"
