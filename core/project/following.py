"""How contours and checks follow the study and the ticks. Nothing here deletes anything."""

from collections.abc import Collection, Iterable

from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.frozen import replace
from core.levels import Level
from core.models.interface import AnySite
from core.project import edits
from core.project.completing import study_of
from core.project.project import CheckEntry, ContourEntry, Project, SiteEntry
from core.project.study import Study
from core.uncertainty.refits import USUAL_REFITS, cannot_refit


def lead_method(storms: bool) -> str:
    """IFORM needs a model of all sea states."""
    return "c4" if storms else "iform"


def first_contours(study: Study, site: AnySite, storms: bool) -> list[ContourEntry]:
    """The usual method at every return period, with a band if it can have one; and the convex."""
    refits = USUAL_REFITS if storms or not cannot_refit(site) else 0
    design, method = study.level(site), lead_method(storms)
    specs = [
        ContourSpec(method=method, level=level, bootstrap=refits * (level == design))
        for level in study.levels(site)
    ]
    specs.append(ContourSpec(method="convex", level=design))
    return [ContourEntry(spec=spec) for spec in specs]


def _is_free(contour: ContourEntry) -> bool:
    return not (contour.imported or contour.own_level) and contour.spec.level.years is not None


def _is_movable(contour: ContourEntry) -> bool:
    """A name, or sea states picked by hand, would not be true of another contour."""
    return not contour.name and contour.sea_states.rule != "picked"


def _is_like(contour: ContourEntry, spec: ContourSpec) -> bool:
    own = contour.spec
    return (own.method, own.level) == (spec.method, spec.level) and not contour.imported


def _in_order(contours: Iterable[ContourEntry]) -> tuple[ContourEntry, ...]:
    order = list(METHODS)

    def place(each: ContourEntry) -> tuple[bool, int, float]:
        years = each.spec.level.years or 0
        return bool(each.imported), order.index(each.spec.method), years

    return tuple(sorted(contours, key=place))


def _showing(
    project: Project,
    site_id: int,
    wanted: Iterable[ContourSpec],
    leaving: Collection[ContourEntry] = (),
) -> Project:
    """Show a contour for each spec: one that exists, or one that would leave, or a new one.

    The others that leave are hidden.
    """
    entry = next(each for each in project.sites if each.id == site_id)
    contours, new_id = {each.id: each for each in entry.contours}, project.next_id
    spare = [each for each in leaving if _is_movable(each)]
    for each in leaving:
        contours[each.id] = replace(each, shown=False)
    for spec in wanted:
        if alike := [each for each in contours.values() if _is_like(each, spec)]:
            found = max(alike, key=lambda each: each.shown)
            refits = max(found.spec.bootstrap, spec.bootstrap)
            found = replace(found, shown=True, spec=replace(found.spec, bootstrap=refits))
        elif spare:
            spare.sort(key=lambda each: each.spec.level != spec.level)
            found = replace(spare.pop(0), spec=spec, shown=True)
        else:
            found, new_id = ContourEntry(id=new_id, spec=spec), new_id + 1
        contours[found.id] = found
    return edits.updated(project, site_id, contours=_in_order(contours.values()))


def _method_follows(
    project: Project, entry: SiteEntry, shown: list[ContourEntry], old: Study, spread: bool
) -> Project:
    """One method's contours. Unless it is `spread` over the periods, it keeps to the design's."""
    new, by_years = study_of(project), {each.spec.level.years: each for each in shown}
    design = by_years.get(old.design)
    model = (design or shown[0]).spec
    wanted = {years: 0 for years in new.years if years not in old.years and spread}
    leaving = [each for each in shown if each.spec.level.years not in new.years]
    if design and new.design != old.design:
        wanted = {new.design: model.bootstrap} | {y: 0 for y in wanted if y != new.design}
        design = replace(design, spec=replace(model, bootstrap=0))
        now = (project.site_of(entry.id) or entry).contours
        contours = tuple(design if each.id == design.id else each for each in now)
        project = edits.updated(project, entry.id, contours=contours)
        leaving = [each for each in leaving if each.id != design.id]
        if not spread or old.design not in new.years:
            leaving.insert(0, design)
    specs = (
        replace(model, level=new.level(entry.site, years), bootstrap=refits)
        for years, refits in wanted.items()
    )
    return _showing(project, entry.id, specs, leaving)


