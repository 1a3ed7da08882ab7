"""Every link in the manual, and every page that the code names, leads somewhere."""

import re
from pathlib import Path
from typing import get_args

import pytest

from oncoburden._settings.any_source import AnySource

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.rglob("*.md"))


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text(encoding="utf-8"))


def links(page):
    """The file and the anchor of each link within the repository."""
    for target, anchor in re.findall(r"\]\((?!\w+://)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
        yield (page.parent / target).resolve() if target else page.resolve(), anchor


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", text).lower().replace(" ", "-") for text in headings}


@pytest.mark.parametrize("pages", [PAGES, [ROOT / "README.md"]], ids=["docs", "README"])
def test_links_and_anchors_resolve(pages):
    broken = [
        f"{page.relative_to(ROOT)}: {target.name}#{anchor}"
        for page in pages
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not broken, "\n".join(broken)


def test_the_index_lists_every_page():
    listed = {target for target, _ in links(DOCS / "README.md")}
    assert [page for page in PAGES if page.resolve() not in listed] == [DOCS / "README.md"]


def test_messages_and_comments_name_pages_that_exist():
    folders = ("benchmarks", "examples", "profiles", "rules", "scripts")
    files = [ROOT / name for name in ("config.yaml", "Makefile", "Snakefile")]
    files += [path for folder in folders for path in (ROOT / folder).rglob("*.*")]
    named = {
        (str(file.relative_to(ROOT)), page)
        for file in files
        if file.suffix in ("", ".py", ".smk", ".yaml", ".html", ".md")
        for page in re.findall(r"\bdocs/[\w/-]+\.md", file.read_text(encoding="utf-8"))
    }
    assert named
    assert not [(file, page) for file, page in named if not (ROOT / page).exists()]


def test_the_page_on_inputs_lists_every_reader():
    sources = get_args(get_args(AnySource)[0])
    readers = {name for one in sources for name in get_args(one.model_fields["reader"].annotation)}
    assert {"table", "globocan"} <= readers
    assert readers <= set(re.findall(r"`(\w+)`", prose(DOCS / "inputs.md")))
