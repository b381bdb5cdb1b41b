"""Draws the benchmark ratios as an SVG bar chart, with a line at 1 for yaml-language-server."""

_LEFT, _UNIT, _ROW = 200, 440, 22


def chart(ratios):
    """Return the SVG. `ratios` maps a label to configlens's figure divided by the peer's."""
    height = _ROW * (len(ratios) + 2)
    parts = [f'<rect width="720" height="{height}" fill="white"/>']
    for row, (label, ratio) in enumerate(ratios.items(), 1):
        y, width = row * _ROW, min(ratio, 1.05) * _UNIT
        parts += [
            f'<text x="{_LEFT - 8}" y="{y + 15}" text-anchor="end">{label}</text>',
            f'<rect x="{_LEFT}" y="{y + 3}" width="{width:.0f}" height="16" fill="#2f6fb3"/>',
            f'<text x="{_LEFT + width + 5:.0f}" y="{y + 15}">{ratio:.2f}</text>',
        ]
    peer = _LEFT + _UNIT
    parts += [
        f'<path d="M{peer} {_ROW}V{height - _ROW}" stroke="#b3402f" stroke-dasharray="4"/>',
        f'<text x="{peer + 20}" y="15" text-anchor="end">yaml-language-server = 1 (shorter is better)</text>',
    ]
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 {height}" width="720"'
    return "\n".join([f'{head} font-family="sans-serif" font-size="13">', *parts, "</svg>\n"])