def _site_follows(project: Project, entry: SiteEntry, old: Study) -> Project:
    new = study_of(project)

    def recounted(contour: ContourEntry) -> ContourEntry:
        level = new.level(entry.site, contour.spec.level.years)
        return replace(contour, spec=replace(contour.spec, level=level))

    def moved(each: CheckEntry) -> CheckEntry:
        return replace(each, check=replace(each.check, level=new.level(entry.site)))

    contours = tuple(recounted(each) if _is_free(each) else each for each in entry.contours)
    checks = tuple(each if each.own_level else moved(each) for each in entry.checks)
    project = edits.updated(project, entry.id, contours=contours, checks=checks)
    methods: dict[str, list[ContourEntry]] = {}
    for each in contours:
        if each.shown and _is_free(each) and each.spec.level.years in old.years:
            methods.setdefault(each.spec.method, []).append(each)
    spread = [
        method
        for method, shown in methods.items()
        if any(each.spec.level.years != old.design for each in shown)
    ] or list(methods)[:1]
    for method, shown in methods.items():
        project = _method_follows(project, entry, shown, old, method in spread)
    design = entry.design_contour
    if design and _is_free(design) and design.spec.level.years == old.design != new.design:
        project = _design_follows(project, entry, replace(design.spec, level=new.level(entry.site)))
    return project


def _design_follows(project: Project, before: SiteEntry, spec: ContourSpec) -> Project:
    """To this spec, with its adjustment and its plan of sea states, whatever is ticked.

    A contour that was there already keeps a plan of its own. Another method takes no adjustment.
    """
    entry, old = project.owner_of(before), before.design_contour
    assert old
    known, same_method = {each.id for each in before.contours}, spec.method == old.spec.method

    def suits(each: ContourEntry) -> bool:
        is_same = not each.imported and replace(each.spec, bootstrap=spec.bootstrap) == spec
        as_adjusted = (each.adjust, each.criterion) == (old.adjust, old.criterion)
        return is_same and (as_adjusted or each.id not in known or not same_method)

    added = ContourEntry(id=project.next_id, spec=spec, shown=old.shown)
    suited = filter(suits, entry.contours)
    found = max(suited, key=lambda each: (each.id == old.id, each.adjust), default=added)
    if found.id not in known and same_method:
        found = replace(
            found, adjust=old.adjust, criterion=old.criterion, evaluation=old.evaluation
        )
    was_there = any(each.id == found.id and _is_like(each, spec) for each in before.contours)
    if not was_there or found.sea_states == added.sea_states:
        plan = old.sea_states
        plan = (
            replace(plan, rule=added.sea_states.rule, points=()) if plan.rule == "picked" else plan
        )
        found = replace(found, sea_states=plan)
    found = replace(found, spec=replace(spec, bootstrap=spec.bootstrap or found.spec.bootstrap))
    contours = {each.id: each for each in entry.contours} | {found.id: found}
    return edits.updated(project, entry.id, contours=_in_order(contours.values()), design=found.id)


def with_study(project: Project, study: Study) -> Project:
    """All that has no return period of its own follows. A contour that is left over is hidden."""
    old, comparison = study_of(project), project.comparison
    years = {old.years: study.years, (old.design,): (study.design,)}
    comparison = replace(comparison, years=years.get(comparison.years, comparison.years))
    project = replace(project, study=study, comparison=comparison)
    for entry in project.sites:
        project = _site_follows(project, entry, old)
    return project


