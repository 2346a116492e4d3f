"""The start of every HTML report, which forbids it to run scripts or fetch anything."""

from html import escape


def page_start(title: str, style: str) -> str:
    """Return the HTML of a page up to and including the tag that opens its body."""
    return f"""\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title>
<style>{style}</style>
</head>
<body>"""
