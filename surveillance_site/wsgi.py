import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveillance_site.settings")
application = get_wsgi_application()

# The code stays loaded for good. Without this, each full collection walks all of it in the middle of a request.
get_resolver().check()
gc.freeze()
gc.set_threshold(50_000)  # a page makes that many small objects, and nearly all go without the collector
