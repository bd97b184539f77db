"""Settings. One declaration gives the slider, the hotkeys, `--set`, its validation and `list`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from machines.errors import InputError

Value = float | str


@dataclass(frozen=True)
class Setting:
    name: str
    label: str
    help: str
    default: Value
    hotkeys: str  # the key that turns it down, then the one that turns it up; or one that goes round
    unit: str = ""
    low: float = 0
    high: float = 0
    step: float = 1  # of a hotkey: added, or on a logarithmic scale multiplied
    logarithmic: bool = False
    taper: float = 1  # above 1, the slider gives more of its length to the low values
    whole: bool = False
    ratio: bool = False  # shown as 2 x, or as 1/250
    choices: tuple[Value, ...] = ()
    remembered: bool = True  # in the preferences
    rereads: bool = False  # whether it changes how a file is read, so that the window must read it again

    @property
    def allowed(self) -> str:
        if self.choices:
            return " or ".join(map(self.written, self.choices))
        number = "a whole number" if self.whole else "a number"
        return f"{number} from {self.written(self.low)} to {self.written(self.high)}"

    @staticmethod
    def written(value: Value) -> str:
        return value if isinstance(value, str) else f"{value:.10g}"

    def parse(self, given: Value) -> Value:
        try:
            value: Value = float(given)
        except (ValueError, OverflowError):
            value = str(given).lower().replace(" ", "")
        if value in self.choices:
            return value
        if isinstance(value, float) and not self.choices and self.low <= value <= self.high:
            if not self.whole:
                return value
            if value.is_integer():
                return int(value)
        raise InputError(f"{self.name} must be {self.allowed}, not '{given}'")

    def share(self, value: float) -> float:
        """Return how far along its slider `value` is, from 0 to 1."""
        if self.logarithmic:
            return math.log(value / self.low, self.high / self.low)
        return ((value - self.low) / (self.high - self.low)) ** (1 / self.taper)

    def at_share(self, share: float) -> float:
        if self.logarithmic:
            return self.nearest(self.low * (self.high / self.low) ** share)
        span = self.high - self.low
        return self.nearest(round(self.low + span * share**self.taper, 0 if span > 100 else 2))

    def nearest(self, value: float) -> float:
        """Return the nearest value that the setting can take: within its range, and a round figure."""
        value = float(f"{value:.3g}") if self.logarithmic else round(value, 3)
        value = min(max(value, self.low), self.high)
        return round(value) if self.whole else value

    def stepped(self, value: Value, direction: int) -> Value:
        """Return the value one press of a hotkey above `value`, or with a `direction` of -1 below it."""
        if self.choices:
            return self.choices[(self.choices.index(value) + direction) % len(self.choices)]
        if not self.logarithmic:
            return self.nearest(float(value) + direction * self.step)
        notch = round(math.log(float(value) / float(self.default), self.step))
        return self.nearest(float(self.default) * self.step ** (notch + direction))

    def show(self, value: Value) -> str:
        """Return a value in words, with its unit."""
        if self.ratio and float(value) < 0.5:
            denominator = float(f"{1 / float(value):.2g}")
            return f"1/{denominator:,.10g}"
        if self.ratio:
            return f"{value:g} x"
        if self.unit == "Hz" and not isinstance(value, str) and value >= 1e3:
            return f"{value / 1e6:.4g} MHz" if value >= 1e6 else f"{value / 1e3:.4g} kHz"
        return f"{self.written(value)} {self.unit}".strip()

    def describe(self) -> dict[str, Any]:
        """Return this setting's entry in `list --json`."""
        limits = {"choices": list(self.choices)} if self.choices else {"min": self.low, "max": self.high}
        return {"default": self.default, **limits, "unit": self.unit, "help": self.help, "hotkeys": list(self.hotkeys)}


class Settings:
    """The present values of a machine's settings."""

    def __init__(self, declared: Iterable[Setting], given: Mapping[str, Value]) -> None:
        self.declared = {setting.name: setting for setting in declared}
        self._values = {name: setting.default for name, setting in self.declared.items()}
        self.changed = True
        self.unused: set[str] = set()  # those of parts that the machine lacks at present, which have no dial
        for name, value in given.items():
            self[name] = value

    def __getitem__(self, name: str) -> Value:
        return self._values[name]

    def __setitem__(self, name: str, value: Value) -> None:
        if name not in self.declared:
            raise InputError(f"there is no setting '{name}' here; there are {', '.join(self.declared)}")
        self._values[name] = self.declared[name].parse(value)
        self.changed = True

    @property
    def values(self) -> dict[str, Value]:
        return dict(self._values)

    @property
    def chosen(self) -> dict[str, Value]:
        """The values that differ from their defaults."""
        return {name: value for name, value in self._values.items() if value != self.declared[name].default}

    def with_hotkey(self, key: str) -> Setting | None:
        used = (setting for name, setting in self.declared.items() if name not in self.unused)
        return next((setting for setting in used if key in tuple(setting.hotkeys)), None)

    def number(self, name: str) -> float:
        return float(self._values[name])


# fmt: off
CLOCK = Setting(
    "clock_hz", "Clock", "How fast the processor runs; slow it down and the scan flickers", 1e6, ",.",
    unit="Hz", low=200e3, high=4e6, step=2 ** (1 / 4), logarithmic=True,
)
BRIGHTNESS = Setting(
    "brightness", "Brightness", "How bright the LEDs look; 1 is normal", 1.0, "kl",
    low=0.05, high=20, step=2 ** (1 / 3), logarithmic=True,
)
PERSISTENCE = Setting(
    "persistence_ms", "Persistence", "How long light lingers in the eye", 40.0, "op",
    unit="ms", low=1, high=1000, step=2 ** (1 / 3), logarithmic=True,
)
VOLUME = Setting("volume", "Volume", "How loud the speaker is", 0.5, "nm", high=1, step=0.1)
SEED = Setting(
    "seed", "Seed", "Picks the luck that the machine powers up with", 0, "ui", high=2**31 - 1, taper=4, whole=True,
    remembered=False,
)
SPEED = Setting(
    "speed", "Slow motion", "Slows the machine's time, until you can see the scan", 1.0, "[]",
    low=1e-6, high=10, step=10 ** (1 / 4), logarithmic=True, ratio=True, remembered=False,
)
OBSERVER = Setting(
    "observer", "Observer", "Whether an eye sees it, or a camera's short exposure", "eye", "r", choices=("eye",
    "camera"), remembered=False,
)
SHUTTER = Setting(
    "shutter_ms", "Shutter", "How long the exposure is, when the observer is the camera", 4.0, ";'",
    unit="ms", low=0.1, high=1000, step=2 ** (1 / 2), logarithmic=True,
)
ROLLING = Setting(
    "rolling_shutter", "Rolling shutter", "When the observer is the camera, it reads from the top down in 1/60 s",
    "off", "`",
    choices=("off", "on"),
)
ROOM_LIGHT = Setting(
    "room_light", "Room light", "How brightly the lamp lights the hardware; 1 is a dim room", 1.0, "/\\",
    high=4, step=0.2,
)
VIEWING = (SPEED, ROOM_LIGHT, OBSERVER, SHUTTER, ROLLING)  # of every machine that has a scene
# fmt: on
