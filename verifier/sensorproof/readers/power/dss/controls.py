"""Controls that hold an element open. None trips here, since no current is computed."""

from sensorproof.readers.power.dss.elements import Element, count_of, is_yes, items


def _is_closed(word: str) -> bool:
    return not word.startswith(("o", "t"))


class Control(Element):
    def reset(self) -> None:
        """Go to the normal state."""

    def act(self) -> None:
        """Do what a Solve would."""

    def _switch(self, conductor: int, closed: bool) -> bool:
        target = self.circuit.find(self.values.get("switchedobj", ""))
        if target:
            target.switch(
                count_of(self.values.get("switchedterm", ""), 1), conductor, closed=closed
            )
        return target is not None


class SwitchControl(Control):
    """`state` acts at once; `action` and `normal` act at the next Solve; `lock` stops all three."""

    is_closed = is_wanted_closed = True
    is_normally_closed: bool | None = None
    is_locked = False

    def set(self, name: str, value: str) -> None:
        if name == "lock":
            self.is_locked = is_yes(value)
        elif name == "reset" and is_yes(value):
            self.is_locked = False
            self.reset()
        elif name not in ("action", "normal", "state"):
            super().set(name, value)
        elif self.is_locked:
            self._not_applied(_is_closed(value))
        else:
            self.is_wanted_closed = _is_closed(value)
            if name == "normal" or self.is_normally_closed is None:
                self.is_normally_closed = self.is_wanted_closed
            if name == "state":
                self._move()

    def copy(self, model: Element) -> None:
        assert isinstance(model, SwitchControl)
        super().copy(model)
        self.is_closed, self.is_wanted_closed = model.is_closed, model.is_wanted_closed
        self.is_normally_closed, self.is_locked = model.is_normally_closed, model.is_locked

    def _move(self) -> None:
        self.is_closed = self.is_wanted_closed
        if not self._switch(0, self.is_closed) and not self.is_closed:
            self.circuit.remark(
                "these controls open nothing, as they name no element yet", str(self)
            )

    def _not_applied(self, closed: bool) -> None:
        if closed != self.is_closed:
            self.circuit.remark("these controls are locked, and do not switch", str(self))

    def reset(self) -> None:
        if not self.is_locked:
            self.is_wanted_closed = self.is_normally_closed is not False
            self._move()

    def act(self) -> None:
        if self.is_locked:
            self._not_applied(self.is_wanted_closed)
        elif self.is_wanted_closed != self.is_closed:
            self._move()


class Protection(Control):
    """A recloser or a relay, or a fuse, which has a state for each phase. Each edit applies it."""

    def set(self, name: str, value: str) -> None:
        if name == "action":
            name, value = "state", f"{value} " * (6 if self.kind == "fuse" else 1)
        if name in ("state", "normal"):
            new = items(value)
            value = " ".join(new + items(self.values.get(name, ""))[len(new) :])
        super().set(name, value)
        if name == "state":
            self.values.setdefault("normal", value)
        elif name.startswith("monitored"):
            self.values[name.replace("monitored", "switched")] = value

    def end_edit(self) -> None:
        states = [*map(_is_closed, items(self.values.get("state", ""))), *[True] * 6]
        if self.kind != "fuse":
            self._switch(0, states[0])
        elif self.enabled:
            for conductor, closed in enumerate(states[:6], 1):
                self._switch(conductor, closed)

    def reset(self) -> None:
        self.values["state"] = self.values.get("normal", "")
        self.end_edit()

    def act(self) -> None:
        normal, state = (items(self.values.get(name, "")) for name in ("normal", "state"))
        if not all(map(_is_closed, normal)) and all(map(_is_closed, state)):
            self.circuit.remark("these are normally open, but their state is closed", str(self))
