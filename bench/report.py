"""A measured figure, and its target."""

from dataclasses import dataclass


@dataclass
class Figure:
    name: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    @property
    def misses(self) -> bool:
        low = self.at_least is not None and self.value < self.at_least
        return low or (self.at_most is not None and self.value > self.at_most)

    def __str__(self) -> str:
        bounds = {"at least": self.at_least, "at most": self.at_most}
        target = "".join(f"  ({words} {bound:g})" for words, bound in bounds.items() if bound is not None)
        return f"{self.name:<66}{self.value:>10.2f}{target}{'  MISSED' * self.misses}"


def p95(times: list[float]) -> float:
    return sorted(times)[len(times) * 95 // 100]
