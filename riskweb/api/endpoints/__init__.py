"""Every operation of the API, in the order of its documentation."""

from riskweb.api.endpoints import (
    catalogue,
    entries,
    events,
    factors,
    imports,
    intensities,
    organisations,
    projects,
    questions,
    reports,
    results,
    runs,
    sites,
    studies,
    submissions,
)

_MODULES = (
    *(projects, entries, intensities, imports, results, factors, questions, runs),
    *(reports, studies, submissions, sites, events, catalogue, organisations),
)
ROUTERS = [module.route for module in _MODULES]
OPERATIONS = [operation for router in ROUTERS for operation in router.operations]
