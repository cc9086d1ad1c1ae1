"""The parameters of the selected site, and the name of the selected record."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLabel, QWidget

from core.models import editing
from core.models.interface import AnySite
from core.models.site import Site
from core.models.waves import are_waves
from core.project.fit_spec import FitSpec
from core.project.project import RecordEntry, ShownAs, SiteEntry
from core.records.record import Record
from core.uncertainty.refits import RefitSettings, cannot_refit
from core.variables import Variable
from ui.fitting.panel import FitPanel
from ui.project.meanings_form import MeaningsForm
from ui.project.model_panels import DistributionPanel, MixturePanel
from ui.widgets.form import Form, those
from ui.widgets.labels import Notice, column, plain_label
from ui.widgets.layouts import AROUND, LABEL_WIDTH, Details, fill, flow

_HINT = "The sites below this record follow it: change its import, and they are fitted again."
_FITTED = "The fitted parameters. Once one is edited, the site no longer follows its record."
_ROLES = {
    2: ("Conditioning variable (y axis)", "Other variable (x axis)"),
    3: ("First variable (the slices')", "Second variable (y axis)", "Third variable (x axis)"),
}


class RecordPanel(QWidget):
    def __init__(self, apply: Callable[[Record], object], *buttons: QWidget) -> None:
        super().__init__()
        self.general = Form(Record, apply, ["name"], LABEL_WIDTH // 2)
        hint = plain_label(_HINT, muted=True)
        fill(self, self.general, flow(*buttons), hint, margins=AROUND).addStretch()

    def show_record(self, entry: RecordEntry) -> None:
        self.general.show_value(entry.record)


class SitePanel(QWidget):
    """`apply` gets each edited site, `apply_fit_spec` each new way to fit it, and
    `apply_entry` the entry's other changed fields by name. All may raise `InputError`.
    """

    def __init__(
        self,
        apply: Callable[[AnySite], object],
        apply_fit_spec: Callable[[FitSpec], object],
        apply_entry: Callable[..., object],
        fit_again: QWidget,
    ) -> None:
        super().__init__()
        self._apply = apply
        self.general = Form(Site, self._edit, ["name"], LABEL_WIDTH)
        self.fit = FitPanel(apply_fit_spec)
        self.period = Form(Site, self._edit, ["period", "spectrum", "gamma"], LABEL_WIDTH)
        self.shown_as = Form(ShownAs, lambda new: apply_entry(shown_as=new), None, LABEL_WIDTH)
        self.periods = Details("period", self.period, self.shown_as, title="Wave period")
        self.meanings = MeaningsForm(self._edit)
        self.refits = Form(RefitSettings, lambda new: apply_entry(refits=new), None, LABEL_WIDTH)
        self.bands = Details("bands", self.refits, title="95% bands")
        self.detached, self._fit_again = Notice(), flow(fit_again)
        self.duration = Form(Site, self._edit, ["state_hours"], LABEL_WIDTH)
        self.mixture = MixturePanel(self._edit, self._show_component)
        self.distributions: list[DistributionPanel] = []
        self.variables: list[Form] = []
        self._roles: list[QLabel] = []
        self._chain, self._names = column(), column()
        self.source = Form(Site, self._edit, ("source",), LABEL_WIDTH)
        self._fitted_hint = plain_label(_FITTED, muted=True)
        self.details = Details("site", self.duration, self._names, self.source)
        self._model = column(self._fitted_hint, self._chain, self.mixture, self.details)
        parts = (self.general, self.meanings, self.fit, self.detached, self._fit_again)
        fill(
            self, *parts, self.periods, self.bands, self._model, margins=AROUND, spacing=4
        ).addStretch()
        for _ in range(max(_ROLES)):
            self._add_variable()

    def _add_variable(self) -> None:
        which = len(self.variables)
        self.distributions.append(DistributionPanel(which, self._edit))
        self.variables.append(Form(Variable, partial(self._set_variable, which), None, LABEL_WIDTH))
        self._roles.append(plain_label(bold=True))
        chain, names = self._chain.layout(), self._names.layout()
        assert chain and names
        chain.addWidget(self.distributions[-1])
        names.addWidget(self._roles[-1])
        names.addWidget(self.variables[-1])

    def _edit(self, site: AnySite) -> None:
        self._apply(site)
        self._site = site

    @property
    def _parametric(self) -> Site:
        assert isinstance(self._site, Site)
        return self._site

    def _set_variable(self, which: int, variable: Variable) -> None:
        self._edit(editing.with_variable(self._parametric, which, variable))

    def _show_component(self) -> None:
        site = self._parametric
        roles = _ROLES[len(site.variables)]
        for which, parts in enumerate(
            zip(self.distributions, self.variables, self._roles, strict=True)
        ):
            for part in parts:
                part.setVisible(which < len(roles))
            if which < len(roles):
                parts[0].show_distribution(site, self.mixture.number)
                parts[1].show_value(site.variables[which])
                parts[2].setText(roles[which])

    def show_site(self, entry: SiteEntry, record: Record | None) -> None:
        """`record` is the one that it follows."""
        self._site = site = entry.site
        self.general.show_value(site)
        self.meanings.show_site(site)
        self.period.show_value(site)
        self.shown_as.show_value(entry.shown_as)
        # An own γ comes only from a saved project, and stays on show until it is emptied.
        own = entry.shown_as.gamma is not None
        self.shown_as.show_only(those(period=site.period_kind, gamma=own))
        has_gamma = site.spectrum in ("jonswap", "torsethaugen")
        self.period.show_only(those(period=True, spectrum=True, gamma=has_gamma))
        self.periods.toggle.setText(f"Period ({site.period_kind or 'not known'}) and spectrum")
        self.refits.show_value(entry.refits or RefitSettings())
        self.bands.setVisible(entry.models_storms or not cannot_refit(site))
        self.periods.setVisible(are_waves(*site.wave_variables))
        self.fit.setVisible(entry.fit_spec is not None)
        self._fitted_hint.setVisible(entry.fit_spec is not None)
        if entry.fit_spec and record:
            self.fit.show_fit_spec(record, entry.fit_spec, site)
        is_loose = site.record is not None and entry.fit_spec is None
        edited = "Edited by hand, so it" if not (site.recipe or site.tail) else "It"
        self.detached.show_notes([f"{edited} no longer follows its record."] if is_loose else [])
        self._fit_again.setVisible(is_loose)
        self._model.setVisible(isinstance(site, Site))
        if isinstance(site, Site):
            for form in (self.duration, self.source):
                form.show_value(site)
            self.mixture.show_site(site)
            self._show_component()
