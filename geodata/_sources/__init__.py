"""The readers of maps: `osm_file`, `graph` for OSMnx's files, and `download` through `servers`.

A file or a server's address goes in, with a box, and a `StreetMap` of that box comes out. Each
module imports heavy libraries, so import it only to use it. Begin with `osm_file.read_osm`.
"""
