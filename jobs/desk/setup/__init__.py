"""Setting up in the browser: from no centre to the page where the coordinator plans a first day.

`start` offers the demo, a restore or a new centre. A new centre's config is written at once, and
each of the `steps` then changes it, as Settings does, so she can stop and come back. The steps
for `workbook`, `columns` and `roads` also serve Settings later.
"""

from flask import Blueprint

from . import columns, roads, start, steps, workbook

routes = Blueprint("setup", __name__)
for module in (start, steps, workbook, columns, roads):
    routes.register_blueprint(module.routes)
