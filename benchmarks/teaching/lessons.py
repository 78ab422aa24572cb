"""Controllers for `scripts/teaching.py`, each with a specification that leaves most of it open.

A step takes a state and the inputs that are set. It gives the outputs that are set, and the next
state.
"""

from itertools import combinations
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from teaching import Lesson

Letter: TypeAlias = frozenset[str]
Signals: TypeAlias = set[str]


def bus(name: str, width: int) -> list[str]:
    return [f"{name}_{place}" for place in range(width)]


def one_at_most(signals: list[str]) -> list[str]:
    return [f"G !({one} && {other})" for one, other in combinations(signals, 2)]


def stair_light(steps: int) -> "Lesson":
    """A press lights the stairs for some steps, unless it is day."""

    def step(left: int, read: Letter) -> tuple[Signals, int]:
        left = steps if "press" in read else max(left - 1, 0)
        return {"light"} if left and "day" not in read else set(), left

    rules = ["G (day -> !light)", "G ((press && !day) -> light)"]
    return Lesson(f"stair-light-{steps}", ["press", "day"], ["light"], [], rules, 0, step)


def car_park(places: int) -> "Lesson":
    """The gate opens for a car while there is room."""

    def step(cars: int, read: Letter) -> tuple[Signals, int]:
        cars = max(cars - ("leave" in read), 0)
        enters = "arrive" in read and cars < places
        cars += enters
        return ({"gate"} if enters else set()) | ({"full"} if cars == places else set()), cars

    rules = ["G (gate -> arrive)"]
    return Lesson(f"car-park-{places}", ["arrive", "leave"], ["gate", "full"], [], rules, 0, step)


def washer(rinses: int) -> "Lesson":
    """A programme of phases, each ended by its sensor. An open door pauses it."""
    phases = [("", "start"), *[("fill", "full"), ("turn", "timer"), ("drain", "empty")] * rinses]
    outputs = ["fill", "turn", "drain"]

    def step(phase: int, read: Letter) -> tuple[Signals, int]:
        if "door" in read:
            return set(), phase
        phase = (phase + (phases[phase][1] in read)) % len(phases)
        return {phases[phase][0]} - {""}, phase

    rules = [*one_at_most(outputs), "G (door -> !(fill || turn || drain))"]
    inputs = ["start", "full", "timer", "empty", "door"]
    return Lesson(f"washer-{rinses}", inputs, outputs, [], rules, 0, step)


def code_lock(code: str) -> "Lesson":
    """It opens after the right keys, and stays open until it is shut. A wrong key starts anew."""
    keys = bus("key", 3)

    def step(matched: int, read: Letter) -> tuple[Signals, int]:
        if "shut" in read:
            matched = 0
        elif read and matched < len(code):
            matched = matched + 1 if f"key_{code[matched]}" in read else 0
        return {"open"} if matched == len(code) else set(), matched

    def may_follow(_read: Letter, _written: Letter, following: Letter) -> bool:
        return len(following - {"shut"}) <= 1

    name, rules = f"code-lock-{len(code)}", ["G (shut -> !open)"]
    return Lesson(name, [*keys, "shut"], ["open"], one_at_most(keys), rules, 0, step, may_follow)


def thermostat(rest: int) -> "Lesson":
    """Hysteresis, and after each run the compressor rests for some steps."""

    def step(state: tuple[bool, int], read: Letter) -> tuple[Signals, tuple[bool, int]]:
        runs, resting = state
        if runs and "cold" in read:
            return {"fan"}, (False, rest)
        runs = runs or ("hot" in read and not resting)
        return {"cool", "fan"} if runs else {"fan"} if resting else set(), (
            runs,
            max(resting - 1, 0),
        )

    def may_follow(_read: Letter, _written: Letter, following: Letter) -> bool:
        return len(following) <= 1

    assumed, rules = ["G !(hot && cold)"], ["G (cool -> fan)", "G (cold -> !cool)"]
    signals = ["hot", "cold"], ["cool", "fan"]
    return Lesson(f"thermostat-{rest}", *signals, assumed, rules, (False, 0), step, may_follow)


def debouncer(steps: int) -> "Lesson":
    """The output follows the contact once that has been steady for some steps."""

    def step(state: tuple[bool, int], read: Letter) -> tuple[Signals, tuple[bool, int]]:
        level, steady = state
        steady = steady + 1 if ("contact" in read) != level else 0
        if steady == steps:
            level, steady = not level, 0
        return {"level"} if level else set(), (level, steady)

    rules = ["(F G contact) -> F G level"]
    return Lesson(f"debouncer-{steps}", ["contact"], ["level"], [], rules, (False, 0), step)


