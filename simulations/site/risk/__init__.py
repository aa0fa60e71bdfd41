"""The point estimate of a site: from a project to its yearly risk and cost.

`model.build_model` turns a project into arrays, `consequences` gives what one event does,
`integration` adds events up to a year, and `point_estimate` sums over objects and hazards.

A *situation* is the baseline or one variant. A *cell* is how one scenario reaches one object, and a
*part* is one intensity class within a cell. Scenario axes run from frequent to rare. Money is in
the project's currency. "Nicolet 2017" is the thesis that docs/methods.md cites.
"""
