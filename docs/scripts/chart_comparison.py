"""Draw docs/images/proschan_limits.png: the textbook range chart beside the exponential's."""

from pathlib import Path

from matplotlib.figure import Figure

import grouprange as gr
from grouprange.display.kit.figures import add_legend

ROOT = Path(__file__).parents[2]
SIZE = 5


def main() -> None:
    hours = gr.read(ROOT / "examples" / "proschan_hours.csv", size=SIZE)
    textbook, ours = (gr.chart(hours, kind="r", dist=dist) for dist in ("normal", "exponential"))
    true_range = gr.range_distribution(SIZE, dist="exponential")
    # On exponential data the textbook's upper limit settles at D4 times the true mean range.
    textbook_rate = true_range.sf(gr.constants(SIZE).D4 * true_range.d2)
    our_rate = ours.panels["range"].limits[SIZE].false_alarm_rate

    figure = Figure((10.5, 3.7), layout="constrained")
    axes = figure.subplots(1, 2, sharey=True)
    for ax, chart, name, rate in (
        (axes[0], textbook, "Textbook limits", textbook_rate),
        (axes[1], ours, "grouprange --dist exponential", our_rate),
    ):
        chart.plot(ax)
        ax.set_title(f"{name}: {len(chart.signals)} signals", loc="left", size=10, weight="bold")
        ax.set_title(f"false alarms {100 * rate:.2g}%", loc="right", size=9)
    axes[1].set_ylabel("")
    axes[0].set_ylabel("Range (hours)", size=9)
    about = f"Hours between air-conditioning failures (Proschan 1963), in subgroups of {SIZE}"
    figure.suptitle(f"{about}; false-alarm rates are for exponential data", size=10)
    add_legend(figure)
    figure.savefig(ROOT / "docs" / "images" / "proschan_limits.png", dpi=140)


if __name__ == "__main__":
    main()
