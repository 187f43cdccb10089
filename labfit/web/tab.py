"""What all of a tab's addresses share: finding its workspace."""

from typing import Any

from flask import Blueprint, abort, current_app, g

from labfit.web.workspace import Workspace

tab = Blueprint("tab", __name__, url_prefix="/tab/<token>")


@tab.url_value_preprocessor
def _take_token(endpoint: str | None, values: dict[str, Any] | None) -> None:
    g.token = (values or {}).pop("token")


@tab.url_defaults
def _add_token(endpoint: str, values: dict[str, Any]) -> None:
    values.setdefault("token", g.get("token"))


def workspace() -> Workspace:
    return current_app.config["WORKSPACES"].get(g.token) or abort(404)
