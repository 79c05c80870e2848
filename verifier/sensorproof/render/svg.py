"""A picture as SVG within a page: its words can be searched, and hovering names any part."""

from sensorproof.render.escaping import as_html
from sensorproof.render.picture import WHITE, Line, Mark, Picture, Words

_PIXELS_A_POINT = 1.45


def svg(picture: Picture, description: str) -> str:
    width, height = picture.size.real + 4, picture.size.imag + 4
    parts = [*map(_line, picture.lines), *map(_mark, picture.marks), *map(_words, picture.words)]
    return (
        f'<svg role="img" aria-label="{as_html(description)}" font-family="sans-serif" '
        f'viewBox="-2 -2 {width:.0f} {height:.0f}" width="{width * _PIXELS_A_POINT:.0f}">'
        f"{''.join(parts)}</svg>"
    )


def _point(z: complex) -> str:
    return f"{z.real:.1f},{z.imag:.1f}"


def _element(tag: str, attributes: str, hint: str) -> str:
    title = hint and f"<title>{as_html(hint)}</title>"
    return f"<{tag} {attributes}>{title}</{tag}>"


def _line(line: Line) -> str:
    width = line.pen.width * line.scale
    dashes = " ".join(f"{width * dash:.1f}" for dash in line.pen.dashes) or "none"
    paint = f'stroke="{line.pen.colour}" stroke-width="{width:.1f}" stroke-dasharray="{dashes}"'
    return _element("path", f'd="M{_point(line.start)} {_point(line.end)}" {paint}', line.hint)


def _mark(mark: Mark) -> str:
    paint = f'fill="{mark.symbol.fill}" stroke="{mark.symbol.colour}" stroke-width="{mark.rim:.1f}"'
    if points := " ".join(map(_point, mark.polygon)):
        return _element("polygon", f'points="{points}" {paint}', mark.hint)
    circle = f'cx="{mark.at.real:.1f}" cy="{mark.at.imag:.1f}" r="{mark.radius:.1f}"'
    return _element("circle", f"{circle} {paint}", mark.hint)


def _words(words: Words) -> str:
    weight = ' font-weight="bold"' * words.bold
    return (
        f'<text x="{words.at.real:.1f}" y="{words.at.imag + 0.36 * words.size:.1f}" '
        f'font-size="{words.size:.1f}"{weight} fill="{words.colour}" stroke="{WHITE}" '
        f'stroke-width="2" paint-order="stroke">{as_html(words.text)}</text>'
    )