def with_lead_method(project: Project, entry: SiteEntry, storms: bool) -> Project:
    """For a site that becomes a model of storm peaks, or stops being one."""
    leaving = [
        each
        for each in entry.shown_contours
        if not each.imported and each.spec.method == lead_method(not storms)
    ]
    specs = [replace(each.spec, method=lead_method(storms)) for each in leaving]
    # An open contour cannot be adjusted, so an adjusted one waits for its model to come back.
    for adjusted in (each for each in leaving if each.adjust):
        project = edits.updated(project, adjusted.id, shown=False)
    project = _showing(project, entry.id, specs, [each for each in leaving if not each.adjust])
    for old, spec in zip(leaving, specs, strict=True):
        if old.id == entry.design:
            project = _design_follows(project, entry, spec)
    return project


def with_band(project: Project, site_id: int) -> Project:
    entry = project.site_of(site_id)
    contour = entry.design_contour if entry else None
    if contour is None or contour.imported or contour.spec.bootstrap:
        return project
    return edits.updated(project, contour.id, spec=replace(contour.spec, bootstrap=USUAL_REFITS))


def ticked(entry: SiteEntry) -> tuple[list[str], list[Level]]:
    """The methods and the levels of the site's computed contours that are shown."""
    specs = [each.spec for each in entry.contours if each.shown and not each.imported]
    methods, levels = (spec.method for spec in specs), (spec.level for spec in specs)
    return list(dict.fromkeys(methods)), list(dict.fromkeys(levels))


def with_shown(project: Project, entry: SiteEntry, choice: str | Level, on: bool) -> Project:
    """Show or hide a method's or a level's contours. If it has none, they are added."""
    methods, levels = ticked(entry)
    own = [c for c in entry.contours if not c.imported and choice in (c.spec.method, c.spec.level)]
    others = [each.spec for each in entry.contours if not each.imported and each not in own]
    # A method or level that is itself unticked stays so.
    off = {key for spec in others for key in (spec.method, spec.level)} - {*methods, *levels}
    wanted = [each for each in own if not off & {each.spec.method, each.spec.level}]
    for contour in (wanted if on else own) or own:
        project = edits.updated(project, contour.id, shown=on)
    if own or not on:
        return project
    if isinstance(choice, Level):
        added = edits.contours_for(methods or [lead_method(bool(entry.site.tail))], [choice])
    else:
        added = edits.contours_for([choice], levels or [study_of(project).level(entry.site)])
    for contour in added:
        edits.check_entry(entry.drawn, contour)
    return _showing(project, entry.id, [each.spec for each in added])


def with_contour_shown(
    project: Project, entry: SiteEntry, spec: ContourSpec
) -> tuple[Project, int]:
    """Show the site's contour by this method and level, or add it. Also gives its id."""
    edits.check_entry(entry.drawn, ContourEntry(spec=spec))
    project = edits.updated(_showing(project, entry.id, [spec]), entry.id, shown=True)
    contours = project.owner_of(entry).contours
    return project, next(each.id for each in contours if each.shown and _is_like(each, spec))


def with_waves_only(project: Project, entry: SiteEntry, on: bool) -> Project:
    """The site's contours are of its waves alone, or surfaces again. Those that cannot be are
    hidden, and give way as the design contour.
    """
    entry = replace(entry, waves_only=on)

    def applies(each: ContourEntry) -> bool:
        is_flat = entry.drawn.dimension == 2
        return is_flat or not (each.imported or METHODS[each.spec.method].unavailable(entry.drawn))

    contours = tuple(
        each if applies(each) else replace(each, shown=False) for each in entry.contours
    )
    project = edits.updated(project, entry.id, waves_only=on, contours=contours)
    design = entry.design_contour
    if not design or applies(design):
        return project
    spec = ContourSpec(level=design.spec.level, bootstrap=design.spec.bootstrap)
    project, found = with_contour_shown(project, project.owner_of(entry), spec)
    return edits.updated(project, entry.id, design=found)
