<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="{{ ('<labeling' in style) | int }}">
{{ style }}
</qgis>
