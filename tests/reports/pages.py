"""Reading a page that is open in the browser."""


def unfold(page):
    page.evaluate("document.querySelectorAll('details').forEach((one) => (one.open = true))")
    page.wait_for_function("[...document.querySelectorAll('details')].every((one) => one.children.length > 1)")
    drawn = page.inner_html("main")
    assert not [word for word in ("NaN", "undefined", "null", "[object") if word in drawn]


def cells(page, heading):
    """Give the rows of the first table with this heading, as dicts of text."""
    table = page.locator(f"table:has(th button:text-is('{heading}'))").first
    head, *rows = table.evaluate("(t) => [...t.rows].map((row) => [...row.cells].map((cell) => cell.textContent))")
    return [dict(zip(head, row, strict=True)) for row in rows]
