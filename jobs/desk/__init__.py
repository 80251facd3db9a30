"""The desk: the coordinator's pages, served on her own computer. They call what the commands call.

A request comes in from her browser. A page goes out, or an `Answer` that tells the page's script
what to do. Begin with `app.py`, which lists the modules that have routes, and `context.py`, which
each of them starts from. `day_page.py` shows a day, and `day_changes.py` previews and stores a
change to it. In these modules, "she" is the coordinator.
"""
