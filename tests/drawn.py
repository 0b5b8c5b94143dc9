"""Reading back what a figure shows."""

from itertools import combinations

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import StepPatch


def with_gid(axes, gid):
    return [artist for artist in axes.get_children() if artist.get_gid() == gid]


def profile(axes, gid="cut"):
    """The heights of the inner cuts, whether they are bars or steps."""
    artists = with_gid(axes, gid)
    if artists and isinstance(artists[0], StepPatch):
        return artists[0].get_data().values.tolist()
    return [bar.get_height() for bar in artists]


def legend(figure):
    return [text.get_text() for each in figure.legends for text in each.get_texts()]


def assert_legible(figure):
    """No text leaves the figure, and no level text touches another."""
    canvas = FigureCanvasAgg(figure)
    renderer, texts = canvas.get_renderer(), {}
    renderer.draw_text = lambda *arguments, mtext=None, **options: texts.setdefault(id(mtext), mtext)
    figure.draw(renderer)
    boxes = [(text, text.get_window_extent(renderer)) for text in texts.values() if text is not None]
    assert boxes
    for text, box in boxes:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), f"{text} is cut off"
    level = [(text, box) for text, box in boxes if text.get_rotation() % 90 == 0]
    for (one, box), (other, other_box) in combinations(level, 2):
        assert not box.overlaps(other_box), f"{one} touches {other}"
