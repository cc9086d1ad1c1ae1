"""Importing an RAO: a preview, and the questions that its file leaves open."""

import re
from functools import partial
from typing import Any

from PySide6.QtWidgets import QDialog, QWidget

from core.errors import InputError
from core.frozen import declared, replace
from core.parameters import Choice
from core.raos.rao import ABSCISSAS, HEADING_UNITS, METRES, PAIRS, UNANSWERED, Rao, RaoOptions
from core.raos.reading import RaoFile
from ui.design.figures import rao_figure
from ui.plotting.figure import Figure
from ui.plotting.plot import Plot
from ui.widgets.fields import commit_pending_edit
from ui.widgets.form import FieldGrid
from ui.widgets.labels import Notice, button, column, plain_label
from ui.widgets.layouts import fill, row, size_within_screen

_RESPONSE = Choice("Response", "Which of the file's responses to import.", dict)
_WHICH = "It has several responses; choose one"


class RaoDialog(QDialog):
    """`rao` is None while a question is open: a guess is only ever previewed."""

    def __init__(self, parent: QWidget, file: RaoFile) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import RAO: {file.name}")
        self._file = file
        self.rao: Rao | None = None
        # Which damping, body or untitled column is meant cannot be guessed.
        likely = file.guesses().response
        self._options = RaoOptions(response="" if re.search(",|^column ", likely) else likely)
        self.form = FieldGrid(110)
        self.fields: dict[str, Any] = {
            name: self.form.add(name, declaration, partial(self._answer, name))
            for name, declaration in (declared(RaoOptions) | {"response": _RESPONSE}).items()
        }
        choices = {
            "response": {each.name: each.name for each in file.responses},
            "abscissa": ABSCISSAS,
            "length_unit": {unit: unit for unit in METRES},
            "pairs": PAIRS,
            "heading_unit": HEADING_UNITS,
        }
        for name, options in choices.items():
            self.fields[name].set_options(options)
            self.fields[name].setPlaceholderText("Choose…")
        self.plot = Plot("The transfer function, as it would be imported.")
        self.summary, self.question, self.notes = plain_label(), Notice("alert"), Notice()
        kind = plain_label(f"Read as: {file.format}", muted=True)
        side = column(kind, self.form, self.summary, self.question, self.notes, margin=4)
        side.setFixedWidth(320)
        self.import_button = button("&Import", "Add the RAO to the project.", self._finish)
        self.import_button.setDefault(True)
        cancel = button("Cancel", "Close without importing.", self.reject)
        body = row(side, (self.plot, 1))
        fill(
            self,
            body,
            row((QWidget(), 1), self.import_button, cancel),
            margins=(8, 8, 8, 8),
            stretch=body,
        )
        size_within_screen(self, 1000, 540)
        self._show()

    def _answer(self, name: str, value: object) -> None:
        self._options = replace(self._options, **{name: value})
        self._show()

    def _show(self) -> None:
        file, options = self._file, self._options
        guesses, chosen = file.guesses(options), file.chosen(options)
        listed = chosen or file.chosen(guesses) or file.responses[0]
        abscissa = listed.abscissa if options.abscissa == UNANSWERED else options.abscissa
        values = {"response": chosen.name if chosen else None, "abscissa": abscissa}
        if listed.is_paired:
            values["pairs"] = options.pairs
        if listed.given_headings.any() and not listed.heading_unit == listed.evident_unit == "deg":
            answered = options.heading_unit != UNANSWERED
            values["heading_unit"] = options.heading_unit if answered else listed.evident_unit
        if listed.divisor:
            values[listed.divisor] = getattr(options, listed.divisor)
        self.form.show_values(values)
        self.form.show_only(values)
        questions = file.questions(options)
        problems = [_WHICH if each.field == "response" else each.text for each in questions]
        guessed: Rao | None = None
        try:
            guessed = file.read(guesses)
        except InputError as error:
            problems.append(str(error))
        labels = ABSCISSAS | PAIRS | HEADING_UNITS | {guesses.response: guesses.response}
        answers = (getattr(guesses, each.field) for each in questions)
        if shown := "; ".join(labels[each].lower() for each in answers if each in labels):
            problems.append(f"Until then, the plot guesses {shown}")
        self.rao = None if problems else guessed
        self.plot.show_figure(
            rao_figure(guessed) if guessed else Figure(message="Nothing to show.")
        )
        self.summary.setText(guessed.summary if guessed else "")
        self.question.show_notes(problems)
        self.notes.show_notes(guessed.notes if guessed else ())
        # A disabled button would not take the focus from a field, and so not apply its text.
        self.import_button.setEnabled(bool(self.rao) or listed.divisor == "length_scale")

    def _finish(self) -> None:
        commit_pending_edit()
        if self.rao and all(error.isHidden() for error in self.form.errors.values()):
            self.accept()
