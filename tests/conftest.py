from hypothesis import HealthCheck, settings

import sage_stanley  # noqa: F401  (it starts Sage)

settings.register_profile(
    "quick", max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=600, derandomize=False)
settings.load_profile("quick")
