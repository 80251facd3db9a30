{% from "qgis/parts.xml" import layer, marker, single %}
{% call single("marker") %}
  {{ marker("square", "#1b2430", 6) }}
  {{ layer("SimpleMarker", {"name": "cross_fill", "color": "#ffffff", "size": 3.8, "outline_style": "no"}) }}
{% endcall %}
