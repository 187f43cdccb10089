"""The application and its guards. It has no login, so no other site may reach it through the user's browser."""

import secrets
from functools import cache
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlsplit

from flask import Flask, Response, abort, current_app, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, InternalServerError

from labfit.records.problems import own_fault
from labfit.web import display, views  # noqa: F401 (the views add their routes to `tab`)
from labfit.web.folders import Copies, KeptFolder
from labfit.web.instance import token_of
from labfit.web.tab import from_script, tab
from labfit.web.wording import OWN_FAULT
from labfit.web.workspace import Workspace

MOST_MEGABYTES = 250
MOST_FILES = 5000
# Python would take these from the Windows registry, where .js is often text/plain. A browser then refuses the script.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_POLICY = (
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # plotly styles what it draws
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_EXPLAINED = {
    404: "There is nothing at this address. If labfit was restarted with no folder, drop the files again.",
    413: f"That is more than the limit of {MOST_MEGABYTES} MB and {MOST_FILES} files at a time. Drop it in parts.",
}


def create_app(folder: Path, workspaces: dict[str, Workspace], kept: KeptFolder | None = None) -> Flask:
    """All tabs share the kept folder. With none, each gets copies under `folder`, known by a random name."""
    app = Flask(__name__)
    app.config.update(MAX_CONTENT_LENGTH=MOST_MEGABYTES * 10**6, MAX_FORM_PARTS=MOST_FILES, WORKSPACES=workspaces)
    app.jinja_env.globals.update(display.GLOBALS, most_megabytes=MOST_MEGABYTES, most_files=MOST_FILES)
    app.jinja_env.globals["plotly_version"] = version("plotly")
    app.jinja_env.filters.update(display.FILTERS)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.register_blueprint(tab)
    app.add_url_rule("/plotly-<release>.js", "plotly", _plotly)
    app.before_request(_refuse_strangers)
    app.after_request(_harden)
    app.register_error_handler(HTTPException, _explain)
    if kept:
        workspaces[token_of(kept.root)] = Workspace(kept)

    @app.get("/")
    def new_tab() -> ResponseReturnValue:
        if kept:
            return redirect(url_for("tab.overview", token=token_of(kept.root)))
        token = secrets.token_urlsafe(16)
        workspaces[token] = Workspace(Copies(folder / token))
        return redirect(url_for("tab.overview", token=token))

    return app


def _refuse_strangers() -> None:
    """A link from another site may open the page, and no more."""
    own = f"http://{request.host}"
    is_here = urlsplit(own).hostname in ("127.0.0.1", "localhost")
    is_own_origin = request.headers.get("Origin", own) == own
    is_foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    is_link = request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"
    if not is_here or not is_own_origin or (is_foreign and not is_link):
        abort(403, "labfit answers only its own page, at 127.0.0.1.")


def _harden(response: Response) -> Response:
    response.headers.update(_HEADERS)
    if request.endpoint != "plotly":
        response.headers["Cache-Control"] = "no-store"
    if request.endpoint == "static" and response.status_code == 200:
        response.mimetype = MEDIA_TYPES[Path(request.path).suffix]
    return response


def _explain(error: HTTPException) -> ResponseReturnValue:
    code = error.code or 500
    text, details = _EXPLAINED.get(code, error.description), ""
    if isinstance(error, InternalServerError) and error.original_exception:
        text, details = OWN_FAULT, own_fault("", "", error.original_exception).traceback
    if from_script():
        return {"messages": [{"kind": "error", "text": text, "details": details}]}, code
    home = url_for("tab.overview") if g.get("token") in current_app.config["WORKSPACES"] else "/"
    return render_template("error.html", home=home, name=error.name, text=text, details=details), code


def _plotly(release: str) -> Response:
    """From plotly's own package, since the lab's computer may have no internet. The address changes with it."""
    forever = {"Cache-Control": "max-age=31536000, immutable"}
    return Response(_plotly_script(), mimetype=MEDIA_TYPES[".js"], headers=forever)


@cache
def _plotly_script() -> bytes:
    from plotly.offline import get_plotlyjs

    return str(get_plotlyjs()).encode()
