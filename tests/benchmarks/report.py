"""Prints measurements as Markdown tables, and draws the chart."""

from typing import NamedTuple


class Line(NamedTuple):
    """One solver on one workload; the time is per instance. None is a time limit, or a figure that does not apply."""

    name: str
    seconds: float | None
    error: float | None = None
    peak_bytes: int | None = None
    passes: float | None = None
    is_peer: bool = False


def duration(seconds):
    size, unit = next(it for it in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"), (0, "")) if seconds >= it[0])
    return f"{seconds / size:.3g} {unit}"


def table(header, rows):
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, cells)) + " |")
    print(flush=True)


def details(name, lines):
    def cell(value, show):
        return "" if value is None else show(value)

    table([name, "time", "÷ MinNorm", "error ÷ scale", "passes", "peak extra memory"], [[
        line.name, cell(line.seconds, duration) or "over the limit",
        cell(line.seconds, lambda seconds: f"{seconds / lines[0].seconds:.2f}"), cell(line.error, "{:.0e}".format),
        cell(line.passes, "{:.1f}".format), cell(line.peak_bytes, lambda size: f"{size / 1e6:.1f} MB"),
    ] for line in lines])


def ranked_peers(lines):
    return sorted((line for line in lines if line.is_peer and line.seconds), key=lambda line: line.seconds)


def summary(results):
    rows = []
    for name, lines in results.items():
        own, peers = lines[0], ranked_peers(lines)
        times = [f"{peer.name} {duration(peer.seconds)}" for peer in peers]
        ratio = f"{peers[0].seconds / own.seconds:.2f}×" if peers else ""
        passes = "" if own.passes is None else f"{own.passes:.1f}"
        rows.append([name, duration(own.seconds), "".join(times[:1]), ratio, passes, "; ".join(times[1:])])
    table(["Workload", "MinNorm", "Fastest peer", "Ratio", "Passes", "Other peers"], rows)


def chart(results, path):
    from matplotlib.figure import Figure

    fastest = {name: (lines[0], ranked_peers(lines)[0]) for name, lines in results.items() if ranked_peers(lines)}
    ratios = [peer.seconds / own.seconds for own, peer in fastest.values()]
    figure = Figure((8, 1 + 0.24 * len(ratios)), layout="constrained")
    axes = figure.subplots()
    labels = [f"{name} ({peer.name})" for name, (_, peer) in fastest.items()]
    colours = ["tab:blue" if ratio >= 1 else "tab:red" for ratio in ratios]
    bars = axes.barh(labels, [ratio - 1 for ratio in ratios], left=1, color=colours)
    axes.bar_label(bars, [f"{ratio:.1f}×" for ratio in ratios], padding=3)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", xlim=(min(0.5, min(ratios) / 2), 2 * max(ratios)))
    axes.set(xlabel="time of the fastest peer ÷ time of MinNorm")
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.invert_yaxis()
    figure.savefig(path, dpi=110)
