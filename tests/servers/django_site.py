"""A Django site of one view, called through Django's own WSGI and ASGI handlers."""

import asyncio
import contextvars
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlencode
from wsgiref.util import setup_testing_defaults

import django
from django.conf import settings
from django.core.cache import cache, caches
from django.core.handlers.asgi import ASGIHandler
from django.core.handlers.wsgi import WSGIHandler
from django.http import JsonResponse
from django.test import override_settings
from django.urls import path

AT_ONCE = 4


def view(request, action):
    keys = request.GET.getlist("key")
    if action == "store":
        cache.set(keys[0], "v")
        cache.set_many(dict.fromkeys(keys[1:], "v"))
    return JsonResponse(list(cache.get_many(keys)), safe=False)


urlpatterns = [path("<action>", view)]
settings.configure(ROOT_URLCONF=__name__, ALLOWED_HOSTS=["*"], DEBUG_PROPAGATE_EXCEPTIONS=True)
django.setup()


@contextmanager
def cache_entry(**entry):
    with override_settings(CACHES={"default": entry}):
        try:
            yield
            caches.close_all()
        finally:
            # Or Django would close it, and a backend with bad settings would raise once more.
            if caches.all(initialized_only=True):
                del caches["default"]


def stored(keys):
    """The keys as Django hands them to its client."""
    return [f":1:{key}" for key in keys]


def wsgi(action, queries):
    """One backend for each thread."""
    handler = WSGIHandler()

    def request(query):
        environ = {"PATH_INFO": f"/{action}", "QUERY_STRING": query}
        setup_testing_defaults(environ)
        response = handler(environ, lambda status, headers: None)
        response.close()
        return response.content

    with ThreadPoolExecutor(AT_ONCE) as threads:
        return list(threads.map(request, queries))


def asgi(action, queries):
    """One backend for each request."""
    handler = ASGIHandler()

    async def request(query, places):
        scope = {"type": "http", "method": "GET", "path": f"/{action}", "query_string": query}
        received, sent = asyncio.Queue(), asyncio.Queue()
        received.put_nowait({"type": "http.request"})
        async with places:
            await handler(scope, received.get, sent.put)
        assert sent.get_nowait()["status"] == 200
        return sent.get_nowait()["body"]

    async def requests():
        places = asyncio.Semaphore(AT_ONCE)
        return await asyncio.gather(*(request(query, places) for query in queries))

    # In this context, the requests would all inherit any backend that the test itself has used.
    return contextvars.Context().run(asyncio.run, requests())


def visit(interface, action, keys):
    """Stores or finds the keys, twenty to a request. Gives those that the cache then has."""
    batches = [keys[start : start + 20] for start in range(0, len(keys), 20)]
    bodies = interface(action, [urlencode({"key": batch}, doseq=True) for batch in batches])
    found = {key for body in bodies for key in json.loads(body)}
    return [key for key in keys if key in found]
