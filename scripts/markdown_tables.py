"""Generated tables in pages that are otherwise written by hand."""

from pathlib import Path


def table(heading: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(cells) + " |\n" for cells in (heading, *rows)]
    return "".join([lines[0], "|---" * len(heading) + "|\n", *lines[1:]])


def replace_section(page: Path, name: str, content: str) -> None:
    """Replaces what stands between `<!-- name -->` and the next `<!-- end -->`."""
    text = page.read_text()
    opening = f"<!-- {name} -->\n"
    start = text.index(opening) + len(opening)
    page.write_text(f"{text[:start]}\n{content}\n{text[text.index('<!-- end -->', start) :]}")
