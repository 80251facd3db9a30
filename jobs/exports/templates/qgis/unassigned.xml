{% from "qgis/parts.xml" import labels, lettering, marker, name_or_id, single %}
{% call single("marker") %}
  {{ marker("diamond", alarm, 8) }}
  {{ lettering("'!'", 4.5) }}
{% endcall %}
{{ labels(name_or_id, alarm, distance_mm=4) }}
<previewExpression>{{ name_or_id }}</previewExpression>
