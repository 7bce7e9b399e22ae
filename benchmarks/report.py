"""Print a measurement beside its target."""


def report(work: str, measured: float, unit: str, target: float, *, at_least: bool = False) -> None:
    met = measured >= target if at_least else measured <= target
    goal = f"{'≥' if at_least else '≤'} {target:,g}{unit}"
    print(
        f"{work:<72}{measured:>10,.1f}{unit:<4}{goal:>12}  {'met' if met else 'MISSED'}", flush=True
    )
