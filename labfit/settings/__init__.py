"""Facts and settings as the user writes them, for --set and labfit.toml alike."""

from labfit.records.problems import CONFIG_NAME
from labfit.settings.config import Config, find_config, parse_config
from labfit.settings.document import ConfigError
from labfit.settings.keys import CHOICES, choose, column_keys, example, fact_keys, setting_keys, worded_fact
from labfit.settings.layer import Layer, SettingError, parse_layer, parse_run_settings, parse_settings
from labfit.settings.names import facts_from_name
from labfit.settings.saved import fingerprint
from labfit.settings.tolerances import Accuracy, Limit, accuracies, limits
from labfit.settings.values import TAKEN_AS_NORMAL, is_plain_air, possible, to_si

__all__ = [
    "CHOICES",
    "CONFIG_NAME",
    "TAKEN_AS_NORMAL",
    "Accuracy",
    "Config",
    "ConfigError",
    "Layer",
    "Limit",
    "SettingError",
    "accuracies",
    "choose",
    "column_keys",
    "example",
    "fact_keys",
    "facts_from_name",
    "find_config",
    "fingerprint",
    "is_plain_air",
    "limits",
    "parse_config",
    "parse_layer",
    "parse_run_settings",
    "parse_settings",
    "possible",
    "setting_keys",
    "to_si",
    "worded_fact",
]
