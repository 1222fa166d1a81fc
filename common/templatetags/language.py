from django import template

import languages

register = template.Library()
register.simple_tag(lambda: languages.NAMES, name="language_names")
register.simple_tag(lambda: languages.current(), name="current_language")
register.filter("locale", languages.locale_of)
register.filter("own_name", lambda code: languages.NAMES.get(code, code))
