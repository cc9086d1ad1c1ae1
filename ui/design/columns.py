"""Column widths for the short tables of these tabs."""

from ui.widgets.table import TableView


def spread_columns(view: TableView, room: int) -> int:
    """Give each column what it needs and an equal share of the spare room. Returns the need."""
    header = view.horizontalHeader()
    header.setStretchLastSection(False)
    needs = [
        max(view.sizeHintForColumn(n), header.sectionSizeHint(n)) for n in range(header.count())
    ]
    for number, need in enumerate(needs):
        header.resizeSection(number, need + max(room - sum(needs), 0) // len(needs))
    return sum(needs)
