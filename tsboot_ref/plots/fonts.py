"""Fonts for the letters that matplotlib's own lacks, such as those of Chinese and Japanese."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from weakref import WeakSet

from matplotlib import font_manager, rcParams
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from tsboot_ref.base.errors import warn

# Sans-serif faces that suit the rest of a figure. Any other font that has the letters will do.
_PREFERRED = ("sans", "gothic", "hei", "pingfang", "hiragino", "meiryo", "msyh")
_warned: WeakSet[Figure] = WeakSet()


@contextmanager
def fonts_for(figure: Figure) -> Iterator[None]:
    """Draw with fonts that have the figure's letters; failing that, warn once and not for each."""
    if _use_installed_fonts(figure):
        yield
        return
    # Text that stays text in an SVG is drawn by the reader's browser, with the reader's fonts.
    stays_text = (
        figure.canvas.get_default_filetype() == "svg" and rcParams["svg.fonttype"] == "none"
    )
    if not stays_text and figure not in _warned:
        _warned.add(figure)
        warn(
            "no installed font has all the letters in this figure, so some are drawn as boxes. "
            "For Chinese, Japanese or Korean, install a font such as Noto Sans CJK."
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        yield


def _use_installed_fonts(figure: Figure) -> bool:
    """Give each text the installed fonts that it needs. False if some letter is in none."""
    complete = True
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        own = font_manager.get_font(font_manager.findfont(text.get_fontproperties()))
        lacking = {each for each in text.get_text() if not own.get_char_index(ord(each))}
        needed = [_family_with(each) for each in sorted(lacking) if each.isprintable()]
        families = [*text.get_fontfamily(), *filter(None, needed)]
        text.set_fontfamily(list(dict.fromkeys(families)))
        complete &= None not in needed
    return complete


@cache
def _family_with(letter: str) -> str | None:
    for path in _installed():
        try:
            if FT2Font(path).get_char_index(ord(letter)):
                return _family(path)
        except (OSError, RuntimeError):  # a font that matplotlib cannot use
            continue
    return None


@cache
def _family(path: str) -> str:
    font_manager.fontManager.addfont(path)  # its list is cached, and may be older than the font
    return FT2Font(path).family_name


@cache
def _installed() -> list[str]:
    def merit(path: str) -> tuple[bool, bool, str]:
        name = path.lower()
        return not any(word in name for word in _PREFERRED), "bold" in name, name

    # The Last Resort font has every letter, each as a box.
    paths = (path for path in font_manager.findSystemFonts() if "lastresort" not in path.lower())
    return sorted(paths, key=merit)
