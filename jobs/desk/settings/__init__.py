"""The Settings page: config.toml as a form, which writes back only the fields that are changed.

Begin with `table`, where one line offers a key. `kinds` turns values into a field's text and
back, `form` turns a posted form into changes, and `links` leads from advice to its setting.
"""
