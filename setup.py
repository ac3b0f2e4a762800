"""All metadata is in ``pyproject.toml``. The build never imports Sage."""

from setuptools import setup

setup()
