"""The site. Its source is the whole repository, so a link means what it does on a Git host."""

import re
import runpy
import shutil
from pathlib import Path

from sphinx.addnodes import pending_xref
from sphinx.domains.python import PythonDomain

ROOT = Path(__file__).parent.parent

project = html_title = "rotations"
extensions = ["myst_nb", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "examples/*.md", "examples/*/*.ipynb"]
exclude_patterns = [".*", "build"]

myst_enable_extensions = ["amsmath", "colon_fence", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
smartquotes = False

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_timeout = 300
nb_execution_raise_on_error = True
nb_merge_streams = True
nb_code_prompt_show, nb_code_prompt_hide = "Show the solution", "Hide the solution"
nb_ipywidgets_js = {}  # It comes from a CDN, and a slider does nothing without a kernel.

add_module_names = False
toc_object_entries_show_parents = "hide"
python_maximum_signature_line_length = 88

html_theme = "furo"
html_static_path = html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False


def contents():
    """The side bar: the pages in the order of the README's table, and then any others."""
    table = re.findall(r"^\| \[.*?\]\((.*?)\)", (ROOT / "README.md").read_text("utf-8"), re.M)
    found = [path for pattern in include_patterns[1:] for path in sorted(ROOT.glob(pattern))]
    pages = [path.relative_to(ROOT).as_posix() for path in found]
    pages.sort(key=[*table, *pages].index)
    return "".join(
        f"\n:::{{toctree}}\n:hidden:\n:caption: {caption}\n\n"
        + "".join(f"{page}\n" for page in pages if page.endswith(suffix))
        + ":::\n"
        for caption, suffix in [("Manual", ".md"), ("Lessons", ".ipynb")]
    )


def complete(app, page, source):
    """Add what only Sphinx can show, which would be clutter in the Markdown files."""
    if page == root_doc:
        source[0] += contents()
    if page == "docs/reference":
        source[0] += "\n" + runpy.run_path(str(ROOT / "docs" / "api.py"))["entries"]()


class Overloaded:
    """Sphinx takes a signature from each line, but MyST gives a directive only one line."""

    def get_signatures(self):
        return self.arguments[0].split(" ; ")


def unlink_frames(app, tree):
    """In a signature `T` is a frame, which Sphinx would link to `Tensor.T`."""
    for link in list(tree.findall(pending_xref)):
        if link.get("refdomain") == "py" and len(link["reftarget"]) == 1:
            link.replace_self(link.children)


def add_index(app, error):
    if not error and app.builder.name == "html":
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    for kind in ("class", "function", "method"):
        directive = type(kind, (Overloaded, PythonDomain.directives[kind]), {})
        app.add_directive_to_domain("py", kind, directive, override=True)
    app.connect("doctree-read", unlink_frames)
    app.connect("source-read", complete)
    app.connect("build-finished", add_index)