def bus_lock(clients: int) -> "Lesson":
    """The owner keeps the bus while it asks. Otherwise the first client that asks gets it."""
    wants, owns = bus("want", clients), bus("own", clients)

    def step(owner: int | None, read: Letter) -> tuple[Signals, int | None]:
        asking = [client for client in range(clients) if wants[client] in read]
        owner = owner if owner in asking else min(asking, default=None)
        return set() if owner is None else {owns[owner]}, owner

    return Lesson(f"bus-lock-{clients}", wants, owns, [], one_at_most(owns), None, step)


def level_crossing() -> "Lesson":
    """Lights, then the barrier. It rises once the train has left, and then the lights end."""
    moves = {"open": ("train", "warn"), "warn": ("", "lower"), "lower": ("down", "shut")}
    moves |= {"shut": ("gone", "lift"), "lift": ("up", "open")}

    def step(phase: str, read: Letter) -> tuple[Signals, str]:
        trigger, following = moves[phase]
        if phase == "lift" and "train" in read:
            phase = "lower"
        elif not trigger or trigger in read:
            phase = following
        return ({phase} & {"lower", "lift"}) | (set() if phase == "open" else {"lights"}), phase

    rules = ["G !(lower && lift)", "G (train -> lights)", "G ((lower || lift) -> lights)"]
    signals = ["train", "gone", "down", "up"], ["lights", "lower", "lift"]
    return Lesson("level-crossing", *signals, [], rules, "open", step)


def fan(speeds: int) -> "Lesson":
    """Each new press of a button selects the next speed, and the one after the last is off."""
    outputs = bus("speed", speeds)

    def step(state: tuple[int, bool], read: Letter) -> tuple[Signals, tuple[int, bool]]:
        speed, was_pressed = state
        speed = (speed + ("press" in read and not was_pressed)) % (speeds + 1)
        speed = 0 if "fault" in read else speed
        return {outputs[speed - 1]} if speed else set(), (speed, "press" in read)

    rules = [*one_at_most(outputs), f"G (fault -> !({' || '.join(outputs)}))"]
    return Lesson(f"fan-{speeds}", ["press", "fault"], outputs, [], rules, (0, False), step)


def conveyor(belts: int) -> "Lesson":
    """The belts start one after another, and a jam stops its belt and all that start after it."""
    jams, motors = bus("jam", belts), bus("motor", belts)

    def step(running: int, read: Letter) -> tuple[Signals, int]:
        jammed = [belt for belt in range(belts) if jams[belt] in read]
        running = min(running + 1, belts, *jammed) if "run" in read else 0
        return set(motors[:running]), running

    rules = [f"G ({jam} -> !{motor})" for jam, motor in zip(jams, motors, strict=True)]
    return Lesson(f"conveyor-{belts}", [*jams, "run"], motors, [], rules, 0, step)


def junction(green: int) -> "Lesson":
    """A road keeps green for some steps at least, and gives way once the other road has a car."""
    cars, lights = ["car_a", "car_b"], ["go_a", "go_b"]

    def step(state: tuple[int, int], read: Letter) -> tuple[Signals, tuple[int, int]]:
        road, age = state
        if age >= green and cars[1 - road] in read:
            return set(), (1 - road, 0)
        return {lights[road]}, (road, min(age + 1, green))

    rules = [*one_at_most(lights), "G (go_a -> X !go_b)", "G (go_b -> X !go_a)"]
    rules += [f"(G F {car}) -> G F {light}" for car, light in zip(cars, lights, strict=True)]
    return Lesson(f"junction-{green}", cars, lights, [], rules, (0, 0), step)


def watchdog(steps: int) -> "Lesson":
    """While it is armed, some steps without a kick trip it until it is cleared."""

    def step(quiet: int, read: Letter) -> tuple[Signals, int]:
        if "clear" in read or (quiet < steps and ("kick" in read or "armed" not in read)):
            return set(), 0
        quiet = min(quiet + 1, steps)
        return {"trip"} if quiet == steps else set(), quiet

    rules = ["G (clear -> !trip)", "G (trip -> X (trip || clear))"]
    return Lesson(f"watchdog-{steps}", ["armed", "kick", "clear"], ["trip"], [], rules, 0, step)


LESSONS = [
    *map(stair_light, (3, 8)),
    *map(car_park, (3, 6)),
    *map(washer, (1, 2)),
    *map(code_lock, ("201", "10220")),
    *map(thermostat, (2, 5)),
    *map(debouncer, (3, 5)),
    *map(bus_lock, (3, 5)),
    level_crossing(),
    *map(fan, (2, 4)),
    *map(conveyor, (3, 5)),
    *map(junction, (2, 5)),
    *map(watchdog, (3, 7)),
]
