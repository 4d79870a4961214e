"""The fleet file."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Discriminator,
    Field,
    NonNegativeInt,
    Tag,
    model_validator,
)

from fleetready._files.messages import quoted, suggestion
from fleetready._files.schema import FormatOne, Record
from fleetready._fleet.missions import Mission
from fleetready._fleet.parts import Component, Effort, Money, Subsystem
from fleetready._reliability.distributions import Distribution, Law


class Team(Record):
    """Crews that are alike. Without `skills` they can do anything."""

    name: str = "crew"
    count: int = Field(1, ge=0, le=1_000_000)
    fixed_cost: Money = 0
    hourly_cost: Money = 0
    speed: float = Field(1, ge=0.01, le=100)
    skills: tuple[str, ...] | None = None

    def can_do(self, effort: Effort) -> bool:
        return self.skills is None or effort.skill is None or effort.skill in self.skills

    def duration(self, effort: Effort) -> Law:
        return effort.duration if self.speed == 1 else effort.duration.stretched(1 / self.speed)

    def hours(self, effort: Effort) -> float:
        return effort.duration.mean / self.speed

    def cost(self, effort: Effort) -> float:
        return effort.cost + self.hourly_cost * self.hours(effort)


class Pinned(Record):
    """A task that must be done, by the named team if there is one."""

    asset: str
    component: str
    action: str
    team: str | None = None


class Forbidden(Record):
    """Tasks that must not be done. A key that is left out matches everything."""

    asset: str | None = None
    component: str | None = None
    action: str | None = None

    def covers(self, asset: str, component: str, action: str) -> bool:
        return (
            self.asset in (None, asset)
            and self.component in (None, component)
            and self.action in (None, action)
        )


_Crews = Annotated[
    Annotated[Team, Tag("one")] | Annotated[tuple[Team, ...], Field(min_length=1), Tag("many")],
    Discriminator(lambda crews: "many" if isinstance(crews, list | tuple) else "one"),
]


class FleetSpec(Record):
    format: FormatOne = 1
    name: str = "fleet"
    note: str = ""  # Shown with every result, such as "The figures are invented."
    state: str
    rul_samples: str | None = None
    break_: Distribution = Field(alias="break")
    crews: _Crews
    missions: dict[str, Mission] = Field(min_length=1)
    types: dict[str, Any] = Field(default_factory=dict)  # Emptied when the file is spelt out.
    subsystems: dict[str, Subsystem] = Field(min_length=1)
    averaging: Literal["shared", "per_component"] = "shared"
    budget: Money | None = None
    spares: dict[str, NonNegativeInt] = Field(default_factory=dict)
    unavailable: tuple[str, ...] = ()
    pinned: tuple[Pinned, ...] = ()
    forbidden: tuple[Forbidden, ...] = ()

    @cached_property
    def teams(self) -> tuple[Team, ...]:
        return (self.crews,) if isinstance(self.crews, Team) else self.crews

    @cached_property
    def components(self) -> dict[str, Component]:
        groups = (subsystem.components for subsystem in self.subsystems.values())
        return {name: component for group in groups for name, component in group.items()}

    def floors(self, mission: Mission) -> dict[str, float]:
        """The subsystems that a mission needs. A floor on the asset alone needs them all."""
        if mission.asset_reliability is not None and not mission.reliability:
            return dict.fromkeys(self.subsystems, 0.0)
        return mission.reliability

    def fields(self) -> dict[str, Any]:
        """The values, by their keys in the file, from which to build a changed fleet."""
        return {f.alias or key: getattr(self, key) for key, f in FleetSpec.model_fields.items()}

    @model_validator(mode="after")
    def _names_are_unique(self) -> Self:
        parts = [name for subsystem in self.subsystems.values() for name in subsystem.components]
        for place, names in (
            ("subsystems: component", parts),
            ("crews: the name", [team.name for team in self.teams]),
            ("pinned: a task on", [f"{pin.asset} {pin.component}" for pin in self.pinned]),
        ):
            if len(set(names)) < len(names):
                twice = next(name for name in names if names.count(name) > 1)
                raise ValueError(f"{place} {quoted(twice)} appears twice. Rename or remove one")
        return self

    @model_validator(mode="after")
    def _missions_fit_the_asset(self) -> Self:
        for name, mission in self.missions.items():
            require(
                mission.reliability, self.subsystems, f"missions.{name}.reliability", "subsystem"
            )
            if not self.floors(mission):
                raise ValueError(f"missions.{name}: add reliability or asset_reliability")
            needed = (self.subsystems[key].components.values() for key in self.floors(mission))
            if not mission.cycles and any(part.is_monitored for parts in needed for part in parts):
                raise ValueError(f"missions.{name}: it needs monitored parts, so add its cycles")
        return self

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        for name, component in self.components.items():
            used = (spare for effort in component.efforts for spare in effort.spares)
            require(used, self.spares, f"component {name}", "stock under spares of")
        skills = {effort.skill for part in self.components.values() for effort in part.efforts}
        for team in self.teams:
            require(
                team.skills or (), sorted(filter(None, skills)), "crews", "action with the skill"
            )
        require((pin.team for pin in self.pinned), [t.name for t in self.teams], "pinned", "team")
        every_action = {name for part in self.components.values() for name in part.action_names}
        for place, rules in (("pinned", self.pinned), ("forbidden", self.forbidden)):
            for rule in rules:
                require([rule.component], self.components, place, "component")
                own = self.components[rule.component].action_names if rule.component else None
                require(
                    [rule.action], sorted(every_action) if own is None else own, place, "action"
                )
        return self


def require(names: Iterable[str | None], known: Collection[str], place: str, kind: str) -> None:
    for name in names:
        if name is not None and name not in known:
            hint = suggestion(name, known) if known else "Add it."
            raise ValueError(f"{place}: there is no {kind} {quoted(name)}. {hint}")
