"""Finish the day's print jobs as early as possible, on presses that differ and that are not all free yet."""

import math

import pandas as pd

import mo_stream as mo

MINUTES = pd.DataFrame.from_dict(
    {
        "menus": [35, 50, 30],
        "posters": [60, 45, math.inf],  # too wide for the digital press
        "flyers": [25, 30, 20],
        "catalogue": [110, 95, 150],
        "tickets": [40, 40, 15],
        "labels": [math.inf, 55, 35],
        "maps": [70, 65, 90],
        "cards": [20, 30, 15],
    },
    orient="index",
    columns=["offset", "web", "digital"],
)
FREE_AT = [0, 20, 45]


def shop():
    return mo.Schedules(MINUTES, offsets=FREE_AT)


def show(title, result):
    print(f"{title}: done after {result.best.g:g} minutes, {result.status}")
    for press, end in zip(MINUTES.columns, result.best.f, strict=True):
        print(f"  {press} until {end:g}: {', '.join(job for job, own in result.best.x if own == press)}")


def main():
    show("any plan", mo.solve(shop()))
    on_digital = {(job, "digital"): 1 for job in MINUTES.index}
    show("two jobs at most on the digital press", mo.solve(mo.constrain(shop(), on_digital, at_most=2)))


if __name__ == "__main__":
    main()
