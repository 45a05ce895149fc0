"""What Sphinx needs to make the site: its settings, an extension and the look."""
