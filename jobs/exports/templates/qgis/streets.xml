{% from "qgis/parts.xml" import labels, layer, single %}
{% call single("line") %}
  {{ layer("SimpleLine", {"line_color": "#cfd4da", "line_width": 0.2, "capstyle": "round", "joinstyle": "round"}, {"outlineWidth": "if(road_class IN ('%s'), 0.7, 0.2)" % main_roads | join("', '")}) }}
{% endcall %}
{{ labels("name", "#66717e", within_scale=8000, distance_mm=0.6, along_line=true) }}
