"""Sphinx's settings for the book."""

project = html_title = "labkit"
extensions = ["myst_nb", "sphinx.ext.githubpages", "labkit.course._book.site.extension"]
include_patterns = ["*.md", "docs/**", "hardware/**", "reference/*", "notebooks/*.ipynb"]
source_suffix = {".md": "myst-nb", ".ipynb": "myst-nb"}
highlight_language = "none"
smartquotes = False  # They would turn the -- of a flag into a dash.
suppress_warnings = ["myst.header"]  # A short lab may go from its title straight to an exercise.
add_module_names = False
toc_object_entries_show_parents = "hide"

# Markdown as JupyterLab and GitHub read it.
myst_enable_extensions = ["amsmath", "colon_fence", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
nb_execution_mode = "off"
nb_render_markdown_format = "myst"

html_theme = "furo"  # It uses the reader's own fonts.
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["book.js"]
html_favicon = html_logo = "static/logo.svg"
html_copy_source = html_show_copyright = html_show_sphinx = html_domain_indices = False
html_scaled_image_link = False
html_show_search_summary = False  # It fetches each page, which a browser forbids in a folder.
pygments_style, pygments_dark_style = "a11y-high-contrast-light", "github-dark"
html_theme_options = {
    "top_of_page_buttons": [],
    **{
        f"{mode}_css_variables": {
            f"color-brand-{use}": blue for use in ("primary", "content", "visited")
        }
        for mode, blue in (("light", "#0068a3"), ("dark", "#56b4e9"))
    },
}
