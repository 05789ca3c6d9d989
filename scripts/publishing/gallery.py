"""docs/gallery.md and its pictures."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from PIL import Image

from mcbench.report.figures.look import USUAL
from mcbench.report.figures.write import write_figure
from mcbench.report.papers.gallery import paper_figures
from mcbench.report.papers.published import papers, published_files, read_published
from mcbench.report.results.experiment import Results
from publishing.reproduction import paragraph

FOLDER = "gallery"  # beside the page
_OPENING = """# The papers' figures

<!-- scripts/reference.py writes this page. Edit configs/published/papers.yaml instead. -->

These are the five papers' figures, drawn from the runs that are stored in `results/reference/`. They need no data:

    mcbench plot results/reference

That writes each as PNG, PDF and SVG into `results/reference-figures/`, under the paper's own number, such as
`ais-impute/figure-2`. [Figures](figures.md) says how to read them and how to size them for a paper. A stored run may
have fewer sizes and repeats than the paper; [the verdicts](reproduction.md) say which."""


def gallery_page(runs: Mapping[str, Results]) -> str:
    parts = [_OPENING]
    for key, paper in papers().items():
        parts.append(f"## {paper.title}")
        for spec in paper.drawn:
            configs = " and ".join(f"`{config}`" for config in spec.configs if config in runs)
            parts += [paragraph(f"**{spec.name}.** {spec.about}. From {configs}.")]
            parts += [f"![{paper.title}, {spec.name}]({FOLDER}/{key}/{spec.name}.png)"]
        if absent := sorted(set(_needing_data(key))):
            parts.append(paragraph(f"Not drawn, since the data is not here: {'; '.join(absent)}."))
    return "\n\n".join(parts) + "\n"


def _needing_data(key: str) -> Iterator[str]:
    for published in map(read_published, published_files().values()):
        for item in published.items:
            if published.needs_data and item.name.startswith("Figure") and (item.paper or published.paper) == key:
                yield f"{item.name.partition(' (')[0]} on {published.needs_data}"


def draw_gallery(runs: Mapping[str, Results], docs: Path) -> None:
    for name, drawing in paper_figures(runs, USUAL):
        shrink(*write_figure(drawing, [docs / FOLDER / f"{name}.png"]))


def shrink(path: Path) -> None:
    """To a size that suits a page and a repository."""
    with Image.open(path) as image:
        small = image.convert("RGB")
    small.thumbnail((min(1400, round(0.7 * small.width)), small.height), Image.Resampling.LANCZOS)
    small.quantize(128).save(path, optimize=True)
