"""The start page, which an empty project shows in place of the tabs."""

from functools import partial

from app.project_actions import add_site
from app.project_files import EXAMPLES, ProjectFiles, recent_files
from app.record_import import RecordImport
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.files.site_file import library
from ui.frame import StartPage
from ui.widgets.labels import button


class Start(Tab):
    def __init__(self, workspace: Workspace, files: ProjectFiles) -> None:
        super().__init__(workspace)
        self._files, importer = files, RecordImport.of(workspace)
        self.synthetic = button(
            "&Try a synthetic record", "Ten years of made-up sea states.", importer.load_synthetic
        )
        self.widget = self.view = StartPage(
            button("Open a record…", "Choose its file, or several.", importer.choose_files),
            button("Paste cells", "Read a record from copied cells.", importer.paste),
            self.synthetic,
            button("Open a project…", "Go on with saved work.", files.open),
        )
        self.view.library.show_ways(
            [(s.name, s.source, partial(add_site, workspace, s)) for s in library().values()]
        )
        self.view.examples.show_ways(
            [
                (name, e.description, partial(files.open_example, name))
                for name, e in EXAMPLES.items()
            ]
        )

    def refresh(self) -> None:
        recent = recent_files()
        if self.changed("recent", *recent):
            ways = [(path.stem, str(path), partial(self._files.open, path)) for path in recent]
            self.view.recent.show_ways(ways, "None yet")
