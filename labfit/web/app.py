"""The application and its guards. It has no login, so no other site may reach it through the user's browser."""

import secrets
from pathlib import Path
from urllib.parse import urlsplit

from flask import Flask, Response, abort, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from labfit.web import actions, display, pages  # noqa: F401 (they add their routes to `tab`)
from labfit.web.tab import tab
from labfit.web.workspace import Workspace

MOST_MEGABYTES = 250
MOST_FILES = 5000
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_EXPLAINED = {
    404: "There is nothing at this address. If labfit was restarted, the files are gone: drop them again.",
    413: f"That is more than the limit of {MOST_MEGABYTES} MB and {MOST_FILES} files at a time. Drop it in parts.",
}


def create_app(folder: Path, workspaces: dict[str, Workspace]) -> Flask:
    """Each tab gets a workspace under `folder`, known only by the random name in its address."""
    app = Flask(__name__)
    app.config.update(MAX_CONTENT_LENGTH=MOST_MEGABYTES * 10**6, MAX_FORM_PARTS=MOST_FILES, WORKSPACES=workspaces)
    app.jinja_env.globals.update(display.HELPERS, most_megabytes=MOST_MEGABYTES, most_files=MOST_FILES)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.register_blueprint(tab)

    @app.before_request
    def refuse_strangers() -> None:
        own = f"http://{request.host}"
        if urlsplit(own).hostname not in ("127.0.0.1", "localhost") or request.headers.get("Origin", own) != own:
            abort(403, "labfit answers only its own page, at 127.0.0.1.")

    @app.after_request
    def harden(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(HTTPException)
    def explain(error: HTTPException) -> tuple[str, int]:
        code = error.code or 500
        home = url_for("tab.overview") if g.get("token") in workspaces else "/"
        return render_template(
            "error.html", home=home, name=error.name, text=_EXPLAINED.get(code, error.description)
        ), code

    @app.get("/")
    def new_tab() -> ResponseReturnValue:
        token = secrets.token_urlsafe(16)
        workspaces[token] = Workspace(folder / token)
        return redirect(url_for("tab.overview", token=token))

    return app
